//! Sync, cancellation, progress and settings.

use serde_json::{Value, json};

use crate::client::{Client, endless_net};
use crate::fixture::{POOL, assert_has, string, stuck_pool, unhurried};

const URI: &str = "file:///model.petri";

fn summary(diagnostics: &[Value]) -> &Value {
    diagnostics.iter().find(|diagnostic| diagnostic["code"] == "summary").unwrap()
}

fn patient(capabilities: Value) -> Client {
    Client::start(capabilities, unhurried())
}

#[test]
fn positions_count_what_the_client_asks_for() {
    for (offered, column) in [(json!(["utf-16"]), 12), (json!(["utf-8", "utf-16"]), 14)] {
        let mut client = Client::start(json!({"general": {"positionEncodings": offered}}), Value::Null);
        client.open(URI, "place \"😀\", a\ntrans t: \"😀\" -> a");
        let at = |character| json!({"line": 0, "character": character});
        client.change(URI, 2, json!({"range": {"start": at(column), "end": at(column)}, "text": "new, "}));
        let diagnostics = client.settled(URI, 2);
        let isolated = diagnostics.iter().find(|diagnostic| diagnostic["code"] == "isolated").unwrap();
        assert_eq!(isolated["range"], json!({"start": at(column), "end": at(column + 3)}));
    }
}

#[test]
fn an_edit_cancels_the_analysis_and_its_progress() {
    let mut client = patient(json!({"window": {"workDoneProgress": true}}));
    client.open(URI, &endless_net(0));
    let diagnostics = client.published(URI, 1);
    assert_eq!(summary(&diagnostics)["data"]["done"], false);
    let begin = client.wait_for(|message| message["params"]["value"]["kind"] == "begin");
    assert_eq!(begin["params"]["value"]["title"], "Analysing model.petri");
    let hover = json!({"textDocument": {"uri": URI}, "position": {"line": 0, "character": 0}});
    assert_has(string(&client.request("textDocument/hover", hover)["contents"]["value"]), &["analysing…"]);

    client.change(URI, 2, json!({"text": POOL}));
    assert_eq!(summary(&client.settled(URI, 2))["data"]["verdicts"]["live"], true);
    client.wait_for(|message| message["params"]["value"]["kind"] == "end");
}

#[test]
fn an_edit_that_leaves_the_net_the_same_starts_no_analysis() {
    let mut client = Client::start(json!({}), json!({"analysis": {"timeout": 0.5}}));
    client.open(URI, &endless_net(0));
    let verdicts = summary(&client.settled(URI, 1))["data"].clone();
    client.change(URI, 2, json!({"text": format!("half typed\n{}", endless_net(0))}));
    assert_eq!(client.published(URI, 2)[0]["code"], "syntax");
    client.change(URI, 3, json!({"text": format!("# half typed\n{}", endless_net(0))}));
    let diagnostics = client.published(URI, 3);
    assert_eq!(
        (&summary(&diagnostics)["data"], &summary(&diagnostics)["range"]["start"]["line"]),
        (&verdicts, &json!(1))
    );
}

#[test]
fn no_verdict_is_published_for_another_text() {
    let mut client = patient(json!({}));
    client.open(URI, POOL);
    for version in 2..=60 {
        client.change(URI, version, json!({"text": if version % 2 == 0 { stuck_pool() } else { POOL.to_owned() }}));
        std::thread::sleep(std::time::Duration::from_millis(version as u64));
    }
    assert_eq!(summary(&client.settled(URI, 60))["data"]["verdicts"]["live"], false);
    let mut latest = 0;
    for params in client.unread.iter().map(|message| &message["params"]) {
        let version = params["version"].as_i64().unwrap();
        assert!(version >= std::mem::replace(&mut latest, version));
        assert_ne!(summary(params["diagnostics"].as_array().unwrap())["data"]["verdicts"]["live"], version % 2 == 0);
    }
}

#[test]
fn a_long_analysis_does_not_hold_up_another_file() {
    let mut client = patient(json!({}));
    client.open("file:///endless.petri", &endless_net(0));
    client.published("file:///endless.petri", 1);
    client.open(URI, "");
    // A busy machine may spoil one short turn, but not all of them.
    let is_decided = (2..3000).any(|version| {
        client.change(URI, version, json!({"text": format!("place a = {version}\ntrans t: a -> a")}));
        let lenses = client.request("textDocument/codeLens", json!({"textDocument": {"uri": URI}}));
        string(&lenses[0]["command"]["title"]).ends_with("live · reversible")
    });
    assert!(is_decided);
}

/// The ring is too large for a short attempt beside the others, so it is decided only if it takes their turn.
#[test]
fn the_file_last_typed_in_goes_first() {
    let mut client = patient(json!({}));
    client.open(URI, "");
    for copy in 0..3 {
        let uri = format!("file:///endless{copy}.petri");
        client.open(&uri, &endless_net(copy));
        client.published(&uri, 1);
    }
    let ring = "for i in 0..3000 {\n place p[i] = 1\n trans t[i]: p[i] -> p[(i + 1) % 3000]\n}";
    client.change(URI, 2, json!({"text": ring}));
    assert_eq!(summary(&client.settled(URI, 2))["data"]["verdicts"]["live"], true);
}

#[test]
fn a_document_can_be_opened_twice() {
    let mut client = patient(json!({}));
    client.open(URI, &endless_net(0));
    client.open(URI, "");
    client.change(URI, 2, json!({"text": POOL}));
    assert_eq!(summary(&client.settled(URI, 2))["data"]["verdicts"]["live"], true);
}

#[test]
fn a_new_time_budget_applies_at_once_and_a_bad_one_is_named() {
    let mut client = patient(json!({"workspace": {"configuration": true}}));
    client.open(URI, &endless_net(0));
    client.published(URI, 1);
    client.settings = json!({"analysis": {"timeout": 0.05, "memoryLimit": "lots"}});
    client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    let diagnostics = client.settled(URI, 1);
    let claim = diagnostics.iter().find(|diagnostic| diagnostic["code"] == "expectation").unwrap();
    assert_eq!(claim["severity"], 2);
    assert_has(string(&claim["message"]), &["is undecided", "time"]);
    let complaint = client.wait_for(|message| message["method"] == "window/showMessage");
    assert_has(string(&complaint["params"]["message"]), &["petrel.analysis.memoryLimit", "lots"]);
}

#[test]
fn closing_clears_the_diagnostics() {
    let mut client = patient(json!({"workspace": {"codeLens": {"refreshSupport": true}}}));
    client.open(URI, &stuck_pool());
    client.settled(URI, 1);
    client.wait_for(|message| message["method"] == "workspace/codeLens/refresh");
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    assert_eq!(client.published(URI, 1), [Value::Null; 0]);
}

#[test]
fn exit_after_shutdown_is_a_success_even_during_an_analysis() {
    let mut client = patient(json!({}));
    client.open(URI, &endless_net(0));
    client.published(URI, 1);
    client.request("shutdown", Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.process.wait().unwrap().code(), Some(0));
}
