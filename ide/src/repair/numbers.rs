//! Numbers as expressions in a model's constants.

use std::fmt;

use petrel_syntax::{Format, spell};

/// A number, plus each factor times a constant.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Linear {
    pub terms: Vec<(String, i128)>,
    pub rest: i128,
    /// Whether it is 0 where it would be negative.
    pub is_clamped: bool,
}

impl From<i64> for Linear {
    fn from(number: i64) -> Self {
        Self { rest: number.into(), ..Self::default() }
    }
}

impl Linear {
    /// Makes it follow a constant, and keeps its value at the `present` one.
    pub fn follow(&mut self, constant: &str, present: i64, slope: i64) {
        if slope != 0 {
            self.terms.push((constant.to_owned(), slope.into()));
            self.rest = self.rest.saturating_sub(i128::from(slope) * i128::from(present));
        }
    }

    pub fn negated(&self) -> Self {
        let terms = self.terms.iter().map(|(name, factor)| (name.clone(), -factor)).collect();
        Self { terms, rest: -self.rest, is_clamped: false }
    }

    /// The expression that is `first` plus this number.
    pub fn after(&self, first: &str) -> String {
        if self.is_clamped {
            return format!("{first} + {self}");
        }
        let named = self.terms.iter().map(|(name, factor)| (spell(name, Format::Petri), *factor));
        let mut parts: Vec<_> = named.chain([(String::new(), self.rest)]).filter(|part| part.1 != 0).collect();
        parts.sort_by_key(|part| part.1 < 0);
        let mut text = first.to_owned();
        for (name, factor) in parts {
            text += match (text.is_empty(), factor < 0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &if name.is_empty() { factor.abs().to_string() } else { times(factor.abs(), &name) };
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }
}

impl fmt::Display for Linear {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain = Self { is_clamped: false, ..self.clone() }.after("");
        f.write_str(&if self.is_clamped { at_least_zero(&plain) } else { plain })
    }
}

/// `2*p`, or `p` for once.
pub(super) fn times(factor: impl Into<i128>, name: &str) -> String {
    match factor.into() {
        1 => name.to_owned(),
        factor => format!("{factor}*{name}"),
    }
}

pub(super) fn at_least_zero(expression: &str) -> String {
    format!("max({expression}, 0)")
}

pub(super) fn literal(text: &str) -> Option<i128> {
    text.replace(['_', ' '], "").parse::<i64>().ok().map(i128::from)
}

/// An expression that is `change` more than the one given: `6` for `5`, and `n` for `n - 1`.
pub(super) fn shifted(expression: &str, change: i64) -> String {
    if let Some(value) = literal(expression) {
        return (value + i128::from(change)).to_string();
    }
    let last_term =
        expression.rfind(['+', '-']).and_then(|at| Some((expression[..at].trim_end(), literal(&expression[at..])?)));
    let (rest, term) = last_term.unwrap_or((expression, 0));
    match term + i128::from(change) {
        0 => rest.to_owned(),
        sum => format!("{rest} {} {}", if sum < 0 { '-' } else { '+' }, sum.abs()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shifting_folds_into_the_last_number() {
        let cases = [("5", 1), ("1_000", -1), ("n", 2), ("n - 1", 1), ("2*n + 1", -3), ("(n - 1)", 1)];
        let expected = ["6", "999", "n + 2", "n", "2*n - 2", "(n - 1) + 1"];
        assert_eq!(cases.map(|(expression, change)| shifted(expression, change)), expected);
    }

    #[test]
    fn what_is_added_comes_before_what_is_taken() {
        let mut number = Linear::from(4);
        number.follow("spare", 1, -2);
        number.follow("n", 5, 1);
        assert_eq!([number.to_string(), number.negated().after("p")], ["n + 1 - 2*spare", "p + 2*spare - n - 1"]);
        assert_eq!([Linear::from(0).after("p"), Linear::from(0).to_string()], ["p", "0"]);
    }
}
