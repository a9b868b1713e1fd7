//! Limits hold only if no engine goes far between two calls of `spend`. These tests watch every such stretch on large
//! nets of awkward shapes. They do so through the clock, which is read at each payment.
//!
//! A stretch is judged by what it allocates, and by its processor time against that of building the net once. That
//! ratio hardly depends on the machine or its load, while a quadratic step makes it thousands.

use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use petrel_net::{Condition, Formula, Net, NetBuilder, Sum, Transition};
use rustix::time::{ClockId, clock_gettime};

use super::roster::every_engine;
use crate::board::Asked;
use crate::budget::{Budget, balance, size};
use crate::testing::board;
use crate::*;

/// So many times the building of the net.
const LONGEST_STRETCH: u32 = 20;
const MOST_BYTES_FOR_EACH_ITEM: usize = 600;
/// Tables of a fixed size, and those that lease their memory before they take it.
const MOST_FIXED_BYTES: usize = 3 << 20;

fn processor_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap()
}

/// Places `0..marked` start with a token. Each transition is a list of inputs and one of outputs.
fn built(places: usize, marked: usize, arcs: impl IntoIterator<Item = (Vec<usize>, Vec<usize>)>) -> NetBuilder {
    let mut builder = NetBuilder::new("shape");
    (0..places).for_each(|place| _ = builder.place(format!("p{place}"), (place < marked).into()));
    for (id, (inputs, outputs)) in arcs.into_iter().enumerate() {
        let taking = inputs.into_iter().fold(Transition::new(format!("t{id}")), |t, place| t.input(place, 1));
        builder.transition(outputs.into_iter().fold(taking, |t, place| t.output(place, 1)));
    }
    builder
}

fn shapes() -> Vec<(&'static str, NetBuilder)> {
    const N: usize = 6000;
    let halves = |n: usize| (Vec::from_iter(0..n), Vec::from_iter(n..2 * n));
    let there_and_back = |n: usize, times: usize| {
        let (first, second) = halves(n);
        (0..times).map(
            move |turn| if turn % 2 == 0 { (first.clone(), second.clone()) } else { (second.clone(), first.clone()) },
        )
    };
    let branches = (0..N).map(|i| (vec![2 + i], vec![2 + N + i]));
    let fork_and_join = [(vec![0], (2..2 + N).collect()), ((2 + N..2 + 2 * N).collect(), vec![1])];
    let mut guarded = built(N, 1, (0..N).map(|i| (vec![i], vec![(i + 1) % N])));
    guarded.transitions.push((0..N).fold(Transition::new("none"), |t, place| t.inhibitor(place, 1)));
    vec![
        ("wide", built(2 * N, N, there_and_back(N, 2))),
        ("barrier", built(2 * N, N, there_and_back(N, 3))),
        ("dense", built(240, 120, there_and_back(120, 120))),
        ("deep", built(2 * N, 1, (0..2 * N).map(|i| (vec![i], vec![(i + 1) % (2 * N)])))),
        ("star", built(1 + N, 1, (1..=N).flat_map(|i| [(vec![0], vec![i]), (vec![i], vec![0])]))),
        ("workflow", built(2 + 2 * N, 1, branches.chain(fork_and_join))),
        (
            "locks",
            built(
                2 * N,
                N,
                (0..N).flat_map(|i| [(vec![i, (i + 1) % N], vec![N + i]), (vec![N + i], vec![i, (i + 1) % N])]),
            ),
        ),
        ("guarded", guarded),
    ]
}

/// The most processor time and the most bytes that a call takes between two looks at the clock. A vector
/// that doubles has not yet touched its new half, so a call may always grow by as much as it already holds.
fn longest_stretch(work: u64, call: impl FnOnce(&Limits)) -> (Duration, usize) {
    let state = Arc::new(Mutex::new((processor_time(), balance(), Duration::ZERO, 0)));
    let at_first = balance();
    let watched = Arc::clone(&state);
    let clock = Clock::new(move || {
        let (time, bytes, longest, most) = &mut *watched.lock().unwrap();
        (*longest, *most) =
            ((*longest).max(processor_time() - *time), (*most).max(balance() - *bytes - (*bytes - at_first).max(0)));
        (*time, *bytes) = (processor_time(), balance());
        Duration::ZERO
    });
    call(&Limits { work: Some(work), memory: 256 << 20, threads: Some(1), clock: clock.clone(), ..Limits::default() });
    clock.now();
    let (_, _, longest, most) = *state.lock().unwrap();
    (longest, most as usize)
}

type Call<'a> = &'a dyn Fn(&Net, &Limits);

/// What is wrong with the call's stretches, on each shape.
fn faults(name: &str, work: u64, call: Call) -> Vec<String> {
    static NETS: OnceLock<Vec<(&str, Net, Duration)>> = OnceLock::new();
    let build = |(shape, builder): (&'static str, NetBuilder)| {
        let started = processor_time();
        let net = builder.clone().build().unwrap();
        (shape, net, processor_time() - started)
    };
    let mut faults = Vec::new();
    for &(shape, ref net, building) in NETS.get_or_init(|| shapes().into_iter().map(build).collect()) {
        let (time, bytes) = longest_stretch(work, |limits| call(net, limits));
        if time > LONGEST_STRETCH * building || bytes > MOST_FIXED_BYTES + MOST_BYTES_FOR_EACH_ITEM * size(net) {
            faults
                .push(format!("{name} on {shape}: {time:?} against {building:?}, {} bytes an item", bytes / size(net)));
        }
    }
    faults
}

fn questions(net: &Net) -> Asked {
    let all = Sum::new(net.place_ids().map(|place| (place, 1)).collect(), 0);
    let marked = |place| Formula::Holds(Condition::at_least(place, 1));
    let claims = vec![marked(0).leads_to(marked(1)), Formula::always(Formula::reachable(Formula::Initial))];
    Asked { goals: vec![Condition::at_least(1, 2)], claims, sums: vec![all], ..Asked::default() }
}

#[test]
fn the_watch_notices_a_quadratic_step_and_a_large_table() {
    // A pass over the net for one place in fifty is enough.
    let quadratic = |net: &Net, _: &Limits| net.place_ids().step_by(50).for_each(|_| _ = NetBuilder::from(net).build());
    assert!(
        !faults("loop", 0, &|net, limits| if net.has_inhibitors() {
            quadratic(net, limits)
        })
        .is_empty()
    );
    assert!(
        !faults("table", 0, &|net, limits| {
            let table = std::hint::black_box(vec![0u8; net.places().len().pow(2)]);
            limits.clock.now();
            drop(table);
        })
        .is_empty()
    );
}

#[test]
fn no_engine_goes_far_without_spending() {
    let mut found = Vec::new();
    for engine in every_engine() {
        found.extend(faults(engine.name, 6_000_000, &|net, limits| {
            let board = board(net, questions(net));
            _ = (engine.run)(&board, &Budget::new(limits));
        }));
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn no_explanation_goes_far_without_spending() {
    let calls: [(&str, Call); 4] = [
        ("state space", &|net, limits| _ = state_space(net, usize::MAX, limits)),
        ("profile", &|net, limits| _ = profile(net, &analyse(net, &Options::only(&[], limits)), limits)),
        ("reason", &|net, limits| _ = why_unreachable(net, &Condition::at_least(1, 2), limits)),
        ("schedule", &|net, limits| _ = looped_schedule(net, limits)),
    ];
    let found: Vec<_> = calls.iter().flat_map(|(name, call)| faults(name, 6_000_000, call)).collect();
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn no_public_call_goes_far_without_spending() {
    let calls: [(&str, Call); 12] = [
        ("analyse", &|net, limits| _ = analyse(net, &Options { limits: limits.clone(), ..Options::default() })),
        ("count", &|net, limits| _ = count_states(net, limits)),
        ("reduce", &|net, limits| _ = reduce::reduce(net, &vec![false; net.transitions().len()], &Budget::new(limits))),
        ("siphons", &|net, limits| _ = siphons(net, limits)),
        ("traps", &|net, limits| _ = traps(net, limits)),
        ("place semiflows", &|net, limits| _ = place_semiflows(net, limits)),
        ("transition semiflows", &|net, limits| _ = transition_semiflows(net, limits)),
        ("bounds", &|net, limits| _ = structural_bounds(net, limits)),
        ("program", &|net, limits| _ = liveness_program(net, limits)),
        ("marking", &|net, limits| _ = examine_marking(net, net.initial_marking(), limits)),
        ("way back", &|net, limits| _ = way_back(net, &[0].into_iter().collect(), limits)),
        ("sweep", &|net, limits| {
            let start = net.initial_marking();
            sweep(Family::Affine { net, base: start, slope: start }, Property::Live, 0, Some(1), limits);
        }),
    ];
    let found: Vec<_> = calls.iter().flat_map(|(name, call)| faults(name, 12_000_000, call)).collect();
    assert!(found.is_empty(), "{found:#?}");
}
