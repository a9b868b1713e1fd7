use petrel_net::{Condition, Fairness, Formula, Sum};
use petrel_syntax::Format::Petri;
use petrel_syntax::{Claim, Document, Expectation, Extreme, SymbolKind, TokenKind, format, rename, tokens};

use crate::{RUNS, apply, net, outline, problems, read};

const NET: &str = "place a, b, c; trans t: a -> b; trans u: b -> c\nlet A = a > 0, B = b > 0, C = c > 0\n";

#[track_caller]
pub fn sound(text: &str) -> Document {
    let document = read(text, Petri);
    assert!(document.problems.is_empty(), "{text}\n{}", problems(text, Petri));
    document
}

/// The claim in the usual symbols, with every bracket. A place that must be marked is its letter.
pub fn symbols(expectation: &Expectation) -> String {
    match (&expectation.formula, &expectation.claim) {
        (Some(formula), _) => written(formula),
        (None, Claim::Always(condition)) => format!("G {}", marking(condition)),
        (None, Claim::Reachable(condition)) => format!("E F {}", marking(condition)),
        (None, Claim::Property { name, value }) => format!("{name}={value}"),
    }
}

fn written(formula: &Formula) -> String {
    let operands: Vec<String> = formula.operands().into_iter().map(written).collect();
    let sign = match formula {
        Formula::Holds(condition) => return marking(condition),
        Formula::All(_) => return format!("({})", operands.join(" & ")),
        Formula::Any(_) => return format!("({})", operands.join(" | ")),
        Formula::Until(..) => return format!("({})", operands.join(" U ")),
        Formula::Not(_) => "!",
        Formula::Next(_) => "X ",
        Formula::Always(_) => "G ",
        Formula::Eventually(_) => "F ",
        Formula::EveryRun(_) => "A ",
        Formula::SomeRun(_) => "E ",
        atom => return format!("{atom:?}"),
    };
    format!("{sign}{}", operands[0])
}

pub fn marking(condition: &Condition) -> String {
    let joined = |parts: &[Condition], sign| format!("({})", parts.iter().map(marking).collect::<Vec<_>>().join(sign));
    match condition {
        Condition::All(parts) => joined(parts, " & "),
        Condition::Any(parts) => joined(parts, " | "),
        Condition::AtMost { terms, bound } => match (&terms[..], bound) {
            ([], _) => (*bound >= 0).to_string(),
            (&[(place, -1)], -1) => ["a", "b", "c"][place].to_owned(),
            (&[(place, 1)], 0) => ["!a", "!b", "!c"][place].to_owned(),
            _ => format!("{terms:?}<={bound}"),
        },
    }
}

#[track_caller]
fn means(claim: &str, expected: &str) {
    assert_eq!(symbols(&sound(&format!("{NET}expect {claim}")).expectations[0]), expected, "{claim}");
}

#[test]
fn operators_bind_in_the_order_of_the_manual() {
    means("not A and B or C", "((!a & b) | c)");
    means("A or B until C", "((a | b) U c)");
    means("A until B implies C", "(!(a U b) | c)");
    means("A implies B leads_to C", "G (!(!a | b) | F c)");
    means("A until B until C", "(a U (b U c))");
    means("A implies B implies C", "(!a | (!b | c))");
    means("A leads_to B leads_to C", "G (!a | F G (!b | F c))");
}

#[test]
fn a_prefix_reaches_as_far_right_as_it_can() {
    means("eventually A and B until C", "F ((a & b) U c)");
    means("A and next B or C", "(a & X (b | c))");
    means("(next A) or C", "(X a | c)");
    means("not always A and B", "!G (a & b)");
    means("always A implies reachable B", "G (!a | E F b)");
    means("every_run A until some_run always B", "A (a U E G b)");
}

#[test]
fn atoms_and_quantifiers_have_their_meaning() {
    means("deadlock or initial", "(Deadlock | Initial)");
    means("enabled(u or t) until fires(u)", "(Enabled([0, 1]) U Fires([1]))");
    means("live(u)", "A G E F Enabled([1])");
    means("all(i in 0..2: next a > i)", "(X a & X [(0, -1)]<=-2)");
    means("any(i in 0..0: next A)", "()");
    means("named: not live", "live=false");
}

#[test]
fn claims_on_markings_alone_keep_their_released_form() {
    for (claim, is_plain) in [("always A implies B", true), ("some_run eventually A", true), ("eventually A", false)] {
        let expectation = &sound(&format!("{NET}expect {claim}")).expectations[0];
        assert_eq!((expectation.formula.is_none(), expectation.claim != Claim::FORMULA), (is_plain, is_plain));
    }
}

#[test]
fn plain_numbers_cut_a_formula_short() {
    let text = "place p[0], p[1]; for i in 0..2 { expect i > 0 implies next p[i - 1] > 0, i > 0 and p[i - 1] > 0 leads_to deadlock }";
    let claims: Vec<_> = sound(text).expectations.iter().map(|claim| (symbols(claim), claim.premises.len())).collect();
    assert_eq!(claims[..3], [("true".into(), 0), ("(true)".into(), 0), ("(false | X a)".into(), 0)]);
    assert_eq!(claims[3].1, 1);
}

#[test]
fn the_statements_about_runs_fill_the_document() {
    let document = sound(RUNS);
    let names: Vec<_> = document.expectations.iter().map(|claim| claim.name.as_deref()).collect();
    assert_eq!(names[..4], [Some("served[0]"), Some("served[1]"), Some("alone"), None]);
    assert_eq!(document.expectations[1].text, "waiting[i] == 1 leads_to inside[i] == 1 (i = 1)");
    assert_eq!(document.expectations[1].premises[0].text, "waiting[i] == 1 (i = 1)");
    let (weak, strong) = (Fairness::weak, Fairness::strong);
    assert_eq!(
        document.fairness,
        [strong(vec![1]), weak(vec![0, 2]), strong(vec![4]), weak(vec![3, 5]), weak(vec![0, 3])]
    );
    let asks: Vec<_> = document.asks.iter().map(|ask| (ask.text.as_str(), ask.extreme, ask.sum.clone())).collect();
    let (crowd, less) = (Sum::new(vec![(3, 1), (6, 1)], 0), Sum::new(vec![(0, 2), (3, -1), (6, -1)], 1));
    assert_eq!(asks, [("max crowd", Extreme::Max, crowd), ("min 2*lock - crowd + 1", Extreme::Min, less)]);
    assert_eq!(sound(&format!("{NET}fair all; fair u")).fairness, [weak(vec![0]), weak(vec![1])]);
}

#[test]
fn ends_add_up_wherever_they_are_declared() {
    let document = sound(&format!("{NET}expect eventually final, can_finish\nfinal B\nfinal C and not A"));
    assert_eq!(symbols(&document.expectations[0]), "F (b | (c & !a))");
    let holds_at =
        |end: &str, marking: [i64; 3]| sound(&format!("{NET}final {end}")).ends.unwrap().holds(&marking).unwrap();
    assert!(holds_at("deadlock", [0, 0, 5]) && !holds_at("deadlock", [0, 1, 0]));
    assert!(holds_at("initial", [0, 0, 0]) && !holds_at("initial", [0, 0, 1]));
    assert!(holds_at("enabled(u)", [0, 1, 0]) && !holds_at("enabled(u)", [1, 0, 0]));
    assert_eq!(sound(NET).ends, None);
}

#[test]
fn each_comparison_in_a_guard_is_made_of_arcs() {
    let text = "place p; trans a: -> if p == 2; trans b: -> if p > 2; trans c: -> if p <= 2; trans d: -> if p == 0";
    assert_eq!(outline(&net(text, Petri)), "p | a: ?2p !3p > | b: ?3p > | c: !3p > | d: !1p >");
}

#[test]
fn a_declared_name_wins_wherever_a_name_can_stand() {
    let words = "always eventually next reachable every_run some_run until implies leads_to all any enabled fires live \
        deadlock initial final fair strongly let ask max min can_finish";
    let text = "place @, p\ntrans t: p +\n  @ -> @\nexpect always @ - 1 < (@) or (@ - p) == @ and\n  @ > 0\nask max @\n\
        expect p == @ until (@ - 1 > 0 leads_to next (@) > 0)";
    let meaning = |word: &str| {
        let document = sound(&text.replace('@', word));
        (document.expectations.iter().map(symbols).collect::<Vec<_>>(), document.asks[0].sum.clone())
    };
    words.split_whitespace().for_each(|word| assert_eq!(meaning(word), meaning("x"), "{word}"));
    means("eventually -a < 0", "F a");
    let named = |text: &str| symbols(&sound(text).expectations[0]);
    assert_eq!(named("place a; let deadlock = a > 0; expect eventually deadlock"), "F a");
    assert_eq!(named("place a; let next = a > 0; expect next until next next"), "(a U X a)");
    assert_eq!(named("place live; expect live > 0 leads_to deadlock"), "G (!a | F Deadlock)");
    assert_eq!(sound("trans t: ->; trans all: ->; fair all").fairness, [Fairness::weak(vec![1])]);
}

#[test]
fn a_claim_goes_on_after_its_name_or_an_operator() {
    means("long:\n A leads_to # why\n B until\n C", "G (!a | F (b U c))");
    let text = "place a; trans t: a +\nfair t";
    assert_eq!(problems(text, Petri), "syntax «+» expected a place after `+`");
}

#[test]
fn the_new_words_are_classed_and_laid_out() {
    let text =
        "place initial; trans t:->\nlet x=2 * initial\nexpect n : all (i in 0..2:fires (t))until deadlock\nask max - x";
    let of = |kind| -> Vec<_> {
        tokens(text, Petri).iter().filter(|token| token.kind == kind).map(|token| &text[token.span.range()]).collect()
    };
    assert_eq!(of(TokenKind::Keyword).join(" "), "place trans let expect all in fires until deadlock ask max");
    assert_eq!(of(TokenKind::Label), ["n"]);
    let tidy = "place initial; trans t: ->\nlet x = 2*initial\nexpect n: all(i in 0..2: fires(t)) until deadlock\nask max -x\n";
    assert_eq!(format(text, Petri).unwrap(), tidy);
    assert_eq!(format(RUNS, Petri).unwrap(), RUNS);
}

#[test]
fn the_map_follows_definitions_and_transitions_into_claims() {
    let map = sound(RUNS).map;
    let symbol = |needle: &str| map.occurrence_at(RUNS.find(needle).unwrap()).unwrap().symbol;
    let crowd = &map.symbols[symbol("crowd =")];
    assert_eq!((crowd.kind, map.symbols[symbol("calm =")].kind), (SymbolKind::Sum, SymbolKind::Formula));
    assert_eq!(map.declarations[crowd.declarations[0]].doc.as_deref(), Some("Who is inside."));
    assert_eq!(map.occurrences_of(symbol("crowd =")).count(), 5);
    assert_eq!(map.occurrences_of(symbol("enter[i]:")).count(), 4);
}

#[test]
fn rename_never_turns_a_name_into_a_keyword_or_back() {
    let text = "place p; trans t: ->; let ok = p < 2\nexpect ok, p - 1 > 0 leads_to deadlock; fair all";
    let renamed = |at: &str, name: &str| {
        let document = sound(text);
        let symbol = document.map.occurrence_at(text.find(at).unwrap()).unwrap().symbol;
        let renamed = apply(text, &rename(text, &document, symbol, name).ok()?);
        let meaning = |document: Document| document.expectations.iter().map(symbols).collect::<Vec<_>>();
        assert_eq!(meaning(sound(&renamed)), meaning(document), "{renamed}");
        Some(renamed)
    };
    assert!(renamed("ok", "safe").unwrap().contains("expect \"safe\","));
    assert!(renamed("p;", "always").unwrap().contains(", \"always\" - 1"));
    assert!(renamed("p;", "next").unwrap().contains(", next - 1"));
    assert_eq!((renamed("p;", "deadlock"), renamed("t:", "all")), (None, None));
}

#[test]
fn mistakes_are_named() {
    let claims = [
        "expect G A",
        "expect AG(A)",
        "expect [] A",
        "expect always !A",
        "expect A -> B",
        "expect A ~> B",
        "expect A U B",
        "expect A leads to B",
        "expect A untill B",
        "expect always eventualy A",
        "expect forall(i in 0..2: A)",
        "expect live and safe",
        "expect always bounded",
        "expect eventually",
        "expect A until",
        "expect A\nleads_to B",
        "expect a == next b",
        "expect eventually t",
        "expect eventually a",
        "expect eventually dedlock",
        "expect fires(a)",
        "expect fires(t[0])",
        "expect fires()",
        "expect fires t",
        "expect A + 1 > 0",
        "expect A[0]",
        "expect x: A, x: B",
        "expect eventually final",
        "expect can_finish",
        "place final; expect eventually final",
        "let safe = A; expect safe",
        "expect D; let D = A",
        "let n = 2; place p = n",
        "let x[0] = A",
        "let x = a +; expect x, x > 0",
        "let a = 1",
        "fair a",
        "fair",
        "fair t and u",
        "strongly t",
        "final eventually A",
        "final final",
        "ask a",
        "ask max A",
        "ask max a*b",
        "trans v: -> if a != 0",
        "trans v: -> if a <= 9223372036854775807",
    ];
    let report = |line: &&str| format!("{line:?}\n{}\n", problems(&format!("{NET}{line}"), Petri));
    insta::assert_snapshot!("mistakes", claims.iter().map(report).collect::<Vec<_>>().join("\n"), "");
}

#[test]
fn the_signs_of_other_logics_are_mended() {
    for (wrong, right) in [("AG(A)", "G a"), ("A->B", "(!a | b)"), ("<>A", "F a"), ("A ~> B", "G (!a | F b)")] {
        let text = format!("{NET}expect {wrong}");
        let mended = apply(&text, &[read(&text, Petri).problems[0].fixes[0].edit.clone()]);
        assert_eq!(symbols(&sound(&mended).expectations[0]), right, "{mended}");
    }
}
