//! The outline of a document, as a tree or as a list.

#![expect(deprecated, reason = "the protocol's types still have a field of that name")]

use petrel_ide::symbols::Entry;
use petrel_syntax::SymbolKind;
use tower_lsp_server::ls_types::{self as lsp, Uri};

use crate::positions::Positions;

pub(crate) fn symbols(
    uri: &Uri,
    positions: &Positions,
    entries: Vec<Entry>,
    as_tree: bool,
) -> lsp::DocumentSymbolResponse {
    if as_tree {
        lsp::DocumentSymbolResponse::Nested(tree(positions, entries))
    } else {
        lsp::DocumentSymbolResponse::Flat(flat_symbols(uri, positions, entries, None))
    }
}

fn tree(positions: &Positions, entries: Vec<Entry>) -> Vec<lsp::DocumentSymbol> {
    let symbol = |entry: Entry| lsp::DocumentSymbol {
        kind: kind(entry.kind),
        range: positions.range(entry.span),
        selection_range: positions.range(entry.name_span),
        name: entry.name,
        detail: entry.detail,
        tags: None,
        deprecated: None,
        children: Some(tree(positions, entry.children)).filter(|children| !children.is_empty()),
    };
    entries.into_iter().map(symbol).collect()
}

pub(crate) fn flat_symbols(
    uri: &Uri,
    positions: &Positions,
    entries: Vec<Entry>,
    container: Option<&str>,
) -> Vec<lsp::SymbolInformation> {
    let mut symbols = Vec::with_capacity(entries.len());
    for entry in entries {
        let inner = flat_symbols(uri, positions, entry.children, Some(&entry.name));
        symbols.push(lsp::SymbolInformation {
            kind: kind(entry.kind),
            location: lsp::Location::new(uri.clone(), positions.range(entry.name_span)),
            name: entry.name,
            tags: None,
            deprecated: None,
            container_name: container.map(str::to_owned),
        });
        symbols.extend(inner);
    }
    symbols
}

fn kind(kind: SymbolKind) -> lsp::SymbolKind {
    match kind {
        SymbolKind::Place => lsp::SymbolKind::VARIABLE,
        SymbolKind::Transition => lsp::SymbolKind::FUNCTION,
        SymbolKind::Module => lsp::SymbolKind::MODULE,
        SymbolKind::Part => lsp::SymbolKind::OBJECT,
        SymbolKind::Enum => lsp::SymbolKind::ENUM,
        SymbolKind::Member => lsp::SymbolKind::ENUM_MEMBER,
        _ => lsp::SymbolKind::CONSTANT,
    }
}
