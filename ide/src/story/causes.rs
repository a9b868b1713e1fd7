//! Who took what a stuck transition lacks.
//!
//! The searches here share a fixed amount of work, so that a huge net gets a plainer story and not a late one.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

use petrel_net::{Arc, PlaceId, TransitionId};

use super::scene::Scene;
use super::{Cause, Wait, circle};

/// Visits to arcs: some tens of milliseconds.
const WORK: usize = 1_000_000;
/// Of a transition's missing inputs, and of the holders of a resource.
const MOST_CONSIDERED: usize = 8;

pub(super) struct Inquiry<'a> {
    scene: &'a Scene<'a>,
    /// In order.
    waiters: &'a [TransitionId],
    work_left: Cell<usize>,
}

/// A wait, with the index of the waiter that it waits for, if there is one.
struct Link {
    wait: Wait,
    target: Option<usize>,
}

/// For each resource, who holds it: the cause, and the index of the waiter that would pass it on.
type Holders = BTreeMap<PlaceId, Vec<(Cause, usize)>>;

impl<'a> Inquiry<'a> {
    pub fn new(scene: &'a Scene<'a>, waiters: &'a [TransitionId]) -> Self {
        Self { scene, waiters, work_left: Cell::new(WORK) }
    }

    /// One wait for each waiter, and how many of the first form a circle.
    pub fn waits(&self) -> (Vec<Wait>, usize) {
        let holders = self.holders();
        let links: Vec<_> = self.waiters.iter().map(|&waiter| self.links(waiter, &holders)).collect();
        let targets: Vec<Vec<_>> = links.iter().map(|links| links.iter().map(|link| link.target).collect()).collect();
        let mut circle = circle::find(&targets);
        // A circle has no first link, so it is told from the resource that most transitions compete for.
        let rank = |&(waiter, link): &(usize, usize)| {
            let place = links[waiter][link].wait.place;
            (std::cmp::Reverse(self.scene.net.consumers(place).len()), place)
        };
        let first = (0..circle.len()).min_by_key(|&index| rank(&circle[index])).unwrap_or(0);
        circle.rotate_left(first);
        let mut waits: Vec<_> = circle
            .iter()
            .map(|&(waiter, link)| Wait { blames_place: true, ..links[waiter][link].wait.clone() })
            .collect();
        let in_circle: BTreeSet<_> = circle.iter().map(|&(waiter, _)| waiter).collect();
        let others = links.iter().enumerate().filter(|(waiter, _)| !in_circle.contains(waiter));
        waits.extend(others.filter_map(|(_, links)| Some(links.first()?.wait.clone())));
        // A wait that only passes on another's comes after it.
        waits[circle.len()..].sort_by_key(|wait| matches!(wait.cause, Cause::Held { .. } | Cause::Behind(_)));
        (waits, circle.len())
    }

    fn spend(&self, work: usize) -> Option<()> {
        let left = self.work_left.get().checked_sub(work + 1);
        self.work_left.set(left.unwrap_or(0));
        left.map(drop)
    }

    /// What a waiter lacks and why, the most telling first.
    fn links(&self, transition: TransitionId, holders: &Holders) -> Vec<Link> {
        let scene = self.scene;
        let has = scene.marked_input(transition);
        let link = |Arc { place, weight }, cause, target| {
            let is_on_its_way = has.is_some_and(|has| scene.is_under_way(has));
            let blames_place = cause == Cause::Full || scene.start[place] > 0 || !is_on_its_way;
            Link { wait: Wait { transition, has, place, weight, found: scene.end[place], cause, blames_place }, target }
        };
        let mut links: Vec<_> = scene.excesses(transition).take(1).map(|arc| link(arc, Cause::Full, None)).collect();
        for arc in scene.lacks(transition).take(MOST_CONSIDERED) {
            if let Some(holders) = holders.get(&arc.place) {
                links.extend(holders.iter().take(MOST_CONSIDERED).map(|&(cause, next)| link(arc, cause, Some(next))));
            } else if let Some(next) = self.waiter_ahead(arc.place) {
                links.push(link(arc, Cause::Behind(self.waiters[next]), Some(next)));
            } else {
                links.push(link(arc, self.loss(transition, arc.place).unwrap_or(Cause::Unfed), None));
            }
        }
        let is_own = |link: &Link| link.target.is_some_and(|next| self.waiters[next] == transition);
        links.sort_by_key(|link| (is_own(link), link.wait.cause));
        links
    }

    fn holders(&self) -> Holders {
        let mut holders = Holders::new();
        let mut taken_for = BTreeMap::new();
        for (index, &waiter) in self.waiters.iter().enumerate() {
            let Some(holder) = self.scene.marked_input(waiter).filter(|&place| self.scene.is_under_way(place)) else {
                continue;
            };
            let taken = taken_for.entry(holder).or_insert_with(|| self.taken_on_the_way_to(holder).unwrap_or_default());
            let Some(given) = (!taken.is_empty()).then(|| self.given_further_on(waiter)).flatten() else { continue };
            for resource in given {
                if let Some(&taker) = taken.get(&resource) {
                    holders.entry(resource).or_default().push((Cause::Held { taker, holder }, index));
                }
            }
        }
        holders
    }

    /// Follows the last token of a place back to the places that were marked at the start. Gives those from which it
    /// has taken more than it gave back, each with the last transition that did so.
    fn taken_on_the_way_to(&self, place: PlaceId) -> Option<BTreeMap<PlaceId, TransitionId>> {
        let (scene, net) = (self.scene, self.scene.net);
        let arrival = |place, before| {
            self.spend(scene.givers(place).len())?;
            Some(scene.last_before(scene.givers(place), before))
        };
        let mut moments = BTreeSet::from_iter(arrival(place, usize::MAX)?);
        let (mut balance, mut takers) = (BTreeMap::<PlaceId, i128>::new(), BTreeMap::new());
        while let Some(moment) = moments.pop_last() {
            let transition = scene.firings[moment];
            self.spend(net.pre(transition).len() + net.post(transition).len())?;
            for arc in net.effect(transition).iter().filter(|arc| scene.start[arc.place] > 0) {
                *balance.entry(arc.place).or_default() += i128::from(arc.weight);
                if arc.weight < 0 {
                    takers.entry(arc.place).or_insert(transition);
                }
            }
            for arc in net.pre(transition).iter().filter(|arc| scene.start[arc.place] == 0) {
                moments.extend(arrival(arc.place, moment)?);
            }
        }
        takers.retain(|place, _| balance[place] < 0);
        Some(takers)
    }

    /// The places marked at the start that a transition, or one that comes after it, would put tokens in.
    fn given_further_on(&self, transition: TransitionId) -> Option<BTreeSet<PlaceId>> {
        let (scene, net) = (self.scene, self.scene.net);
        let (mut open, mut seen) = (vec![transition], BTreeSet::new());
        while let Some(transition) = open.pop() {
            self.spend(net.effect(transition).len())?;
            for arc in net.effect(transition).iter().filter(|arc| arc.weight > 0) {
                if seen.insert(arc.place) && scene.start[arc.place] == 0 {
                    self.spend(scene.takers(arc.place).len())?;
                    open.extend(scene.takers(arc.place));
                }
            }
        }
        seen.retain(|&place| scene.start[place] > 0);
        Some(seen)
    }

    /// The nearest waiter that must fire before a place can gain a token, as each place on the way has one giver.
    fn waiter_ahead(&self, place: PlaceId) -> Option<usize> {
        let (mut open, mut seen) = (VecDeque::from([place]), BTreeSet::from([place]));
        while let Some(place) = open.pop_front() {
            let mut givers = self.scene.givers(place);
            let (Some(giver), None) = (givers.next(), givers.next()) else { continue };
            if let Ok(index) = self.waiters.binary_search(&giver) {
                return Some(index);
            }
            self.spend(self.scene.net.pre(giver).len())?;
            for Arc { place, .. } in self.scene.lacks(giver).filter(|arc| seen.insert(arc.place)) {
                self.spend(self.scene.takers(place).len())?;
                // Where another transition took the token, that loss is the better story.
                open.extend(self.scene.last_taker(place).is_none_or(|taker| taker == giver).then_some(place));
            }
        }
        None
    }

    /// Where the token went that a waiter could have had.
    fn loss(&self, waiter: TransitionId, place: PlaceId) -> Option<Cause> {
        let scene = self.scene;
        self.spend(scene.takers(place).len())?;
        let taker = scene.last_taker(place);
        // That it took the last token itself does not say why no other came.
        let is_plain = taker.is_some_and(|taker| taker != waiter) || scene.givers(place).len() == 0;
        (!is_plain).then(|| self.diversion(place)).flatten().or(taker.map(Cause::Spent))
    }

    fn diversion(&self, place: PlaceId) -> Option<Cause> {
        let scene = self.scene;
        let (mut open, mut seen) = (VecDeque::from([place]), BTreeSet::from([place]));
        while let Some(next) = open.pop_front() {
            for supplier in scene.givers(next) {
                self.spend(scene.net.pre(supplier).len())?;
                for Arc { place, .. } in scene.lacks(supplier).filter(|arc| seen.insert(arc.place)) {
                    self.spend(scene.takers(place).len())?;
                    match scene.last_taker(place) {
                        Some(taker) if taker != supplier || scene.givers(place).len() == 0 => {
                            return Some(Cause::Diverted { supplier, place, taker });
                        }
                        _ => open.push_back(place),
                    }
                }
            }
        }
        None
    }
}
