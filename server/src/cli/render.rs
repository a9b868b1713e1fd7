//! Diagnostics for people, with the lines that they are about.

use std::cell::LazyCell;
use std::collections::HashMap;
use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};

use ariadne::{Cache, Color, Config, IndexType, Label, ReportKind, Source};
use petrel_ide::diagnostics::{Diagnostic, Severity};
use petrel_ide::positions::{Encoding, Positions, whole_lines};
use petrel_ide::wording;
use petrel_net::{Net, PlaceId};
use petrel_syntax::{SourceFile, Span};

use super::output::{HEADING, styled};

/// Beyond these, a diagnostic gives its place and does not quote the text.
const LARGEST_QUOTED_FILE: usize = 4 << 20;
const LONGEST_QUOTED_LINE: usize = 240;
pub(super) const LONGEST_PATH: usize = 4096;
const MOST_LABELS: usize = 5;

/// Lines and columns as reports give them: in characters, from 1.
pub(super) struct Lines(Positions);

impl Lines {
    pub fn new(text: &str) -> Self {
        Self(Positions::new(text, Encoding::Utf32))
    }

    pub fn locate(&self, offset: usize) -> (usize, usize) {
        let position = self.0.position(offset);
        (position.line as usize + 1, position.character as usize + 1)
    }
}

/// The path of an imported file, from where `importer` is named.
pub(super) fn imported_path(importer: impl AsRef<Path>, file: &SourceFile) -> PathBuf {
    importer.as_ref().parent().unwrap_or(Path::new("")).join(&file.name)
}

/// The texts that diagnostics quote, by the names that they are shown under.
#[derive(Default)]
struct Quoted(HashMap<String, Source>);

impl Quoted {
    fn label(&mut self, file: &str, text: &str, span: Span) -> Option<Label<(String, std::ops::Range<usize>)>> {
        let span = quotable(text, span)?;
        self.0.entry(file.to_owned()).or_insert_with(|| Source::from(printable(text)));
        Some(Label::new((file.to_owned(), span.range())))
    }
}

impl Cache<String> for Quoted {
    type Storage = String;

    fn fetch(&mut self, file: &String) -> Result<&Source, impl Debug> {
        self.0.get(file).ok_or("no such text")
    }

    fn display<'a>(&self, file: &'a String) -> Option<impl Display + 'a> {
        Some(file)
    }
}

/// The initial tokens of these places, which together may pass 64 bits.
pub(super) fn tokens_in(net: &Net, places: impl IntoIterator<Item = PlaceId>) -> i128 {
    places.into_iter().map(|place| i128::from(net.initial_marking()[place])).sum()
}

/// "net pool, with 9 places, 7 transitions and 31 tokens".
pub(super) fn size(net: &Net) -> String {
    let tokens = tokens_in(net, net.place_ids());
    let (places, transitions) = (net.places().len(), net.transitions().len());
    let counts =
        [wording::count(places, "place"), wording::count(transitions, "transition"), wording::count(tokens, "token")];
    match wording::short(net.name()) {
        name if name.is_empty() => wording::list(counts),
        name => format!("net {name}, with {}", wording::list(counts)),
    }
}

/// Each diagnostic with the lines that it is about, and a blank line after it.
pub(super) fn diagnostics<'a>(file: &str, text: &str, all: impl IntoIterator<Item = &'a Diagnostic>) -> String {
    let (lines, mut quoted) = (LazyCell::new(|| Lines::new(text)), Quoted::default());
    let mut shown = String::new();
    for diagnostic in all {
        let (severity, color) = match diagnostic.severity {
            Severity::Error => ("error", Color::Red),
            Severity::Warning => ("warning", Color::Yellow),
            Severity::Information => ("note", Color::Cyan),
        };
        let kind = format!("{severity}[{}]", diagnostic.code.as_str());
        let mut report =
            ariadne::Report::build(ReportKind::Custom(&kind, color), (file.to_owned(), diagnostic.span.range()))
                .with_config(Config::default().with_index_type(IndexType::Byte))
                .with_message(&diagnostic.message);
        let mut notes = Vec::new();
        let own = quoted.label(file, text, diagnostic.span);
        let is_quoted = own.is_some();
        if let Some(own) = own {
            report.add_label(own.with_color(color).with_message(diagnostic.label.as_deref().unwrap_or("here")));
            for (span, what) in diagnostic.related.iter().filter(|_| diagnostic.has_more_labels).take(MOST_LABELS) {
                report.add_labels(
                    quoted.label(file, text, *span).map(|label| label.with_color(color).with_message(what)),
                );
            }
        } else {
            let (line, column) = lines.locate(diagnostic.span.start);
            notes.push(("at", format!("{file}:{line}:{column}")));
            notes.extend(diagnostic.label.clone().map(|label| ("note", label)));
        }
        for (location, what) in &diagnostic.context {
            let name = location
                .file
                .as_ref()
                .map(|imported| wording::clip(&imported_path(file, imported).to_string_lossy(), LONGEST_PATH));
            let (name, text) =
                (name.as_deref().unwrap_or(file), location.file.as_ref().map_or(text, |file| &file.text));
            if let Some(label) = quoted.label(name, text, location.span).filter(|_| is_quoted) {
                report.add_label(label.with_color(Color::Blue).with_message(what));
            } else {
                let (line, column) = Lines::new(&text[..location.span.start]).locate(location.span.start);
                notes.push(("note", format!("{name}:{line}:{column}: {what}")));
            }
        }
        // The label already names the nodes to blame, which leaves the reader's other places.
        for (span, what) in diagnostic.related.iter().filter(|_| diagnostic.nodes.is_empty()) {
            notes.push(("note", format!("line {}: {what}", lines.locate(span.start).0)));
        }
        notes.extend(diagnostic.notes.iter().map(|note| ("note", note.clone())));
        notes.extend(diagnostic.help.clone().map(|help| ("help", help)));
        let mut bytes = Vec::new();
        let _ = match is_quoted {
            true => report.finish().write(&mut quoted, &mut bytes),
            false => report.finish().write((file.to_owned(), Source::from("")), &mut bytes),
        };
        shown += &String::from_utf8_lossy(&bytes);
        shown.extend(notes.iter().map(|(kind, note)| format!("  {} {note}\n", styled(HEADING, format!("{kind}:")))));
        shown.push('\n');
    }
    shown
}

/// The part of a span on its first line, unless that line would flood the terminal.
fn quotable(text: &str, span: Span) -> Option<Span> {
    if text.is_empty() || text.len() > LARGEST_QUOTED_FILE || !text.is_char_boundary(span.start) {
        return None;
    }
    let Span { start, end } = whole_lines(text, Span::at(span.start));
    (start < end && end - start <= LONGEST_QUOTED_LINE).then(|| Span::new(span.start, span.end.min(end)))
}

/// Blanks out, byte for byte, what would steer the terminal or end a line for ariadne alone.
fn printable(text: &str) -> String {
    let mut printable = String::with_capacity(text.len());
    for c in text.chars() {
        let is_unsafe = c.is_control() && !matches!(c, '\n' | '\r' | '\t') || matches!(c, '\u{2028}' | '\u{2029}');
        if is_unsafe { printable.extend(std::iter::repeat_n(' ', c.len_utf8())) } else { printable.push(c) }
    }
    printable
}
