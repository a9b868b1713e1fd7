//! The verdicts above the net, and a way into each witness that explains a failure.

use petrel_analysis::{Property, Report};
use petrel_syntax::Span;

use super::witnesses::{Subject, witnesses};
use crate::model::Model;
use crate::wording;

#[derive(Debug)]
pub(crate) struct Lens {
    pub span: Span,
    pub title: String,
    /// The id of the witness that it shows. Without one, it shows the net.
    pub witness: Option<String>,
}

pub(crate) fn lenses(model: &Model, report: Option<&Report>) -> Vec<Lens> {
    let header = model.map().header;
    let Some(net) = model.net() else { return Vec::new() };
    let title = report.map_or_else(|| "analysing…".to_owned(), wording::summary);
    let mut lenses = vec![Lens { span: header, title, witness: None }];
    let Some(report) = report else { return lenses };
    for witness in witnesses(model, net, report) {
        let (span, what) = match witness.subject {
            Subject::Claim(span) if lenses.iter().any(|lens| lens.span == span) => continue,
            Subject::Claim(span) => (span, "the witness"),
            Subject::Verdict(property) => match failure(report, property) {
                Some(what) => (header, what),
                None => continue,
            },
        };
        let title = format!("▶ Show {what} ({})", wording::count(witness.sequence.len(), "step"));
        lenses.push(Lens { span, title, witness: Some(witness.id) });
    }
    lenses
}

/// What a failed property's witness shows, unless another failure explains it.
fn failure(report: &Report, property: Property) -> Option<&'static str> {
    let fails = |property| report.value(property) == Some(false);
    match property {
        _ if !fails(property) => None,
        Property::Sound => Some("why it is not sound"),
        Property::Bounded => Some("the growth"),
        _ if report.value(Property::Sound).is_some() => None,
        Property::DeadlockFree => Some("the deadlock"),
        Property::Live if !fails(Property::DeadlockFree) => Some("why it is not live"),
        Property::Reversible if !fails(Property::Live) => Some("the point of no return"),
        _ => None,
    }
}
