//! From the features' data to the protocol's types.

mod diagnostics;
mod markdown;
mod parts;
mod tokens;

use petrel_syntax::{Edit, Format, Span, SymbolKind};
use serde_json::json;
use tower_lsp_server::ls_types::{self as lsp, CompletionItemKind, MarkupKind, Uri};

pub(super) use self::diagnostics::{diagnostics, early_errors, imported_errors, internal_error};
pub(super) use self::parts::{anywhere, import_paths, references, renaming, signature};
pub(super) use self::tokens::{legend, semantic_tokens};
use super::snapshot::Snapshot;
use petrel_ide::completion::{Completions, Item, Kind};
use petrel_ide::folding::Fold;
use petrel_ide::hover::Hover;
use petrel_ide::inlay_hints::Hint;
use petrel_ide::lenses::Lens;
use petrel_ide::quick_fixes::QuickFix;

pub(super) fn file_name(uri: &Uri) -> String {
    let path = uri.path().decode().to_string_lossy();
    path.rsplit('/').next().unwrap_or_default().to_owned()
}

pub(super) fn location(snapshot: &Snapshot, span: Span) -> lsp::Location {
    lsp::Location::new(snapshot.uri.clone(), snapshot.positions.range(span))
}

pub(super) fn text_edit(snapshot: &Snapshot, edit: Edit) -> lsp::TextEdit {
    lsp::TextEdit::new(snapshot.positions.range(edit.span), edit.text)
}

pub(super) fn workspace_edit(snapshot: &Snapshot, edits: Vec<Edit>) -> lsp::WorkspaceEdit {
    let edits = edits.into_iter().map(|edit| text_edit(snapshot, edit)).collect();
    lsp::WorkspaceEdit::new([(snapshot.uri.clone(), edits)].into())
}

pub(super) fn hover(snapshot: &Snapshot, hover: &Hover, plain: bool) -> lsp::Hover {
    let language = if snapshot.model.document.format == Format::Tina { "tina" } else { "petri" };
    let (kind, value) = if plain {
        (MarkupKind::PlainText, markdown::plain_hover(hover))
    } else {
        (MarkupKind::Markdown, markdown::hover(hover, language))
    };
    let contents = lsp::HoverContents::Markup(lsp::MarkupContent { kind, value });
    lsp::Hover { contents, range: Some(snapshot.positions.range(hover.span)) }
}

pub(super) fn completions(snapshot: &Snapshot, found: Completions, snippets: bool) -> lsp::CompletionList {
    let range = snapshot.positions.range(found.span);
    let is_quoted = snapshot.model.text[found.span.range()].starts_with(['"', '{']);
    let item = |(rank, item): (usize, Item)| {
        let snippet = item.snippet.filter(|_| snippets);
        lsp::CompletionItem {
            kind: Some(match item.kind {
                Kind::Name(SymbolKind::Place) => CompletionItemKind::VARIABLE,
                Kind::Name(SymbolKind::Transition) => CompletionItemKind::FUNCTION,
                Kind::Name(SymbolKind::Module) => CompletionItemKind::CLASS,
                Kind::Name(SymbolKind::Part) => CompletionItemKind::MODULE,
                Kind::Name(SymbolKind::Enum) => CompletionItemKind::ENUM,
                Kind::Name(SymbolKind::Member) => CompletionItemKind::ENUM_MEMBER,
                Kind::Name(_) => CompletionItemKind::CONSTANT,
                Kind::Keyword => CompletionItemKind::KEYWORD,
                Kind::Property => CompletionItemKind::PROPERTY,
                Kind::Typed => CompletionItemKind::TEXT,
            }),
            detail: item.detail,
            documentation: item.doc.map(lsp::Documentation::String),
            sort_text: Some(format!("{rank:04}")),
            // A name that needs quotes is found without typing them.
            filter_text: item.label.strip_prefix(['"', '{']).filter(|_| !is_quoted).map(str::to_owned),
            insert_text_format: snippet.is_some().then_some(lsp::InsertTextFormat::SNIPPET),
            text_edit: Some(lsp::TextEdit::new(range, snippet.unwrap_or_else(|| item.label.clone())).into()),
            label: item.label,
            ..Default::default()
        }
    };
    lsp::CompletionList { is_incomplete: found.is_cut, items: found.items.into_iter().enumerate().map(item).collect() }
}

pub(super) fn fold(snapshot: &Snapshot, fold: Fold) -> lsp::FoldingRange {
    let range = snapshot.positions.range(fold.span);
    let kind = fold.is_comment.then_some(lsp::FoldingRangeKind::Comment);
    lsp::FoldingRange { start_line: range.start.line, end_line: range.end.line, kind, ..Default::default() }
}

pub(super) fn hint(snapshot: &Snapshot, hint: Hint) -> lsp::InlayHint {
    lsp::InlayHint {
        position: snapshot.positions.position(hint.offset),
        label: hint.label.into(),
        tooltip: Some(hint.tooltip.to_owned().into()),
        padding_left: Some(true),
        kind: None,
        text_edits: None,
        padding_right: None,
        data: None,
    }
}

pub(super) fn lens(snapshot: &Snapshot, lens: Lens) -> lsp::CodeLens {
    let (command, arguments) = match lens.witness {
        Some(id) => ("petrel.showWitness", vec![json!(snapshot.uri), json!(id)]),
        None => ("petrel.showPreview", vec![json!(snapshot.uri)]),
    };
    let command = lsp::Command::new(lens.title, command.to_owned(), Some(arguments));
    lsp::CodeLens { range: snapshot.positions.range(lens.span), command: Some(command), data: None }
}

/// Stands in for repairs that may yet be found. Editors show it greyed out, and only when asked for the list.
pub(super) fn pending_repairs() -> lsp::CodeActionOrCommand {
    lsp::CodeActionOrCommand::CodeAction(lsp::CodeAction {
        title: "Still looking for repairs".to_owned(),
        kind: Some(lsp::CodeActionKind::QUICKFIX),
        disabled: Some(lsp::CodeActionDisabled {
            reason: "Still looking for repairs. Ask again in a few seconds.".to_owned(),
        }),
        ..Default::default()
    })
}

pub(super) fn quick_fix(snapshot: &Snapshot, fix: QuickFix) -> lsp::CodeActionOrCommand {
    lsp::CodeActionOrCommand::CodeAction(lsp::CodeAction {
        title: fix.title,
        kind: Some(lsp::CodeActionKind::QUICKFIX),
        diagnostics: fix.mends.map(|mended| vec![diagnostics::diagnostic(snapshot, &mended)]),
        edit: Some(workspace_edit(snapshot, fix.edits)),
        is_preferred: Some(fix.is_preferred),
        ..Default::default()
    })
}
