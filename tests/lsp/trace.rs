use std::io::Write;
use std::process::Command;

use serde_json::json;

use crate::fixture::{POOL, petri, string};

#[test]
fn the_editor_gets_the_table_of_the_command_line() {
    let text = "place raw = 2, box\ntrans pack: raw -> box\ntrans ship: 3*box ->\n";
    let mut net = petri(text);
    let trace = net.request("petrel/trace", json!({"id": "deadlock_free"}));
    assert_eq!(trace["title"], "the net can get stuck after 2 steps");
    assert_eq!(net.request("petrel/trace", json!({})), trace);
    let lines = trace["lines"].as_array().unwrap();
    assert_eq!((lines[1]["range"].is_null(), net.slice(&lines[2]["range"])), (true, "pack"));

    let mut file = tempfile::Builder::new().suffix(".petri").tempfile().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    let printed = Command::new(env!("CARGO_BIN_EXE_petrel"))
        .args(["trace", "--timeout", "600"])
        .arg(file.path())
        .output()
        .unwrap()
        .stdout;
    let printed = String::from_utf8(printed).unwrap();
    let rows: Vec<_> = printed.lines().skip(2).map(|line| line.strip_prefix("  ").unwrap_or(line)).collect();
    assert_eq!(rows, lines.iter().map(|line| string(&line["text"])).collect::<Vec<_>>());
}

#[test]
fn a_trace_that_does_not_exist_fails_with_the_reason() {
    let mut net = petri(POOL);
    for (id, reason) in [("live", "the net is live"), ("expect:7", "no such claim"), ("nonsense", "no witness")] {
        let response = net.response("petrel/trace", json!({"id": id}));
        assert!(string(&response["error"]["message"]).contains(reason), "{response}");
    }
}
