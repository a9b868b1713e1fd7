//! Priorities among transitions, and the firing rule that honours them.
//!
//! A transition *may fire* where it is enabled and no enabled transition is above it. The relation is the transitive
//! closure of a list of [`Priority`] statements. It is never multiplied out, so its size follows what was written.

use std::collections::HashMap;

use crate::{BuildError, FiringError, Marking, Net, Sequence, Tokens, TransitionId};

/// Each transition of `higher` is above each transition of `lower`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Priority {
    pub higher: Vec<TransitionId>,
    pub lower: Vec<TransitionId>,
}

/// The relation as a graph without cycles. Its first nodes are the statements. The others are ranks, each of which
/// stands for all the transitions that the statements cannot tell apart.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Ranking {
    pub statements: Vec<Priority>,
    rank_of: Vec<usize>,
    below: Vec<Vec<usize>>,
}

impl Ranking {
    pub fn new(statements: Vec<Priority>, transitions: usize) -> Result<Self, BuildError> {
        if statements.is_empty() {
            return Ok(Self::default());
        }
        // For each transition, the statements that have it as the higher side, and as the lower.
        let mut mentions = vec![[Vec::new(), Vec::new()]; transitions];
        for (index, statement) in statements.iter().enumerate() {
            for (side, members) in [&statement.higher, &statement.lower].into_iter().enumerate() {
                for &transition in members {
                    mentions.get_mut(transition).ok_or(BuildError::NoSuchTransition(transition))?[side].push(index);
                }
            }
        }
        let mut below = vec![Vec::new(); statements.len()];
        let mut ranks = HashMap::new();
        let rank = |mention: [Vec<usize>; 2]| {
            *ranks.entry(mention).or_insert_with_key(|[as_higher, as_lower]| {
                let rank = below.len();
                as_lower.iter().for_each(|&statement| below[statement].push(rank));
                below.push(as_higher.clone());
                rank
            })
        };
        let rank_of = mentions.into_iter().map(rank).collect();
        let ranking = Self { statements, rank_of, below };
        ranking.on_a_cycle().map_or(Ok(ranking), |transition| Err(BuildError::PriorityCycle(transition)))
    }

    /// A transition that is above itself.
    fn on_a_cycle(&self) -> Option<TransitionId> {
        let mut seen = vec![false; self.below.len()];
        let mut on_path = seen.clone();
        for &start in &self.rank_of {
            let mut path = vec![(start, self.below[start].iter())];
            while let Some((node, successors)) = path.last_mut() {
                let node = *node;
                (seen[node], on_path[node]) = (true, true);
                match successors.next() {
                    // Ranks and statements alternate, so one end of the edge that closes the cycle is a rank.
                    Some(&next) if on_path[next] => return self.rank_of.iter().position(|&r| r == next || r == node),
                    Some(&next) if !seen[next] => path.push((next, self.below[next].iter())),
                    Some(_) => {}
                    None => {
                        on_path[node] = false;
                        path.pop();
                    }
                }
            }
        }
        None
    }
}

impl Net {
    /// The priorities as they were stated. Where there are any, [`unmodelled`](Self::unmodelled) says so, since
    /// [`fire`](Self::fire) and the rest of the plain rule ignore them. A net whose source has priorities that could
    /// not be read says the same, and has none here.
    pub fn priorities(&self) -> &[Priority] {
        &self.ranking.statements
    }

    /// Keeps those of the `enabled` transitions that no other of them is above. Returns the number of steps that this
    /// took, which is at most linear in the transitions given and the priorities stated.
    pub fn drop_outranked(&self, enabled: &mut Vec<TransitionId>) -> usize {
        let Ranking { rank_of, below, .. } = &self.ranking;
        if below.is_empty() || enabled.len() < 2 {
            return 0;
        }
        let (mut outranked, mut visited) = (vec![false; below.len()], vec![false; below.len()]);
        let mut open: Vec<usize> = enabled.iter().filter_map(|&transition| rank_of.get(transition).copied()).collect();
        let mut steps = open.len() + below.len() / 8;
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut visited[node], true) {
                below[node].iter().for_each(|&lower| outranked[lower] = true);
                open.extend(&below[node]);
                steps += below[node].len();
            }
        }
        enabled.retain(|&transition| rank_of.get(transition).is_some_and(|&rank| !outranked[rank]));
        steps
    }

    /// The transitions that may fire, in order. Without priorities these are all that are enabled.
    pub fn enabled_with_priorities(&self, marking: &[Tokens]) -> Vec<TransitionId> {
        let mut enabled = self.enabled(marking).collect();
        self.drop_outranked(&mut enabled);
        enabled
    }

    /// Like [`fire`](Self::fire), but an enabled transition above this one stops it.
    pub fn fire_with_priorities(&self, marking: &mut [Tokens], transition: TransitionId) -> Result<(), FiringError> {
        let is_ranked = !self.priorities().is_empty() && self.is_enabled(marking, transition);
        if is_ranked && !self.enabled_with_priorities(marking).contains(&transition) {
            return Err(FiringError::Outranked(transition));
        }
        self.fire(marking, transition)
    }

    /// Like [`replay`](Self::replay), under the priorities. Where there are any, each turn of a block is fired, since a
    /// higher transition can be enabled in a middle turn alone.
    pub fn replay_with_priorities(&self, start: &[Tokens], sequence: &Sequence) -> Result<Marking, FiringError> {
        if self.priorities().is_empty() {
            return self.replay(start, sequence);
        }
        let mut marking = start.to_vec();
        sequence.firings().try_for_each(|transition| self.fire_with_priorities(&mut marking, transition))?;
        Ok(marking)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{NetBuilder, Transition, Unmodelled};

    /// Transition `i` takes a token from place `i`.
    fn takers(count: usize) -> NetBuilder {
        let mut builder = NetBuilder::new("takers");
        for at in 0..count {
            let place = builder.place(format!("p{at}"), 1);
            builder.transition(Transition::new(format!("t{at}")).input(place, 1));
        }
        builder
    }

    #[test]
    fn priority_passes_through_a_transition_that_is_not_enabled() {
        let mut builder = takers(4);
        builder.priority(vec![0], vec![1]);
        builder.priority(vec![1], vec![2]);
        let net = builder.build().unwrap();
        assert_eq!(net.unmodelled(), Some(Unmodelled::Priorities));
        assert_eq!(net.enabled_with_priorities(&[1, 0, 1, 1]), [0, 3]);
        assert_eq!(net.enabled_with_priorities(&[0, 0, 1, 1]), [2, 3]);
        assert_eq!(net.fire_with_priorities(&mut [1, 0, 1, 1], 2), Err(FiringError::Outranked(2)));
        assert_eq!(net.fire_with_priorities(&mut [1, 0, 1, 1], 1), Err(FiringError::Disabled(1)));
        assert_eq!(net.fire(&mut [1, 0, 1, 1], 2), Ok(()));
    }

    #[test]
    fn levels_take_linear_room() {
        let mut builder = takers(3000);
        builder.priority_levels((0..3000).map(|transition| transition % 3));
        let net = builder.build().unwrap();
        assert_eq!((net.priorities().len(), net.ranking.below.len()), (2, 5));
        assert!(net.enabled_with_priorities(net.initial_marking()).into_iter().eq((2..3000).step_by(3)));

        let mut level = takers(2);
        level.priority_levels([7, 7]);
        assert_eq!(level.build().unwrap().unmodelled(), None);
    }

    #[test]
    fn cycles_and_missing_transitions_are_refused() {
        let built = |pairs: &[(usize, usize)]| {
            let mut builder = takers(4);
            pairs.iter().for_each(|&(higher, lower)| builder.priority(vec![higher], vec![lower]));
            builder.build().map(|_| ())
        };
        assert_eq!(built(&[(2, 2)]), Err(BuildError::PriorityCycle(2)));
        assert!(matches!(built(&[(0, 1), (1, 2), (2, 1), (2, 3)]), Err(BuildError::PriorityCycle(1 | 2))));
        assert_eq!(built(&[(0, 4)]), Err(BuildError::NoSuchTransition(4)));
        assert_eq!(built(&[(0, 1), (0, 2), (1, 3), (2, 3)]), Ok(()));
    }

    #[test]
    fn a_block_can_be_outranked_in_a_middle_turn() {
        let mut builder = NetBuilder::new("middle");
        let count = builder.place("count", 0);
        let add = builder.transition(Transition::new("add").output(count, 1));
        let at_two = builder.transition(Transition::new("at_two").test(count, 2).inhibitor(count, 3));
        builder.priority(vec![at_two], vec![add]);
        let net = builder.build().unwrap();
        let mut block = Sequence::new();
        block.repeat(5, Sequence::from_iter([add]));
        assert_eq!(net.replay_with_priorities(&[0], &block), Err(FiringError::Outranked(add)));
        assert_eq!(net.replay_with_priorities(&[3], &block), Ok(vec![8]));
    }

    #[test]
    fn a_copy_keeps_the_priorities_while_they_still_mean_the_same() {
        let mut builder = takers(3);
        builder.priority(vec![2], vec![1]);
        let net = builder.build().unwrap();
        let edited = |edit: fn(&mut NetBuilder)| {
            let mut builder = NetBuilder::from(&net);
            edit(&mut builder);
            let net = builder.build().unwrap();
            (net.priorities().len(), net.unmodelled())
        };
        assert_eq!(edited(|builder| builder.places[0].tokens = 2), (1, Some(Unmodelled::Priorities)));
        assert_eq!(edited(|builder| builder.unmodelled = None), (0, None));
        assert_eq!(edited(|builder| drop(builder.transitions.remove(0))), (0, Some(Unmodelled::Priorities)));
    }
}
