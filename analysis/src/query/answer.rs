use super::{Evidence, Integer, Method, Unknown, Witness};

/// A question of true or false that an engine has decided.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Finding {
    pub value: bool,
    pub method: Method,
    pub evidence: Evidence,
}

impl Finding {
    pub fn new(value: bool, method: Method) -> Self {
        Self { value, method, evidence: Evidence::Trusted }
    }

    pub fn with(self, evidence: Evidence) -> Self {
        Self { evidence, ..self }
    }
}

/// True, false or unknown.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    pub value: Option<bool>,
    /// Set where there is a value.
    pub method: Option<Method>,
    pub evidence: Evidence,
    /// The evidence again, taken apart.
    pub witness: Witness,
    /// Why there is no value.
    pub unknown: Option<Unknown>,
    /// The same in words.
    pub reason: Option<String>,
}

impl From<Unknown> for Verdict {
    fn from(unknown: Unknown) -> Self {
        Self { reason: Some(unknown.to_string()), unknown: Some(unknown), ..Self::default() }
    }
}

impl From<Finding> for Verdict {
    fn from(Finding { value, method, evidence }: Finding) -> Self {
        let witness = Witness::from(&evidence);
        Self { value: Some(value), method: Some(method), evidence, witness, unknown: None, reason: None }
    }
}

/// The value of a question that asks for a number.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    Exactly(Integer),
    /// There is no greatest value or, where the least was asked for, no least.
    Unbounded,
}

/// A number, unbounded or unknown.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Amount {
    pub value: Option<Quantity>,
    /// Set where there is a value: how it was shown that no marking goes beyond it, or that there is no end.
    pub method: Option<Method>,
    /// A run to a marking with this value where one is known, or the pump that makes it unbounded.
    pub evidence: Evidence,
    /// Why no marking goes beyond the value.
    pub limit: Evidence,
    /// Why there is no value.
    pub unknown: Option<Unknown>,
}

impl From<Unknown> for Amount {
    fn from(unknown: Unknown) -> Self {
        Self { unknown: Some(unknown), ..Self::default() }
    }
}

/// The answer to a [`Question`](super::Question).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    Verdict(Verdict),
    Amount(Amount),
}

impl Answer {
    pub fn verdict(&self) -> Option<&Verdict> {
        if let Self::Verdict(verdict) = self { Some(verdict) } else { None }
    }

    pub fn amount(&self) -> Option<&Amount> {
        if let Self::Amount(amount) = self { Some(amount) } else { None }
    }

    /// Why there is no value; `None` where there is one.
    pub fn unknown(&self) -> Option<Unknown> {
        match self {
            Self::Verdict(verdict) => verdict.unknown,
            Self::Amount(amount) => amount.unknown,
        }
    }
}
