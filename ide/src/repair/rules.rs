//! New places as the text will declare them. Those that differ only by the turn of a loop are declared as one.

use std::collections::{BTreeMap, HashMap};

use petrel_analysis::NewPlace;
use petrel_net::{Node, Tokens};
use petrel_syntax::{Format, spell};

use super::loops::Loop;
use super::numbers::{Linear, shifted};
use super::sentences::Sides;
use super::text::Names;
use crate::model::Model;

/// One declaration of new places.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Rule {
    pub name: String,
    /// Positions in the repair: one, or one for each turn of the ring.
    pub members: Vec<usize>,
    pub ring: Option<Ring>,
    pub sum: Sides,
    pub tokens: Linear,
    pub limit: Linear,
}

/// A loop whose turns each get a monitor, which may also watch the turns next to its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Ring(pub Loop);

impl Ring {
    fn turns(&self) -> i64 {
        self.0.range.1 - self.0.range.0 + 1
    }

    /// The shorter way round from one turn to another.
    fn distance(&self, from: i64, to: i64) -> i64 {
        let ahead = (to - from).rem_euclid(self.turns());
        if 2 * ahead > self.turns() { ahead - self.turns() } else { ahead }
    }

    /// The index of the turn `to`, for use where the variable has the value `from`.
    pub fn index(&self, variable: &str, from: i64, to: i64) -> String {
        let size = if self.0.to.contains(' ') { format!("({})", self.0.to) } else { self.0.to.clone() };
        match self.distance(from, to) {
            0 => variable.to_owned(),
            distance => format!("({}) % {size}", shifted(variable, distance)),
        }
    }
}

impl Rule {
    fn new(name: String, members: Vec<usize>, ring: Option<Ring>, sum: Sides, first: &NewPlace) -> Self {
        Self { name, members, ring, sum, tokens: first.tokens.into(), limit: first.constraint.at_most.into() }
    }

    /// Each member with its name in the net.
    pub fn named_members(&self) -> impl Iterator<Item = (usize, String)> {
        self.members.iter().zip(0..).map(|(&member, turn)| match &self.ring {
            Some(ring) => (member, format!("{}[{}]", self.name, ring.0.range.0 + turn)),
            None => (member, self.name.clone()),
        })
    }

    /// How a transition's declaration names the member at a position of [`members`](Self::members).
    pub fn mention(&self, model: &Model, position: usize, transition: Node) -> String {
        let name = spell(&self.name, Format::Petri);
        match (&self.ring, model.map().node(transition).turn.first()) {
            (Some(ring), Some(&(variable, turn))) => {
                let variable = spell(&model.map().symbols[variable].name, Format::Petri);
                format!("{name}[{}]", ring.index(&variable, turn, ring.0.range.0 + position as i64))
            }
            _ => name,
        }
    }
}

/// The name of each place of a repair.
pub(super) fn names(rules: &[Rule]) -> Vec<String> {
    BTreeMap::from_iter(rules.iter().flat_map(Rule::named_members)).into_values().collect()
}

/// A declaration for each place, called `buffer_room[3]` for the capacity of `buffer[3]`.
pub(super) fn of_capacities(model: &Model, places: &[NewPlace]) -> Vec<Rule> {
    let (mut names, mut rooms, map) = (Names::new(model), HashMap::new(), model.map());
    let rule = |(position, new): (usize, &NewPlace)| {
        let buffer = Node::Place(new.watched[0]);
        let (whole, symbol) = (&map.node(buffer).name, map.symbols.get(map.declaration(buffer).symbol));
        let stem = symbol.map(|symbol| symbol.name.as_str()).filter(|stem| whole.starts_with(stem)).unwrap_or(whole);
        let room = rooms.entry(stem).or_insert_with(|| names.fresh(&format!("{stem}_room")));
        let name = room.clone() + &whole[stem.len()..];
        Rule::new(name, vec![position], None, Sides::listed(model, &new.constraint), new)
    };
    places.iter().enumerate().map(rule).collect()
}

/// Declarations called `monitor`, `monitor2` and so on. Without `in_terms`, each is for one place and names places one
/// by one.
pub(super) fn of_monitors(model: &Model, places: &[NewPlace], in_terms: bool) -> Vec<Rule> {
    let mut alike = BTreeMap::<_, Vec<_>>::new();
    for (position, new) in places.iter().enumerate().filter(|_| in_terms) {
        if let Some((ring, shape, turn)) = shape(model, new) {
            alike.entry(shape).or_default().push((turn, position, ring));
        }
    }
    let mut rules = Vec::new();
    for mut family in alike.into_values() {
        family.sort_by_key(|member| member.0);
        let (turn, first, ring) = family[0].clone();
        if family.iter().map(|member| member.0).eq(ring.0.range.0..=ring.0.range.1) {
            let sum = Sides::in_ring(model, &places[first].constraint, &ring, turn);
            let members = family.iter().map(|member| member.1).collect();
            rules.push(Rule::new(String::new(), members, Some(ring), sum, &places[first]));
        }
    }
    for (position, new) in places.iter().enumerate() {
        if rules.iter().all(|rule| !rule.members.contains(&position)) {
            let sum = if in_terms { Sides::summed } else { Sides::listed }(model, &new.constraint);
            rules.push(Rule::new(String::new(), vec![position], None, sum, new));
        }
    }
    rules.sort_by_key(|rule| rule.members[0]);
    let mut names = Names::new(model);
    rules.iter_mut().for_each(|rule| rule.name = names.fresh("monitor"));
    rules
}

/// A monitor as one turn sees it: how far its arcs reach, its tokens, and for each arc the distance, the declaration,
/// the inner turns and the effect.
type Shape = (i64, Tokens, Vec<(i64, usize, Vec<i64>, Tokens)>);

/// The loop in which all transitions of a monitor are, the monitor's shape, and the turn that sees it so.
fn shape(model: &Model, new: &NewPlace) -> Option<(Ring, Shape, i64)> {
    let source = |effect: &(usize, Tokens)| &model.map().transitions[effect.0];
    let outermost: Vec<_> = new.effects.iter().map(|arc| source(arc).turn.first().copied()).collect::<Option<_>>()?;
    let ring = Ring(Loop::of(model, outermost.first()?.0)?);
    let is_alike = |variable| {
        model
            .map()
            .symbols
            .get(variable)
            .is_some_and(|symbol: &petrel_syntax::Symbol| symbol.range == Some(ring.0.range))
    };
    if ring.turns() < 2 || !outermost.iter().all(|turn| is_alike(turn.0)) {
        return None;
    }
    let seen_from = |own: i64| {
        let arc = |effect: &(usize, Tokens)| {
            let (declaration, turn) = (source(effect).declaration, &source(effect).turn);
            let distance = ring.distance(own, turn[0].1);
            (distance, declaration, turn[1..].iter().map(|inner| inner.1).collect(), effect.1)
        };
        let mut arcs: Vec<_> = new.effects.iter().map(arc).collect();
        arcs.sort();
        // Of two turns that see it equally near, the one that looks ahead has it.
        ((arcs.iter().map(|arc| 2 * arc.0.abs() + i64::from(arc.0 < 0)).sum(), new.tokens, arcs), own)
    };
    let turns = std::collections::BTreeSet::from_iter(outermost.iter().map(|turn| turn.1));
    let (shape, own) = turns.into_iter().map(seen_from).min()?;
    Some((ring, shape, own))
}
