use dashu_base::Gcd;
use dashu_int::IBig;
use petrel_net::{Arc, Net, NetBuilder, Transition};

use super::*;
use crate::testing::{limits, net, pool, random_net, seeds};

const AMPLE: u64 = 1 << 32;

/// The minimal sets among the subsets of `0..size` that `accept` takes.
fn minimal_subsets(size: usize, accept: impl Fn(&[usize]) -> bool) -> Vec<Vec<usize>> {
    let members = |mask: u32| (0..size).filter(|bit| mask >> bit & 1 == 1).collect::<Vec<_>>();
    let mut found: Vec<u32> = Vec::new();
    for mask in 1..1 << size {
        if !found.iter().any(|&smaller| smaller & !mask == 0) && accept(&members(mask)) {
            found.push(mask);
        }
    }
    let mut sets: Vec<_> = found.into_iter().map(members).collect();
    sets.sort();
    sets
}

#[test]
fn siphons_and_traps_match_brute_force() {
    for seed in seeds(400) {
        let net = random_net(seed);
        let meets = |arcs: &[Arc], set: &[usize]| arcs.iter().any(|arc| set.contains(&arc.place));
        let is_siphon =
            |set: &[usize]| net.transition_ids().all(|t| !meets(net.post(t), set) || meets(net.pre(t), set));
        let is_trap = |set: &[usize]| net.transition_ids().all(|t| !meets(net.pre(t), set) || meets(net.post(t), set));
        let all = |minimal| PlaceSets { minimal, complete: true };
        assert_eq!(siphons(&net, &limits(AMPLE)), all(minimal_subsets(net.places().len(), is_siphon)), "{seed}");
        assert_eq!(traps(&net, &limits(AMPLE)), all(minimal_subsets(net.places().len(), is_trap)), "{seed}");
    }
}

/// Whether the kernel of the rows is one line, through a vector whose entries are all positive.
fn is_positive_circuit(rows: &[Vec<i128>]) -> bool {
    let width = rows[0].len();
    let with_unit = |(at, row): (usize, &Vec<i128>)| {
        row.iter().copied().chain((0..rows.len()).map(|other| i128::from(other == at))).collect()
    };
    let mut left: Vec<Vec<i128>> = rows.iter().enumerate().map(with_unit).collect();
    for column in 0..width {
        let Some(at) = left.iter().position(|row| row[column] != 0) else { continue };
        let pivot = left.swap_remove(at);
        for row in left.iter_mut().filter(|row| row[column] != 0) {
            let factor = row[column];
            row.iter_mut().zip(&pivot).for_each(|(entry, above)| *entry = *entry * pivot[column] - above * factor);
        }
    }
    matches!(&left[..], [only] if only[width..].iter().all(|entry| entry.signum() * only[width].signum() == 1))
}

fn assert_semiflows(rows: &[Vec<i128>], found: &Semiflows) {
    for flow in &found.minimal {
        assert!(is_positive_circuit(&flow.iter().map(|entry| rows[entry.0].clone()).collect::<Vec<_>>()));
        assert_eq!(flow.iter().fold(IBig::ZERO, |divisor, entry| divisor.gcd(&entry.1).into()), IBig::ONE);
        assert!(flow.iter().all(|entry| entry.1 > IBig::ZERO));
        let sum = |column: usize| flow.iter().map(|(at, weight)| weight * rows[*at][column]).sum::<IBig>();
        assert!((0..rows[0].len()).all(|column| sum(column) == IBig::ZERO));
    }
}

fn incidence(net: &Net, place: usize, transition: usize) -> i128 {
    net.effect(transition).iter().find(|arc| arc.place == place).map_or(0, |arc| arc.weight.into())
}

fn rows_of_places(net: &Net) -> Vec<Vec<i128>> {
    net.place_ids().map(|p| net.transition_ids().map(|t| incidence(net, p, t)).collect()).collect()
}

#[test]
fn semiflows_match_brute_force() {
    for seed in seeds(300) {
        let net = random_net(seed);
        let of_transitions = net.transition_ids().map(|t| net.place_ids().map(|p| incidence(&net, p, t)).collect());
        for (rows, found) in [
            (rows_of_places(&net), place_semiflows(&net, &limits(AMPLE))),
            (of_transitions.collect(), transition_semiflows(&net, &limits(AMPLE))),
        ] {
            let is_support =
                |set: &[usize]| is_positive_circuit(&set.iter().map(|&at| rows[at].clone()).collect::<Vec<_>>());
            let mut supports: Vec<Vec<_>> =
                found.minimal.iter().map(|flow| flow.iter().map(|e| e.0).collect()).collect();
            supports.sort();
            assert_eq!((supports, found.complete), (minimal_subsets(rows.len(), is_support), true), "{seed}");
            assert_semiflows(&rows, &found);
        }
    }
}

#[test]
fn the_pool_has_four_siphons_and_three_conservation_laws() {
    let net = pool(15, 10, 6);
    assert_eq!(siphons(&net, &limits(AMPLE)).minimal.len(), 4);
    assert_eq!(place_semiflows(&net, &limits(AMPLE)).minimal.len(), 3);
}

#[test]
fn weights_may_pass_64_bits() {
    let net = net("a=1; s: a -> 4000000000000*b; t: b -> 4000000000000*c");
    let factor = IBig::from(4_000_000_000_000_i64);
    let expected = [vec![(0, &factor * &factor), (1, factor), (2, IBig::ONE)]];
    assert_eq!(place_semiflows(&net, &limits(AMPLE)).minimal, expected);
}

/// A ring with `width` places between each transition and the next. Each choice of one a stage is a siphon.
fn ring(stages: usize, width: usize) -> Net {
    let mut builder = NetBuilder::new("ring");
    builder.transitions = (0..stages).map(|stage| Transition::new(format!("t{stage}"))).collect();
    for at in 0..stages * width {
        let arc = Arc { place: builder.place(format!("p{at}"), 0), weight: 1 };
        builder.transitions[at / width].outputs.push(arc);
        builder.transitions[(at / width + 1) % stages].inputs.push(arc);
    }
    builder.build().unwrap()
}

#[test]
fn an_exponential_list_stops_at_the_cap() {
    let net = ring(13, 2);
    let sets = siphons(&net, &limits(AMPLE));
    assert_eq!((sets.minimal.len(), sets.complete), (MOST_LISTED, false));
    assert!(sets.minimal.iter().all(|set| set.len() == 13));
    let flows = place_semiflows(&net, &limits(AMPLE));
    assert_eq!((flows.minimal.len(), flows.complete), (MOST_LISTED, false));
    assert_semiflows(&rows_of_places(&net), &flows);
}

#[test]
fn a_list_of_just_the_cap_is_complete() {
    let sets = siphons(&ring(3, 10), &limits(AMPLE));
    assert_eq!((sets.minimal.len(), sets.complete), (MOST_LISTED, true));
}

#[test]
fn long_clauses_are_split_without_loss() {
    let singles: Vec<_> = (0..200).map(|place| vec![place]).collect();
    assert_eq!(siphons(&ring(1, 200), &limits(AMPLE)), PlaceSets { minimal: singles, complete: true });
}

#[test]
fn the_work_on_a_long_ring_is_about_linear() {
    let (net, limits) = (ring(5000, 1), limits(5000 * 2000));
    assert_eq!(traps(&net, &limits), PlaceSets { minimal: vec![net.place_ids().collect()], complete: true });
    let flows = place_semiflows(&net, &limits);
    assert_eq!((flows.minimal.len(), flows.complete), (1, true));
}

#[test]
fn a_spent_budget_leaves_the_list_incomplete() {
    let net = ring(9, 2);
    assert!(!siphons(&net, &limits(1000)).complete);
    assert!(!place_semiflows(&net, &limits(1000)).complete);
}
