//! What a user asks of a repair, by names. Names outlast an edit and another value of a constant, and numbers do not.

use std::collections::BTreeMap;

use petrel_analysis::{Limits, Options, Property, RepairGoal, RepairKind, RepairRequest, analyse};
use petrel_net::{Condition, Net, Node};
use petrel_syntax::{Claim, Expectation};

use crate::claim_choice::ClaimChoice;
use crate::model::Model;
use crate::wording;

/// What a repair is to bring about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Goal {
    Property(Property),
    /// Claims that each say `always` of a condition.
    Claim(ClaimChoice),
}

impl Goal {
    /// The goal that makes these claims hold, if they are of a kind that can be repaired.
    pub fn of_claims(model: &Model, choice: ClaimChoice) -> Option<Self> {
        let claims = choice.claims(model);
        let property = |claim: &&Expectation| match claim.claim {
            Claim::Property { name, value: true } => Property::from_name(name),
            _ => None,
        };
        match claims.first().map(property)? {
            Some(first) if claims.iter().all(|claim| property(claim) == Some(first)) => {
                RepairRequest::PROPERTIES.contains(&first).then_some(Self::Property(first))
            }
            _ => claims.iter().all(|claim| matches!(claim.claim, Claim::Always(_))).then_some(Self::Claim(choice)),
        }
    }

    /// The option of `petrel repair` that asks for a goal. A claim goes by its number unless it has a simple name.
    pub fn option(&self, model: &Model) -> String {
        match self {
            Self::Property(property) => format!("--property {}", property.name()),
            Self::Claim(ClaimChoice::Named(name))
                if name.chars().all(|letter| letter.is_alphanumeric() || letter == '_') =>
            {
                format!("--claim {name}")
            }
            Self::Claim(choice) => {
                let position = model.document.expectations.iter().position(|claim| choice.includes(model, claim));
                format!("--claim {}", position.unwrap_or(0) + 1)
            }
        }
    }

    /// "the net is live", "`mutex` holds".
    pub fn outcome(&self) -> String {
        match self {
            Self::Property(property) => format!("the net is {}", wording::property_name(*property)),
            Self::Claim(choice) => format!("{} holds", choice.quoted()),
        }
    }
}

/// A goal, and what the plant allows.
#[derive(Clone, Debug)]
pub struct Wish {
    pub goal: Goal,
    /// Transitions that no new place may block. A name without indices stands for all of that name.
    pub uncontrollable: Vec<String>,
    /// Places whose tokens stay.
    pub fixed: Vec<String>,
    pub kinds: Vec<RepairKind>,
}

impl From<Goal> for Wish {
    fn from(goal: Goal) -> Self {
        Self { goal, uncontrollable: Vec::new(), fixed: Vec::new(), kinds: RepairKind::ALL.to_vec() }
    }
}

/// Whether a word is a node's name, or that name without some of its indices or members.
pub fn stands_for(word: &str, name: &str) -> bool {
    name.strip_prefix(word).is_some_and(|rest| rest.is_empty() || rest.starts_with(['[', '.']))
}

/// The positions of the names that the words stand for. A word that is a whole name stands for that one alone.
fn named<'a>(words: &[String], names: impl Iterator<Item = &'a String> + Clone) -> Vec<usize> {
    let of_word = |word: &String| match names.clone().position(|name| name == word) {
        Some(position) => vec![position],
        None => names.clone().enumerate().filter(|entry| stands_for(word, entry.1)).map(|entry| entry.0).collect(),
    };
    words.iter().flat_map(of_word).collect()
}

impl Wish {
    /// The wish in the numbers of a model's net.
    pub fn request(&self, model: &Model) -> Option<RepairRequest> {
        let net = model.net()?;
        let condition = |claim: &Expectation| match &claim.claim {
            Claim::Always(condition) => Some(condition.clone()),
            _ => None,
        };
        let mut request = RepairRequest::new(match &self.goal {
            Goal::Property(property) => RepairGoal::Property(*property),
            Goal::Claim(choice) => RepairGoal::Always(Condition::All(
                choice.claims(model).into_iter().map(condition).collect::<Option<_>>()?,
            )),
        });
        request.uncontrollable = named(&self.uncontrollable, net.transitions().iter().map(|node| &node.name));
        request.fixed = named(&self.fixed, net.places().iter().map(|node| &node.name));
        (request.ends, request.kinds) = (model.document.ends.clone(), self.kinds.clone());
        Some(request)
    }

    /// Whether a model meets the goal as its own text states it.
    pub(super) fn is_met_in(&self, model: &Model, limits: &Limits) -> Option<bool> {
        let (net, request) = (model.net()?, self.request(model)?);
        match request.goal {
            RepairGoal::Property(property) => value(model, property, limits),
            RepairGoal::Always(condition) => is_reached(net, condition.negated(), limits).map(|is_broken| !is_broken),
            _ => None,
        }
    }

    /// Whether the goal says the same of the same places in both models. An edit can change a claim through a constant,
    /// and the ends through `final deadlock`.
    pub(super) fn reads_alike(&self, one: &Model, other: &Model) -> bool {
        let meaning = |model: &Model| {
            let (net, request) = (model.net()?, self.request(model)?);
            match request.goal {
                RepairGoal::Always(condition) => Some(in_names(net, &condition)),
                RepairGoal::Property(Property::CanFinish) => Some(in_names(net, &request.ends?)),
                _ => None,
            }
        };
        meaning(one) == meaning(other)
    }
}

fn in_names(net: &Net, condition: &Condition) -> String {
    let each = |parts: &[Condition]| parts.iter().map(|part| in_names(net, part)).collect::<Vec<_>>().join(", ");
    match condition {
        Condition::AtMost { terms, bound } => {
            let terms = terms.iter().map(|&(place, factor)| (net.name_of(Node::Place(place)), factor));
            format!("{:?} <= {bound}", BTreeMap::from_iter(terms))
        }
        Condition::All(parts) => format!("all({})", each(parts)),
        Condition::Any(parts) => format!("any({})", each(parts)),
    }
}

pub(super) fn value(model: &Model, property: Property, limits: &Limits) -> Option<bool> {
    let mut options = Options::only(&[property], limits);
    (options.ends, options.threads) = (model.document.ends.clone(), 1);
    analyse(model.net()?, &options).value(property)
}

pub(super) fn is_reached(net: &Net, condition: Condition, limits: &Limits) -> Option<bool> {
    let mut options = Options::only(&[], limits);
    (options.goals, options.threads) = (vec![condition], 1);
    analyse(net, &options).goals.first()?.value
}
