use super::named;

named! {
    /// How a verdict was found.
    Method {
        InitialMarking = "initial-marking",
        Implication = "implication",
        LinearProgram = "linear-program",
        StateEquation = "state-equation",
        ThetaIlp = "theta-ilp",
        Siphons = "siphons",
        ChoiceFree = "choice-free",
        MarkedGraph = "marked-graph",
        TSequence = "t-sequence",
        Walk = "walk",
        Search = "search",
        StubbornSearch = "stubborn-search",
        Saturation = "saturation",
        Pairs = "pairs",
        BackwardSearch = "backward-search",
        Undoing = "undoing",
        Descent = "descent",
        Recurrence = "recurrence",
        OnTheFly = "on-the-fly",
        Simplification = "simplification",
        EarlierEvidence = "earlier-evidence",
    }
}

impl Method {
    /// A phrase that can follow "found by".
    pub fn description(self) -> &'static str {
        match self {
            Self::InitialMarking => "a look at the initial marking",
            Self::Implication => "implication from the other verdicts",
            Self::LinearProgram => "a linear program, checked exactly",
            Self::StateEquation => "the state equation",
            Self::ThetaIlp => "the integer program of the Θ net (Hujsa et al.)",
            Self::Siphons => "an argument about siphons",
            Self::ChoiceFree => "the liveness theorem for choice-free nets",
            Self::MarkedGraph => "the theorems for weighted marked graphs",
            Self::TSequence => "the T-sequence theorem for live H1S nets (Hujsa et al.)",
            Self::Walk => "firing transitions",
            Self::Search => "a search of the reachable markings",
            Self::StubbornSearch => "a search with stubborn sets",
            Self::Saturation => "a decision diagram of all reachable markings",
            Self::Pairs => "which pairs of places can be marked at once",
            Self::BackwardSearch => "a backward search",
            Self::Recurrence => "a way to each transition from every marking",
            Self::Undoing => "undoing each transition",
            Self::Descent => "a way towards the initial marking from every other",
            Self::OnTheFly => "a search of the runs",
            Self::Simplification => "simplifying the claim with what holds at all reachable markings",
            Self::EarlierEvidence => "checking the last version's evidence again",
        }
    }
}
