//! The verdicts above the net, above each module its class, and above each warning a way into its witness.

use petrel_analysis::{Property, Report};
use petrel_syntax::Span;

use super::witnesses::{Subject, witnesses};
use crate::diagnostics::{self, Code};
use crate::model::Model;
use crate::positions::whole_lines;
use crate::summary::Summary;
use crate::{ends, parts, wording};

#[derive(Debug)]
pub struct Lens {
    pub span: Span,
    pub title: String,
    /// The id of the witness that it shows. Without one, it shows the net.
    pub witness: Option<String>,
}

pub fn lenses(model: &Model, report: Option<&Report>) -> Vec<Lens> {
    of_the_net(model, report).into_iter().chain(of_modules(model)).collect()
}

/// "H1S agent · 3 parts".
fn of_modules(model: &Model) -> impl Iterator<Item = Lens> {
    let map = model.map();
    parts::by_module(map).into_iter().enumerate().filter_map(move |(module, parts)| {
        let declaration = &map.declarations[map.symbols[map.modules[module].symbol].declarations[0]];
        let count = match parts.len() {
            _ if model.net().is_none() => "no class while the text has errors".to_owned(),
            0 => "0 parts in this file".to_owned(),
            count => wording::count(count, "part"),
        };
        let title = |class: Option<String>| class.map_or(count.clone(), |class| format!("{class} · {count}"));
        let lens =
            || Lens { span: declaration.span, title: title(parts::class_words(model, module, &parts)), witness: None };
        declaration.imported.is_none().then(lens)
    })
}

fn of_the_net(model: &Model, report: Option<&Report>) -> Vec<Lens> {
    let header = model.map().header;
    let Some(net) = model.net() else {
        // Nearly every line has an error while it is typed, and a lens that came and went would make the text jump.
        return vec![Lens { span: header, title: "no verdicts while the text has errors".to_owned(), witness: None }];
    };
    let title = Summary::of(model, net, report).with_notes(model);
    let mut lenses = vec![Lens { span: header, title, witness: None }];
    let Some(report) = report.filter(|_| !net.transitions().is_empty()) else { return lenses };
    let diagnostics = diagnostics::of(model, Some(report));
    let span_of =
        |code| diagnostics.iter().find(|diagnostic| diagnostic.code == code).map(|diagnostic| diagnostic.span);
    for witness in witnesses(model, net, report) {
        let (span, what) = match witness.subject {
            Subject::Claim(span) if lenses.iter().any(|lens| lens.span == span) => continue,
            Subject::Claim(span) => (span, "the witness"),
            Subject::Verdict(property) => match failure(model, report, property) {
                Some((code, what)) => (span_of(code).unwrap_or(header), what),
                None => continue,
            },
        };
        let title = format!("▶ Show {what} ({})", wording::count(witness.sequence.len(), "step"));
        lenses.push(Lens { span, title, witness: Some(witness.id) });
    }
    // Behind the long summary, a witness on the same line would be out of sight in a narrow window.
    let line = whole_lines(&model.text, Span::at(header.start));
    let (mut beside, others): (Vec<_>, Vec<_>) =
        lenses.into_iter().partition(|lens| lens.witness.is_some() && line.touches(lens.span.start));
    beside.iter_mut().for_each(|lens| lens.span = header);
    beside.into_iter().chain(others).collect()
}

/// The diagnostic of a failed property and what its witness shows, unless another failure explains it.
fn failure(model: &Model, report: &Report, property: Property) -> Option<(Code, &'static str)> {
    let fails = |property| report.value(property) == Some(false);
    match property {
        _ if !fails(property) => None,
        Property::Sound if report.value(Property::CanFinish) == Some(true) => None,
        Property::Sound => Some((Code::Unsound, "why it is not sound")),
        Property::Bounded => Some((Code::Unbounded, "the growth")),
        Property::DeadlockFree if ends::stuck(model, report).is_some() => Some((Code::Deadlock, "the deadlock")),
        Property::CanFinish if ends::stuck(model, report).is_none() => {
            Some((Code::CannotFinish, "why it cannot finish"))
        }
        _ if ends::are_declared(model) || report.value(Property::Sound).is_some() => None,
        Property::DeadlockFree => Some((Code::Deadlock, "the deadlock")),
        Property::Live if !fails(Property::DeadlockFree) => Some((Code::NotLive, "why it is not live")),
        Property::Reversible if !fails(Property::Live) => Some((Code::NotReversible, "the point of no return")),
        _ => None,
    }
}
