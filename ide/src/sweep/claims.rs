//! Topics that the net alone does not settle, so that the whole text is read for each value.

use petrel_analysis::{Limits, analyse, never_hold_back};
use petrel_net::{Condition, Formula, Tokens};
use petrel_syntax::{Claim, Format, Severity, SourceMap, SymbolKind, tokens};

use super::{Outcome, Topic};
use crate::claim_choice::ClaimChoice;
use crate::model::{Model, Selection};

/// Leaves the model with no claims but those of the topic.
pub(super) fn outcome(model: &mut Model, topic: &Topic, limits: &Limits) -> Outcome {
    if let Some(problem) = model.document.problems.iter().find(|problem| problem.severity == Severity::Error) {
        return Outcome::Error(Box::new(problem.clone()));
    }
    let (properties, mut claims) = match topic {
        Topic::Property(property) => (vec![*property], Vec::new()),
        Topic::Claim(choice) => (Vec::new(), choice.claims(model).into_iter().cloned().collect()),
    };
    claims.iter_mut().for_each(|claim| claim.premises.clear());
    (model.document.expectations, model.document.asks) = (claims, Vec::new());
    model.only = Some(Selection { properties, claims: true });
    let Some(net) = model.net() else { return Outcome::Unknown };
    let mut options = model.options(limits);
    options.shorten = false;
    let report = analyse(net, &options);
    let values: Vec<_> = model.judgements(&report).iter().map(|turn| turn.value).collect();
    match topic {
        Topic::Property(property) => report.value(*property).into(),
        // A loop with no turn claims nothing, but one turn that was asked for by name must be there.
        Topic::Claim(ClaimChoice::Named(name)) if values.is_empty() && name.contains('[') => Outcome::Unknown,
        _ if values.contains(&Some(false)) => Outcome::Fails,
        _ if values.contains(&None) => Outcome::Unknown,
        _ => Outcome::Holds,
    }
}

/// Whether the [`outcome`] stays as it is while the constant adds `slope` to the marking. It does if the constant does
/// nothing else, the topic names none of those places, and they have all the tokens that the net can use.
pub(super) fn stay_alike(model: &Model, constant: &str, slope: &[Tokens], limits: &Limits) -> bool {
    let Some(net) = model.net().filter(|_| slope.iter().all(|&gain| gain >= 0)) else { return false };
    let mut is_named = false;
    let mut look_at = |condition: &Condition| condition.for_each_place(&mut |place| is_named |= slope[place] > 0);
    model.document.ends.iter().for_each(&mut look_at);
    for claim in model.claims() {
        match (&claim.formula, &claim.claim) {
            (Some(formula), _) => for_each_condition(formula, &mut look_at),
            (None, Claim::Always(condition) | Claim::Reachable(condition)) => look_at(condition),
            (None, Claim::Property { .. }) => return false,
        }
    }
    let growing: Vec<_> = net.place_ids().filter(|&place| slope[place] > 0).collect();
    !is_named
        && model.read_options.claims.is_empty()
        && only_sets_tokens(model, constant)
        && never_hold_back(net, &growing, limits)
}

fn for_each_condition(formula: &Formula, visit: &mut impl FnMut(&Condition)) {
    match formula {
        Formula::Holds(condition) => visit(condition),
        _ => formula.operands().into_iter().for_each(|operand| for_each_condition(operand, visit)),
    }
}

/// Whether the model names the constant nowhere but in the markings of places.
fn only_sets_tokens(model: &Model, constant: &str) -> bool {
    let map = model.map();
    let Some(setting) = map.setting(constant) else { return false };
    let declaration = &map.declarations[setting.declarations[0]];
    // The map has no occurrences for imported files, so there the declaration must be the only mention.
    if declaration.imported.is_some() && mentions_in_imports(map, &setting.name) != 1 {
        return false;
    }
    let places =
        map.declarations.iter().filter(|declaration| map.symbols[declaration.symbol].kind == SymbolKind::Place);
    let markings: Vec<_> = places.filter_map(|declaration| declaration.value).collect();
    let mut uses = map.occurrences_of(declaration.symbol).filter(|occurrence| !occurrence.is_declaration);
    uses.all(|occurrence| markings.iter().any(|marking| marking.touches(occurrence.span.start)))
}

fn mentions_in_imports(map: &SourceMap, name: &str) -> usize {
    let mentions_in = |text: &str| {
        tokens(text, Format::Petri).iter().filter(|token| text[token.span.range()].trim_matches('"') == name).count()
    };
    map.imports.iter().map(|import| mentions_in(&import.file.text)).sum()
}
