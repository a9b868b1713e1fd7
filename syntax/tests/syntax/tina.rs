use petrel_net::Unmodelled;
use petrel_syntax::Format::Tina;

use crate::{TINA, net, outline, problems, read};

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(outline(&net(text, Tina)), expected);
}

#[test]
fn every_construct_has_its_meaning() {
    check(TINA, "p0=2000 p {1} p2 | t0: 2p0 ?1p {1} !3p2 > p2 | 1t: p2 > 3p0 | t3: 4p0 >");
    check("pl p: q (1E) pl {#}(0) t*2M->t?1 u?-1", "p=1000000000000000000 # | t: ?1# > 2000000# | u: !1# >");
    check("net net\ntr x x' x -> pl2\nTR pl\ntr v ->", "x' x pl2 | x: x' x > pl2 | pl: > | v: >");
    check("# nothing", "");
}

#[test]
fn text_as_people_save_it_gives_the_same_net() {
    for variant in [
        TINA.replace('\n', "\r\n"),
        TINA.replace('\n', "\r"),
        TINA.replace(" ->", "\u{a0}->\t"),
        format!("\u{feff}{}", TINA.trim_end()),
    ] {
        assert_eq!(net(&variant, Tina), net(TINA, Tina));
    }
}

#[test]
fn repeats_add_up_with_a_warning() {
    let text = "pl p (1)\ntr t p ->\npl p (2)\ntr t p -> p";
    check(text, "p=3 | t: 2p > p");
    let wanted = "duplicate «2» `p` is marked again, and its tokens add up to 3\nduplicate «t» `t` is declared again, and its arcs add up";
    assert_eq!(problems(text, Tina), wanted);
}

#[test]
fn a_keyword_among_arcs_draws_a_warning() {
    assert_eq!(
        problems("tr send a -> net b", Tina),
        "syntax «net» `net` starts a new declaration here; as a name, write `{net}`"
    );
}

#[test]
fn nothing_that_changes_behaviour_is_dropped_in_silence() {
    assert!(read("tr t [0,w[ p ->", Tina).notes.is_empty());
    for interval in ["[0,1]", "]0,w[", "[1,w["] {
        assert!(read(&format!("tr t {interval} p ->"), Tina).notes[0].contains("untimed"));
    }
    for (text, feature) in [
        ("pr a b > c\ntr a [1,2]", Unmodelled::Priorities),
        ("pr a > t\ntr t p!1 ->", Unmodelled::Stopwatches),
        ("tr t p!1 ->", Unmodelled::Stopwatches),
        ("pl p -> t!-1", Unmodelled::Stopwatches),
    ] {
        assert_eq!(net(text, Tina).unmodelled(), Some(feature));
        assert!(net(text, Tina).priorities().is_empty());
        assert!(problems(text, Tina).contains("behaviour stays unknown"));
    }
}

#[test]
fn priorities_without_time_are_kept() {
    let text = "tr a\ntr b\ntr c p ->\ntr d\npr a b < c\npr d > c";
    assert_eq!((net(text, Tina).enabled_with_priorities(&[0]), problems(text, Tina)), (vec![3], String::new()));
    assert_eq!(net("tr a\ntr b\npr a < b", Tina).enabled_with_priorities(&[]), [1]);
    assert!(problems("pr a > b\npr a < b", Tina).contains("go round in a circle"));
}

#[test]
fn messages() {
    let texts = [
        "tr t p** -> q",
        "tr t p\ntr u p -> q?1\npl p (x)",
        "tr t p → q",
        "tr t p + q ->",
        "tr t a.b ->",
        "tr t {open ->\ntr u {v} ->",
        "tr t [3,2] ->",
        "tr t p? ->",
        "tr t a -> b\ntx u b -> a",
        "pl p (10E)",
        "pl p (-1)",
        "pl p (9E)\npl p (9E)",
        "tr t p*9E p*9E ->",
        "tr\npl p\nlb ghost l",
        "hello",
        "|0|\n|\nf 0 1 0 1 0 0 0",
        "% graph\n*Vertices 2\n1 \"a\"",
        "(export (version \"E\")\n  (nets))",
        "place x := 1\ntransition a\nflow x ---> a",
        "PLACE a;\nMARKING a: 1;",
        "net pool\nplace a\ntrans t: a ->",
    ];
    assert!(texts.iter().all(|text| read(text, Tina).net.is_none()));
    insta::assert_snapshot!(texts.map(|text| format!("{text:?}\n{}\n", problems(text, Tina))).join("\n"));
}
