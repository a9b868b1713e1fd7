use petrel_syntax::Format::{self, Petri, Pnml, Tina};
use petrel_syntax::{TokenKind, format, tokens};
use proptest::prelude::*;

use crate::{EVERYTHING, LAUNDRY, RUNS, TINA, read};

#[test]
fn tidy_texts_stay_as_they_are() {
    for text in [LAUNDRY, EVERYTHING, &LAUNDRY.replace('\n', "\r\n"), ""] {
        assert_eq!(format(text, Petri).unwrap(), text);
    }
}

#[test]
fn blanks_are_set_and_lines_are_kept() {
    let text = "\n\nconst n=2*-1 ,t=[ 1,2 ]\n\n\n\nfor i in 0 .. n{\n\n\t#why \nplace p [i]=t[ 0 ]#a\nplace q#b\n\n}\ntrans a:->2 * q\ntrans long :q->if q<1";
    let wanted = "const n = 2 * -1, t = [1, 2]\n\nfor i in 0..n {\n    #why\n    place p[i] = t[0]  #a\n    place q            #b\n}\ntrans a:    -> 2*q\ntrans long: q -> if q < 1\n";
    assert_eq!(format(text, Petri).unwrap(), wanted);
    assert_eq!(
        format("tr  t:l] 1 , w [a * 2 b ?-1->\nc\npl a( 1 )", Tina).unwrap(),
        "tr t : l ]1,w[ a*2 b?-1 ->\n    c\npl a (1)\n"
    );
}

#[test]
fn only_a_syntax_error_stops_it() {
    assert!(format("place a b", Petri).is_err() && format("tr t a", Tina).is_err() && format("<pnml/>", Pnml).is_err());
    assert!(format("for i in 0..1000000000000 { trans t: ghost -> }", Petri).is_ok());
}

/// Formatting keeps every word and comment, the net and the documentation, and a second pass changes nothing.
pub fn assert_faithful(text: &str, kind: Format) {
    let Ok(tidy) = format(text, kind) else { return };
    let words = |text: &str| -> Vec<(TokenKind, String)> {
        tokens(text, kind).iter().map(|token| (token.kind, text[token.span.range()].trim_end().to_owned())).collect()
    };
    let docs = |document: &petrel_syntax::Document| -> Vec<_> {
        document.map.declarations.iter().map(|d| d.doc.clone()).collect()
    };
    let (before, after) = (read(text, kind), read(&tidy, kind));
    assert_eq!(words(&tidy), words(text), "{text:?}");
    assert_eq!((&after.net, docs(&after)), (&before.net, docs(&before)), "{text:?}");
    assert_eq!(format(&tidy, kind).as_ref(), Ok(&tidy), "{text:?}");
}

proptest! {
    #![proptest_config(crate::seeded(40))]

    #[test]
    fn any_spacing_is_tidied_faithfully(blanks in proptest::collection::vec(("[ \t\u{a0}]{0,2}", "( *(# ?c )?\r?\n){1,3}"), 64)) {
        for (text, kind) in [(EVERYTHING, Petri), (RUNS, Petri), (TINA, Tina)] {
            let (mut messy, mut end) = (String::new(), 0);
            for (token, (blank, line_ends)) in tokens(text, kind).iter().zip(blanks.iter().cycle()) {
                let gap = &text[end..token.span.start];
                messy += &[if gap.contains('\n') { line_ends } else { gap }, blank, &text[token.span.range()]].concat();
                end = token.span.end;
            }
            prop_assert!(format(&messy, kind).is_ok(), "{}", messy);
            assert_faithful(&messy, kind);
        }
    }
}
