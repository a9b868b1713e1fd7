//! Whether there is a home marking: one that can be reached from every reachable marking.

use fastrand::Rng;
use petrel_net::{Condition, Formula, Net, Sequence, TransitionId};

use super::cycles::repetitive;
use super::levels::{Level, Levels};
use super::space::StateSpace;
use crate::budget::{Budget, size};
use crate::polish::compress;
use crate::query::{Property, Stop};
use crate::schedule::Report;
use crate::tuning::states::{PROGRAM_EFFORT, WALK_TO_AN_END};

/// A home marking, or the reason why there is none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Home {
    #[default]
    Unknown,
    /// The marking after this sequence is one.
    After(Sequence),
    /// There is none. After `one` the net stays among markings that cannot be reached after some other run, such as
    /// `other`.
    Apart { one: Sequence, other: Option<Sequence> },
    /// There is none. The transition can fire any number of times, and no firings can ever make up for one of its own.
    Drifts(TransitionId),
}

impl Home {
    pub fn exists(&self) -> Option<bool> {
        (*self != Self::Unknown).then_some(matches!(self, Self::After(_)))
    }

    /// A terminal component without ω is one of the reachability graph too. A home marking lies in each of those.
    pub(super) fn read_off(space: &StateSpace) -> Self {
        let (listing, mut ends) = (&space.listing, space.ends());
        ends.retain(|&state| listing.omegas(state) == 0);
        let run = |state| compress(&listing.path(state).firings().collect::<Vec<_>>());
        match ends[..] {
            [one, other, ..] => Self::Apart { one: run(one), other: Some(run(other)) },
            [only] if !listing.has_omega => Self::After(run(only)),
            _ => Self::Unknown,
        }
    }

    /// For a transition that is in no T-semiflow, some weighted sum of tokens rises when it fires and never falls
    /// (Stiemke's lemma). If it can fire any number of times, that sum can pass its value at any given marking.
    pub(super) fn by_drift(net: &Net, levels: &Levels, budget: &Budget) -> Result<Self, Stop> {
        let repeats = |&id: &TransitionId| *levels.range(id).start() >= Level::L2;
        if levels.is_bounded || !net.transition_ids().any(|id| repeats(&id)) {
            return Ok(Self::Unknown);
        }
        let undone = budget.within(PROGRAM_EFFORT, || repetitive(net, |id| levels.may_fire(id), true, budget))?;
        let drifting = undone.and_then(|undone| net.transition_ids().filter(repeats).find(|&id| !undone[id]));
        Ok(drifting.map_or(Self::Unknown, Self::Drifts))
    }
}

/// A marking that is likely to lie in a terminal component.
pub(super) struct Guess {
    run: Sequence,
    marking: Formula,
}

impl Guess {
    /// A deadlock if one is known, and else the end of a long walk.
    pub fn new(net: &Net, report: &Report, budget: &Budget) -> Result<Self, Stop> {
        let deadlock = report.verdicts.get(&Property::DeadlockFree).and_then(|verdict| verdict.evidence.sequence());
        let replayed = |run: &Sequence| Some((run.clone(), net.replay(net.initial_marking(), run).ok()?));
        if let Some((run, end)) = deadlock.and_then(replayed) {
            return Ok(Self { run, marking: Formula::Holds(Condition::exactly(&end)) });
        }
        let (mut rng, mut marking, mut run) = (Rng::with_seed(1), net.initial_marking().to_vec(), Vec::new());
        for _ in 0..WALK_TO_AN_END.min(PROGRAM_EFFORT as usize / size(net).max(1)) {
            budget.spend(size(net))?;
            let next = rng.choice(net.enabled_with_priorities(&marking));
            run.extend(next.filter(|&transition| net.fire(&mut marking, transition).is_ok()));
        }
        Ok(Self { run: compress(&run), marking: Formula::Holds(Condition::exactly(&marking)) })
    }

    /// Whether it is a home marking, and whether it lies in a terminal component.
    pub fn questions(&self) -> [Formula; 2] {
        let is_home = Formula::always(Formula::reachable(self.marking.clone()));
        [is_home.clone(), Formula::reachable(Formula::All(vec![self.marking.clone(), Formula::every_run(is_home)]))]
    }

    pub fn judge(self, [is_home, is_terminal]: [Option<bool>; 2]) -> Home {
        match (is_home, is_terminal) {
            (Some(true), _) => Home::After(self.run),
            (Some(false), Some(true)) => Home::Apart { one: self.run, other: None },
            _ => Home::Unknown,
        }
    }
}
