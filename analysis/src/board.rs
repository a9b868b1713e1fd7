//! What is known about one net. Engines propose facts here; they are checked, then spread by implication.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use petrel_net::{Condition, Net, Sequence, Tokens, TransitionId};

use crate::Property::{Bounded, DeadlockFree, Live, QuasiLive, Reversible, Safe};
use crate::evidence::checker;
use crate::implications::next_consequence;
use crate::reduce::Reduction;
use crate::relax::Pairs;
use crate::verdict::Finding;
use crate::{Classes, Method, Property, Witness};

pub(crate) enum Fact {
    Verdict(Property, Finding),
    Goal(usize, Finding),
    /// Each of these fires in some run.
    Fire(Vec<TransitionId>, Method),
    /// None of these ever fires.
    Dead(Vec<TransitionId>, Method),
    /// An upper bound for some of the places.
    Bounds(Vec<Option<Tokens>>, Method),
    /// For each transition, whether it is live.
    Liveness(Vec<bool>),
}

#[derive(Clone)]
pub(crate) struct Knowledge {
    pub verdicts: BTreeMap<Property, Finding>,
    pub goals: Vec<Option<Finding>>,
    pub can_fire: Vec<Option<bool>>,
    pub live: Vec<Option<bool>>,
    pub bounds: Vec<Option<Tokens>>,
}

impl Knowledge {
    pub fn value(&self, property: Property) -> Option<bool> {
        self.verdicts.get(&property).map(|finding| finding.value)
    }
}

/// Whom a board serves.
pub(crate) enum Client {
    /// The caller wants these properties, and is told of each new answer.
    Caller(Vec<Property>, Box<dyn Fn() + Send + Sync>),
    /// The net is a reduction of the net on another board.
    Original(Arc<Board>, Reduction),
}

pub(crate) const BEHAVIOUR: &[Property] = &[Bounded, Safe, DeadlockFree, QuasiLive, Live, Reversible];

/// The first of each pair is worth deciding while the second is open, since it may imply the second.
const HELPERS: [(Property, Property); 5] =
    [(QuasiLive, Live), (Reversible, Live), (Reversible, DeadlockFree), (Live, Reversible), (Live, DeadlockFree)];

pub(crate) struct Board {
    pub net: Net,
    pub classes: Classes,
    pub goals: Vec<Condition>,
    /// Set once the pair relation has been computed, or given up.
    pub pairs: OnceLock<Option<Pairs>>,
    client: Client,
    knowledge: Mutex<Knowledge>,
    /// A bit for each decided property, so that inner loops need no lock.
    decided: AtomicU32,
}

impl Board {
    pub fn new(net: Net, goals: Vec<Condition>, client: Client) -> Arc<Self> {
        let (places, transitions) = (net.places().len(), net.transitions().len());
        let knowledge = Mutex::new(Knowledge {
            verdicts: BTreeMap::new(),
            goals: vec![None; goals.len()],
            can_fire: vec![None; transitions],
            live: vec![None; transitions],
            bounds: vec![None; places],
        });
        let (classes, pairs, decided) = (Classes::of(&net), OnceLock::new(), AtomicU32::new(0));
        Arc::new(Self { net, classes, goals, pairs, client, knowledge, decided })
    }

    pub fn known(&self) -> MutexGuard<'_, Knowledge> {
        self.knowledge.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn value(&self, property: Property) -> Option<bool> {
        self.known().value(property)
    }

    fn is_open(&self, property: Property) -> bool {
        self.decided.load(Relaxed) & (1 << property as u32) == 0
    }

    pub fn wants(&self, property: Property) -> bool {
        self.is_open(property)
            && match &self.client {
                Client::Original(original, _) => original.wants(property),
                Client::Caller(asked, _) => {
                    let helped = HELPERS.iter().filter(|pair| pair.0 == property).map(|pair| pair.1);
                    helped.chain([property]).any(|needed| asked.contains(&needed) && self.is_open(needed))
                }
            }
    }

    pub fn wants_any(&self, properties: &[Property]) -> bool {
        properties.iter().any(|&property| self.wants(property))
    }

    /// Whether any question about behaviour is still wanted.
    pub fn is_busy(&self) -> bool {
        self.wants_any(BEHAVIOUR) || self.has_open_goals()
    }

    pub fn has_open_goals(&self) -> bool {
        !self.goals.is_empty() && self.known().goals.contains(&None)
    }

    pub fn open_goals(&self) -> Vec<usize> {
        self.known().goals.iter().enumerate().filter(|(_, found)| found.is_none()).map(|(goal, _)| goal).collect()
    }

    /// The transitions of which it is not known whether they can fire.
    pub fn doubtful_transitions(&self) -> Vec<TransitionId> {
        let known = self.known();
        self.net.transition_ids().filter(|&transition| known.can_fire[transition].is_none()).collect()
    }

    pub fn dead_transitions(&self) -> Vec<bool> {
        self.known().can_fire.iter().map(|&fires| fires == Some(false)).collect()
    }

    pub fn prove(&self, property: Property, method: Method) {
        self.decide(property, Finding::new(true, method));
    }

    pub fn refute(&self, property: Property, method: Method, witness: Witness) {
        self.decide(property, Finding::new(false, method).with(witness));
    }

    pub fn decide(&self, property: Property, finding: Finding) {
        self.tell(Fact::Verdict(property, finding));
    }

    /// Notes that the path's transitions can fire, and `last` after them, if the net agrees.
    pub fn witness_firings(&self, path: &Sequence, last: TransitionId, method: Method) {
        if let Ok(end) = self.net.replay(self.net.initial_marking(), path)
            && self.net.is_enabled(&end, last)
        {
            let mut fired: Vec<_> = self.net.enabled(&end).collect();
            path.for_each_count(&mut |transition, _| fired.push(transition));
            self.tell(Fact::Fire(fired, method));
        }
    }

    pub fn tell(&self, fact: Fact) {
        let accepted = match &fact {
            Fact::Verdict(property, finding) => checker::accepts(&self.net, *property, finding),
            Fact::Goal(goal, finding) => checker::accepts_goal(&self.net, &self.goals[*goal], finding),
            _ => true,
        };
        if !accepted {
            // A witness can outgrow 2^63 - 1 on its way back from a reduced net. Tests allow no other cause.
            return debug_assert!(false, "the checker refused a witness");
        }
        let mut known = self.known();
        let mut news: Vec<_> = self.absorb(&mut known, &fact);
        news.retain(|(property, finding)| record(&mut known, *property, finding));
        while let Some((property, finding)) = next_consequence(&self.net, &known) {
            record(&mut known, property, &finding);
            news.push((property, finding));
        }
        let decided = known.verdicts.keys().fold(0, |bits, &property| bits | 1 << property as u32);
        drop(known);
        let is_news = !news.is_empty() || matches!(fact, Fact::Goal(..));
        if let Client::Original(original, reduction) = &self.client {
            let details = (!matches!(fact, Fact::Verdict(..))).then_some(fact);
            let facts = details.into_iter().chain(news.into_iter().map(|(p, found)| Fact::Verdict(p, found)));
            facts.filter_map(|fact| reduction.lift(fact, &original.net)).for_each(|fact| original.tell(fact));
        }
        // Only now, or the original's engines would take over a question whose answer is on its way to them.
        self.decided.fetch_or(decided, Relaxed);
        if let (Client::Caller(_, notify), true) = (&self.client, is_news) {
            notify();
        }
    }

    /// Stores a fact's details, and gives the verdicts that follow from them.
    fn absorb(&self, known: &mut Knowledge, fact: &Fact) -> Vec<(Property, Finding)> {
        let mut verdicts = Vec::new();
        match fact {
            Fact::Verdict(property, finding) => verdicts.push((*property, finding.clone())),
            Fact::Goal(goal, finding) => drop(known.goals[*goal].get_or_insert_with(|| finding.clone())),
            Fact::Fire(transitions, method) => {
                transitions.iter().for_each(|&transition| settle(&mut known.can_fire[transition], true));
                if known.can_fire.iter().all(|&fires| fires == Some(true)) {
                    verdicts.push((QuasiLive, Finding::new(true, *method)));
                }
            }
            Fact::Dead(transitions, method) => {
                for &transition in transitions {
                    settle(&mut known.can_fire[transition], false);
                    settle(&mut known.live[transition], false);
                }
                if let Some(&transition) = transitions.first() {
                    let witness = Witness { transition: Some(transition), ..Witness::default() };
                    verdicts.push((QuasiLive, Finding::new(false, *method).with(witness)));
                }
            }
            Fact::Bounds(bounds, method) => {
                for (old, new) in known.bounds.iter_mut().zip(bounds) {
                    *old = old.iter().chain(new).copied().min();
                }
                for (property, most) in [(Bounded, Tokens::MAX), (Safe, 1)] {
                    if known.bounds.iter().all(|bound| bound.is_some_and(|bound| bound <= most)) {
                        verdicts.push((property, Finding::new(true, *method)));
                    }
                }
            }
            Fact::Liveness(live) => known.live.iter_mut().zip(live).for_each(|(old, &new)| settle(old, new)),
        }
        verdicts
    }
}

fn settle(slot: &mut Option<bool>, value: bool) {
    debug_assert!(*slot != Some(!value), "two engines disagree about a transition");
    *slot = Some(value);
}

/// Whether the finding was news. A firing sequence replaces evidence that has none.
fn record(known: &mut Knowledge, property: Property, finding: &Finding) -> bool {
    if let Some(old) = known.verdicts.get(&property) {
        debug_assert_eq!(
            old.value, finding.value,
            "{:?} and {:?} disagree on {property:?}",
            old.method, finding.method
        );
        let better =
            !old.value && !finding.value && old.witness.sequence.is_none() && finding.witness.sequence.is_some();
        if !better {
            return false;
        }
    }
    match (property, finding.value, finding.witness.transition) {
        (QuasiLive, true, _) => known.can_fire.fill(Some(true)),
        (QuasiLive, false, Some(transition)) => known.can_fire[transition] = Some(false),
        (Live, true, _) => known.live.fill(Some(true)),
        (Live, false, Some(transition)) => known.live[transition] = Some(false),
        (DeadlockFree, false, _) => known.live.fill(Some(false)),
        (Safe, true, _) => known.bounds.iter_mut().for_each(|bound| *bound = Some(bound.map_or(1, |old| old.min(1)))),
        _ => {}
    }
    known.verdicts.insert(property, finding.clone());
    true
}
