//! A long schedule with names for the parts that recur.
//!
//! Loops only shorten what repeats at once, and tight buffers break most repetitions up. So the most frequent pair of
//! neighbours gets a name, again and again (Larsson and Moffat, "Off-line dictionary-based compression", 2000), and
//! the names that save little are then written out again.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use petrel_ide::wording;
use petrel_net::{Net, Sequence};

/// A schedule of so few names is read as it is.
const READABLE: usize = 24;
const MOST_FIRINGS: u128 = 20_000;
const MOST_PARTS: usize = 100;
/// What a name must save, to be worth the line that defines it.
const LEAST_SAVING: usize = 3;

/// A transition or, from their count on, a part; and how often it is repeated.
type Item = (usize, u64);

/// The whole on the first line, and then each part. `None` where that is no shorter than the loops alone.
pub(super) fn in_parts(net: &Net, schedule: &Sequence) -> Option<Vec<String>> {
    let names = wording::written_length(schedule);
    if names <= READABLE || schedule.len() > MOST_FIRINGS {
        return None;
    }
    let grammar = Grammar::of(net.transitions().len(), schedule);
    let lines = grammar.lines(net);
    (lines.len() > 1 && grammar.bodies().map(Vec::len).sum::<usize>() < names).then_some(lines)
}

struct Grammar {
    transitions: usize,
    whole: Vec<Item>,
    parts: BTreeMap<usize, Vec<Item>>,
}

fn merged(items: impl IntoIterator<Item = Item>) -> Vec<Item> {
    let mut merged: Vec<Item> = Vec::new();
    for (symbol, times) in items {
        match merged.last_mut() {
            Some(last) if last.0 == symbol => last.1 += times,
            _ => merged.push((symbol, times)),
        }
    }
    merged
}

impl Grammar {
    fn of(transitions: usize, schedule: &Sequence) -> Self {
        let whole = merged(schedule.firings().map(|transition| (transition, 1)));
        let mut grammar = Self { transitions, whole, parts: BTreeMap::new() };
        for symbol in transitions..transitions + MOST_PARTS {
            let Some(pair) = grammar.commonest_pair() else { break };
            let (mut rest, mut shorter) = (&grammar.whole[..], Vec::new());
            while let Some(&first) = rest.first() {
                let (item, length) = if rest.starts_with(&pair) { ((symbol, 1), 2) } else { (first, 1) };
                shorter.push(item);
                rest = &rest[length..];
            }
            grammar.whole = merged(shorter);
            grammar.parts.insert(symbol, pair.into());
        }
        while let Some(symbol) = grammar.least_useful_part() {
            grammar.write_out(symbol);
        }
        grammar
    }

    fn commonest_pair(&self) -> Option<[Item; 2]> {
        let mut counts = BTreeMap::<[Item; 2], (usize, Reverse<usize>)>::new();
        for (position, pair) in self.whole.windows(2).enumerate() {
            counts.entry([pair[0], pair[1]]).or_insert((0, Reverse(position))).0 += 1;
        }
        counts.into_iter().max_by_key(|entry| entry.1).filter(|entry| entry.1.0 > 1).map(|entry| entry.0)
    }

    fn bodies(&self) -> impl Iterator<Item = &Vec<Item>> {
        [&self.whole].into_iter().chain(self.parts.values())
    }

    /// A part that is repeated somewhere keeps its name, since the lines have no brackets.
    fn least_useful_part(&self) -> Option<usize> {
        let saving = |(&symbol, body): (&usize, &Vec<Item>)| {
            let uses: Vec<_> = self.bodies().flatten().filter(|item| item.0 == symbol).collect();
            let saving = (uses.len() * (body.len() - 1)).saturating_sub(body.len());
            (saving < LEAST_SAVING && uses.iter().all(|item| item.1 == 1)).then_some((saving, symbol))
        };
        self.parts.iter().filter_map(saving).min().map(|(_, symbol)| symbol)
    }

    fn write_out(&mut self, symbol: usize) {
        let part = self.parts.remove(&symbol).unwrap_or_default();
        for body in [&mut self.whole].into_iter().chain(self.parts.values_mut()) {
            *body = merged(body.iter().flat_map(|&item| if item.0 == symbol { part.clone() } else { vec![item] }));
        }
    }

    fn lines(&self, net: &Net) -> Vec<String> {
        let mut prefix = "S".to_owned();
        let is_taken =
            |prefix: &str, name: &str| name.strip_prefix(prefix).is_some_and(|rest| rest.parse::<usize>().is_ok());
        while net.transitions().iter().any(|transition| is_taken(&prefix, &transition.name)) {
            prefix.push('S');
        }
        let name = |symbol: usize| match symbol < self.transitions {
            true => wording::transition(net, symbol),
            false => format!("{prefix}{}", self.parts.range(..=symbol).count()),
        };
        let item = |&(symbol, times): &Item| match times {
            1 => name(symbol),
            _ => format!("{} × {}", wording::number(times), name(symbol)),
        };
        let written = |body: &[Item]| body.iter().map(item).collect::<Vec<_>>().join(", ");
        let parts = self.parts.iter().map(|(&symbol, body)| format!("  {} = {}", name(symbol), written(body)));
        [format!("{}, where", written(&self.whole))].into_iter().chain(parts).collect()
    }
}
