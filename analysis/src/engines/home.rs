//! Proves reversibility at any number of tokens, by descent. A marking's height is its weighted distance from the
//! initial one. The oracle proposes a marking with no known way down; a search finds one; and the box of all markings
//! from which the same steps lead down is struck out. When no marking is left, every run can descend to height zero.

use std::collections::BTreeMap;

use batsat::Lit;
use petrel_net::{Net, PlaceId, Tokens, TransitionId};

use crate::board::Board;
use crate::budget::Budget;
use crate::relax::Oracle;
use crate::search::{Target, distances_to, drop_idle_steps, reach, realise};
use crate::{Method, Property, Stop, Witness};

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let (net, home) = (&board.net, board.net.initial_marking());
    let slopes = distances_to(net, home).into_iter().map(|distance| 1 + 16 * i128::from(distance)).collect();
    let (height, mut oracle) = (Height { home, slopes }, Oracle::new(board, budget)?);
    let away = differs_from(home, &mut oracle);
    oracle.require(away);
    for transition in net.transition_ids() {
        let needs = |place| net.pre(transition).iter().find(|arc| arc.place == place).map_or(0, |arc| arc.weight);
        let best_case = |place: PlaceId| match net.effect(transition).iter().find(|arc| arc.place == place) {
            Some(arc) if arc.weight < 0 => needs(place).max(home[place].saturating_sub(arc.weight)),
            _ => needs(place),
        };
        strike_out(net, &height, &best_case, &[transition], &mut oracle);
    }
    while let Some(candidate) = oracle.find(&[])? {
        let marking = &candidate.marking;
        let lower = Lower { height: &height, than: height.of(marking) };
        let Some(mut path) = reach(net, marking, &lower, budget)? else {
            // There is no way home from here, so all depends on whether this marking can be reached.
            if let Some(sequence) =
                realise(net, &candidate.firings, &|stepper| stepper.marking() == marking, 8, budget)?
            {
                board.refute(Property::Reversible, Method::Descent, Witness::after(sequence));
            }
            return Ok(());
        };
        drop_idle_steps(net, marking, &mut path, &|end| height.of(end) < lower.than, budget)?;
        strike_out(net, &height, &|place| marking[place], &path, &mut oracle);
    }
    board.prove(Property::Reversible, Method::Descent);
    Ok(())
}

fn differs_from(marking: &[Tokens], oracle: &mut Oracle) -> Vec<Lit> {
    let sides = |(place, &tokens): (PlaceId, &Tokens)| {
        [!oracle.at_least(place, tokens.into()), oracle.at_least(place, i128::from(tokens) + 1)]
    };
    marking.iter().enumerate().flat_map(sides).collect()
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

    fn needed_moves(&self, marking: &[Tokens], moves: &mut Vec<(PlaceId, bool)>) -> Result<(), Stop> {
        let gaps = marking.iter().zip(self.height.home).enumerate().filter(|(_, (is, should))| is != should);
        moves.extend(gaps.map(|(place, (is, should))| (place, is < should)));
        Ok(())
    }

    fn cost(&self) -> usize {
        2 * self.height.home.len()
    }
}

/// What a path asks of one place, and does to it.
struct Window {
    least: i128,
    most: Option<i128>,
    change: i128,
}

/// Excludes a box of markings around `sample` from all of which the path fires and loses height, if it loses any there.
fn strike_out(
    net: &Net,
    height: &Height,
    sample: &dyn Fn(PlaceId) -> Tokens,
    path: &[TransitionId],
    oracle: &mut Oracle,
) {
    let mut windows = BTreeMap::<PlaceId, Window>::new();
    for &transition in path {
        for (kind, arcs) in
            [net.pre(transition), net.inhibitors(transition), net.effect(transition)].into_iter().enumerate()
        {
            for arc in arcs {
                let window = windows.entry(arc.place).or_insert(Window { least: 0, most: None, change: 0 });
                let weight = i128::from(arc.weight);
                match kind {
                    0 => window.least = window.least.max(weight - window.change),
                    1 => window.most = window.most.into_iter().chain([weight - 1 - window.change]).min(),
                    _ => window.change += weight,
                }
            }
        }
    }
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
    let mut outside = Vec::new();
    for (place, mut window) in windows {
        let (here, turning) = (i128::from(sample(place)), i128::from(height.home[place]) - window.change);
        match regret(place, &window) {
            regret if regret <= slack => slack -= regret,
            _ if window.change < 0 => window.least = window.least.max(here.min(turning)),
            _ => window.most = window.most.into_iter().chain([here.max(turning)]).min(),
        }
        outside.push(!oracle.at_least(place, window.least));
        outside.extend(window.most.map(|most| oracle.at_least(place, most + 1)));
    }
    oracle.require(outside);
}
