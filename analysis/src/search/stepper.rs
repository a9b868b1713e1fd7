use petrel_net::{Marking, Net, PlaceId, Tokens, TransitionId};

use crate::Stop;
use crate::structure::weight_on;

/// A guard that changes its truth when its place passes `threshold`.
#[derive(Clone, Copy)]
struct Watch {
    threshold: Tokens,
    transition: u32,
    inhibits: bool,
}

/// A marking that keeps its set of enabled transitions up to date, so that a step costs what it touches.
pub(crate) struct Stepper<'net> {
    net: &'net Net,
    marking: Marking,
    watches: Vec<Vec<Watch>>,
    unmet_guards: Vec<u32>,
    enabled: Vec<TransitionId>,
    position: Vec<u32>,
    work: usize,
    /// For each transition, whether the caller waits to see it enabled. It is empty where the caller waits for none.
    is_awaited: Vec<bool>,
    /// Awaited transitions that have been enabled, if only half way through a step.
    arrivals: Vec<TransitionId>,
}

impl<'net> Stepper<'net> {
    pub fn new(net: &'net Net, marking: &[Tokens]) -> Self {
        let mut watches = vec![Vec::new(); net.places().len()];
        let mut unmet_guards = vec![0; net.transitions().len()];
        let mut work = marking.len();
        for transition in net.transition_ids() {
            for (arcs, inhibits) in [(net.pre(transition), false), (net.inhibitors(transition), true)] {
                for arc in arcs {
                    watches[arc.place].push(Watch { threshold: arc.weight, transition: transition as u32, inhibits });
                    unmet_guards[transition] += u32::from((marking[arc.place] >= arc.weight) == inhibits);
                    work += 8;
                }
            }
        }
        let enabled: Vec<_> = net.transition_ids().filter(|&transition| unmet_guards[transition] == 0).collect();
        let mut position = vec![0; unmet_guards.len()];
        enabled.iter().zip(0..).for_each(|(&transition, at)| position[transition] = at);
        Self {
            net,
            marking: marking.to_vec(),
            watches,
            unmet_guards,
            enabled,
            position,
            work,
            is_awaited: Vec::new(),
            arrivals: Vec::new(),
        }
    }

    pub fn marking(&self) -> &[Tokens] {
        &self.marking
    }

    /// In no fixed order, though the most recently enabled tend to come last.
    pub fn enabled(&self) -> &[TransitionId] {
        &self.enabled
    }

    pub fn is_enabled(&self, transition: TransitionId) -> bool {
        self.unmet_guards[transition] == 0
    }

    /// From now on, [`collect_firsts`](Self::collect_firsts) gives each of these once it is enabled.
    pub fn await_firsts(&mut self, transitions: &[TransitionId]) {
        self.is_awaited = vec![false; self.unmet_guards.len()];
        transitions.iter().for_each(|&transition| self.is_awaited[transition] = true);
        self.arrivals.clone_from(&self.enabled);
    }

    /// Adds the awaited transitions that are enabled now and were not given before.
    #[inline]
    pub fn collect_firsts(&mut self, firsts: &mut Vec<TransitionId>) {
        while let Some(transition) = self.arrivals.pop() {
            if self.is_enabled(transition) && std::mem::take(&mut self.is_awaited[transition]) {
                firsts.push(transition);
            }
        }
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// Applies the transition's effect `times` times; -1 undoes a firing. The caller sees to it that this is allowed.
    #[inline]
    pub fn apply(&mut self, transition: TransitionId, times: Tokens) -> Result<(), Stop> {
        for arc in self.net.effect(transition) {
            let tokens = arc.weight.checked_mul(times).and_then(|change| self.marking[arc.place].checked_add(change));
            self.set(arc.place, tokens.ok_or(Stop::Overflow)?);
        }
        Ok(())
    }

    pub fn go_to(&mut self, marking: &[Tokens]) {
        self.work += marking.len() / 2;
        for (place, &tokens) in marking.iter().enumerate() {
            if self.marking[place] != tokens {
                self.set(place, tokens);
            }
        }
    }

    /// How often in a row an enabled transition can fire; `None` where there is no end to it.
    pub fn degree(&self, transition: TransitionId) -> Option<Tokens> {
        let limit = |arc: &petrel_net::Arc| {
            let tokens = self.marking[arc.place];
            if arc.weight < 0 {
                weight_on(self.net.pre(transition), arc.place).map(|needed| (tokens - needed) / -arc.weight + 1)
            } else {
                weight_on(self.net.inhibitors(transition), arc.place).map(|most| (most - 1 - tokens) / arc.weight + 1)
            }
        };
        self.net.effect(transition).iter().filter_map(limit).min()
    }

    #[inline]
    fn set(&mut self, place: PlaceId, tokens: Tokens) {
        let before = std::mem::replace(&mut self.marking[place], tokens);
        self.work += 3 + self.watches[place].len();
        for watch in &self.watches[place] {
            let above = tokens >= watch.threshold;
            if above == (before >= watch.threshold) {
                continue;
            }
            let transition = watch.transition as usize;
            let unmet = &mut self.unmet_guards[transition];
            if above == watch.inhibits {
                *unmet += 1;
                if *unmet == 1 {
                    let at = self.position[transition];
                    self.enabled.swap_remove(at as usize);
                    if let Some(&moved) = self.enabled.get(at as usize) {
                        self.position[moved] = at;
                    }
                }
            } else {
                *unmet -= 1;
                if *unmet == 0 {
                    self.position[transition] = self.enabled.len() as u32;
                    self.enabled.push(transition);
                    if self.is_awaited.get(transition) == Some(&true) {
                        self.arrivals.push(transition);
                    }
                }
            }
        }
    }
}
