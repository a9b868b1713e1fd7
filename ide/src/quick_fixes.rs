//! Edits that mend what a diagnostic points at. Editors without a light bulb ask at the cursor, so a fix is offered on
//! the whole line of its diagnostic. A repair is also offered on the lines that it edits.

use petrel_analysis::{Classes, Limits, Property, Report};
use petrel_net::Node;
use petrel_syntax::{Edit, Expectation, Problem, Span};

use crate::claim_choice::ClaimChoice;
use crate::deadline::Deadline;
use crate::diagnostics::{Code, Diagnostic};
use crate::missing_places::{self, Missing};
use crate::model::Model;
use crate::positions::whole_lines;
use crate::repair::Goal;
use crate::sinks::Rest;
use crate::{ends, fairness, repair, wording};

/// How much of a new line a title shows.
const LONGEST_LINE: usize = 80;

#[derive(Clone, Debug)]
pub struct QuickFix {
    pub title: String,
    pub edits: Vec<Edit>,
    pub mends: Option<Diagnostic>,
    pub is_preferred: bool,
}

fn meets(one: Span, other: Span) -> bool {
    one.start <= other.end && other.start <= one.end
}

/// The fixes that take no analysis, nearest first. The diagnostics are those of the model and the report.
pub fn simple(model: &Model, report: Option<&Report>, diagnostics: &[Diagnostic], selection: Span) -> Vec<QuickFix> {
    let near = whole_lines(&model.text, selection);
    let mut problems: Vec<_> = model.document.problems.iter().filter(|problem| meets(problem.span, near)).collect();
    if problems.iter().any(|problem| meets(problem.span, selection) && !problem.fixes.is_empty()) {
        problems.retain(|problem| meets(problem.span, selection));
    }
    let declare_all = declare_all(model, &problems);
    let of_problems = problems.into_iter().flat_map(|problem| {
        problem.fixes.iter().enumerate().map(move |(rank, fix)| QuickFix {
            title: fix.title.clone(),
            edits: vec![fix.edit.clone()],
            mends: Some(problem.into()),
            is_preferred: rank == 0,
        })
    });
    let mut fixes: Vec<_> = of_problems
        .chain(workflow_token(model, report, diagnostics, near))
        .chain(declare_end(model, report, diagnostics, near))
        .collect();
    if let Some(all) = declare_all {
        fixes.iter_mut().for_each(|fix| fix.is_preferred &= !all.is_preferred);
        fixes.insert(if all.is_preferred { 0 } else { fixes.len() }, all);
    }
    fixes
}

fn declare_all(model: &Model, near: &[&Problem]) -> Option<QuickFix> {
    let &problem = near.iter().find(|problem| Missing::of(model, problem).is_some())?;
    let declarations = missing_places::declare_all(model).filter(|all| all.count > 1)?;
    Some(QuickFix {
        title: format!("Declare all {} missing places", wording::number(declarations.count)),
        edits: declarations.edits,
        mends: Some(problem.into()),
        // Where a declared name is nearly the same, a slip of the finger is likelier.
        is_preferred: problem.fixes.len() == 1,
    })
}

fn workflow_token(model: &Model, report: Option<&Report>, diagnostics: &[Diagnostic], near: Span) -> Option<QuickFix> {
    let net = model.net()?;
    let (source, _) =
        report.map_or_else(|| Classes::of(net).workflow_ends(), |report| report.classes.workflow_ends())?;
    let spans = [model.map().span(Node::Place(source)), model.map().header];
    if net.initial_marking()[source] > 0 || !spans.into_iter().any(|span| meets(span, near)) {
        return None;
    }
    Some(QuickFix {
        title: format!("Put 1 token in {}", wording::place(net, source)),
        edits: repair::add_tokens(model, source, 1)?,
        mends: diagnostics.iter().find(|diagnostic| diagnostic.code == Code::Deadlock).cloned(),
        is_preferred: true,
    })
}

/// For a deadlock at which the net has only run to its sinks.
fn declare_end(model: &Model, report: Option<&Report>, diagnostics: &[Diagnostic], near: Span) -> Option<QuickFix> {
    let (net, report) = model.net().zip(report).filter(|_| !ends::are_declared(model))?;
    let mends = diagnostics.iter().find(|found| found.code == Code::Deadlock && meets(found.span, near))?.clone();
    let steps = report.verdicts.get(&Property::DeadlockFree)?.witness.sequence.as_ref()?;
    let marking = net.replay(net.initial_marking(), steps).ok()?;
    let rest = Rest::at(net, &marking)?;
    let (line, edit) = rest.declaration(model, &marking)?;
    let title = format!("Declare it a good end: `{}`", wording::clip(&line, LONGEST_LINE));
    Some(QuickFix { title, edits: vec![edit], mends: Some(mends), is_preferred: true })
}

/// What a fix that takes an analysis is to bring about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Aim {
    Repair(Goal),
    /// That the claim at this span holds, through more fairness.
    Fairness(Span),
}

/// The aims to try in turn for a diagnostic.
pub(crate) fn aims(model: &Model, report: &Report, diagnostic: &Diagnostic) -> Vec<Aim> {
    let properties: &[Property] = match diagnostic.code {
        Code::Expectation => return Vec::from_iter(aim_of_claim(model, report, diagnostic)),
        Code::Unbounded => &[Property::Bounded],
        Code::Unsound if ends::are_declared(model) => &[Property::Sound, Property::CanFinish],
        Code::Unsound => &[Property::Sound],
        Code::CannotFinish => &[Property::CanFinish],
        // To make a workflow or a net with ends live would be to keep it from ending.
        Code::Deadlock if ends::are_declared(model) => &[Property::CanFinish],
        Code::Deadlock if report.classes.workflow_ends().is_some() => &[Property::Sound],
        Code::DeadTransition if ends::are_declared(model) => &[],
        Code::Deadlock => &[Property::Live, Property::DeadlockFree],
        Code::NotLive | Code::DeadTransition => &[Property::Live],
        _ => &[],
    };
    properties.iter().map(|&property| Aim::Repair(Goal::Property(property))).collect()
}

fn aim_of_claim(model: &Model, report: &Report, diagnostic: &Diagnostic) -> Option<Aim> {
    if diagnostic.origin.is_none() && fairness::could_help(model, report, diagnostic.span) {
        return Some(Aim::Fairness(diagnostic.span));
    }
    let is_it = |claim: &Expectation| (claim.span, claim.origin) == (diagnostic.span, diagnostic.origin);
    let judgements = model.judgements(report);
    let failed = judgements.iter().find(|turn| is_it(turn.expectation) && turn.value == Some(false))?;
    Goal::of_claims(model, ClaimChoice::of(model, failed.expectation)).map(Aim::Repair)
}

/// The diagnostics whose repairs may belong at the selection, each with the aims to try in turn: those near it
/// first, and on a line that a repair could edit, all others. [`belongs_at`] tells which of their repairs do.
pub fn repairable(
    model: &Model,
    report: &Report,
    diagnostics: &[Diagnostic],
    selection: Span,
) -> Vec<(Diagnostic, Vec<Aim>)> {
    let near = whole_lines(&model.text, selection);
    let with_aims = |diagnostic: Diagnostic| {
        let aims = aims(model, report, &diagnostic);
        (!aims.is_empty()).then_some((diagnostic, aims))
    };
    let could_be_edited = model.map().declarations.iter().any(|declaration| meets(declaration.statement, near));
    let (here, elsewhere): (Vec<_>, Vec<_>) =
        diagnostics.iter().cloned().partition(|diagnostic| meets(diagnostic.span, near));
    here.into_iter().chain(elsewhere.into_iter().filter(|_| could_be_edited)).filter_map(with_aims).collect()
}

/// Whether the selection is on the line of a repair's diagnostic, or on one that it edits.
pub fn belongs_at(model: &Model, selection: Span, repair: &QuickFix) -> bool {
    let near = whole_lines(&model.text, selection);
    let mut spans = repair.edits.iter().map(|edit| edit.span).chain(repair.mends.iter().map(|mended| mended.span));
    spans.any(|span| meets(span, near))
}

/// Checked fixes, the best first.
pub fn checked(model: &Model, report: &Report, aim: &Aim, limits: &Limits) -> Vec<QuickFix> {
    let fix = |(rank, promise): (usize, fairness::Promise)| QuickFix {
        title: format!("Assume `{}` (makes the claim hold)", wording::clip(&promise.statement, LONGEST_LINE)),
        edits: vec![promise.edit],
        mends: None,
        is_preferred: rank == 0,
    };
    match aim {
        Aim::Repair(goal) => repairs(model, goal, limits),
        &Aim::Fairness(claim) => {
            let deadline = Deadline::start(limits);
            let promises = fairness::promises(model, report, claim, limits);
            // Each trial gets half of the time that is left, so until half is gone none has run out of it.
            if promises.is_empty() && !deadline.allows(deadline.elapsed()) {
                return vec![notice("The search for fairness that makes the claim hold was cut short".to_owned())];
            }
            promises.into_iter().enumerate().map(fix).collect()
        }
    }
}

/// An editor has no other place to say that a search was cut short, and silence would pass for "there is none".
fn notice(title: String) -> QuickFix {
    QuickFix { title, edits: Vec::new(), mends: None, is_preferred: false }
}

fn repairs(model: &Model, goal: &Goal, limits: &Limits) -> Vec<QuickFix> {
    let offer = repair::offer(model, &goal.clone().into(), limits, &mut |_| {});
    let result = match goal {
        Goal::Property(property) => format!("makes the net {}", wording::property_name(*property)),
        Goal::Claim(_) => "makes the claim hold".to_owned(),
    };
    let fix = |(rank, repair): (usize, &repair::Repair)| {
        let share = repair.share().map_or(String::new(), |share| format!(", and {share}"));
        let harm = repair.harm(model).map_or(String::new(), |harm| format!(", but the net {harm}"));
        let doubt = if offer.is_cut_short { "; the search for others was cut short" } else { "" };
        let title = format!("{} ({result}{share}{harm}{doubt})", repair.title);
        QuickFix {
            title,
            edits: repair.edits.clone(),
            mends: None,
            is_preferred: rank == 0 && offer.settled(0).is_some() && repair.proposal.kills.is_empty(),
        }
    };
    if offer.is_cut_short && offer.repairs.is_empty() {
        let option = goal.option(model);
        return vec![notice(format!("The search for a repair was cut short; `petrel repair {option}` has more time"))];
    }
    offer.repairs.iter().enumerate().map(fix).collect()
}
