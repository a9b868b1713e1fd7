//! Strong stubborn sets (Valmari). No run of transitions outside such a set enables or disables one inside it, and the
//! enabled ones inside commute with every such run.

use petrel_net::{Net, PlaceId, TransitionId};

use super::Stepper;
use crate::tuning::explicit::STUBBORN_PATIENCE;

/// The transitions that stand in one relation to a place.
#[derive(Clone, Copy)]
enum Group {
    Raise,
    Lower,
    Need,
    Avoid,
}

pub(crate) struct Stubborn<'net> {
    net: &'net Net,
    groups: Vec<[Vec<u32>; 4]>,
    /// For each transition, the groups that must join it where it is enabled.
    conflicts: Vec<Vec<(PlaceId, Group)>>,
    /// Entries equal to `stamp` are in the set that is being built.
    stamp: u64,
    member: Vec<u64>,
    joined: Vec<[u64; 4]>,
    tried: Vec<u64>,
    open: Vec<u32>,
    enabled: Vec<TransitionId>,
    work: usize,
    /// The work after which the smallest set so far is taken. To try every seed of a large net would be quadratic.
    patience: usize,
}

impl<'net> Stubborn<'net> {
    pub fn new(net: &'net Net) -> Self {
        let mut groups = vec![<[Vec<u32>; 4]>::default(); net.places().len()];
        let mut conflicts = vec![Vec::new(); net.transitions().len()];
        let mut work = 10 * groups.len();
        for transition in net.transition_ids() {
            let effects = net.effect(transition).iter().map(|arc| match arc.weight {
                ..0 => (arc.place, Group::Lower, Group::Need),
                _ => (arc.place, Group::Raise, Group::Avoid),
            });
            let needs = net.pre(transition).iter().map(|arc| (arc.place, Group::Need, Group::Lower));
            let avoids = net.inhibitors(transition).iter().map(|arc| (arc.place, Group::Avoid, Group::Raise));
            for (place, own, opposed) in effects.chain(needs).chain(avoids) {
                groups[place][own as usize].push(transition as u32);
                conflicts[transition].push((place, opposed));
                work += 10;
            }
        }
        conflicts.iter_mut().for_each(|list| list.retain(|&(place, group)| !groups[place][group as usize].is_empty()));
        let (member, joined) = (vec![0; conflicts.len()], vec![[0; 4]; groups.len()]);
        let tried = member.clone();
        let (open, enabled, patience) = (Vec::new(), Vec::new(), work + STUBBORN_PATIENCE);
        Self { net, groups, conflicts, stamp: 0, member, joined, tried, open, enabled, work, patience }
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// Appends the enabled transitions of a small set that holds one of `seeds`, which are enabled.
    pub fn smallest(&mut self, stepper: &Stepper, seeds: &[TransitionId], result: &mut Vec<TransitionId>) {
        let (start, round) = (result.len(), self.stamp + 1);
        let (mut fewest, enough_work) = (usize::MAX, self.work + self.patience);
        for &seed in seeds {
            self.begin();
            self.add(seed as u32);
            // A set that reaches an earlier seed tends to hold all of that seed's set, so it is given up.
            if self.close(stepper, fewest, round) {
                fewest = self.enabled.len();
                result.splice(start.., self.enabled.iter().copied());
                if fewest == 1 {
                    break;
                }
            }
            self.tried[seed] = round;
            if self.work > enough_work {
                break;
            }
        }
    }

    /// The enabled transitions of a set that holds all that move each given place up (true) or down (false).
    pub fn around(&mut self, stepper: &Stepper, moves: &[(PlaceId, bool)]) -> &[TransitionId] {
        self.begin();
        moves.iter().for_each(|&(place, up)| self.join(place, if up { Group::Raise } else { Group::Lower }));
        self.close(stepper, usize::MAX, u64::MAX);
        &self.enabled
    }

    fn begin(&mut self) {
        self.stamp += 1;
        self.open.clear();
        self.enabled.clear();
    }

    fn add(&mut self, transition: u32) {
        if std::mem::replace(&mut self.member[transition as usize], self.stamp) != self.stamp {
            self.open.push(transition);
        }
    }

    fn join(&mut self, place: PlaceId, group: Group) {
        if std::mem::replace(&mut self.joined[place][group as usize], self.stamp) != self.stamp {
            let members = std::mem::take(&mut self.groups[place][group as usize]);
            self.work += 2 + members.len();
            members.iter().for_each(|&transition| self.add(transition));
            self.groups[place][group as usize] = members;
        }
    }

    /// False where the set gets `too_many` enabled transitions, or one that was tried in this `round`.
    fn close(&mut self, stepper: &Stepper, too_many: usize, round: u64) -> bool {
        while let Some(transition) = self.open.pop().map(|transition| transition as usize) {
            self.work += 4 + self.conflicts[transition].len();
            if stepper.is_enabled(transition) {
                self.enabled.push(transition);
                if self.enabled.len() >= too_many || self.tried[transition] == round {
                    return false;
                }
                for at in 0..self.conflicts[transition].len() {
                    let (place, group) = self.conflicts[transition][at];
                    self.join(place, group);
                }
            } else if let Some((place, group)) = self.scapegoat(stepper, transition) {
                self.join(place, group);
            }
        }
        true
    }

    /// Of the guards that block a transition, the one whose cure adds the fewest transitions.
    fn scapegoat(&self, stepper: &Stepper, transition: TransitionId) -> Option<(PlaceId, Group)> {
        let marking = stepper.marking();
        let short = self.net.pre(transition).iter().filter(|arc| marking[arc.place] < arc.weight);
        let full = self.net.inhibitors(transition).iter().filter(|arc| marking[arc.place] >= arc.weight);
        let cures = short.map(|arc| (arc.place, Group::Raise)).chain(full.map(|arc| (arc.place, Group::Lower)));
        cures.min_by_key(|&(place, group)| match self.joined[place][group as usize] == self.stamp {
            true => 0,
            false => self.groups[place][group as usize].len(),
        })
    }
}
