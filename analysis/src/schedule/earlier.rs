//! After an edit, the last version's evidence often still holds, and checking it costs next to nothing.

use petrel_net::{Net, Node, PlaceId, Sequence, TransitionId};
use rustc_hash::FxHashMap;

use super::Report;
use crate::board::{Board, Fact};
use crate::budget::{Budget, size};
use crate::check::{Checker, end_of, pumped_place};
use crate::query::{Answer, Evidence, Finding, Method, Stop, Verdict};
use crate::structure::blame;

pub(super) fn retry(board: &Board, old_net: &Net, old_report: &Report, budget: &Budget) -> Result<(), Stop> {
    let (net, checker, size) = (&board.net, Checker::of(&board.net), size(&board.net));
    budget.spend(20 * size)?;
    let renaming = Renaming::new(old_net, net);
    let carry = |old: &Verdict| {
        let evidence = renaming.evidence(&old.evidence)?;
        Some(Finding::new(old.value?, Method::EarlierEvidence).with(evidence))
    };
    // What no longer passes the checker is no fault, so it is asked before the board is told.
    for (&property, old) in &old_report.verdicts {
        budget.spend(10 * size)?;
        if board.wants(property)
            && (property.is_structural() || net.unmodelled().is_none())
            && let Some(finding) = carry(old).filter(|finding| checker.verdict(property, finding).is_ok())
        {
            board.decide(property, finding);
        }
    }
    let old_goals = old_report.goals.iter().chain(old_report.answers.iter().filter_map(Answer::verdict));
    let runs = old_goals.filter_map(|old| match &old.evidence {
        Evidence::Run { sequence } if net.unmodelled().is_none() => Some(sequence),
        _ => None,
    });
    // Claims come and go as the text is edited, so each old run is tried on every goal.
    for run in runs.map(|run| renaming.sequence(run)) {
        budget.spend(size + 10 * run.steps().len())?;
        let Ok(end) = end_of(net, &run) else { continue };
        for goal in board.open_goals() {
            budget.spend(crate::search::Target::cost(&board.goals[goal]))?;
            if board.goals[goal].holds(&end) == Some(true) {
                let evidence = Evidence::Run { sequence: run.clone() };
                board.tell(Fact::Goal(goal, Finding::new(true, Method::EarlierEvidence).with(evidence)));
            }
        }
    }
    Ok(())
}

/// Finds the nodes of the old net in the new one, by name.
struct Renaming<'a> {
    old: &'a Net,
    new: &'a Net,
    places: FxHashMap<&'a str, PlaceId>,
    transitions: FxHashMap<&'a str, TransitionId>,
}

impl<'a> Renaming<'a> {
    fn new(old: &'a Net, new: &'a Net) -> Self {
        let places = new.places().iter().map(|place| place.name.as_str()).zip(0..).collect();
        let transitions = new.transitions().iter().map(|transition| transition.name.as_str()).zip(0..).collect();
        Self { old, new, places, transitions }
    }

    fn place(&self, old: PlaceId) -> Option<PlaceId> {
        self.places.get(self.old.name_of(Node::Place(old))).copied()
    }

    fn transition(&self, old: TransitionId) -> Option<TransitionId> {
        self.transitions.get(self.old.name_of(Node::Transition(old))).copied()
    }

    fn node(&self, old: Node) -> Option<Node> {
        match old {
            Node::Place(old) => self.place(old).map(Node::Place),
            Node::Transition(old) => self.transition(old).map(Node::Transition),
        }
    }

    /// What is gone is left out, and the checker judges the rest.
    fn sequence(&self, old: &Sequence) -> Sequence {
        old.substitute(&mut |old, into| self.transition(old).into_iter().for_each(|new| into.push(new)))
    }

    /// Only evidence that is a whole proof carries over. The rest leans on a method, which knew another net.
    fn evidence(&self, old: &Evidence) -> Option<Evidence> {
        let end = |sequence: &Sequence| end_of(self.new, sequence).ok();
        Some(match old {
            Evidence::Vector { entries } => Evidence::Vector {
                entries: entries.iter().filter_map(|(id, entry)| Some((self.node(*id)?, entry.clone()))).collect(),
            },
            Evidence::Deadlock { sequence, .. } => Evidence::deadlock(self.sequence(sequence)),
            Evidence::SecondToken { sequence, .. } => {
                let sequence = self.sequence(sequence);
                Evidence::SecondToken { place: end(&sequence)?.iter().position(|&tokens| tokens > 1)?, sequence }
            }
            Evidence::Pump { sequence, pump, .. } => {
                let (sequence, pump) = (self.sequence(sequence), self.sequence(pump));
                Evidence::Pump { place: pumped_place(self.new, &end(&sequence)?, &pump)?, sequence, pump }
            }
            Evidence::Starved { sequence, blame, .. } => {
                let sequence = self.sequence(sequence);
                let siphon = blame.siphon.iter().map(|&old| self.place(old)).collect::<Option<_>>()?;
                let blame = blame::within(self.new, &end(&sequence)?, siphon)?;
                Evidence::Starved { transition: self.new.consumers(blame.place).first()?.0, sequence, blame }
            }
            _ => return None,
        })
    }
}
