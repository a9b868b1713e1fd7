//! What a text says beyond its net, labels, ends and positions, and so loses when it is written anew.

use petrel_syntax::{Format, TokenKind};

use crate::model::Model;

/// The keywords of `.petri` that a net does not remember, and what becomes of each.
const KEYWORDS: &[(&[&str], &str)] = &[
    (&["for", "sum"], "loops and sums are unrolled"),
    (&["const", "enum"], "constants are replaced by their values"),
    (&["let"], "the names that `let` gives are left out"),
];

/// The same for the markup of PNML.
const MARKUP: &[(&[&str], &str)] = &[
    (
        &["<offset", "<fill", "<line", "<font", "<labels"],
        "colours, fonts, notes and where the labels stand are left out",
    ),
    (&["<query"], "TAPAAL's queries are left out"),
    (&["<variables"], "the variables are left out"),
    (&["<!--"], "comments are left out"),
];

/// The tool data that the reader understands and the writer gives back.
const KEPT_TOOL_DATA: [&str; 2] = ["$invisible$", "tool=\"Petrel\""];
/// The size that the writer gives every node.
const USUAL_SIZE: &str = "<dimension x=\"32\" y=\"32\"/>";

pub(crate) fn of_the_text(model: &Model, target: Format) -> Vec<String> {
    let losses = match model.document.format {
        Format::Pnml => of_markup(model, target),
        Format::Petri | Format::Tina => of_words(model),
        other => of_another_tool(model, other),
    };
    losses.into_iter().filter(|(applies, _)| *applies).map(|(_, loss)| loss.to_owned()).collect()
}

/// Each loss, with whether it applies.
type Losses = Vec<(bool, &'static str)>;

fn of_markup(model: &Model, target: Format) -> Losses {
    let (text, nodes) = (&model.text, || model.map().places.iter().chain(&model.map().transitions));
    let mut tool_data = text.split("<toolspecific").skip(1).filter_map(|rest| rest.split('>').next());
    let has_ids = nodes().any(|node| node.id.as_ref().is_some_and(|id| *id != node.name));
    let mut losses: Losses =
        MARKUP.iter().map(|&(marks, loss)| (marks.iter().any(|mark| text.contains(mark)), loss)).collect();
    losses.extend([
        (model.map().is_unfolded(), "the colours are unfolded, with a node for each"),
        (
            tool_data.any(|tag| !KEPT_TOOL_DATA.iter().any(|kept| tag.contains(kept))),
            "the data of other tools is left out",
        ),
        (text.matches("<dimension").count() > text.matches(USUAL_SIZE).count(), "the sizes of nodes are left out"),
        (
            text.matches("<position").count() > nodes().count() || text.contains("<arcpath"),
            "the bends of arcs are left out",
        ),
        (text.matches("<page").nth(1).is_some(), "pages are joined into one"),
        (has_ids && target != Format::Pnml, "the nodes go by their names, and their ids are left out"),
    ]);
    losses
}

fn of_words(model: &Model) -> Losses {
    let (document, map, format) = (&model.document, model.map(), model.document.format);
    let tokens = petrel_syntax::tokens(&model.text, format);
    let count = |kind| tokens.iter().filter(|token| token.kind == kind).count();
    let has_keyword = |words: &[&str]| {
        tokens.iter().any(|token| token.kind == TokenKind::Keyword && words.contains(&&model.text[token.span.range()]))
    };
    // The keyword `if` also starts a guard, which is kept.
    let has_branches = map.blocks.iter().any(|block| model.text[block.range()].starts_with("if"));
    // In `.petri`, a position is a comment.
    let positions = map.places.iter().chain(&map.transitions).filter(|node| node.position.is_some()).count();
    let labels = map.transitions.iter().filter(|node| node.label.is_some()).count();
    let mut losses: Losses = KEYWORDS.iter().map(|&(words, loss)| (has_keyword(words), loss)).collect();
    // These may stand in an imported module, and so not in the text.
    losses.extend([
        (!map.modules.is_empty() || has_keyword(&["import"]), "parts are written out, and modules are left out"),
        (!document.expectations.is_empty() || has_keyword(&["expect"]), "the `expect` claims are left out"),
        (!document.fairness.is_empty() || has_keyword(&["fair"]), "fairness is left out"),
        (!document.asks.is_empty() || has_keyword(&["ask"]), "the `ask` questions are left out"),
        (has_branches, "of each `if`, only the branch that is taken is kept"),
        (count(TokenKind::Comment) > positions, "comments are left out"),
        (format == Format::Tina && count(TokenKind::Label) > labels, "notes and the labels of places are left out"),
    ]);
    losses
}

fn of_another_tool(model: &Model, format: Format) -> Losses {
    match format {
        Format::Lola => vec![
            (!model.document.fairness.is_empty(), "fairness is left out"),
            (model.text.contains("SAFE"), "what `SAFE` promises about places is left out"),
            (model.text.contains('{') || model.text.contains("/*"), "comments are left out"),
        ],
        Format::Ndr => {
            // A straight edge has four words after its letter, and a place without a label five.
            let has_more =
                |letter: &str, words: usize| ndr_lines(&model.text).any(|(own, count)| own == letter && count > words);
            vec![
                (has_more("e", 4), "the bends of arcs are left out"),
                (has_more("p", 5) || has_more("n", 0), "notes and the labels of places are left out"),
                (model.text.lines().any(|line| line.starts_with('#')), "comments are left out"),
            ]
        }
        Format::Stg => vec![(true, "which signals are inputs and outputs is left out, and so are any comments")],
        _ => vec![
            (!model.document.fairness.is_empty(), "fairness is left out"),
            (true, "any comments, and attributes that do not bear on the net, are left out"),
        ],
    }
}

/// The first word of each line and how many follow it, where all between braces is part of one word.
fn ndr_lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    text.lines().filter_map(|line| {
        let (mut is_braced, mut is_escaped) = (false, false);
        let parts_words = |letter: char| {
            match letter {
                _ if std::mem::take(&mut is_escaped) => {}
                '\\' => is_escaped = true,
                '{' | '}' => is_braced = letter == '{',
                _ => {}
            }
            !is_braced && letter.is_whitespace()
        };
        let mut words = line.split(parts_words).filter(|word| !word.is_empty());
        Some((words.next()?, words.count()))
    })
}
