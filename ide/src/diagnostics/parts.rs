//! What is said of a module is said of one of its parts, so it points to the line in the module and to the `part` line.

use petrel_syntax::{Expectation, Location, SourceMap, Span};

use super::Diagnostic;

/// How many of the `part` lines around a node or a claim are shown.
const MOST_PART_LINES: usize = 3;

impl Diagnostic {
    /// Adds the other lines, if it sits on a node of a part.
    pub(super) fn with_part_of_node(mut self, map: &SourceMap) -> Self {
        if let Some(&node) = self.nodes.first().filter(|&&node| map.span(node) == self.span)
            && let Some(part) = map.part_of(node)
        {
            let declared = format!("{} is declared here", map.node(node).name);
            let written = Some(map.declaration(node).location()).filter(|location| location.file.is_some());
            self.context.extend(written.map(|location| (location, declared)));
            self.context.extend(part_lines(map, part, self.span));
        }
        self
    }

    pub(super) fn with_part_of_claim(mut self, map: &SourceMap, claim: &Expectation) -> Self {
        self.context.extend(claim.imported.clone().map(|location| (location, "the claim, in the module".to_owned())));
        self.context.extend(claim.part.into_iter().flat_map(|part| part_lines(map, part, self.span)));
        self
    }
}

/// The `part` lines of a part and those around it, but for the one that the diagnostic sits on.
fn part_lines(map: &SourceMap, part: usize, own: Span) -> Vec<(Location, String)> {
    let mut lines: Vec<(Location, String)> = Vec::new();
    for part in map.lineage(part).map(|part| &map.parts[part]) {
        let line = map.declarations[part.declaration].location();
        if lines.len() < MOST_PART_LINES && line != own.into() && lines.iter().all(|(other, _)| *other != line) {
            lines.push((line, format!("in the part `{}`", part.name)));
        }
    }
    lines
}
