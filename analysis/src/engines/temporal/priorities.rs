//! The verdicts, goals and greatest values of a net with priorities, by a full search and by walks.
//!
//! **Decides** all of them on a bounded net, and refutes boundedness by a pump. Walks find only what one run shows.
//!
//! **Sound** because both fire under the priorities, and the search lists every marking that way. A transition is live
//! iff it fires in each terminal component, and the net is reversible iff there is just one component. More tokens can
//! enable a higher transition, so the checker follows each pump until no guard will change again.
//!
//! **Costs** time and memory in proportion to the firings of the graph. Stubborn sets do not apply, since a firing can
//! outrank a transition with which it shares no place.

use std::collections::VecDeque;

use fastrand::Rng;
use petrel_net::{Sequence, Tokens, TransitionId};

use crate::board::{Board, Fact, Peak};
use crate::budget::{Budget, size};
use crate::check::pumped_place;
use crate::query::Property::*;
use crate::query::{Evidence, Method, Stop};
use crate::search::Target;
use crate::temporal::{Components, Firing, Graph, Position, transition_of};
use crate::tuning::temporal::LONGEST_RANKED_WALK;

/// What a marking can be the first to show.
#[derive(Clone, Copy)]
enum Sight {
    Deadlock,
    SecondToken(usize),
    Goal(usize),
    Sum(usize),
}

/// Looks at each marking of a search or a walk.
struct Watch<'a> {
    board: &'a Board,
    budget: &'a Budget,
    method: Method,
    most_tokens: Vec<Tokens>,
    goals: Vec<usize>,
    /// Each open sum, with its greatest value so far.
    sums: Vec<(usize, Option<i128>)>,
    cost: usize,
}

impl<'a> Watch<'a> {
    fn new(board: &'a Board, method: Method, budget: &'a Budget) -> Self {
        let (goals, sums) = (board.open_goals(), Vec::from_iter(board.open_sums().into_iter().map(|sum| (sum, None))));
        let goal_cost: usize = goals.iter().map(|&goal| board.goals[goal].cost()).sum();
        let cost = 10 + goal_cost + sums.iter().map(|sum| 2 * board.sums[sum.0].terms.len()).sum::<usize>();
        Self { board, budget, method, most_tokens: board.net.initial_marking().to_vec(), goals, sums, cost }
    }

    /// Adds what the marking at the end of the path shows. A pump is told at once.
    fn look(&mut self, position: &mut Position, path: &[Firing], sights: &mut Vec<Sight>) -> Result<(), Stop> {
        self.budget.spend(self.cost + position.take_work())?;
        let (board, marking) = (self.board, position.marking());
        sights.extend(position.stepper().enabled().is_empty().then_some(Sight::Deadlock));
        let changed = path.last().map_or(&[][..], |&last| board.net.effect(last as usize));
        let crowded = match path {
            [] => marking.iter().position(|&tokens| tokens > 1),
            _ => changed.iter().map(|arc| arc.place).find(|&place| marking[place] > 1),
        };
        sights.extend(crowded.map(Sight::SecondToken));
        for &goal in &self.goals {
            sights.extend(board.goals[goal].holds(marking).ok_or(Stop::Overflow)?.then_some(Sight::Goal(goal)));
        }
        for (sum, greatest) in &mut self.sums {
            let value = Some(board.sums[*sum].at(marking).ok_or(Stop::Overflow)?);
            sights.extend((value > *greatest).then_some(Sight::Sum(*sum)));
            *greatest = value.max(*greatest);
        }
        let mut has_doubled = false;
        for arc in changed {
            let (tokens, most) = (marking[arc.place], self.most_tokens[arc.place]);
            has_doubled |= tokens > most.max(1) && (tokens < 8 || tokens.leading_zeros() < most.leading_zeros());
            self.most_tokens[arc.place] = tokens.max(most);
        }
        if has_doubled && (board.wants(Bounded) || board.has_open_sums()) {
            self.look_for_pump(marking, path)
        } else {
            Ok(())
        }
    }

    fn look_for_pump(&self, now: &[Tokens], path: &[Firing]) -> Result<(), Stop> {
        let (board, net) = (self.board, &self.board.net);
        let (mut earlier, mut lowered, mut tries) = (now.to_vec(), 0, 0);
        for (depth, &firing) in path.iter().enumerate().rev() {
            self.budget.spend(4 + 2 * net.effect(firing as usize).len())?;
            for arc in net.effect(firing as usize) {
                lowered -= usize::from(earlier[arc.place] > now[arc.place]);
                earlier[arc.place] -= arc.weight;
                lowered += usize::from(earlier[arc.place] > now[arc.place]);
            }
            if lowered > 0 {
                continue;
            }
            let pump = sequence(&path[depth..]);
            self.budget.spend_each(path.len() - depth, 4 * size(net))?;
            if let Some(place) = pumped_place(net, &earlier, &pump) {
                let sequence = sequence(&path[..depth]);
                for &(sum, _) in
                    self.sums.iter().filter(|sum| board.sums[sum.0].at(now) > board.sums[sum.0].at(&earlier))
                {
                    board.tell(Fact::Sum(
                        sum,
                        Peak::Pumped { sequence: sequence.clone(), pump: pump.clone() },
                        self.method,
                    ));
                }
                board.refute(Bounded, self.method, Evidence::Pump { sequence, pump, place });
                break;
            }
            tries += 1;
            if tries == 3 {
                break;
            }
        }
        Ok(())
    }

    fn is_wanted(&self, sight: Sight) -> bool {
        match sight {
            Sight::Deadlock => self.board.value(DeadlockFree).is_none(),
            Sight::SecondToken(_) => self.board.value(Safe).is_none(),
            Sight::Goal(goal) => self.goals.contains(&goal),
            Sight::Sum(_) => true,
        }
    }

    fn tell(&mut self, sight: Sight, sequence: Sequence) -> Result<(), Stop> {
        let (board, method) = (self.board, self.method);
        self.budget.spend_each(sequence.steps().len(), size(&board.net))?;
        match sight {
            Sight::Deadlock => board.refute(DeadlockFree, method, Evidence::deadlock(sequence)),
            Sight::SecondToken(place) => board.refute(Safe, method, Evidence::SecondToken { sequence, place }),
            Sight::Goal(goal) => {
                self.goals.retain(|&open| open != goal);
                board.settle_goal(goal, method, Some(sequence));
            }
            Sight::Sum(sum) => board.tell(Fact::Sum(sum, Peak::After(sequence), method)),
        }
        Ok(())
    }
}

fn sequence(firings: &[Firing]) -> Sequence {
    firings.iter().filter_map(|&firing| transition_of(firing)).collect()
}

/// Walks until the budget stops it.
pub(crate) fn walk(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let (net, mut rng) = (&board.net, Rng::with_seed(budget.attempt()));
    let (mut watch, mut position) =
        (Watch::new(board, Method::Walk, budget), Position::new(net, net.initial_marking()));
    let mut picked = vec![0u64; net.transitions().len()];
    for number in 1usize.. {
        let length = ((32 + picked.len()) << number.trailing_zeros()).min(LONGEST_RANKED_WALK);
        let (mut path, mut sights, mut firsts) = (Vec::new(), Vec::new(), Vec::new());
        // A sum's record is told when the walk ends, as it may fall at every step.
        let mut records = vec![None; board.sums.len()];
        position.go_to(net.initial_marking());
        while path.len() < length {
            watch.look(&mut position, &path, &mut sights)?;
            for sight in sights.drain(..) {
                match sight {
                    Sight::Sum(sum) => records[sum] = Some(path.len()),
                    _ if watch.is_wanted(sight) => watch.tell(sight, sequence(&path))?,
                    _ => {}
                }
            }
            // The rarer of two random choices, which spreads the walks over the net.
            let choices = [(); 2].map(|()| rng.choice(position.allowed()).copied());
            let Some(transition) = choices.into_iter().flatten().min_by_key(|&choice| picked[choice]) else { break };
            firsts.extend((picked[transition] == 0).then_some(transition));
            picked[transition] += 1;
            if position.apply(transition as Firing, 1).is_err() {
                break;
            }
            path.push(transition as Firing);
        }
        board.tell(Fact::Fire(firsts, Method::Walk));
        for (sum, steps) in records.into_iter().enumerate() {
            steps.map_or(Ok(()), |steps| watch.tell(Sight::Sum(sum), sequence(&path[..steps])))?;
        }
    }
    Ok(())
}

/// Lists every marking. Each witness is then a shortest way in the graph.
pub(crate) fn search(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let (net, method) = (&board.net, Method::Search);
    let (mut watch, mut sights, mut first_sight) = (Watch::new(board, method, budget), Vec::new(), Vec::new());
    let extra_bytes = 48 + 2 * size_of::<Sight>() * (1 + board.goals.len());
    let mut visit = |position: &mut Position, path: &[Firing]| {
        first_sight.push(sights.len());
        watch.look(position, path, &mut sights)
    };
    let graph = Graph::list(net, extra_bytes, &mut visit, budget)?;
    first_sight.push(sights.len());
    let ways = Ways::of(&graph, budget)?;
    let sights_at = |marking: u32| &sights[first_sight[marking as usize]..first_sight[marking as usize + 1]];
    // Of the records of a sum, the last one listed is the greatest.
    let mut records = vec![0; board.sums.len()];
    for &marking in &ways.order {
        budget.spend(4 + 20 * sights_at(marking).len())?;
        for &sight in sights_at(marking) {
            match sight {
                Sight::Sum(sum) => records[sum] = marking.max(records[sum]),
                _ if watch.is_wanted(sight) => watch.tell(sight, ways.to(marking))?,
                _ => {}
            }
        }
    }
    for (sum, greatest) in watch.sums.clone() {
        watch.tell(Sight::Sum(sum), ways.to(records[sum]))?;
        greatest.into_iter().for_each(|most| board.tell(Fact::Sum(sum, Peak::AtMost(most), method)));
    }
    watch.goals.iter().for_each(|&goal| board.settle_goal(goal, method, None));
    board.tell(Fact::Bounds(watch.most_tokens.into_iter().enumerate().collect(), method));
    if !sights.iter().any(|sight| matches!(sight, Sight::Deadlock)) {
        board.prove(DeadlockFree, method);
    }
    judge_components(board, &graph, &ways, budget)
}

/// Tells which transitions can fire and which are live, and whether the net is reversible.
fn judge_components(board: &Board, graph: &Graph, ways: &Ways, budget: &Budget) -> Result<(), Stop> {
    let (net, method) = (&board.net, Method::Search);
    let successors = |marking| graph.moves(marking).iter().map(|step| step.to);
    let (mut component, mut fires) = (vec![0; graph.len()], vec![false; net.transitions().len()]);
    // For each transition, the number of terminal components in which it fires, and the last of them.
    let mut in_terminal = vec![(0, 0); fires.len()];
    let (mut components, mut terminals) = (0, Vec::new());
    Components::new(graph.len()).split(&ways.order, successors, budget, |members| {
        components += 1;
        members.iter().for_each(|&marking| component[marking as usize] = components);
        let is_terminal =
            members.iter().flat_map(|&marking| successors(marking)).all(|to| component[to as usize] == components);
        for transition in
            members.iter().flat_map(|&marking| graph.moves(marking)).filter_map(|step| transition_of(step.firing))
        {
            budget.spend(4)?;
            fires[transition] = true;
            if is_terminal && in_terminal[transition].1 != components {
                in_terminal[transition] = (in_terminal[transition].0 + 1, components);
            }
        }
        terminals.extend(is_terminal.then_some(components));
        Ok(())
    })?;
    let live: Vec<_> = in_terminal.iter().map(|&(count, _)| count == terminals.len()).collect();
    let (fired, dead): (Vec<TransitionId>, _) = net.transition_ids().partition(|&transition| fires[transition]);
    // One that can fire makes the better witness, as the run shows how it is lost.
    if let Some(&lost) = fired.iter().find(|&&transition| !live[transition]) {
        let mut lacks_it = vec![false; components + 1];
        terminals.iter().for_each(|&terminal| lacks_it[terminal] = true);
        let fires_it = |&&marking: &&u32| graph.moves(marking).iter().any(|step| step.firing as usize == lost);
        ways.order.iter().filter(fires_it).for_each(|&marking| lacks_it[component[marking as usize]] = false);
        if let Some(&marking) = ways.order.iter().find(|&&marking| lacks_it[component[marking as usize]]) {
            board.refute(Live, method, Evidence::lost(ways.to(marking), lost));
        }
    }
    match ways.order.iter().find(|&&marking| component[marking as usize] != component[0]) {
        Some(&marking) => board.refute(Reversible, method, Evidence::no_way_back(ways.to(marking))),
        None => board.prove(Reversible, method),
    }
    board.tell(Fact::Fire(fired, method));
    board.tell(Fact::Dead(dead, method));
    if !live.contains(&false) {
        board.prove(Live, method);
    }
    board.tell(Fact::Liveness(live, method));
    Ok(())
}

/// Shortest ways from the initial marking.
struct Ways {
    /// The markings, nearest first.
    order: Vec<u32>,
    came_from: Vec<Option<(u32, Firing)>>,
}

impl Ways {
    fn of(graph: &Graph, budget: &Budget) -> Result<Self, Stop> {
        let (mut ways, mut open) =
            (Self { order: Vec::new(), came_from: vec![None; graph.len()] }, VecDeque::from([0]));
        while let Some(marking) = open.pop_front() {
            budget.spend(4 + 2 * graph.moves(marking).len())?;
            ways.order.push(marking);
            for step in graph.moves(marking) {
                if step.to != 0 && ways.came_from[step.to as usize].is_none() {
                    ways.came_from[step.to as usize] = Some((marking, step.firing));
                    open.push_back(step.to);
                }
            }
        }
        Ok(ways)
    }

    fn to(&self, marking: u32) -> Sequence {
        let back =
            std::iter::successors(self.came_from[marking as usize], |&(before, _)| self.came_from[before as usize]);
        let mut firings: Vec<_> = back.map(|(_, firing)| firing).collect();
        firings.reverse();
        sequence(&firings)
    }
}
