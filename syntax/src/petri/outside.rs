//! A `.petri` text that is read for its claims alone, about a net from elsewhere.

use rustc_hash::FxHashSet;

use super::evaluate::{self, Export, Exports, Outside};
use super::files::Files;
use super::names::Names;
use super::tree::{Form, Statement};
use super::{refusal, resolve, settings};
use crate::claims::{Directory, Stated};
use crate::draft::Draft;
use crate::{Problem, ReadOptions, Span, SymbolKind};

/// Adds to `stated` and to `exports`, and gives the problems.
pub(crate) fn read_claims(
    text: &str,
    outside: Outside,
    options: &ReadOptions,
    stated: &mut Stated,
    exports: &mut Exports,
) -> Vec<Problem> {
    let mut draft = Draft::default();
    let is_known = |word: &str| has_node(outside.directory, word) || exports.iter().any(|(name, _)| name == word);
    let files = Files::gather(text, &options.library, Some(outside.origin));
    let mut parsed = match files.parse(&is_known, &mut draft) {
        Ok(parsed) => parsed,
        Err(limit) => return refusal(&files, limit).problems.into_sorted(),
    };
    drop_the_net(&mut parsed[0].statements);
    let mut names = Names::collect(&files, &parsed, &mut draft);
    for kind in [SymbolKind::Place, SymbolKind::Transition] {
        outside.directory.names(kind).for_each(|(name, node)| names.inherit_node(name, node, &mut draft));
        outside.directory.group_names(kind).for_each(|name| _ = names.inherit_name(name, kind, &mut draft));
    }
    names.colours = outside.directory.map.colours().map(str::to_owned).collect();
    let mut seen = FxHashSet::default();
    let latest = exports.iter().rev().filter(|(name, _)| seen.insert(name));
    let inherited: Vec<(usize, &Export)> = latest
        .map(|(name, export)| (names.inherit(name, export.kind(), export.indices(), &mut draft), export))
        .collect();
    let names = resolve::resolve(&files, &mut parsed, names, &mut draft);
    let mut settings = settings(&mut draft, options, None);
    (settings.outside, settings.inherited) = (Some(outside), inherited);
    draft.stated = std::mem::take(stated);
    let evaluated = evaluate::evaluate(&files, &parsed, &names, &settings, &mut draft);
    files.localise(&[], &mut draft);
    exports.extend(evaluated.exports);
    *stated = draft.stated;
    let mut problems = draft.problems.into_sorted();
    for problem in &mut problems {
        // What is inherited is declared nowhere in this text.
        problem.related.retain(|&(span, _)| span != Span::default());
    }
    problems
}

fn has_node(directory: &Directory, name: &str) -> bool {
    [SymbolKind::Place, SymbolKind::Transition].into_iter().any(|kind| directory.find_all(name, kind).is_some())
}

/// The text may be a whole model, such as the one that the net was converted from. Its parts stay, for their claims.
fn drop_the_net(statements: &mut Vec<Statement>) {
    statements.retain(|statement| !matches!(statement.form, Form::Net(_) | Form::Places(_) | Form::Transition(_)));
    for statement in statements {
        match &mut statement.form {
            Form::For(_, body) | Form::If(_, body, None) | Form::Broken(_, body) => drop_the_net(&mut body.statements),
            Form::If(_, then, Some(otherwise)) => {
                drop_the_net(&mut then.statements);
                drop_the_net(&mut otherwise.statements);
            }
            _ => {}
        }
    }
}
