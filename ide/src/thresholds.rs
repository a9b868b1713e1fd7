//! For which values of a constant the net works.

use petrel_analysis::{Class, Limits, Property, Report};
use petrel_syntax::{Claim, Symbol, Value};

use crate::model::Model;
use crate::{ends, sweep};

const MOST_PROPERTIES: usize = 3;

pub(crate) fn can_sweep(symbol: &Symbol) -> bool {
    symbol.settable && matches!(symbol.value, Some(Value::Number(_)))
}

/// The constant at an offset, if it has thresholds.
pub fn constant_at(model: &Model, offset: usize) -> Option<&str> {
    let symbol = &model.map().symbols[model.map().occurrence_at(offset)?.symbol];
    can_sweep(symbol).then_some(&symbol.name)
}

/// Liveness, or for a net that is meant to end whether it does, and then what the author expects.
pub(crate) fn properties(model: &Model, report: &Report) -> Vec<Property> {
    let mut properties = vec![match report.classes.contains(Class::Workflow) {
        _ if ends::are_declared(model) => Property::CanFinish,
        true => Property::Sound,
        false => Property::Live,
    }];
    for expectation in &model.document.expectations {
        if let Claim::Property { name, .. } = expectation.claim {
            properties.extend(Property::from_name(name).filter(|property| !properties.contains(property)));
        }
    }
    properties.truncate(MOST_PROPERTIES);
    properties
}

/// One sentence for each property. The limits hold for each.
pub(crate) fn sentences(model: &Model, constant: &str, properties: &[Property], limits: &Limits) -> Vec<String> {
    properties.iter().filter_map(|&property| sweep::in_words(model, constant, property, limits)).collect()
}
