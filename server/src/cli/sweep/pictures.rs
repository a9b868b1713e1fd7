//! The ranges of one constant as strips, and those of two as a map.

use clap::builder::styling::Style;
use petrel_ide::sweep::{self, Outcome, Range, Row, Topic};
use petrel_ide::wording;

use crate::cli::output::{BAD, GOOD, OPEN, styled};

const STRIP_WIDTH: usize = 66;
const MOST_STRIPS: usize = 6;
/// A wider map is told in a sentence for each row.
const MAP_WIDTH: u64 = 130;

fn look(outcome: &Outcome) -> (Style, &'static str) {
    match outcome {
        Outcome::Holds => (GOOD, "█"),
        Outcome::Fails => (BAD, "░"),
        Outcome::Error(_) => (BAD, "×"),
        Outcome::Unknown => (OPEN, "?"),
    }
}

/// The first constant runs across, and the second down.
pub(super) fn map(topic: &Topic, [across, down]: [&str; 2], (from, to): (i64, i64), rows: &[Row]) -> String {
    let (across, down) = (wording::short(across), wording::short(down));
    let cell = from.to_string().len().max(to.to_string().len()).max(2) + 1;
    if to.abs_diff(from) >= MAP_WIDTH / cell as u64 {
        let told = |(value, ranges): &Row| format!("  {down} = {value}: {}\n", sweep::sentence(&across, topic, ranges));
        return rows.iter().map(told).collect();
    }
    let margin = rows.iter().map(|row| row.0.to_string().len()).fold(down.chars().count(), usize::max);
    let values: String = (from..=to).map(|value| format!("{value:<cell$}")).collect();
    let mut text = format!("  {:margin$}  {across}\n  {down:>margin$}  {}\n", "", values.trim_end());
    let mut key = Vec::new();
    for (value, ranges) in rows {
        text += &format!("  {value:>margin$}  ");
        for range in ranges {
            let ((style, block), length) = (look(&range.outcome), range.to.unwrap_or(to).abs_diff(range.from) + 1);
            text += &styled(style, block.repeat(cell * length as usize));
            let entry = format!("{} {}", styled(style, block), range.outcome.words(topic));
            if !key.contains(&entry) {
                key.push(entry);
            }
        }
        text.push('\n');
    }
    format!("{text}\n  {}\n", key.join("   "))
}

/// The ranges side by side, with their values above and their verdicts below. The widths are not to scale.
pub(super) fn strips(topic: &Topic, ranges: &[Range]) -> String {
    let mut strips: Vec<[String; 3]> = Vec::new();
    let mut room = 0;
    for (drawn, range) in ranges.iter().enumerate() {
        let from = wording::number(range.from);
        let (values, least, end) = match range.to {
            None => (format!("{from} and up"), 16, "▶"),
            Some(to) if to == range.from => (from, 0, ""),
            Some(to) => (format!("{from} to {}", wording::number(to)), 16, ""),
        };
        let (style, block) = look(&range.outcome);
        let verdict = range.outcome.words(topic);
        let width = least.max(values.len().max(verdict.len()) + 2);
        if width > room {
            if strips.len() == MOST_STRIPS {
                let rest = wording::count(ranges.len() - drawn, "more range");
                return format!("{}\n  … and {rest}; --format json lists all\n", stacked(&strips));
            }
            strips.push(Default::default());
            room = STRIP_WIDTH;
        }
        room = room.saturating_sub(width);
        let cells = [format!("{values:width$}"), styled(style, block.repeat(width) + end), format!("{verdict:width$}")];
        strips.last_mut().into_iter().flatten().zip(cells).for_each(|(row, cell)| *row += &cell);
    }
    stacked(&strips)
}

fn stacked(strips: &[[String; 3]]) -> String {
    strips
        .iter()
        .map(|[values, bar, verdicts]| format!("\n  {}\n  {bar}\n  {}\n", values.trim_end(), verdicts.trim_end()))
        .collect()
}
