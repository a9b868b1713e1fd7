//! Latency and cost of the language server, over the real protocol: `cargo bench -p petrel-ls --bench latency`.
//! Arguments after `--` choose cases by a part of their name. CPU and memory are read from Linux's `/proc`.

#[path = "../../tests/lsp/client.rs"]
mod client;

use std::fs;
use std::path::Path;
use std::thread::sleep;
use std::time::{Duration, Instant};

use client::{Client, endless_net, position};
use serde_json::{Value, json};

const ROUNDS: i64 = 100;

fn main() {
    let cases: [(&str, fn()); 9] = [
        ("syntax", syntax_error),
        ("examples", examples),
        ("philosophers", philosophers),
        ("busy", requests_during_an_analysis),
        ("queue", behind_other_files),
        ("cancel", cancellation),
        ("same", same_net),
        ("idle", idle),
        ("edits", many_edits),
    ];
    let filters: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    println!("{:<62} {:>10} {:>10} {:>10}", "case", "median", "95%", "target");
    for (name, case) in cases {
        if filters.is_empty() || filters.iter().any(|filter| name.contains(filter)) {
            case();
        }
    }
}

struct Session {
    client: Client,
    uri: String,
    version: i64,
}

impl Session {
    fn open(name: &str, text: &str) -> Self {
        let (mut client, uri) = (Client::start(json!({}), Value::Null), format!("file:///{name}"));
        client.open(&uri, text);
        Self { client, uri, version: 1 }
    }

    fn change(&mut self, change: Value) {
        self.client.unread.clear();
        self.version += 1;
        self.client.change(&self.uri, self.version, change);
    }

    fn replace(&mut self, text: &str) {
        self.change(json!({"text": text}));
    }

    fn splice(&mut self, line: usize, columns: [usize; 2], text: &str) {
        let [start, end] = columns.map(|column| json!({"line": line, "character": column}));
        self.change(json!({"range": {"start": start, "end": end}, "text": text}));
    }

    fn published(&mut self) -> Vec<Value> {
        self.client.published(&self.uri, self.version)
    }

    fn settled(&mut self) -> Vec<Value> {
        self.client.settled(&self.uri, self.version)
    }

    fn request(&mut self, method: &str, position: &Value) -> Value {
        self.client.request(method, json!({"textDocument": {"uri": self.uri}, "position": position}))
    }

    fn proc(&self, file: &str) -> String {
        fs::read_to_string(format!("/proc/{}/{file}", self.client.process.id())).unwrap_or_default()
    }

    fn megabytes(&self, field: &str) -> f64 {
        let status = self.proc("status");
        let line = status.lines().find(|line| line.starts_with(field));
        line.and_then(|line| line.split_whitespace().nth(1)?.parse::<f64>().ok()).unwrap_or(f64::NAN) * 1024e-6
    }

    /// User and system time, which the kernel counts in ticks of 10 ms.
    fn cpu_ms(&self) -> u64 {
        self.proc("stat").split_whitespace().skip(13).take(2).map(|ticks| 10 * ticks.parse::<u64>().unwrap()).sum()
    }

    fn is_running(&self) -> bool {
        let threads = fs::read_dir(format!("/proc/{}/task", self.client.process.id())).into_iter().flatten().flatten();
        let mut states = threads.filter_map(|thread| fs::read_to_string(thread.path().join("stat")).ok());
        states.any(|state| state.contains(") R "))
    }
}

fn timed(work: impl FnOnce()) -> Duration {
    let started = Instant::now();
    work();
    started.elapsed()
}

fn row(case: &str, mut times: Vec<Duration>, target_ms: u32) {
    times.sort();
    let at = |percent: usize| times[(times.len() * percent).div_ceil(100) - 1].as_secs_f64() * 1e3;
    let missed = if at(95) > f64::from(target_ms) { "  missed" } else { "" };
    println!("{case:<62} {:>7.2} ms {:>7.2} ms {target_ms:>7} ms{missed}", at(50), at(95));
}

fn example(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(name)).unwrap()
}

fn summary(diagnostics: &[Value]) -> &Value {
    &diagnostics.iter().find(|diagnostic| diagnostic["code"] == "summary").expect("a net without errors")["data"]
}

/// The error is typed into a correct file, whose analysis has just begun.
fn syntax_error() {
    let stage =
        |i| format!("place p{i} = 1  # stage {i}\ntrans t{i}: p{i} + p{} -> 2*p{}\n", (i + 7) % 500, (i + 1) % 500);
    let mut session = Session::open("long.petri", &(0..500).map(stage).collect::<String>());
    session.published();
    let round = |_| {
        let time = timed(|| {
            session.splice(501, [0, 0], "+");
            assert_eq!(session.published()[0]["code"], "syntax");
        });
        session.splice(501, [0, 1], "");
        session.published();
        time
    };
    row("a syntax error in a file of 1,000 lines", (0..ROUNDS).map(round).collect(), 10);
}

/// Each round starts from an empty text, so that no earlier result or evidence helps.
fn all_verdicts(case: &str, name: &str, text: &str, target_ms: u32) {
    let mut session = Session::open(name, "");
    let mut undecided = false;
    let round = |_| {
        session.replace("");
        session.settled();
        timed(|| {
            session.replace(text);
            undecided |= summary(&session.settled())["verdicts"].as_object().unwrap().values().any(Value::is_null);
        })
    };
    let times = (0..ROUNDS).map(round).collect();
    row(&format!("{case}{}", if undecided { " (SOME UNKNOWN)" } else { "" }), times, target_ms);
}

fn examples() {
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples")).unwrap();
    let mut names: Vec<_> = folder.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    for name in names.iter().filter(|name| name.ends_with(".petri") || name.ends_with(".net")) {
        all_verdicts(&format!("all verdicts on {name}"), name, &example(name), 50);
    }
}

fn philosophers() {
    let text = example("philosophers-ordered.petri");
    let line = text.lines().find(|line| line.starts_with("const n =")).unwrap();
    all_verdicts(
        "all verdicts on 20 philosophers who cannot deadlock",
        "table.petri",
        &text.replace(line, "const n = 20"),
        100,
    );
}

fn requests_during_an_analysis() {
    let text = endless_net(0);
    for (case, method, word) in [
        ("hover on a place while an analysis runs", "textDocument/hover", "pouring + a"),
        ("hover on the net while an analysis runs", "textDocument/hover", "net"),
        ("completion while an analysis runs", "textDocument/completion", "pouring + a"),
    ] {
        let (mut session, at) = (Session::open("endless.petri", &text), position(&text, text.find(word).unwrap()));
        session.published();
        let round = |_| {
            sleep(Duration::from_millis(20));
            timed(|| assert!(session.request(method, &at).is_object()))
        };
        let times = (0..ROUNDS).map(round).collect();
        assert!(session.is_running(), "the analysis ended too soon");
        row(case, times, 10);
    }
}

/// A net that takes a good part of a second, typed alone and then while three endless ones are open.
fn behind_other_files() {
    const QUEUE_ROUNDS: i64 = 7;
    let text = example("philosophers-ordered.petri");
    let text = text.replace(text.lines().find(|line| line.starts_with("const n =")).unwrap(), "const n = 120");
    let mut session = Session::open("table.petri", "");
    let mut times = |others: i64| {
        let round = |round| {
            session.replace("");
            session.settled();
            for other in 0..others {
                session.client.open(&format!("file:///endless{other}.petri"), &endless_net(others * round + other));
            }
            sleep(Duration::from_millis(500));
            timed(|| {
                session.replace(&text);
                assert_eq!(summary(&session.settled())["verdicts"]["live"], true);
            })
        };
        (0..QUEUE_ROUNDS).map(round).collect::<Vec<_>>()
    };
    let alone = times(0);
    let twice_the_slowest = 2 * alone.iter().max().unwrap().as_millis() as u32;
    row("all verdicts on 120 philosophers, alone", alone, 1000);
    row("the same behind three endless analyses of other files", times(3), twice_the_slowest);
}

/// From an edit that leaves no net until no thread of the server runs.
fn cancellation() {
    let mut session = Session::open("endless.petri", "");
    let round = |round| {
        session.replace(&endless_net(round));
        sleep(Duration::from_millis(30 + 7 * round as u64));
        assert!(session.is_running(), "the analysis ended too soon");
        timed(|| {
            session.splice(0, [0, 0], "+");
            session.published();
            while session.is_running() {
                sleep(Duration::from_micros(200));
            }
        })
    };
    row("a cancelled analysis frees its cores", (0..ROUNDS / 2).map(round).collect(), 20);
}

fn same_net() {
    let mut session = Session::open("endless.petri", &format!("#\n{}", endless_net(0)));
    session.client.notify("workspace/didChangeConfiguration", json!({"settings": {"analysis": {"timeout": 1}}}));
    session.settled();
    let mut analyses = 0;
    let round = |_| {
        timed(|| {
            session.splice(0, [1, 1], "x");
            analyses += u32::from(summary(&session.published())["done"] != true);
        })
    };
    let times = (0..ROUNDS).map(round).collect();
    row(&format!("an edit that leaves the net the same ({analyses} new analyses)"), times, 10);
}

fn idle() {
    let large = "for i in 0..20000 {\n place p[i] = 1\n trans t[i]: p[i] -> p[(i + 1) % 20000]\n}".to_owned();
    for (after, before) in
        [("", String::new()), (" after a long analysis", endless_net(0)), (" after 40,000 nodes", large)]
    {
        let mut session = Session::open("idle.petri", &before);
        session.settled();
        session.replace(&example("pool.petri"));
        session.settled();
        sleep(Duration::from_secs(2));
        let before = session.cpu_ms();
        sleep(Duration::from_secs(3));
        let (cpu, memory, peak) = (session.cpu_ms() - before, session.megabytes("VmRSS"), session.megabytes("VmHWM"));
        println!("idle{after}: {cpu} ms of CPU in 3 s, {memory:.1} MB (target 30 MB; the peak was {peak:.0} MB)");
    }
}

/// Every edit makes another net, and each is followed to its verdicts and a hover.
fn many_edits() {
    let text = example("pool.petri");
    let at = position(&text, text.find("Cabins =").unwrap());
    let mut session = Session::open("pool.petri", &text);
    let mut memory = Vec::new();
    for edit in 1..=10_000 {
        session.replace(
            &text
                .replace("users = 15", &format!("users = {}", edit % 40))
                .replace("Out", &format!("O{:02}", edit % 97)),
        );
        session.settled();
        session.request("textDocument/hover", &at);
        if [100, 1000, 5000, 10_000].contains(&edit) {
            memory.push(format!("{:.1} MB after {edit}", session.megabytes("VmRSS")));
        }
    }
    println!("memory over 10,000 edits: {}", memory.join(", "));
}
