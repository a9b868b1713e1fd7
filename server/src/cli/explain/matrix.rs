//! The incidence matrix.

use petrel_analysis::IBig;
use petrel_ide::wording;
use petrel_net::{Net, Node, PlaceId};

use super::page::{LONGEST_LIST, Page};
use crate::cli::data;

/// A wider matrix is written as a sum for each row.
const WIDEST_TABLE: usize = 116;

/// What each transition adds to a place, without the zeros.
pub(super) fn row(net: &Net, place: PlaceId) -> Vec<(Node, IBig)> {
    let mut neighbours: Vec<_> = net.producers(place).iter().chain(net.consumers(place)).map(|arc| arc.0).collect();
    neighbours.sort_unstable();
    neighbours.dedup();
    let entry = |transition| {
        let effect = net.effect(transition);
        let at = effect.binary_search_by_key(&place, |arc| arc.place).ok()?;
        Some((Node::Transition(transition), effect[at].weight.into()))
    };
    neighbours.into_iter().filter_map(entry).collect()
}

pub(super) fn incidence(page: &mut Page<'_>) {
    let net = page.net;
    let named_row = |place| (net.name_of(Node::Place(place)), data::vector(net, row(net, place)));
    page.put("incidence", || data::object(net.place_ids().map(named_row)));
    match (net.places().len() <= page.most(LONGEST_LIST)).then(|| table(net)).flatten() {
        Some(lines) => {
            page.heading("Incidence matrix", "What one firing of each transition adds to each place.");
            lines.iter().for_each(|line| page.line(line));
        }
        None => {
            page.heading("Incidence matrix", "For each place, what one firing of each transition adds to it.");
            page.list(&Vec::from_iter(net.place_ids()), true, |page, &place| {
                format!("{}: {}", wording::place(net, place), page.sum(&row(net, place)))
            });
        }
    }
}

/// `None` where it would be empty or too wide.
fn table(net: &Net) -> Option<Vec<String>> {
    let transitions = net.transitions().len();
    if transitions == 0 || 3 * transitions > WIDEST_TABLE || net.places().is_empty() {
        return None;
    }
    let heading = [String::new()].into_iter().chain(net.transition_ids().map(|id| wording::transition(net, id)));
    let mut cells = vec![Vec::from_iter(heading)];
    for place in net.place_ids() {
        let mut line = vec!["0".to_owned(); transitions + 1];
        line[0] = wording::place(net, place);
        for (Node::Transition(id) | Node::Place(id), entry) in row(net, place) {
            line[1 + id] = entry.to_string();
        }
        cells.push(line);
    }
    let width = |column: usize| cells.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..=transitions).map(width).collect();
    let written = |line: &Vec<String>| {
        let entries = line.iter().zip(&widths).skip(1).map(|(cell, width)| format!("  {cell:>width$}"));
        format!("{:width$}{}", line[0], entries.collect::<String>(), width = widths[0])
    };
    (widths.iter().sum::<usize>() + 2 * transitions <= WIDEST_TABLE).then(|| cells.iter().map(written).collect())
}
