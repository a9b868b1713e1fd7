use std::fmt;

use dashu_int::IBig;

/// A whole number of any size. It displays in decimal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Integer(pub(crate) IBig);

impl Integer {
    /// `None` where the number is too large for that type.
    pub fn to_i128(&self) -> Option<i128> {
        i128::try_from(&self.0).ok()
    }
}

impl From<i128> for Integer {
    fn from(number: i128) -> Self {
        Self(number.into())
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
