//! The report as it is being written, and its way to show long things.

use petrel_analysis::IBig;
use petrel_ide::reasons::Reason;
use petrel_ide::wording;
use petrel_net::{Net, Node, PlaceId, Sequence, Tokens};

use crate::cli::data::Data;
use crate::cli::output::{FAINT, HEADING, styled};

pub(super) const LONGEST_LIST: usize = 30;
const LONGEST_SEQUENCE: usize = 200;
pub(super) const NONE_FOUND: &str = "none was found before the search stopped";

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub is_json: bool,
    /// Whether long things are written out.
    pub is_whole: bool,
}

pub(super) struct Page<'a> {
    pub net: &'a Net,
    pub text: String,
    /// The same as JSON, where that is what will be printed.
    pub fields: Option<Vec<(&'static str, Data)>>,
    is_whole: bool,
}

impl<'a> Page<'a> {
    pub fn new(net: &'a Net, style: Style) -> Self {
        Self { net, text: String::new(), fields: style.is_json.then(Vec::new), is_whole: style.is_whole }
    }

    pub fn most(&self, usual: usize) -> usize {
        if self.is_whole { usize::MAX } else { usual }
    }

    /// Gives the JSON a field, which is worked out only where JSON is wanted.
    pub fn put(&mut self, key: &'static str, value: impl FnOnce() -> Data) {
        if let Some(fields) = &mut self.fields {
            fields.push((key, value()));
        }
    }

    /// A labelled row of the entry above it.
    pub fn detail(&mut self, label: &str, text: &str) {
        self.line(&format!("  {label:11} {text}"));
    }

    /// Why something holds, from "because" on, with a line for each fact.
    pub fn grounds(&self, reason: &Reason, indent: usize) -> String {
        let lines = reason.grounds(self.net, &|terms| self.sum(terms));
        self.joined(lines.into_iter(), &format!("\n{:indent$}", ""))
    }

    pub fn heading(&mut self, title: &str, meaning: &str) {
        let gap = if self.text.is_empty() { "" } else { "\n" };
        self.text += &format!("{gap}{}\n", styled(HEADING, title));
        if !meaning.is_empty() {
            self.line(&styled(FAINT, meaning));
        }
    }

    pub fn line(&mut self, line: &str) {
        self.text += &format!("  {line}\n");
    }

    /// One line for each item, or "none". `is_complete` says whether the items are all that there are.
    pub fn list<T>(&mut self, items: &[T], is_complete: bool, show: impl Fn(&Self, &T) -> String) {
        for item in items.iter().take(self.most(LONGEST_LIST)) {
            self.line(&show(self, item));
        }
        if let more @ 1.. = items.len().saturating_sub(self.most(LONGEST_LIST)) {
            self.line(&format!("… and {} more, which --all shows", wording::number(more)));
        }
        match (items.len(), is_complete) {
            (0, true) => self.line("none"),
            (0, false) => self.line(NONE_FOUND),
            (found, false) => {
                self.line(&format!("the search stopped after {}; there may be more", wording::number(found)))
            }
            _ => {}
        }
    }

    /// The items on one line.
    pub fn joined(&self, items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
        let all = items.len();
        let mut shown: Vec<_> = items.take(self.most(LONGEST_LIST)).collect();
        if shown.len() < all {
            shown.push(format!("… ({} in all)", wording::number(all)));
        }
        shown.join(separator)
    }

    pub fn set(&self, places: &[PlaceId]) -> String {
        format!("{{{}}}", self.joined(places.iter().map(|&place| wording::place(self.net, place)), ", "))
    }

    /// "a + 2·b - c".
    pub fn sum(&self, terms: &[(Node, IBig)]) -> String {
        let term = |(position, term): (usize, &(Node, IBig))| {
            let text = wording::weighted_sum(self.net, std::slice::from_ref(term));
            match (position, term.1 < IBig::ZERO) {
                (0, _) => text,
                (_, true) => format!("- {}", &text[1..]),
                (_, false) => format!("+ {text}"),
            }
        };
        if terms.is_empty() { "0".to_owned() } else { self.joined(terms.iter().enumerate().map(term), " ") }
    }

    pub fn steps(&self, steps: &Sequence) -> String {
        wording::sequence_up_to(self.net, steps, self.most(LONGEST_SEQUENCE))
    }

    /// The places that have tokens, in the form that `--marking` reads.
    pub fn marking(&self, marking: &[Tokens]) -> String {
        let marked: Vec<_> = self.net.place_ids().filter(|&place| marking[place] > 0).collect();
        let entry = |&place: &PlaceId| format!("{}={}", wording::place(self.net, place), marking[place]);
        if marked.is_empty() { "no tokens".to_owned() } else { self.joined(marked.iter().map(entry), ", ") }
    }
}
