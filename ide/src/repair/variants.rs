//! The model with other values of its constants, on which a repair is tried.

use std::collections::HashSet;

use petrel_analysis::{Limits, Property};
use petrel_net::{Condition, Net};
use petrel_syntax::{ReadOptions, Symbol, Value};

use super::wish::{Wish, is_reached, value};
use crate::model::Model;
use crate::wording;

/// A larger net is not read and analysed again and again.
const MOST_NODES: usize = 5000;
const MOST_VARIANTS: usize = 24;
/// So many are analysed, or one for each constant if that is more. The others are only read.
const MOST_TRIALS: usize = 8;
const MOST_ENTRIES_VARIED: usize = 3;
/// How far from its present value a number is tried.
const STEPS: [i64; 4] = [-1, 1, 2, -2];

/// The model with one constant changed.
pub(super) struct Variant {
    pub constant: String,
    pub present: Value,
    pub value: Value,
    pub model: Model,
}

impl Variant {
    pub fn setting(&self) -> String {
        format!("{} = {}", wording::short(&self.constant), wording::short(&self.value.to_string()))
    }

    /// Another text with the same value.
    pub fn read(&self, text: &str) -> Model {
        Model::read(text.to_owned(), self.model.document.format, self.model.read_options.clone())
    }
}

/// How a repair fares with other values of the constants.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Generality {
    /// It works with each of these settings, such as `n = 4`. There are none where the net has no constant, or the
    /// repair only picks a value for one.
    Holds(Vec<String>),
    Fails(String),
    Undecided(String),
    /// The net is too large to try.
    Untried,
}

impl Generality {
    /// What the title must add.
    pub(super) fn caveat(&self) -> String {
        let cause = match self {
            Self::Holds(_) => return String::new(),
            Self::Fails(setting) => format!("it fails with {setting}"),
            Self::Undecided(setting) => format!("undecided with {setting}"),
            Self::Untried => "no others were tried".to_owned(),
        };
        format!(", for the present values only ({cause})")
    }
}

pub(super) struct Variants {
    pub all: Vec<Variant>,
    is_too_large: bool,
}

impl Variants {
    /// Only values for which the text has no error and the question is another one.
    pub fn of(model: &Model, wish: &Wish) -> Self {
        let constants: Vec<_> = model.map().symbols.iter().filter(|symbol| symbol.settable).collect();
        if model.map().places.len() + model.map().transitions.len() > MOST_NODES {
            return Self { all: Vec::new(), is_too_large: !constants.is_empty() };
        }
        let variant = |(constant, round): (&Symbol, usize)| {
            let present = constant.value.clone()?;
            let value = nearby(&present, round)?;
            let other = with(model, &[(&constant.name, value.clone())]);
            let differs = other.net()? != model.net()? || wish.request(&other) != wish.request(model);
            differs.then(|| Variant { constant: constant.name.clone(), present, value, model: other })
        };
        let tries = (0..STEPS.len()).flat_map(|round| constants.iter().map(move |&constant| (constant, round)));
        Self {
            all: tries.take(4 * MOST_VARIANTS).filter_map(variant).take(MOST_VARIANTS).collect(),
            is_too_large: false,
        }
    }

    /// Tries an edited text with each value. `None` where one of them leaves it with an error.
    pub fn try_out(&self, text: &str, wish: &Wish, may_kill: bool, limits: &dyn Fn() -> Limits) -> Option<Generality> {
        let edited: Vec<_> = self.all.iter().map(|variant| variant.read(text)).collect();
        if edited.iter().any(|model| model.net().is_none()) {
            return None;
        }
        let mut working = Vec::new();
        let mut tried = HashSet::new();
        for (position, (variant, after)) in self.all.iter().zip(&edited).enumerate() {
            if !tried.insert(&variant.constant) && position >= MOST_TRIALS {
                continue;
            }
            match works(&variant.model, after, wish, may_kill, limits) {
                Some(true) => working.push(variant),
                // A lone philosopher can never eat, and that is no fault of the repair.
                Some(false) if variant.is_degenerate(wish, limits) => {}
                Some(false) => return Some(Generality::Fails(variant.setting())),
                None => return Some(Generality::Undecided(variant.setting())),
            }
        }
        let first_of = |name: &String| self.all.iter().position(|variant| variant.constant == *name);
        working.sort_by_key(|variant| (first_of(&variant.constant), number(&variant.value)));
        Some(match self.is_too_large {
            true => Generality::Untried,
            false => Generality::Holds(working.iter().map(|variant| variant.setting()).collect()),
        })
    }
}

impl Variant {
    /// Whether the value itself leaves a transition that can never fire, where the goal needs all of them.
    fn is_degenerate(&self, wish: &Wish, limits: &dyn Fn() -> Limits) -> bool {
        let present = with(&self.model, &[(&self.constant, self.present.clone())]);
        let fires_all = |model| value(model, Property::QuasiLive, &limits());
        matches!(wish.goal, super::Goal::Property(_))
            && number(&self.value) == Some(1)
            && fires_all(&self.model) == Some(false)
            && fires_all(&present) == Some(true)
    }
}

pub(super) fn number(value: &Value) -> Option<i64> {
    if let Value::Number(number) = value { Some(*number) } else { None }
}

/// A count is not tried at 0, where most models are empty.
fn nearby(present: &Value, round: usize) -> Option<Value> {
    match present {
        Value::Number(number) => {
            number.checked_add(STEPS[round]).filter(|&near| near >= 1 || *number < 0).map(Value::Number)
        }
        Value::Table(entries) => {
            let mut entries = entries.clone();
            let entry = entries.get_mut(round).filter(|_| round < MOST_ENTRIES_VARIED)?;
            *entry = entry.checked_add(1)?;
            Some(Value::Table(entries))
        }
    }
}

pub(super) fn with(model: &Model, settings: &[(&String, Value)]) -> Model {
    let set = |options: ReadOptions, (name, value): &(&String, Value)| options.with(*name, value.clone());
    Model::read(model.text.clone(), model.document.format, settings.iter().fold(model.read_options.clone(), set))
}

/// Whether the edited model meets the goal, can still fire every transition, and has no new place that blocks an
/// uncontrollable one.
fn works(before: &Model, after: &Model, wish: &Wish, may_kill: bool, limits: &dyn Fn() -> Limits) -> Option<bool> {
    if !wish.is_met_in(after, &limits())? {
        return Some(false);
    }
    let fires_all = |model| value(model, Property::QuasiLive, &limits());
    let is_implied = matches!(wish.goal, super::Goal::Property(Property::Live | Property::Sound));
    if !is_implied && !may_kill && !fires_all(after)? && fires_all(before)? {
        return Some(false);
    }
    let blocked = blocking(before.net()?, after.net()?, &wish.request(after)?.uncontrollable);
    Some(blocked.is_empty() || !is_reached(after.net()?, Condition::Any(blocked), &limits())?)
}

/// For each of the transitions that takes from a new place, the markings at which only such places disable it.
fn blocking(before: &Net, after: &Net, transitions: &[usize]) -> Vec<Condition> {
    let old: HashSet<_> = before.places().iter().map(|place| &place.name).collect();
    let of_transition = |&transition: &usize| {
        let (plant, new): (Vec<&petrel_net::Arc>, Vec<_>) =
            after.pre(transition).iter().partition(|arc| old.contains(&after.places()[arc.place].name));
        let lacks = new.iter().map(|arc| Condition::at_most(arc.place, arc.weight - 1)).collect();
        let has = plant.iter().map(|arc| Condition::at_least(arc.place, arc.weight));
        let is_free = after.inhibitors(transition).iter().map(|arc| Condition::at_most(arc.place, arc.weight - 1));
        (!new.is_empty()).then(|| Condition::All(has.chain(is_free).chain([Condition::Any(lacks)]).collect()))
    };
    transitions.iter().filter_map(of_transition).collect()
}
