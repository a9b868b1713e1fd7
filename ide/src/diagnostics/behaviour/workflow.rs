//! The warnings for a workflow net, which is judged by its soundness.

use petrel_analysis::{Flaw, Property, Witness};
use petrel_net::{Node, PlaceId};

use super::Case;
use crate::diagnostics::{Code, Diagnostic, nodes};
use crate::story::Story;
use crate::{ends, runs, wording};

impl Case<'_> {
    /// Soundness knows one end only, so it has no say where `final` declares others, or where all ends are kept to.
    pub(super) fn is_judged_by_soundness(&self) -> bool {
        let is_unmarked = self.net.initial_marking().iter().all(|&tokens| tokens == 0);
        let is_overruled = self.net.final_marking().is_none() || self.report.value(Property::CanFinish) == Some(true);
        !ends::are_declared(self.model) || is_unmarked || !is_overruled
    }

    /// A workflow is meant to end, so soundness speaks for all that can go wrong on the way.
    pub(super) fn workflow(&self, source: PlaceId) -> Vec<Diagnostic> {
        let mut found = Vec::from_iter(self.surprise(Property::Sound).map(|witness| self.unsound(witness)));
        if self.net.initial_marking()[source] == 0 {
            if self.surprise(Property::DeadlockFree).is_some() {
                let name = wording::place(self.net, source);
                let message = format!("nothing can fire, because the workflow's source {name} has no token");
                let help = Some(format!("put 1 token in {name}; soundness is judged as if it were there"));
                let warning = Diagnostic::on(self.model, Code::Deadlock, Some(Node::Place(source)), message);
                found.push(Diagnostic { help, ..warning });
            }
        } else if self.report.done && self.report.value(Property::Sound).is_none() {
            found.extend(self.dead_transitions());
            found.extend(self.deadlock());
        } else if self.stuck.is_some() {
            found.extend(self.deadlock());
        }
        found
    }

    /// A case that gets stuck says more than a task that never fires, whichever of the two an engine found first.
    fn stuck_case(&self, flaw: Option<Flaw>) -> Option<Diagnostic> {
        let is_one_case = runs::start(self.net, self.report, Property::Sound) == self.net.initial_marking();
        let runs = [(Property::Sound, flaw == Some(Flaw::CannotFinish)), (Property::DeadlockFree, is_one_case)];
        runs.into_iter().filter(|&(_, is_usable)| is_usable).find_map(|(property, _)| {
            let (witness, end) = (self.failure(property)?, self.marking_after(property)?);
            let story = self.story(property).filter(Story::is_a_wait)?;
            let message = format!("{} the workflow cannot finish", wording::after(witness)?);
            let is_stuck = !ends::is_proper_end(self.model, Some(self.report), &end);
            is_stuck.then(|| Diagnostic { message, ..self.told(Code::Unsound, property, &story) })
        })
    }

    fn unsound(&self, witness: &Witness) -> Diagnostic {
        let (code, property) = (Code::Unsound, Property::Sound);
        match (witness.flaw, witness.place) {
            (Some(Flaw::TokensLeft), Some(place)) => {
                let mut diagnostic = self.diagnostic(code, property, Some(Node::Place(place)));
                let name = wording::place(self.net, place);
                diagnostic.label = Some(match self.report.classes.workflow_ends() {
                    Some((_, sink)) if sink == place => format!("{name} is reached more than once"),
                    _ => format!("{name} still has a token when the end is reached"),
                });
                self.tell_run(&mut diagnostic, property);
                diagnostic
            }
            (flaw, _) => self.stuck_case(flaw).unwrap_or_else(|| {
                let mut diagnostic = self.untold(code, property);
                if let Some(transition) = witness.transition.filter(|_| flaw == Some(Flaw::DeadTransition)) {
                    diagnostic.label = Some(nodes::never_enabled(self.net, transition));
                }
                diagnostic
            }),
        }
    }
}
