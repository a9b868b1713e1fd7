//! What a repair costs, in words.

use petrel_analysis::{Basis, Repair as Change};

use super::Repair;
use super::sides::Sides;
use crate::model::Model;
use crate::wording;

impl Repair {
    /// What each new place enforces, with the present values of the constants.
    pub fn inequalities(&self, model: &Model) -> Vec<String> {
        let (Change::Monitors(places) | Change::Capacities(places)) = &self.proposal.repair else { return Vec::new() };
        let each = places.iter().map(|new| &new.constraint);
        each.map(|constraint| Sides::listed(model, constraint).at_most(&constraint.at_most.into())).collect()
    }

    /// "keeps 205 of 205 good markings", for monitors whose markings have been counted.
    pub(crate) fn share(&self) -> Option<String> {
        let (kept, legal) = self.proposal.kept.as_ref().zip(self.proposal.legal.as_ref())?;
        self.proposal
            .basis
            .map(|_| format!("keeps {} of {}", wording::number(kept), wording::count(legal, "good marking")))
    }

    /// The same, with how it is known and what is not.
    pub fn cost(&self) -> Option<String> {
        let reached =
            self.proposal.kept.as_ref().map(|kept| format!("the net then reaches {}", wording::count(kept, "marking")));
        let Some(basis) = self.proposal.basis else { return reached };
        let source = match basis {
            Basis::Diagrams => "made from decision diagrams of the markings",
            Basis::Claim => "made from the claim itself",
            _ => "made from siphons",
        };
        let share = self.share().unwrap_or_else(|| match basis {
            Basis::Diagrams => "the good markings cannot be counted".to_owned(),
            _ => "the markings were not counted, and good ones may be forbidden".to_owned(),
        });
        let doubt = if self.proposal.is_minimal { "" } else { "; it was not decided whether each monitor is needed" };
        Some(format!("{share} ({source}){doubt}"))
    }

    /// "is no longer live, and no longer meets `always a <= 1`", of the net, where the repair does such harm.
    pub fn harm(&self, model: &Model) -> Option<String> {
        let killed = model.net().filter(|_| !self.proposal.kills.is_empty());
        let killed = killed.map(|net| format!("can never fire {}", wording::transitions(net, &self.proposal.kills)));
        let lost = self.proposal.loses.map(|lost| format!("is no longer {}", wording::property_name(lost)));
        let claims = self.breaks.iter().map(|claim| format!("`{}`", wording::clip(claim, 200)));
        let broken = (!self.breaks.is_empty()).then(|| format!("no longer meets {}", wording::list(claims)));
        [killed, lost, broken].into_iter().flatten().reduce(|first, then| format!("{first}, and {then}"))
    }
}
