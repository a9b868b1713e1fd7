//! The one line that says how a net stands.

use serde_json::json;

use crate::fixture::{Fixture, POOL, petri, string, stuck_pool, tina};

const STRUCTURE: &str = "H1S-WMG≤ · structurally bounded · 4 minimal siphons";

fn headline(fixture: &Fixture) -> &str {
    string(&fixture.diagnostic("summary")["data"]["headline"])
}

#[test]
fn the_worst_news_comes_first() {
    let mut pool = petri(&format!("{}expect bounded, live, conservative", stuck_pool()));
    let news = "1 of 3 claims fails · not live (deadlock) · not reversible";
    assert_eq!(pool.message("summary"), format!("{news} · {STRUCTURE}"));
    assert_eq!(headline(&pool), news);
    assert_eq!(pool.diagnostic("summary")["data"]["claims"], json!({"held": 2, "failed": 1, "undecided": 0}));

    pool.replace(&format!("{POOL}expect safe"));
    assert_eq!(pool.message("summary"), format!("1 claim fails · {STRUCTURE} · live · reversible"));

    pool.replace("place queue\ntrans put: -> queue\ntrans get: queue ->");
    assert!(headline(&pool).starts_with("unbounded · live"), "{}", headline(&pool));
}

#[test]
fn claims_that_hold_are_counted() {
    let pool = petri(&format!("{POOL}expect live, reversible"));
    assert_eq!(pool.message("summary"), format!("{STRUCTURE} · live · reversible · 2 claims hold"));
    assert_eq!(headline(&pool), "live · 2 claims hold · reversible · structurally bounded");
}

#[test]
fn a_net_without_transitions_says_what_to_type() {
    for (mut fixture, advice) in [
        (petri("net new\n"), "empty net: type `place a = 1, b`, then `trans go: a -> b`"),
        (petri("place cold = 1, hot\n"), "no transitions yet: type `trans go: cold -> hot`"),
        (petri("place p[0] = 1\n"), "no transitions yet: type `trans go: p[0] -> p[0]`"),
        (tina(""), "empty net: type `pl a (1)`, then `tr go a -> b`"),
        (tina("pl {a b} (1)\n"), "no transitions yet: type `tr go {a b} -> {a b}`"),
    ] {
        assert_eq!([fixture.message("summary"), headline(&fixture)], [advice; 2]);
        assert_eq!(fixture.diagnostic("summary")["data"]["isSketch"], true);
        assert_eq!(fixture.list("textDocument/codeLens", json!({})).len(), 1);
        let lines: Vec<_> = advice.split('`').skip(1).step_by(2).collect();
        let followed = fixture.text.clone() + &lines.join("\n");
        assert!(fixture.replace(&followed).message("summary").contains("siphon"), "{followed}");
    }
}
