//! Many editors take the first completion on Enter. At the end of a line, that would swallow the line break, or turn
//! `buffer` into `buffer_free` and so give verdicts on another net.

use petrel_syntax::{Code, SymbolKind};

use super::{Completions, Item, Kind, plain};
use crate::model::Model;
use crate::positions::whole_lines;
use crate::symbols;

/// Where a statement could end at the cursor, makes sure that the first item changes nothing that was typed.
pub fn guard_enter(model: &Model, found: &mut Completions) {
    // The editor must ask again after each key, and not narrow an older list by itself.
    found.is_cut = true;
    let (text, word) = (&model.text, found.span);
    let line = whole_lines(text, word);
    let is_unfinished =
        model.document.problems.iter().any(|problem| problem.code == Code::Syntax && line.touches(problem.span.start));
    if word.start == word.end || is_unfinished || !text[word.end..line.end].trim().is_empty() {
        return;
    }
    let typed = &text[word.range()];
    if found.items.iter().any(|item| item.label == typed && item.snippet.is_none()) {
        found.items.clear();
    } else if found.items.iter().any(|item| matches!(item.kind, Kind::Name(SymbolKind::Place | SymbolKind::Transition)))
        && found.items.iter().all(|item| item.label != typed)
    {
        // A node may be used before its declaration, and in Tina without one.
        if found.items.iter().any(|item| symbols::matches(&item.label, typed)) {
            found.items.insert(0, Item { detail: Some("a new name".to_owned()), ..plain(typed, Kind::Typed) });
        } else {
            found.items.clear();
        }
    }
}
