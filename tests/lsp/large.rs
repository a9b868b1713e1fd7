//! On a large net no request waits for slow work, and what is slow comes later.

use serde_json::{Value, json};

use crate::client::{Client, position};
use crate::fixture::{stuck_pool, unhurried};

const URI: &str = "file:///large.petri";

/// Places that no arc touches make a net large, and leave its analysis quick.
fn open_large(text: &str) -> Client {
    let actions = json!({"codeActionLiteralSupport": {}, "disabledSupport": true});
    let capabilities = json!({"textDocument": {"codeAction": actions}});
    let mut client = Client::start(capabilities, unhurried());
    client.open(URI, &format!("{text}for i in 0..1000 {{ place spare[i] }}\n"));
    client.settled(URI, 1);
    client
}

fn ask(client: &mut Client, method: &str, text: &str, line: &str) -> Vec<Value> {
    let start = text.find(line).unwrap();
    let range = json!({"start": position(text, start), "end": position(text, start + line.len())});
    let params = json!({"textDocument": {"uri": URI}, "range": range, "context": {"diagnostics": []}});
    client.request(method, params).as_array().unwrap().clone()
}

#[test]
fn repairs_are_said_to_be_pending_until_their_search_ends() {
    let text = stuck_pool();
    let mut client = open_large(&text);
    let mut actions = || ask(&mut client, "textDocument/codeAction", &text, "place Out");
    let first = actions();
    assert_eq!(first.len(), 1);
    assert_eq!((&first[0]["title"], &first[0]["edit"]), (&json!("Still looking for repairs"), &Value::Null));
    assert!(first[0]["disabled"].is_object());
    let mut later = (0..3000).map(|_| {
        std::thread::sleep(std::time::Duration::from_millis(100));
        actions()
    });
    assert!(later.any(|actions| actions.iter().all(|action| action["disabled"].is_null())));
}

#[test]
fn the_bounds_that_the_verdicts_show_are_hinted_at_once() {
    let text = "place a = 1, b\ntrans go: a -> b\ntrans back: b -> a\n";
    let mut client = open_large(text);
    let hints = ask(&mut client, "textDocument/inlayHint", text, "place a = 1, b");
    assert_eq!(hints.iter().map(|hint| &hint["label"]).collect::<Vec<_>>(), ["(max 1 each)"]);
}
