use petrel_syntax::Format::Petri;
use petrel_syntax::{Claim, ReadOptions, Value};

use crate::{EVERYTHING, LAUNDRY, net, outline, read};

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(outline(&net(text, Petri)), expected);
}

#[test]
fn every_construct_has_its_meaning() {
    check(
        EVERYTHING,
        "a \"lock\"=1 idle=2 écrit slot[0]=1 slot[1]=1 slot[2]=1 | pass[0]: 2slot[0] ?1idle !2écrit > 2slot[1] \
         | pass[1]: slot[1] > | pass[2]: slot[2] ?1idle !2écrit > slot[0] \
         | write: idle slot[0] slot[1] slot[2] > a \"lock\" écrit",
    );
}

#[test]
fn arcs_add_up_and_zero_is_none() {
    check("trans t: p + p + 0*q -> 2*3*q; place p, q", "p q | t: 2p > 6q");
    check("place p; trans t: ->; trans u: -> if p < 0", "p | t: > | u: !0p >");
}

#[test]
fn arithmetic_is_euclidean_and_exact() {
    check(
        "place a = -7 % 3, b = -(-7 / 2), c = 7 % -3, d = 10 - 2 - 3, e = 2 + 3*4, f = --1",
        "a=2 b=4 c=1 d=5 e=14 f=1",
    );
    check("place a = 9_223_372_036_854_775_807", "a=9223372036854775807");
}

#[test]
fn only_twelve_words_are_reserved() {
    check(
        "place safe, sum, always, live; trans reachable: sum -> safe; expect always always <= sum",
        "safe sum always live | reachable: sum > safe",
    );
}

#[test]
fn an_indexed_name_is_an_ordinary_name() {
    check(
        r#"place a[1], "b[-2][0]", "c[01]"; trans t: "a[1]" -> b[0 - 2][0] + "c[01]""#,
        "a[1] b[-2][0] c[01] | t: a[1] > b[-2][0] c[01]",
    );
}

#[test]
fn a_range_that_does_not_rise_is_empty() {
    check(
        "place p; for i in 3..3 { place a[i] }; for i in 3..-9 { place b[i] }; trans t: sum(i in 1..0: p) ->",
        "p | t: >",
    );
}

#[test]
fn conditions_stop_early_and_constants_end_with_their_block() {
    check(
        "const t = [5]; for i in 0..2 { if i > 0 and t[i - 1] == 5 { const m = 2; place p = m } }; const m = 3; place q = m",
        "p=2 q=3",
    );
}

#[test]
fn a_line_goes_on_after_an_open_end() {
    check(
        "const t = [\n1, # one\n\n2\n]\nplace a = t[1],\nb\ntrans t1: a +\n# why\nb ->\nif 1 == 2 {}\nelse { place c }",
        "a=2 b c | t1: a b >",
    );
}

#[test]
fn text_as_people_save_it_gives_the_same_net() {
    let variants = [
        LAUNDRY.replace('\n', "\r\n"),
        LAUNDRY.replace('\n', "\r"),
        LAUNDRY.replace(' ', "\t"),
        LAUNDRY.replace(' ', "\u{a0}"),
        format!("\u{feff}{}", LAUNDRY.trim_end()),
    ];
    variants.iter().for_each(|variant| assert_eq!(net(variant, Petri), net(LAUNDRY, Petri)));
}

#[test]
fn settings_replace_top_level_constants() {
    let text = "const n = 1, twice = 2*n, t = [1]; place p = twice + t[0]; if n > 0 { const inner = 1 }";
    let set = |name: &str, value: &str| {
        petrel_syntax::read(text, Petri, &ReadOptions::default().with(name, value.parse::<Value>().unwrap()))
    };
    assert_eq!(set("n", "1_0").net.unwrap().initial_marking(), [21]);
    assert_eq!(set("t", "[5, 6]").net.unwrap().initial_marking(), [7]);
    assert_eq!(
        set("twise", "1").problems[0].message,
        "there is no top-level constant `twise` to set; did you mean `twice`?"
    );
    assert!(set("inner", "1").net.is_none() && set("t", "1").net.is_none() && set("n", "[1]").net.is_none());
}

#[test]
fn claims_keep_their_text_and_turn() {
    let expectations = read(EVERYTHING, Petri).expectations;
    assert_eq!(expectations.len(), 5);
    assert_eq!(expectations[2].text, "always slot[i] + 2*slot[next] <= 1_000 (i = 2)");
    assert_eq!(expectations[3].claim, Claim::Property { name: "live", value: false });
}

#[test]
fn conditions_hold_where_their_text_does() {
    type Oracle = fn(i64, i64) -> bool;
    let cases: [(&str, Oracle); 7] = [
        ("a < b", |a, b| a < b),
        ("a + 1 > 2*b", |a, b| a + 1 > 2 * b),
        ("a == b - k", |a, b| a == b - 2),
        ("(a + b)*k != 6", |a, b| (a + b) * 2 != 6),
        ("not a >= 2 or b <= 1 and a > 2", |a, b| a < 2 || b <= 1 && a > 2),
        ("not (a - (b - a) <= -a or k/2 == b)", |a, b| !(3 * a <= b || b == 1)),
        ("sum(i in 0..3: i*a) - 3*a >= b", |_, b| b == 0),
    ];
    for (text, oracle) in cases {
        let document = read(&format!("const k = 2; place a, b; expect reachable {text}"), Petri);
        let Claim::Reachable(condition) = &document.expectations[0].claim else { panic!("{text}") };
        for (a, b) in (0..5).flat_map(|a| (0..5).map(move |b| (a, b))) {
            assert_eq!(condition.holds(&[a, b]), Some(oracle(a, b)), "{text} at {a}, {b}");
        }
    }
}
