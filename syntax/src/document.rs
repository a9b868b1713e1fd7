use std::fmt;
use std::str::FromStr;

use petrel_net::{Condition, Net, Tokens};

use crate::{Format, Problem, SourceMap, Span};

/// The verdicts that `expect` can name.
pub const VERDICTS: [&str; 10] = [
    "structurally_bounded",
    "conservative",
    "consistent",
    "bounded",
    "safe",
    "deadlock_free",
    "quasi_live",
    "live",
    "reversible",
    "sound",
];

/// The classes that `expect` can name.
pub const CLASSES: [&str; 14] = [
    "ordinary",
    "homogeneous",
    "choice_free",
    "wmg_le",
    "wmg",
    "marked_graph",
    "state_machine",
    "free_choice",
    "asymmetric_choice",
    "hfc",
    "hac",
    "h1s",
    "h1s_wmg_le",
    "workflow",
];

/// All that one text says.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document {
    pub format: Format,
    /// `None` after any error, since a net recovered from errors is another net.
    pub net: Option<Net>,
    /// Errors and warnings, in the order of the text.
    pub problems: Vec<Problem>,
    /// What must be said beside the verdicts, such as that time intervals were left out.
    pub notes: Vec<String>,
    /// Empty where there is no net. A claim in a loop is here once for each turn.
    pub expectations: Vec<Expectation>,
    /// As complete as the errors allow.
    pub map: SourceMap,
}

/// One claim after `expect`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expectation {
    pub span: Span,
    /// The claim on one line. In a loop it ends with the turn: `always eat[i] <= 1 (i = 3)`.
    pub text: String,
    pub claim: Claim,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    /// `name` is one of [`VERDICTS`] or [`CLASSES`]. After `not`, `value` is false.
    Property {
        name: &'static str,
        value: bool,
    },
    Always(Condition),
    Reachable(Condition),
}

/// What a constant holds. It parses from `15` or `[2, 3, 1]`, and displays so.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Number(i64),
    Table(Vec<i64>),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Table(numbers) => write!(f, "{numbers:?}"),
        }
    }
}

impl FromStr for Value {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |text: &str| text.trim().replace('_', "").parse();
        match text.trim().strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            Some(entries) => entries.split(',').map(number).collect::<Result<_, _>>().map(Self::Table),
            None => number(text).map(Self::Number),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// New values for top-level constants, of which the last wins. A name that is no such constant is an error.
    pub set: Vec<(String, Value)>,
}

impl ReadOptions {
    pub fn with(mut self, constant: impl Into<String>, value: Value) -> Self {
        self.set.push((constant.into(), value));
        self
    }
}

/// A net whose places hold `base + k * slope` tokens, and in which nothing else depends on the constant k.
///
/// An entry may be negative. The text gives a net only for those k that leave no place below zero.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AffineMarking {
    /// The net at the constant's present value.
    pub net: Net,
    pub base: Vec<Tokens>,
    pub slope: Vec<Tokens>,
}
