use petrel_net::Node;
use petrel_syntax::Format::{self, Petri, Tina};
use petrel_syntax::{TokenKind, Value, rename, spell, tokens};

use crate::{EVERYTHING, TINA, apply, read};

#[test]
fn comments_document_their_declarations() {
    let text = "# Far.\n\n# One.\r\n# Two.\nplace a, # Beside.\n  # Own.\n  b\nplace c\ntrans t: a +\n b -> # End.";
    let docs: Vec<_> = read(text, Petri).map.declarations.into_iter().map(|declaration| declaration.doc).collect();
    assert_eq!(docs, [Some("One.\nTwo.\nBeside.".into()), Some("Own.".into()), None, Some("End.".into())]);
    let map = read(TINA, Tina).map;
    assert_eq!(map.declaration(Node::Transition(0)).doc.as_deref(), Some("go\nbeside"));
    assert_eq!(map.declaration(Node::Transition(2)).doc.as_deref(), Some("third"));
}

#[test]
fn the_map_leads_from_text_to_nodes_and_back() {
    let map = read(EVERYTHING, Petri).map;
    let text = |span: petrel_syntax::Span| &EVERYTHING[span.range()];
    let at = |needle: &str| map.occurrence_at(EVERYTHING.find(needle).unwrap()).unwrap();
    assert_eq!(text(map.header), "net \"all of it\"");
    assert_eq!(at("slot[next] if").nodes, [Node::Place(3), Node::Place(4)]);
    assert_eq!(map.symbols[at("pass[i]").symbol].nodes.len(), 3);
    assert_eq!(map.symbols[at("next =").symbol].range, Some((0, 2)));
    assert_eq!(map.symbols[at("next =").symbol].value, None);
    assert_eq!(map.constant("rate").unwrap().value, Some(Value::Table(vec![2, 3, 1])));
    assert_eq!(map.node(Node::Place(5)).turn, [(at("i] = -").symbol, 2)]);
    assert_eq!(map.declaration(Node::Transition(1)).sides.unwrap().map(text), ["slot[i]", ""]);
    let computed: Vec<_> = map.computed.iter().map(|computed| (text(computed.span), computed.value)).collect();
    assert_eq!(computed, [("sum(i in 0..n: rate[i]) % 4", 2), ("-(0 - 1)", 1)]);
    assert_eq!(map.blocks.iter().map(|&block| &text(block)[..4]).collect::<Vec<_>>(), ["for ", "if i", "if i", "else"]);
}

fn renamed(text: &str, format: Format, at: &str, name: &str) -> Result<String, String> {
    let document = read(text, format);
    let symbol = document.map.occurrence_at(text.find(at).unwrap()).unwrap().symbol;
    rename(text, &document, symbol, name).map(|edits| apply(text, &edits)).map_err(|problem| problem.message)
}

#[test]
fn rename_reaches_every_spelling_and_keeps_the_net() {
    let text = r#"for i in 0..2 { place f[i] }; for i in 0..1 { trans t: "f[1]" -> f[i] if"f"[0] < 1 }"#;
    let wanted = r#"for i in 0..2 { place g[i] }; for i in 0..1 { trans t: g[1] -> g[i] if g[0] < 1 }"#;
    assert_eq!(renamed(text, Petri, "f[i]", "g").unwrap(), wanted);
    assert!(renamed(text, Petri, "i in", "in").unwrap().starts_with(r#"for "in" in 0..2 { place f["in"] }; for i in"#));
    assert_eq!(renamed(text, Petri, "i in", "t").unwrap_err(), "`t` is already in use");
    assert!(renamed(text, Petri, "t:", "u[1]").is_err() && renamed(text, Petri, "t:", " ").is_err());
    assert_eq!(renamed("tr x x -> {x}y\nlb y l", Tina, "x ->", "z").unwrap(), "tr x z -> z y\nlb y l");
    assert_eq!(renamed("tr x x -> y\nlb y l", Tina, "y\n", "a b").unwrap(), "tr x x -> {a b}\nlb {a b} l");
}

#[test]
fn names_are_quoted_only_where_they_must_be() {
    let names = ["é_1", "fork[3]", "a b[-1]", "if", "1a", "tr", "a\\\"{"];
    assert_eq!(
        names.map(|name| spell(name, Petri)),
        ["é_1", "fork[3]", "\"a b\"[-1]", "\"if\"", "\"1a\"", "tr", r#""a\\\"{""#]
    );
    assert_eq!(
        names.map(|name| spell(name, Tina)),
        ["{é_1}", "{fork[3]}", "{a b[-1]}", "if", "1a", "{tr}", r#"{a\\"\{}"#]
    );
}

#[test]
fn tokens_are_classed_by_their_role() {
    let of = |text: &'static str, format, kind| -> Vec<&str> {
        tokens(text, format).iter().filter(|token| token.kind == kind).map(|token| &text[token.span.range()]).collect()
    };
    let text = "place sum, live; expect not live, always sum(i in 0..1: sum) < live";
    assert_eq!(of(text, Petri, TokenKind::Keyword), ["place", "expect", "not", "always", "sum", "in"]);
    assert_eq!(of(text, Petri, TokenKind::Property), ["live"]);
    assert_eq!(of(TINA, Tina, TokenKind::Number), ["1", "2K", "2", "1", "3", "0", "w", "2", "2K", "4", "1"]);
    assert_eq!(of(TINA, Tina, TokenKind::Label), ["go", "start", "third", "n1", r"{a\\nnote}"]);
}
