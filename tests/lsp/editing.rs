//! Hints, lenses, quick fixes and formatting.

use serde_json::{Value, json};

use crate::client::position;
use crate::fixture::{Fixture, PHILOSOPHERS, POOL, assert_has, at, petri, string, stuck_pool, tina};

fn with_hints(fixture: &mut Fixture) -> String {
    let range = json!({"start": position("", 0), "end": {"line": 999, "character": 0}});
    let hints = fixture.list("textDocument/inlayHint", json!({"range": range}));
    let edit = |hint: &Value| {
        let range = json!({"start": hint["position"], "end": hint["position"]});
        json!({"range": range, "newText": format!("‹{}›", string(&hint["label"]))})
    };
    fixture.edited(&hints.iter().map(edit).collect())
}

/// The title of each quick fix at the cursor, and the text after it.
fn fixes(fixture: &mut Fixture) -> Vec<(String, String)> {
    let actions = fixture.list("textDocument/codeAction", json!({"context": {"diagnostics": []}}));
    let fix =
        |action: &Value| (string(&action["title"]).to_owned(), fixture.edited(&action["edit"]["changes"][fixture.uri]));
    actions.iter().map(fix).collect()
}

#[test]
fn hints_show_bounds_and_values_unless_switched_off() {
    let mut fixture = petri("const n = 2 * 3\nplace a = n, b\ntrans go: 2*a -> b\ntrans back: b -> 2*a");
    assert_has(&with_hints(&mut fixture), &["const n = 2 * 3‹= 6›\nplace a = n‹= 6›‹≤ 6›, b‹≤ 3›\n"]);
    assert_has(&with_hints(&mut petri(POOL)), &["place Out = users‹≤ 15›, "]);
    let settings = json!({"petrel": {"inlayHints": {"values": false}}});
    fixture.client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
    assert_has(&with_hints(&mut fixture), &["const n = 2 * 3\nplace a = n‹≤ 6›, b‹≤ 3›\n"]);
    assert_eq!(with_hints(&mut tina("pl a (2)\ntr t a -> a b*2")), "pl a (2)‹≤ 2›\ntr t a -> a b*2‹unbounded›");
}

#[test]
fn lenses_give_the_verdicts_and_the_witness() {
    let mut pool = petri(&stuck_pool());
    let lenses = pool.list("textDocument/codeLens", json!({}));
    let commands: Vec<_> = lenses.iter().map(|lens| lens["command"].clone()).collect();
    let summary = json!({"title": pool.message("summary"), "command": "petrel.showPreview", "arguments": [pool.uri]});
    let arguments = [pool.uri, "deadlock_free"];
    let witness =
        json!({"title": "▶ Show the deadlock (50 steps)", "command": "petrel.showWitness", "arguments": arguments});
    assert_eq!(commands, [summary, witness]);
    assert_eq!(pool.located(&lenses[1]["range"]), "3:Cabins");
    assert_eq!(pool.replace(POOL).list("textDocument/codeLens", json!({})).len(), 1);
}

#[test]
fn a_slip_is_corrected_or_declared() {
    let mut pool = petri(&POOL.replace("Entered + Cabins", "Entered + $0Cabin"));
    let found = fixes(&mut pool);
    assert_eq!(found[0].1, POOL);
    assert!(pool.replace(&found[1].1).diagnostics.iter().all(|diagnostic| diagnostic["severity"] != 1));
}

#[test]
fn a_workflow_gets_its_token() {
    let found = fixes(&mut petri("place $0i, o # ends\ntrans t: i -> o\n"));
    assert_eq!(found, [("Put 1 token in i".to_owned(), "place i = 1, o # ends\ntrans t: i -> o\n".to_owned())]);
    let mut net = tina("tr t $0i -> o\n");
    let (_, text) = fixes(&mut net).remove(0);
    assert_eq!(net.replace(&text).findings(), [""; 0]);
}

#[test]
fn every_repair_on_a_warning_mends_it() {
    let unbounded = "place $0queue\ntrans put: -> queue\ntrans get: queue ->\n".to_owned();
    for (text, property) in [
        (at(&stuck_pool(), "Cabins"), "live"),
        (format!("{}expect $0live\n", stuck_pool()), "live"),
        (at(PHILOSOPHERS, "fork"), "live"),
        (unbounded, "bounded"),
    ] {
        let mut fixture = petri(&text);
        let found = fixes(&mut fixture);
        assert!(!found.is_empty(), "{text}");
        for (title, repaired) in found {
            assert_eq!(fixture.replace(&repaired).diagnostic("summary")["data"]["verdicts"][property], true, "{title}");
        }
    }
}

#[test]
fn formatting_edits_only_the_lines_that_change() {
    let options = json!({"options": {"tabSize": 4, "insertSpaces": true}});
    let mut fixture = petri("# é\nplace   a=1\n\nexpect live\n");
    let edits = fixture.request("textDocument/formatting", options.clone());
    assert_eq!((fixture.slice(&edits[0]["range"]), &edits[0]["newText"]), ("place   a=1\n", &json!("place a = 1\n")));
    assert_eq!(fixture.replace("place a = 1\n").request("textDocument/formatting", options.clone()), json!([]));
    assert_eq!(fixture.replace("place   a=\n").request("textDocument/formatting", options), Value::Null);
}
