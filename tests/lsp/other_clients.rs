//! Clients that can do less than the editors with a plugin, or that depart from the protocol.

use serde_json::{Value, json};

use crate::client::{Client, position};

const URI: &str = "file:///a.petri";
const TEXT: &str = "place stock(3)";

fn at_the_start() -> Value {
    let start = position("", 0);
    json!({"textDocument": {"uri": URI}, "position": start, "range": {"start": start, "end": start}, "context": {"diagnostics": []}})
}

fn opened(capabilities: Value) -> Client {
    let mut client = Client::start(capabilities, Value::Null);
    client.open(URI, TEXT);
    client
}

#[test]
fn markdown_goes_only_to_those_who_declare_it() {
    for (formats, kind) in
        [(Value::Null, "plaintext"), (json!(["plaintext"]), "plaintext"), (json!(["markdown"]), "markdown")]
    {
        let mut client = opened(json!({"textDocument": {"hover": {"contentFormat": formats}}}));
        assert_eq!(client.request("textDocument/hover", at_the_start())["contents"]["kind"], kind);
    }
}

#[test]
fn without_literals_a_fix_is_a_command() {
    assert_eq!(opened(json!({})).request("textDocument/codeAction", at_the_start()), Value::Null);

    let mut client = Client::spawn();
    let offered = client.request("initialize", json!({"capabilities": {"workspace": {"applyEdit": true}}}));
    assert_eq!(offered["capabilities"]["codeActionProvider"], true);
    client.open(URI, TEXT);
    let command = client.request("textDocument/codeAction", at_the_start())[0].take();
    assert_eq!(command["title"], "Change to `= 3`");
    assert_eq!(command["command"], offered["capabilities"]["executeCommandProvider"]["commands"][0]);
    client.request("workspace/executeCommand", command.clone());
    let asked = client.wait_for(|message| message["method"] == "workspace/applyEdit");
    let edit = json!({"range": {"start": position(TEXT, 11), "end": position(TEXT, 14)}, "newText": " = 3"});
    assert_eq!(asked["params"]["edit"]["changes"][URI], json!([edit]));

    client.change(URI, 2, json!({"text": "place other"}));
    let id = client.ask("workspace/executeCommand", command);
    assert_eq!(client.response(id)["error"]["message"], "the text has changed since this fix was offered");
}

#[test]
fn an_off_spec_value_spoils_only_itself() {
    let capabilities = json!({
        "workspace": [],
        "general": {"positionEncodings": ["utf-8", 7]},
        "textDocument": {"hover": {"contentFormat": ["html", "markdown"]}, "completion": true},
    });
    let params =
        json!({"processId": "7", "trace": "on", "rootUri": 1, "workspaceFolders": {}, "capabilities": capabilities});
    let mut client = Client::spawn();
    assert_eq!(client.request("initialize", params)["capabilities"]["positionEncoding"], "utf-8");
    client.open(URI, TEXT);
    assert_eq!(client.request("textDocument/hover", at_the_start())["contents"]["kind"], "markdown");
    assert_eq!(Client::spawn().request("initialize", json!({}))["serverInfo"]["name"], "petrel");
}

#[test]
fn shutdown_takes_any_parameters() {
    for params in [json!({}), json!([]), Value::Null] {
        let mut client = Client::start(json!({}), Value::Null);
        assert_eq!(client.request("shutdown", params.clone()), Value::Null);
        client.notify("exit", params);
        assert_eq!(client.process.wait().unwrap().code(), Some(0));
    }
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_the_process_that_it_was_given() {
    // Another server stands for the editor. It is not collected until the end, as a crashed editor may not be.
    let mut editor = Client::spawn();
    let id = editor.process.id();
    let mut clients = [Client::spawn(), Client::spawn_with(&format!("--clientProcessId={id}")), Client::spawn()];
    for (client, named) in clients.iter_mut().zip([Some(id), None, Some(std::process::id())]) {
        client.request("initialize", json!({"processId": named, "capabilities": {}}));
    }
    editor.process.kill().unwrap();
    if cfg!(not(target_os = "linux")) {
        editor.process.wait().unwrap();
    }
    let [by_message, by_flag, bystander] = &mut clients;
    assert_eq!(by_message.process.wait().unwrap().code(), Some(1));
    assert_eq!(by_flag.process.wait().unwrap().code(), Some(1));
    assert_eq!(bystander.request("shutdown", Value::Null), Value::Null);
}
