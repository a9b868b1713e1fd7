//! Each verdict with its meaning, its theorem and its evidence.

use std::collections::HashMap;

use petrel_analysis::{Class, Classes, Evidence, Method, Property, Verdict, Witness, reversibility_obstacle};
use petrel_ide::diagnostics;
use petrel_ide::model::Model;
use petrel_ide::reasons::Reason;
use petrel_ide::wording;
use petrel_syntax::Claim;

use super::dossier::Dossier;
use super::page::Page;
use crate::cli::data::{self, data};
use crate::cli::output::{BAD, FAINT, GOOD, OPEN, styled};

/// A run of more names than this is written out for the first verdict alone.
const SHORT_RUN: usize = 8;

fn question(property: Property) -> &'static str {
    match property {
        Property::StructurallyBounded => "Is it bounded from every initial marking?",
        Property::Conservative => "Is a weighted sum of all places constant?",
        Property::Consistent => "Can firings of all transitions cancel out?",
        Property::Bounded => "Does every place stay below some number?",
        Property::Safe => "Does no place ever hold two tokens?",
        Property::DeadlockFree => "Can something always fire?",
        Property::QuasiLive => "Can every transition fire at least once?",
        Property::Live => "Can every transition always fire again?",
        Property::Reversible => "Is there always a way back to the initial marking?",
        Property::CanFinish => "Can a declared end always be reached?",
        _ => "Can every case finish cleanly, and has every task a use?",
    }
}

/// The result that the verdict rests on, where its method's name does not say it all.
fn theorem(property: Property, verdict: &Verdict, classes: &Classes) -> Option<&'static str> {
    let (method, value) = verdict.method.zip(verdict.value)?;
    // A method may have been used on a reduced net, whose class would only confuse the reader.
    let is = |class| classes.contains(class);
    Some(match (property, method) {
        (Property::StructurallyBounded, _) if value => {
            "positive weights y on the places with yᵀC ≤ 0 bound every place"
        }
        (Property::StructurallyBounded, _) => {
            "firing counts x ≥ 0 with Cx ≥ 0 and Cx ≠ 0 can be repeated from a large marking"
        }
        (Property::Conservative, _) if value => "conservative means yᵀC = 0 for positive weights y on the places",
        (Property::Conservative, _) => {
            "an x with Cx ≥ 0 and Cx ≠ 0 raises every positive sum of the places (Stiemke's lemma)"
        }
        (Property::Consistent, _) if value => "consistent means Cx = 0 for positive firing counts x",
        (Property::Consistent, _) => {
            "a y with yᵀC ≥ 0 and yᵀC ≠ 0 is raised by every round of all transitions (Stiemke's lemma)"
        }
        (Property::Bounded, _) if !value => "steps that leave more tokens and take none can be repeated for ever",
        (Property::Live, Method::ThetaIlp) if is(Class::H1sWmgLe) => {
            "a strongly connected H1S-WMG≤ is live iff no solution of its Θ net's state equation is a deadlock"
        }
        (Property::Live, Method::StateEquation) if value && is(Class::H1sWmgLe) => {
            "an H1S-WMG≤ is live iff no solution of its state equation deadlocks a siphon"
        }
        (Property::Live, Method::Siphons) if value && is(Class::Hac) => {
            "an HAC net is live iff none of its minimal siphons can be deadlocked"
        }
        (Property::Live, Method::ChoiceFree | Method::MarkedGraph) if is(Class::ChoiceFree) => {
            "a choice-free net is live iff it can reach a repeatable sequence that fires every transition"
        }
        (Property::Reversible, Method::TSequence) if is(Class::H1s) => {
            "a live H1S net is reversible iff it can fire a T-sequence, a cycle that has every transition"
        }
        (Property::Reversible, Method::MarkedGraph) if is(Class::WmgLe) => {
            "a live WMG≤ is reversible iff it is consistent"
        }
        (Property::Live, _) if verdict.witness.siphon.is_some() => "a deadlocked siphon never gains a token again",
        (Property::Sound, _) if value => {
            "a workflow net is sound iff, with a step from its sink to its source, it is live and bounded"
        }
        (_, Method::StateEquation) if value => "every reachable marking M solves M = M₀ + Cx in integers x ≥ 0",
        _ => return None,
    })
}

/// More facts than this explain a verdict no better than its method does.
const MOST_FACTS: usize = 8;

pub(super) fn verdicts(page: &mut Page<'_>, dossier: &Dossier) {
    page.heading("Verdicts", "C is the incidence matrix, and M₀ the initial marking.");
    let (net, report) = (page.net, &*dossier.report);
    let (mut told, mut explanations) = (HashMap::new(), Vec::new());
    for (&property, verdict) in &report.verdicts {
        let style = verdict.value.map_or(OPEN, |value| if value { GOOD } else { BAD }).bold();
        let said = styled(style, wording::property_value(property, verdict.value));
        page.text.push('\n');
        page.line(&format!("{said}  {}", styled(FAINT, question(property))));
        let reason = dossier.details.verdicts.get(&property);
        if let Some(reason) = reason.filter(|reason| (1..=page.most(MOST_FACTS)).contains(&reason.facts.len())) {
            page.detail("holds", &page.grounds(reason, 16));
        }
        let mut fields = Vec::from_iter(reason.map(|reason| ("invariants", data::invariants(net, reason))));
        let steps = verdict.witness.sequence.as_ref().filter(|steps| wording::written_length(steps) > SHORT_RUN);
        let first = steps.map_or(property, |steps| *told.entry(steps).or_insert(property));
        let is_scheduled = dossier.details.schedule.is_some() && matches!(verdict.evidence, Evidence::TSequence { .. });
        for (label, mut text) in details(page, property, verdict, &report.classes) {
            match label {
                "steps" if is_scheduled => text = "the looped schedule above".to_owned(),
                "steps" if first != property => {
                    text = format!("as for {}", wording::property_value(first, report.value(first)))
                }
                "because" | "theorem" | "note" => fields.push((label, data(&text))),
                _ => {}
            }
            page.detail(label, &text);
        }
        explanations.push((property.name(), data::object(fields)));
    }
    page.put("explanations", || data::object(explanations));
}

fn details(page: &Page<'_>, property: Property, verdict: &Verdict, classes: &Classes) -> Vec<(&'static str, String)> {
    let (net, witness) = (page.net, &verdict.witness);
    let finding = wording::finding(net, property, verdict);
    let needs_vector = finding.is_none() || verdict.value == Some(false);
    let could_be_reversible = property == Property::Reversible && verdict.value != Some(false);
    let obstacle = could_be_reversible.then(|| reversibility_obstacle(net)).flatten();
    let rows = [
        ("because", finding),
        ("vector", witness.vector.as_ref().filter(|_| needs_vector).map(|vector| page.sum(vector))),
        ("steps", witness.sequence.as_ref().filter(|steps| !steps.is_empty()).map(|steps| page.steps(steps))),
        ("then repeat", witness.pump.as_ref().map(|pump| page.steps(pump))),
        ("marking", end_marking(page, witness).filter(|_| verdict.value == Some(false) && property != Property::Sound)),
        ("siphon", witness.siphon.as_ref().map(|siphon| format!("{} is deadlocked there", page.set(siphon)))),
        ("found by", verdict.method.map(|method| method.description().to_owned())),
        ("theorem", theorem(property, verdict, classes).map(String::from)),
        ("why unknown", verdict.value.is_none().then(|| wording::grounds(verdict))),
        ("note", obstacle.map(|why| format!("the T-sequence theorem does not apply: {}", why.describe(net)))),
    ];
    rows.into_iter().filter_map(|(label, text)| Some((label, text?))).collect()
}

fn end_marking(page: &Page<'_>, witness: &Witness) -> Option<String> {
    let steps = witness.sequence.as_ref().filter(|steps| !steps.is_empty() && witness.pump.is_none())?;
    Some(page.marking(&page.net.replay(page.net.initial_marking(), steps).ok()?))
}

pub(super) fn claims(page: &mut Page<'_>, model: &Model, dossier: &Dossier) {
    let (net, report, reasons) = (page.net, &*dossier.report, &dossier.details.claims);
    let why = |page: &Page, reason: Option<&Reason>| {
        let lines = reason.map(|reason| reason.lines(net, &|terms| page.sum(terms)));
        lines.map(|lines| format!("\n    {}", page.joined(lines.into_iter(), "\n    "))).unwrap_or_default()
    };
    let below = |text: Option<String>| text.map(|text| format!("\n    {text}")).unwrap_or_default();
    let mut judgements = Vec::from_iter(model.judgements(report).into_iter().enumerate());
    if !judgements.is_empty() {
        judgements.sort_by_key(|(_, judgement)| judgement.value == Some(true));
        page.heading("Expectations", "");
        page.list(&judgements, true, |page, (position, judgement)| {
            let steps = judgement.verdict.and_then(|verdict| verdict.witness.sequence.as_ref());
            let (steps, reason) = match judgement.expectation.claim {
                _ if judgement.expectation.formula.is_some() => {
                    (diagnostics::untold_steps(net, judgement), reasons.claim(*position))
                }
                // A verdict's steps and reason have been told.
                Claim::Property { .. } => (None, None),
                _ => (steps.filter(|steps| !steps.is_empty()).map(|steps| page.steps(steps)), reasons.claim(*position)),
            };
            diagnostics::outcome(net, report, judgement) + &below(steps) + &why(page, reason)
        });
    }
    let amounts = Vec::from_iter(model.amounts(report).enumerate());
    if !amounts.is_empty() {
        page.heading("Answers", "");
        page.list(&amounts, true, |page, (position, (ask, amount))| {
            let steps = wording::steps(net, &Witness::from(&amount.evidence));
            let told = steps.or_else(|| amount.value.is_none().then(|| wording::grounds_of_amount(amount)));
            let answer = format!("`{}` is {}", wording::clip(&ask.text, 120), wording::quantity(amount));
            answer + &below(told) + &why(page, reasons.answer(*position))
        });
    }
}
