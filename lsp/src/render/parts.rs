//! The answers that reach into other files, and the signature of a module.

use petrel_ide::completion::Signature;
use petrel_ide::model::Model;
use petrel_ide::navigation::Sharer;
use petrel_syntax::{Edit, Location, Span};
use tower_lsp_server::ls_types::{self as lsp, Uri};

use crate::imports::uri_of;
use crate::positions::Positions;
use crate::snapshot::Snapshot;

/// A place in the document, or in a file that it imports.
pub(crate) fn anywhere(snapshot: &Snapshot, location: &Location) -> Option<lsp::Location> {
    let Some(file) = &location.file else { return Some(super::location(snapshot, location.span)) };
    let positions = Positions::new(&file.text[..location.span.end], snapshot.encoding);
    Some(lsp::Location::new(uri_of(&snapshot.workers, &file.path)?, positions.range(location.span)))
}

/// Does some work with the URI and the positions of a model, which may be the document's own.
fn in_file<T>(snapshot: &Snapshot, model: &Model, work: impl FnOnce(Uri, &Positions) -> T) -> Option<T> {
    if std::ptr::eq(model, &*snapshot.model) {
        return Some(work(snapshot.uri.clone(), &snapshot.positions));
    }
    Some(work(uri_of(&snapshot.workers, model.read_options.path()?)?, &Positions::new(&model.text, snapshot.encoding)))
}

pub(crate) fn references(snapshot: &Snapshot, sharers: &[Sharer], with_declarations: bool) -> Vec<lsp::Location> {
    let locations = |sharer: &Sharer| {
        in_file(snapshot, &sharer.model, |uri, positions| {
            let wanted = sharer.occurrences().filter(|found| with_declarations || !found.is_declaration);
            wanted.map(|found| lsp::Location::new(uri.clone(), positions.range(found.span))).collect::<Vec<_>>()
        })
    };
    sharers.iter().filter_map(locations).flatten().collect()
}

pub(crate) fn renaming(snapshot: &Snapshot, files: Vec<(Sharer, Vec<Edit>)>) -> lsp::WorkspaceEdit {
    let edits = |(sharer, edits): (Sharer, Vec<Edit>)| {
        in_file(snapshot, &sharer.model, |uri, positions| {
            (uri, edits.into_iter().map(|edit| lsp::TextEdit::new(positions.range(edit.span), edit.text)).collect())
        })
    };
    lsp::WorkspaceEdit::new(files.into_iter().filter(|(_, edits)| !edits.is_empty()).filter_map(edits).collect())
}

/// `typed` is the last step of the path, which an item replaces.
pub(crate) fn import_paths(snapshot: &Snapshot, typed: Span, names: Vec<String>) -> lsp::CompletionList {
    let rest = &snapshot.model.text[typed.end..];
    let end = rest.find(['"', '/', '\n', '\r']).filter(|&end| rest[end..].starts_with('"')).unwrap_or(0);
    let range = snapshot.positions.range(Span::new(typed.start, typed.end + end));
    let item = |(rank, name): (usize, String)| lsp::CompletionItem {
        kind: Some(if name.ends_with('/') { lsp::CompletionItemKind::FOLDER } else { lsp::CompletionItemKind::FILE }),
        sort_text: Some(format!("{rank:04}")),
        text_edit: Some(lsp::TextEdit::new(range, name.clone()).into()),
        label: name,
        ..Default::default()
    };
    lsp::CompletionList { is_incomplete: false, items: names.into_iter().enumerate().map(item).collect() }
}

/// Offsets tell `place a` from the start of `place ab`, for the clients that take them.
pub(crate) fn signature(found: Signature, with_offsets: bool) -> lsp::SignatureHelp {
    let offset = |end: usize| found.label[..end].encode_utf16().count() as u32;
    let parameter = |span: &Span| lsp::ParameterInformation {
        label: match with_offsets {
            true => lsp::ParameterLabel::LabelOffsets([offset(span.start), offset(span.end)]),
            false => lsp::ParameterLabel::Simple(found.label[span.range()].to_owned()),
        },
        documentation: None,
    };
    let (parameters, active_parameter) =
        (Some(found.parameters.iter().map(parameter).collect()), Some(found.active as u32));
    let documentation = found.doc.map(lsp::Documentation::String);
    let only = lsp::SignatureInformation { label: found.label, documentation, parameters, active_parameter };
    lsp::SignatureHelp { signatures: vec![only], active_signature: Some(0), active_parameter }
}
