//! The server stays up.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::client::{Client, endless_net, position};
use crate::fixture::{POOL, assert_has, petri, string, unhurried};

fn start() -> Client {
    Client::start(json!({}), unhurried())
}

#[test]
fn each_malformed_message_gets_an_error() {
    let mut pool = petri(POOL);
    let deep = "[".repeat(100_000);
    for (body, code) in [
        ("{", -32700),
        ("", -32700),
        (&deep, -32700),
        ("[1]", -32600),
        (r#"{"id":"x"}"#, -32600),
        (r#"{"jsonrpc":"2.0","id":"x","method":7}"#, -32600),
        (r#"{"jsonrpc":"2.0","id":"x","method":"nonsense"}"#, -32601),
        (r#"{"jsonrpc":"2.0","id":"x","method":"$/nonsense"}"#, -32601),
        (r#"{"jsonrpc":"2.0","id":"x","method":"textDocument/hover","params":{"position":-1}}"#, -32602),
    ] {
        pool.client.send(body);
        assert_eq!(pool.client.wait_for(|message| message.get("error").is_some())["error"]["code"], code, "{body:.80}");
    }
    pool.client.send_raw(b"Content-Length: many\r\n\r\n\xff\xfe{}");
    pool.client.notify("textDocument/didChange", json!({"textDocument": {"uri": pool.uri}}));
    let complaint = pool.client.wait_for(|message| message["method"] == "window/showMessage");
    assert_has(string(&complaint["params"]["message"]), &["didChange", "version"]);
    assert!(pool.request("textDocument/hover", json!({})).is_object());
}

#[test]
fn a_request_before_initialize_is_refused() {
    let mut client = Client::spawn();
    let id = client.ask("textDocument/foldingRange", json!({"textDocument": {"uri": "file:///a.petri"}}));
    assert_eq!(client.response(id)["error"]["code"], -32002);
    assert_eq!(client.request("initialize", json!({"capabilities": {}}))["serverInfo"]["name"], "petrel");
}

#[test]
fn odd_uris_come_back_as_they_were_sent() {
    let mut client = Client::spawn();
    client.request("initialize", json!({"capabilities": {}, "rootUri": "file:///my nets"}));
    for uri in
        ["file:///a b/é [1] 100%.petri", "file:///a%20b/[x].petri", "untitled:Untitled-1", "C:\\a \"b\".petri", "1"]
    {
        client.open(uri, "place p = 1\ntrans t: p -> p");
        assert_eq!(client.settled(uri, 1)[0]["code"], "summary");
        let params = json!({"textDocument": {"uri": uri}, "position": {"line": 0, "character": 6}, "newName": "q"});
        assert_eq!(client.request("textDocument/rename", params)["changes"][uri][0]["newText"], "q");
    }
}

#[test]
fn unknown_documents_have_no_answers() {
    let mut client = start();
    let params = json!({"textDocument": {"uri": "file:///nowhere.petri"}, "position": position("", 0)});
    client.change("file:///nowhere.petri", 2, json!({"text": ""}));
    assert_has(&client.wait_for(|message| message["method"] == "window/logMessage").to_string(), &["not open"]);
    client.notify("textDocument/didClose", params.clone());
    assert_eq!(client.request("textDocument/hover", params.clone()), Value::Null);
    let id = client.ask("petrel/net", params);
    assert_eq!(client.response(id)["error"]["code"], -32803);
}

#[test]
fn edits_past_the_end_and_in_a_surrogate_pair_keep_the_text_in_step() {
    let (mut client, uri) = (start(), "file:///a.petri");
    let insert = |line, character, text: &str| {
        let at = json!({"line": line, "character": character});
        json!({"range": {"start": at, "end": at}, "text": text})
    };
    client.open(uri, "place \"😀\"");
    client.change(uri, 2, insert(0, 8, "x"));
    client.change(uri, 3, insert(99, 99, "\nplace \"\""));
    let params = json!({"textDocument": {"uri": uri, "version": 4}, "contentChanges": [insert(1, 7, "HALF")]});
    let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params});
    client.send(&message.to_string().replace("HALF", "\\ud83d"));
    let net = client.request("petrel/net", json!({"textDocument": {"uri": uri}}));
    assert_eq!(json!([net["places"][0]["name"], net["places"][1]["name"]]), json!(["\u{FFFD}x\u{FFFD}", "\u{FFFD}"]));
}

#[test]
fn a_hundred_files_each_get_their_own_verdict() {
    let mut client = start();
    let uri = |index| format!("file:///{index}.petri");
    (0..100).for_each(|index| client.open(&uri(index), &format!("place p = {index}\ntrans t: 50*p -> 50*p")));
    for index in 0..100 {
        assert_eq!(client.settled(&uri(index), 1)[0]["data"]["verdicts"]["live"], index >= 50);
    }
}

#[test]
fn a_half_typed_huge_loop_is_refused() {
    let fixture = petri("for i in 0..1000000000000 { place p[i] }");
    assert_eq!(fixture.diagnostics[0]["code"], "limit");
}

#[test]
fn the_server_ends_when_its_input_does() {
    let mut client = Client::start(json!({}), unhurried());
    client.open("file:///a.petri", &endless_net(0));
    client.published("file:///a.petri", 1);
    client.send_raw(b"Content-Length: 100\r\n\r\n{");
    client.input = None;
    assert_eq!(client.process.wait().unwrap().code(), Some(1));
}

#[test]
fn the_server_ends_when_nobody_reads() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_petrel"));
    let mut server = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = server.stdin.take().unwrap();
    server.stdout = None;
    // Another test's child may hold the pipe for a moment, between its fork and its exec.
    while input.write_all(b"Content-Length: 1\r\n\r\n{").is_ok() {}
    assert_eq!(server.wait().unwrap().code(), Some(1));
}
