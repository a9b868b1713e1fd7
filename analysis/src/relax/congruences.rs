//! What whole firings can do and fractions cannot see: sums of tokens that only ever change by multiples of a number.

use petrel_net::{Net, Tokens};

use super::flows::{Flow, Sparse, combine, labelled_rows};
use crate::Stop;
use crate::budget::Budget;

pub(super) struct Congruence {
    pub factors: Flow,
    modulus: i64,
}

impl Congruence {
    pub fn separates(&self, start: &[Tokens], end: &[Tokens]) -> bool {
        let modulus = i128::from(self.modulus);
        let term =
            |&(place, factor): &(usize, i64)| i128::from(end[place] - start[place]) * i128::from(factor) % modulus;
        self.factors.iter().map(term).sum::<i128>() % modulus != 0
    }
}

/// Diagonalises the incidence matrix by Euclid's algorithm. Each diagonal entry above 1 gives a congruence.
pub(super) fn congruences(net: &Net, budget: &Budget) -> Result<Vec<Congruence>, Stop> {
    let (places, mut rows, mut found) = (net.places().len(), labelled_rows(net), Vec::new());
    loop {
        budget.spend(rows.iter().map(Vec::len).sum())?;
        let smallest = |(id, row): (usize, &Sparse)| {
            row.iter()
                .filter(|entry| entry.0 >= places)
                .map(|&(column, value)| (value.abs(), row.len(), id, column, value))
                .min()
        };
        let Some((modulus, _, id, column, value)) = rows.iter().enumerate().filter_map(smallest).min() else {
            return Ok(found);
        };
        let mut pivot = rows.swap_remove(id);
        let mut is_alone = true;
        for row in &mut rows {
            if let Ok(at) = row.binary_search_by_key(&column, |entry| entry.0) {
                is_alone &= row[at].1 % value == 0;
                *row = combine(row, 1, &pivot, -(row[at].1 / value)).unwrap_or_default();
            }
        }
        if is_alone {
            // With the column empty elsewhere, adding it to other columns changes this row only.
            pivot.iter_mut().filter(|entry| entry.0 >= places && entry.0 != column).for_each(|entry| entry.1 %= value);
            pivot.retain(|entry| entry.1 != 0);
        }
        if !is_alone || pivot.iter().any(|entry| entry.0 >= places && entry.0 != column) {
            rows.push(pivot);
        } else if modulus > 1 {
            pivot.retain(|entry| entry.0 < places && entry.1 % modulus != 0);
            found.push(Congruence { factors: pivot, modulus });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{BruteForce, budget, net, random_net, seeds};

    #[test]
    fn parity_is_found() {
        let net = net("a=4 b; t: 2*a -> 2*b; u: 4*b -> 4*a");
        let found = congruences(&net, &budget(u64::MAX)).unwrap();
        assert!(found.iter().any(|congruence| congruence.separates(&[4, 0], &[3, 1])));
    }

    #[test]
    fn no_reachable_marking_is_excluded() {
        for net in seeds(1000).map(random_net) {
            let Some(graph) = BruteForce::of(&net, 100) else { continue };
            for congruence in congruences(&net, &budget(u64::MAX)).unwrap() {
                assert!(graph.markings.iter().all(|marking| !congruence.separates(net.initial_marking(), marking)));
            }
        }
    }
}
