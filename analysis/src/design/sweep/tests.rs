use fastrand::Rng;

use super::*;
use crate::Classes;
use crate::testing::{BruteForce, budget, limits, net, pool, random_net, seeds};
use crate::theorems::liveness;
use crate::theorems::tests::generate::{Kind, member};

const WORK: u64 = 20_000_000;

fn plain(spans: Vec<Span>) -> Vec<(i64, Option<i64>, Option<bool>)> {
    spans.into_iter().map(|span| (span.from, span.to, span.value)).collect()
}

/// Sweeps the tokens of one place from 0 on.
fn sweep_place(net: &Net, place: usize, property: Property) -> Vec<(i64, Option<i64>, Option<bool>)> {
    let (mut base, mut slope) = (net.initial_marking().to_vec(), vec![0; net.places().len()]);
    (base[place], slope[place]) = (0, 1);
    plain(sweep(Family::Affine { net, base: &base, slope: &slope }, property, 0, None, &limits(WORK)))
}

#[test]
fn the_pool_is_answered_for_every_number_of_users_and_of_cabins() {
    let (yes, no) = (Some(true), Some(false));
    for bags in [10, 1_000_000, 10_i64.pow(15)] {
        let users = [(0, Some(0), no), (1, Some(bags + 5), yes), (bags + 6, None, no)];
        assert_eq!(sweep_place(&pool(0, bags, 6), 0, Property::Live), users);
        assert_eq!(sweep_place(&pool(0, bags, 6), 0, Property::DeadlockFree), users);
        let reversible = [(0, Some(bags + 5), yes), (bags + 6, None, no)];
        assert_eq!(sweep_place(&pool(0, bags, 6), 0, Property::Reversible), reversible);
        assert_eq!(
            sweep_place(&pool(3 * bags, bags, 0), 2, Property::Live),
            [(0, Some(2 * bags), no), (2 * bags + 1, None, yes)]
        );
    }
}

#[test]
fn a_range_whose_solutions_repeat_with_a_period_is_proved() {
    let drained = net("a; t: 100*a -> b; u: 3*b ->");
    assert_eq!(sweep_place(&drained, 0, Property::Live), [(0, None, Some(false))]);
    let in_pairs = net("Out=3000000 Bags=1000000 Cabins; Enter: Out -> Entered; GetK: Entered 2*Cabins -> WaitBag;
         GetB: WaitBag Bags -> Undress; RelK: Undress -> InBath 2*Cabins; GetK2: InBath 2*Cabins -> Dress;
         RelB: Dress -> Dressed Bags; RelK2: Dressed -> Out 2*Cabins");
    let expected = [(0, Some(4_000_001), Some(false)), (4_000_002, None, Some(true))];
    assert_eq!(sweep_place(&in_pairs, 2, Property::Live), expected);
}

fn random_line(net: &Net, rng: &mut Rng) -> [Vec<Tokens>; 2] {
    let (mut base, mut slope) = (net.initial_marking().to_vec(), vec![0; net.places().len()]);
    for _ in 0..rng.usize(1..3) {
        let place = rng.usize(..base.len());
        (base[place], slope[place]) = [(0, 1), (0, 1), (-1, 1), (1, 2), (9, -1)][rng.usize(..5)];
    }
    [base, slope]
}

fn at(net: &Net, [base, slope]: &[Vec<Tokens>; 2], k: i64) -> Option<Net> {
    let marking: Vec<_> = base.iter().zip(slope).map(|(base, slope)| base + k * slope).collect();
    marking.iter().all(|&tokens| tokens >= 0).then(|| net.with_marking(&marking))
}

fn value_at(spans: &[Span], k: i64) -> Option<bool> {
    spans.iter().rfind(|span| span.from <= k).unwrap().value
}

fn assert_maximal(spans: &[Span], to: Option<i64>) {
    assert_eq!((spans[0].from, spans.last().unwrap().to), (0, to));
    assert!(spans.windows(2).all(|pair| pair[0].to == Some(pair[1].from - 1) && pair[0].value != pair[1].value));
}

#[test]
fn open_ranges_of_liveness_agree_with_single_values_near_and_far() {
    let mut closed = 0;
    for seed in seeds(120) {
        let mut rng = Rng::with_seed(seed);
        let net = member([Kind::Connected, Kind::H1sWmg, Kind::MarkedGraph][seed as usize % 3], seed);
        let line = random_line(&net, &mut rng);
        let family = Family::Affine { net: &net, base: &line[0], slope: &line[1] };
        let spans = sweep(family, Property::Live, 0, None, &limits(WORK / 2));
        assert_maximal(&spans, None);
        closed += u64::from(spans.last().unwrap().value.is_some() || line[1].contains(&-1));
        for k in (0..12).chain([rng.i64(12..1000), rng.i64(1000..1 << 40)]) {
            let Some(value) = value_at(&spans, k) else { continue };
            let net = at(&net, &line, k).unwrap();
            let single = liveness(&net, &Classes::of(&net), &budget(WORK)).unwrap().unwrap();
            assert_eq!(value, single.value, "seed {seed} at {k}");
        }
    }
    assert!(10 * closed >= 9 * seeds(120).end, "{closed} sweeps ended in a proof");
}

#[test]
fn every_property_agrees_with_brute_force() {
    use Property::{Bounded, DeadlockFree, Live, QuasiLive, Reversible, Safe};
    let mut compared = 0;
    for seed in seeds(150) {
        let mut rng = Rng::with_seed(seed);
        let net = if rng.bool() { random_net(seed) } else { member(Kind::Connected, seed) };
        let (line, property) = (
            random_line(&net, &mut rng),
            rng.choice([Bounded, Safe, DeadlockFree, QuasiLive, Live, Reversible]).unwrap(),
        );
        let mut net_at = |k| at(&net, &line, k);
        let affine = Family::Affine { net: &net, base: &line[0], slope: &line[1] };
        let family = if seed % 5 == 0 { Family::Any(&mut net_at) } else { affine };
        let spans = sweep(family, property, 0, Some(5), &limits(WORK / 10));
        assert_maximal(&spans, Some(5));
        for k in 0..=5 {
            let (Some(value), net) = (value_at(&spans, k), at(&net, &line, k)) else { continue };
            if let Some(graph) = BruteForce::of(&net.unwrap(), 300) {
                assert_eq!(value, graph.holds(property), "seed {seed} at {k}");
                compared += 1;
            }
        }
    }
    assert!(compared > 300, "{compared}");
}

#[test]
fn what_the_limits_leave_open_is_unknown() {
    let mut net_at = |k| Some(pool(k, 1000, 1000));
    let spans = plain(sweep(Family::Any(&mut net_at), Property::Live, 1, None, &limits(4_000_000)));
    assert!(matches!(spans[..], [(1, Some(last), Some(true)), (next, None, None)] if next == last + 1), "{spans:?}");
    assert_eq!(sweep(Family::Any(&mut net_at), Property::Live, 3, Some(2), &limits(WORK)), []);
}

#[test]
fn a_place_that_has_all_it_can_use_settles_every_larger_value() {
    let office = net("idle x=1 y=1; a: idle x -> ax; b: ax y -> idle x y; c: idle y -> cy; d: cy x -> idle x y");
    let (yes, no) = (Some(true), Some(false));
    assert_eq!(sweep_place(&office, 0, Property::Live), [(0, Some(0), no), (1, Some(1), yes), (2, None, no)]);
    let mut proved = 0;
    for seed in seeds(300) {
        let net = random_net(seed);
        let (Some(graph), true) = (BruteForce::of(&net, 200), never_hold_back(&net, &[0], &limits(WORK))) else {
            continue;
        };
        let mut more = net.initial_marking().to_vec();
        more[0] += 5;
        assert_eq!(BruteForce::of(&net.with_marking(&more), 200).unwrap().edges, graph.edges, "seed {seed}");
        proved += usize::from(!net.consumers(0).is_empty());
    }
    assert!(proved >= 10, "{proved}");
}

#[test]
fn without_an_end_only_so_many_values_are_checked_one_by_one() {
    let mut net_at = |_| Some(net("a=1; t: a -> a"));
    let mut ranges = |to| plain(sweep(Family::Any(&mut net_at), Property::Live, 0, to, &limits(u64::MAX)));
    assert_eq!(ranges(None), [(0, Some(99), Some(true)), (100, None, None)]);
    assert_eq!(ranges(Some(150)), [(0, Some(150), Some(true))]);
}
