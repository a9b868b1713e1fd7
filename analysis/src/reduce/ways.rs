//! In how many ways the tokens of a merged place can lie in the places that it stands for.

use dashu_int::UBig;
use petrel_net::Tokens;

use crate::budget::Budget;
use crate::query::Stop;

/// A function from a number of tokens to a number of ways, by its position in [`Ways`].
#[derive(Clone, Copy)]
pub(crate) struct Way(usize);

#[derive(Clone, Copy)]
enum Rule {
    /// The tokens lie anywhere in so many places.
    Anywhere(u64),
    /// Some of the tokens lie in the first, and the rest in the second.
    Shared(Way, Way),
    /// The first has the tokens, and the second has as many and `offset` more.
    Twinned { first: Way, second: Way, offset: usize },
}

/// Each rule refers only to earlier ones.
#[derive(Default)]
pub(crate) struct Ways(Vec<Rule>);

impl Ways {
    fn add(&mut self, rule: Rule) -> Way {
        self.0.push(rule);
        Way(self.0.len() - 1)
    }

    pub(super) fn single(&mut self) -> Way {
        self.add(Rule::Anywhere(1))
    }

    /// Whether the function stands for one place of the original, and so is always 1.
    pub(super) fn is_single(&self, way: Way) -> bool {
        matches!(self.0[way.0], Rule::Anywhere(1))
    }

    pub(super) fn shared(&mut self, first: Way, second: Way) -> Way {
        match (self.0[first.0], self.0[second.0]) {
            (Rule::Anywhere(some), Rule::Anywhere(more)) => self.add(Rule::Anywhere(some + more)),
            _ => self.add(Rule::Shared(first, second)),
        }
    }

    pub(super) fn twinned(&mut self, first: Way, second: Way, offset: Tokens) -> Way {
        match self.0[second.0] {
            Rule::Anywhere(1) => first,
            _ => self.add(Rule::Twinned { first, second, offset: usize::try_from(offset).unwrap_or(usize::MAX) }),
        }
    }

    /// The value for one number of tokens, which may be huge where the places are interchangeable.
    pub fn at(&self, way: Way, tokens: Tokens, budget: &Budget) -> Result<UBig, Stop> {
        let Rule::Anywhere(places) = self.0[way.0] else {
            let most = usize::try_from(tokens).map_err(|_| Stop::Memory)?;
            return Ok(self.tables(&[(way, most)], budget)?[0][most].clone());
        };
        let (small, large) = ((places - 1).min(tokens as u64), (places - 1).max(tokens as u64));
        (1..=small).try_fold(UBig::ONE, |so_far, next| {
            budget.spend(20 + so_far.as_words().len())?;
            Ok(so_far * (u128::from(large) + u128::from(next)) / next)
        })
    }

    /// For each function, its values from no token up to at least the given number.
    pub fn tables(&self, wanted: &[(Way, usize)], budget: &Budget) -> Result<Vec<Vec<UBig>>, Stop> {
        budget.spend(4 * self.0.len())?;
        let mut lengths = vec![0usize; self.0.len()];
        wanted.iter().for_each(|&(way, most)| lengths[way.0] = lengths[way.0].max(most.saturating_add(1)));
        for at in (0..self.0.len()).rev() {
            let (first, second, offset) = match self.0[at] {
                Rule::Shared(first, second) if lengths[at] > 0 => (first, second, 0),
                Rule::Twinned { first, second, offset } if lengths[at] > 0 => (first, second, offset),
                _ => continue,
            };
            lengths[first.0] = lengths[first.0].max(lengths[at]);
            lengths[second.0] = lengths[second.0].max(lengths[at].saturating_add(offset));
        }
        let mut tables: Vec<Vec<UBig>> = Vec::new();
        for (rule, length) in self.0.iter().zip(lengths) {
            budget.make_room(length.saturating_mul(size_of::<UBig>()))?;
            let mut table: Vec<UBig> = Vec::with_capacity(length);
            for tokens in 0..length {
                let value = match *rule {
                    Rule::Anywhere(places) => {
                        table.last().map_or(UBig::ONE, |last| last * (tokens as u64 + places - 1) / tokens)
                    }
                    Rule::Twinned { first, second, offset } => {
                        &tables[first.0][tokens] * &tables[second.0][tokens + offset]
                    }
                    Rule::Shared(first, second) => {
                        budget.spend(15 * tokens)?;
                        (0..=tokens).map(|some| &tables[first.0][some] * &tables[second.0][tokens - some]).sum()
                    }
                };
                budget.spend(30 + 4 * value.as_words().len())?;
                table.push(value);
            }
            tables.push(table);
        }
        let copy = |&(way, most): &(Way, usize)| budget.spend(10 * most).map(|()| tables[way.0][..=most].to_vec());
        wanted.iter().map(copy).collect()
    }
}
