//! The text of `petrel check`: the diagnostics, and then the verdicts, answers and claims.

use std::fmt::Write;

use petrel_analysis::{Amount, Property, Report};
use petrel_ide::diagnostics::Code;
use petrel_ide::model::Model;
use petrel_ide::summary::Summary;
use petrel_ide::{ends, runs, wording};
use petrel_net::Net;
use petrel_syntax::Ask;

use super::checked::Checked;
use super::output::{BAD, FAINT, GOOD, HEADING, OPEN, styled};
use super::render::{diagnostics, size};

const LONGEST_QUESTION: usize = 240;

pub(super) fn checked(checked: &Checked<'_>) -> String {
    let of = |origin| {
        checked
            .diagnostics
            .iter()
            .filter(move |diagnostic| diagnostic.origin == origin && diagnostic.code != Code::Summary)
    };
    let mut text = diagnostics(&checked.input.name, checked.text(), of(None));
    for (origin, source) in checked.sources.iter().enumerate() {
        text += &diagnostics(&source.name, &source.text, of(Some(origin)));
    }
    match (checked.model, checked.model.and_then(Model::net), checked.report) {
        (Some(model), Some(net), Some(report)) => {
            text += &format!("{}: {}\n", styled(HEADING, &checked.input.name), size(net));
            text += &format!("{}\n\n{}", Summary::of(model, net, Some(report)).line(), verdicts(model, net, report));
            text.extend(model.document.notes.iter().map(|note| format!("\n{} {note}\n", styled(HEADING, "note:"))));
            text += &answers(model, report);
            text += &claims(model, report);
        }
        _ if checked.has_faulty_claims() => {
            text += &format!("{}: no verdicts until the claims are mended\n", styled(HEADING, &checked.input.name));
        }
        _ => text += &format!("{}: no verdicts until its errors are mended\n", styled(HEADING, &checked.input.name)),
    }
    text
}

/// "yes", "no" or "unknown", in a column of its own.
fn answer(value: Option<bool>) -> String {
    let (style, word) = value.map_or((OPEN, "unknown"), |value| if value { (GOOD, "yes") } else { (BAD, "no") });
    styled(style, format!("{word:7}"))
}

fn verdicts(model: &Model, net: &Net, report: &Report) -> String {
    let mut table = String::new();
    for (&property, verdict) in &report.verdicts {
        let remark = match (property, verdict.value) {
            (Property::DeadlockFree | Property::Live | Property::Reversible, Some(false))
                if runs::is_sound_as_marked(net, report) =>
            {
                Some(styled(FAINT, "as it should be: a sound workflow ends"))
            }
            (Property::DeadlockFree | Property::Live | Property::Reversible, Some(false))
                if ends::stops_properly(report) =>
            {
                Some(styled(FAINT, "as it should be: the net stops at its declared ends"))
            }
            // The vectors behind true verdicts are for `explain`.
            (_, Some(false)) => ends::telling_verdict(model, report, property)
                .and_then(|verdict| wording::finding(net, property, &verdict)),
            _ => None,
        };
        let remark = remark.unwrap_or_else(|| styled(FAINT, wording::grounds(verdict)));
        let _ = writeln!(table, "  {:20}  {}  {remark}", wording::property_name(property), answer(verdict.value));
    }
    let named = model.only.iter().flat_map(|only| &only.properties);
    for &property in named.filter(|property| !report.verdicts.contains_key(property)) {
        let why = if property == Property::Sound { "this is no workflow net" } else { "the net has no declared end" };
        let _ = writeln!(table, "  {:20}  does not apply: {why}", wording::property_name(property));
    }
    table
}

fn answers(model: &Model, report: &Report) -> String {
    let row = |(ask, amount): (&Ask, &Amount)| {
        let question = wording::clip(&ask.text, LONGEST_QUESTION);
        format!("  {question} = {}  {}\n", wording::quantity(amount), styled(FAINT, wording::grounds_of_amount(amount)))
    };
    let rows: String = model.amounts(report).map(row).collect();
    if rows.is_empty() { rows } else { format!("\n{rows}") }
}

fn claims(model: &Model, report: &Report) -> String {
    let judgements = model.judgements(report);
    let met = judgements.iter().filter(|judgement| judgement.value == Some(true)).count();
    let style = if met == judgements.len() { GOOD } else { BAD };
    match judgements.len() {
        0 => String::new(),
        all => format!(
            "\n{}\n",
            styled(style, format!("{} of {} met", wording::number(met), wording::count(all, "expectation")))
        ),
    }
}
