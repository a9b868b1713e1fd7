use crate::petri::lexer::Kind;

/// A value, with how it depends on the constant that [`affine_marking`](crate::affine_marking) asks about.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Number {
    pub value: i64,
    /// What the value gains for each 1 added to that constant. `None` where that is not known to be steady.
    pub slope: Option<i64>,
    pub growth: Growth,
    /// The enum that it counts in, whose members then spell it as an index.
    pub enumeration: Option<u32>,
}

/// Whatever that constant `k` is, the size of a number is at most `factor * max(1, |k|) ^ degree`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Growth {
    /// `u64::MAX` where it is larger still.
    factor: u64,
    degree: u8,
}

impl Growth {
    /// The largest size of `k` at which the number cannot overflow, or 0.
    pub fn reach(self) -> i64 {
        let fits = |k: i64| {
            let size =
                k.unsigned_abs().checked_pow(self.degree.into()).and_then(|power| power.checked_mul(self.factor));
            size.is_some_and(|size| i64::try_from(size).is_ok())
        };
        (0..63).rev().fold(0, |k, bit| if fits(k | 1 << bit) { k | 1 << bit } else { k })
    }

    fn apply(self, operator: Kind, other: Self) -> Self {
        match operator {
            Kind::Plus | Kind::Minus => {
                Self { factor: self.factor.saturating_add(other.factor), degree: self.degree.max(other.degree) }
            }
            Kind::Star => Self {
                factor: self.factor.saturating_mul(other.factor),
                degree: self.degree.saturating_add(other.degree),
            },
            Kind::Slash => self,
            _ => other,
        }
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::fixed(0)
    }
}

impl Number {
    pub fn fixed(value: i64) -> Self {
        Self { value, slope: Some(0), growth: Growth { factor: value.unsigned_abs(), degree: 0 }, enumeration: None }
    }

    /// The constant itself.
    pub fn tracked(value: i64) -> Self {
        Self { value, slope: Some(1), growth: Growth { factor: 1, degree: 1 }, enumeration: None }
    }

    pub fn is_fixed(self) -> bool {
        self.slope == Some(0)
    }

    /// `None` on overflow or division by zero.
    pub(super) fn apply(self, operator: Kind, other: Self) -> Option<Self> {
        let (a, b) = (self.value, other.value);
        let value = match operator {
            Kind::Plus => a.checked_add(b),
            Kind::Minus => a.checked_sub(b),
            Kind::Star => a.checked_mul(b),
            Kind::Slash => a.checked_div_euclid(b),
            _ => (b != 0).then(|| a.wrapping_rem_euclid(b)),
        }?;
        // Where b divides s, (a + k*s) / b is a / b + k * (s / b), and the remainder stays.
        let slope = self.slope.zip(other.slope).and_then(|slopes| match (operator, slopes) {
            (Kind::Plus, (s, t)) => s.checked_add(t),
            (Kind::Minus, (s, t)) => s.checked_sub(t),
            (Kind::Star, (s, 0)) => s.checked_mul(b),
            (Kind::Star, (0, t)) => t.checked_mul(a),
            (Kind::Slash, (s, 0)) if s.checked_rem(b) == Some(0) => s.checked_div(b),
            (Kind::Percent, (s, 0)) if s.checked_rem(b) == Some(0) => Some(0),
            _ => None,
        });
        let moving = || Self { value, slope, growth: self.growth.apply(operator, other.growth), enumeration: None };
        // The distance between two members is a plain number.
        let keeps_enum = matches!(operator, Kind::Plus | Kind::Minus | Kind::Percent);
        let enumeration = self.enumeration.xor(other.enumeration).filter(|_| keeps_enum);
        Some(Self { enumeration, ..if slope == Some(0) { Self::fixed(value) } else { moving() } })
    }
}
