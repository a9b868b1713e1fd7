//! From an edit until all verdicts and claims are decided.

use std::fs;
use std::path::Path;
use std::time::Duration;

use petrel_syntax::{Format, NodeSource, ReadOptions, read, spell};

use crate::session::{ROUNDS, Session, example, row, summary, timed};

/// For the cases that may take seconds.
const FEW_ROUNDS: usize = 20;

/// The times of some edits, and whether any of them left a question open.
#[derive(Default)]
struct Edits {
    times: Vec<Duration>,
    is_undecided: bool,
}

impl Edits {
    fn time(&mut self, session: &mut Session, text: &str) {
        self.times.push(timed(|| {
            session.replace(text);
            let diagnostics = session.settled();
            let summary = summary(&diagnostics);
            self.is_undecided |= summary["verdicts"].as_object().unwrap().values().any(|value| value.is_null());
            self.is_undecided |= summary["claims"]["undecided"] != 0;
        }));
    }

    fn row(self, case: &str, target_ms: impl Into<Option<u32>>) {
        row(&format!("{case}{}", if self.is_undecided { " (SOME UNKNOWN)" } else { "" }), self.times, target_ms);
    }
}

/// Each round starts from an empty text, so that no earlier result or evidence helps.
fn from_nothing(session: &mut Session, text: &str, rounds: usize) -> Edits {
    let mut edits = Edits::default();
    for _ in 0..rounds {
        session.replace("");
        session.settled();
        edits.time(session, text);
    }
    edits
}

/// A new comment costs all that another edit does, but for the analysis. The session has analysed the text.
fn without_engines(session: &mut Session, text: &str) {
    let mut edits = Edits::default();
    (0..FEW_ROUNDS).for_each(|round| edits.time(session, &format!("{text}\n# {round}\n")));
    row("  without the engines: reading, diagnostics and the protocol", edits.times, None);
}

pub fn examples() {
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples")).unwrap();
    let mut names: Vec<_> = folder.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    for name in names.iter().filter(|name| name.ends_with(".petri") || name.ends_with(".net")) {
        let (mut session, text) = (Session::open(name, ""), example(name));
        from_nothing(&mut session, &text, ROUNDS as usize).row(&format!("all verdicts and claims on {name}"), 16);
        without_engines(&mut session, &text);
    }
}

pub fn ordered_philosophers(count: usize) -> String {
    let text = example("philosophers-ordered.petri");
    text.replace(text.lines().find(|line| line.starts_with("const n =")).unwrap(), &format!("const n = {count}"))
}

pub fn philosophers() {
    for (count, rounds, target_ms) in [(20, ROUNDS as usize, 100), (1000, FEW_ROUNDS, 300)] {
        let (mut session, text) = (Session::open("table.petri", ""), ordered_philosophers(count));
        let case = format!("all verdicts on {count} philosophers who cannot deadlock");
        from_nothing(&mut session, &text, rounds).row(&case, target_ms);
        without_engines(&mut session, &text);
    }
}

/// A ring of sections with a signal and a gate each, written out, on which three trains follow each other.
fn ring_line() -> String {
    const SECTIONS: usize = 30;
    let section = |i: usize| {
        let (next, trains) = ((i + 1) % SECTIONS, usize::from(i.is_multiple_of(10)));
        format!(
            "place clear{i} = {}, train{i} = {trains}, passing{i}, waiting{i}, gate{i} = 1, road{i}
trans shut{i}: train{i} + gate{i} -> passing{i}
trans lift{i}: passing{i} -> gate{i} + waiting{i}
trans go{i}: waiting{i} + clear{next} -> train{next} + clear{i}
trans enter{i}: gate{i} -> road{i}
trans leave{i}: road{i} -> gate{i}
expect always passing{i} + road{i} <= 1
",
            1 - trains
        )
    };
    (0..SECTIONS).map(section).collect::<String>() + "expect live\n"
}

/// Edits of a model that has been analysed: one arc goes and comes back, and one claim comes and changes.
pub fn railway() {
    let path = std::env::args().find(|argument| argument.ends_with(".petri"));
    let text = path.map_or_else(ring_line, |path| fs::read_to_string(path).expect("the model can be read"));
    let mut session = Session::open("railway.petri", "");
    from_nothing(&mut session, &text, FEW_ROUNDS / 4).row("all verdicts and claims on the railway, from nothing", None);
    without_engines(&mut session, &text);

    let map = read(&text, Format::Petri, &ReadOptions::default()).map;
    let without_last_output = |transition: &NodeSource| {
        let [_, outputs] = map.declarations[transition.declaration].sides.filter(|_| transition.turn.is_empty())?;
        let last = outputs.start + text[outputs.range()].rfind(" + ")?;
        Some([&text[..last], &text[outputs.end..]].concat())
            .filter(|shorter| read(shorter, Format::Petri, &ReadOptions::default()).net.is_some())
    };
    let variants: Vec<_> = map.transitions.iter().filter_map(without_last_output).collect();
    assert!(!variants.is_empty(), "the model has no transition with two outputs outside its loops");
    let (mut removals, mut returns) = (Edits::default(), Edits::default());
    for round in 0..FEW_ROUNDS {
        removals.time(&mut session, &variants[round * variants.len() / FEW_ROUNDS]);
        returns.time(&mut session, &text);
    }
    removals.row("  after one arc is taken away", 100);
    returns.row("  after it is put back", 100);

    for (kind, form) in [("always", "always A + B <= 1"), ("leads_to", "A >= 1 leads_to B >= 1")] {
        let place = |step: usize| spell(&map.places[step % map.places.len()].name, Format::Petri);
        let mut edits = Edits::default();
        for round in 0..FEW_ROUNDS {
            let (start, rest) = form.split_once('A').unwrap();
            let claim = [start, &place(37 * round), &rest.replace('B', &place(37 * round + 5))].concat();
            edits.time(&mut session, &format!("{text}\nexpect {claim}\n"));
        }
        edits.row(&format!("  after a change to one claim with `{kind}`"), None);
    }
}
