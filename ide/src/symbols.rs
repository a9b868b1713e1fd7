//! The outline of a document, and the search through the outlines of many.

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
    /// What a module or an enum declares.
    pub children: Vec<Entry>,
}

pub fn outline(model: &Model) -> Vec<Entry> {
    let map = model.map();
    let entry = |declaration: &Declaration| {
        let (kind, name_span) = (map.symbols[declaration.symbol].kind, declaration.span);
        // One statement of `.petri` may declare several places or constants, and a Tina `tr` line its places.
        let whole = match declaration.value {
            _ if matches!(kind, SymbolKind::Transition | SymbolKind::Module) => declaration.statement,
            Some(value) if model.document.format == Format::Petri => name_span.to(value),
            _ => name_span,
        };
        let span = Span::new(whole.start.min(name_span.start), whole.end.max(name_span.end));
        let name = written(&model.text, name_span);
        (kind != SymbolKind::Variable).then(|| Entry {
            name,
            detail: detail(model, declaration),
            kind,
            span,
            name_span,
            children: Vec::new(),
        })
    };
    let mut declarations: Vec<_> =
        map.declarations.iter().filter(|declaration| declaration.imported.is_none()).collect();
    declarations.sort_by_key(|declaration| declaration.span);
    let mut entries = Vec::new();
    declarations.into_iter().filter_map(entry).take(MOST_ENTRIES).for_each(|entry| nest(&mut entries, entry));
    entries
}

fn nest(entries: &mut Vec<Entry>, entry: Entry) {
    match entries.last_mut() {
        Some(last) if matches!(last.kind, SymbolKind::Module | SymbolKind::Enum) && entry.span.end <= last.span.end => {
            nest(&mut last.children, entry);
        }
        _ => entries.push(entry),
    }
}

/// Whether a name has the letters of a query in their order, whatever their case.
pub fn matches(name: &str, query: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    query.chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|letter| letter == wanted))
}

/// A marking, a value or the arcs of a transition, as they are written.
pub(super) fn detail(model: &Model, declaration: &Declaration) -> Option<String> {
    let (text, declaration) = declaration.as_written(&model.text);
    let arcs = declaration.sides.map(|sides| sides.map(|side| written(text, side)).join(" -> "));
    arcs.or_else(|| Some(format!("= {}", written(text, declaration.value?))))
}

fn written(text: &str, span: Span) -> String {
    wording::clip(&text[span.range()], LONGEST_TEXT)
}
