//! Reading the files that a command names, and the options that commands share.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use petrel_analysis::{Limits, Property};
use petrel_net::Net;
use petrel_syntax::{Format, Problem, ReadOptions, Value, decode};

use super::{Failure, output, render};
use crate::diagnostics;
use crate::model::{Model, read_bytes};
use crate::wording;

const LONGEST_PATH: usize = 4096;

#[derive(clap::Args, Clone)]
pub(super) struct Constants {
    /// Give a top-level constant another value, such as users=20 or rate=[2,3]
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

#[derive(clap::Args, Clone)]
pub(super) struct Effort {
    /// Wall time for one whole file; what is still open then is unknown
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub timeout: Duration,
    /// Memory for the analysis, in MiB or with a unit such as 4G
    #[arg(long, value_name = "SIZE", default_value = "1G", value_parser = bytes)]
    memory: usize,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    const CENTURY: f64 = 3.2e9;
    let seconds = text.parse().ok().filter(|seconds: &f64| *seconds >= 0.0);
    seconds.map(|seconds| Duration::from_secs_f64(seconds.min(CENTURY))).ok_or("give seconds, such as 10 or 0.5")
}

fn bytes(text: &str) -> Result<usize, &'static str> {
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.trim().to_ascii_lowercase().as_str() {
        "k" | "kb" | "kib" => Some(10),
        "" | "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        _ => None,
    };
    let size = digits.parse().ok().zip(shift).map(|(count, shift): (usize, u32)| count.saturating_mul(1 << shift));
    size.ok_or("give a whole number of MiB, or one with a unit, such as 512M or 4G")
}

impl Effort {
    /// The limits for work that starts now, in a command that started at `started`.
    pub fn left(&self, started: Instant) -> Limits {
        // Engines take a moment to stop, and the answer must be printed.
        let reserve = (self.timeout / 20).min(Duration::from_millis(30));
        let mut limits = Limits::default();
        (limits.time, limits.memory) = (Some(self.timeout.saturating_sub(started.elapsed() + reserve)), self.memory);
        limits
    }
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
        Self { path: path.to_owned(), name: wording::clip(&path.to_string_lossy(), LONGEST_PATH) }
    }

    pub fn is_stdin(&self) -> bool {
        self.path == Path::new("-")
    }

    /// The text and its format, or the problem that makes the file no text.
    pub fn text(&self) -> Result<Result<(String, Format), Problem>, Failure> {
        let bytes = if self.is_stdin() { read_bytes(io::stdin()) } else { File::open(&self.path).and_then(read_bytes) };
        let bytes = bytes.map_err(|error| output::file_trouble("read", &self.path, &error))?;
        Ok(decode(&bytes).map(|text| {
            let format = Format::detect(&self.path, &text);
            (text, format)
        }))
    }

    pub fn model(&self, constants: &Constants) -> Result<Result<Model, Problem>, Failure> {
        Ok(self.text()?.map(|(text, format)| Model::read(text, format, constants.read_options())))
    }

    /// The model, with the reader's errors and warnings shown on standard error.
    pub fn open(&self, constants: &Constants) -> Result<Model, Failure> {
        let model = self.model(constants)?.map_err(|problem| self.fault(&problem))?;
        let mut found = diagnostics::of(&model, None);
        found.retain(|diagnostic| matches!(diagnostic.code, diagnostics::Code::Text(_)));
        output::eprint(&render::diagnostics(&self.name, &model.text, &found));
        if sets_unknown_constant(&model) {
            return Err(Failure::trouble(format!("--set names a constant that {} does not have", self.name)));
        }
        Ok(model)
    }

    pub fn net<'a>(&self, model: &'a Model) -> Result<&'a Net, Failure> {
        model.net().ok_or_else(|| Failure::faulty(format!("{} has errors, so it gives no net", self.name)))
    }

    pub fn fault(&self, problem: &dyn std::error::Error) -> Failure {
        Failure::faulty(format!("{}: {problem}", self.name))
    }
}

pub(super) fn sets_unknown_constant(model: &Model) -> bool {
    model.read_options.set.iter().any(|(name, _)| model.map().constant(name).is_none())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_units_and_default_to_mebibytes() {
        assert_eq!(["64", "2G", "512 KiB"].map(bytes), [Ok(64 << 20), Ok(2 << 30), Ok(512 << 10)]);
        assert!(["", "G", "1.5G", "-1", "3 parsecs"].map(bytes).iter().all(Result::is_err));
    }

    #[test]
    fn timeouts_are_fractions_that_never_overflow() {
        assert_eq!(seconds("0.25"), Ok(Duration::from_millis(250)));
        assert_eq!(seconds("inf"), seconds("1e300"));
        assert!(["-1", "NaN", "soon"].map(seconds).iter().all(Result::is_err));
    }
}
