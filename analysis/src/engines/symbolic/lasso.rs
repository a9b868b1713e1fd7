//! One accepted, fair run out of a solved product (Clarke, Grumberg, McMillan and Zhao, "Efficient generation of
//! counterexamples and witnesses in symbolic model checking", DAC 1995).

use petrel_net::{Marking, TransitionId};

use super::forest::{EMPTY, Set};
use super::product::{Duty, Excuse, Move, Product, Region, Runs, joined, restricted};
use super::space::Space;
use crate::query::Stop;
use crate::temporal::{Run, Tail};

/// A state of the automaton, and a marking of the packed net.
#[derive(Clone, PartialEq)]
struct Point {
    state: usize,
    marking: Marking,
}

/// One step of a run. Nothing fires where a deadlock repeats itself.
struct Step {
    from: Point,
    firing: Option<TransitionId>,
    to_state: usize,
}

struct Tracer<'t, 'a> {
    runs: &'t mut Runs,
    space: &'t mut Space<'a>,
    here: Point,
    steps: Vec<Step>,
}

/// The initial marking must win in the automaton's first state.
pub(super) fn accepted_run(product: &Product, runs: &mut Runs, space: &mut Space) -> Result<Run, Stop> {
    let ends = joined(space, &product.done, &product.cycling)?;
    let here = Point { state: 0, marking: space.packed.net.initial_marking().to_vec() };
    let mut tracer = Tracer { runs, space, here, steps: Vec::new() };
    assert!(tracer.go_to(&ends, &product.moves, &product.winning)?, "a winning marking has a way to acceptance");
    let firings = |steps: &[Step]| steps.iter().filter_map(|step| step.firing).collect::<Vec<_>>();
    if product.done[tracer.here.state] != EMPTY {
        return Ok(Run::open(firings(&tracer.steps)));
    }
    let moves = product.moves_within(product.components[tracer.here.state]);
    let duties = tracer.runs.duties(&moves);
    // An attempt that cannot return has gone down to a lower component, and in the lowest every attempt returns.
    loop {
        let start = tracer.steps.len();
        if tracer.go_round(&moves, &duties, &product.cycling)? {
            return Ok(Run {
                stem: firings(&tracer.steps[..start]),
                tail: Tail::Loop(firings(&tracer.steps[start..])),
            });
        }
    }
}

impl Tracer<'_, '_> {
    /// Fulfils one duty after another, and says whether it then got back to where it began.
    fn go_round(&mut self, moves: &[Move], duties: &[Duty], region: &[Set]) -> Result<bool, Stop> {
        let (anchor, start) = (self.here.clone(), self.steps.len());
        let mut home = vec![EMPTY; region.len()];
        home[anchor.state] = self.space.single(&anchor.marking)?;
        self.take(moves, region)?;
        loop {
            self.space.forest.budget.spend_each(duties.len(), (self.steps.len() - start) * anchor.marking.len())?;
            match duties.iter().find(|duty| !self.is_met(duty, &self.steps[start..])) {
                Some(duty) => {
                    if !self.fulfil(duty, moves, region)? {
                        return Ok(false);
                    }
                }
                None if self.here == anchor => return Ok(true),
                None => {
                    if !self.go_to(&home, moves, region)? {
                        return Ok(false);
                    }
                }
            }
        }
    }

    fn is_met(&self, duty: &Duty, cycle: &[Step]) -> bool {
        let is_in = |set, step: &Step| self.space.contains(set, &step.from.marking);
        let fulfils = |step: &Step| {
            let is_taken =
                |by: &Move| (by.from, by.to) == (step.from.state, step.to_state) && self.allows(by, step.firing);
            duty.moves.iter().any(|by| is_taken(by) && is_in(by.guard, step))
        };
        cycle.iter().any(fulfils)
            || match duty.excuse {
                Excuse::None => false,
                Excuse::Once(disabled) => cycle.iter().any(|step| is_in(disabled, step)),
                Excuse::Always(disabled) => cycle.iter().all(|step| is_in(disabled, step)),
            }
    }

    fn allows(&self, by: &Move, firing: Option<TransitionId>) -> bool {
        firing.map_or(by.may_stay, |id| self.runs.steps.transitions(by.firings).binary_search(&id).is_ok())
    }

    /// False where it is too late for that, which can only be so for a strongly fair group that has been left behind.
    fn fulfil(&mut self, duty: &Duty, moves: &[Move], region: &[Set]) -> Result<bool, Stop> {
        let fulfilling = self.runs.before(self.space, &duty.moves, region, region)?;
        let excused = match duty.excuse {
            Excuse::Once(disabled) => restricted(self.space, region, disabled)?,
            _ => vec![EMPTY; region.len()],
        };
        let either = joined(self.space, &fulfilling, &excused)?;
        if !self.go_to(&either, moves, region)? {
            return Ok(false);
        }
        self.take(if self.is_in(&fulfilling) { &duty.moves } else { moves }, region).map(|()| true)
    }

    fn is_in(&self, region: &[Set]) -> bool {
        self.space.contains(region[self.here.state], &self.here.marking)
    }

    /// Takes a shortest way into `target` that stays within `limit`, and says whether there is one.
    fn go_to(&mut self, target: &[Set], moves: &[Move], limit: &[Set]) -> Result<bool, Stop> {
        let mut rings: Vec<Region> = Vec::new();
        let mut nearby = target.to_vec();
        while !self.is_in(&nearby) {
            let earlier = self.runs.before(self.space, moves, &nearby, limit)?;
            let wider = joined(self.space, &nearby, &earlier)?;
            if wider == nearby {
                return Ok(false);
            }
            rings.push(std::mem::replace(&mut nearby, wider));
        }
        rings.iter().rev().try_for_each(|ring| self.take(moves, ring)).map(|()| true)
    }

    /// Takes one of the moves into `target`. The caller knows that there is one.
    fn take(&mut self, moves: &[Move], target: &[Set]) -> Result<(), Stop> {
        let (net, budget, here) = (&self.space.packed.net, self.space.forest.budget, self.here.clone());
        let mut firings: Vec<_> = net.enabled(&here.marking).map(Some).collect();
        firings.extend(firings.is_empty().then_some(None));
        budget.spend(2 * net.transitions().len())?;
        for by in moves.iter().filter(|by| by.from == here.state && self.space.contains(by.guard, &here.marking)) {
            for &firing in firings.iter().filter(|&&firing| self.allows(by, firing)) {
                budget.spend(3 * here.marking.len())?;
                let mut marking = here.marking.clone();
                firing.map_or(Ok(()), |id| net.fire(&mut marking, id)).map_err(|_| Stop::Overflow)?;
                if self.space.contains(target[by.to], &marking) {
                    self.here = Point { state: by.to, marking };
                    self.steps.push(Step { from: here, firing, to_state: by.to });
                    return Ok(());
                }
            }
        }
        unreachable!("a marking in the preimage of a set has a step into it")
    }
}
