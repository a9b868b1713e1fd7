use crate::{PlaceId, Tokens};

/// A condition on a marking. Negation is pushed down into the comparisons.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// The sum of each factor times the tokens of its place is at most `bound`.
    AtMost {
        terms: Vec<(PlaceId, i128)>,
        bound: i128,
    },
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    pub fn at_most(place: PlaceId, tokens: Tokens) -> Self {
        Self::AtMost { terms: vec![(place, 1)], bound: tokens.into() }
    }

    pub fn at_least(place: PlaceId, tokens: Tokens) -> Self {
        Self::AtMost { terms: vec![(place, -1)], bound: -i128::from(tokens) }
    }

    /// Holds at `marking` and nowhere else.
    pub fn exactly(marking: &[Tokens]) -> Self {
        let both = |(place, &tokens)| [Self::at_least(place, tokens), Self::at_most(place, tokens)];
        Self::All(marking.iter().enumerate().flat_map(both).collect())
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::AtMost { terms, bound } => {
                Self::AtMost { terms: terms.iter().map(|&(place, factor)| (place, -factor)).collect(), bound: !bound }
            }
            Self::All(parts) => Self::Any(parts.iter().map(Self::negated).collect()),
            Self::Any(parts) => Self::All(parts.iter().map(Self::negated).collect()),
        }
    }

    /// `None` where a sum that matters overflows 128 bits.
    pub fn holds(&self, marking: &[Tokens]) -> Option<bool> {
        match self {
            Self::AtMost { terms, bound } => {
                let add = |sum: i128, &(place, factor): &(PlaceId, i128)| {
                    sum.checked_add(factor.checked_mul(marking[place].into())?)
                };
                Some(terms.iter().try_fold(0, add)? <= *bound)
            }
            Self::All(parts) => {
                parts.iter().map(|part| part.holds(marking)).find(|&v| v != Some(true)).unwrap_or(Some(true))
            }
            Self::Any(parts) => {
                parts.iter().map(|part| part.holds(marking)).find(|&v| v != Some(false)).unwrap_or(Some(false))
            }
        }
    }

    /// Visits each place that the condition reads, once for each mention.
    pub fn for_each_place(&self, visit: &mut impl FnMut(PlaceId)) {
        match self {
            Self::AtMost { terms, .. } => terms.iter().for_each(|&(place, _)| visit(place)),
            Self::All(parts) | Self::Any(parts) => parts.iter().for_each(|part| part.for_each_place(visit)),
        }
    }
}
