//! A client that drives the real binary over stdio. The benchmark uses it too.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

/// Only a hang takes this long.
pub const HANG: Duration = Duration::from_secs(300);

pub struct Client {
    pub process: Child,
    pub input: Option<ChildStdin>,
    output: Receiver<Value>,
    /// What came while waiting for something else.
    pub unread: VecDeque<Value>,
    /// The answer to `workspace/configuration`.
    pub settings: Value,
    next_id: i64,
}

impl Client {
    pub fn spawn() -> Self {
        Self::spawn_with("--stdio")
    }

    pub fn spawn_with(flag: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_petrel"));
        let mut process = command.args(["lsp", flag]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut stdout = BufReader::new(process.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut stdout)).try_for_each(|message| sender.send(message))
        });
        Self {
            input: process.stdin.take(),
            process,
            output,
            unread: VecDeque::new(),
            settings: Value::Null,
            next_id: 0,
        }
    }

    pub fn start(capabilities: Value, options: Value) -> Self {
        let mut client = Self::spawn();
        client.request("initialize", json!({"capabilities": capabilities, "initializationOptions": options}));
        client.notify("initialized", json!({}));
        client
    }

    pub fn send_raw(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.send_raw(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Sends a request, and returns its id.
    pub fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.next_id += 1;
        self.send(&json!({"jsonrpc": "2.0", "id": self.next_id, "method": method, "params": params}).to_string());
        self.next_id
    }

    pub fn response(&mut self, id: i64) -> Value {
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(id);
        assert!(response.get("error").is_none(), "{method}: {response}");
        response["result"].take()
    }

    pub fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.unread.iter().position(&wanted) {
            return self.unread.remove(index).unwrap();
        }
        loop {
            let message = self.output.recv_timeout(HANG).expect("the server answers");
            // Whatever a test is about, it must not pass over engines that disagree or a proof that was refused.
            let mut diagnostics = message["params"]["diagnostics"].as_array().into_iter().flatten();
            assert!(diagnostics.all(|diagnostic| diagnostic["code"] != "internal"), "an internal error: {message}");
            if message.get("method").is_some() && message.get("id").is_some() {
                let result = match message["method"].as_str() {
                    Some("workspace/configuration") => json!([self.settings]),
                    Some("workspace/applyEdit") => json!({"applied": true}),
                    _ => Value::Null,
                };
                self.send(&json!({"jsonrpc": "2.0", "id": message["id"], "result": result}).to_string());
            }
            if wanted(&message) {
                return message;
            }
            self.unread.push_back(message);
        }
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        let language = match uri.rsplit('.').next() {
            Some("net") => "tina",
            Some("pnml") => "pnml",
            _ => "petri",
        };
        let document = json!({"uri": uri, "languageId": language, "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn change(&mut self, uri: &str, version: i64, change: Value) {
        let params = json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]});
        self.notify("textDocument/didChange", params);
    }

    /// The next diagnostics of that version.
    pub fn published(&mut self, uri: &str, version: i64) -> Vec<Value> {
        let message =
            self.wait_for(|message| message["params"]["uri"] == uri && message["params"]["version"] == version);
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// The diagnostics of that version once its analysis, if it has one, is done.
    pub fn settled(&mut self, uri: &str, version: i64) -> Vec<Value> {
        loop {
            let diagnostics = self.published(uri, version);
            if diagnostics.iter().all(|diagnostic| diagnostic["data"]["done"] != false) {
                return diagnostics;
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

fn read(output: &mut BufReader<impl Read>) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let mut body = vec![0; header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap()];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}

/// The UTF-16 position of a byte offset, in a text whose lines end in LF or CRLF.
pub fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({"line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count()})
}

/// A net that keeps every engine busy: two counters, tested for zero, that multiply. Only a run of more than
/// 10^12 steps through different markings ends it.
pub fn endless_net(variant: i64) -> String {
    format!(
        "net endless
place a = {}, b, pouring = 1, returning, rounds = 60
trans pour: pouring + a -> pouring + 3*b
trans turn: pouring + rounds -> returning if a < 1
trans back: returning + 2*b -> returning + a
trans again: returning -> pouring if b < 2
for i in 0..30 {{
    place on[i], off[i] = 1
    trans up[i]: off[i] -> on[i] if on[(i * 7 + 3) % 30] < 1
    trans down[i]: on[i] -> off[i] if on[(i * 11 + 5) % 30] < 1
}}
expect always b <= 1_000_000_000_000_000
",
        1000 + variant
    )
}
