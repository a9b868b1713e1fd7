//! Hints, lenses, quick fixes and formatting.

use serde_json::{Value, json};

use crate::client::position;
use crate::fixture::{Fixture, PHILOSOPHERS, POOL, assert_has, at, petri, pnml, string, stuck_pool, tina};

fn with_hints(fixture: &mut Fixture) -> String {
    let range = json!({"start": position("", 0), "end": {"line": 999, "character": 0}});
    let hints = fixture.list("textDocument/inlayHint", json!({"range": range}));
    let edit = |hint: &Value| {
        let range = json!({"start": hint["position"], "end": hint["position"]});
        json!({"range": range, "newText": format!("‹{}›", string(&hint["label"]))})
    };
    fixture.edited(&hints.iter().map(edit).collect())
}

#[track_caller]
fn assert_hints(fixture: &mut Fixture, part: &str) {
    assert_has(&fixture.patiently(with_hints, |text| text.contains(part)), &[part]);
}

#[test]
fn a_coloured_place_is_described_as_a_whole() {
    let range = r#"<finiteintrange start="1" end="2"/>"#;
    let all = format!("<structure><all>{range}</all></structure>");
    let mut fixture = pnml(&format!(
        r#"<pnml><net id="n"><place id="$0p"><type><structure>{range}</structure></type>
        <hlinitialMarking>{all}</hlinitialMarking></place><transition id="t"/>
        <arc source="p" target="t"><hlinscription>{all}</hlinscription></arc></net></pnml>"#
    ));
    assert_hints(&mut fixture, r#"id="p"‹(max 1 of a colour)›"#);
    let hover = fixture.request("textDocument/hover", json!({})).to_string().replace('\\', "");
    assert!(hover.contains("Its colours are") && hover.contains("p[1] and p[2]"), "{hover}");
}

/// The title of each quick fix at the cursor, and the text after it.
fn fixes(fixture: &mut Fixture) -> Vec<(String, String)> {
    let actions = fixture.found_actions();
    let fix =
        |action: &Value| (string(&action["title"]).to_owned(), fixture.edited(&action["edit"]["changes"][fixture.uri]));
    actions.iter().map(fix).collect()
}

#[test]
fn hints_show_bounds_and_values_unless_switched_off() {
    let mut fixture = petri("const n = 2 * 3\nplace a = n, b\ntrans go: 2*a -> b\ntrans back: b -> 2*a");
    assert_hints(&mut fixture, "const n = 2 * 3‹= 6›\nplace a = n‹= 6›‹(max 6)›, b‹(max 3)›\n");
    assert_hints(&mut petri(POOL), "place Out = users‹(max 15)›, ");
    assert_hints(&mut petri(PHILOSOPHERS), "fork[i] = 1, think[i] = 1, hungry[i], eat[i]‹(max 1 each)›\n");
    assert_eq!(with_hints(&mut petri("place a = 1, b")), "place a = 1, b");
    let settings = json!({"petrel": {"inlayHints": {"values": false}}});
    fixture.client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
    assert_has(&with_hints(&mut fixture), &["const n = 2 * 3\nplace a = n‹(max 6)›, b‹(max 3)›\n"]);
    let expected = "pl a (2)‹(max 2)›\ntr t a -> a b*2‹(unbounded)›";
    assert_eq!(tina("pl a (2)\ntr t a -> a b*2").patiently(with_hints, |text| text == expected), expected);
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
    let crowded =
        pool.replace("place a = 1, b\ntrans t: a -> b\ntrans u: 2*b -> a").list("textDocument/codeLens", json!({}));
    assert_eq!(crowded[0]["command"]["title"], "▶ Show the deadlock (1 step)");
    assert_eq!(crowded[0]["range"], crowded[1]["range"]);
    let waiting = pool.replace(&format!("{POOL}trans")).list("textDocument/codeLens", json!({}));
    assert_eq!(waiting[0]["command"]["title"], "no verdicts while the text has errors");
    assert_eq!(pool.located(&waiting[0]["range"]), "1:net pool");
}

#[test]
fn a_slip_is_corrected_or_declared() {
    let mut pool = petri(&POOL.replace("Entered + Cabins", "Entered + $0Cabin"));
    let found = fixes(&mut pool);
    assert_eq!(found[0].1, POOL);
    assert!(pool.replace(&found[1].1).diagnostics.iter().all(|diagnostic| diagnostic["severity"] != 1));
}

#[test]
fn one_fix_declares_all_missing_places() {
    let mut fixture = petri("");
    for (text, count, declared) in [
        ("trans t: $0a -> b\r\ntrans u: b -> a + c\r\n", 3, "place a, b, c\r\ntrans t"),
        ("net n; trans t: $0p[0] -> p[1] + \"a; b\"", 3, "net n; place p[0], p[1], \"a; b\"; trans t"),
        (
            "for i in 0..3 {\n  trans t[i]: $0lock + f[(i + 1) % 3] -> g[i]\n  trans u[i]: f[i] -> f[0]\n}",
            3,
            "place lock\nfor i in 0..3 {\n  trans t[i]: lock + f[(i + 1) % 3] -> g[i]\n  place f[i], g[i]\n",
        ),
    ] {
        let (title, mended) = fixes(fixture.replace(text)).remove(0);
        assert_eq!(title, format!("Declare all {count} missing places"));
        assert_has(&mended, &[declared]);
        assert!(fixture.replace(&mended).diagnostics.iter().all(|found| found["severity"] != 1), "{mended}");
    }
}

#[test]
fn more_places_are_declared_than_errors_are_shown() {
    let chain: String = (0..250).map(|step| format!("trans t{step}: p{step} -> p{}\n", step + 1)).collect();
    let mut fixture = petri(&at(&chain, "p0"));
    let (title, mended) = fixes(&mut fixture).remove(0);
    assert_eq!(title, "Declare all 251 missing places");
    assert!(fixture.replace(&mended).diagnostics.iter().all(|found| found["severity"] != 1));
}

#[test]
fn a_repair_is_offered_on_the_line_that_it_edits() {
    let constants = |text: &str| text.lines().nth(1).unwrap().to_owned();
    let mut pool = petri(&at(&stuck_pool(), "const"));
    let found = fixes(&mut pool);
    assert!(found.iter().any(|(_, text)| text == POOL), "{found:?}");
    assert!(found.iter().all(|(_, text)| constants(text) != constants(&stuck_pool())), "{found:?}");
    assert_eq!(pool.replace(&at(&stuck_pool(), "net pool")).actions(), [Value::Null; 0]);
}

#[test]
fn an_export_names_all_that_it_loses() {
    let losses =
        |mut fixture: Fixture, to: &str| fixture.request("petrel/convert", json!({"to": to}))["warnings"].take();
    let text = "# Why.\nconst n = 2\nfor i in 0..n { if i < 1 { place p[i] } }\nexpect live";
    let expected = [
        "loops and sums are unrolled",
        "constants are replaced by their values",
        "the `expect` claims are left out",
        "of each `if`, only the branch that is taken is kept",
        "comments are left out",
    ];
    assert_eq!(losses(petri(text), "petri"), json!(expected));
    assert_eq!(losses(petri(text), "svg"), json!([]));
    assert_eq!(losses(petri("place \"# for\"\ntrans t: -> if \"# for\" < 1"), "net"), json!([]));
    assert_eq!(
        losses(tina("nt n 1 {a note}\ntr t a -> b"), "petri"),
        json!(["notes and the labels of places are left out"])
    );
    let drawn = r#"<pnml><net id="n"><place id="p"><graphics><position x="1" y="2"/></graphics></place></net></pnml>"#;
    assert_eq!(losses(pnml(drawn), "petri"), json!([]));
    assert_eq!(losses(pnml(drawn), "net"), json!(["the positions of the nodes are left out"]));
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
    let told = fixture.client.wait_for(|message| message["method"] == "window/showMessage");
    let why = "Not formatted, because of the error on line 1: expected a number or a name after `=`";
    assert_eq!(told["params"]["message"], why);
}

#[test]
fn a_listed_witness_says_where_it_repeats() {
    let repeated = |text: &str, id: &str| {
        let witnesses = petri(text).list("petrel/witnesses", json!({}));
        let found = witnesses.iter().find(|witness| witness["id"] == id).unwrap();
        let steps = &found["steps"].as_array().unwrap()[found["repeatsFrom"].as_u64()? as usize..];
        Some(steps.iter().map(|step| string(&step["label"])).collect::<Vec<_>>().join(" "))
    };
    let clock = "place off = 1, left, right, count
        trans start: off -> left; trans tick: left -> right; trans tock: right -> left";
    assert_eq!(repeated(&format!("{clock}\nexpect eventually count > 0"), "expect:0").unwrap(), "tick tock");
    assert_eq!(
        repeated("place off = 1, on, n; trans go: off -> on; trans add: on -> on + n", "bounded").unwrap(),
        "add (3 ×)"
    );
    assert_eq!(repeated(&stuck_pool(), "deadlock_free"), None);
}
