//! Which of two enabled transitions may fire, where the file says so in a way whose meaning is certain.
//!
//! That is the rule of generalised stochastic nets: an immediate transition goes before a timed one, and before an
//! immediate one of a lower priority. Other tools also save a `priority`, but some of them let the lower number win.

use petrel_net::Unmodelled;

use crate::Span;
use crate::draft::Draft;
use crate::xml::Element;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Timing {
    Timed,
    Immediate,
    Unstated,
}

#[derive(Clone)]
pub(super) struct Rank {
    pub timing: Timing,
    /// As written, and empty for none or 0.
    priority: String,
    span: Span,
}

impl Rank {
    pub fn of(transition: Element) -> Self {
        let says = |name, words: &[&str]| {
            transition.tool_label(name).is_some_and(|said| words.iter().any(|word| said.is(word)))
        };
        let law = transition.tool_label("distributionType");
        let timing = if says("timed", &["true"])
            || law.as_ref().is_some_and(|law| !law.is("immediate"))
            || says("type", &["exp", "exponential", "timed", "deterministic"])
        {
            Timing::Timed
        } else if law.is_some() || says("timed", &["false"]) || says("type", &["imm", "immediate"]) {
            Timing::Immediate
        } else {
            Timing::Unstated
        };
        let priority = transition.tool_label("priority").filter(|said| !said.is("0"));
        Self {
            timing,
            priority: priority.map_or(String::new(), |said| said.trimmed().to_owned()),
            span: transition.span(),
        }
    }

    /// Transitions that agree in this never outrank each other. Timed ones race, whatever their priorities are.
    fn class(&self) -> Option<&str> {
        (self.timing != Timing::Timed).then_some(&self.priority)
    }

    fn level(&self) -> Option<(bool, u64)> {
        match self.timing {
            Timing::Timed => Some((false, 0)),
            Timing::Immediate if self.priority.is_empty() => Some((true, 0)),
            Timing::Immediate => Some((true, self.priority.parse().ok()?)),
            Timing::Unstated => None,
        }
    }
}

/// Takes the rank of each transition, in order.
pub(super) fn apply(ranks: &[Rank], draft: &mut Draft) {
    let Some(odd) = ranks.iter().find(|rank| rank.class() != ranks[0].class()) else { return };
    let levels: Option<Vec<_>> = ranks.iter().map(Rank::level).collect();
    match levels.filter(|levels| levels.len() == draft.net.transitions.len() && draft.net.unmodelled.is_none()) {
        Some(levels) => {
            draft.net.priority_levels(levels);
            draft.note_priorities();
        }
        None => draft.unmodelled(Unmodelled::Priorities, odd.span),
    }
}
