//! A witness in full: a step a line with what it changes, then the marking and who waits for what.

use std::borrow::Cow;
use std::collections::BTreeMap;

use petrel_analysis::{Property, Report, Verdict};
use petrel_net::{Marking, Net, PlaceId, Sequence, Step, Tokens, TransitionId};

use crate::model::Model;
use crate::witnesses::{Subject, witnesses};
use crate::{diagnostics, ends, runs, story, wording};

/// A longer run has only the first turn of each block written out.
const MOST_FIRINGS: u128 = 10_000;
const MOST_PLACES_IN_A_LINE: usize = 200;
/// A longer name pushes its own line out, and not all the others.
const WIDEST_NAME_COLUMN: usize = 32;

pub struct Trace {
    /// What the run shows: "the net can get stuck after 50 steps".
    pub title: String,
    pub lines: Vec<Line>,
}

/// A line of the table, with its columns padded, or of the words around it.
pub struct Line {
    pub text: String,
    pub transition: Option<TransitionId>,
}

/// The verdict or the claim, by its index, whose witness is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Verdict(Property),
    Claim(usize),
}

impl Topic {
    /// Reads the id of a [`Witness`](crate::witnesses::Witness).
    pub fn from_id(id: &str) -> Option<Self> {
        match id.strip_prefix("expect:") {
            Some(index) => index.parse().ok().map(Self::Claim),
            None => Property::from_name(id).map(Self::Verdict),
        }
    }

    /// That of the most important witness.
    pub fn first(model: &Model, net: &Net, report: &Report) -> Option<Self> {
        let first = witnesses(model, net, report).into_iter().next();
        // The list leaves out a deadlock at the start, since it has no step to play.
        let is_stuck = report.value(Property::DeadlockFree) == Some(false) && !net.transitions().is_empty();
        match first {
            Some(witness) if !is_stuck || witness.subject != Subject::Verdict(Property::Safe) => {
                Self::from_id(&witness.id)
            }
            _ => is_stuck.then_some(Self::Verdict(Property::DeadlockFree)),
        }
    }
}

/// The error says what is known, and that no run shows it.
pub fn of(model: &Model, net: &Net, report: &Report, topic: Topic) -> Result<Trace, String> {
    let (title, verdict, property) = match topic {
        Topic::Verdict(property) => {
            let verdict = ends::telling_verdict(model, report, property);
            let verdict = verdict.ok_or_else(|| format!("this net has no verdict `{}`", property.name()))?;
            (title(model, net, report, property, &verdict), Some(verdict), Some(property))
        }
        Topic::Claim(index) => {
            let judgements = model.judgements(report);
            let judgement = judgements.get(index).ok_or("this version of the net has no such claim")?;
            let property = match judgement.expectation.claim {
                petrel_syntax::Claim::Property { name, .. } => Property::from_name(name),
                _ => None,
            };
            (diagnostics::outcome(net, report, judgement), judgement.verdict.map(Cow::Borrowed), property)
        }
    };
    let witness = verdict.as_ref().map(|verdict| &verdict.witness);
    let Some((witness, steps)) = witness.and_then(|witness| Some((witness, witness.sequence.as_ref()?))) else {
        return Err(format!("there is no run to show: {title}"));
    };
    let start = property.map_or_else(|| net.initial_marking().to_vec(), |property| runs::start(net, report, property));
    let turn = witness.cycle.as_ref().or(witness.pump.as_ref()).filter(|turn| !turn.is_empty());
    let mut table = Table::new(net, &start, steps.len().saturating_add(turn.map_or(0, Sequence::len)));
    let does_not_fire = || "the witness does not fire, which is a bug in Petrel".to_owned();
    table.steps(steps).ok_or_else(does_not_fire)?;
    if let Some(turn) = turn {
        table.rows.push(Row::Words("then again and again:".to_owned()));
        table.steps(turn).ok_or_else(does_not_fire)?;
    }
    let mut words = vec![format!("marking: {}", marking(net, &table.marking))];
    if turn.is_some() {
        let gains = wording::gains(net, witness).into_iter().filter(|(_, gain)| *gain > 0.into());
        let gains: Vec<_> =
            gains.map(|(id, gain)| format!("{} to {}", wording::number(gain), wording::place(net, id))).collect();
        words.push(match witness.pump {
            Some(_) if !gains.is_empty() => format!("each turn adds {}", wording::list(gains)),
            _ => "each turn ends at the marking where it began".to_owned(),
        });
    } else {
        let enabled = net.enabled_with_priorities(&table.marking);
        let names = joined(enabled.iter().map(|&id| wording::transition(net, id)));
        words.push(if enabled.is_empty() { "nothing can fire".to_owned() } else { format!("enabled: {names}") });
        if ends::is_proper_end(model, Some(report), &table.marking) {
            words.push("this is a proper end".to_owned());
        } else if let Some(story) = story::after(net, &start, steps) {
            let is_wanted = story.is_deadlock || story.is_a_wait() || property == Some(Property::Live);
            words.extend(if is_wanted { story.in_full() } else { Vec::new() });
        }
    }
    let words = [String::new()].into_iter().chain(words).map(|text| Line { text, transition: None });
    Ok(Trace { title, lines: table.lines().into_iter().chain(words).collect() })
}

fn title(model: &Model, net: &Net, report: &Report, property: Property, verdict: &Verdict) -> String {
    let value = wording::property_value(property, verdict.value);
    let finish = ends::proper_finish(model, report).filter(|_| property == Property::DeadlockFree);
    match (verdict.value, finish) {
        (None, _) => format!("{value}, as {}", wording::grounds(verdict)),
        (_, Some(finish)) => finish,
        _ => wording::finding(net, property, verdict).unwrap_or_else(|| format!("the net is {value}")),
    }
}

fn joined(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items.len().saturating_sub(MOST_PLACES_IN_A_LINE);
    let rest = (more > 0).then(|| format!("and {} more", wording::number(more)));
    items.take(MOST_PLACES_IN_A_LINE).chain(rest).collect::<Vec<_>>().join(", ")
}

fn marking(net: &Net, marking: &[Tokens]) -> String {
    let marked: Vec<_> = net.place_ids().filter(|&place| marking[place] > 0).collect();
    let entry = |&place: &PlaceId| format!("{} = {}", wording::place(net, place), wording::number(marking[place]));
    if marked.is_empty() { "no tokens".to_owned() } else { joined(marked.iter().map(entry)) }
}

enum Row {
    /// `number` is that of the row's last step.
    Steps {
        number: String,
        what: String,
        changes: String,
        transition: Option<TransitionId>,
    },
    Words(String),
}

struct Table<'a> {
    net: &'a Net,
    rows: Vec<Row>,
    marking: Marking,
    fired: u128,
    writes_every_turn: bool,
}

impl<'a> Table<'a> {
    fn new(net: &'a Net, start: &[Tokens], length: u128) -> Self {
        let row = |number: &str, what: &str, changes| Row::Steps {
            number: number.into(),
            what: what.into(),
            changes,
            transition: None,
        };
        let rows = vec![row("step", "fires", "changes".to_owned()), row("0", "", marking(net, start))];
        Self { net, rows, marking: start.to_vec(), fired: 0, writes_every_turn: length <= MOST_FIRINGS }
    }

    fn steps(&mut self, sequence: &Sequence) -> Option<()> {
        sequence.steps().iter().try_for_each(|step| match step {
            Step::Fire(transition) => self.fire(*transition),
            Step::Repeat { times, steps } if self.writes_every_turn => (0..*times).try_for_each(|_| self.steps(steps)),
            Step::Repeat { times, steps } => self.block(*times, steps),
        })
    }

    fn fire(&mut self, transition: TransitionId) -> Option<()> {
        let before = self.net.effect(transition).iter().map(|arc| (arc.place, self.marking[arc.place])).collect();
        self.net.fire(&mut self.marking, transition).ok()?;
        self.add_row(1, wording::transition(self.net, transition), before, Some(transition));
        Some(())
    }

    /// The first turn, and one row for all the others.
    fn block(&mut self, times: u64, steps: &Sequence) -> Option<()> {
        let (first, mut before) = (self.fired.saturating_add(1), BTreeMap::new());
        self.steps(steps)?;
        steps.for_each_count(&mut |transition, _| {
            before.extend(self.net.effect(transition).iter().map(|arc| (arc.place, self.marking[arc.place])));
        });
        let mut rest = Sequence::new();
        rest.repeat(times.checked_sub(1)?, steps.clone());
        self.marking = self.net.replay(&self.marking, &rest).ok()?;
        let turn = match (wording::number(first), first == self.fired) {
            (first, true) => format!("step {first}"),
            (first, false) => format!("steps {first} to {}", wording::number(self.fired)),
        };
        let what = format!("{} of {turn}", wording::count(times - 1, "more turn"));
        self.add_row(rest.len(), what, before.into_iter().collect(), None);
        Some(())
    }

    fn add_row(
        &mut self,
        firings: u128,
        what: String,
        mut before: Vec<(PlaceId, Tokens)>,
        transition: Option<TransitionId>,
    ) {
        self.fired = self.fired.saturating_add(firings);
        before.retain(|&(place, tokens)| tokens != self.marking[place]);
        // What is taken comes before what is given, as in the transition's own line.
        before.sort_by_key(|&(place, tokens)| tokens < self.marking[place]);
        let change = |&(place, tokens): &(PlaceId, Tokens)| {
            let (before, after) = (wording::number(tokens), wording::number(self.marking[place]));
            format!("{} {before} → {after}", wording::place(self.net, place))
        };
        let changes = if before.is_empty() { "nothing".to_owned() } else { joined(before.iter().map(change)) };
        self.rows.push(Row::Steps { number: wording::number(self.fired), what, changes, transition });
    }

    fn lines(self) -> Vec<Line> {
        let (mut numbers, mut names) = (0, 0);
        for row in &self.rows {
            if let Row::Steps { number, what, .. } = row {
                let width = Some(what.chars().count()).filter(|&width| width <= WIDEST_NAME_COLUMN);
                (numbers, names) = (numbers.max(number.len()), names.max(width.unwrap_or(0)));
            }
        }
        let line = |row| match row {
            Row::Steps { number, what, changes, transition } => {
                Line { text: format!("{number:>numbers$}  {what:names$}  {changes}"), transition }
            }
            Row::Words(text) => Line { text, transition: None },
        };
        self.rows.into_iter().map(line).collect()
    }
}
