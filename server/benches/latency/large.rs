//! Hover, hints and code actions on nets of 10,000 nodes.

use std::thread::sleep;
use std::time::Duration;

use petrel_syntax::{Format, ReadOptions, read, write};
use serde_json::{Value, json};

use crate::client::position;
use crate::session::{Session, example, row, timed};
use crate::verdicts::ordered_philosophers;

const NODES: usize = 10_000;
const TARGET_MS: u32 = 20;
const EDITS: usize = 8;
const LINES_ON_SCREEN: u64 = 60;

/// Makes the parameters of a request at a position.
type Params<'a> = &'a dyn Fn(&Value) -> Value;

pub fn requests() {
    let greedy = example("philosophers.petri");
    let line = greedy.lines().find(|line| line.starts_with("const n =")).unwrap();
    let net_of = |text: &str| read(text, Format::Petri, &ReadOptions::default()).net.unwrap();
    let one = net_of(&greedy.replace(line, "const n = 10"));
    let count = 10 * NODES / (one.places().len() + one.transitions().len());
    let greedy = greedy.replace(line, &format!("const n = {count}"));
    let written_out = write(&net_of(&greedy), Format::Petri).unwrap().text + "expect always fork[0] <= 1\n";
    let growing = format!(
        "net growing\nconst n = {}\nfor i in 0..n {{\n place fork[i] = 1\n trans t[i]: fork[i] -> fork[i] + fork[(i + 1) % n]\n}}\n",
        NODES / 2
    );
    let growing = write(&net_of(&growing), Format::Petri).unwrap().text;
    for (name, text) in [
        ("live, in a loop", ordered_philosophers(NODES / 7)),
        ("with a deadlock, in a loop", greedy),
        ("with a deadlock, written out", written_out),
        ("unbounded, written out", growing),
    ] {
        println!("10,000 nodes, {name}");
        measure(&text);
    }
}

/// The header, and the first and the last of each kind of thing to point at.
fn spots(text: &str) -> Vec<Value> {
    let marks = ["\nnet ", "const n", "fork[", "trans ", ": ", " ->", "expect ", "always"];
    let offsets = marks.iter().flat_map(|mark| {
        let inside = if ["const n", "trans ", ": ", "expect "].contains(mark) { mark.len() } else { 1 };
        [text.find(mark), text.rfind(mark)].into_iter().flatten().map(move |start| start + inside)
    });
    offsets.chain([0]).map(|offset| position(text, offset)).collect()
}

fn measure(text: &str) {
    let mut session = Session::open("large.petri", "");
    session.client.notify("workspace/didChangeConfiguration", json!({"settings": {"analysis": {"timeout": 2}}}));
    let (spots, document) = (spots(text), json!({"uri": session.uri}));
    let hover = |at: &Value| json!({"textDocument": document, "position": at});
    let hints = |at: &Value| {
        let line = at["line"].as_u64().unwrap();
        let [start, end] = [line, line + LINES_ON_SCREEN].map(|line| json!({"line": line, "character": 0}));
        json!({"textDocument": document, "range": {"start": start, "end": end}})
    };
    let actions = |at: &Value| json!({"textDocument": document, "range": {"start": at, "end": at}, "context": {"diagnostics": []}});
    let kinds: [(&str, Params); 3] = [("hover", &hover), ("inlayHint", &hints), ("codeAction", &actions)];
    let (mut first, mut times) = (Vec::new(), kinds.map(|_| [Vec::new(), Vec::new()]));
    for edit in 0..EDITS {
        // Each edit gives another net, so nothing has been worked out ahead.
        first.push(timed(|| {
            session.replace(&format!("{text}\nplace spare = {edit}\n"));
            session.client.request("textDocument/hover", hover(&spots[2]));
        }));
        for is_settled in [false, true] {
            if is_settled {
                session.settled();
            }
            for at in &spots {
                for ((method, params), times) in kinds.iter().zip(&mut times) {
                    let (method, params) = (format!("textDocument/{method}"), params(at));
                    times[usize::from(is_settled)].push(timed(|| _ = session.client.request(&method, params)));
                }
                sleep(Duration::from_millis(5));
            }
        }
    }
    row("  an edit and the first hover, which waits for the reading", first, TARGET_MS);
    for ((method, _), [early, late]) in kinds.iter().zip(times) {
        row(&format!("  {method}, just after an edit"), early, TARGET_MS);
        row(&format!("  {method}, once the verdicts are in"), late, TARGET_MS);
    }
}
