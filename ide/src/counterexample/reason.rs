//! Why a run does not meet a formula. It follows the formula down to the part that fails, and words that part.

use petrel_net::{Condition, Formula, Net, PlaceId, Tokens};

use super::lasso::{Lasso, holds_at};
use crate::wording;

pub(super) struct Narrator<'a> {
    pub net: &'a Net,
    pub ends: Option<&'a Condition>,
}

/// "after 3 steps", or "at the start".
fn when(firings: impl Into<u128>) -> String {
    match firings.into() {
        0 => "at the start".to_owned(),
        firings => format!("after {}", wording::count(firings, "step")),
    }
}

/// The same formula without an outer `every_run`, and with an outer `not` moved one level in.
pub(super) fn opened(formula: &Formula) -> Formula {
    let Formula::Not(inner) = formula else {
        return if let Formula::EveryRun(run) = formula { opened(run) } else { formula.clone() };
    };
    let each = |parts: &[Formula]| parts.iter().map(opposite).collect();
    match &**inner {
        Formula::Not(twice) => opened(twice),
        Formula::All(parts) => Formula::Any(each(parts)),
        Formula::Any(parts) => Formula::All(each(parts)),
        Formula::Next(later) => Formula::next(opposite(later)),
        Formula::Always(_) | Formula::Eventually(_) => opposite(inner),
        Formula::SomeRun(run) => opened(&opposite(run)),
        _ => formula.clone(),
    }
}

fn opposite(formula: &Formula) -> Formula {
    match formula {
        Formula::Holds(condition) => Formula::Holds(condition.negated()),
        Formula::Always(later) => Formula::eventually(opposite(later)),
        Formula::Eventually(later) => Formula::always(opposite(later)),
        other => other.clone().negated(),
    }
}

fn is_temporal(formula: &Formula) -> bool {
    match formula {
        Formula::Not(_) | Formula::All(_) | Formula::Any(_) => formula.operands().into_iter().any(is_temporal),
        _ => !formula.operands().is_empty(),
    }
}

/// The `F` of `reachable F`.
pub(super) fn goal_of(formula: &Formula) -> Option<&Formula> {
    let Formula::SomeRun(run) = formula else { return None };
    if let Formula::Eventually(goal) = &**run { Some(goal) } else { None }
}

impl Narrator<'_> {
    pub fn quoted(&self, formula: &Formula) -> String {
        format!("`{}`", wording::formula(self.net, self.ends, formula))
    }

    fn is_final(&self, formula: &Formula) -> bool {
        matches!(formula, Formula::Holds(condition) if self.ends == Some(condition))
    }

    /// The place of a condition that reads no other, and that needs a token in it.
    fn needed_place(&self, formula: &Formula) -> Option<PlaceId> {
        let Formula::Holds(condition) = formula else { return None };
        let mut places = Vec::new();
        condition.for_each_place(&mut |place| places.push(place));
        places.dedup();
        let [place] = places[..] else { return None };
        (condition.holds(&vec![0; place + 1]) == Some(false)).then_some(place)
    }

    /// For `always F`, and a run of so many steps to the marking that refutes it.
    pub fn at_marking(&self, claim: &Formula, marking: &[Tokens], firings: u128) -> Option<String> {
        let Formula::Always(invariant) = opened(claim) else { return None };
        let when = when(firings);
        // What is out of reach stays so, wherever the run went on to.
        Some(match goal_of(&invariant) {
            Some(Formula::Initial) => format!("{when} there is no way back to the initial marking"),
            Some(goal) if self.is_final(goal) => format!("{when} no declared end can be reached"),
            Some(Formula::Enabled(group)) if group.len() == 1 => {
                let again = if firings > 0 { " again" } else { "" };
                format!("{when}, {} can never fire{again}", wording::transitions(self.net, group))
            }
            Some(goal) => format!("{when}, {} is out of reach", self.quoted(goal)),
            None if is_temporal(&invariant) => self.lost_goal(&invariant, marking, &when)?,
            None if holds_at(self.net, &invariant, marking)? => return None,
            None => self.is_false(&invariant, &when),
        })
    }

    /// For `P implies reachable G`, at the marking where it is false.
    fn lost_goal(&self, invariant: &Formula, marking: &[Tokens], when: &str) -> Option<String> {
        let Formula::Any(parts) = invariant else { return None };
        let [excuse, promise] = &parts[..] else { return None };
        let (trigger, goal) = (opposite(excuse), goal_of(promise)?);
        let sentence = || format!("{} holds {when}, but {} is out of reach", self.quoted(&trigger), self.quoted(goal));
        holds_at(self.net, &trigger, marking)?.then(sentence)
    }

    /// For `reachable F`, and a run of so many steps to a marking that meets `F`.
    pub fn reached(&self, claim: &Formula, marking: &[Tokens], firings: u128) -> Option<String> {
        let goal = goal_of(claim)?;
        holds_at(self.net, goal, marking)?.then(|| format!("{} holds {}", self.quoted(goal), when(firings)))
    }

    fn is_false(&self, formula: &Formula, when: &str) -> String {
        match formula {
            Formula::Not(inner) => format!("{} holds {when}", self.quoted(inner)),
            _ => format!("{} is false {when}", self.quoted(formula)),
        }
    }

    /// Why the formula is false at that time of the run. `None` where it is not, or where other runs matter.
    pub fn on_run(&self, run: &Lasso, formula: &Formula, time: usize) -> Option<String> {
        if run.truth(formula)?(time) {
            return None;
        }
        let when_at = |time| when(run.firings_until(time) as u128);
        if !is_temporal(formula) {
            return Some(self.is_false(formula, &when_at(time)));
        }
        let first_failure = |part: &Formula| {
            let holds = run.truth(part)?;
            run.times_from(time).find(|&later| !holds(later))
        };
        match opened(formula) {
            Formula::All(parts) => parts.iter().find_map(|part| self.on_run(run, part, time)),
            Formula::Any(parts) => self.no_alternative(run, parts, time),
            Formula::Next(later) => self.on_run(run, &later, time + 1),
            Formula::Always(invariant) => self.on_run(run, &invariant, first_failure(&invariant)?),
            Formula::Eventually(goal) => Some(self.never(run, &goal, time)),
            Formula::Until(before, goal) => Some(match first_failure(&before) {
                Some(end) => format!("{}, before {} holds", self.is_false(&before, &when_at(end)), self.quoted(&goal)),
                None => self.never(run, &goal, time),
            }),
            _ => None,
        }
    }

    /// An implication fails where its left side holds and its right side does not.
    fn no_alternative(&self, run: &Lasso, parts: Vec<Formula>, time: usize) -> Option<String> {
        let (later, present): (Vec<_>, Vec<_>) = parts.into_iter().partition(is_temporal);
        let trigger = match &present[..] {
            [] => None,
            [only] => Some(opposite(only)),
            _ => Some(Formula::All(present.iter().map(opposite).collect())),
        };
        let when = when(run.firings_until(time) as u128);
        match (trigger, &later[..]) {
            (Some(trigger), [Formula::Eventually(goal)]) => Some(match self.needed_place(&trigger) {
                Some(place) if run.times_from(time).all(|later| run.marking(later)[place] > 0) => {
                    format!("{} can stay marked for ever", wording::place(self.net, place))
                }
                _ => format!("{} can hold {when}, and {} never follow", self.quoted(&trigger), self.quoted(goal)),
            }),
            (Some(trigger), [only]) => {
                Some(format!("{} holds {when}, but {}", self.quoted(&trigger), self.on_run(run, only, time)?))
            }
            (None, [only]) => self.on_run(run, only, time),
            (None, [one, other]) => Some(format!(
                "{}, and on the same run {}",
                self.on_run(run, one, time)?,
                self.on_run(run, other, time)?
            )),
            _ => None,
        }
    }

    /// The goal holds at no point from that time on.
    fn never(&self, run: &Lasso, goal: &Formula, time: usize) -> String {
        let stays_empty = |&place: &PlaceId| run.times_from(time).all(|later| run.marking(later)[place] == 0);
        let clause = match goal {
            _ if self.is_final(goal) && run.stops() => "the net can stop where no end is declared".to_owned(),
            _ if self.is_final(goal) => "the net can go on for ever without reaching an end".to_owned(),
            Formula::Deadlock => "the net can go on for ever".to_owned(),
            Formula::Fires(group) if group.len() == 1 => {
                format!("a run can do without {} for ever", wording::transitions(self.net, group))
            }
            Formula::Always(kept) if run.stops() => {
                return format!("the net can stop where {} is false", self.quoted(kept));
            }
            Formula::Always(kept) => return format!("{} can be false again and again", self.quoted(kept)),
            _ => match self.needed_place(goal).filter(stays_empty) {
                Some(place) => format!("{} can stay empty for ever", wording::place(self.net, place)),
                None => format!("a run can avoid {} for ever", self.quoted(goal)),
            },
        };
        match run.firings_until(time) {
            0 => clause,
            firings => format!("{}, {clause}", when(firings as u128)),
        }
    }
}
