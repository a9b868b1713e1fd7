//! A run that ends in a loop or a deadlock, step by step, and the value of a formula along it.
//!
//! The analysis has checked the run. It is gone through again here only to find the words for it.

use petrel_analysis::Witness;
use petrel_net::{Formula, Marking, Net, Tokens, TransitionId};

/// A longer run is told without its reason. The unit is one step times one node, or one part of a formula.
const MOST_WORK: u128 = 2_000_000;

/// A marking, and what fires there. Nothing does at a deadlock.
struct Point {
    marking: Marking,
    fires: Option<TransitionId>,
}

pub(crate) struct Lasso<'a> {
    net: &'a Net,
    points: Vec<Point>,
    /// The point that comes after the last.
    loop_start: usize,
}

/// A transition that is enabled in the loop, and never fires there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PassedOver {
    pub transition: TransitionId,
    /// Whether it is enabled at every point of the loop, so that weak fairness rules the run out.
    pub throughout: bool,
}

impl<'a> Lasso<'a> {
    /// `None` for a witness without a loop, and for a long one.
    pub fn of(net: &'a Net, witness: &Witness, formula: &Formula) -> Option<Self> {
        let (stem, cycle) = (witness.sequence.as_ref()?, witness.cycle.as_ref()?);
        let breadth = net.places().len() + net.transitions().len() + size(formula);
        if stem.len().saturating_add(cycle.len()).saturating_mul(breadth as u128) > MOST_WORK {
            return None;
        }
        let loop_start = usize::try_from(stem.len()).ok()?;
        let (mut points, mut marking) = (Vec::new(), net.initial_marking().to_vec());
        for transition in stem.firings().chain(cycle.firings()) {
            points.push(Point { marking: marking.clone(), fires: Some(transition) });
            net.fire(&mut marking, transition).ok()?;
        }
        points.extend(cycle.is_empty().then_some(Point { marking, fires: None }));
        Some(Self { net, points, loop_start })
    }

    pub fn stops(&self) -> bool {
        self.points[self.loop_start].fires.is_none()
    }

    /// The point that the run is at after so many steps.
    fn position(&self, time: usize) -> usize {
        match time.checked_sub(self.loop_start) {
            Some(in_loop) => self.loop_start + in_loop % (self.points.len() - self.loop_start),
            None => time,
        }
    }

    /// How many transitions have fired by then.
    pub fn firings_until(&self, time: usize) -> usize {
        if self.stops() { time.min(self.loop_start) } else { time }
    }

    /// Enough times to pass each point that the run is ever at from `time` on.
    pub fn times_from(&self, time: usize) -> std::ops::Range<usize> {
        time..time + self.points.len()
    }

    pub fn marking(&self, time: usize) -> &[Tokens] {
        &self.points[self.position(time)].marking
    }

    /// The value of a formula at each time. `None` where it speaks of other runs too.
    pub fn truth(&self, formula: &Formula) -> Option<impl Fn(usize) -> bool> {
        self.values(formula).map(move |values| move |time| values[self.position(time)])
    }

    fn values(&self, formula: &Formula) -> Option<Vec<bool>> {
        let each = |test: &dyn Fn(usize) -> bool| Some((0..self.points.len()).map(test).collect());
        let operands: Vec<Vec<bool>> =
            formula.operands().into_iter().map(|operand| self.values(operand)).collect::<Option<_>>()?;
        match formula {
            Formula::Fires(transitions) => {
                each(&|at| self.points[at].fires.is_some_and(|id| transitions.contains(&id)))
            }
            Formula::Not(_) => each(&|at| !operands[0][at]),
            Formula::All(_) => each(&|at| operands.iter().all(|operand| operand[at])),
            Formula::Any(_) => each(&|at| operands.iter().any(|operand| operand[at])),
            Formula::Next(_) => each(&|at| operands[0][self.position(at + 1)]),
            Formula::Eventually(_) => Some(self.until(|_| true, |at| operands[0][at])),
            Formula::Until(..) => Some(self.until(|at| operands[0][at], |at| operands[1][at])),
            Formula::Always(_) => {
                let is_broken = self.until(|_| true, |at| !operands[0][at]);
                each(&|at| !is_broken[at])
            }
            Formula::EveryRun(_) | Formula::SomeRun(_) => None,
            atom => self.points.iter().map(|point| holds_at(self.net, atom, &point.marking)).collect(),
        }
    }

    /// Going backwards twice carries the goal round the loop.
    fn until(&self, before: impl Fn(usize) -> bool, goal: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut values = vec![false; self.points.len()];
        let backwards = (0..self.points.len()).rev();
        for at in backwards.clone().chain(backwards) {
            values[at] = goal(at) || before(at) && values[self.position(at + 1)];
        }
        values
    }

    pub fn passed_over(&self) -> Vec<PassedOver> {
        let cycle = &self.points[self.loop_start..];
        let mut times_enabled = vec![0; self.net.transitions().len()];
        for point in cycle {
            self.net.enabled_with_priorities(&point.marking).into_iter().for_each(|id| times_enabled[id] += 1);
        }
        cycle.iter().filter_map(|point| point.fires).for_each(|fired| times_enabled[fired] = 0);
        let waiting = times_enabled.into_iter().enumerate().filter(|&(_, times)| times > 0);
        waiting.map(|(transition, times)| PassedOver { transition, throughout: times == cycle.len() }).collect()
    }
}

/// The value of a formula at a marking. `None` where it speaks of firings or of later steps.
pub(super) fn holds_at(net: &Net, formula: &Formula, marking: &[Tokens]) -> Option<bool> {
    let each = |parts: &[Formula]| parts.iter().map(|part| holds_at(net, part, marking)).collect::<Option<Vec<_>>>();
    Some(match formula {
        Formula::Holds(condition) => condition.holds(marking)?,
        Formula::Initial => marking == net.initial_marking(),
        Formula::Deadlock => !net.transition_ids().any(|id| net.is_enabled(marking, id)),
        Formula::Enabled(transitions) if net.priorities().is_empty() => {
            transitions.iter().any(|&id| net.is_enabled(marking, id))
        }
        Formula::Enabled(transitions) => net.enabled_with_priorities(marking).iter().any(|id| transitions.contains(id)),
        Formula::Not(inner) => !holds_at(net, inner, marking)?,
        Formula::All(parts) => !each(parts)?.contains(&false),
        Formula::Any(parts) => each(parts)?.contains(&true),
        _ => return None,
    })
}

fn size(formula: &Formula) -> usize {
    let mut own = 1;
    match formula {
        Formula::Holds(condition) => condition.for_each_place(&mut |_| own += 1),
        Formula::Enabled(transitions) | Formula::Fires(transitions) => own += transitions.len(),
        _ => own += formula.operands().into_iter().map(size).sum::<usize>(),
    }
    own
}
