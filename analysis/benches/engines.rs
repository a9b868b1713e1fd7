//! The general engines, on families of nets that each lean on other ones, and the growth of reading and classifying.
//!
//! `cargo bench --bench engines`

#![expect(clippy::disallowed_types, reason = "a benchmark reads the real clock")]

use std::error::Error;
use std::time::{Duration, Instant};

use petrel_analysis::{Classes, Options, Property, analyse};
use petrel_net::{Condition, Net, Node};
use petrel_syntax::{Format, ReadOptions, read};

fn net(text: &str) -> Result<Net, Box<dyn Error>> {
    let document = read(text, Format::Petri, &ReadOptions::default());
    document.net.ok_or_else(|| format!("{:?}", document.problems).into())
}

/// The least of five runs.
fn time<T>(mut job: impl FnMut() -> T) -> (Duration, T) {
    let mut once = || {
        let start = Instant::now();
        let result = job();
        (start.elapsed(), result)
    };
    let first = once();
    (1..5).map(|_| once()).fold(first, |best, run| if run.0 < best.0 { run } else { best })
}

/// The last philosopher reaches for the forks the other way round, so there is no deadlock.
fn philosophers(count: usize) -> String {
    format!(
        "const n = {count}
        for i in 0..n {{
            const first = i - i / (n - 1) * i, second = i + 1 - i / (n - 1)
            place fork[i] = 1, think[i] = 1, hungry[i], eat[i]
            trans one[i]: think[i] + fork[first] -> hungry[i]
            trans two[i]: hungry[i] + fork[second] -> eat[i]
            trans done[i]: eat[i] -> think[i] + fork[first] + fork[second]
        }}"
    )
}

/// A binary counter has one run, of 2^bits steps.
fn counter(bits: usize) -> String {
    format!(
        "for i in 0..{bits} {{
            place zero[i] = 1, one[i]
            trans carry[i]: zero[i] + sum(j in 0..i: one[j]) -> one[i] + sum(j in 0..i: zero[j])
        }}
        trans wrap: sum(j in 0..{bits}: one[j]) -> sum(j in 0..{bits}: zero[j])"
    )
}

/// Four cells in a row, each with its own cards.
fn kanban(cards: u64) -> String {
    format!(
        "for i in 0..4 {{
            place card[i] = {cards}, work[i], redo[i], done[i]
            trans fail[i]: work[i] -> redo[i]
            trans retry[i]: redo[i] -> work[i]
            trans pass[i]: work[i] -> done[i]
        }}
        trans enter: card[0] -> work[0]
        trans split: done[0] + card[1] + card[2] -> card[0] + work[1] + work[2]
        trans join: done[1] + done[2] + card[3] -> card[1] + card[2] + work[3]
        trans leave: done[3] -> card[3]"
    )
}

fn decide(name: &str, net: &Net, options: &Options) {
    let (took, report) = time(|| analyse(net, options));
    let verdicts = report.verdicts.values().chain(&report.goals);
    let mut methods: Vec<_> =
        verdicts.map(|verdict| verdict.method.map_or("UNKNOWN", |method| method.name())).collect();
    methods.sort_unstable();
    methods.dedup();
    println!("{name:44} {took:>9.1?}  {}", methods.join(", "));
}

fn main() -> Result<(), Box<dyn Error>> {
    use Property::*;
    let options = Options::only(&[Bounded, Safe, DeadlockFree, QuasiLive, Live, Reversible], &Default::default());
    for count in [20, 100, 400] {
        decide(&format!("{count} philosophers"), &net(&philosophers(count))?, &options);
    }
    for bits in [12, 16, 18] {
        decide(&format!("a counter of {bits} bits"), &net(&counter(bits))?, &options);
    }
    for cards in [10, 1_000_000_000] {
        decide(&format!("kanban with {cards} cards"), &net(&kanban(cards))?, &options);
    }

    let table = net(&philosophers(100))?;
    let eating: Vec<_> =
        table.place_ids().filter(|&place| table.name_of(Node::Place(place)).starts_with("eat")).collect();
    let both_eat =
        |i: usize| Condition::AtMost { terms: vec![(eating[i], -1), (eating[(i + 1) % 100], -1)], bound: -2 };
    let mut claims = Options::only(&[], &Default::default());
    claims.goals = (0..100).map(both_eat).collect();
    decide("no two of 100 neighbours eat at once", &table, &claims);

    for nodes in [1_000, 10_000, 100_000] {
        let text = philosophers(nodes / 7);
        let (reading, net) = time(|| net(&text));
        let net = net?;
        let (classifying, _) = time(|| Classes::of(&net));
        println!("{nodes:7} nodes: read in {reading:.1?}, classified in {classifying:.1?}");
    }
    Ok(())
}
