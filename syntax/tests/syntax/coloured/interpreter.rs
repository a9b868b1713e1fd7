//! Plays a coloured net by the definitions, trying every binding, and holds the unfolded net to the same steps.
//! `PETREL_FUZZ_ROUNDS=100000` makes a longer run.

use std::collections::{BTreeMap, BTreeSet};

use petrel_net::Net;
use petrel_syntax::Format::Pnml;

use super::random::{ColouredNet, Kind, Sort, Term, Transition, VARIABLES, generate};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Dot,
    Bool(bool),
    Number(i64),
    Letter(char),
    IsEven(bool),
    Tuple(Vec<Value>),
    Bag(Bag),
}

type Bag = BTreeMap<Value, i64>;
type Binding = BTreeMap<usize, Value>;
type Marking = Vec<Bag>;

pub fn colours(sort: Sort) -> Vec<Value> {
    match sort {
        Sort::Dot => vec![Value::Dot],
        Sort::Bool => [false, true].map(Value::Bool).into(),
        Sort::Range => [-1, 0, 1].map(Value::Number).into(),
        Sort::Letter => ['a', 'b', 'c'].map(Value::Letter).into(),
        Sort::Class => [false, true].map(Value::IsEven).into(),
        _ => tuples(sort.factors().iter().map(|&factor| colours(factor))).into_iter().map(Value::Tuple).collect(),
    }
}

fn tuples(factors: impl Iterator<Item = Vec<Value>>) -> Vec<Vec<Value>> {
    factors.fold(vec![Vec::new()], |shorter, factor| {
        let longer = |start: &Vec<Value>| {
            factor.iter().map(|last| [&start[..], std::slice::from_ref(last)].concat()).collect::<Vec<_>>()
        };
        shorter.iter().flat_map(longer).collect()
    })
}

impl Value {
    fn indices(&self) -> String {
        match self {
            Self::Bool(value) => format!("[{value}]"),
            Self::Number(value) => format!("[{value}]"),
            Self::Letter(value) => format!("[{value}]"),
            Self::IsEven(is_even) => if *is_even { "[even]" } else { "[odd]" }.to_owned(),
            Self::Tuple(parts) => parts.iter().map(Self::indices).collect(),
            Self::Dot | Self::Bag(_) => String::new(),
        }
    }

    fn number(&self) -> i64 {
        if let Self::Number(number) = self { *number } else { panic!("{self:?} is no number") }
    }

    /// `None` for a number that is no colour.
    fn bag(&self) -> Option<Bag> {
        match self {
            Self::Bag(bag) => Some(bag.clone()),
            Self::Number(..-1 | 2..) => None,
            colour => Some([(colour.clone(), 1)].into()),
        }
    }
}

fn plus(mut bag: Bag, other: &Bag, factor: i64) -> Bag {
    other.iter().for_each(|(colour, count)| *bag.entry(colour.clone()).or_default() += factor * count);
    bag.retain(|_, count| *count > 0);
    bag
}

fn count(bag: &Bag, colour: &Value) -> i64 {
    bag.get(colour).copied().unwrap_or(0)
}

fn contains(whole: &Bag, part: &Bag) -> bool {
    part.iter().all(|(colour, &needed)| count(whole, colour) >= needed)
}

fn next(value: &Value) -> Value {
    let all = colours(if matches!(value, Value::Letter(_)) { Sort::Letter } else { Sort::Range });
    all[(all.iter().position(|own| own == value).unwrap() + 1) % all.len()].clone()
}

/// `None` where the term has no value.
fn value(term: &Term, binding: &Binding) -> Option<Value> {
    let (operator, operands) = match term {
        Term::Variable(own) => return Some(binding[own].clone()),
        Term::Constant(sort, position) => return Some(colours(*sort)[*position].clone()),
        Term::Number(number) => return Some(Value::Number(*number)),
        Term::All(sort) => return Some(Value::Bag(colours(*sort).into_iter().map(|colour| (colour, 1)).collect())),
        Term::Empty(_) => return Some(Value::Bag(Bag::new())),
        Term::Apply(operator, operands) => (*operator, operands),
    };
    match (operator, value(&operands[0], binding)?) {
        ("and", Value::Bool(false)) => return Some(Value::Bool(false)),
        ("or", Value::Bool(true)) | ("imply", Value::Bool(false)) => return Some(Value::Bool(true)),
        ("numberof" | "scalarproduct", Value::Number(0)) => return Some(Value::Bag(Bag::new())),
        _ => {}
    }
    let all: Vec<Value> = operands.iter().map(|operand| value(operand, binding)).collect::<Option<_>>()?;
    let (first, last) = (&all[0], &all[all.len() - 1]);
    Some(match operator {
        "and" | "or" | "imply" => last.clone(),
        "not" => Value::Bool(*first == Value::Bool(false)),
        "equality" => Value::Bool(first == last),
        "inequality" => Value::Bool(first != last),
        "lessthan" | "lt" | "ltp" => Value::Bool(first < last),
        "lessthanorequal" | "leq" => Value::Bool(first <= last),
        "greaterthan" | "gt" | "gtp" => Value::Bool(first > last),
        "greaterthanorequal" | "geq" => Value::Bool(first >= last),
        "addition" => Value::Number(first.number() + last.number()),
        "subtraction" => Value::Number(first.number() - last.number()),
        "mult" => Value::Number(first.number() * last.number()),
        "div" => Value::Number(first.number().checked_div_euclid(last.number())?),
        "mod" => Value::Number(first.number().checked_rem_euclid(last.number())?),
        "successor" => next(first),
        "predecessor" => next(&next(first)),
        "partitionelementof" => Value::IsEven(*first == Value::Letter('b')),
        "swap" => Value::Tuple(vec![last.clone(), first.clone()]),
        "both" => Value::Bag([(first.clone(), 1), (next(first), 1)].into()),
        "tuple" => match first {
            Value::Bag(bag) => Value::Bag(
                bag.iter().map(|(own, &count)| (Value::Tuple(vec![own.clone(), last.clone()]), count)).collect(),
            ),
            _ => Value::Tuple(all.clone()),
        },
        "numberof" | "scalarproduct" => {
            Value::Bag(plus(Bag::new(), &last.bag()?, Some(first.number()).filter(|&times| times >= 0)?))
        }
        "add" | "subtract" => {
            let sign = if operator == "add" { 1 } else { -1 };
            Value::Bag(all[1..].iter().try_fold(first.bag()?, |sum, part| Some(plus(sum, &part.bag()?, sign)))?)
        }
        "cardinality" => Value::Number(first.bag()?.values().sum()),
        "cardinalityof" => Value::Number(count(&first.bag()?, last)),
        "contains" => Value::Bool(contains(&first.bag()?, &last.bag()?)),
        _ => panic!("{operator} is not known"),
    })
}

fn add_variables(term: &Term, found: &mut BTreeSet<usize>) {
    match term {
        Term::Variable(own) => _ = found.insert(*own),
        Term::Apply(_, operands) => operands.iter().for_each(|operand| add_variables(operand, found)),
        _ => {}
    }
}

/// A transition under one binding.
struct Step {
    origin: usize,
    name: String,
    arcs: Vec<(usize, Kind, Bag)>,
}

fn steps((origin, transition): (usize, &Transition)) -> Vec<Step> {
    let mut variables = BTreeSet::new();
    transition
        .guard
        .iter()
        .chain(transition.arcs.iter().map(|arc| &arc.2))
        .for_each(|term| add_variables(term, &mut variables));
    let step = |values: Vec<Value>| {
        let binding: Binding = variables.iter().copied().zip(values.clone()).collect();
        transition.guard.iter().all(|guard| value(guard, &binding) == Some(Value::Bool(true))).then_some(())?;
        let arcs =
            transition.arcs.iter().map(|(place, kind, term)| Some((*place, *kind, value(term, &binding)?.bag()?)));
        Some(Step {
            origin,
            name: format!("t{origin}{}", Value::Tuple(values).indices()),
            arcs: arcs.collect::<Option<_>>()?,
        })
    };
    tuples(variables.iter().map(|&own| colours(VARIABLES[own].1))).into_iter().filter_map(step).collect()
}

impl Step {
    fn fire(&self, before: &Marking) -> Option<Marking> {
        let mut after = before.clone();
        for (place, kind, bag) in &self.arcs {
            let is_met = match kind {
                Kind::Input => contains(&after[*place], bag),
                Kind::Test => contains(&before[*place], bag),
                Kind::Inhibitor => bag.iter().all(|(colour, &weight)| count(&before[*place], colour) < weight),
                Kind::Ceiling(weight) => before[*place].values().sum::<i64>() < *weight,
                Kind::Output => true,
            };
            is_met.then_some(())?;
            if *kind == Kind::Input {
                after[*place] = plus(after[*place].clone(), bag, -1);
            }
        }
        for (place, _, bag) in self.arcs.iter().filter(|arc| arc.1 == Kind::Output) {
            after[*place] = plus(after[*place].clone(), bag, 1);
        }
        Some(after)
    }
}

fn unfolded_marking(net: &Net, marking: &Marking) -> Vec<i64> {
    let position = |name: String| net.places().iter().position(|place| place.name == name);
    let mut tokens = vec![0; net.places().len()];
    for (place, bag) in marking.iter().enumerate() {
        for (colour, &count) in bag {
            tokens[position(format!("p{place}{}", colour.indices())).expect("a colour that occurs has a place")] =
                count;
        }
        position(format!("p{place} (total)")).into_iter().for_each(|counter| tokens[counter] = bag.values().sum());
    }
    tokens
}

/// Gives the number of firings that were compared.
fn assert_same_runs(net: &Net, initial: &Marking, steps: &[Step]) -> usize {
    assert_eq!(net.initial_marking(), unfolded_marking(net, initial));
    let (mut markings, mut firings) = (vec![initial.clone()], 0);
    for at in 0..12 {
        let Some(marking) = markings.get(at * at).or(markings.get(at)).cloned() else { break };
        let before = unfolded_marking(net, &marking);
        let fired: Vec<_> = steps.iter().filter_map(|step| Some((step.name.as_str(), step.fire(&marking)?))).collect();
        let wanted: Vec<_> = fired.iter().map(|(name, after)| (*name, unfolded_marking(net, after))).collect();
        let successor = |id: usize| {
            let mut after = before.clone();
            net.effect(id).iter().for_each(|arc| after[arc.place] += arc.weight);
            (net.transitions()[id].name.as_str(), after)
        };
        assert_eq!(
            net.transition_ids().filter(|&id| net.is_enabled(&before, id)).map(successor).collect::<Vec<_>>(),
            wanted
        );
        firings += fired.len();
        for (_, after) in fired {
            if !markings.contains(&after) {
                markings.push(after);
            }
        }
    }
    firings
}

/// The net has each binding whose colours can occur, and of the others just enough. Tells whether there are others.
fn assert_only_what_can_occur(net: &Net, initial: &Marking, steps: &[Step]) -> bool {
    let (mut occurring, mut possible) = (initial.clone(), BTreeSet::new());
    let can_occur = |step: &Step, occurring: &Marking| {
        let mut needed = step.arcs.iter().filter(|arc| matches!(arc.1, Kind::Input | Kind::Test));
        needed.all(|(place, _, bag)| bag.keys().all(|colour| occurring[*place].contains_key(colour)))
    };
    while let Some(step) = steps.iter().find(|step| !possible.contains(&step.name) && can_occur(step, &occurring)) {
        possible.insert(step.name.clone());
        step.arcs.iter().filter(|arc| arc.1 == Kind::Output).for_each(|arc| occurring[arc.0].extend(arc.2.clone()));
    }
    let present: BTreeSet<_> = net.transitions().iter().map(|transition| transition.name.clone()).collect();
    let origins = |names: &dyn Fn(&String) -> bool| {
        steps.iter().filter(|step| names(&step.name)).map(|step| step.origin).collect::<BTreeSet<_>>()
    };
    let without_any = origins(&|_| true).len() - origins(&|name| possible.contains(name)).len();
    let has_others = steps.len() > possible.len();
    assert!(present.is_superset(&possible) && present.iter().all(|name| steps.iter().any(|step| step.name == *name)));
    assert_eq!(origins(&|name| present.contains(name)), origins(&|_| true));
    assert_eq!(present.len() - possible.len(), without_any.max(has_others.into()));
    has_others
}

fn compare(coloured: &ColouredNet) -> (usize, bool) {
    let document = crate::read(&coloured.pnml(), Pnml);
    let initial =
        coloured.places.iter().map(|(_, marking)| value(marking, &Binding::new())?.bag()).collect::<Option<Marking>>();
    let steps: Vec<_> = coloured.transitions.iter().enumerate().flat_map(steps).collect();
    let is_negative = document.problems.iter().any(|problem| problem.message == "this count is negative");
    match (document.net, initial) {
        (Some(net), Some(initial)) => {
            (assert_same_runs(&net, &initial, &steps), assert_only_what_can_occur(&net, &initial, &steps))
        }
        (None, _) if is_negative => (0, false),
        (net, initial) => {
            assert!(net.is_none() && initial.is_none(), "{:?}", document.problems);
            (0, false)
        }
    }
}

#[test]
fn the_unfolded_net_takes_the_same_steps() {
    let rounds = std::env::var("PETREL_FUZZ_ROUNDS").map_or(600, |rounds| rounds.parse().unwrap());
    let (mut moving, mut pruned) = (0, 0);
    for seed in 0..rounds {
        let coloured = generate(seed);
        let (firings, is_pruned) =
            std::panic::catch_unwind(|| compare(&coloured)).unwrap_or_else(|_| panic!("seed {seed}: {coloured:?}"));
        (moving, pruned) = (moving + u64::from(firings > 1), pruned + u64::from(is_pruned));
    }
    assert!(moving > rounds / 2 && pruned > rounds / 4, "{moving} nets moved, and {pruned} were pruned");
}
