//! What a text says beyond its net, and so loses when the net is written anew.

use petrel_net::Condition;
use petrel_syntax::{Format, TokenKind};

use crate::model::Model;

/// The keywords of `.petri` that a net does not remember, and what becomes of each.
const KEYWORDS: &[(&[&str], &str)] = &[
    (&["for", "sum"], "loops and sums are unrolled"),
    (&["const"], "constants are replaced by their values"),
    (&["expect"], "the `expect` claims are left out"),
    (&["fair"], "fairness is left out"),
    (&["final"], "the ends that `final` declares are left out"),
    (&["let"], "the names that `let` gives are left out"),
    (&["ask"], "the `ask` questions are left out"),
];

/// The same for the markup of PNML.
const MARKUP: &[(&str, &str)] =
    &[("<toolspecific", "the data of other tools is left out"), ("<!--", "comments are left out")];

pub(crate) fn of_the_text(model: &Model, keeps_positions: bool) -> Vec<String> {
    let mut losses =
        if model.document.format == Format::Pnml { of_markup(&model.text, keeps_positions) } else { of_words(model) };
    losses.extend(has_more_ends(model).then_some("of several final markings, all but the first are left out"));
    losses.into_iter().map(str::to_owned).collect()
}

/// The net itself holds one final marking.
fn has_more_ends(model: &Model) -> bool {
    model.document.format == Format::Pnml && matches!(model.document.ends, Some(Condition::Any(_)))
}

fn of_markup(text: &str, keeps_positions: bool) -> Vec<&'static str> {
    let graphics = if keeps_positions {
        "of the graphics, only the arrangement of the nodes is kept"
    } else {
        "positions and other graphics are left out"
    };
    let markup = std::iter::once(("<graphics", graphics)).chain(MARKUP.iter().copied());
    let mut losses: Vec<_> = markup.filter(|(mark, _)| text.contains(mark)).map(|(_, loss)| loss).collect();
    losses.extend(text.matches("<page").nth(1).map(|_| "pages are joined into one"));
    losses
}

fn of_words(model: &Model) -> Vec<&'static str> {
    let tokens = petrel_syntax::tokens(&model.text, model.document.format);
    let has_kind = |kind| tokens.iter().any(|token| token.kind == kind);
    let has_keyword = |words: &[&str]| {
        tokens.iter().any(|token| token.kind == TokenKind::Keyword && words.contains(&&model.text[token.span.range()]))
    };
    // The keyword `if` also starts a guard, which is kept.
    let has_branches = model.map().blocks.iter().any(|block| model.text[block.range()].starts_with("if"));
    let others = [
        (has_branches, "of each `if`, only the branch that is taken is kept"),
        (has_kind(TokenKind::Comment), "comments are left out"),
        (model.document.format == Format::Tina && has_kind(TokenKind::Label), "labels and notes are left out"),
    ];
    let of_keywords = KEYWORDS.iter().map(|&(words, loss)| (has_keyword(words), loss));
    of_keywords.chain(others).filter_map(|(applies, loss)| applies.then_some(loss)).collect()
}
