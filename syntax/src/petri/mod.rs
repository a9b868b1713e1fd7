//! The `.petri` language: tokens, statements, names, and then the net.

mod claim_mistakes;
mod evaluate;
mod grammar;
mod lexer;
mod mistakes;
mod names;
mod outside;
mod parser;
mod plain;
mod resolve;
mod soft_words;
mod stretch;
mod style;
mod tree;

pub(crate) use self::evaluate::{Exports, Outside};
pub(crate) use self::lexer::{spell, spell_whole, stem, unquote};
pub(crate) use self::outside::read_claims;
pub(crate) use self::soft_words::is_soft;
pub use self::stretch::{Stretch, stretch};
pub(crate) use self::style::{lines, tokens};

use self::evaluate::{Evaluated, Settings};
use self::names::Names;
use crate::draft::Draft;
use crate::words::{nearest, quote};
use crate::{
    AffineMarking, Code, Document, Format, Problem, ReadOptions, Severity, SourceMap, SymbolId, Value, comments,
};

pub(crate) fn read(text: &str, options: &ReadOptions, preview: &mut dyn FnMut(&[Problem])) -> (Draft, Exports) {
    let (draft, evaluated) = run(text, options, None, preview);
    (draft, evaluated.exports)
}

/// Proves that a top-level constant of a `.petri` text only sets initial tokens, and linearly. Claims do not count.
///
/// The problem says where the constant does more, or is the text's first error. For other values the text may
/// have errors: [`stretch`] tells for which it has none.
pub fn affine_marking(text: &str, options: &ReadOptions, constant: &str) -> Result<AffineMarking, Problem> {
    let (draft, Evaluated { slopes, misuse, .. }) = run(text, options, Some(constant), &mut |_| {});
    let Document { net, problems, map, .. } = draft.finish(Format::Petri);
    let error = problems.into_iter().find(|problem| problem.severity == Severity::Error).or(misuse);
    let refusal = |why: &str| Problem::error(Code::Unsupported, map.header, format!("{} {why}", quote(constant)));
    let present = map.constant(constant).and_then(|symbol| symbol.value.as_ref());
    let (None, Some(net), Some(&Value::Number(present))) = (&error, net, present) else {
        return Err(error.unwrap_or_else(|| refusal("is a table, not a number")));
    };
    let (mut base, mut slope) = (net.initial_marking().to_vec(), vec![0; net.places().len()]);
    for (place, gain) in slopes {
        let at_zero = i128::from(base[place]) - i128::from(present) * i128::from(gain);
        base[place] = at_zero.try_into().map_err(|_| refusal("is too large to reason about"))?;
        slope[place] = gain;
    }
    Ok(AffineMarking { net, base, slope })
}

/// Runs nothing, so a text with an endless loop passes.
pub(crate) fn check_syntax(text: &str) -> Result<(), Problem> {
    let mut draft = Draft::default();
    let mut parsed = parser::parse(text, &|_| false, &mut draft)?;
    let names = Names::collect(text, &parsed.statements, &mut draft);
    resolve::resolve(text, &mut parsed.statements, names, &mut draft);
    draft.problems.check(|code| code == Code::Syntax)
}

fn run(
    text: &str,
    options: &ReadOptions,
    tracked: Option<&str>,
    preview: &mut dyn FnMut(&[Problem]),
) -> (Draft, Evaluated) {
    let mut draft = Draft::default();
    let mut parsed = match parser::parse(text, &|_| false, &mut draft) {
        Ok(parsed) => parsed,
        Err(limit) => return (Draft::refused(limit), Evaluated::default()),
    };
    if draft.problems.has_errors() {
        preview(&draft.problems.clone().into_sorted());
    }
    let names = Names::collect(text, &parsed.statements, &mut draft);
    let names = resolve::resolve(text, &mut parsed.statements, names, &mut draft);
    comments::document(text, &parsed.comments, draft.map.declarations.iter_mut());
    let settings = settings(&mut draft, options, tracked);
    let evaluated = evaluate::evaluate(text, &parsed.statements, &names, &settings, &mut draft);
    (draft, evaluated)
}

fn settings<'a>(draft: &mut Draft, options: &'a ReadOptions, tracked: Option<&str>) -> Settings<'a> {
    let mut settings = checked_settings(&draft.map, options, tracked).unwrap_or_else(|problem| {
        draft.problems.push(problem);
        Settings::default()
    });
    settings.wants_exports = !options.claims.is_empty();
    settings
}

fn checked_settings<'a>(
    map: &SourceMap,
    options: &'a ReadOptions,
    tracked: Option<&str>,
) -> Result<Settings<'a>, Problem> {
    let mut settings =
        Settings { tracked: tracked.map(|name| settable(map, name)).transpose()?, ..Settings::default() };
    for (name, value) in &options.set {
        let constant = match settable(map, name) {
            // It may be a constant of another of the texts.
            Err(_) if !options.claims.is_empty() => continue,
            found => found?,
        };
        let symbol = &map.symbols[constant];
        let wanted = match value {
            Value::Number(_) if symbol.indices == 1 => "a table such as `[1, 2]`",
            Value::Table(_) if symbol.indices == 0 => "one number",
            Value::Table(entries) if entries.is_empty() => "a table with at least one entry",
            _ => {
                settings.values.insert(constant, value);
                continue;
            }
        };
        let message = format!("{} is set to {}, but takes {wanted}", quote(name), quote(&value.to_string()));
        return Err(Problem::error(Code::OutOfRange, map.declarations[symbol.declarations[0]].span, message));
    }
    Ok(settings)
}

pub(crate) fn settable(map: &SourceMap, name: &str) -> Result<SymbolId, Problem> {
    map.symbols.iter().position(|symbol| symbol.settable && symbol.name == name).ok_or_else(|| {
        let constants = map.symbols.iter().filter(|symbol| symbol.settable).map(|symbol| symbol.name.as_str());
        let advice =
            nearest(name, constants).map(|near| format!("; did you mean {}?", quote(near))).unwrap_or_default();
        let message = format!("there is no top-level constant {} to set{advice}", quote(name));
        Problem::error(Code::Undeclared, map.header, message)
    })
}
