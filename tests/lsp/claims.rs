//! Claims about runs in the editor: their fixes, hints and lenses.

use serde_json::{Value, json};

use crate::fixture::{Fixture, at, petri, string};

const LOCK: &str = "\
place lock = 1
for i in 0..2 {
    place idle[i] = 1, waiting[i], inside[i]
    trans ask[i]:   idle[i] -> waiting[i]
    trans enter[i]: waiting[i] + lock -> inside[i]
    trans leave[i]: inside[i] -> idle[i] + lock  # Gives it back.
    expect waiting[i] == 1 leads_to inside[i] == 1
}
";

/// The title of the first fix at the cursor, and the text that it gives.
fn fixed(fixture: &mut Fixture) -> (String, String) {
    let actions = fixture.found_actions();
    (string(&actions[0]["title"]).to_owned(), fixture.edited(&actions[0]["edit"]["changes"][fixture.uri]))
}

#[test]
fn fairness_is_added_where_the_transition_is_declared() {
    let mut fixture = petri(&at(LOCK, "expect"));
    assert_eq!(fixture.findings(), ["expectation on waiting[i] == 1 leads_to inside[i] == 1"]);
    let (title, text) = fixed(&mut fixture);
    assert_eq!(title, "Assume `strongly fair enter[i]` (makes the claim hold)");
    assert_eq!(text, LOCK.replace("    expect", "    strongly fair enter[i]\n    expect"));
    assert_eq!(fixture.replace(&text).findings(), [""; 0]);
    assert_eq!(fixed(fixture.replace(&at(&text.replace("strongly ", ""), "expect"))).1, text);
}

#[test]
fn the_weakest_fairness_is_offered_and_none_that_does_not_help() {
    let clock =
        "place a = 1, z\r\ntrans tick: ->\r\nfor i in 0..2 { trans go[i]: a -> z }\r\n$0expect eventually z == 1";
    let mut fixture = petri(clock);
    assert_eq!(fixed(&mut fixture).1, clock.replace("$0", "") + "\r\nfair go[0]\r\n");
    fixture.replace(&clock.replace("z == 1", "z == 2"));
    assert_eq!(fixture.actions(), [Value::Null; 0]);
}

#[test]
fn a_net_that_runs_to_its_sinks_gets_its_end() {
    let mut fixture = petri("place a = 1, b = 1, $0good, bad\ntrans t: a + b -> good\ntrans u: a + b -> bad\n");
    let (title, text) = fixed(&mut fixture);
    assert_eq!(title, "Declare it a good end: `final a + b == 0`");
    assert_eq!(fixture.replace(&text).findings(), [""; 0]);
    assert!(fixture.message("summary").contains("can always finish"));
    assert_eq!(fixture.list("textDocument/codeLens", json!({})).len(), 1);
}

#[test]
fn answers_are_hints() {
    let asks = "ask max lock, min 2*lock - 1\nfor k in 0..3 { ask max k*lock, min lock }\nplace log\ntrans note: -> log\nask max $0log";
    let mut fixture = petri(&format!("{LOCK}{asks}"));
    let everywhere = json!({"range": {"start": {"line": 0, "character": 0}, "end": {"line": 99, "character": 0}}});
    let hints = fixture.list("textDocument/inlayHint", everywhere);
    let answers: Vec<_> =
        hints.iter().map(|hint| string(&hint["label"])).filter(|label| label.starts_with('=')).collect();
    assert_eq!(answers, ["= 1", "= -1", "= 0, 1 and 2", "= 0", "= unbounded"]);
    let hover = fixture.replace(&at(&format!("{LOCK}ask max lock"), "max")).request("textDocument/hover", json!({}));
    assert!(string(&hover["contents"]["value"]).contains("**Answer**: max lock is 1"), "{hover}");
}

#[test]
fn a_counterexample_is_listed_and_has_a_lens() {
    let mut fixture = petri(&format!("{LOCK}expect always reachable initial"));
    let lenses = fixture.list("textDocument/codeLens", json!({}));
    assert_eq!(lenses.len(), 2);
    assert_eq!(lenses[1]["command"]["title"], "▶ Show the witness (4 steps)");
    let first = &fixture.list("petrel/witnesses", json!({}))[0];
    assert!(first["id"] == "expect:0" && string(&first["title"]).contains("can stay marked for ever"), "{first}");
}

#[test]
fn the_deadlock_that_is_listed_is_the_one_that_is_no_end() {
    let text = "place a = 1, b, c, z; trans quit: a -> z; trans on: a -> b; trans off: b -> c; final z == 1";
    let mut fixture = petri(text);
    assert_eq!(fixture.list("petrel/witnesses", json!({}))[0]["title"], "The net can get stuck after 2 steps");
    fixture.replace(&format!("{text} or c == 1"));
    assert!(string(&fixture.list("petrel/witnesses", json!({}))[0]["title"]).starts_with("The net can finish in "));
}
