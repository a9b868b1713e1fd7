//! Notes on what a file says about time and players, which the net does not hold.

use super::Reader;
use super::numbers::is_interval;
use super::priorities::{Rank, Timing};
use crate::xml::{Element, Said};

fn without_blanks(said: &Said) -> String {
    said.text.split_whitespace().collect()
}

/// An element's own label, and those that TAPAAL gives to single colours.
fn with_those_of_colours<'x>(element: Element<'x>, label: &str, of_colour: &str) -> Vec<Said<'x>> {
    let of_colours = element.children().filter(|child| child.is(of_colour)).filter_map(|own| own.child("inscription"));
    element.label(label).into_iter().chain(of_colours.filter_map(|inner| inner.attribute("inscription"))).collect()
}

impl Reader<'_> {
    pub(super) fn note_invariants(&mut self, place: Element) {
        let says_nothing = |age: &Said| ["", "inf", "<inf", "<=inf", "<∞"].contains(&&*without_blanks(age));
        if place.may_have(&["invariant", "colorinvariant"])
            && !with_those_of_colours(place, "invariant", "colorinvariant").iter().all(says_nothing)
        {
            self.draft.untimed();
        }
    }

    pub(super) fn note_intervals(&mut self, arc: Element) {
        let is_timed = |said: &Said| is_interval(said) && !without_blanks(said).starts_with("[0,inf)");
        if with_those_of_colours(arc, "inscription", "colorinterval").iter().any(is_timed) {
            self.draft.untimed();
        }
    }

    pub(super) fn note_delays_and_players(&mut self, transition: Element, rank: &Rank) {
        if rank.timing == Timing::Timed
            || transition.tool_label("urgent").is_some_and(|said| said.is("true"))
            || transition.children_named(&["delay", "interval"]).next().is_some()
            || !self.says_not_stochastic && transition.label("distribution").is_some()
        {
            self.draft.untimed();
        }
        if transition.label("player").is_some_and(|player| !player.is("0") && !player.is("")) {
            self.draft.without_players();
        }
    }

    /// PIPE keeps a weight in `value`, where the standard has `text`.
    pub(super) fn note_weighted_inhibitor(&mut self, arc: Element) {
        if arc.child("inscription").is_some_and(|label| label.holder().is("value")) {
            self.draft.note(
                "PIPE ignores the weight of an inhibitor arc, but here it counts: set it to 1 for PIPE's meaning",
            );
        }
    }
}
