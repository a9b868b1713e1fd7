use crate::petri::lexer::Kind;

/// A value, with how it depends on the constant that [`affine_marking`](crate::affine_marking) asks about.
#[derive(Clone, Copy, Debug)]
pub(super) struct Number {
    pub value: i64,
    /// What the value gains for each 1 added to that constant. `None` where that is not known to be steady.
    pub slope: Option<i64>,
}

impl Number {
    pub fn fixed(value: i64) -> Self {
        Self { value, slope: Some(0) }
    }

    pub fn is_fixed(self) -> bool {
        self.slope == Some(0)
    }

    /// `None` on overflow or division by zero.
    pub fn apply(self, operator: Kind, other: Self) -> Option<Self> {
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
        Some(Self { value, slope })
    }
}
