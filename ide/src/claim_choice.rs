//! Some claims of a text, chosen so that they can be found again after an edit, or with another value of a constant.

use petrel_syntax::{Expectation, Location};

use crate::model::Model;
use crate::wording;

const LONGEST_CLAIM: usize = 80;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ClaimChoice {
    /// A name without indices stands for all claims of that name.
    Named(String),
    /// Every turn, and every part, of the claim that is written so.
    Written(String),
    /// All that come from other texts.
    Added,
}

impl ClaimChoice {
    /// The claim with all its turns, in all parts of its module.
    pub fn of(model: &Model, claim: &Expectation) -> Self {
        match claim.name.as_ref().filter(|_| claim.part.is_none()) {
            Some(name) => Self::Named(name.split('[').next().unwrap_or_default().to_owned()),
            None => Self::Written(source(model, claim)),
        }
    }

    /// What a user's word stands for, given the first claim that it picks.
    pub fn called(model: &Model, word: &str, first: &Expectation) -> Self {
        let named = Self::Named(word.to_owned());
        if named.includes(model, first) { named } else { Self::of(model, first) }
    }

    pub fn includes(&self, model: &Model, claim: &Expectation) -> bool {
        match self {
            Self::Named(wanted) => (claim.name.as_ref().and_then(|name| name.strip_prefix(wanted.as_str())))
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('[')),
            Self::Written(words) => source(model, claim) == *words,
            Self::Added => claim.origin.is_some(),
        }
    }

    pub fn claims<'a>(&self, model: &'a Model) -> Vec<&'a Expectation> {
        model.document.expectations.iter().filter(|claim| self.includes(model, claim)).collect()
    }

    /// Its name or its words, in backticks.
    pub fn quoted(&self) -> String {
        match self {
            Self::Named(words) | Self::Written(words) => format!("`{}`", wording::clip(words, LONGEST_CLAIM)),
            Self::Added => "what is expected".to_owned(),
        }
    }
}

/// The claim as it is written, on one line.
fn source(model: &Model, claim: &Expectation) -> String {
    let own = claim.origin.map_or(Some(&model.text), |origin| model.read_options.claims.get(origin));
    let written = match &claim.imported {
        Some(Location { file: Some(file), span, .. }) => file.text.get(span.range()),
        _ => own.and_then(|text| text.get(claim.span.range())),
    };
    let written = written.unwrap_or(&claim.text);
    written.split_whitespace().collect::<Vec<_>>().join(" ")
}
