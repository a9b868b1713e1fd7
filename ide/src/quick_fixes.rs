//! Edits that mend what a diagnostic points at. Editors without a light bulb ask at the cursor, so a fix is offered on
//! the whole line of its diagnostic. A repair is also offered on the lines that it edits.

use petrel_analysis::{Classes, Limits, Property, REPAIRABLE, Report};
use petrel_net::Node;
use petrel_syntax::{Edit, Problem, Span};

use crate::diagnostics::{Code, Diagnostic};
use crate::missing_places::{self, Missing};
use crate::model::Model;
use crate::positions::whole_lines;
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Aim {
    Property(Property),
    /// That the claim at this span holds, through more fairness.
    Claim(Span),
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
    let judgements = model.judgements(report);
    let claimed = |span: Span| {
        let failed = judgements.iter().find(|turn| turn.expectation.span == span && turn.value == Some(false))?;
        let claim = |property: &Property| petrel_syntax::Claim::Property { name: property.name(), value: true };
        REPAIRABLE.iter().copied().find(|property| failed.expectation.claim == claim(property))
    };
    let aims = |diagnostic: Diagnostic| {
        let properties = match diagnostic.code {
            // To make a workflow or a net with ends live would be to keep it from ending.
            Code::Deadlock if report.classes.workflow_ends().is_some() => return None,
            Code::Deadlock | Code::DeadTransition if ends::are_declared(model) => return None,
            Code::Expectation if fairness::could_help(model, report, diagnostic.span) => {
                let aim = Aim::Claim(diagnostic.span);
                return Some((diagnostic, vec![aim]));
            }
            Code::Deadlock => vec![Property::Live, Property::DeadlockFree],
            Code::NotLive | Code::DeadTransition => vec![Property::Live],
            Code::Unbounded => vec![Property::Bounded],
            Code::Expectation => vec![claimed(diagnostic.span)?],
            _ => return None,
        };
        Some((diagnostic, properties.into_iter().map(Aim::Property).collect()))
    };
    let could_be_edited = model.map().declarations.iter().any(|declaration| meets(declaration.statement, near));
    let (here, elsewhere): (Vec<_>, Vec<_>) =
        diagnostics.iter().cloned().partition(|diagnostic| meets(diagnostic.span, near));
    here.into_iter().chain(elsewhere.into_iter().filter(|_| could_be_edited)).filter_map(aims).collect()
}

/// Whether the selection is on the line of a repair's diagnostic, or on one that it edits.
pub fn belongs_at(model: &Model, selection: Span, repair: &QuickFix) -> bool {
    let near = whole_lines(&model.text, selection);
    let mut spans = repair.edits.iter().map(|edit| edit.span).chain(repair.mends.iter().map(|mended| mended.span));
    spans.any(|span| meets(span, near))
}

/// Checked fixes, the best first.
pub fn checked(model: &Model, report: &Report, aim: Aim, limits: &Limits) -> Vec<QuickFix> {
    let fix = |(rank, promise): (usize, fairness::Promise)| QuickFix {
        title: format!("Assume `{}` (makes the claim hold)", wording::clip(&promise.statement, LONGEST_LINE)),
        edits: vec![promise.edit],
        mends: None,
        is_preferred: rank == 0,
    };
    match aim {
        Aim::Property(property) => repairs(model, property, limits),
        Aim::Claim(claim) => {
            fairness::promises(model, report, claim, limits).into_iter().enumerate().map(fix).collect()
        }
    }
}

fn repairs(model: &Model, property: Property, limits: &Limits) -> Vec<QuickFix> {
    let fix = |(rank, repair): (usize, repair::Repair)| {
        let cost = match &repair.breaks[..] {
            [] => String::new(),
            claims => format!(", but breaks {}", wording::list(claims.iter().map(|claim| format!("`{claim}`")))),
        };
        let title = format!("{} (makes the net {}{cost})", repair.title, wording::property_name(property));
        QuickFix { title, edits: repair.edits, mends: None, is_preferred: rank == 0 }
    };
    repair::repairs(model, property, limits).into_iter().enumerate().map(fix).collect()
}
