use petrel_analysis::{Class, Classes, Property, Report};

use super::{class_name, count};

/// The classes that tell most about a net come first.
const MOST_TELLING: [Class; 11] = [
    Class::MarkedGraph,
    Class::Wmg,
    Class::WmgLe,
    Class::StateMachine,
    Class::ChoiceFree,
    Class::H1sWmgLe,
    Class::FreeChoice,
    Class::H1s,
    Class::Hac,
    Class::AsymmetricChoice,
    Class::Ordinary,
];

/// "H1S-WMG≤ · structurally bounded · 4 minimal siphons · live · reversible".
pub fn summary(report: &Report) -> String {
    let unknown = |what: &'static str| report.done.then_some(what);
    let said =
        |property, yes, no, open| report.value(property).map(|value| if value { yes } else { no }).or(unknown(open));
    let bounded = match (report.value(Property::StructurallyBounded), report.value(Property::Safe)) {
        (Some(true), _) => Some("structurally bounded"),
        (_, Some(true)) => Some("safe"),
        _ => said(Property::Bounded, "bounded", "unbounded", "boundedness unknown"),
    };
    let siphons = match (report.siphons.minimal.len(), report.siphons.complete) {
        (0, false) => None,
        (0, true) => Some("no siphons".to_owned()),
        (found, true) => Some(count(found, "minimal siphon")),
        (found, false) => Some(format!("at least {}", count(found, "minimal siphon"))),
    };
    let mut parts = vec![Some(kind(&report.classes)), bounded, siphons.as_deref()];
    if report.classes.contains(Class::Workflow) {
        // A workflow is meant to end, so liveness and reversibility say nothing about it.
        parts.insert(0, Some(class_name(Class::Workflow)));
        parts.push(said(Property::Sound, "sound", "not sound", "soundness unknown"));
    } else {
        let live = said(Property::Live, "live", "not live", "liveness unknown");
        match (report.value(Property::DeadlockFree), report.value(Property::Live)) {
            (Some(false), Some(false)) => parts.push(Some("not live (deadlock)")),
            (Some(false), _) => parts.extend([Some("deadlock"), live]),
            (Some(true), None | Some(false)) => parts.extend([Some("deadlock-free"), live]),
            _ => parts.push(live),
        }
        parts.push(said(Property::Reversible, "reversible", "not reversible", "reversibility unknown"));
    }
    parts.push((!report.done).then_some("analysing…"));
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

fn kind(classes: &Classes) -> &'static str {
    MOST_TELLING.into_iter().find(|&class| classes.contains(class)).map_or("weighted", class_name)
}
