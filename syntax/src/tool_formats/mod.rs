//! The text formats of other tools, which Petrel reads but does not edit.
//!
//! Each has a file with its words and its grammar. They share a cursor and a table of named nodes.

mod apt;
mod cursor;
pub(crate) mod lola;
mod ndr;
mod nodes;
mod pep;
mod stg;

use self::cursor::{Cursor, Lexicon};
use self::nodes::Nodes;
use crate::draft::Draft;
use crate::{Format, Problem, Token, limits};

/// Fails where the whole file is refused. Any other error is left in the draft, and reading goes on.
type Grammar = for<'a> fn(&mut Cursor<'a>, &mut Nodes<'a>) -> Result<(), Problem>;

fn language(format: Format) -> Option<(&'static Lexicon, Grammar)> {
    Some(match format {
        Format::Ndr => (&ndr::LEXICON, ndr::read),
        Format::Lola => (&lola::LEXICON, lola::read),
        Format::Apt => (&apt::LEXICON, apt::read),
        Format::Pep => (&pep::LEXICON, pep::read),
        Format::Stg => (&stg::LEXICON, stg::read),
        Format::Petri | Format::Tina | Format::Pnml => return None,
    })
}

pub(crate) fn read(text: &str, format: Format) -> Draft {
    let Some((lexicon, grammar)) = language(format) else { return Draft::default() };
    if let Some(excess) = (text.len() > limits::WORDS).then(|| lexicon.words(text).nth(limits::WORDS)).flatten() {
        return Draft::refused(Problem::limit(excess.span, limits::WORDS, "words and signs"));
    }
    let (mut cursor, mut nodes) = (Cursor::new(text, lexicon), Nodes::new(text));
    nodes.draft.map.header = cursor.next.span;
    match grammar(&mut cursor, &mut nodes) {
        Ok(()) => nodes.finish(),
        Err(refusal) => Draft::refused(refusal),
    }
}

pub(crate) fn tokens(text: &str, format: Format) -> Vec<Token> {
    language(format).map_or_else(Vec::new, |(lexicon, _)| lexicon.tokens(text))
}
