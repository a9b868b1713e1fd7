//! `--format table`: a row for each file.

use std::collections::BTreeSet;

use clap::builder::styling::Style;
use petrel_analysis::Property;
use petrel_ide::diagnostics::Code;
use petrel_ide::wording;
use unicode_width::UnicodeWidthStr;

use super::record::{Record, tally};
use crate::cli::Status;
use crate::cli::output::{BAD, FAINT, GOOD, HEADING, OPEN, styled};

const LONGEST_PROBLEM: usize = 100;

type Cell = (Style, String);

pub(in crate::cli) fn write(records: &[Record]) -> String {
    let verdicts: BTreeSet<Property> =
        records.iter().flat_map(|record| &record.verdicts).map(|&(property, _)| property).collect();
    let has_claims = records.iter().any(|record| !record.claims.is_empty());
    let mut headings = ["file", "result", "places", "transitions"].map(String::from).to_vec();
    headings.extend(verdicts.iter().map(|property| property.name().replace('_', "-")));
    headings.extend(has_claims.then(|| "claims".to_owned()));
    headings.push("problem".to_owned());

    let row = |record: &Record| {
        let mut row = vec![(Style::new(), record.input.name.clone()), result(record)];
        row.extend([0, 1].map(|kind| record.size.map_or_else(blank, |size| (Style::new(), size[kind].to_string()))));
        row.extend(verdicts.iter().map(|&property| verdict(record, property)));
        row.extend(has_claims.then(|| claims(record)));
        row.push((Style::new(), wording::clip(&problem(record), LONGEST_PROBLEM)));
        row
    };
    let mut rows: Vec<Vec<Cell>> = vec![headings.into_iter().map(|heading| (HEADING, heading)).collect()];
    rows.extend(records.iter().map(row));
    format!("{}\n{}\n", aligned(&rows), tally(records))
}

fn aligned(rows: &[Vec<Cell>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].1.width()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let line = |row: &Vec<Cell>| {
        let cell =
            |((style, text), width): (&Cell, &usize)| styled(*style, text) + &" ".repeat(width + 2 - text.width());
        row.iter().zip(&widths).map(cell).collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

fn blank() -> Cell {
    (FAINT, "-".to_owned())
}

fn result(record: &Record) -> Cell {
    let (style, word) = match record.status {
        Status::Fine if record.worst().is_none() => (GOOD, "ok"),
        Status::Fine => (OPEN, "warning"),
        _ if record.size.is_none() => (BAD, "error"),
        _ => (BAD, "fail"),
    };
    (style, word.to_owned())
}

fn verdict(record: &Record, property: Property) -> Cell {
    match record.verdicts.iter().find(|(own, _)| *own == property) {
        Some((_, Some(true))) => (GOOD, "yes".to_owned()),
        Some((_, Some(false))) => (BAD, "no".to_owned()),
        Some((_, None)) => (OPEN, "unknown".to_owned()),
        None => blank(),
    }
}

fn claims(record: &Record) -> Cell {
    let (met, all) = (record.claims.iter().filter(|claim| claim.value == Some(true)).count(), record.claims.len());
    if all == 0 { blank() } else { (if met == all { GOOD } else { BAD }, format!("{met}/{all}")) }
}

/// The claims that are not met, or else the gravest diagnostic.
fn problem(record: &Record) -> String {
    let named = |value: Option<bool>, heading: &str| {
        let claims = record.claims.iter().filter(|claim| claim.value == value);
        let mut names: Vec<&str> = claims.map(|claim| claim.name.as_deref().unwrap_or(&claim.text)).collect();
        names.dedup();
        (!names.is_empty()).then(|| format!("{heading}: {}", names.join(", ")))
    };
    match (&record.trouble, record.worst()) {
        (Some(why), _) => why.clone(),
        (None, Some(worst)) if worst.code == Code::Expectation => {
            [named(Some(false), "not met"), named(None, "undecided")]
                .into_iter()
                .flatten()
                .collect::<Vec<_>>()
                .join("; ")
        }
        (None, Some(worst)) => format!("{}: {}", worst.code.as_str(), worst.message),
        (None, None) => String::new(),
    }
}
