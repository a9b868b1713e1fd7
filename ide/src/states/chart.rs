//! A state graph that is small enough to show: of the states themselves, or of their strongly connected components.

use std::collections::BTreeSet;

use petrel_analysis::{Limits, StateSpace};
use petrel_net::{Net, Sequence, Tokens, TransitionId};
use petrel_syntax::WriteError;
use petrel_syntax::draw::{Drawing, Fate, StateGraph};

use crate::wording;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Reachability,
    Coverability,
    Components,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Reachability => "reachability",
            Self::Coverability => "coverability",
            Self::Components => "components",
        }
    }
}

/// One state, or one component.
pub struct Spot {
    /// How many states it stands for.
    pub states: usize,
    /// Those of its first state, with `None` for ω.
    pub tokens: Vec<Option<Tokens>>,
    pub fate: Fate,
    /// A run from the start to a marking in it.
    pub run: Option<Sequence>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    pub from: usize,
    pub transition: TransitionId,
    pub to: usize,
}

/// The first spot holds the start.
pub struct Chart {
    pub kind: Kind,
    pub spots: Vec<Spot>,
    /// In order.
    pub links: Vec<Link>,
    space: StateSpace,
}

impl Chart {
    /// Components have no cycles between them, so twice as many can be read as states.
    pub(super) fn new(net: &Net, space: StateSpace, most: usize, limits: &Limits) -> Result<Self, String> {
        let (states, components) = (space.states(), space.components());
        let most_components = most.saturating_mul(2).min(petrel_syntax::limits::PICTURE_NODES);
        let kind = match (states <= most || states == components, space.is_coverability_graph()) {
            _ if states > most && components > most_components => {
                let (states, components) = (size(&space), wording::count(components, "component"));
                return Err(format!("{states} in {components} are too many to read"));
            }
            (true, false) => Kind::Reachability,
            (true, true) => Kind::Coverability,
            (false, _) => Kind::Components,
        };
        let mut chart = Self { kind, spots: Vec::new(), links: Vec::new(), space };
        let (mut firsts, mut links) = (Vec::new(), BTreeSet::new());
        for state in 0..states {
            let (from, space) = (chart.spot_of(state), &chart.space);
            links.extend(space.steps(state).map(|(transition, to)| Link { from, transition, to: chart.spot_of(to) }));
            if from == chart.spots.len() {
                let fate = match space.component(state).is_some_and(|component| space.is_terminal(component)) {
                    true if space.steps(state).len() == 0 => Fate::Dead,
                    true => Fate::Terminal,
                    false => Fate::Open,
                };
                chart.spots.push(Spot { states: 0, tokens: space.tokens(state), fate, run: None });
                firsts.push(state);
            }
            chart.spots[from].states += 1;
        }
        chart.spots.iter_mut().zip(chart.space.runs(net, &firsts, limits)).for_each(|(spot, run)| spot.run = run);
        Ok(Self { links: Vec::from_iter(links), ..chart })
    }

    fn spot_of(&self, state: usize) -> usize {
        self.space.component(state).filter(|_| self.kind == Kind::Components).unwrap_or(state)
    }

    /// The spot that holds a marking.
    pub fn find(&self, marking: &[Tokens]) -> Option<usize> {
        self.space.find(marking).map(|state| self.spot_of(state))
    }

    /// What a reader must know to read the chart rightly.
    pub fn note(&self) -> Option<String> {
        let omega = "ω stands for as many tokens as you like, so a marking can be stuck where its state is not.";
        let (all, components) = (size(&self.space), wording::count(self.spots.len(), "component"));
        let grouped = match self.spots.len() {
            1 => format!("All {all} form one component: each can be reached from each other."),
            _ => format!("The {all} are drawn as {components}. Within one, each can be reached from each other."),
        };
        match (self.kind, self.space.is_coverability_graph()) {
            (Kind::Reachability, _) => None,
            (Kind::Coverability, _) => {
                Some(format!("The net is unbounded, so this is its coverability graph. {omega}"))
            }
            (Kind::Components, false) => Some(grouped),
            (Kind::Components, true) => Some(format!("The net is unbounded. {grouped} {omega}")),
        }
    }

    /// What a spot is called: `idle`, `2·free` and `ω·buffer` for a state, and its size for a larger component.
    pub fn parts(&self, net: &Net, spot: &Spot) -> Vec<String> {
        if spot.states > 1 {
            return vec![wording::count(
                spot.states,
                if self.space.is_coverability_graph() { "state" } else { "marking" },
            )];
        }
        let part = |(place, tokens): (usize, &Option<Tokens>)| match tokens {
            Some(0) => None,
            Some(1) => Some(wording::place(net, place)),
            Some(tokens) => Some(format!("{tokens}·{}", wording::place(net, place))),
            None => Some(format!("ω·{}", wording::place(net, place))),
        };
        let parts: Vec<_> = spot.tokens.iter().enumerate().filter_map(part).collect();
        if parts.is_empty() { vec!["no tokens".to_owned()] } else { parts }
    }

    pub fn lay_out(&self, net: &Net) -> Result<Drawing, WriteError> {
        let mut graph = StateGraph::new(net.name());
        self.spots.iter().for_each(|spot| _ = graph.state(self.parts(net, spot), spot.fate));
        self.links.iter().for_each(|link| graph.step(link.from, wording::transition(net, link.transition), link.to));
        graph.lay_out()
    }
}

fn size(space: &StateSpace) -> String {
    match space.is_coverability_graph() {
        true => format!("{} of the coverability graph", wording::count(space.states(), "state")),
        false => wording::count(space.states(), "marking"),
    }
}
