use crate::words::quote;
use crate::{
    Code, Document, Edit, Format, Problem, Span, Symbol, SymbolId, SymbolKind, TokenKind, limits, petri, tina,
};

/// A name as the format writes it, quoted only if it must be. In `.petri`, `fork[3]` stays as it is.
pub fn spell(name: &str, format: Format) -> String {
    match format {
        Format::Petri => petri::spell(name),
        Format::Tina | Format::Ndr => tina::spell(name).into_owned(),
        _ => name.to_owned(),
    }
}

/// The edits that give a symbol a new name, which may come quoted or not, or why that would make another net.
///
/// # Panics
/// If the document was not read from this text, or has no such symbol.
pub fn rename(text: &str, document: &Document, symbol: SymbolId, name: &str) -> Result<Vec<Edit>, Problem> {
    let (map, format) = (&document.map, document.format);
    let old = &map.symbols[symbol];
    let declared = |symbol: SymbolId| map.declarations[map.symbols[symbol].declarations[0]].span;
    let refuse = |code, message: String| Problem::error(code, declared(symbol), message);
    let bare = |written| if format == Format::Tina { tina::unbrace(written) } else { petri::unquote(written) };
    let name = bare(name.trim());
    if !format.is_editable() {
        return Err(refuse(
            Code::Unsupported,
            format!("names in {} cannot be changed; convert the file first", format.noun()),
        ));
    } else if name.is_empty() || name.len() > limits::NAME_BYTES {
        return Err(refuse(Code::Syntax, format!("a name has 1 to {} bytes", limits::NAME_BYTES)));
    } else if format == Format::Petri && petri::stem(&name) != name {
        return Err(refuse(Code::Syntax, format!("{} has an index; give the name alone", quote(&name))));
    }
    let overlap = |a: Span, b: Span| a.start <= b.end && b.start <= a.end;
    let is_node =
        |symbol: &Symbol| matches!(symbol.kind, SymbolKind::Place | SymbolKind::Transition | SymbolKind::Part);
    let is_in_module = |symbol: &Symbol| map.module_at(map.declarations[symbol.declarations[0]].span.start).is_some();
    let is_in_reach =
        |symbol: &Symbol| !symbol.scope.is_empty() || map.declarations[symbol.declarations[0]].imported.is_none();
    let clashes = |other: &Symbol| match format {
        Format::Tina => other.kind == old.kind,
        _ if [old.kind, other.kind].contains(&SymbolKind::Module) => other.kind == old.kind && is_in_reach(other),
        // A module's names are its own, but they could hide a constant of its file.
        _ if is_node(old) && is_node(other) => other.scope == old.scope,
        _ if is_node(other) && is_in_module(old) != is_in_module(other) => is_in_module(other),
        _ if is_node(old) && is_in_module(other) && !is_in_module(old) => false,
        _ => is_in_reach(other) && overlap(other.scope, old.scope),
    };
    let rival =
        map.symbols.iter().enumerate().find(|&(id, other)| id != symbol && other.name == name && clashes(other));
    if let Some((rival, _)) = rival {
        let taken = refuse(Code::Duplicate, format!("{} is already in use", quote(&name)));
        return Err(taken.with_related(declared(rival), "declared here"));
    }
    let is_whole =
        |span: Span| format != Format::Petri || petri::stem(&bare(&text[span.range()])) == petri::stem(&old.name);
    if let Some(inside) = map.occurrences_of(symbol).find(|found| !is_whole(found.span)) {
        let message =
            format!("{} names it in another spelling; mend that first", quote(&text[inside.reference.range()]));
        return Err(refuse(Code::Unsupported, message));
    }
    let edit = |span: Span, in_quotes: bool| {
        // `"fork[3]"` holds its index inside the quotes.
        let indices = bare(&text[span.range()]).get(old.name.len()..).unwrap_or_default().to_owned();
        let mut written =
            if in_quotes { format!("\"{name}\"{indices}") } else { spell(&format!("{name}{indices}"), format) };
        // Quotes and braces need no blank beside them, but a plain word does.
        if text[..span.start].ends_with(unicode_ident::is_xid_continue) {
            written.insert(0, ' ');
        }
        if text[span.end..].starts_with(|next| unicode_ident::is_xid_continue(next) || "\"{'".contains(next)) {
            written.push(' ');
        }
        Edit { span, text: written }
    };
    let edits = |in_quotes| map.occurrences_of(symbol).map(|found| edit(found.span, in_quotes)).collect::<Vec<_>>();
    if format != Format::Petri || !petri::is_soft(&name) {
        return Ok(edits(false));
    }
    // A name such as `deadlock` could take the place of the keyword, and `always` could become one.
    let faithful = [false, true].into_iter().map(edits).find(|edits| reads_alike(text, edits));
    faithful.ok_or_else(|| {
        refuse(Code::Duplicate, format!("{} is in use as a keyword, which a name would hide", quote(&name)))
    })
}

/// Whether the edits leave each name a name, and each keyword a keyword.
fn reads_alike(text: &str, edits: &[Edit]) -> bool {
    let (mut edited, mut end) = (String::new(), 0);
    for edit in edits {
        edited += &text[end..edit.span.start];
        edited += &edit.text;
        end = edit.span.end;
    }
    edited += &text[end..];
    let keywords = |text| {
        let tokens = petri::tokens(text).into_iter();
        tokens
            .map(|token| token.kind)
            .filter(|kind| matches!(kind, TokenKind::Keyword | TokenKind::Property))
            .collect::<Vec<_>>()
    };
    keywords(text) == keywords(&edited)
}
