//! Reversibility at any number of tokens, by descent. A marking's height is its weighted distance from the initial one.
//! The oracle proposes a marking with no known way down; a search finds one; and the box of all markings from which the
//! same steps lead down is struck out.
//!
//! **Proves** reversible, or refutes it where a marking with no way home turns out to be reachable.
//!
//! **Sound** because once no marking is left, every reachable one but the initial has a way to a lower one. Heights are
//! natural numbers, so every run can descend to height zero.
//!
//! **Costs** a call of the oracle and a short search for each box. The boxes follow the net's shape and not its tokens.

use petrel_net::{Net, PlaceId, Tokens, TransitionId};

use crate::board::Board;
use crate::budget::Budget;
use crate::query::{Evidence, Method, Property, Stop};
use crate::relax::{Oracle, Window, windows};
use crate::search::{Exactly, Target, distances_to, drop_idle_steps, reach, realise, reversed};
use crate::structure::weight_on;

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let (net, home) = (&board.net, board.net.initial_marking());
    let slopes = distances_to(net, home).into_iter().map(|distance| 1 + 16 * i128::from(distance)).collect();
    let (height, mut oracle) = (Height { home, slopes }, Oracle::new(board.lemmas(), budget)?);
    oracle.exclude(home, net.place_ids());
    for transition in net.transition_ids() {
        budget.spend(60 * (1 + net.pre(transition).len() + net.post(transition).len()))?;
        let needs = |place| weight_on(net.pre(transition), place).unwrap_or(0);
        let best_case = |place: PlaceId| match weight_on(net.effect(transition), place) {
            Some(change @ ..0) => needs(place).max(home[place].saturating_sub(change)),
            _ => needs(place),
        };
        strike_out(net, &height, &best_case, &[transition], &mut oracle);
    }
    while let Some(candidate) = oracle.find(&[])? {
        let marking = &candidate.marking;
        let lower = Lower { height: &height, than: height.of(marking) };
        let Some(mut path) = reach(net, marking, &lower, budget)? else {
            // There is no way home from here, so all depends on whether this marking can be reached.
            let sequence = match realise(net, &candidate.firings, &|at| at.marking() == marking, 4, budget)? {
                Some(sequence) => sequence,
                None => match reach(&reversed(net)?, marking, &Exactly::new(net, home), budget)? {
                    Some(way) => way.into_iter().rev().collect(),
                    None => {
                        oracle.exclude(marking, net.place_ids());
                        continue;
                    }
                },
            };
            board.refute(Property::Reversible, Method::Descent, Evidence::no_way_back(sequence));
            return Ok(());
        };
        drop_idle_steps(net, marking, &mut path, &|end| height.of(end) < lower.than, budget)?;
        strike_out(net, &height, &|place| marking[place], &path, &mut oracle);
    }
    board.prove(Property::Reversible, Method::Descent);
    Ok(())
}

/// Convex in each place: a missing token counts 1, and a surplus token as much as it is far from home.
struct Height<'a> {
    home: &'a [Tokens],
    slopes: Vec<i128>,
}

impl Height<'_> {
    fn at(&self, place: PlaceId, tokens: i128) -> i128 {
        let surplus = tokens - i128::from(self.home[place]);
        if surplus > 0 { surplus * self.slopes[place] } else { -surplus }
    }

    fn of(&self, marking: &[Tokens]) -> i128 {
        marking.iter().enumerate().map(|(place, &tokens)| self.at(place, tokens.into())).sum()
    }
}

struct Lower<'a> {
    height: &'a Height<'a>,
    than: i128,
}

impl Target for Lower<'_> {
    fn distance(&self, marking: &[Tokens]) -> Result<u64, Stop> {
        Ok((self.height.of(marking) + 1 - self.than).clamp(0, u64::MAX.into()) as u64)
    }

    /// These are the moves towards home itself, so a search that fails shows only that home is out of reach.
    fn needed_moves(&self, marking: &[Tokens], moves: &mut Vec<(PlaceId, bool)>) -> Result<(), Stop> {
        let highest = (0..marking.len()).max_by_key(|&place| self.height.at(place, marking[place].into()));
        moves.extend(highest.map(|place| (place, marking[place] < self.height.home[place])));
        Ok(())
    }

    fn cost(&self) -> usize {
        2 * self.height.home.len()
    }
}

/// Excludes a box of markings around `sample` from all of which the path fires and loses height, if it loses any there.
fn strike_out(
    net: &Net,
    height: &Height,
    sample: &dyn Fn(PlaceId) -> Tokens,
    path: &[TransitionId],
    oracle: &mut Oracle,
) {
    let windows = windows(net, path);
    // By convexity, a place that loses tokens does worst at its fewest, and one that gains does worst at its most.
    let rise = |place, tokens: i128, change: i128| height.at(place, tokens + change) - height.at(place, tokens);
    let mut slack =
        -1 - windows.iter().map(|(&place, window)| rise(place, sample(place).into(), window.change)).sum::<i128>();
    if slack < 0 {
        return;
    }
    let regret = |place: PlaceId, window: &Window| {
        let worst = if window.change < 0 { window.least } else { height.home[place].into() };
        rise(place, worst, window.change) - rise(place, sample(place).into(), window.change)
    };
    let mut windows: Vec<_> = windows.into_iter().collect();
    windows.sort_by_key(|(place, window)| regret(*place, window));
    for (place, window) in &mut windows {
        let (here, turning) = (i128::from(sample(*place)), i128::from(height.home[*place]) - window.change);
        match regret(*place, window) {
            regret if regret <= slack => slack -= regret,
            _ if window.change < 0 => window.least = window.least.max(here.min(turning)),
            _ => window.cap(here.max(turning)),
        }
    }
    let clause = oracle.outside(windows);
    oracle.require(clause);
}
