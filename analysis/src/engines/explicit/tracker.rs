//! Follows the sums whose greatest value is asked for, along the steps of a search or a walk.

use petrel_net::{Sequence, Tokens, TransitionId};

use crate::board::{Board, Fact, Peak};
use crate::budget::Budget;
use crate::query::{Method, Stop};

/// One open sum.
pub(super) struct Tracked {
    /// Its number on the board.
    pub sum: usize,
    now: i128,
    pub greatest: i128,
    /// How many steps led to `greatest`, where the board has not yet been told.
    untold_at: Option<usize>,
}

pub(super) struct Tracker<'a> {
    board: &'a Board,
    pub tracked: Vec<Tracked>,
    /// For each transition, what it adds to the sums that it changes. It is empty where no sum is open.
    changes: Vec<Vec<(usize, i128)>>,
}

impl<'a> Tracker<'a> {
    /// It starts at the initial marking.
    pub fn new(board: &'a Board, budget: &Budget) -> Result<Self, Stop> {
        let (net, open) = (&board.net, board.open_sums());
        let changes = vec![Vec::new(); if open.is_empty() { 0 } else { net.transitions().len() }];
        let mut tracker = Self { board, tracked: Vec::new(), changes };
        for (position, sum) in open.into_iter().enumerate() {
            let now = board.sums[sum].at(net.initial_marking()).ok_or(Stop::Overflow)?;
            tracker.tracked.push(Tracked { sum, now, greatest: now, untold_at: Some(0) });
            for &(place, factor) in &board.sums[sum].terms {
                for (arcs, sign) in [(net.producers(place), 1), (net.consumers(place), -1)] {
                    budget.spend(10 * arcs.len())?;
                    for &(transition, weight) in arcs {
                        let changes = &mut tracker.changes[transition];
                        let so_far = changes.pop_if(|last| last.0 == position).map_or(0, |last| last.1);
                        let total =
                            factor.checked_mul((sign * weight).into()).and_then(|more| more.checked_add(so_far));
                        changes.extend(Some((position, total.ok_or(Stop::Overflow)?)).filter(|change| change.1 != 0));
                    }
                }
            }
        }
        Ok(tracker)
    }

    pub fn go_to(&mut self, marking: &[Tokens]) -> Result<(), Stop> {
        for tracked in &mut self.tracked {
            tracked.now = self.board.sums[tracked.sum].at(marking).ok_or(Stop::Overflow)?;
        }
        Ok(())
    }

    /// Follows a firing, or with -1 its undoing, after which the path has so many `steps`. Says whether a record fell.
    #[inline]
    pub fn follow(&mut self, transition: TransitionId, times: Tokens, steps: usize) -> Result<bool, Stop> {
        let mut has_record = false;
        for &(position, change) in self.changes.get(transition).map_or(&[][..], Vec::as_slice) {
            let tracked = &mut self.tracked[position];
            let now = change.checked_mul(times.into()).and_then(|change| change.checked_add(tracked.now));
            tracked.now = now.ok_or(Stop::Overflow)?;
            if tracked.now > tracked.greatest {
                (tracked.greatest, tracked.untold_at, has_record) = (tracked.now, Some(steps), true);
            }
        }
        Ok(has_record)
    }

    /// Tells the board of the records on the present path, of which `prefix` gives the first so many steps.
    pub fn tell_records(&mut self, prefix: impl Fn(usize) -> Sequence, method: Method) {
        for tracked in &mut self.tracked {
            if let Some(steps) = tracked.untold_at.take() {
                self.board.tell(Fact::Sum(tracked.sum, Peak::After(prefix(steps)), method));
            }
        }
    }

    /// The path is about to change, so a record that has not been told can no longer be shown.
    pub fn forget_path(&mut self) {
        self.tracked.iter_mut().for_each(|tracked| tracked.untold_at = None);
    }

    /// Tells the board of the sums that a pump raises.
    pub fn tell_pump(&self, sequence: &Sequence, pump: &Sequence, method: Method) {
        let mut gains = vec![Some(0i128); self.tracked.len()];
        pump.for_each_count(&mut |transition, count| {
            for &(position, change) in self.changes.get(transition).into_iter().flatten() {
                let gain = i128::try_from(count).ok().and_then(|count| count.checked_mul(change));
                gains[position] = gains[position].zip(gain).and_then(|(sum, gain)| sum.checked_add(gain));
            }
        });
        for (tracked, _) in self.tracked.iter().zip(gains).filter(|(_, gain)| *gain > Some(0)) {
            let peak = Peak::Pumped { sequence: sequence.clone(), pump: pump.clone() };
            self.board.tell(Fact::Sum(tracked.sum, peak, method));
        }
    }
}
