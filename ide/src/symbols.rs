//! The outline of a document.

use petrel_syntax::{Declaration, Format, Span, SymbolKind};

use crate::model::Model;
use crate::wording;

/// Editors ask again after every edit, and nobody reads a longer outline.
const MOST_ENTRIES: usize = 10_000;
const LONGEST_TEXT: usize = 100;

#[derive(Debug)]
pub struct Entry {
    pub name: String,
    pub detail: Option<String>,
    pub kind: SymbolKind,
    pub span: Span,
    pub name_span: Span,
}

pub fn outline(model: &Model) -> Vec<Entry> {
    let map = model.map();
    let entry = |declaration: &Declaration| {
        let (kind, name_span) = (map.symbols[declaration.symbol].kind, declaration.span);
        // One statement of `.petri` may declare several places or constants, and a Tina `tr` line its places.
        let whole = match declaration.value {
            _ if kind == SymbolKind::Transition => declaration.statement,
            Some(value) if model.document.format == Format::Petri => name_span.to(value),
            _ => name_span,
        };
        let span = Span::new(whole.start.min(name_span.start), whole.end.max(name_span.end));
        let name = written(model, name_span);
        (kind != SymbolKind::Variable).then(|| Entry {
            name,
            detail: detail(model, declaration),
            kind,
            span,
            name_span,
        })
    };
    let mut declarations: Vec<_> =
        map.declarations.iter().filter(|declaration| declaration.imported.is_none()).collect();
    declarations.sort_by_key(|declaration| declaration.span);
    declarations.into_iter().filter_map(entry).take(MOST_ENTRIES).collect()
}

/// A marking, a value or the arcs of a transition, as they are written.
pub(super) fn detail(model: &Model, declaration: &Declaration) -> Option<String> {
    let arcs = declaration.sides.map(|sides| sides.map(|side| written(model, side)).join(" -> "));
    arcs.or_else(|| Some(format!("= {}", written(model, declaration.value?))))
}

fn written(model: &Model, span: Span) -> String {
    wording::clip(&model.text[span.range()], LONGEST_TEXT)
}
