//! Names as they are set in a picture: measured, broken into lines, and shortened.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_segmentation::UnicodeSegmentation;

use super::geometry::{Point, Rectangle};

/// The size of all text, which is measured as Helvetica or Arial.
pub(super) const FONT_SIZE: f64 = 13.0;
pub(super) const LINE_HEIGHT: f64 = 15.0;

/// A longer name takes two lines, and one that overflows those is shortened.
const LINE_LETTERS: usize = 24;
const NAME_LETTERS: usize = 2 * LINE_LETTERS;

/// The advance of each character from the space to `~`, in hundredths of the font's size. These are the widths of
/// Helvetica in Adobe's font metrics, rounded up.
const ADVANCES: [u8; 95] = [
    28, 28, 36, 56, 56, 89, 67, 20, 34, 34, 39, 59, 28, 34, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56, 56, 56, 28, 28, 59,
    59, 59, 56, 102, 67, 67, 73, 73, 67, 62, 78, 73, 28, 50, 67, 56, 84, 73, 78, 67, 78, 73, 67, 62, 73, 67, 95, 67,
    67, 62, 28, 28, 28, 47, 56, 34, 56, 56, 50, 56, 56, 28, 56, 56, 23, 23, 50, 23, 84, 56, 56, 56, 56, 34, 50, 28, 56,
    50, 73, 50, 50, 50, 34, 26, 34, 59,
];

/// Which point of a label stays put if the reader's font is wider or narrower than was measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Anchor {
    Start,
    Middle,
    End,
}

/// A name or a weight, and where it stands.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Label {
    pub lines: Vec<String>,
    pub frame: Rectangle,
    pub anchor: Anchor,
    /// Where a weight found no room beside its arc, the point of the arc to join it to.
    pub leader: Option<Point>,
}

/// Lines that have no position yet.
#[derive(Clone, Debug)]
pub(super) struct Text {
    pub lines: Vec<String>,
    /// Half the width and half the height.
    pub half: Point,
}

impl Text {
    pub fn new(lines: Vec<String>) -> Self {
        let widest = lines.iter().map(|line| width(line)).fold(0.0, f64::max);
        Self { half: Point::new(widest / 2.0, lines.len() as f64 * LINE_HEIGHT / 2.0), lines }
    }

    pub fn label(&self, centre: Point, anchor: Anchor) -> Label {
        Label { lines: self.lines.clone(), frame: Rectangle { centre, half: self.half }, anchor, leader: None }
    }
}

/// Letters outside ASCII are guessed on the wide side.
fn width(line: &str) -> f64 {
    let advance = |letter: &str| match letter.chars().next().unwrap_or(' ') {
        first @ ' '..='~' => f64::from(ADVANCES[first as usize - ' ' as usize]) / 100.0,
        '\u{1f000}'.. => 1.3,
        '\u{2000}'.. => 1.0,
        first if first.is_uppercase() || first == 'ω' => 0.8,
        _ => 0.62,
    };
    line.graphemes(true).map(advance).sum::<f64>() * FONT_SIZE
}

/// Without the characters that would end a line, or reverse the text after them.
pub(super) fn plain(name: &str) -> String {
    let is_unfit =
        |letter: char| letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    name.replace(is_unfit, " ")
}

/// One line, or two that are parted between words near the middle.
pub(super) fn lines(name: &str) -> Vec<String> {
    let letters: Vec<&str> = name.graphemes(true).collect();
    if letters.len() <= LINE_LETTERS {
        return vec![name.to_owned()];
    }
    let middle = letters.len().div_ceil(2);
    let is_break = |&at: &usize| {
        let starts_word =
            letters[at - 1].starts_with(char::is_lowercase) && letters[at].starts_with(char::is_uppercase);
        starts_word || [" ", "_", "-", ".", ",", "/", "…"].contains(&letters[at - 1])
    };
    let at = (middle - 7..=middle + 7).filter(is_break).min_by_key(|at| at.abs_diff(middle)).unwrap_or(middle);
    vec![letters[..at].concat().trim_end().to_owned(), letters[at..].concat()]
}

/// The names, with an ellipsis inside the long ones. Names that differ stay different.
pub(super) fn shortened<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let names: Vec<String> = names.map(plain).collect();
    let letters: Vec<Vec<&str>> = names.iter().map(|name| name.graphemes(true).collect()).collect();
    let mut shown = names.clone();
    let mut alike = FxHashMap::<String, Vec<usize>>::default();
    for (index, name) in letters.iter().enumerate().filter(|(_, name)| name.len() > NAME_LETTERS) {
        // The end stays, since an index or a number there is often all that tells two names apart.
        shown[index] = format!("{}…{}", name[..24].concat(), name[name.len() - 18..].concat());
        alike.entry(shown[index].clone()).or_default().push(index);
    }
    for group in alike.values() {
        let shared = |&other: &usize| letters[group[0]].iter().zip(&letters[other]).take_while(|(a, b)| a == b).count();
        let differs_at = group.iter().filter(|&&other| names[other] != names[group[0]]).map(shared).min();
        let Some(differs_at) = differs_at else { continue };
        for &index in group {
            let name = &letters[index];
            let from = differs_at.saturating_sub(4).clamp(15, name.len() - 27);
            let parts = [&name[..14], &name[from..from + 16], &name[name.len() - 10..]];
            shown[index] = parts.map(<[&str]>::concat).join("…");
        }
    }
    number_clashes(&names, &mut shown);
    shown
}

/// Numbers each shortened name that still reads like another.
fn number_clashes(names: &[String], shown: &mut [String]) {
    let mut taken: FxHashSet<String> = names.iter().cloned().collect();
    let mut given = FxHashMap::<&str, String>::default();
    for (name, short) in names.iter().zip(shown).filter(|(name, short)| name != short) {
        let distinct = given.entry(name).or_insert_with(|| {
            let mut tries = std::iter::once(short.clone()).chain((2..).map(|number| format!("{short} #{number}")));
            tries.find(|candidate| taken.insert(candidate.clone())).expect("there is always another number")
        });
        short.clone_from(distinct);
    }
}
