//! The options that add claims to a file, and that narrow what is decided.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use petrel_analysis::Property;
use petrel_ide::model::Selection;
use petrel_syntax::{Format, ReadOptions};

use super::Failure;
use super::input::Input;
use crate::files::load_imports;

#[derive(clap::Args)]
pub(super) struct Claims {
    /// Add a claim, such as 'always busy <= 1', to a file of any format
    #[arg(long, value_name = "CLAIM", allow_hyphen_values = true)]
    expect: Vec<String>,
    /// Add the expect, ask, let, fair and final lines of a .petri file, or the Model Checking Contest's XML
    #[arg(long, value_name = "FILE")]
    claims: Vec<PathBuf>,
}

/// A text with claims, and what messages call it.
pub(super) struct Source {
    pub name: String,
    /// `None` for a claim on the command line.
    pub path: Option<PathBuf>,
    pub text: String,
}

/// Gives the reader the texts, with the files that they import.
pub(super) fn add_to(options: &mut ReadOptions, sources: &[Source]) {
    for (origin, Source { path, text, .. }) in sources.iter().enumerate() {
        path.iter().for_each(|path| load_imports(options, Some(origin), path, text, Format::Petri));
        options.claims.push(text.clone());
    }
}

impl Claims {
    /// The files first, and then each `--expect` as a line of `.petri`.
    pub fn sources(&self) -> Result<Vec<Source>, Failure> {
        let mut sources = Vec::new();
        for input in self.claims.iter().map(|path| Input::new(path)) {
            let (text, _) = input.text()?.map_err(|problem| Failure::trouble(format!("{}: {problem}", input.name)))?;
            // What a failed export leaves must not pass for a file whose claims all hold.
            if text.trim().is_empty() {
                return Err(Failure::trouble(format!("{} is empty, so it has no claims", input.name)));
            }
            sources.push(Source { name: input.name, path: Some(input.path), text });
        }
        for claim in &self.expect {
            let claim = claim.trim().strip_prefix("expect ").unwrap_or(claim.trim());
            sources.push(Source { name: "--expect".to_owned(), path: None, text: format!("expect {claim}") });
        }
        Ok(sources)
    }
}

#[derive(clap::Args)]
pub(super) struct Only {
    /// Decide only these verdicts; the word claims stands for all claims and questions
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = verdict_or_claims())]
    only: Vec<Wanted>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Verdict(Property),
    Claims,
}

fn verdict_or_claims() -> impl TypedValueParser<Value = Wanted> {
    let value = |name: &'static str| PossibleValue::new(name).alias(name.replace('_', "-"));
    let names = Property::ALL.iter().map(|property| property.name()).chain(["claims"]);
    PossibleValuesParser::new(names.map(value))
        .map(|name| Property::from_name(&name.replace('-', "_")).map_or(Wanted::Claims, Wanted::Verdict))
}

impl Only {
    pub fn selection(&self) -> Option<Selection> {
        let verdict = |wanted: &Wanted| if let Wanted::Verdict(property) = wanted { Some(*property) } else { None };
        let properties = self.only.iter().filter_map(verdict).collect();
        (!self.only.is_empty()).then(|| Selection { properties, claims: self.only.contains(&Wanted::Claims) })
    }
}
