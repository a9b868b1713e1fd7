//! A server with one open file, and the table of times.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::client::Client;

pub const ROUNDS: i64 = 100;

pub struct Session {
    pub client: Client,
    pub uri: String,
    version: i64,
}

impl Session {
    pub fn open(name: &str, text: &str) -> Self {
        let literals = json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}});
        let capabilities = json!({"textDocument": {"codeAction": literals}});
        let (mut client, uri) = (Client::start(capabilities, Value::Null), format!("file:///{name}"));
        client.open(&uri, text);
        Self { client, uri, version: 1 }
    }

    pub fn change(&mut self, change: Value) {
        self.client.unread.clear();
        self.version += 1;
        self.client.change(&self.uri, self.version, change);
    }

    pub fn replace(&mut self, text: &str) {
        self.change(json!({"text": text}));
    }

    pub fn splice(&mut self, line: usize, columns: [usize; 2], text: &str) {
        let [start, end] = columns.map(|column| json!({"line": line, "character": column}));
        self.change(json!({"range": {"start": start, "end": end}, "text": text}));
    }

    pub fn published(&mut self) -> Vec<Value> {
        self.client.published(&self.uri, self.version)
    }

    pub fn settled(&mut self) -> Vec<Value> {
        self.client.settled(&self.uri, self.version)
    }

    pub fn request(&mut self, method: &str, position: &Value) -> Value {
        self.client.request(method, json!({"textDocument": {"uri": self.uri}, "position": position}))
    }

    fn proc(&self, file: &str) -> String {
        fs::read_to_string(format!("/proc/{}/{file}", self.client.process.id())).unwrap_or_default()
    }

    pub fn megabytes(&self, field: &str) -> f64 {
        let status = self.proc("status");
        let line = status.lines().find(|line| line.starts_with(field));
        line.and_then(|line| line.split_whitespace().nth(1)?.parse::<f64>().ok()).unwrap_or(f64::NAN) * 1024e-6
    }

    /// User and system time, which the kernel counts in ticks of 10 ms.
    pub fn cpu_ms(&self) -> u64 {
        self.proc("stat").split_whitespace().skip(13).take(2).map(|ticks| 10 * ticks.parse::<u64>().unwrap()).sum()
    }

    pub fn is_running(&self) -> bool {
        let threads = fs::read_dir(format!("/proc/{}/task", self.client.process.id())).into_iter().flatten().flatten();
        let mut states = threads.filter_map(|thread| fs::read_to_string(thread.path().join("stat")).ok());
        states.any(|state| state.contains(") R "))
    }
}

pub fn timed(work: impl FnOnce()) -> Duration {
    let started = Instant::now();
    work();
    started.elapsed()
}

pub fn row(case: &str, mut times: Vec<Duration>, target_ms: impl Into<Option<u32>>) {
    times.sort();
    let at = |percent: usize| times[(times.len() * percent).div_ceil(100) - 1].as_secs_f64() * 1e3;
    let target = target_ms.into().map_or(String::new(), |target| {
        format!(" {target:>7} ms{}", if at(95) > f64::from(target) { "  missed" } else { "" })
    });
    println!("{case:<62} {:>7.2} ms {:>7.2} ms{target}", at(50), at(95));
}

pub fn example(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(name)).unwrap()
}

pub fn summary(diagnostics: &[Value]) -> &Value {
    &diagnostics.iter().find(|diagnostic| diagnostic["code"] == "summary").expect("a net without errors")["data"]
}
