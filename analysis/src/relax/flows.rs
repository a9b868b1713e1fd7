use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dashu_base::Gcd;
use petrel_net::{Net, PlaceId};

use crate::Stop;
use crate::budget::Budget;
use crate::structure::incidence_rows;

/// Factors for some places, sorted by place, whose weighted sum of tokens no transition changes.
pub(crate) type Flow = Vec<(PlaceId, i64)>;

pub(super) type Sparse = Vec<(usize, i64)>;

/// A sparse basis of the flows, by Gaussian elimination. A flow whose numbers would overflow is left out.
pub(crate) fn flows(net: &Net, budget: &Budget) -> Result<Vec<Flow>, Stop> {
    let (places, mut rows) = (net.places().len(), labelled_rows(net));
    let changed_by = |transition| net.effect(transition).iter().map(|arc| arc.place).collect();
    let mut users: Vec<Vec<_>> = net.transition_ids().map(changed_by).collect();
    let mut open: BinaryHeap<_> =
        users.iter().enumerate().map(|(column, users)| Reverse((users.len(), column))).collect();
    while let Some(Reverse((expected, column))) = open.pop() {
        let entry = |row: &Sparse| Some(row[row.binary_search_by_key(&(places + column), |entry| entry.0).ok()?].1);
        let mut members = std::mem::take(&mut users[column]);
        budget.spend(10 + 12 * members.len())?;
        members.sort_unstable();
        members.dedup();
        members.retain(|&row| entry(&rows[row]).is_some());
        if members.len() > expected {
            open.push(Reverse((members.len(), column)));
            users[column] = members;
            continue;
        }
        // A pivot whose sign is the rarer one keeps most combinations positive, and so close to semiflows.
        let gains = members.iter().filter(|&&row| entry(&rows[row]) > Some(0)).count();
        let rank = |&row: &usize| {
            (
                (entry(&rows[row]) > Some(0)) == (2 * gains > members.len()) && 2 * gains != members.len(),
                rows[row].len(),
            )
        };
        let Some(pivot) = members.iter().copied().min_by_key(rank).map(|row| std::mem::take(&mut rows[row])) else {
            continue;
        };
        for row in members {
            let (Some(own), Some(other)) = (entry(&rows[row]), entry(&pivot)) else { continue };
            budget.spend(3 * (rows[row].len() + pivot.len()))?;
            pivot.iter().filter(|entry| entry.0 >= places).for_each(|entry| users[entry.0 - places].push(row));
            rows[row] = combine(&rows[row], other.abs(), &pivot, -own * other.signum()).unwrap_or_default();
        }
    }
    rows.retain(|row| !row.is_empty());
    Ok(rows)
}

/// For each place, a row that is a combination of places, followed by its effect under each transition.
pub(super) fn labelled_rows(net: &Net) -> Vec<Sparse> {
    let label = |(place, row): (PlaceId, Sparse)| {
        let effects = row.into_iter().map(|(transition, change)| (net.places().len() + transition, change));
        [(place, 1)].into_iter().chain(effects).collect()
    };
    incidence_rows(net).into_iter().enumerate().map(label).collect()
}

pub(super) fn combine(first: &Sparse, first_factor: i64, second: &Sparse, second_factor: i64) -> Option<Sparse> {
    let mut sum = Sparse::with_capacity(first.len() + second.len());
    let (mut first, mut second) = (first.iter().peekable(), second.iter().peekable());
    while let Some(column) = first.peek().into_iter().chain(second.peek()).map(|entry| entry.0).min() {
        let one = first.next_if(|entry| entry.0 == column).map_or(0, |entry| entry.1).checked_mul(first_factor)?;
        let two = second.next_if(|entry| entry.0 == column).map_or(0, |entry| entry.1).checked_mul(second_factor)?;
        sum.extend(
            Some((column, one.checked_add(two).filter(|&value| value != i64::MIN)?)).filter(|entry| entry.1 != 0),
        );
    }
    let divisor =
        sum.iter().fold(0u64, |divisor, entry| if divisor == 1 { 1 } else { divisor.gcd(entry.1.unsigned_abs()) });
    if divisor > 1 {
        sum.iter_mut().for_each(|entry| entry.1 /= divisor as i64);
    }
    Some(sum)
}
