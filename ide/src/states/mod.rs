//! The state space for people: its size in words, and its graph at a size that can be read.

mod chart;
#[cfg(test)]
mod tests;

use petrel_analysis::{Amount, Limits, NoGraph, Quantity, StateCounts, Unknown, count_states, state_space};
use petrel_net::Net;
use petrel_syntax::draw::Drawing;

pub use self::chart::{Chart, Kind, Link, Spot};
use crate::deadline::Deadline;
use crate::wording;

/// The most states that are drawn one by one, unless the user asks for more.
pub const READABLE: usize = 64;
/// A larger graph is not listed for the sake of its components.
const MOST_LISTED: usize = 250_000;
const MOST_LISTED_WITH_OMEGA: usize = 20_000;

/// All that is shown of a state space.
struct View {
    pub counts: StateCounts,
    /// Or why there is none, as a clause.
    pub chart: Result<Chart, String>,
}

impl View {
    /// With more than `most` states the chart is of their components.
    pub fn of(net: &Net, most: usize, limits: &Limits) -> Self {
        let deadline = Deadline::start(limits);
        let counts = count_states(net, &deadline.percent(50));
        Self { chart: chart(net, &counts, most, &deadline.rest()), counts }
    }
}

/// A view with its chart laid out.
pub struct Drawn {
    pub counts: StateCounts,
    /// Or why there is none, as a clause.
    pub picture: Result<(Chart, Drawing), String>,
}

impl Drawn {
    pub fn of(net: &Net, most: usize, limits: &Limits) -> Self {
        let View { counts, chart } = View::of(net, most, limits);
        let lay_out =
            |chart: Chart| chart.lay_out(net).map(|drawing| (chart, drawing)).map_err(|error| error.to_string());
        Self { counts, picture: chart.and_then(lay_out) }
    }
}

/// The exact number, where there is one and it is not huge.
pub(crate) fn as_count(amount: &Amount) -> Option<usize> {
    match amount.value.as_ref()? {
        Quantity::Exactly(number) => number.to_i128()?.try_into().ok(),
        _ => None,
    }
}

pub fn is_unbounded(counts: &StateCounts) -> bool {
    counts.markings.value == Some(Quantity::Unbounded)
}

/// The graph, or its components, or why neither can be shown.
pub fn chart(net: &Net, counts: &StateCounts, most: usize, limits: &Limits) -> Result<Chart, String> {
    let deadline = Deadline::start(limits);
    let listed = if is_unbounded(counts) { MOST_LISTED_WITH_OMEGA } else { MOST_LISTED };
    if counts.markings.value.is_some()
        && !is_unbounded(counts)
        && as_count(&counts.markings).is_none_or(|all| all > listed)
    {
        let markings = markings(&counts.markings);
        return Err(format!("{markings} are too many to draw, or to list for the graph of their components"));
    }
    let name = |place, transition| (wording::place(net, place), wording::transition(net, transition));
    let space = state_space(net, listed, &deadline.percent(80)).map_err(|obstacle| match obstacle {
        NoGraph::Inhibits { place, transition } => {
            let (place, transition) = name(place, transition);
            format!(
                "{place} grows without limit and inhibits {transition}, so a coverability graph would be unsound: \
                 ω does not tell whether {transition} can fire"
            )
        }
        NoGraph::Outranks { place, transition } => {
            let (place, transition) = name(place, transition);
            format!(
                "{place} grows without limit and feeds {transition}, which has priority, so a coverability graph \
                 would be unsound: ω does not tell whether the transitions below {transition} can fire"
            )
        }
        NoGraph::Unmodelled(feature) => Unknown::Unmodelled(feature).to_string(),
        NoGraph::Stopped(stop) => format!("{stop} before the graph was listed"),
        _ if is_unbounded(counts) && net.has_inhibitors() => format!(
            "the net is unbounded and has inhibitor arcs, and a place that inhibits cannot have ω: \
             without that the coverability graph passes {}",
            wording::count(listed, "state")
        ),
        _ => format!("the graph has more than {}", wording::count(listed, "state")),
    })?;
    Chart::new(net, space, most, &deadline.rest())
}

/// "282 markings", or "about 3.1 × 10^47 markings" where the digits would fill lines.
fn markings(amount: &Amount) -> String {
    format!("{} marking{}", rounded(amount), if as_count(amount) == Some(1) { "" } else { "s" })
}

fn rounded(amount: &Amount) -> String {
    const MOST_DIGITS: usize = 24;
    match &amount.value {
        Some(Quantity::Exactly(number)) if number.to_string().len() > MOST_DIGITS => {
            let digits = number.to_string();
            format!("about {}.{} × 10^{}", &digits[..1], &digits[1..2], digits.len() - 1)
        }
        _ => wording::quantity(amount),
    }
}

/// "282 markings, 16 of them dead, and 973 firings".
pub fn summary(counts: &StateCounts) -> String {
    let dead = match (&counts.dead.value, as_count(&counts.dead)) {
        (None, _) => String::new(),
        (Some(Quantity::Unbounded), _) => ", endlessly many of them dead".to_owned(),
        (_, Some(0)) => ", none of them dead".to_owned(),
        (_, Some(1)) if as_count(&counts.markings) == Some(1) => ", which is dead".to_owned(),
        _ => format!(", {} of them dead", rounded(&counts.dead)),
    };
    let firings = match (&counts.firings.value, as_count(&counts.firings)) {
        (Some(Quantity::Exactly(_)), count) => {
            format!(", and {} firing{}", rounded(&counts.firings), if count == Some(1) { "" } else { "s" })
        }
        _ => String::new(),
    };
    match counts.markings.value {
        None => format!("the markings were not counted, as {}", wording::grounds_of_amount(&counts.markings)),
        Some(Quantity::Unbounded) => format!("endlessly many markings{dead}"),
        Some(_) => format!("{}{dead}{firings}", markings(&counts.markings)),
    }
}
