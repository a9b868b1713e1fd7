//! Counts the reachability graph. Diagrams and a plain listing race each other, while walks look for a pump.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use petrel_net::Net;

use super::bell::Bell;
use super::job::{Job, Stage};
use super::{Options, analyse, caller, run_jobs};
use crate::board::{Asked, Board, Client, Fact, Lift};
use crate::budget::{Budget, Limits, Meter, allowed};
use crate::engines::explicit::{census, search, walk};
use crate::engines::invariant::{pairs, siphons};
use crate::engines::symbolic::{Orders, counting};
use crate::query::Property::{Bounded, DeadlockFree};
use crate::query::{Amount, Fault, Figure, Integer, Method, Quantity, StateCounts, Stop, Unknown};
use crate::reduce::merged;
use crate::tuning::{opening, reduce, share};

/// Counts the reachable markings, their firings and the dead ones, exactly and however many there are.
///
/// In an unbounded net all figures are unbounded but that of the dead markings, which is 0 or unknown.
pub(crate) fn count_without_priorities(net: &Net, limits: &Limits) -> StateCounts {
    if let Some(feature) = net.unmodelled() {
        return from_figures(|_| Unknown::Unmodelled(feature).into());
    }
    let (meter, bell) = (Meter::start(limits), Arc::new(Bell::default()));
    let stage = Stage::new(Board::new(net.clone(), Asked::default(), caller(vec![Bounded], &bell)), "");
    let tally = Arc::new(Tally::default());
    let options = Options::only(&[DeadlockFree], limits);
    let outcome = run_jobs(&meter, &options, vec![first_try(&stage, &tally)], &bell, &mut || {});
    let (known, found) = (stage.board.known(), tally.found().clone());
    let faults: Vec<_> = known.faults.iter().chain(&outcome.faults).chain(&found.fault).collect();
    faults.iter().for_each(|fault| limits.log.add_fault(fault));
    #[cfg(test)]
    assert!(faults.is_empty(), "{faults:?}");
    let growth = known.verdicts.get(&Bounded).filter(|finding| !finding.value);
    from_figures(|figure| match (growth, &found.figures[figure as usize]) {
        _ if !faults.is_empty() => Unknown::Internal.into(),
        (Some(_), _) if figure == Figure::Dead => {
            no_dead_markings(net, &Options { limits: meter.remaining(), ..options.clone() })
        }
        (Some(pump), _) => Amount { evidence: pump.evidence.clone(), ..amount(Quantity::Unbounded, pump.method) },
        (None, Some((value, method))) => amount(Quantity::Exactly(value.clone()), *method),
        (None, None) => outcome.stopped().unwrap_or(Unknown::NoMethod).into(),
    })
}

fn from_figures(amount: impl Fn(Figure) -> Amount) -> StateCounts {
    let [markings, firings, dead, most_in_place, most_in_marking] = Figure::ALL.map(amount);
    StateCounts { markings, firings, dead, most_in_place, most_in_marking }
}

fn amount(value: Quantity, method: Method) -> Amount {
    Amount { value: Some(value), method: Some(method), ..Amount::default() }
}

/// Of endlessly many markings, the dead ones are counted only where there are none.
fn no_dead_markings(net: &Net, options: &Options) -> Amount {
    let verdict = analyse(net, options).verdicts.remove(&DeadlockFree).unwrap_or_default();
    match (verdict.value, verdict.method) {
        (Some(true), Some(method)) => amount(Quantity::Exactly(0.into()), method),
        _ => verdict.unknown.unwrap_or(Unknown::NoMethod).into(),
    }
}

/// The figures so far. Like a board, it notices where two engines disagree.
#[derive(Default)]
struct Tally(Mutex<Found>);

#[derive(Clone, Default)]
struct Found {
    figures: [Option<(Integer, Method)>; 5],
    fault: Option<Fault>,
    /// Whether a diagram of the merged net is in the making. Those of the whole net wait for it.
    is_merging: bool,
}

impl Tally {
    fn found(&self) -> MutexGuard<'_, Found> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_open(&self) -> bool {
        self.found().figures.contains(&None)
    }

    fn lacks(&self, figure: Figure) -> bool {
        self.found().figures[figure as usize].is_none()
    }

    fn is_merging(&self) -> bool {
        self.lacks(Figure::Markings) && self.found().is_merging
    }

    fn set_merging(&self, is_merging: bool) {
        self.found().is_merging = is_merging;
    }

    fn tell(&self, figure: Figure, value: Integer, method: Method) {
        let mut found = self.found();
        if found.figures[figure as usize].get_or_insert((value.clone(), method)).0 != value {
            found.fault = Some(Fault::Disagreement { subject: "the size of the state space".into(), method });
        }
    }
}

type Counter = fn(&Board, &Budget, &Tally) -> Result<(), Stop>;

fn by_listing(board: &Board, budget: &Budget, tally: &Tally) -> Result<(), Stop> {
    census::run(board, budget, &|figure, value| tally.tell(figure, value, Method::Search))
}

fn by_diagram(board: &Board, orders: Orders, budget: &Budget, tally: &Tally) -> Result<(), Stop> {
    counting::run(board, orders, budget, &|figure, value| tally.tell(figure, value, Method::Saturation))
}

/// Most nets that people type are listed at once. For the others, all engines then start side by side.
fn first_try(stage: &Stage, tally: &Arc<Tally>) -> Job {
    let (later, tally) = (stage.clone(), Arc::clone(tally));
    let work = move |board: &Board, budget: &Budget| {
        let listed = budget.within(opening::FULL_SEARCH, || by_listing(board, budget, &tally));
        if let Err(stop @ (Stop::Time | Stop::Cancelled)) = listed {
            return Err(stop);
        }
        let mut jobs = Vec::new();
        if tally.is_open() {
            jobs = on_merged_net(&later, &tally, budget)?;
            jobs.extend(on_whole_net(&later, &tally));
        }
        Ok(jobs)
    };
    Job::new("census", stage, share::PREPARATION, work).brief()
}

fn on_whole_net(stage: &Stage, tally: &Arc<Tally>) -> Vec<Job> {
    let job = |name, share, counter: Counter, can_run: fn(&Board, &Tally) -> bool| {
        let (board, shared, own) = (stage.board.clone(), Arc::clone(tally), Arc::clone(tally));
        Job::new(name, stage, share, move |board, budget| counter(board, budget, &own).map(|()| Vec::new()))
            .needed_while(move || shared.is_open() && board.value(Bounded) != Some(false) && can_run(&board, &shared))
    };
    let may_grow = |board: &Board, _: &Tally| board.wants(Bounded);
    let has_pairs = |board: &Board, _: &Tally| board.pairs.get().is_some();
    let best: Counter = |board, budget, tally| by_diagram(board, Orders::Best, budget, tally);
    let others: Counter = |board, budget, tally| by_diagram(board, Orders::Others, budget, tally);
    vec![
        job("pairs", share::PAIRS, |board, budget, _| pairs::run(board, budget), |_, tally| !tally.is_merging()),
        job("walk", share::PUMP_WHILE_COUNTING, |board, budget, _| walk::run(board, budget), may_grow),
        job("full-search", share::PUMP_WHILE_COUNTING, |board, budget, _| search::fully(board, budget), may_grow),
        job("saturation", share::SATURATION, best, has_pairs),
        job("saturation-in-other-orders", share::SATURATION, others, has_pairs),
        job("census", share::FULL_SEARCH, by_listing, |_, _| true),
    ]
}

/// The markings are counted first, on a smaller net where there is one. Only the whole net has the other figures.
fn on_merged_net(whole: &Stage, tally: &Arc<Tally>, budget: &Budget) -> Result<Vec<Job>, Stop> {
    let net = &whole.board.net;
    siphons::run(&whole.board, budget)?;
    let merged =
        match budget.within(allowed(reduce::EFFORT, net), || merged(net, &whole.board.dead_transitions(), budget)) {
            Ok(Some(merged)) if merged.net.places().len() < net.places().len() => Arc::new(merged),
            Ok(_) | Err(Stop::Memory | Stop::Overflow) => return Ok(Vec::new()),
            Err(stop) => return Err(stop),
        };
    let board =
        Board::new(merged.net.clone(), Asked::default(), Client::Original(whole.board.handle(), Box::new(Nothing)));
    let stage = Stage::new(board, "merged");
    tally.set_merging(true);
    let diagram = |name, orders| {
        let (merged, tally) = (Arc::clone(&merged), Arc::clone(tally));
        Job::new(name, &stage, share::SATURATION, move |board, budget| {
            let counted = counting::of_merged(board, &merged, orders, budget);
            if let Ok(Some(markings)) = &counted {
                tally.tell(Figure::Markings, markings.clone(), Method::Saturation);
            }
            // A turn that is over stops every later call too, and then this job is not done yet.
            budget.spend(0)?;
            tally.set_merging(false);
            counted.map(|_| Vec::new())
        })
    };
    let pairs = Job::new("pairs", &stage, share::PAIRS, |board, budget| pairs::run(board, budget).map(|()| Vec::new()));
    let diagrams = [diagram("saturation", Orders::Best), diagram("saturation-in-other-orders", Orders::Others)];
    let needed = |(job, needs_pairs): (Job, bool)| {
        let (merged, whole, tally) = (stage.board.clone(), whole.board.clone(), Arc::clone(tally));
        job.needed_while(move || {
            tally.lacks(Figure::Markings)
                && whole.value(Bounded) != Some(false)
                && (!needs_pairs || merged.pairs.get().is_some())
        })
    };
    Ok([(pairs, false)].into_iter().chain(diagrams.map(|job| (job, true))).map(needed).collect())
}

/// No fact carries back from the merged net, but its faults do.
struct Nothing;

impl Lift for Nothing {
    fn lift(&self, _: Fact, _: &Net) -> Option<Fact> {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::count_states;
    use crate::testing::{BruteForce, board, budget, limits, net, pool, seeds, sized_net};

    #[test]
    fn each_counter_agrees_with_brute_force() {
        let counters: [Counter; 3] = [
            by_listing,
            |board, budget, tally| by_diagram(board, Orders::Others, budget, tally),
            |board, budget, tally| {
                pairs::run(board, budget).and_then(|()| by_diagram(board, Orders::Best, budget, tally))
            },
        ];
        for seed in seeds(300) {
            let net = sized_net(seed, 1 + usize::from(seed % 3 == 0));
            let Some(graph) = BruteForce::of(&net, 300) else { continue };
            let expected = [
                graph.markings.len() as i64,
                graph.edges.iter().map(Vec::len).sum::<usize>() as i64,
                graph.edges.iter().filter(|leaving| leaving.is_empty()).count() as i64,
                graph.markings.iter().flatten().copied().max().unwrap(),
                graph.markings.iter().map(|marking| marking.iter().sum()).max().unwrap(),
            ];
            for counter in counters {
                let tally = Tally::default();
                counter(&board(&net, Asked::default()), &budget(u64::MAX), &tally).unwrap();
                let found = tally.found().figures.clone().map(|figure| figure.unwrap().0.to_i128().unwrap() as i64);
                assert_eq!(found, expected, "seed {seed}");
            }
        }
    }

    #[test]
    fn the_diagram_of_the_merged_net_counts_the_markings_of_the_original() {
        for seed in seeds(400) {
            let (net, budget) = (sized_net(seed, 1 + usize::from(seed % 3 == 0)), budget(u64::MAX));
            let Some(graph) = BruteForce::of(&net, 300) else { continue };
            let merged = merged(&net, &vec![false; net.transitions().len()], &budget).unwrap();
            let board = board(&merged.net, Asked::default());
            pairs::run(&board, &budget).unwrap();
            let counted = counting::of_merged(&board, &merged, Orders::Best, &budget);
            assert_eq!(counted, Ok(Some((graph.markings.len() as i128).into())), "seed {seed}");
        }
    }

    #[test]
    fn counts_pass_any_machine_number() {
        let lamps: String = (0..200).map(|i| format!("on{i}: a{i} -> b{i}; off{i}: b{i} -> a{i};")).collect();
        let net = net(&format!("{}; {lamps}", (0..200).map(|i| format!("a{i}=1 ")).collect::<String>()));
        let counts = count_states(&net, &limits(500_000_000));
        let exactly = |number: dashu_int::IBig| Some(Quantity::Exactly(Integer(number)));
        assert_eq!(counts.markings.value, exactly(dashu_int::IBig::ONE << 200));
        assert_eq!(counts.firings.value, exactly(dashu_int::IBig::from(200) << 200));
    }

    #[test]
    fn an_unbounded_net_has_unbounded_figures_and_a_limit_gives_its_reason() {
        let counts = count_states(&net("a=1; t: a -> a b"), &limits(50_000_000));
        assert_eq!(
            (counts.markings.value, counts.dead.value),
            (Some(Quantity::Unbounded), Some(Quantity::Exactly(0.into())))
        );
        let counts = count_states(&pool(9_000, 4_000, 3_000), &limits(2_000_000));
        assert_eq!(counts.markings.unknown, Some(Unknown::Stopped { stop: Stop::Work, before: None }));
    }
}
