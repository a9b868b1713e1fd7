//! Runs that grow for ever. Where a marking on the path of a search covers an earlier one (Karp and Miller, "Parallel
//! program schemata", 1969) and the automaton has gone round an accepting cycle between them, the firings between them
//! may repeat. More tokens can change a guard or enable a fair transition, so the checker has the last word.

use petrel_net::{Fairness, Formula, Net, Sequence, Tokens};

use super::automaton::Automaton;
use super::groups::{Groups, Tally};
use super::position::{Firing, transition_of};
use super::run::{Run, Tail};
use super::trail::Trail;
use crate::budget::Budget;
use crate::check::lasso::{Ending, Lasso};
use crate::query::Stop;
use crate::tuning::temporal::{FIRST_PUMP_CREDIT, MOST_UNROLLED, PUMP_CREDIT_FOR_EACH_NODE};

pub(super) struct Pumps<'a> {
    net: &'a Net,
    fairness: &'a [Fairness],
    /// The most tokens that each place has had.
    records: Vec<Tokens>,
    credit: i64,
}

impl<'a> Pumps<'a> {
    pub fn new(net: &'a Net, fairness: &'a [Fairness], start: &[Tokens]) -> Self {
        Self { net, fairness, records: start.to_vec(), credit: FIRST_PUMP_CREDIT }
    }

    /// Whether to look back from a marking that has just been entered. A pump sets a record in each turn.
    #[inline]
    pub fn is_due(&mut self, via: Firing, marking: &[Tokens]) -> bool {
        self.credit += PUMP_CREDIT_FOR_EACH_NODE;
        let mut is_record = false;
        for arc in transition_of(via).map_or(&[][..], |transition| self.net.effect(transition)) {
            if marking[arc.place] > self.records[arc.place] {
                self.records[arc.place] = marking[arc.place];
                is_record |= marking[arc.place] > 1;
            }
        }
        is_record && self.credit > 0
    }

    /// A fair run that meets `path` from the start of the trail, and whose pump ends at the trail's last `marking`.
    pub fn look_back(
        &mut self,
        trail: &Trail,
        marking: &[Tokens],
        (automaton, groups): (&Automaton, &Groups),
        path: impl Fn() -> Formula,
        budget: &Budget,
    ) -> Result<Option<Run>, Stop> {
        let (top, mut tally) = (trail.frames.len() - 1, Tally::new(groups));
        let (mut earlier, mut lowered, mut work) = (marking.to_vec(), 0usize, marking.len() as u64 / 4);
        let mut turn_starts = None;
        for depth in (0..top).rev() {
            let (frame, after) = (&trail.frames[depth], &trail.frames[depth + 1]);
            let component = |state: usize| automaton.states[state].component;
            if turn_starts.is_none() && component(frame.state) != component(after.state) {
                break;
            }
            for arc in transition_of(after.via).map_or(&[][..], |transition| self.net.effect(transition)) {
                lowered -= usize::from(earlier[arc.place] > marking[arc.place]);
                earlier[arc.place] -= arc.weight;
                lowered += usize::from(earlier[arc.place] > marking[arc.place]);
                work += 3;
            }
            tally.take(groups, after.via, after.via_postponed);
            tally.visit(trail.enabled_at(frame.node, groups));
            if lowered == 0 && frame.state == trail.frames[top].state && tally.is_fair(groups) {
                turn_starts.get_or_insert(depth);
            }
        }
        let mut found = None;
        if let Some(depth) = turn_starts {
            let (stem, pump) = (trail.firings(0, depth), trail.firings(depth, top));
            let [sequence, turn] = [&stem, &pump].map(|firings| firings.iter().copied().collect::<Sequence>());
            let lasso =
                Lasso { net: self.net, fairness: self.fairness, start: &earlier, most_steps: top + MOST_UNROLLED };
            let mut checked = (marking.len() + self.net.transitions().len()) as u64;
            let value = lasso.value(&Formula::some_run(path()), &sequence, Ending::Pump(&turn), &mut checked);
            found = (value == Ok(Some(true))).then_some(Run { stem, tail: Tail::Pump(pump) });
            work += checked;
        }
        self.credit -= work as i64;
        budget.spend_wide(work).map(|()| found)
    }
}
