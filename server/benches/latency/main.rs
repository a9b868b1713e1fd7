//! Latency and cost of the language server, over the real protocol: `cargo bench -p petrel-ls --bench latency`.
//! Arguments after `--` choose cases by a part of their name, and the path of a `.petri` file stands in for the railway.
//! CPU and memory are read from Linux's `/proc`.

#[path = "../../../tests/lsp/client.rs"]
mod client;
mod large;
mod session;
mod verdicts;

use std::thread::sleep;
use std::time::Duration;

use client::{endless_net, position};
use serde_json::json;
use session::{ROUNDS, Session, example, row, summary, timed};

fn main() {
    let cases: [(&str, fn()); 11] = [
        ("syntax", syntax_error),
        ("examples", verdicts::examples),
        ("philosophers", verdicts::philosophers),
        ("railway", verdicts::railway),
        ("large", large::requests),
        ("busy", requests_during_an_analysis),
        ("queue", behind_other_files),
        ("cancel", cancellation),
        ("same", same_net),
        ("idle", idle),
        ("edits", many_edits),
    ];
    let filters: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-') && !argument.ends_with(".petri"))
        .collect();
    println!("{:<62} {:>10} {:>10} {:>10}", "case", "median", "95%", "target");
    for (name, case) in cases {
        if filters.is_empty() || filters.iter().any(|filter| name.contains(filter)) {
            case();
        }
    }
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
    let text = verdicts::ordered_philosophers(120);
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
