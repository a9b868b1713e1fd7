//! Claims from other texts than the net's own.

use petrel_net::{Fairness, Sum};
use petrel_syntax::Format::{self, Petri, Pnml, Tina};
use petrel_syntax::{Document, ReadOptions, Value, limits};

use crate::claims::{marking, symbols};

/// The place labelled `b` has the id `a`, and the other way round.
const CROSSED: &str = "<pnml><net><place id='b'><name><text>a</text></name></place>\
    <place id='a'><name><text>b</text></name></place><place id='p3'><name><text>c</text></name></place>\
    <transition id='t1'><name><text>go</text></name></transition><transition id='t2'/></net></pnml>";

fn with(text: &str, format: Format, claims: &[&str]) -> Document {
    let mut options = ReadOptions::default();
    options.claims = claims.iter().map(|&claims| claims.to_owned()).collect();
    petrel_syntax::read(text, format, &options)
}

#[track_caller]
fn meanings(document: &Document) -> Vec<String> {
    assert!(document.net.is_some(), "{:?}", document.problems);
    document.expectations.iter().map(symbols).collect()
}

fn properties(id: &str, formulas: &[&str]) -> String {
    let property = |formula: &&str| format!("<property><id>{id}</id><formula>{formula}</formula></property>");
    format!(
        "<property-set xmlns='http://mcc.lip6.fr/'>{}</property-set>",
        formulas.iter().map(property).collect::<String>()
    )
}

fn marked(id: &str) -> String {
    format!(
        "<integer-le><integer-constant>1</integer-constant><tokens-count><place>{id}</place></tokens-count></integer-le>"
    )
}

#[test]
fn later_texts_see_the_names_and_ends_of_all() {
    let model = "const n = 0; place a, b, c; let A = a > n; final A; expect eventually final";
    let document = with(model, Petri, &["let B = b > n; final B; expect A", "const n = 1; expect B until c >= n"]);
    assert_eq!(meanings(&document), ["F (a | b)", "a", "(b U c)"]);
    assert_eq!(document.expectations.iter().map(|claim| claim.origin).collect::<Vec<_>>(), [None, Some(0), Some(1)]);
}

#[test]
fn a_whole_model_lends_its_claims_to_a_net_of_another_format() {
    let model = "net m; place i; for i in 0..2 { place p[i], x; trans t[i]: p[i] ->; fair t[i]; ask max p[i] }";
    let document = with("pl i\ntr {t[0]} {p[0]} ->\ntr {t[1]} {p[1]} ->", Tina, &[model]);
    assert_eq!(document.fairness, [Fairness::weak(vec![0]), Fairness::weak(vec![1])]);
    assert_eq!(document.asks[1].sum, Sum::new(vec![(2, 1)], 0));
    assert_eq!(meanings(&with("tr x x ->", Tina, &["expect x > 0 until fires(x)"])), ["(a U Fires([0]))"]);
    assert_eq!(meanings(&with("pl next", Tina, &["expect next - 1 >= 0"])), ["a"]);
}

#[test]
fn a_setting_reaches_whichever_text_has_the_constant() {
    let set = |name: &str| {
        let mut options = ReadOptions::default().with(name, Value::Number(0));
        options.claims = vec!["const k = 5; expect a > k".to_owned()];
        petrel_syntax::read("pl a", Tina, &options)
    };
    assert_eq!(meanings(&set("k")), ["a"]);
    assert!(set("j").net.is_none() && set("j").problems[0].message.contains("no top-level constant `j`"));
}

#[test]
fn words_name_nodes_by_label_and_the_contest_by_id() {
    assert_eq!(
        meanings(&with(CROSSED, Pnml, &["expect a > 0, p3 > 0, enabled(go or t2)"])),
        ["a", "c", "Enabled([0, 1])"]
    );
    let claims =
        properties("x", &[&marked("a"), &marked("c"), "<is-fireable><transition>t1</transition></is-fireable>"]);
    assert_eq!(meanings(&with(CROSSED, Pnml, &[&claims])), ["b", "c", "Enabled([0])"]);
}

#[test]
fn the_contests_ctl_gives_a_deadlock_no_successor() {
    let step = |path: &str| format!("<{path}><next>{}</next></{path}>", marked("b"));
    let read = |id| meanings(&with(CROSSED, Pnml, &[&properties(id, &[&step("all-paths"), &step("exists-path")])]));
    assert_eq!(read("net-CTLCardinality-00"), ["(Deadlock | A X a)", "(!Deadlock & E X a)"]);
    assert_eq!(read("net-LTLCardinality-00"), ["X a", "E X a"]);
}

#[test]
fn each_element_of_the_contest_has_its_meaning() {
    let (a, b) = (marked("b"), marked("a"));
    let claims = properties(
        "p",
        &[
            &format!(
                "<all-paths><globally><negation><conjunction>{a}{b}</conjunction></negation></globally></all-paths>"
            ),
            &format!("<exists-path><finally><disjunction>{a}<deadlock/></disjunction></finally></exists-path>"),
            &format!("<all-paths><until><before>{a}</before><reach>{b}</reach></until></all-paths>"),
            "<place-bound><place>a</place><place>p3</place></place-bound>",
        ],
    );
    let document = with(CROSSED, Pnml, &[&claims]);
    assert_eq!(meanings(&document), ["G (!a | !b)", "E F (a | Deadlock)", "A (a U b)"]);
    assert_eq!(
        (document.asks[0].name.as_deref(), &document.asks[0].sum),
        (Some("p"), &Sum::new(vec![(1, 1), (2, 1)], 0))
    );
}

#[test]
fn an_error_names_its_text_and_leaves_no_net() {
    let deep = "<negation>".repeat(limits::FORMULA_DEPTH) + "<true/>" + &"</negation>".repeat(limits::FORMULA_DEPTH);
    let cases = [
        ("expect fires(goo)".to_owned(), "goo", "`goo` is not declared; did you mean `go`?"),
        ("expect eventually final".to_owned(), "final", "`final` needs a declared end"),
        (properties("p", &[&marked("z")]), "<place>z</place>", "the net has no place `z`"),
        (properties("p", &["<is-live/>"]), "<is-live", "`is-live` is not supported here"),
        (properties("p", &["<negation/>"]), "<negation", "`negation` holds one element, not 0"),
        (properties("p", &[&deep]), "<true", "the limit of 256 levels"),
        (CROSSED.to_owned(), "<pnml", "claims in XML have the root `property-set`"),
    ];
    for (text, fault, message) in cases {
        let document = with(CROSSED, Pnml, &["expect live", &text]);
        let [problem] = &document.problems[..] else { panic!("{:?}", document.problems) };
        assert_eq!((problem.origin, &text[problem.span.range()]), (Some(1), fault));
        assert!(problem.message.starts_with(message) && document.net.is_none(), "{problem}");
    }
}

#[test]
fn each_final_marking_of_pnml_is_an_end() {
    let end = |id| format!("<marking><place idref='{id}'><text>1</text></place></marking>");
    let text = CROSSED.replace("</net>", &format!("<finalmarkings>{}{}</finalmarkings></net>", end("b"), end("p3")));
    let ends = with(&text, Pnml, &["final b == 7"]).ends.unwrap();
    let markings = [[1, 0, 0], [0, 0, 1], [3, 7, 3], [1, 0, 1], [0, 0, 0]];
    assert_eq!(markings.map(|at| ends.holds(&at).unwrap()), [true, true, true, false, false], "{}", marking(&ends));
}
