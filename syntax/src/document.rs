use std::fmt;
use std::str::FromStr;

use petrel_net::{Condition, Fairness, Formula, Net, Sum, Tokens};

use crate::imports::Library;
use crate::{Format, Location, Problem, SourceMap, Span};

/// The verdicts that `expect` can name in every net.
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

/// The verdict that `expect` can name in a net with declared ends.
pub const CAN_FINISH: &str = "can_finish";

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

/// Each word that is a claim by itself.
pub(crate) fn properties<'a>() -> impl Iterator<Item = &'a str> {
    VERDICTS.into_iter().chain([CAN_FINISH]).chain(CLASSES)
}

pub(crate) fn property(word: &str) -> Option<&'static str> {
    properties().find(|&name| name == word)
}

/// All that one text says, with the claims that [`ReadOptions::claims`] adds.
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
    /// Empty where there is no net. A question in a loop is here once for each turn.
    pub asks: Vec<Ask>,
    /// What `fair` and `strongly fair` promise of the runs, each promise once.
    pub fairness: Vec<Fairness>,
    /// The markings in which the net is meant to end: all that `final` and PNML's final markings declare.
    pub ends: Option<Condition>,
    /// As complete as the errors allow.
    pub map: SourceMap,
}

/// One claim after `expect`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expectation {
    /// For a claim of an imported module, the name on the `part` line.
    pub span: Span,
    /// The claim on one line. In a loop it ends with the turn: `always eat[i] <= 1 (i = 3)`.
    pub text: String,
    /// [`Claim::FORMULA`] where only `formula` can say it.
    pub claim: Claim,
    /// Any claim but a property, `always C` and `reachable C`; and each of the contest's LTL properties.
    pub formula: Option<Formula>,
    /// What stands before its `:`, or the id of a contest's property. The turns of a loop may share it.
    pub name: Option<String>,
    /// The left side of each `leads_to` in it.
    pub premises: Vec<Premise>,
    /// For a claim of a module, the part that it is about, as a position in [`SourceMap::parts`].
    pub part: Option<usize>,
    /// For a claim of an imported module, where it is written.
    pub imported: Option<Location>,
    /// Which of [`ReadOptions::claims`] its spans are in. `None` is the net's own text.
    pub origin: Option<usize>,
}

/// The left side of a `leads_to`. If it never holds, the `leads_to` says nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Premise {
    pub span: Span,
    /// On one line, and with the turn.
    pub text: String,
    pub formula: Formula,
}

/// One question after `ask`: the greatest or the least value of a sum over the reachable markings.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ask {
    pub span: Span,
    /// On one line, and with the turn: `max queue[i] (i = 3)`.
    pub text: String,
    pub extreme: Extreme,
    pub sum: Sum,
    /// The id of a contest's property.
    pub name: Option<String>,
    /// Which of [`ReadOptions::claims`] the span is in. `None` is the net's own text.
    pub origin: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Extreme {
    Max,
    Min,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    /// `name` is one of [`VERDICTS`] or [`CLASSES`], or [`CAN_FINISH`]. After `not`, `value` is false.
    Property {
        name: &'static str,
        value: bool,
    },
    Always(Condition),
    Reachable(Condition),
}

impl Claim {
    /// Stands in for an [`Expectation::formula`]. A program that knows nothing of formulas sees a property that it
    /// cannot decide, and so does not take the claim for met.
    pub const FORMULA: Self = Self::Property { name: "formula", value: true };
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
    /// New values for top-level constants, of which the last wins. A name may be that of an entry, such as
    /// `size[3]`. A name that is no such constant is an error.
    pub set: Vec<(String, Value)>,
    /// More texts about the net, whatever its format. Each is a property file of the Model Checking Contest, or a
    /// `.petri` text whose own places and transitions are passed over. Such a text may use the top-level constants
    /// and `let`s of the texts before it, and [`set`](Self::set) reaches its constants too.
    pub claims: Vec<String>,
    pub(crate) library: Library,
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
