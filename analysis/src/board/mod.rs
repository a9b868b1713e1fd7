//! What is known about one net. Engines propose facts here. Each is checked, held against the others, and spread by
//! implication. Engines also read here what is still wanted, and what others have found for them to build on.
//!
//! Where the checker refuses a proof or two facts contradict each other, the board records a fault and the answer is
//! withheld. That holds in every build.

mod admit;
mod fact;
mod implications;
mod inherit;
mod knowledge;
mod notes;
mod peaks;
#[cfg(test)]
mod tests;

use std::ops::Deref;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use petrel_net::{Condition, Fairness, Formula, Net, PlaceId, Sequence, Sum, TransitionId};

use self::admit::Admission;
pub(crate) use self::fact::{Fact, Peak, Subject};
pub(crate) use self::implications::{Premise, as_loss, as_no_way_back, follows, last_resorts};
pub(crate) use self::inherit::SavedDiagram;
pub(crate) use self::knowledge::Knowledge;
use self::knowledge::Rejection;
pub(crate) use self::notes::{Notes, Unfinished};
pub(crate) use self::peaks::Range;
use self::peaks::Span;
use crate::budget::{Budget, Finds};
use crate::check::Refusal;
use crate::query::Property::{self, Bounded, DeadlockFree, Live, QuasiLive, Reversible, Safe};
use crate::query::{Evidence, Fault, Finding, Integer, Invariant, Method, Stop, has_inner_quantifier};
use crate::relax::{Lemmas, Pairs};
use crate::search::firsts_along;
use crate::structure::Classes;

pub(crate) const BEHAVIOUR: &[Property] = &[Bounded, Safe, DeadlockFree, QuasiLive, Live, Reversible];

/// The first of each pair is worth deciding while the second is open, since it may imply the second.
const HELPERS: [(Property, Property); 6] = [
    (Property::StructurallyBounded, Bounded),
    (QuasiLive, Live),
    (Reversible, Live),
    (Reversible, DeadlockFree),
    (Live, Reversible),
    (Live, DeadlockFree),
];

/// The questions on a board beside the properties. Each is known by its position in its list.
#[derive(Clone, Default)]
pub(crate) struct Asked {
    /// Whether a reachable marking meets each of these.
    pub goals: Vec<Condition>,
    /// Whether every fair run meets each of these.
    pub claims: Vec<Formula>,
    /// The greatest value of each of these.
    pub sums: Vec<Sum>,
    pub fairness: Vec<Fairness>,
    /// The markings that are good ends, where any are declared.
    pub ends: Option<Condition>,
    /// The claim that stands for [`Property::CanFinish`].
    pub can_finish: Option<usize>,
}

/// Turns facts about a derived net, such as a reduction, into facts about the net that it was made from.
pub(crate) trait Lift: Send + Sync {
    /// `None` where the fact says nothing about the original.
    fn lift(&self, fact: Fact, original: &Net) -> Option<Fact>;

    /// Whether an answer about this property can say anything about the original.
    fn carries(&self, _: Property) -> bool {
        true
    }
}

/// Whom a board serves.
pub(crate) enum Client {
    /// The caller wants these properties, and is told of each new answer.
    Caller(Vec<Property>, Box<dyn Fn() + Send + Sync>),
    /// The net is derived from the net on another board.
    Original(Board, Box<dyn Lift>),
}

/// A handle on what is known. It also counts what was found through it, so each engine gets a handle of its own.
#[derive(Clone)]
pub(crate) struct Board {
    shared: Arc<Shared>,
    finds: Arc<Mutex<Finds>>,
}

pub(crate) struct Shared {
    pub net: Net,
    pub classes: Classes,
    asked: Asked,
    /// Whether some transition is enabled at the initial marking.
    starts: bool,
    /// Whether some claim would get smaller if the net were known to be reversible.
    has_inner_quantifiers: bool,
    /// Set once the pair relation has been computed, or given up.
    pub pairs: OnceLock<Option<Arc<Pairs>>>,
    /// Set once a diagram has been built for a question that may be asked again in another form.
    pub diagram: OnceLock<Arc<SavedDiagram>>,
    client: Client,
    knowledge: Mutex<Knowledge>,
    notes: Mutex<Notes>,
    /// A bit for each property that is no longer open, so that inner loops need no lock.
    closed: AtomicU32,
    /// How many goals, claims and sums are open, for the same reason.
    open: [AtomicUsize; 3],
}

impl Deref for Board {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.shared
    }
}

impl Deref for Shared {
    type Target = Asked;

    fn deref(&self) -> &Asked {
        &self.asked
    }
}

impl Board {
    pub fn new(net: Net, asked: Asked, client: Client) -> Self {
        let starts = net.enabled(net.initial_marking()).next().is_some();
        let shared = Shared {
            classes: Classes::of(&net),
            starts,
            has_inner_quantifiers: asked.claims.iter().any(has_inner_quantifier),
            pairs: OnceLock::new(),
            diagram: OnceLock::new(),
            knowledge: Mutex::new(Knowledge::new(&net, &asked)),
            notes: Mutex::new(Notes { claims: vec![Default::default(); asked.claims.len()], ..Notes::default() }),
            closed: AtomicU32::new(0),
            open: [asked.goals.len(), asked.claims.len(), asked.sums.len()].map(AtomicUsize::new),
            net,
            asked,
            client,
        };
        Self { shared: Arc::new(shared), finds: Arc::default() }
    }

    /// Another handle on the same board, with nothing found yet.
    pub fn handle(&self) -> Self {
        Self { shared: Arc::clone(&self.shared), finds: Arc::default() }
    }

    /// What was found through this handle since the last call.
    pub fn take_finds(&self) -> Finds {
        std::mem::take(&mut self.finds.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn prove(&self, property: Property, method: Method) {
        self.decide(property, Finding::new(true, method));
    }

    pub fn refute(&self, property: Property, method: Method, evidence: Evidence) {
        self.decide(property, Finding::new(false, method).with(evidence));
    }

    pub fn decide(&self, property: Property, finding: Finding) {
        self.tell(Fact::Verdict(property, finding));
    }

    /// Settles a goal by a run that meets it or, with `None`, as out of reach.
    pub fn settle_goal(&self, goal: usize, method: Method, run: Option<Sequence>) {
        let evidence = run.map_or(Evidence::Trusted, |sequence| Evidence::Run { sequence });
        self.tell(Fact::Goal(goal, Finding::new(evidence != Evidence::Trusted, method).with(evidence)));
    }

    /// Bounds some places by positive weights from the state equation, whose sum over the tokens never grows.
    pub fn bound_by(&self, weights: Vec<(PlaceId, Integer)>, budget: &Budget) -> Result<(), Stop> {
        let arcs =
            |&(place, _): &(PlaceId, Integer)| 4 + self.net.consumers(place).len() + self.net.producers(place).len();
        budget.spend(12 * weights.iter().map(arcs).sum::<usize>())?;
        self.tell(Fact::Invariant(Invariant::from_the_start(&self.net, weights), Method::StateEquation));
        Ok(())
    }

    /// Tells that the transition can fire after the path, and what else that shows. False where it cannot.
    pub fn fire_after(&self, path: &Sequence, id: TransitionId, method: Method, budget: &Budget) -> Result<bool, Stop> {
        budget.spend(self.net.transitions().len() / 16)?;
        let mut known: Vec<_> = self.known().can_fire.iter().map(|&fires| fires == Some(true)).collect();
        let firsts = firsts_along(&self.net, path, id, &mut known, budget)?;
        self.tell(Fact::Fire(firsts, method));
        Ok(known[id])
    }

    pub fn tell(&self, fact: Fact) {
        self.shared.tell(fact, &mut self.finds.lock().unwrap_or_else(PoisonError::into_inner));
    }
}

impl Shared {
    pub fn known(&self) -> MutexGuard<'_, Knowledge> {
        self.knowledge.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn notes(&self) -> MutexGuard<'_, Notes> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn value(&self, property: Property) -> Option<bool> {
        self.known().value(property)
    }

    fn is_open(&self, property: Property) -> bool {
        self.closed.load(Relaxed) & (1 << property as u32) == 0
    }

    pub fn wants(&self, property: Property) -> bool {
        self.is_open(property)
            && match &self.client {
                Client::Original(original, way_back) => way_back.carries(property) && original.wants(property),
                Client::Caller(asked, _) => {
                    let helped = HELPERS.iter().filter(|pair| pair.0 == property).map(|pair| pair.1);
                    helped.chain([property]).any(|needed| asked.contains(&needed) && self.is_open(needed))
                        || property == Reversible && self.has_inner_quantifiers && self.has_open_claims()
                }
            }
    }

    pub fn wants_any(&self, properties: &[Property]) -> bool {
        properties.iter().any(|&property| self.wants(property))
    }

    /// Whether any question about behaviour is still wanted.
    pub fn is_busy(&self) -> bool {
        self.wants_any(BEHAVIOUR) || self.has_open_goals() || self.has_open_claims() || self.has_open_sums()
    }

    pub fn has_open_goals(&self) -> bool {
        self.open[0].load(Relaxed) > 0
            && self.is_of_use(|original| original.has_open_goals() || original.has_open_claims())
    }

    pub fn has_open_claims(&self) -> bool {
        self.open[1].load(Relaxed) > 0
    }

    pub fn has_open_sums(&self) -> bool {
        self.open[2].load(Relaxed) > 0 && self.is_of_use(Self::has_open_sums)
    }

    /// The questions of a derived net matter only while those that they serve are open.
    fn is_of_use(&self, is_needed: fn(&Self) -> bool) -> bool {
        match &self.client {
            Client::Original(original, _) => is_needed(original),
            Client::Caller(..) => true,
        }
    }

    pub fn open_goals(&self) -> Vec<usize> {
        open_among(&self.known(), self.goals.len(), Subject::Goal)
    }

    pub fn open_claims(&self) -> Vec<usize> {
        open_among(&self.known(), self.claims.len(), Subject::Claim)
    }

    pub fn open_sums(&self) -> Vec<usize> {
        open_among(&self.known(), self.sums.len(), Subject::Sum)
    }

    /// What is known of the greatest value of a sum.
    pub fn range(&self, sum: usize) -> Span {
        let known = self.known();
        let mut span = known.sums[sum].span();
        span.is_settled |= known.withholds(Subject::Sum(sum));
        span
    }

    /// The transitions of which it is not known whether they can fire.
    pub fn doubtful_transitions(&self) -> Vec<TransitionId> {
        let known = self.known();
        self.net.transition_ids().filter(|&transition| known.can_fire[transition].is_none()).collect()
    }

    pub fn dead_transitions(&self) -> Vec<bool> {
        self.known().can_fire.iter().map(|&fires| fires == Some(false)).collect()
    }

    /// The pair relation, where it has been computed.
    pub fn known_pairs(&self) -> Option<&Pairs> {
        self.pairs.get()?.as_deref()
    }

    /// What a proof that starts now may build on.
    pub fn lemmas(&self) -> Lemmas<'_> {
        let bounds = self.known().bounds.clone();
        Lemmas { net: &self.net, bounds, dead: self.dead_transitions(), pairs: self.known_pairs() }
    }

    fn tell(&self, fact: Fact, finds: &mut Finds) {
        let (subject, method) = fact.source();
        let mut known = self.known();
        if known.withholds(subject) {
            return;
        }
        let was_open = known.is_open(subject);
        // What a derived net shows is counted once, when it reaches the original.
        let uncounted = &mut Finds::default();
        let counted = if matches!(self.client, Client::Caller(..)) { &mut *finds } else { uncounted };
        let mut admission = Admission { board: self, known: &mut known, finds: counted, news: Vec::new() };
        let outcome = admission.admit(fact);
        let news = admission.news;
        let is_settled = was_open && !known.is_open(subject);
        drop(known);
        match outcome {
            Ok(()) => self.pass_on(news, is_settled.then_some(subject), finds),
            // A witness can outgrow 2^63 - 1 on its way back from a reduced net.
            Err(Rejection::Refused(Refusal::Overflow)) => {}
            Err(Rejection::Refused(Refusal::Wrong(why))) => {
                self.dispute(subject, Fault::Refusal { subject: subject.describe(), method, why });
            }
            Err(Rejection::Contradicts(property)) => {
                let subject = property.map_or(subject, Subject::Property);
                self.dispute(subject, Fault::Disagreement { subject: subject.describe(), method });
            }
        }
    }

    fn pass_on(&self, news: Vec<Fact>, settled: Option<Subject>, finds: &mut Finds) {
        let is_answer = |fact: &Fact| matches!(fact, Fact::Verdict(..) | Fact::Goal(..) | Fact::Claim(..));
        let has_answers = settled.is_some() || news.iter().any(is_answer);
        if let Client::Original(original, way_back) = &self.client {
            let lifted = news.into_iter().filter_map(|fact| way_back.lift(fact, &original.net));
            lifted.for_each(|fact| original.shared.tell(fact, finds));
        }
        // Only now, or the original's engines would take over a question whose answer is on its way to them.
        if has_answers {
            self.publish();
        }
    }

    /// Records a fault that came up in work for this board, but elsewhere. It is not known what that has touched.
    pub fn distrust(&self, fault: Fault) {
        self.dispute(Subject::Foreign, fault);
    }

    /// Records a fault here and on each board that this one serves.
    fn dispute(&self, subject: Subject, fault: Fault) {
        let mut known = self.known();
        known.is_tainted |= subject == Subject::Foreign || matches!(fault, Fault::Disagreement { .. });
        known.disputed.insert(subject);
        known.faults.push(fault.clone());
        drop(known);
        if let Client::Original(original, _) = &self.client {
            // A derived net numbers its other questions in its own way, so the original cannot tell which is meant.
            original.known().is_tainted |= !matches!(subject, Subject::Property(_));
            original.dispute(subject, fault);
        }
        self.publish();
    }

    /// Lets the engines and the caller see which questions are closed.
    fn publish(&self) {
        let known = self.known();
        let closed = Property::ALL.iter().filter(|&&property| !known.is_open(Subject::Property(property)));
        self.closed.fetch_or(closed.fold(0, |bits, &property| bits | 1 << property as u32), Relaxed);
        let lists: [(_, fn(_) -> _); 3] =
            [(self.goals.len(), Subject::Goal), (self.claims.len(), Subject::Claim), (self.sums.len(), Subject::Sum)];
        for (open, (count, subject)) in self.open.iter().zip(lists) {
            open.store((0..count).filter(|&at| known.is_open(subject(at))).count(), Relaxed);
        }
        drop(known);
        if let Client::Caller(_, notify) = &self.client {
            notify();
        }
    }
}

fn open_among(known: &Knowledge, count: usize, subject: fn(usize) -> Subject) -> Vec<usize> {
    (0..count).filter(|&at| known.is_open(subject(at))).collect()
}
