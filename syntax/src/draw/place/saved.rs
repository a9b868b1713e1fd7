//! Turns the positions that a file saves into centres: the same picture, at a size that leaves room for the names.

use rustc_hash::FxHashSet;

use crate::SavedPosition;
use crate::draw::geometry::{Point, Rectangle};
use crate::draw::graph::{Graph, SHORT_ARC};

/// The centre of each vertex that has a position of its own, or `None` if most have not. Some tools save every node at
/// the same point.
pub(in crate::draw) fn centres(graph: &Graph, saved: &[Option<SavedPosition>]) -> Option<Vec<Option<Point>>> {
    let mut taken = FxHashSet::default();
    let is_own = |at: &SavedPosition| taken.insert((at.page, at.x.to_bits(), at.y.to_bits()));
    let saved: Vec<Option<SavedPosition>> =
        saved.iter().copied().scan(is_own, |is_own, at| Some(at.filter(is_own))).collect();
    if saved.iter().flatten().count() < (graph.len() / 2 + 1).max(2) {
        return None;
    }
    let point = |at: &SavedPosition| Point::new(at.x.into(), at.y.into());
    let nearest = |own: &SavedPosition| {
        let others = saved.iter().flatten().filter(|other| other.page == own.page && *other != own);
        others.map(|other| (point(other) - point(own)).length()).reduce(f64::min)
    };
    let mut distances: Vec<f64> = saved.iter().flatten().filter_map(nearest).collect();
    distances.sort_by(f64::total_cmp);
    let scale = SHORT_ARC / distances.get(distances.len() / 3)?;

    // Each page has coordinates of its own, so the pages go one below the other.
    let mut pages: Vec<u32> = saved.iter().flatten().map(|at| at.page).collect();
    pages.sort_unstable();
    pages.dedup();
    let (mut centres, mut top) = (vec![None; saved.len()], 0.0);
    for page in pages {
        let members = || {
            saved
                .iter()
                .enumerate()
                .filter_map(|(vertex, at)| Some((vertex, point(&at.filter(|at| at.page == page)?) * scale)))
        };
        let frame = Rectangle::around(members().map(|(_, at)| at));
        members().for_each(|(vertex, at)| centres[vertex] = Some(at - frame.corners()[0] + Point::new(0.0, top)));
        top += 2.0 * (frame.half.y + graph.step.y);
    }
    centres.iter().flatten().all(|centre| centre.length() < super::FARTHEST / 8.0).then_some(centres)
}
