//! Whether every command keeps to `--timeout` and `--memory` on nets of extreme shapes:
//! `cargo bench -p petrel-ls --bench limits`. Arguments after `--` choose rows by a part of "shape command".
//! Memory is read from Linux's `/proc`. It fails if a row misses a target.

use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

const TIMEOUT_SECONDS: f64 = 2.0;
const MEMORY_MIB: f64 = 64.0;
const MOST_OVERRUN_SECONDS: f64 = 0.5;
/// Times `--memory`, above the peak of reading the file.
const MOST_MEMORY: f64 = 1.25;
const GIVE_UP: Duration = Duration::from_secs(30);

const COMMANDS: [&str; 8] = [
    "check",
    "check --format json",
    "explain",
    "repair",
    "sweep --param k",
    "sweep --param n --from {n}",
    "trace",
    "states",
];

/// Each has a name, its size `n`, and a text in which `k` sets tokens. Most can deadlock, which gives `repair` and the
/// warnings their work.
const SHAPES: [(&str, usize, &str); 12] = [
    (
        "wide barrier",
        40_000,
        "for i in 0..n { place a[i] = k, b[i] }
         trans go: sum(i in 0..n: a[i]) -> sum(i in 0..n: b[i])
         trans other: sum(i in 0..n: a[i]) -> sum(i in 0..n: b[i])
         trans back: sum(i in 0..n: b[i]) -> sum(i in 0..n: a[i])",
    ),
    (
        "wide leak",
        40_000,
        "for i in 0..n { place a[i] = k, b[i] }
         trans go: sum(i in 0..n: a[i]) -> sum(i in 0..n: b[i])
         trans back: sum(i in 0..n: b[i]) -> sum(i in 1..n: a[i])",
    ),
    (
        "wide workflow",
        50_000,
        "place start = k, end
         for i in 0..n { place a[i], b[i]; trans work[i]: a[i] -> b[i] }
         trans split: start -> sum(i in 0..n: a[i])
         trans join: sum(i in 0..n: b[i]) -> end",
    ),
    (
        "dense",
        300,
        "for i in 0..n { place p[i] = k, q[i] }
         for j in 0..n/2 {
             trans t[j]: sum(i in 0..n: p[i]) -> sum(i in 0..n: q[i])
             trans u[j]: sum(i in 0..n: q[i]) -> sum(i in 0..n: p[i])
         }",
    ),
    (
        "dense weighted",
        300,
        "for i in 0..n { place p[i] = 20*k }
         for j in 0..n {
             trans t[j]: sum(i in 0..n: (1 + (i*j + j) % 7)*p[i]) -> sum(i in 0..n: (1 + (i*i + j*j*i) % 7)*p[i])
         }",
    ),
    (
        "deep chain",
        60_000,
        "place p[0] = k
         for i in 0..n { place p[i + 1]; trans t[i]: p[i] -> p[i + 1] }
         trans again: 2*p[n] -> 2*p[0]",
    ),
    (
        "deep philosophers",
        10_000,
        "for i in 0..n {
             place fork[i] = 1, think[i] = k, hungry[i], eat[i]
             trans left[i]: think[i] + fork[i] -> hungry[i]
             trans right[i]: hungry[i] + fork[(i + 1) % n] -> eat[i]
             trans done[i]: eat[i] -> think[i] + fork[i] + fork[(i + 1) % n]
         }",
    ),
    (
        "star of locks",
        20_000,
        "place hub = k
         for i in 0..n {
             place idle[i] = 1, half[i]
             trans take[i]: idle[i] + hub -> half[i]
             trans more[i]: half[i] + hub -> idle[i] + 2*hub
         }",
    ),
    (
        "star of growth",
        30_000,
        "place hub = k
         for i in 0..n { place heap[i]; trans fill[i]: hub -> hub + heap[i]; trans drain[i]: 2*heap[i] -> }",
    ),
    (
        "guarded ring",
        20_000,
        "for i in 0..n {
             place on[i], off[i] = k
             trans up[i]: off[i] -> on[i] if on[(7*i + 3) % n] < 1
             trans down[i]: on[i] -> off[i] if on[(11*i + 5) % n] < 1
         }",
    ),
    (
        "guarded counters",
        3,
        "place a = 1000*k, b, pouring = 1, returning, rounds = 20*n
         trans pour: pouring + a -> pouring + 3*b
         trans turn: pouring + rounds -> returning if a < 1
         trans back: returning + 2*b -> returning + a
         trans again: returning -> pouring if b < 2
         expect always b <= 1_000_000_000_000_000",
    ),
    (
        "many claims",
        20_000,
        "for i in 0..n {
             place a[i] = k, b[i]
             trans go[i]: a[i] -> b[i]
             expect always b[i] == 0
         }",
    ),
];

struct Cost {
    seconds: f64,
    peak_mib: f64,
    /// `None` where it crashed, or had to be stopped.
    status: Option<i32>,
}

fn run(command: &str, file: &Path, timeout: f64) -> Cost {
    let started = Instant::now();
    let mut petrel = Command::new(env!("CARGO_BIN_EXE_petrel"));
    petrel.args(command.split(' ')).arg(file).args([format!("--timeout={timeout}"), format!("--memory={MEMORY_MIB}")]);
    let mut process = petrel.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let mut peak_mib = 0.0;
    loop {
        let status = fs::read_to_string(format!("/proc/{}/status", process.id())).unwrap_or_default();
        let peak =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
        peak_mib = peak.map_or(peak_mib, |kib: f64| kib / 1024.0);
        if started.elapsed() > GIVE_UP {
            process.kill().unwrap();
        }
        if let Some(status) = process.try_wait().unwrap() {
            return Cost { seconds: started.elapsed().as_secs_f64(), peak_mib, status: status.code() };
        }
        sleep(Duration::from_millis(1));
    }
}

fn main() -> ExitCode {
    let filters: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("shape.petri");
    println!("--timeout {TIMEOUT_SECONDS} --memory {MEMORY_MIB}M; memory is the peak above that of reading");
    println!("{:<50} {:>9} {:>9} {:>12} {:>9}", "shape and command", "time", "overrun", "reading", "memory");
    let (mut rows, mut misses) = (0, 0);
    for (shape, size, text) in SHAPES {
        fs::write(&file, format!("const n = {size}, k = 1\n{text}\n")).unwrap();
        // This reads the file, and then finds nothing to do.
        let reading = std::cell::LazyCell::new(|| run("sweep --param none", &file, GIVE_UP.as_secs_f64()).peak_mib);
        for command in COMMANDS.map(|command| command.replace("{n}", &size.to_string())) {
            let row = format!("{shape} {command}");
            if !filters.is_empty() && !filters.iter().any(|filter| row.contains(filter)) {
                continue;
            }
            let Cost { seconds, peak_mib, status } = run(&command, &file, TIMEOUT_SECONDS);
            let (overrun, memory) = ((seconds - TIMEOUT_SECONDS).max(0.0), (peak_mib - *reading).max(0.0) / MEMORY_MIB);
            let checks = [
                (overrun > MOST_OVERRUN_SECONDS, "  late"),
                (memory > MOST_MEMORY, "  too large"),
                (!matches!(status, Some(0 | 1)), "  failed"),
            ];
            let missed: String = checks.into_iter().filter_map(|(is_missed, word)| is_missed.then_some(word)).collect();
            println!("{row:<50} {seconds:>7.2} s {overrun:>7.2} s {:>8.0} MiB {memory:>7.2} ×{missed}", *reading);
            (rows, misses) = (rows + 1, misses + usize::from(!missed.is_empty()));
        }
    }
    println!("{misses} of {rows} rows miss a target: {MOST_OVERRUN_SECONDS} s of overrun, {MOST_MEMORY} × the memory");
    if misses == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
