//! Between byte offsets and lines and columns, which count from 0.

use std::ops::Range;

use petrel_syntax::Span;

const BLOCK_BYTES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub character: u32,
}

impl Position {
    pub fn new(line: u32, character: u32) -> Self {
        Self { line, character }
    }
}

/// What the `character` of a position counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

/// An index of one text, which converts in logarithmic time however long its lines are.
pub struct Positions {
    /// The bytes of each line, without its end.
    lines: Vec<Range<usize>>,
    wide: Vec<WideChar>,
    length: usize,
}

/// A character of several bytes.
struct WideChar {
    bytes: Range<usize>,
    /// Where it lies among the code units of the whole text.
    units: Range<usize>,
}

impl Positions {
    pub fn new(text: &str, encoding: Encoding) -> Self {
        let (mut lines, mut wide) = (Vec::new(), Vec::new());
        let (mut start, mut surplus) = (0, 0);
        let bytes = text.as_bytes();
        // Most blocks of most texts need no closer look, and the processor tests all bytes of one at once.
        let matters = |block: &[u8]| block.iter().fold(false, |any, &byte| any | !(b' '..0xC0).contains(&byte));
        let blocks = bytes.chunks(BLOCK_BYTES).enumerate().filter(|(_, block)| matters(block));
        for (at, &byte) in blocks.flat_map(|(number, block)| (number * BLOCK_BYTES..).zip(block)) {
            match byte {
                b'\n' if at > 0 && bytes[at - 1] == b'\r' => start = at + 1,
                b'\n' | b'\r' => lines.push(std::mem::replace(&mut start, at + 1)..at),
                0xC0.. => {
                    let size = byte.leading_ones() as usize;
                    let units = match encoding {
                        Encoding::Utf8 => size,
                        Encoding::Utf16 => size / 2,
                        Encoding::Utf32 => 1,
                    };
                    wide.push(WideChar { bytes: at..at + size, units: at - surplus..at - surplus + units });
                    surplus += size - units;
                }
                _ => {}
            }
        }
        lines.push(start..text.len());
        Self { lines, wide, length: text.len() }
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.lines.partition_point(|line| line.start <= offset) - 1;
        let Range { start, end } = self.lines[line];
        Position::new(line as u32, (self.units_before(offset.min(end)) - self.units_before(start)) as u32)
    }

    /// A position past the end of its line or of the text means that end, and one inside a character its start.
    pub fn offset(&self, position: Position) -> usize {
        self.locate(position).start
    }

    pub fn span(&self, range: Range<Position>) -> Span {
        Span::new(self.offset(range.start.min(range.end)), self.offset(range.start.max(range.end)))
    }

    /// The empty span at a position, or the character that the position cuts in two.
    fn locate(&self, position: Position) -> Range<usize> {
        let Some(line) = self.lines.get(position.line as usize) else { return self.length..self.length };
        // Clients send the largest `u32` for the end of a line, and a `usize` may be no wider.
        let unit = self.units_before(line.start).saturating_add(position.character as usize);
        let unit = unit.min(self.units_before(line.end));
        let offset = match self.wide[..self.wide.partition_point(|c| c.units.start < unit)].last() {
            Some(c) if unit < c.units.end => return c.bytes.clone(),
            Some(c) => c.bytes.end + (unit - c.units.end),
            None => unit,
        };
        offset..offset
    }

    fn units_before(&self, offset: usize) -> usize {
        let last = self.wide[..self.wide.partition_point(|c| c.bytes.end <= offset)].last();
        last.map_or(offset, |c| c.units.end + (offset - c.bytes.end))
    }
}

/// The lines that a span touches, without the end of the last.
pub fn whole_lines(text: &str, span: Span) -> Span {
    let (before, after) = (&text[..span.start], &text[span.end..]);
    let length = after.find(['\n', '\r']).unwrap_or(after.len());
    Span::new(before.rfind(['\n', '\r']).map_or(0, |end| end + 1), span.end + length)
}

/// Applies an edit. Half a surrogate pair that it leaves becomes U+FFFD, so that columns still agree with the client's.
pub fn replace(text: &mut String, range: Range<Position>, new: &str, encoding: Encoding) {
    let positions = Positions::new(text, encoding);
    let (start, end) = (positions.locate(range.start.min(range.end)), positions.locate(range.start.max(range.end)));
    let half = |cut: &Range<usize>| if cut.is_empty() { "" } else { "\u{FFFD}" };
    if !(range.start == range.end && new.is_empty()) {
        text.replace_range(start.start..end.end, &[half(&start), new, half(&end)].concat());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edited(text: &str, [line, from, to]: [u32; 3], new: &str) -> String {
        let mut text = text.to_owned();
        replace(&mut text, Position::new(line, from)..Position::new(line, to), new, Encoding::Utf16);
        text
    }

    #[test]
    fn every_character_has_the_position_that_counting_gives() {
        let text = &["é€😀a\r\n\n😀\rb€", &"x".repeat(2 * BLOCK_BYTES + 3)].concat().repeat(BLOCK_BYTES);
        for encoding in [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32] {
            let positions = Positions::new(text, encoding);
            let mut expected = Position::new(0, 0);
            for (offset, c) in text.char_indices().filter(|&(at, _)| !text[..at].ends_with("a\r")) {
                assert_eq!((positions.position(offset), positions.offset(expected)), (expected, offset));
                expected.character += [c.len_utf8(), c.len_utf16(), 1][encoding as usize] as u32;
                if c == '\r' || c == '\n' {
                    expected = Position::new(expected.line + 1, 0);
                }
            }
        }
    }

    #[test]
    fn edits_past_the_end_or_backwards_are_clamped() {
        assert_eq!(edited("ab\r\ncd", [0, 1, 99], "X"), "aX\r\ncd");
        assert_eq!(edited("ab", [7, 0, u32::MAX], "X"), "abX");
        assert_eq!(edited("ab\ncd", [1, 1, u32::MAX], "X"), "ab\ncX");
        assert_eq!(edited("abc", [0, 2, 1], "X"), "aXc");
    }

    #[test]
    fn an_edit_inside_a_surrogate_pair_keeps_the_columns() {
        assert_eq!(edited("a😀b", [0, 2, 2], "X"), "a\u{FFFD}X\u{FFFD}b");
        assert_eq!(edited("a😀b", [0, 2, 3], ""), "a\u{FFFD}b");
        assert_eq!(edited("a😀b", [0, 2, 2], ""), "a😀b");
    }
}
