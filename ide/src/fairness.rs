//! The fairness on one transition that makes a failed claim hold, as an edit to the text.
//!
//! Only a transition that the counterexample's loop passes over can help. Each edit is read again and analysed.

use std::collections::HashSet;

use petrel_analysis::{Limits, Report, analyse};
use petrel_net::{Net, Node};
use petrel_syntax::{Edit, Span};

use crate::counterexample::{self, PassedOver};
use crate::deadline::Deadline;
use crate::edits::{at_the_end, line_end};
use crate::model::{Model, Selection};
use crate::positions::whole_lines;

/// How many declarations of transitions are tried, and how many of those that help are offered.
const MOST_TRIED: usize = 8;
const MOST_OFFERED: usize = 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Promise {
    /// "strongly fair enter[i]".
    pub statement: String,
    pub edit: Edit,
}

/// Whether the claim at that span fails on a loop, so that [`promises`] may find something.
pub fn could_help(model: &Model, report: &Report, claim: Span) -> bool {
    model.net().is_some_and(|net| !candidates(model, net, report, claim).is_empty())
}

/// Each makes all turns of the claim at that span hold, and is the weakest for its transition that was found to.
pub fn promises(model: &Model, report: &Report, claim: Span, limits: &Limits) -> Vec<Promise> {
    let Some(net) = model.net() else { return Vec::new() };
    let turns: Vec<_> = model.claims().iter().map(|turn| turn.span == claim && turn.origin.is_none()).collect();
    let (deadline, mut seen) = (Deadline::start(limits), HashSet::new());
    let mut waiting = candidates(model, net, report, claim);
    waiting.retain(|waiting| seen.insert(model.map().node(Node::Transition(waiting.transition)).declaration));
    let is_looped = turns.iter().filter(|&&is_it| is_it).count() > 1;
    let weakest = |waiting: PassedOver| {
        let mut drafts = drafts(model, waiting, is_looped).into_iter().take_while(|_| !deadline.is_over());
        drafts.find(|draft| makes_them_hold(model, &draft.edit, &turns, &deadline.percent(50)))
    };
    waiting.into_iter().take(MOST_TRIED).filter_map(weakest).take(MOST_OFFERED).collect()
}

fn candidates(model: &Model, net: &Net, report: &Report, claim: Span) -> Vec<PassedOver> {
    let judgements = model.judgements(report);
    let mut turns =
        judgements.iter().filter(|turn| turn.expectation.origin.is_none() && turn.expectation.span == claim);
    let failed = turns.find(|turn| turn.value == Some(false));
    let run = failed.and_then(|turn| turn.expectation.formula.as_ref().zip(turn.verdict));
    run.map_or_else(Vec::new, |(formula, verdict)| counterexample::passed_over(net, formula, &verdict.witness).0)
}

/// A longer list of transitions is no line that anybody would want to keep.
const MOST_NAMED: usize = 12;

/// From the weakest on. A claim of one turn may need only one member of a family of transitions to be fair.
fn drafts(model: &Model, waiting: PassedOver, is_looped: bool) -> Vec<Promise> {
    let (text, node) = (&model.text, Node::Transition(waiting.transition));
    let (source, declaration) = (model.map().node(node), model.map().declaration(node));
    let (family, member) = (&text[declaration.span.range()], model.map().mention(node));
    let mut drafts = Vec::new();
    for keyword in ["fair", "strongly fair"].into_iter().skip(usize::from(!waiting.throughout)) {
        if !is_looped && (!source.turn.is_empty() || model.map().part_of(node).is_some()) {
            drafts.push(promise(text, keyword, &member, |line| at_the_end(text, line)));
        }
        let kin = &model.map().symbols[declaration.symbol].nodes;
        if declaration.imported.is_none() {
            drafts.push(promise(text, keyword, family, |line| below(text, declaration.statement, line)));
        } else if kin.len() <= MOST_NAMED {
            // An imported module is not this text's to change, so the promise names the transition in each part.
            let names: Vec<_> = kin.iter().map(|&node| model.map().mention(node)).collect();
            drafts.push(promise(text, keyword, &names.join(", "), |line| at_the_end(text, line)));
        }
    }
    drafts
}

/// Where the text has the weak promise on a line of its own, it is made strong there.
fn promise(text: &str, keyword: &str, name: &str, insertion: impl Fn(&str) -> Edit) -> Promise {
    let (statement, weak) = (format!("{keyword} {name}"), format!("fair {name}"));
    let is_a_line = |&(start, _): &(usize, &str)| code_of(&text[whole_lines(text, Span::at(start)).range()]) == weak;
    let edit = match text.match_indices(&weak).find(is_a_line).filter(|_| statement != weak) {
        Some((start, _)) => Edit { span: Span::at(start), text: "strongly ".to_owned() },
        None => insertion(&statement),
    };
    Promise { statement, edit }
}

/// A line without its blanks and its comment.
fn code_of(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim()
}

/// Adds a statement to the block of a transition, below the transitions and the fairness that follow it directly.
fn below(text: &str, transition: Span, statement: &str) -> Edit {
    let lines = whole_lines(text, transition);
    let indent = &text[lines.start..transition.start];
    if !indent.trim().is_empty() || !code_of(&text[transition.end..lines.end]).is_empty() {
        return Edit { span: Span::at(transition.end), text: format!("; {statement}") };
    }
    let is_alike = |line: &&str| {
        let goes_on = ["+", ",", ":", "(", "[", " or", " and"].iter().any(|open| code_of(line).ends_with(open));
        let starts_so = |word: &&str| line.strip_prefix(indent).is_some_and(|rest| rest.starts_with(word));
        !goes_on && !line.contains(['{', '}']) && ["trans ", "fair ", "strongly "].iter().any(starts_so)
    };
    let newline = line_end(text);
    let alike = text[lines.end..].split(newline).skip(1).take_while(is_alike);
    let end = lines.end + alike.map(|line| newline.len() + line.len()).sum::<usize>();
    Edit { span: Span::at(end), text: format!("{newline}{indent}{statement}") }
}

/// `turns` tells for each claim whether it is one of those that must hold.
fn makes_them_hold(model: &Model, edit: &Edit, turns: &[bool], limits: &Limits) -> bool {
    let mut again = model.edited(std::slice::from_ref(edit));
    if again.net() != model.net() || again.claims().len() != turns.len() {
        return false;
    }
    let mut is_kept = turns.iter();
    again.document.expectations.retain(|_| is_kept.next() == Some(&true));
    again.document.expectations.iter_mut().for_each(|claim| claim.premises.clear());
    again.document.asks.clear();
    again.only = Some(Selection { properties: Vec::new(), claims: true });
    let mut options = again.options(limits);
    (options.shorten, options.threads) = (false, 1);
    again.net().is_some_and(|net| again.judgements(&analyse(net, &options)).iter().all(|turn| turn.value == Some(true)))
}
