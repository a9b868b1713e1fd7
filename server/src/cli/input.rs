//! Reading the files that a command names, and the options that commands share.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use petrel_analysis::Property;
use petrel_ide::diagnostics::Diagnostic;
use petrel_ide::model::Model;
use petrel_ide::wording;
use petrel_net::Net;
use petrel_syntax::{Format, Problem, ReadOptions, Value, decode_owned};

use super::{Failure, output, render};
use crate::files::{load_imports, read_bytes};

#[derive(clap::Args, Clone)]
pub(super) struct Constants {
    /// Give a top-level constant another value, such as users=20, rate=[2,3] or rate[1]=4
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, Value)>,
}

fn assignment(text: &str) -> Result<(String, Value), String> {
    let (name, value) = text.rsplit_once('=').ok_or("write it as NAME=VALUE, such as users=20")?;
    let value = value.parse().map_err(|_| format!("`{value}` is no 64-bit integer, nor a table such as [2,3]"))?;
    Ok((name.trim().to_owned(), value))
}

impl Constants {
    pub fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.set.clone_from(&self.set);
        options
    }
}

/// Reads the name of one of these properties, spelt as after `expect` or as reports print it.
pub(super) fn property_among(properties: &'static [Property]) -> impl TypedValueParser<Value = Property> {
    let value = |property: &Property| PossibleValue::new(property.name()).alias(property.name().replace('_', "-"));
    let names = PossibleValuesParser::new(properties.iter().map(value));
    names.try_map(|name| Property::from_name(&name.replace('-', "_")).ok_or("no such property"))
}

/// A file named on the command line. `-` is standard input.
#[derive(Clone)]
pub(super) struct Input {
    pub path: PathBuf,
    /// The path as messages show it.
    pub name: String,
}

impl Input {
    pub fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), name: wording::clip(&path.to_string_lossy(), render::LONGEST_PATH) }
    }

    pub fn is_stdin(&self) -> bool {
        self.path == Path::new("-")
    }

    /// The text and its format, or the problem that makes the file no text.
    pub fn text(&self) -> Result<Result<(String, Format), Problem>, Failure> {
        let bytes = if self.is_stdin() { read_bytes(io::stdin()) } else { File::open(&self.path).and_then(read_bytes) };
        let bytes = bytes.map_err(|error| output::file_trouble("read", &self.path, &error))?;
        Ok(decode_owned(bytes).map(|text| {
            let format = Format::detect(&self.path, &text);
            (text, format)
        }))
    }

    /// Reads this file's text, with the files that it imports.
    pub fn read(&self, text: String, format: Format, mut options: ReadOptions) -> Model {
        load_imports(&mut options, None, &self.path, &text, format);
        Model::read(text, format, options)
    }

    /// The model, with the reader's errors and warnings shown on standard error.
    pub fn open(&self, constants: &Constants) -> Result<Model, Failure> {
        let (text, format) = self.text()?.map_err(|problem| self.fault(&problem))?;
        let model = self.read(text, format, constants.read_options());
        self.tell_problems(&model).map(|()| model)
    }

    pub fn tell_problems(&self, model: &Model) -> Result<(), Failure> {
        let own = model.document.problems.iter().filter(|problem| problem.origin.is_none());
        let found: Vec<_> = own.map(Diagnostic::from).collect();
        output::eprint(&render::diagnostics(&self.name, &model.text, &found));
        if sets_unknown_constant(model) {
            return Err(Failure::trouble(format!("--set names a constant that {} does not have", self.name)));
        }
        Ok(())
    }

    pub fn net<'a>(&self, model: &'a Model) -> Result<&'a Net, Failure> {
        model.net().ok_or_else(|| Failure::faulty(format!("{} has errors, so it gives no net", self.name)))
    }

    pub fn fault(&self, problem: &dyn std::error::Error) -> Failure {
        Failure::faulty(format!("{}: {problem}", self.name))
    }
}

pub(super) fn sets_unknown_constant(model: &Model) -> bool {
    // An unknown constant is an error. So where there is a net, a name that the file lacks belongs to its added claims.
    model.net().is_none() && model.read_options.set.iter().any(|(name, _)| model.map().setting(name).is_none())
}
