//! `--stats`: what each engine spent and found.

use std::fmt::Write;

use petrel_analysis::{EngineStats, Finds};
use petrel_ide::wording;

use super::output::{HEADING, styled};

/// The engine that did the most work comes first.
pub(super) fn table(file: &str, mut stats: Vec<EngineStats>) -> String {
    stats.sort_by_key(|engine| (std::cmp::Reverse(engine.work), engine.engine, engine.net));
    let name = |engine: &EngineStats| match engine.net {
        "" => engine.engine.to_owned(),
        net => format!("{} ({net})", engine.engine),
    };
    let width = stats.iter().map(|engine| name(engine).len()).max().unwrap_or(0).max("engine".len());
    let heading = format!("{:width$}  {:>6}  {:>15}  {:>9}  found first", "engine", "runs", "work", "ms");
    let mut table = format!("{}: what the engines did\n  {}\n", styled(HEADING, file), styled(HEADING, heading));
    for engine in &stats {
        let (runs, work, ms) = (engine.runs, wording::number(engine.work), engine.time.as_secs_f64() * 1e3);
        let row = format!("{:width$}  {runs:>6}  {work:>15}  {ms:>9.1}  {}", name(engine), finds(&engine.finds));
        let _ = writeln!(table, "  {}", row.trim_end());
    }
    table
}

fn finds(finds: &Finds) -> String {
    let counts = [(finds.claims, "claim"), (finds.transitions, "transition"), (finds.bounds, "bound")];
    let counts = counts.into_iter().filter(|(count, _)| *count > 0).map(|(count, noun)| wording::count(count, noun));
    finds.verdicts.iter().map(|property| property.name().to_owned()).chain(counts).collect::<Vec<_>>().join(", ")
}
