//! The declared ends of a document as final markings, which is all that other tools know of ends.

use petrel_net::{Condition, Marking, Net, PlaceId, Tokens};
use rustc_hash::FxHashSet;

use crate::{Document, Format};

/// Bounds on one place can give bounds on another, and so many rounds settle all that a person would write.
const ROUNDS: usize = 4;

/// Those that the format holds, in their order.
pub(super) fn to_write(document: &Document, net: &Net, format: Format, losses: &mut Vec<String>) -> Vec<Marking> {
    let mut ends = Vec::new();
    document.ends.iter().for_each(|all| alternatives(all, &mut ends));
    if ends.is_empty() {
        return Vec::new();
    } else if !matches!(format, Format::Petri | Format::Pnml) {
        losses.push("the final markings are left out: only PNML and .petri hold them".into());
        return Vec::new();
    }
    let mut markings: Vec<Marking> = ends.iter().filter_map(|end| only_marking(end, net.places().len())).collect();
    if markings.len() < ends.len() {
        losses.push("an end that is not one single marking is left out: it must fix the tokens of every place".into());
    }
    let mut seen = FxHashSet::default();
    markings.retain(|marking| seen.insert(marking.clone()));
    if format == Format::Petri && net.final_marking().is_some_and(|end| ends_workflow_elsewhere(net, end)) {
        losses.push("soundness is judged by one token in the sink, and no longer by the first final marking".into());
    }
    markings
}

fn alternatives<'a>(condition: &'a Condition, into: &mut Vec<&'a Condition>) {
    match condition {
        Condition::Any(parts) => parts.iter().for_each(|part| alternatives(part, into)),
        other => into.push(other),
    }
}

/// Whether the net has one sink, as a workflow has, and the marking is not one token there.
fn ends_workflow_elsewhere(net: &Net, end: &[Tokens]) -> bool {
    let sinks: Vec<PlaceId> = net.place_ids().filter(|&place| net.consumers(place).is_empty()).collect();
    matches!(sinks[..], [sink] if net.place_ids().any(|place| end[place] != Tokens::from(place == sink)))
}

/// The one marking that meets the condition, where its inequalities leave each place a single count.
fn only_marking(condition: &Condition, places: usize) -> Option<Marking> {
    let mut ranges = vec![Range { least: 0, most: Tokens::MAX.into() }; places];
    for _ in 0..ROUNDS {
        narrow(condition, &mut ranges);
        let only = |range: &Range| Tokens::try_from(range.least).ok().filter(|_| range.least == range.most);
        if let Some(marking) = ranges.iter().map(only).collect::<Option<Marking>>() {
            return Some(marking).filter(|marking| condition.holds(marking) == Some(true));
        }
    }
    None
}

#[derive(Clone, Copy)]
struct Range {
    least: i128,
    most: i128,
}

/// Every marking that meets the condition stays within the ranges.
fn narrow(condition: &Condition, ranges: &mut [Range]) {
    match condition {
        Condition::All(parts) => parts.iter().for_each(|part| narrow(part, ranges)),
        Condition::Any(_) => {}
        Condition::AtMost { terms, bound } => {
            let lowest = |&(place, factor): &(PlaceId, i128)| {
                factor.checked_mul(if factor < 0 { ranges[place].most } else { ranges[place].least })
            };
            let slack = terms.iter().try_fold(*bound, |slack, term| slack.checked_sub(lowest(term)?));
            let Some(slack) = slack.filter(|&slack| slack >= 0) else { return };
            for &(place, factor) in terms.iter().filter(|&&(_, factor)| factor != 0) {
                let (Range { least, most }, play) = (&mut ranges[place], (slack / factor).abs());
                if factor < 0 {
                    *least = (*least).max(most.saturating_sub(play));
                } else {
                    *most = (*most).min(least.saturating_add(play));
                }
            }
        }
    }
}
