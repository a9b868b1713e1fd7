//! What can be asked of a net, and the answers.

use dashu_int::IBig;
use petrel_net::{Node, PlaceId, Sequence, TransitionId};

/// Declares an enum whose variants have the names that reports use.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($(#[$note:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum $type { $($(#[$note])* $variant,)* }

        impl $type {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn from_name(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|item| item.name() == name)
            }
        }
    };
}
pub(crate) use named;

named! {
    /// A property that gets a verdict.
    Property {
        StructurallyBounded = "structurally_bounded",
        Conservative = "conservative",
        Consistent = "consistent",
        Bounded = "bounded",
        Safe = "safe",
        DeadlockFree = "deadlock_free",
        QuasiLive = "quasi_live",
        Live = "live",
        Reversible = "reversible",
        /// Classical soundness. Only workflow nets have it.
        Sound = "sound",
    }
}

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
            Self::EarlierEvidence => "checking the last version's evidence again",
        }
    }
}

named! {
    /// What makes a workflow net unsound.
    Flaw {
        /// After the witness's sequence, the final marking is out of reach.
        CannotFinish = "cannot-finish",
        /// The witness's sequence marks the sink and leaves tokens in the witness's place.
        TokensLeft = "tokens-left",
        /// The witness's transition never fires.
        DeadTransition = "dead-transition",
    }
}

/// The evidence for a verdict. Which parts are set depends on the property.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// Fires from the initial marking; for soundness, from one token in the source place.
    pub sequence: Option<Sequence>,
    /// Fires after `sequence`, again and again, and leaves more tokens each time.
    pub pump: Option<Sequence>,
    /// Can never fire, or never again after `sequence`.
    pub transition: Option<TransitionId>,
    /// The place most to blame: the one that grows, holds two tokens or starves.
    pub place: Option<PlaceId>,
    /// A siphon that is deadlocked after `sequence`.
    pub siphon: Option<Vec<PlaceId>>,
    /// The entries of a vector over places or over transitions, without its zeros.
    pub vector: Option<Vec<(Node, IBig)>>,
    pub flaw: Option<Flaw>,
}

impl Witness {
    pub(crate) fn after(sequence: Sequence) -> Self {
        Self { sequence: Some(sequence), ..Self::default() }
    }

    pub(crate) fn of_vector(vector: Vec<(Node, IBig)>) -> Self {
        Self { vector: Some(vector), ..Self::default() }
    }
}

/// A decided question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Finding {
    pub value: bool,
    pub method: Method,
    pub witness: Witness,
}

impl Finding {
    pub fn new(value: bool, method: Method) -> Self {
        Self { value, method, witness: Witness::default() }
    }

    pub fn with(self, witness: Witness) -> Self {
        Self { witness, ..self }
    }
}

/// True, false or unknown.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    pub value: Option<bool>,
    /// Set where there is a value.
    pub method: Option<Method>,
    pub witness: Witness,
    /// Why there is no value.
    pub reason: Option<String>,
}

impl Verdict {
    pub(crate) fn unknown(reason: impl ToString) -> Self {
        Self { reason: Some(reason.to_string()), ..Self::default() }
    }
}

impl From<Finding> for Verdict {
    fn from(finding: Finding) -> Self {
        Self { value: Some(finding.value), method: Some(finding.method), witness: finding.witness, reason: None }
    }
}
