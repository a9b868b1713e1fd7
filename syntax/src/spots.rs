//! Positions in `.petri`, which are comments: `place idle = 1  # @ 40, 120`. They matter to pictures and exports alone.

use crate::{SavedPosition, SourceMap};

/// What follows a node's declaration on its line.
pub(crate) fn comment([x, y]: [f32; 2]) -> String {
    format!(" # @ {x}, {y}")
}

/// Gives a position to each node whose statement declares no other and ends in one, which is then no documentation.
pub(crate) fn read(text: &str, map: &mut SourceMap) {
    if !text.contains('@') {
        return;
    }
    let SourceMap { places, transitions, declarations, .. } = map;
    for nodes in [places, transitions] {
        let statement = |declaration: usize| declarations[declaration].statement;
        let mut counts = rustc_hash::FxHashMap::<_, usize>::default();
        nodes.iter().for_each(|node| *counts.entry(statement(node.declaration).end).or_default() += 1);
        let mut placed = Vec::new();
        for node in nodes.iter_mut().filter(|node| counts[&statement(node.declaration).end] == 1) {
            let rest = text.get(statement(node.declaration).end..).unwrap_or_default().trim_start_matches([' ', '\t']);
            let said = rest.strip_prefix('#').and_then(|comment| comment.split(['\n', '\r']).next());
            node.position = said.and_then(position);
            placed.extend(node.position.map(|_| node.declaration));
        }
        for declaration in placed {
            let doc = &mut declarations[declaration].doc;
            let words = doc.iter().flat_map(|doc| doc.lines()).filter(|line| position(line).is_none());
            *doc = Some(words.collect::<Vec<_>>().join("\n").trim_end().to_owned()).filter(|doc| !doc.is_empty());
        }
    }
}

fn position(comment: &str) -> Option<SavedPosition> {
    let (x, y) = comment.trim().strip_prefix('@')?.split_once(',')?;
    let coordinate = |digits: &str| digits.trim().parse().ok().filter(|number: &f32| number.is_finite());
    Some(SavedPosition { x: coordinate(x)?, y: coordinate(y)?, page: 0 })
}
