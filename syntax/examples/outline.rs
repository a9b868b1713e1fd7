//! Writes beside each `.petri` file its tokens and declarations, or `error` if it has a syntax error.
//! The tree-sitter grammar is tested against this.

use std::{env, fs, io};

use petrel_syntax::{Code, Format, ReadOptions, Span, SymbolKind, TokenKind, read, tokens};

fn main() -> io::Result<()> {
    env::args().skip(1).try_for_each(|path| fs::write(format!("{path}.outline"), outline(&fs::read_to_string(&path)?)))
}

fn outline(text: &str) -> String {
    let document = read(text, Format::Petri, &ReadOptions::default());
    if document.problems.iter().any(|problem| problem.code == Code::Syntax) {
        return "error\n".into();
    }
    let position = |offset: usize| {
        let before = &text[..offset];
        (before.matches('\n').count(), offset - before.rfind('\n').map_or(0, |end| end + 1))
    };
    let line = |kind: &str, span: Span| format!("{kind} {:?} {:?}\n", position(span.start), position(span.end));
    let mut lines: Vec<_> =
        tokens(text, Format::Petri).iter().map(|t| line(&format!("{:?}", t.kind), t.span)).collect();
    // To the grammar, a claim's name is a name as well.
    let labels = tokens(text, Format::Petri).into_iter().filter(|token| token.kind == TokenKind::Label);
    lines.extend(labels.map(|label| line("Name", label.span)));
    for declaration in &document.map.declarations {
        let kind = match document.map.symbols[declaration.symbol].kind {
            SymbolKind::Sum | SymbolKind::Formula => "Definition".to_owned(),
            kind => format!("{kind:?}"),
        };
        lines.push(line(&kind, declaration.span));
        lines.extend(declaration.value.map(|value| line("Value", value)));
        let sides = declaration.sides.into_iter().flatten().filter(|side| !side.is_empty());
        lines.extend(sides.map(|side| line("Side", side)));
    }
    lines.concat()
}
