//! All that is known of a model, in one line that starts with the worst news.

use petrel_analysis::Report;
use petrel_net::Net;
use petrel_syntax::Format;

use crate::model::Model;
use crate::wording::{self, News, Phrase, Topic};

/// So many characters fit in VS Code's status bar at a width of 1280 px.
const LONGEST_HEADLINE: usize = 64;
/// A longer name would crowd out the advice that shows it.
const LONGEST_EXAMPLE_NAME: usize = 16;

pub struct Summary {
    phrases: Vec<Phrase>,
    pub claims: Claims,
}

/// How the claims stand. One in a loop counts once for each turn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Claims {
    pub held: usize,
    pub failed: usize,
    pub undecided: usize,
}

impl Summary {
    pub fn of(model: &Model, net: &Net, report: Option<&Report>) -> Self {
        let claims = Claims::of(model, report);
        let mut phrases = match report {
            _ if net.places().is_empty() && net.transitions().is_empty() && !model.map().modules.is_empty() => {
                vec![Phrase::new(Topic::Progress, News::Minor, "no net of its own: type `part` to try a module")]
            }
            // The verdicts on a net without transitions are true, but tell its author nothing.
            _ if net.transitions().is_empty() => {
                vec![Phrase::new(Topic::Progress, News::Minor, what_to_type(net, model.document.format))]
            }
            Some(report) => wording::phrases(report),
            None => vec![wording::analysing()],
        };
        phrases.extend(report.map_or_else(Vec::new, |report| claims.phrases(report.done)));
        Self { phrases, claims }
    }

    /// "not live (deadlock) · not reversible · H1S-WMG≤ · structurally bounded · 4 minimal siphons".
    pub fn line(&self) -> String {
        wording::worst_first(self.phrases.clone())
    }

    /// The line, and then what the reader left out of the net.
    pub(crate) fn with_notes(&self, model: &Model) -> String {
        [self.line()].into_iter().chain(model.document.notes.iter().cloned()).collect::<Vec<_>>().join(" · ")
    }

    /// A line for a status bar, which puts behaviour before structure and leaves out what does not fit.
    pub fn headline(&self) -> String {
        let mut phrases: Vec<_> = self.phrases.iter().filter(|phrase| phrase.topic != Topic::Siphons).collect();
        phrases.sort_by_key(|phrase| (phrase.news, phrase.topic.urgency(phrase.news)));
        let mut headline = String::new();
        for phrase in phrases {
            let longer =
                if headline.is_empty() { phrase.text.clone() } else { format!("{headline} · {}", phrase.text) };
            if !headline.is_empty() && longer.chars().count() > LONGEST_HEADLINE {
                break;
            }
            headline = longer;
        }
        headline
    }
}

impl Claims {
    fn of(model: &Model, report: Option<&Report>) -> Self {
        let Some(report) = report else {
            return Self { undecided: model.claims().len(), ..Self::default() };
        };
        let judgements = model.judgements(report);
        let count = |value| judgements.iter().filter(|judgement| judgement.value == value).count();
        Self { held: count(Some(true)), failed: count(Some(false)), undecided: count(None) }
    }

    fn phrases(self, done: bool) -> Vec<Phrase> {
        let total = self.held + self.failed + self.undecided;
        let phrase = |news, count: usize, [singular, plural]: [&str; 2]| {
            let share = if count == total { String::new() } else { format!("{} of ", wording::number(count)) };
            let verb = if count == 1 { singular } else { plural };
            Phrase::new(Topic::Claims, news, format!("{share}{} {verb}", wording::count(total, "claim")))
        };
        let mut phrases = Vec::new();
        if self.failed > 0 {
            phrases.push(phrase(News::Bad, self.failed, ["fails", "fail"]));
        }
        if self.undecided > 0 && done {
            phrases.push(phrase(News::Open, self.undecided, ["is undecided", "are undecided"]));
        }
        if self.held > 0 && phrases.is_empty() {
            phrases.push(phrase(News::Plain, self.held, ["holds", "hold"]));
        }
        phrases
    }
}

/// The next line that a net without transitions needs.
fn what_to_type(net: &Net, format: Format) -> String {
    let spelt = net.places().iter().map(|place| petrel_syntax::spell(&place.name, format));
    let names: Vec<_> = spelt.filter(|name| wording::clip(name, LONGEST_EXAMPLE_NAME) == *name).take(2).collect();
    let (from, to) = match &names[..] {
        [] => ("INPUT", "OUTPUT"),
        [only] => (only.as_str(), only.as_str()),
        [first, second, ..] => (first.as_str(), second.as_str()),
    };
    match (format, net.places().is_empty()) {
        (Format::Petri, true) => "empty net: type `place a = 1, b`, then `trans go: a -> b`".to_owned(),
        (Format::Petri, false) => format!("no transitions yet: type `trans go: {from} -> {to}`"),
        (Format::Tina, true) => "empty net: type `pl a (1)`, then `tr go a -> b`".to_owned(),
        (Format::Tina, false) => format!("no transitions yet: type `tr go {from} -> {to}`"),
        (_, true) => "empty net".to_owned(),
        (_, false) => "no transitions".to_owned(),
    }
}
