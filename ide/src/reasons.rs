//! Why a claim or a bound holds, in the model's own names.

use petrel_analysis::{Amount, Answer, Ground, IBig, Limits, LinearFact, Property, Question, Report, Verdict};
use petrel_net::{Condition, Net, Node, PlaceId, Tokens};
use petrel_syntax::{Ask, Claim, Extreme};

use crate::deadline::Deadline;
use crate::model::{Judgement, Model};
use crate::wording;

/// The work for the reasons of one list, such as a file's claims, and the least that each gets however many there are.
/// Work is counted and not time, so that the same file gets the same reasons.
const WORK_FOR_ALL: u64 = 300_000_000;
const LEAST_WORK: u64 = 3_000_000;

/// Something that is known to hold, and that linear facts may explain.
#[derive(Clone, PartialEq)]
pub struct Thesis {
    statement: String,
    content: Content,
}

#[derive(Clone, PartialEq)]
enum Content {
    Unreachable(Condition),
    Answered(Question, Box<Answer>),
}

/// A thesis with the facts that prove it. The checker has accepted them.
pub struct Reason {
    statement: String,
    pub facts: Vec<LinearFact>,
}

impl Thesis {
    /// An `always` that holds, or a `reachable` that fails.
    pub(crate) fn of_claim(net: &Net, judgement: &Judgement) -> Option<Self> {
        let (verdict, value) = judgement.verdict.zip(judgement.value)?;
        match (&judgement.expectation.formula, &judgement.expectation.claim) {
            (Some(formula), _) => {
                let question = Question::Holds(formula.clone());
                let content = Content::Answered(question, Box::new(Answer::Verdict(verdict.clone())));
                Some(Self { statement: if value { "this holds" } else { "this fails" }.to_owned(), content })
            }
            (None, Claim::Always(condition)) if value => Some(Self::always(net, condition)),
            (None, Claim::Reachable(goal)) if !value => Some(Self::always(net, &goal.negated())),
            (None, Claim::Property { name, .. }) => Self::of_verdict(Property::from_name(name)?, verdict),
            _ => None,
        }
    }

    pub fn of_verdict(property: Property, verdict: &Verdict) -> Option<Self> {
        let statement = match (property, verdict.value?) {
            (Property::Safe, true) => "no place ever holds two tokens",
            (Property::DeadlockFree, true) => "something can always fire",
            _ => return None,
        };
        let content = Content::Answered(Question::Property(property), Box::new(Answer::Verdict(verdict.clone())));
        Some(Self { statement: statement.to_owned(), content })
    }

    pub(crate) fn of_answer(ask: &Ask, amount: &Amount) -> Option<Self> {
        amount.value.as_ref()?;
        let (question, side) = match ask.extreme {
            Extreme::Min => (Question::Least(ask.sum.clone()), "below"),
            _ => (Question::Most(ask.sum.clone()), "above"),
        };
        let content = Content::Answered(question, Box::new(Answer::Amount(amount.clone())));
        Some(Self { statement: format!("it is never {side} {}", wording::quantity(amount)), content })
    }

    pub fn of_bound(net: &Net, place: PlaceId, most: Tokens) -> Self {
        Self::always(net, &Condition::at_most(place, most))
    }

    /// That a transition's arcs never let it fire.
    pub fn of_dead(net: &Net, transition: usize) -> Self {
        let needs = net.pre(transition).iter().map(|arc| Condition::at_least(arc.place, arc.weight));
        let fears = net.inhibitors(transition).iter().map(|arc| Condition::at_most(arc.place, arc.weight - 1));
        let statement = format!("{} is never enabled", wording::transition(net, transition));
        Self { statement, content: Content::Unreachable(Condition::All(needs.chain(fears).collect())) }
    }

    fn always(net: &Net, condition: &Condition) -> Self {
        Self { statement: paraphrase(net, condition), content: Content::Unreachable(condition.negated()) }
    }

    pub fn reason(&self, net: &Net, limits: &Limits) -> Option<Reason> {
        let facts = match &self.content {
            Content::Unreachable(goal) => petrel_analysis::why_unreachable(net, goal, limits),
            Content::Answered(question, answer) => petrel_analysis::why(net, question, answer, limits),
        };
        Some(Reason { statement: self.statement.clone(), facts: facts? })
    }
}

/// The reason for each thesis, as far as the limits allow for all together.
pub fn for_each(net: &Net, theses: &[Option<Thesis>], limits: &Limits) -> Vec<Option<Reason>> {
    let (deadline, count) = (Deadline::start(limits), theses.iter().flatten().count());
    let share = (WORK_FOR_ALL / count.max(1) as u64).max(LEAST_WORK);
    let mut turns = 0..WORK_FOR_ALL / share;
    let reason = |thesis: &Option<Thesis>| {
        let thesis = thesis.as_ref().filter(|_| turns.next().is_some() && !deadline.is_over())?;
        let mut limits = deadline.rest();
        limits.work = Some(share);
        thesis.reason(net, &limits)
    };
    theses.iter().map(reason).collect()
}

/// For each of a model's judgements and each of its amounts, in their order. Either list may end early.
#[derive(Default)]
pub struct Reasons {
    claims: Vec<Option<Reason>>,
    answers: Vec<Option<Reason>>,
}

impl Reasons {
    pub fn of(model: &Model, report: &Report, limits: &Limits) -> Self {
        let Some(net) = model.net() else { return Self::default() };
        // A verdict's reason takes a fact for each place or so, which is too much work to do unasked.
        let is_verdict = |claim: &Judgement| {
            claim.expectation.formula.is_none() && matches!(claim.expectation.claim, Claim::Property { .. })
        };
        let thesis = |claim: &Judgement| Thesis::of_claim(net, claim).filter(|_| !is_verdict(claim));
        let mut theses: Vec<_> = model.judgements(report).iter().map(thesis).collect();
        let claims = theses.len();
        theses.extend(model.amounts(report).map(|(ask, amount)| Thesis::of_answer(ask, amount)));
        let mut reasons = for_each(net, &theses, limits);
        Self { answers: reasons.split_off(claims), claims: reasons }
    }

    pub fn claim(&self, position: usize) -> Option<&Reason> {
        self.claims.get(position)?.as_ref()
    }

    pub fn answer(&self, position: usize) -> Option<&Reason> {
        self.answers.get(position)?.as_ref()
    }
}

/// Writes a weighted sum of places.
pub type WriteSum<'a> = &'a dyn Fn(&[(Node, IBig)]) -> String;

impl Reason {
    /// "a and b are never both marked, because key + a + b is always 1", with a line for each further fact.
    pub fn lines(&self, net: &Net, sum: WriteSum) -> Vec<String> {
        let mut lines = self.grounds(net, sum);
        lines[0] = format!("{}, {}", self.statement, lines[0]);
        lines
    }

    /// The same from "because" on. There is at least one line.
    pub fn grounds(&self, net: &Net, sum: WriteSum) -> Vec<String> {
        let mut facts: Vec<String> = Vec::new();
        for fact in self.facts.iter().map(|fact| sentence(net, fact, sum)) {
            // A constant sum may serve once as an upper limit and once as a lower one.
            facts.extend((!facts.contains(&fact)).then_some(fact));
        }
        if facts.is_empty() {
            return vec!["because no marking at all could break it".to_owned()];
        }
        let joined = |(position, fact)| format!("{} {fact}", if position == 0 { "because" } else { "and" });
        facts.into_iter().enumerate().map(joined).collect()
    }
}

fn sentence(net: &Net, fact: &LinearFact, sum: WriteSum) -> String {
    // The analysis keeps the type of a fact's integers opaque, so their digits are the way to an `IBig`.
    let terms = fact.weights.iter().map(|(place, weight)| (*place, weight.to_string().parse().unwrap_or(IBig::ZERO)));
    let mut terms: Vec<(PlaceId, IBig)> = terms.collect();
    // The place that holds the tokens at the start is what the sum is about, so it comes first.
    terms.sort_by_key(|(place, weight)| (*weight < IBig::ZERO, net.initial_marking()[*place] == 0));
    let sum = sum(&Vec::from_iter(terms.into_iter().map(|(place, weight)| (Node::Place(place), weight))));
    let limit = wording::number(&fact.limit);
    match fact.ground {
        Ground::Constant => format!("{sum} is always {limit}"),
        Ground::Trap => format!("{sum} is never 0 (a marked trap)"),
        _ => format!("{sum} starts at {limit} and never {}", if fact.is_at_least { "falls" } else { "rises" }),
    }
}

/// That a condition always holds, in plain words where it has a common shape.
fn paraphrase(net: &Net, condition: &Condition) -> String {
    let never_both = |places: &[PlaceId]| format!("{} are never both marked", wording::places(net, places));
    let empty_place = |part: &Condition| match counted(part)? {
        (places, 0) if places.len() == 1 => Some(places[0]),
        _ => None,
    };
    if let Condition::Any(parts) = condition
        && let Some(places) = parts.iter().map(empty_place).collect::<Option<Vec<_>>>().filter(|all| all.len() == 2)
    {
        return never_both(&places);
    }
    let Some((places, most)) = counted(condition) else {
        return format!("{} always holds", wording::formula(net, None, &petrel_net::Formula::Holds(condition.clone())));
    };
    let (names, tokens) = (wording::places(net, &places), wording::count(most, "token"));
    match (places.len(), most) {
        (1, 0) => format!("{names} is never marked"),
        (1, _) => format!("{names} never holds more than {tokens}"),
        (_, 0) => format!("{names} are never marked"),
        (2, 1) => never_both(&places),
        _ => format!("{names} never hold more than {tokens} between them"),
    }
}

/// The places and the number, where a condition only caps the tokens that some places hold together.
fn counted(condition: &Condition) -> Option<(Vec<PlaceId>, i128)> {
    let Condition::AtMost { terms, bound } = condition else { return None };
    let places = terms.iter().map(|&(place, factor)| (factor == 1).then_some(place)).collect::<Option<Vec<_>>>()?;
    (!places.is_empty() && *bound >= 0).then_some((places, *bound))
}

#[cfg(test)]
mod tests {
    use petrel_syntax::{Format, ReadOptions};

    use super::*;

    /// The reason for each claim and question, on one line.
    fn told(text: &str) -> Vec<String> {
        let model = Model::read(text.to_owned(), Format::Petri, ReadOptions::default());
        let (net, mut limits) = (model.net().unwrap(), Limits::default());
        limits.time = None;
        let reasons = Reasons::of(&model, &petrel_analysis::analyse(net, &model.options(&limits)), &limits);
        let line = |reason: &Reason| reason.lines(net, &|terms| wording::weighted_sum(net, terms)).join(" ");
        reasons
            .claims
            .iter()
            .chain(&reasons.answers)
            .map(|reason| reason.as_ref().map(line).unwrap_or_default())
            .collect()
    }

    #[test]
    fn each_shape_of_claim_has_its_words() {
        let lock = "place a = 1, b = 1, key = 1, x, y
            trans t: a + key -> x; trans u: x -> a + key; trans v: b + key -> y; trans w: y -> b + key
            expect always x + y <= 1; expect always not (x >= 1 and y >= 1); expect reachable x >= 2
            expect always x + y + key <= 3; expect always x == 0; expect always x >= 0; ask max x + y";
        let because = ", because key + x + y is always 1";
        let found = told(lock);
        assert_eq!(found[..2], [0; 2].map(|_| format!("x and y are never both marked{because}")));
        assert!(found[2].starts_with("x never holds more than 1 token, because "), "{}", found[2]);
        assert!(found[3].ends_with(&format!("never hold more than 3 tokens between them{because}")), "{}", found[3]);
        assert_eq!(found[4], "");
        assert!(found[5].ends_with("always holds, because no marking at all could break it"), "{}", found[5]);
        assert_eq!(found[6], format!("it is never above 1{because}"));
    }

    #[test]
    fn sums_of_mixed_sign_and_traps_are_told_as_such() {
        let wire = "place sent, got, wire; trans send: -> sent + wire; trans take: wire -> got; trans lose: wire ->
            expect always got <= sent";
        assert!(told(wire)[0].ends_with("because got + wire - sent starts at 0 and never rises"), "{:?}", told(wire));
        let duel = "place a = 1, b = 1; trans t: a -> if b >= 1; trans u: b -> if a >= 1; expect always a + b >= 1";
        assert!(told(duel)[0].ends_with("because a + b is never 0 (a marked trap)"), "{:?}", told(duel));
    }
}
