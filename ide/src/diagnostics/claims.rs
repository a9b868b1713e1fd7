//! The claims after `expect` that fail, are undecided or say nothing.

use std::collections::{BTreeMap, BTreeSet};

use petrel_analysis::{Property, Report, Witness};
use petrel_net::{Condition, Net};
use petrel_syntax::{Claim, Expectation, Premise, Span};

use super::{Code, Diagnostic, Severity};
use crate::model::{Judgement, Model, class_behind};
use crate::{counterexample, ends, wording};

const LONGEST_CLAIM: usize = 120;

/// A claim in a loop or a module gets one diagnostic for all its turns and parts.
pub(super) fn unmet(model: &Model, net: &Net, report: &Report) -> Vec<Diagnostic> {
    let mut turns = BTreeMap::<_, Vec<Judgement>>::new();
    for judgement in model.judgements(report).into_iter().filter(|judgement| judgement.value != Some(true)) {
        turns.entry(identity(judgement.expectation, judgement.expectation.span)).or_default().push(judgement);
    }
    let report_on = |turns: Vec<Judgement>| {
        let worst = turns.iter().find(|judgement| judgement.value.is_some()).unwrap_or(&turns[0]);
        let mut diagnostic = Diagnostic::new(Code::Expectation, worst.expectation.span, outcome(net, report, worst));
        diagnostic.origin = worst.expectation.origin;
        if worst.value.is_none() {
            diagnostic.severity = Severity::Warning;
        } else if let Some(verdict) = worst.verdict {
            untold_steps(net, worst).into_iter().for_each(|steps| diagnostic.tell_steps(steps));
            if let Some(formula) = &worst.expectation.formula {
                diagnostic.notes.extend(counterexample::neglect(net, formula, &verdict.witness));
            }
            let denies_ends =
                worst.expectation.claim == Claim::Property { name: Property::DeadlockFree.name(), value: true };
            if denies_ends && ends::stops_properly(report) {
                diagnostic.help =
                    Some("a declared end is a deadlock too; `can_finish` is the claim that allows it".to_owned());
            }
            if let Claim::Always(condition) = &worst.expectation.claim {
                diagnostic.notes.extend(tokens_at_the_end(net, condition, &verdict.witness));
            }
        }
        let alike = turns.iter().filter(|judgement| judgement.value == worst.value);
        diagnostic.notes.extend(others(model, alike.map(|judgement| judgement.expectation).collect()));
        diagnostic.with_part_of_claim(model.map(), worst.expectation)
    };
    turns.into_values().map(report_on).collect()
}

/// A `leads_to` holds for want of a case where its left side never does, which is seldom what its author meant.
pub(super) fn vacuous(model: &Model, report: &Report) -> Vec<Diagnostic> {
    let mut turns = BTreeMap::<_, Vec<(&Expectation, &Premise)>>::new();
    for (claim, premise) in model.idle_premises(report) {
        turns.entry(identity(claim, premise.span)).or_default().push((claim, premise));
    }
    let warn = |turns: Vec<(&Expectation, &Premise)>| {
        let (claim, premise) = turns[0];
        let left = wording::clip(&premise.text, LONGEST_CLAIM);
        let message = format!("`{left}` never holds, so its `leads_to` says nothing");
        let notes = Vec::from_iter(others(model, turns.iter().map(|turn| turn.0).collect()));
        let warning =
            Diagnostic { origin: claim.origin, notes, ..Diagnostic::new(Code::Vacuous, premise.span, message) };
        warning.with_part_of_claim(model.map(), claim)
    };
    turns.into_values().map(warn).collect()
}

/// What the turns of one claim share. All the claims of an imported module have the span of the `part` line.
fn identity(claim: &Expectation, span: Span) -> impl Ord {
    let written = claim.imported.as_ref().map(|at| (at.file.as_ref().map(|file| file.path.as_str()), at.span));
    (claim.origin, span, written)
}

/// Tells of the turns and parts that fare as the first does.
fn others(model: &Model, turns: Vec<&Expectation>) -> Option<String> {
    let parts: BTreeSet<_> =
        turns.iter().filter_map(|turn| turn.part).filter(|&part| Some(part) != turns[0].part).collect();
    let rest = match turns.len() - 1 {
        0 => return None,
        count if parts.is_empty() => format!("{} of the loop", wording::count(count, "other turn")),
        _ => wording::list(parts.into_iter().map(|part| model.map().parts[part].name.clone())),
    };
    Some(format!("the same goes for {rest}"))
}

/// A claim by its name, where that tells it from the other turns of its loop, and else by its words.
fn title(Expectation { name, text, .. }: &Expectation) -> String {
    // Only the turn at its end puts a ` = ` into a claim's words.
    let is_in_loop = text.contains(" = ");
    let title = match name {
        Some(name) if is_in_loop && !name.ends_with(']') => format!("{name}: {text}"),
        _ => name.as_ref().unwrap_or(text).clone(),
    };
    wording::clip(&title, LONGEST_CLAIM)
}

/// What became of a claim, and why: "`live` fails: after 50 steps, GetK can never fire again".
pub fn outcome(net: &Net, report: &Report, judgement: &Judgement) -> String {
    let state = match judgement.value {
        Some(true) => "holds",
        Some(false) => "fails",
        None => "is undecided",
    };
    let claim = title(judgement.expectation);
    format!("`{claim}` {state}: {}", cause(net, report, judgement).unwrap_or_else(|| "no method applies".to_owned()))
}

/// The steps of a claim's witness, unless [`outcome`] has them or they are no example of it.
pub fn untold_steps(net: &Net, judgement: &Judgement) -> Option<String> {
    let witness = &judgement.verdict?.witness;
    let is_left_out = judgement.expectation.formula.as_ref().is_some_and(|formula| {
        counterexample::tells_the_steps(witness)
            || !counterexample::is_shown_by_a_run(formula, judgement.value == Some(true))
    });
    wording::steps(net, witness).filter(|_| !is_left_out)
}

fn cause(net: &Net, report: &Report, judgement: &Judgement) -> Option<String> {
    let claim = &judgement.expectation.claim;
    let Some(verdict) = judgement.verdict else {
        let Claim::Property { name, .. } = claim else { return None };
        let class = class_behind(name)?;
        let name = wording::class_name(class);
        return Some(match report.classes.breach(class) {
            Some(breach) => format!("the net is outside the class \"{name}\", as {}", wording::breach(net, breach)),
            None => format!("the net is in the class \"{name}\""),
        });
    };
    let Some(found) = verdict.value else {
        return Some(if report.done { wording::grounds(verdict) } else { "the analysis goes on".to_owned() });
    };
    if let Some(formula) = &judgement.expectation.formula {
        return Some(counterexample::cause(net, judgement.document, formula, found, &verdict.witness));
    }
    let when = || wording::after(&verdict.witness).unwrap_or_else(|| "at a reachable marking".to_owned());
    Some(match (claim, found) {
        (Claim::Property { name, .. }, _) => {
            let property = Property::from_name(name)?;
            let plain = || format!("the net is {}", wording::property_value(property, Some(found)));
            wording::finding(net, property, verdict).filter(|_| !found).unwrap_or_else(plain)
        }
        (Claim::Always(_), true) => format!("the condition is false {}", when()),
        (Claim::Always(_), false) => "every reachable marking meets the condition".to_owned(),
        (Claim::Reachable(_), true) => format!("the condition is true {}", when()),
        (Claim::Reachable(_), false) => "no reachable marking meets the condition".to_owned(),
    })
}

fn tokens_at_the_end(net: &Net, condition: &Condition, witness: &Witness) -> Option<String> {
    let marking = net.replay(net.initial_marking(), witness.sequence.as_ref()?).ok()?;
    let mut read = BTreeSet::new();
    condition.for_each_place(&mut |place| _ = read.insert(place));
    let mut read = Vec::from_iter(read);
    // Where the list is cut, the marked places tell more.
    read.sort_by_key(|&place| marking[place] == 0);
    let tokens = |&place: &usize| format!("{} = {}", wording::place(net, place), wording::number(marking[place]));
    (!read.is_empty()).then(|| format!("there, {}", wording::list(read.iter().map(tokens))))
}
