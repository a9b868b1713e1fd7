//! The `.petri` language: tokens, statements, names, and then the net.

mod claim_mistakes;
mod evaluate;
mod files;
mod grammar;
mod lexer;
mod mistakes;
mod names;
mod outside;
mod parser;
mod plain;
mod resolve;
mod settings;
mod soft_words;
mod stretch;
mod style;
mod tree;

pub(crate) use self::evaluate::{Exports, Held, Outside};
pub(crate) use self::lexer::{import_words, is_plain_path, quoted, spell, spell_whole, stem, unquote};
pub(crate) use self::outside::read_claims;
pub(crate) use self::settings::settable;
pub(crate) use self::soft_words::is_soft;
pub use self::stretch::{Stretch, stretch};
pub(crate) use self::style::{lines, tokens};

use self::evaluate::Evaluated;
use self::files::Files;
use self::names::Names;
use self::settings::settings;
use crate::draft::Draft;
use crate::imports::Library;
use crate::words::quote;
use crate::{AffineMarking, Code, Document, Format, Problem, ReadOptions, Severity, comments};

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
    let (None, Some(net), Some(present)) = (&error, net, map.number(constant)) else {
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
    let files = Files::gather(text, &Library::default(), None);
    let mut parsed = files.parse(&|_| false, &mut draft)?;
    let names = Names::collect(&files, &parsed, &mut draft);
    resolve::resolve(&files, &mut parsed, names, &mut draft);
    draft.problems.check(|code| code == Code::Syntax)
}

fn run(
    text: &str,
    options: &ReadOptions,
    tracked: Option<&str>,
    preview: &mut dyn FnMut(&[Problem]),
) -> (Draft, Evaluated) {
    let mut draft = Draft::default();
    let files = Files::gather(text, &options.library, None);
    let mut parsed = match files.parse(&|_| false, &mut draft) {
        Ok(parsed) => parsed,
        Err(limit) => return (refusal(&files, limit), Evaluated::default()),
    };
    if draft.problems.has_errors() && files.all.len() == 1 {
        preview(&draft.problems.clone().into_sorted());
    }
    let names = Names::collect(&files, &parsed, &mut draft);
    let names = resolve::resolve(&files, &mut parsed, names, &mut draft);
    let comments: Vec<_> = parsed.iter().flat_map(|file| &file.comments).copied().collect();
    comments::document(&files.text, &comments, draft.map.declarations.iter_mut());
    let settings = settings(&mut draft, options, tracked);
    let mut evaluated = evaluate::evaluate(&files, &parsed, &names, &settings, &mut draft);
    files.localise(&names.imported(), &mut draft);
    evaluated.misuse = evaluated.misuse.map(|misuse| files.as_own(misuse));
    (draft, evaluated)
}

/// A draft with nothing but the limit that one of the files exceeds.
fn refusal(files: &Files, limit: Problem) -> Draft {
    let mut draft = Draft::refused(limit);
    files.localise(&[], &mut draft);
    draft
}
