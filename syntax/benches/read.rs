//! Reading time by size, and how fast a text past a limit is refused: `cargo bench -p petrel-syntax [WORD]`.
//! With a word, only the cases whose names hold it run, so that the peak memory is theirs.

use std::time::{Duration, Instant};

use petrel_syntax::{Code, Format, ReadOptions, limits, read, write};

/// Seven nodes for each philosopher.
fn philosophers(count: usize) -> String {
    format!(
        "const n = {count}
        for i in 0..n {{
            place fork[i] = 1, think[i] = 1, hungry[i], eat[i]
            trans left[i]: think[i] + fork[i] -> hungry[i]
            trans right[i]: hungry[i] + fork[(i + 1) % n] -> eat[i]
            trans done[i]: eat[i] -> think[i] + fork[i] + fork[(i + 1) % n]
        }}"
    )
}

fn written(nodes: usize, format: Format) -> String {
    let net = read(&philosophers(nodes / 7), Format::Petri, &ReadOptions::default()).net.expect("no error");
    write(&net, format).expect("every format holds it").text
}

fn thousand_lines() -> String {
    let pair = |i: usize| format!("place p{i} = 1, q{i}\ntrans t{i}: p{i} + q{i} -> 2*p{} + q{i}\n", (i + 1) % 500);
    (0..500).map(pair).collect()
}

fn peak_memory() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().to_owned())
}

fn measure(name: &str, format: Format, text: impl FnOnce() -> String) {
    if std::env::args().skip(1).any(|word| !word.starts_with('-') && !name.contains(&word)) {
        return;
    }
    let (text, start, mut best, mut refused) = (text(), Instant::now(), Duration::MAX, false);
    while start.elapsed() < Duration::from_secs(1) {
        let before = Instant::now();
        refused = read(&text, format, &ReadOptions::default()).problems.iter().any(|p| p.code == Code::Limit);
        best = best.min(before.elapsed());
    }
    let (outcome, peak) = (if refused { "refused" } else { "" }, peak_memory().unwrap_or_default());
    println!("{name:30} {:>9} bytes {best:>10.2?} {outcome:8} peak so far {peak}", text.len());
}

fn main() {
    measure("1,000 lines", Format::Petri, thousand_lines);
    measure("1,000 lines, one broken", Format::Petri, || thousand_lines().replace("t250:", "t250"));
    measure("1,000 lines, one slip", Format::Petri, || thousand_lines().replace("2*p250", "2*pp250"));
    for nodes in [1000, 10_000, 100_000] {
        measure(&format!("{nodes} nodes in a loop"), Format::Petri, || philosophers(nodes / 7));
        for format in [Format::Petri, Format::Tina, Format::Pnml] {
            measure(&format!("{nodes} nodes as {format:?}"), format, || written(nodes, format));
        }
        let without_indices = || written(nodes, Format::Petri).replace('[', "_").replace(']', "");
        measure(&format!("{nodes} nodes, no indices"), Format::Petri, without_indices);
    }
    let past_limits = [
        ("turns", "for i in 0..1000000000000 { }"),
        ("nested turns", "for i in 0..3000 { for j in 0..3000 { } }"),
        ("nodes", "for i in 0..1000 { for j in 0..1000 { place p[i][j] } }"),
        ("arcs", "for i in 0..2000 { place p[i]; trans t[i]: sum(j in 0..2000: p[j]) -> }"),
        ("operations", "for i in 0..4000000 { const a = i + i + i + i + i + i + i + i + i + i }"),
    ];
    for (name, text) in past_limits {
        measure(&format!("too many {name}"), Format::Petri, || text.into());
    }
    let lines = |keyword: &str| (0..=limits::NODES).map(|i| format!("{keyword} p{i}\n")).collect();
    measure("too many places as Petri", Format::Petri, || lines("place"));
    measure("too many places as Tina", Format::Tina, || lines("pl"));
    measure("too many places as Pnml", Format::Pnml, || {
        format!(
            "<pnml><net>{}</net></pnml>",
            (0..=limits::NODES).map(|i| format!("<place id='p{i}'/>")).collect::<String>()
        )
    });
    measure("too many arcs as Petri", Format::Petri, || format!("place p; trans t: {}p ->", "p+".repeat(limits::ARCS)));
    measure("too many arcs as Tina", Format::Tina, || format!("tr t {}p ->", "p ".repeat(limits::ARCS)));
    measure("too many words", Format::Petri, || "1+".repeat(limits::FILE_BYTES / 2));
    measure("too many elements", Format::Pnml, || format!("<pnml>{}", "<a/>".repeat(limits::FILE_BYTES / 5)));
    measure("the longest sum", Format::Petri, || format!("place p = 1{}", "+1".repeat(limits::WORDS / 2 - 3)));
}
