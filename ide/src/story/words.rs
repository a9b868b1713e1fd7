//! A story in the net's own names. A sentence may start with a name, so none is capitalised.

use std::collections::BTreeSet;

use petrel_net::{Node, PlaceId, TransitionId};

use super::{Cause, Plot, Story, Wait};
use crate::wording;

/// In a warning or beside the picture, and in a trace.
const MOST_WAITS: usize = 3;
const MOST_WAITS_IN_FULL: usize = 100;
const MOST_LINKS_OF_A_CIRCLE: usize = 5;

impl Story<'_> {
    /// The nodes to blame, the chief one first, each with what happens to it.
    pub fn labels(&self) -> Vec<(Node, String)> {
        let mut labels: Vec<_> = match &self.plot {
            Plot::Circle(length) => self.waits[..*length].iter().map(|wait| self.label_in_circle(wait)).collect(),
            Plot::Stranded | Plot::Idle => {
                let wait = &self.waits[0];
                let node = if wait.blames_place { Node::Place(wait.place) } else { Node::Transition(wait.transition) };
                vec![(node, self.wait(wait))]
            }
            Plot::Arrived(places) => vec![(Node::Place(places[0]), self.arrival(places))],
            Plot::Emptied(last) => vec![(Node::Transition(*last), self.emptying(*last))],
        };
        let mut seen = BTreeSet::new();
        labels.retain(|(node, _)| seen.insert(*node));
        labels
    }

    /// What a warning says besides its labels and the marking.
    pub fn notes(&self) -> Vec<String> {
        match self.plot {
            Plot::Circle(length) => vec![self.circle(&self.waits[..length])],
            Plot::Stranded => self.waits_from(1, MOST_WAITS),
            Plot::Idle | Plot::Arrived(_) | Plot::Emptied(_) => Vec::new(),
        }
    }

    /// All that a warning says but the marking, for where there is no text to put labels on.
    pub fn sentences(&self) -> Vec<String> {
        let labels = self.labels().into_iter().take(MOST_WAITS).map(|(_, label)| label);
        if self.is_circular() {
            self.notes().into_iter().chain(labels).collect()
        } else {
            labels.chain(self.notes()).collect()
        }
    }

    /// For a trace, which has room for many waits.
    pub fn in_full(&self) -> Vec<String> {
        match self.plot {
            Plot::Circle(_) => [self.notes(), self.waits_from(0, MOST_WAITS_IN_FULL)].concat(),
            Plot::Stranded | Plot::Idle => self.waits_from(0, MOST_WAITS_IN_FULL),
            Plot::Arrived(_) | Plot::Emptied(_) => self.sentences(),
        }
    }

    fn place(&self, place: PlaceId) -> String {
        wording::place(self.net, place)
    }

    fn transition(&self, transition: TransitionId) -> String {
        wording::transition(self.net, transition)
    }

    fn waits_from(&self, first: usize, end: usize) -> Vec<String> {
        let mut told: Vec<_> = self.waits.iter().take(end).skip(first).map(|wait| self.wait(wait)).collect();
        match self.waits.len().saturating_sub(end) + self.untold {
            0 => {}
            1 => told.push("1 more transition waits".to_owned()),
            more => told.push(format!("{} more transitions wait", wording::number(more))),
        }
        told
    }

    fn arrival(&self, places: &[PlaceId]) -> String {
        format!("the tokens end up in {}, from which no transition takes any", wording::places(self.net, places))
    }

    fn emptying(&self, last: TransitionId) -> String {
        format!("{} takes the last token out of the net", self.transition(last))
    }

    fn label_in_circle(&self, wait: &Wait) -> (Node, String) {
        let label = match wait.cause {
            Cause::Held { taker, .. } if taker == wait.transition => {
                format!("{} is taken by {}, which waits for more", self.place(wait.place), self.transition(taker))
            }
            Cause::Held { taker, .. } => {
                let (taker, waiter) = (self.transition(taker), self.transition(wait.transition));
                format!("{} is taken by {taker}, and {waiter} waits for it", self.place(wait.place))
            }
            _ => self.wait(wait),
        };
        (Node::Place(wait.place), label)
    }

    /// "circular wait: hasSaw holds saw and waits for drill; hasDrill holds drill and waits for saw".
    fn circle(&self, waits: &[Wait]) -> String {
        let link = |(before, wait): (&Wait, &Wait)| match before.cause {
            Cause::Held { holder, .. } => {
                let wanted = if before.place == wait.place { "more of it".to_owned() } else { self.place(wait.place) };
                format!("{} holds {} and waits for {wanted}", self.place(holder), self.place(before.place))
            }
            _ => {
                let waiter = self.transition(wait.transition);
                if before.place == wait.place {
                    format!("{waiter} waits for {}; more can only come after it", self.wanted(wait))
                } else {
                    format!(
                        "{waiter} would lead to {} but waits for {}",
                        self.place(before.place),
                        self.place(wait.place)
                    )
                }
            }
        };
        let links = waits.iter().zip(waits.iter().cycle().skip(1));
        let mut told: Vec<_> = links.clone().take(MOST_LINKS_OF_A_CIRCLE).map(link).collect();
        if waits.len() > MOST_LINKS_OF_A_CIRCLE {
            told.truncate(2);
            told.push(format!("and so on through {} more", wording::number(waits.len() - 3)));
            told.extend(links.last().map(link));
        }
        format!("circular wait: {}", told.join("; "))
    }

    /// "gather has mail but waits for post: viaPost would lead to it, but lost choose to viaMail".
    fn wait(&self, wait: &Wait) -> String {
        let has = wait.has.filter(|&has| has != wait.place);
        let has = has.map_or_else(String::new, |has| format!(" has {} but", self.place(has)));
        format!("{}{has} waits for {}: {}", self.transition(wait.transition), self.wanted(wait), self.cause(wait))
    }

    fn wanted(&self, wait: &Wait) -> String {
        let (place, found) = (self.place(wait.place), wording::number(wait.found));
        match (wait.cause, wait.weight) {
            (Cause::Full, 1) => format!("{place} to be empty"),
            (Cause::Full, limit) => format!("{place} to go below {}, and it holds {found}", wording::number(limit)),
            (_, 1) => place,
            (_, needed) => format!("{} in {place}, which holds {found}", wording::count(needed, "token")),
        }
    }

    fn cause(&self, wait: &Wait) -> String {
        let changing = |is_wanted: fn(i64) -> bool, arcs: &[(TransitionId, i64)]| -> Vec<_> {
            let changes = |&id: &TransitionId| {
                let effect = self.net.effect(id);
                effect.binary_search_by_key(&wait.place, |arc| arc.place).is_ok_and(|at| is_wanted(effect[at].weight))
            };
            arcs.iter().map(|arc| arc.0).filter(changes).collect()
        };
        let givers = || changing(|change| change > 0, self.net.producers(wait.place));
        let stuck_too = |transitions: &[TransitionId], deed: &str| {
            format!("only {} would {deed}, and cannot fire", wording::transitions(self.net, transitions))
        };
        match wait.cause {
            Cause::Held { taker, holder } => {
                format!("{} took it, and {} still holds it", self.transition(taker), self.place(holder))
            }
            Cause::Full => match &changing(|change| change < 0, self.net.consumers(wait.place))[..] {
                [] => "no transition takes a token out".to_owned(),
                takers => stuck_too(takers, "take a token out"),
            },
            Cause::Behind(other) if other == wait.transition => "a token can only come after it has fired".to_owned(),
            Cause::Behind(other) => format!("a token can only come after {}, which waits too", self.transition(other)),
            Cause::Spent(taker) => {
                let taker = self.transition(taker) + if taker == wait.transition { " itself" } else { "" };
                let what = if wait.found == 0 { "took the last token" } else { "took what is missing" };
                format!("{taker} {what}{}", if givers().is_empty() { ", and no transition puts one back" } else { "" })
            }
            Cause::Diverted { supplier, place, taker } => {
                let loss = if taker == supplier {
                    format!("{} is used up", self.place(place))
                } else {
                    format!("lost {} to {}", self.place(place), self.transition(taker))
                };
                format!("{} would lead to it, but {loss}", self.transition(supplier))
            }
            Cause::Unfed => match &givers()[..] {
                [] => "no transition puts a token there".to_owned(),
                givers => stuck_too(givers, "put a token there"),
            },
        }
    }
}
