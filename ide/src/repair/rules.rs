//! New places as the text will declare them. Those that differ only by the turn of a loop, or by the part of a
//! module, are declared as one.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use petrel_analysis::{NewPlace, Repair as Change};
use petrel_net::{Node, Tokens};
use petrel_syntax::{Format, spell};

use super::loops::{Loop, Ring};
use super::numbers::Linear;
use super::parts;
use super::sides::Sides;
use super::text::Names;
use crate::model::Model;

/// One declaration of new places.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Rule {
    pub name: String,
    /// Positions in the repair, in the order of [`names_in`](Self::names_in).
    pub members: Vec<usize>,
    pub home: Home,
    pub sum: Sides,
    pub tokens: Linear,
    pub limit: Linear,
}

/// Where a rule is declared.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Home {
    TopLevel,
    Ring(Ring),
    /// In the module of this name, so that each part has one.
    Module(String),
}

impl Rule {
    fn new(members: Vec<usize>, home: Home, sum: Sides, places: &[NewPlace]) -> Self {
        let (tokens, limit) = (places[members[0]].tokens.into(), places[members[0]].constraint.at_most.into());
        Self { name: String::new(), members, home, sum, tokens, limit }
    }

    pub fn ring(&self) -> Option<&Loop> {
        if let Home::Ring(ring) = &self.home { Some(&ring.0) } else { None }
    }

    /// What it calls its places in a model, where a ring has so many `turns`.
    pub fn names_in(&self, model: &Model, turns: usize) -> Vec<String> {
        let name = &self.name;
        match &self.home {
            Home::TopLevel => vec![name.clone()],
            Home::Ring(Ring(head)) => {
                (head.range.0..=i64::MAX).take(turns).map(|turn| format!("{name}[{}]", head.label(turn))).collect()
            }
            Home::Module(module) => {
                parts::of_module(model, module).map(|part| format!("{}.{name}", part.name)).collect()
            }
        }
    }

    /// How a transition's declaration names the member at a position of [`members`](Self::members).
    pub fn mention(&self, model: &Model, position: usize, transition: Node) -> String {
        let name = spell(&self.name, Format::Petri);
        match (&self.home, model.map().node(transition).turn.first()) {
            (Home::Ring(ring), Some(&(variable, turn))) => {
                let variable = spell(&model.map().symbols[variable].name, Format::Petri);
                format!("{name}[{}]", ring.index(&variable, turn, ring.0.range.0 + position as i64))
            }
            _ => name,
        }
    }
}

/// The name of each place of a repair.
pub(super) fn names(model: &Model, rules: &[Rule]) -> Vec<String> {
    let named = |rule: &Rule| rule.members.clone().into_iter().zip(rule.names_in(model, rule.members.len()));
    BTreeMap::from_iter(rules.iter().flat_map(named)).into_values().collect()
}

/// The declarations for a repair's places. Without `in_terms`, each is for one place and names places one by one.
///
/// Monitors are called `monitor`, `monitor2` and so on, and the capacity of `buffer[3]` is `buffer_room[3]`.
pub(super) fn of(model: &Model, change: &Change, in_terms: bool) -> Vec<Rule> {
    let (places, is_monitor) = (new_places(change), matches!(change, Change::Monitors(_)));
    let mut rules = if in_terms { in_modules(model, places) } else { Vec::new() };
    if in_terms && is_monitor {
        rules.extend(in_rings(model, places));
    }
    let declared: HashSet<_> = rules.iter().flat_map(|rule| rule.members.clone()).collect();
    for (position, new) in places.iter().enumerate().filter(|entry| !declared.contains(&entry.0)) {
        let sum = if in_terms { Sides::summed } else { Sides::listed }(model, &new.constraint);
        rules.push(Rule::new(vec![position], Home::TopLevel, sum, places));
    }
    rules.sort_by_key(|rule| rule.members[0]);
    let (mut names, mut rooms, map) = (Names::new(model), HashMap::new(), model.map());
    for rule in &mut rules {
        let buffer = Node::Place(places[rule.members[0]].watched[0]);
        let (whole, symbol) = (&map.node(buffer).name, &map.symbols[map.declaration(buffer).symbol].name);
        rule.name = match whole.strip_prefix(symbol).filter(|_| map.part_of(buffer).is_none()) {
            _ if is_monitor => names.fresh("monitor"),
            Some(indices) => {
                rooms.entry(symbol).or_insert_with(|| names.fresh(&format!("{symbol}_room"))).clone() + indices
            }
            None => names.fresh(&format!("{symbol}_room")),
        };
    }
    rules
}

pub(super) fn new_places(change: &Change) -> &[NewPlace] {
    match change {
        Change::Tokens(_) => &[],
        Change::Monitors(places) | Change::Capacities(places) => places,
    }
}

/// The rules for places that watch one part each, where all parts of a module of this text have the same.
fn in_modules(model: &Model, places: &[NewPlace]) -> Vec<Rule> {
    let (map, mut alike) = (model.map(), BTreeMap::<_, Vec<_>>::new());
    for (position, new) in places.iter().enumerate() {
        let mut owners = new.effects.iter().map(|effect| map.part_of(Node::Transition(effect.0)));
        let Some(part) = owners.next().flatten().filter(|&first| owners.all(|other| other == Some(first))) else {
            continue;
        };
        let source = |effect: &(usize, Tokens)| &map.transitions[effect.0];
        let arcs: Vec<_> = new.effects.iter().map(|arc| (source(arc).declaration, &source(arc).turn, arc.1)).collect();
        alike.entry((map.parts[part].module, new.tokens, arcs)).or_default().push((part, position));
    }
    let rule = |((module, ..), mut family): ((usize, _, _), Vec<(usize, usize)>)| {
        family.sort_unstable();
        let all = (0..map.parts.len()).filter(|&part| map.parts[part].module == module);
        let name = parts::own_module(model, module).filter(|_| all.eq(family.iter().map(|member| member.0)))?;
        let within =
            |&(part, position): &(usize, usize)| Sides::in_part(model, &places[position].constraint, &map.parts[part]);
        let (members, sum) = (family.iter().map(|member| member.1).collect(), family.iter().find_map(within)?);
        Some(Rule::new(members, Home::Module(name.name.clone()), sum, places))
    };
    alike.into_iter().filter_map(rule).collect()
}

/// The rules for monitors of which each turn of a loop has one.
fn in_rings(model: &Model, places: &[NewPlace]) -> Vec<Rule> {
    let mut alike = BTreeMap::<_, Vec<_>>::new();
    for (position, new) in places.iter().enumerate() {
        if let Some((ring, shape, turn)) = shape(model, new) {
            alike.entry(shape).or_default().push((turn, position, ring));
        }
    }
    let rule = |mut family: Vec<(i64, usize, Ring)>| {
        family.sort_by_key(|member| member.0);
        let (turn, first, ring) = family[0].clone();
        family.iter().map(|member| member.0).eq(ring.0.range.0..=ring.0.range.1).then(|| {
            let sum = Sides::in_ring(model, &places[first].constraint, &ring, turn);
            Rule::new(family.iter().map(|member| member.1).collect(), Home::Ring(ring), sum, places)
        })
    };
    alike.into_values().filter_map(rule).collect()
}

/// A monitor as one turn sees it: how far its arcs reach, its tokens, and for each arc the distance, the declaration,
/// the inner turns and the effect.
type Shape = (i64, Tokens, Vec<(i64, usize, Vec<i64>, Tokens)>);

/// The loop in which all transitions of a monitor are, the monitor's shape, and the turn that sees it so.
fn shape(model: &Model, new: &NewPlace) -> Option<(Ring, Shape, i64)> {
    let source = |effect: &(usize, Tokens)| &model.map().transitions[effect.0];
    let outermost: Vec<_> = new.effects.iter().map(|arc| source(arc).turn.first().copied()).collect::<Option<_>>()?;
    let ring = Ring(Loop::of(model, outermost.first()?.0)?);
    let is_alike = |turn: &(usize, i64)| model.map().symbols[turn.0].range == Some(ring.0.range);
    let is_in_a_part = |effect: &(usize, Tokens)| model.map().part_of(Node::Transition(effect.0)).is_some();
    if ring.turns() < 2 || !outermost.iter().all(is_alike) || new.effects.iter().any(is_in_a_part) {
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
        let reach = arcs.iter().map(|&(distance, ..)| 2 * distance.abs() + i64::from(distance < 0)).sum();
        ((reach, new.tokens, arcs), own)
    };
    let turns = BTreeSet::from_iter(outermost.iter().map(|turn| turn.1));
    let (shape, own) = turns.into_iter().map(seen_from).min()?;
    Some((ring, shape, own))
}
