//! The graph of all reachable markings under the net's priorities, listed once for all claims.

use petrel_net::Net;

use super::position::{Firing, Position, STAY, transition_of};
use crate::budget::{Budget, Lease};
use crate::query::Stop;
use crate::search::Store;

#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub firing: Firing,
    pub to: u32,
}

/// Marking 0 is the initial one. A dead marking has one move, which stays there.
pub(crate) struct Graph {
    first: Vec<u32>,
    moves: Vec<Move>,
    lease: Lease,
}

/// Sees each marking once, in the order of their numbers, with the firings that led to it.
pub(crate) type Visitor<'a> = dyn FnMut(&mut Position, &[Firing]) -> Result<(), Stop> + 'a;

impl Graph {
    /// Depth first, so that a step costs what it touches. The visitor keeps `extra_bytes` for each marking.
    pub fn list(net: &Net, extra_bytes: usize, visit: &mut Visitor, budget: &Budget) -> Result<Self, Stop> {
        let mut position = Position::new(net, net.initial_marking());
        let mut store = Store::new(net.initial_marking(), 24 + extra_bytes, budget)?;
        let mut graph = Self { first: vec![0], moves: Vec::new(), lease: budget.lease() };
        store.insert()?;
        visit(&mut position, &[])?;
        let (mut untried, mut path) = (vec![graph.add(&mut position)?], Vec::new());
        while let Some(moves) = untried.last_mut() {
            let Some(at) = moves.next() else {
                untried.pop();
                if let Some(firing) = path.pop() {
                    position.apply(firing, -1)?;
                    store.step(position.marking(), net.effect(firing as usize), false)?;
                }
                continue;
            };
            let firing = graph.moves[at as usize].firing;
            let Some(effect) = transition_of(firing).map(|transition| net.effect(transition)) else { continue };
            budget.spend(store.cost() + 4 * effect.len() + position.take_work())?;
            store.step(position.marking(), effect, true)?;
            let (to, is_new) = store.insert()?;
            graph.moves[at as usize].to = to as u32;
            if is_new {
                position.apply(firing, 1)?;
                path.push(firing);
                visit(&mut position, &path)?;
                untried.push(graph.add(&mut position)?);
            } else {
                store.step(position.marking(), effect, false)?;
            }
        }
        Ok(graph)
    }

    /// Adds a marking whose moves all lead to itself for now. They are sorted, so that of two equally short runs the one
    /// with the earlier transitions is found.
    fn add(&mut self, position: &mut Position) -> Result<std::ops::Range<u32>, Stop> {
        let (start, to, allowed) = (self.moves.len(), self.len() as u32, position.allowed());
        self.lease.resize(((start + allowed.len() + 1) * 2 * size_of::<Move>()).next_multiple_of(1 << 14))?;
        self.moves.extend(allowed.iter().map(|&transition| Move { firing: transition as Firing, to }));
        self.moves.extend(allowed.is_empty().then_some(Move { firing: STAY, to }));
        self.moves[start..].sort_unstable_by_key(|step| step.firing);
        let end = u32::try_from(self.moves.len()).map_err(|_| Stop::Memory)?;
        self.first.push(end);
        Ok(start as u32..end)
    }

    pub fn len(&self) -> usize {
        self.first.len() - 1
    }

    #[inline]
    pub fn moves(&self, marking: u32) -> &[Move] {
        &self.moves[self.first[marking as usize] as usize..self.first[marking as usize + 1] as usize]
    }
}
