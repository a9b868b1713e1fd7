//! Evidence about a claim: one run, which may end in a loop or a pump.
//!
//! The run is fired under the net's priorities, and the formula is evaluated at each of its points, straight from the
//! meaning of each operator. There are three values, since one run says nothing of the others: `some_run F` is true where
//! the run meets `F`, and otherwise not known. A formula without inner quantifiers always gets a value on a whole run.
//!
//! Each turn of a pump adds the same tokens, so each comparison changes its value at most once at each point of the
//! turn. The pump is fired until none will change again, and that turn then stands for all later ones.

use petrel_net::{Condition, Fairness, FiringError, Formula, Marking, Net, Sequence, Tokens, TransitionId};

use super::{Checked, Refusal, require};

/// How a run goes on after its stem.
#[derive(Clone, Copy)]
pub(crate) enum Ending<'a> {
    /// In any way.
    Open,
    /// By these firings for ever, which return to the same marking. There are none at a deadlock.
    Loop(&'a Sequence),
    /// By these firings for ever, which take no tokens away and add some.
    Pump(&'a Sequence),
}

/// Judges runs from one marking.
#[derive(Clone, Copy)]
pub(crate) struct Lasso<'a> {
    pub net: &'a Net,
    pub fairness: &'a [Fairness],
    pub start: &'a [Tokens],
    /// A run that takes more steps than this to judge is not followed.
    pub most_steps: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Truth {
    No,
    Maybe,
    Yes,
}

impl Truth {
    fn of(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }

    fn not(self) -> Self {
        [Self::Yes, Self::Maybe, Self::No][self as usize]
    }
}

/// What fires at a point.
#[derive(Clone, Copy)]
enum Next {
    Fires(TransitionId),
    Nothing,
    Unknown,
}

/// A run as far as it has been fired.
struct Replay<'a> {
    lasso: Lasso<'a>,
    marking: Marking,
    /// The atoms of the formula from left to right, each with its value at each point.
    atoms: Vec<(&'a Formula, Vec<Truth>)>,
    points: usize,
    work: &'a mut u64,
}

impl Lasso<'_> {
    /// The value that the run gives the formula as a claim, where it is a fair run of the net. Adds to `work`.
    pub fn value(&self, claim: &Formula, stem: &Sequence, ending: Ending, work: &mut u64) -> Checked<Option<bool>> {
        let mut atoms = Vec::new();
        collect_atoms(claim, &mut atoms);
        let mut replay = Replay { lasso: *self, marking: self.start.to_vec(), atoms, points: 0, work };
        replay.fire_all(stem, |_| Ok(()))?;
        let repeats_at = match ending {
            Ending::Open => replay.note(Next::Unknown).map(|()| None)?,
            Ending::Loop(cycle) => Some(replay.go_round(cycle)?),
            Ending::Pump(pump) => Some(replay.pump(pump)?),
        };
        let mut columns = replay.atoms.into_iter().map(|atom| atom.1);
        let ends_dead = matches!(ending, Ending::Loop(cycle) if cycle.is_empty());
        let points = Points { count: replay.points, repeats_at, ends_dead };
        Ok(match (points.values(claim, &mut columns)[0], is_of_the_marking(claim) || points.is_dead(0)) {
            (Truth::No, _) => Some(false),
            (Truth::Yes, true) => Some(true),
            _ => None,
        })
    }
}

fn collect_atoms<'a>(formula: &'a Formula, atoms: &mut Vec<(&'a Formula, Vec<Truth>)>) {
    match formula {
        Formula::Holds(_) | Formula::Deadlock | Formula::Initial | Formula::Enabled(_) | Formula::Fires(_) => {
            atoms.push((formula, Vec::new()));
        }
        _ => formula.operands().into_iter().for_each(|operand| collect_atoms(operand, atoms)),
    }
}

/// Whether all runs from a marking give the formula the same value.
fn is_of_the_marking(formula: &Formula) -> bool {
    match formula {
        Formula::Not(_) | Formula::All(_) | Formula::Any(_) => formula.operands().into_iter().all(is_of_the_marking),
        Formula::SomeRun(_) | Formula::EveryRun(_) => true,
        _ => matches!(formula, Formula::Holds(_) | Formula::Deadlock | Formula::Initial | Formula::Enabled(_)),
    }
}

impl Replay<'_> {
    /// Fires a sequence, and shows `watch` the marking before each firing.
    fn fire_all(&mut self, sequence: &Sequence, mut watch: impl FnMut(&mut Self) -> Checked) -> Checked {
        let net = self.lasso.net;
        for transition in sequence.firings() {
            require(transition < net.transitions().len(), "the run names a transition that the net lacks")?;
            watch(self)?;
            self.note(Next::Fires(transition))?;
            *self.work += 10 + if net.priorities().is_empty() { 0 } else { 4 * net.transitions().len() as u64 };
            net.fire_with_priorities(&mut self.marking, transition).map_err(|error| match error {
                FiringError::Overflow(_) => Refusal::Overflow,
                _ => Refusal::Wrong("the run does not fire"),
            })?;
        }
        Ok(())
    }

    fn may_fire(&mut self, transitions: &[TransitionId]) -> bool {
        let net = self.lasso.net;
        *self.work += 2 * transitions.len() as u64;
        let mut enabled = transitions.iter().filter(|&&id| net.is_enabled(&self.marking, id)).peekable();
        enabled.peek().is_some()
            && (net.priorities().is_empty() || {
                *self.work += 4 * net.transitions().len() as u64;
                let allowed = net.enabled_with_priorities(&self.marking);
                enabled.any(|transition| allowed.binary_search(transition).is_ok())
            })
    }

    fn note(&mut self, next: Next) -> Checked {
        self.points += 1;
        if self.points > self.lasso.most_steps {
            return Err(Refusal::Overflow);
        }
        let net = self.lasso.net;
        for at in 0..self.atoms.len() {
            *self.work += 8;
            let truth = match (self.atoms[at].0, next) {
                (Formula::Holds(condition), _) => Truth::of(condition.holds(&self.marking).ok_or(Refusal::Overflow)?),
                (Formula::Enabled(transitions), _) => Truth::of(self.may_fire(transitions)),
                (Formula::Initial, _) => Truth::of(self.marking == net.initial_marking()),
                (Formula::Deadlock, Next::Fires(_)) => Truth::No,
                (Formula::Deadlock, _) => Truth::of(net.enabled(&self.marking).next().is_none()),
                (Formula::Fires(transitions), Next::Fires(fired)) => Truth::of(transitions.contains(&fired)),
                (Formula::Fires(_), Next::Nothing) => Truth::No,
                _ => Truth::Maybe,
            };
            self.atoms[at].1.push(truth);
        }
        Ok(())
    }

    /// Fires the cycle, and returns the point at which it starts.
    fn go_round(&mut self, cycle: &Sequence) -> Checked<usize> {
        let (start, before) = (self.points, self.marking.clone());
        if cycle.is_empty() {
            require(
                self.lasso.net.enabled(&before).next().is_none(),
                "the run stops where a transition can still fire",
            )?;
            return self.note(Next::Nothing).map(|()| start);
        }
        let is_fair = self.turn(cycle, |_| Ok(()))?;
        require(self.marking == before, "the loop does not return to its marking")?;
        require(is_fair, "the loop is not fair").map(|()| start)
    }

    /// Fires the pump until all later turns are like the last, and returns the point at which that one starts.
    fn pump(&mut self, pump: &Sequence) -> Checked<usize> {
        let before = self.marking.clone();
        self.fire_all(pump, |_| Ok(()))?;
        let growth: Vec<_> = self.marking.iter().zip(&before).map(|(after, before)| after - before).collect();
        require(growth.iter().all(|&gain| gain >= 0), "the pump takes tokens away")?;
        require(growth.iter().any(|&gain| gain > 0), "the pump adds no tokens")?;
        // The transitions whose being enabled has a bearing on the run, on its fairness or on the formula.
        let net = self.lasso.net;
        let mut watched: Vec<_> = self.lasso.fairness.iter().flat_map(|fair| fair.transitions.clone()).collect();
        pump.for_each_count(&mut |transition, _| watched.push(transition));
        watched.extend(net.transition_ids().filter(|_| !net.priorities().is_empty()));
        for (atom, _) in &self.atoms {
            watched.extend(if let Formula::Enabled(transitions) = atom { &transitions[..] } else { &[] });
        }
        let guards = |&id: &TransitionId| net.pre(id).iter().chain(net.inhibitors(id));
        let mut thresholds: Vec<_> = watched.iter().flat_map(guards).filter(|arc| growth[arc.place] > 0).collect();
        thresholds.sort_unstable();
        thresholds.dedup();
        loop {
            let (start, mut is_settled) = (self.points, true);
            let is_fair = self.turn(pump, |replay| {
                *replay.work += (thresholds.len() + 8 * replay.atoms.len()) as u64;
                is_settled = is_settled
                    && thresholds.iter().all(|arc| replay.marking[arc.place] >= arc.weight)
                    && replay.atoms_are_settled(&growth)?;
                Ok(())
            })?;
            if is_settled {
                return require(is_fair, "the pump is not fair").map(|()| start);
            }
        }
    }

    /// Whether each comparison keeps its value however often the growth is added to the marking.
    fn atoms_are_settled(&self, growth: &[Tokens]) -> Checked<bool> {
        let initial = self.lasso.net.initial_marking();
        let stays_apart =
            |at: usize| self.marking[at] > initial[at] || growth[at] == 0 && self.marking[at] < initial[at];
        self.atoms.iter().try_fold(true, |so_far, (atom, _)| match atom {
            Formula::Holds(condition) => {
                Ok(so_far && is_settled(condition, &self.marking, growth).ok_or(Refusal::Overflow)?)
            }
            Formula::Initial => Ok(so_far && (0..initial.len()).any(stays_apart)),
            _ => Ok(so_far),
        })
    }

    /// Fires one turn, and returns whether a run that repeats such a turn for ever is fair.
    fn turn(&mut self, turn: &Sequence, mut watch: impl FnMut(&mut Self) -> Checked) -> Checked<bool> {
        let mut fired = std::collections::BTreeSet::new();
        turn.for_each_count(&mut |transition, _| _ = fired.insert(transition));
        let is_idle = |fair: &&Fairness| !fair.transitions.iter().any(|transition| fired.contains(transition));
        let mut idle: Vec<_> = self.lasso.fairness.iter().filter(is_idle).collect();
        let mut is_fair = true;
        self.fire_all(turn, |replay| {
            // A weakly fair group is excused once it is disabled. A strongly fair one must be so throughout.
            idle.retain(|fair| {
                let is_enabled = replay.may_fire(&fair.transitions);
                is_fair &= !(fair.strong && is_enabled);
                fair.strong || is_enabled
            });
            watch(replay)
        })?;
        Ok(is_fair && idle.iter().all(|fair| fair.strong))
    }
}

/// `None` where a sum overflows.
fn is_settled(condition: &Condition, marking: &[Tokens], growth: &[Tokens]) -> Option<bool> {
    match condition {
        Condition::AtMost { terms, .. } => {
            let change = petrel_net::Sum::new(terms.clone(), 0).at(growth)?;
            Some(if condition.holds(marking)? { change <= 0 } else { change >= 0 })
        }
        Condition::All(parts) | Condition::Any(parts) => {
            parts.iter().try_fold(true, |so_far, part| Some(so_far && is_settled(part, marking, growth)?))
        }
    }
}

/// The points of a run. The last is followed by the one at `repeats_at`, or by points of which nothing is known.
struct Points {
    count: usize,
    repeats_at: Option<usize>,
    ends_dead: bool,
}

impl Points {
    /// There is just one run from a dead marking, so a quantifier makes no difference there.
    fn is_dead(&self, at: usize) -> bool {
        self.ends_dead && at + 1 == self.count
    }

    /// The formula's value at each point. `atoms` yields the values of its atoms from left to right.
    fn values(&self, formula: &Formula, atoms: &mut dyn Iterator<Item = Vec<Truth>>) -> Vec<Truth> {
        let operands: Vec<_> = formula.operands().into_iter().map(|operand| self.values(operand, atoms)).collect();
        let each = |value: &dyn Fn(usize) -> Truth| (0..self.count).map(value).collect::<Vec<_>>();
        match formula {
            Formula::Not(_) => each(&|at| operands[0][at].not()),
            Formula::All(_) => each(&|at| operands.iter().map(|part| part[at]).min().unwrap_or(Truth::Yes)),
            Formula::Any(_) => each(&|at| operands.iter().map(|part| part[at]).max().unwrap_or(Truth::No)),
            Formula::Next(_) => each(&|at| self.after(&operands[0], at)),
            Formula::Until(..) => self.until(|at| operands[0][at], |at| operands[1][at]),
            Formula::Eventually(_) => self.until(|_| Truth::Yes, |at| operands[0][at]),
            Formula::Always(_) => {
                self.until(|_| Truth::Yes, |at| operands[0][at].not()).into_iter().map(Truth::not).collect()
            }
            Formula::SomeRun(inner) | Formula::EveryRun(inner) if is_of_the_marking(inner) => operands[0].clone(),
            Formula::SomeRun(_) => {
                each(&|at| operands[0][at].max(if self.is_dead(at) { Truth::No } else { Truth::Maybe }))
            }
            Formula::EveryRun(_) => {
                each(&|at| operands[0][at].min(if self.is_dead(at) { Truth::Yes } else { Truth::Maybe }))
            }
            Formula::Holds(_) | Formula::Deadlock | Formula::Initial | Formula::Enabled(_) | Formula::Fires(_) => {
                atoms.next().expect("each atom was noted")
            }
            _ => each(&|_| Truth::Maybe),
        }
    }

    fn after(&self, values: &[Truth], at: usize) -> Truth {
        values.get(at + 1).copied().or(self.repeats_at.map(|start| values[start])).unwrap_or(Truth::Maybe)
    }

    /// The least solution. The first pass backwards finds the value at the start of the loop, and the second all others.
    fn until(&self, before: impl Fn(usize) -> Truth, goal: impl Fn(usize) -> Truth) -> Vec<Truth> {
        let mut values = vec![Truth::No; self.count];
        for at in (0..self.count).rev().chain((0..self.count).rev()) {
            values[at] = goal(at).max(before(at).min(self.after(&values, at)));
        }
        values
    }
}
