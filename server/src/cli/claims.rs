//! The options that add claims to a file, and that narrow what is decided.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use petrel_analysis::Property;
use petrel_ide::claim_choice::ClaimChoice;
use petrel_ide::model::{Model, Selection};
use petrel_ide::wording;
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

/// The indices of the claims that a user may mean by a name, by their words or by a number. There is at least one.
/// In a loop, a name stands for all turns.
pub(super) fn claims_called(model: &Model, wanted: &str) -> Result<Vec<usize>, Failure> {
    let (claims, by_name) = (&model.document.expectations, ClaimChoice::Named(wanted.to_owned()));
    let named: Vec<_> = (0..claims.len()).filter(|&index| by_name.includes(model, &claims[index])).collect();
    if !named.is_empty() {
        return Ok(named);
    }
    let spelt = claims.iter().position(|claim| claim.text == wanted.trim());
    let numbered = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < claims.len());
    spelt.or_else(numbered).map(|index| vec![index]).ok_or_else(|| {
        let titles =
            claims.iter().map(|claim| format!("`{}`", wording::short(claim.name.as_ref().unwrap_or(&claim.text))));
        let known = if claims.is_empty() { "none".to_owned() } else { wording::list(titles) };
        Failure::trouble(format!("there is no claim `{}`; the file has {known}", wording::short(wanted)))
    })
}

/// The claims that `repair` or `sweep` is about: those that `--claim` names, or without `--property` the added ones.
pub(super) fn chosen(
    model: &Model,
    claim: Option<&str>,
    property: Option<Property>,
) -> Result<Option<ClaimChoice>, Failure> {
    let claims = &model.document.expectations;
    Ok(match (claim, property) {
        (Some(word), _) => Some(ClaimChoice::called(model, word, &claims[claims_called(model, word)?[0]])),
        (None, None) if claims.iter().any(|claim| claim.origin.is_some()) => Some(ClaimChoice::Added),
        (None, _) => None,
    })
}
