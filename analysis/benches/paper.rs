//! How the paper's methods grow with the tokens and with the net: `cargo bench -p petrel-analysis --bench paper`.
//! A word after `--` keeps the rows whose name holds it.

#![expect(clippy::disallowed_types, reason = "a benchmark reads the real clock")]

use std::time::{Duration, Instant};

use petrel_analysis::{Limits, Options, Property, analyse};
use petrel_net::{Net, NetBuilder, Tokens, Transition};

const TOKENS: Tokens = 1_000_000;

/// Users pass through `stages` pools, which have their own bags and share the cabins. It is live while there are fewer
/// users than cabins and bags of one pool. With `doors`, only that many may wait for a bag in each pool.
fn pools(stages: usize, users: Tokens, bags: Tokens, cabins: Tokens, doors: Option<Tokens>) -> Net {
    let mut net = NetBuilder::new("pools");
    let cabins = net.place("Cabins", cabins);
    let start = net.place("Out", users);
    let mut out = start;
    for stage in 0..stages {
        let mut place = |name: &str, tokens| net.place(format!("{name}{stage}"), tokens);
        let [entered, waiting, undress, bath, dress, dressed] =
            ["Entered", "WaitBag", "Undress", "InBath", "Dress", "Dressed"].map(|name| place(name, 0));
        let (bags, doors) = (place("Bags", bags), doors.map(|doors| place("Doors", doors)));
        let next = if stage + 1 == stages { start } else { place("Out", 0) };
        for (name, inputs, outputs) in [
            ("Enter", vec![out], vec![entered]),
            ("GetK", [entered, cabins].into_iter().chain(doors).collect(), vec![waiting]),
            ("GetB", vec![waiting, bags], [undress].into_iter().chain(doors).collect()),
            ("RelK", vec![undress], vec![bath, cabins]),
            ("GetK2", vec![bath, cabins], vec![dress]),
            ("RelB", vec![dress], vec![dressed, bags]),
            ("RelK2", vec![dressed], vec![next, cabins]),
        ] {
            let taking = inputs.into_iter().fold(Transition::new(format!("{name}{stage}")), |t, p| t.input(p, 1));
            net.transition(outputs.into_iter().fold(taking, |t, p| t.output(p, 1)));
        }
        out = next;
    }
    net.build().unwrap()
}

/// A weighted ring in which every fourth transition borrows from the shared place. The one after next pays back, and
/// first needs a buffer that the following section frees.
fn ring(sections: usize, items: Tokens, buffer: Tokens, shared: Tokens) -> Net {
    let mut net = NetBuilder::new("ring");
    let shared = net.place("Shared", shared);
    let count = 4 * sections;
    let rate = |t: usize| [2, 3, 1, 6, 2, 1, 3, 2, 2, 6, 3, 1][t % 12];
    let mut transitions: Vec<_> = (0..count).map(|t| Transition::new(format!("t{t}"))).collect();
    let mut link = |net: &mut NetBuilder, from: usize, to: usize, tokens: Tokens| {
        let place = net.place(format!("p{}", net.places.len()), tokens);
        transitions[from] = transitions[from].clone().output(place, 6 / rate(from));
        transitions[to] = transitions[to].clone().input(place, 6 / rate(to));
    };
    for t in 0..count {
        link(&mut net, t, (t + 1) % count, if t + 1 == count { items } else { 0 });
        if t % 4 == 1 {
            link(&mut net, (t + 4) % count, t, buffer);
        }
    }
    for (t, transition) in transitions.into_iter().enumerate() {
        net.transition(match t % 4 {
            0 => transition.input(shared, 6),
            2 => transition.output(shared, 6 * rate(t - 2) / rate(t)),
            _ => transition,
        });
    }
    net.build().unwrap()
}

/// Prints the median time of a few runs.
fn measure(name: &str, net: &Net, properties: &[Property], expected: bool) {
    if std::env::args().skip(1).any(|word| !word.starts_with('-') && !name.contains(&word)) {
        return;
    }
    let options = Options::only(properties, &Limits::default());
    let (mut times, mut found) = (Vec::new(), None);
    while times.len() < 21 && times.iter().sum::<Duration>() < Duration::from_secs(1) {
        let started = Instant::now();
        let report = analyse(net, &options);
        times.push(started.elapsed());
        assert!(properties.iter().all(|&property| report.value(property) != Some(!expected)), "{name} is wrong");
        found = report.verdicts[&Property::Live].method;
    }
    times.sort();
    let (milliseconds, method) = (1e3 * times[times.len() / 2].as_secs_f64(), found.map_or("unknown", |m| m.name()));
    println!("{name:<28}{:>6} places {milliseconds:>10.2} ms  {method}", net.places().len());
}

fn main() {
    for (live, verdict) in [(true, "live"), (false, "dead")] {
        let spare = Tokens::from(live);
        for power in [3, 6, 9, 15] {
            let size = 10_i64.pow(power);
            let net = pools(1, 2 * size - spare, size, size, None);
            measure(&format!("pool 10^{power} {verdict}"), &net, &[Property::Live, Property::Reversible], live);
        }
        for places in [10, 50, 200, 500, 1000] {
            let net = pools(places / 8, 2 * TOKENS - spare, TOKENS, TOKENS, None);
            measure(&format!("stages {places} {verdict}"), &net, &[Property::Live], live);
        }
        // Half of the pools must be full before the cabins run out, and any half will do.
        for places in [10, 50, 200, 500, 1000] {
            let half = (places as Tokens / 9 + 1) / 2;
            let net = pools(places / 9, 2 * half * TOKENS - spare, TOKENS, half * TOKENS, Some(TOKENS));
            measure(&format!("doors {places} {verdict}"), &net, &[Property::Live], live);
        }
        for places in [10, 50, 200, 500, 1000] {
            let net = ring(places / 5, if live { 6 * TOKENS / 10 } else { 18 * TOKENS / 10 }, TOKENS, TOKENS);
            measure(&format!("ring {places} {verdict}"), &net, &[Property::Live], live);
        }
    }
}
