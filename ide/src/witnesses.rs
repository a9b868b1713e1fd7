//! The firing sequences behind verdicts and claims.

use std::collections::HashSet;

use petrel_analysis::{Property, Report, Verdict};
use petrel_net::{Net, Sequence, Step, TransitionId};
use petrel_syntax::{Claim, Expectation, Span};

use crate::model::Model;
use crate::{counterexample, diagnostics, ends, wording};

const BY_IMPORTANCE: [Property; 7] = [
    Property::Sound,
    Property::DeadlockFree,
    Property::CanFinish,
    Property::Live,
    Property::Bounded,
    Property::Reversible,
    Property::Safe,
];
const MOST_CLAIMS: usize = 50;
const MOST_STEPS: usize = 1000;
/// Enough to see a place grow.
const PUMP_TURNS: u64 = 3;

#[derive(Debug)]
pub struct Witness {
    pub id: String,
    pub title: String,
    pub sequence: Sequence,
    /// The position in the sequence from which the rest fires again and again.
    pub repeats_from: Option<u128>,
    pub subject: Subject,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Verdict(Property),
    Claim(Span),
}

/// The most important first: failed claims, verdicts, and then claims that are met.
pub fn witnesses(model: &Model, net: &Net, report: &Report) -> Vec<Witness> {
    let of_verdict = |property: Property| {
        let is_no_news = ends::are_declared(model) && matches!(property, Property::Live | Property::Reversible);
        let verdict = &*ends::telling_verdict(model, report, property).filter(|_| !is_no_news)?;
        let sequence = firings(verdict)?;
        let finish = (property == Property::DeadlockFree).then(|| ends::proper_finish(model, report)).flatten();
        let title = if let Some(finish) = finish {
            wording::capitalised(&finish)
        } else {
            let finding = wording::finding(net, property, verdict)?;
            // Only the sentence's own first word may change case, never a name.
            let starts_with_name = matches!(property, Property::Bounded | Property::Safe);
            if starts_with_name { finding } else { wording::capitalised(&finding) }
        };
        Some(Witness {
            id: property.name().to_owned(),
            title,
            sequence,
            repeats_from: repeats_from(verdict),
            subject: Subject::Verdict(property),
        })
    };
    let judgements = model.judgements(report);
    let of_claims = |met: bool| {
        let conditions = judgements.iter().enumerate().filter(move |(_, judgement)| {
            let Expectation { claim, formula, .. } = judgement.expectation;
            let is_condition = !matches!(claim, Claim::Property { .. });
            judgement.value == Some(met)
                && formula.as_ref().map_or(is_condition, |formula| counterexample::is_shown_by_a_run(formula, met))
        });
        let witnessed = conditions.filter_map(|(index, judgement)| {
            let sequence = firings(judgement.verdict?)?;
            let (title, subject) =
                (diagnostics::outcome(net, report, judgement), Subject::Claim(judgement.expectation.span));
            Some(Witness {
                id: format!("expect:{index}"),
                title,
                sequence,
                repeats_from: repeats_from(judgement.verdict?),
                subject,
            })
        });
        witnessed.take(MOST_CLAIMS)
    };
    of_claims(false).chain(BY_IMPORTANCE.into_iter().filter_map(of_verdict)).chain(of_claims(true)).collect()
}

/// Without the verdicts that only repeat the steps of a more important one.
pub fn distinct(mut witnesses: Vec<Witness>) -> Vec<Witness> {
    let mut seen = HashSet::new();
    witnesses.retain(|witness| matches!(witness.subject, Subject::Claim(_)) || seen.insert(witness.sequence.clone()));
    witnesses
}

fn firings(verdict: &Verdict) -> Option<Sequence> {
    let mut sequence = verdict.witness.sequence.clone()?;
    sequence.repeat(PUMP_TURNS, verdict.witness.pump.clone().unwrap_or_default());
    sequence.append(verdict.witness.cycle.clone().unwrap_or_default());
    (!sequence.is_empty()).then_some(sequence)
}

fn repeats_from(verdict: &Verdict) -> Option<u128> {
    let witness = &verdict.witness;
    witness.cycle.as_ref().or(witness.pump.as_ref()).filter(|turn| !turn.is_empty())?;
    Some(witness.sequence.as_ref()?.len())
}

/// A witness for a list.
pub struct Listing {
    /// Each transition as it is written in the sequence, with a label that tells its place in its blocks.
    pub steps: Vec<(TransitionId, String)>,
    /// The index from which the steps fire again and again.
    pub repeats_from: Option<usize>,
}

pub fn listing(net: &Net, witness: &Witness) -> Listing {
    let mut steps = Vec::new();
    list(net, &witness.sequence, "", &mut steps);
    // The stem ends where a step or a block does, so its entries can be counted block by block.
    let repeats_from = witness.repeats_from.and_then(|stem| {
        let (mut fired, mut entries) = (0_u128, 0);
        for step in witness.sequence.steps() {
            if fired >= stem {
                break;
            }
            entries += entries_of(step);
            fired = fired.saturating_add(match step {
                Step::Fire(_) => 1,
                Step::Repeat { times, steps } => steps.len().saturating_mul(u128::from(*times)),
            });
        }
        (entries < steps.len()).then_some(entries)
    });
    Listing { steps, repeats_from }
}

fn entries_of(step: &Step) -> usize {
    match step {
        Step::Fire(_) => 1,
        Step::Repeat { steps, .. } => steps.steps().iter().map(entries_of).sum(),
    }
}

fn list(net: &Net, sequence: &Sequence, turns: &str, listed: &mut Vec<(TransitionId, String)>) {
    for (index, step) in sequence.steps().iter().enumerate() {
        match step {
            _ if listed.len() == MOST_STEPS => return,
            Step::Repeat { times, steps } => {
                list(net, steps, format!("{turns} {} ×", wording::number(times)).trim_start(), listed);
            }
            Step::Fire(id) => {
                let name = wording::transition(net, *id);
                let label = match sequence.steps().len() {
                    _ if turns.is_empty() => name,
                    1 => format!("{name} ({turns})"),
                    all => format!("{name} ({turns}, {} of {all})", index + 1),
                };
                listed.push((*id, label));
            }
        }
    }
}
