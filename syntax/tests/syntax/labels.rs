use petrel_syntax::{Format, TokenKind};

use super::{outline, problems, read};

#[test]
fn transitions_may_share_a_label_or_be_silent() {
    let text = "place a\ntrans t7 \"notify\": a ->\ntrans tau \"\": -> a\ntrans \"no label\": ->\n\
        for i in 0..2 { trans \"t t\"[i] \"say \\\"hi\\\"\": (1)*a -> }";
    let document = read(text, Format::Petri);
    let labels: Vec<_> = document.map.transitions.iter().map(|source| source.label.as_deref()).collect();
    assert_eq!(labels, [Some("notify"), Some(""), None, Some("say \"hi\""), Some("say \"hi\"")]);
    assert_eq!(outline(&document.net.unwrap()), "a | t7: a > | tau: > a | no label: > | t t[0]: a > | t t[1]: a >");
}

#[test]
fn a_label_is_highlighted_formatted_and_asked_for_in_quotes() {
    let text = "trans t\"go on\" :->";
    assert_eq!(petrel_syntax::tokens(text, Format::Petri)[2].kind, TokenKind::Label);
    assert_eq!(petrel_syntax::format(text, Format::Petri).unwrap(), "trans t \"go on\": ->\n");
    assert!(
        problems("trans t go: ->", Format::Petri).contains("a label, or a name with a blank, goes in double quotes")
    );
}
