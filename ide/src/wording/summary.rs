//! The phrases of a summary, and their order.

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

/// One part of a summary.
#[derive(Clone, Debug)]
pub struct Phrase {
    pub topic: Topic,
    pub news: News,
    pub text: String,
}

/// In the order that a summary has them where the news is plain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    Class,
    Bounds,
    Siphons,
    /// Deadlocks, liveness and soundness.
    Progress,
    Reversibility,
    Claims,
    Analysis,
}

/// The worst comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum News {
    Bad,
    /// The analysis has ended without an answer.
    Open,
    /// Worth knowing, but often meant.
    Minor,
    Plain,
}

impl Phrase {
    pub fn new(topic: Topic, news: News, text: impl Into<String>) -> Self {
        Self { topic, news, text: text.into() }
    }
}

impl Topic {
    /// A rank among news of one kind, by which the author's own claims lead when they go wrong.
    pub fn urgency(self, news: News) -> u8 {
        match self {
            Self::Claims if news != News::Plain => 0,
            Self::Progress => 1,
            Self::Claims => 2,
            Self::Reversibility => 3,
            Self::Bounds => 4,
            Self::Analysis => 5,
            Self::Class | Self::Siphons => 6,
        }
    }
}

/// The verdicts alone: "H1S-WMG≤ · structurally bounded · 4 minimal siphons · live · reversible".
pub fn summary(report: &Report) -> String {
    worst_first(phrases(report))
}

pub fn worst_first(mut phrases: Vec<Phrase>) -> String {
    let urgency = |phrase: &Phrase| (phrase.news != News::Plain).then(|| phrase.topic.urgency(phrase.news));
    phrases.sort_by_key(|phrase| (phrase.news, urgency(phrase), phrase.topic));
    phrases.into_iter().map(|phrase| phrase.text).collect::<Vec<_>>().join(" · ")
}

pub fn analysing() -> Phrase {
    Phrase::new(Topic::Analysis, News::Plain, "analysing…")
}

pub fn phrases(report: &Report) -> Vec<Phrase> {
    let said = |topic, property, [yes, no, open]: [&str; 3]| match report.value(property) {
        Some(true) => Some(Phrase::new(topic, News::Plain, yes)),
        Some(false) if topic == Topic::Reversibility => Some(Phrase::new(topic, News::Minor, no)),
        Some(false) => Some(Phrase::new(topic, News::Bad, no)),
        None => (report.done && report.verdicts.contains_key(&property)).then(|| Phrase::new(topic, News::Open, open)),
    };
    let plain = |topic, text: &str| Some(Phrase::new(topic, News::Plain, text));
    let bounded = match (report.value(Property::StructurallyBounded), report.value(Property::Safe)) {
        (Some(true), _) => plain(Topic::Bounds, "structurally bounded"),
        (_, Some(true)) => plain(Topic::Bounds, "safe"),
        _ => said(Topic::Bounds, Property::Bounded, ["bounded", "unbounded", "boundedness unknown"]),
    };
    let siphons = match (report.siphons.minimal.len(), report.siphons.complete) {
        (0, false) => None,
        (0, true) => plain(Topic::Siphons, "no siphons"),
        (found, true) => plain(Topic::Siphons, &count(found, "minimal siphon")),
        (found, false) => plain(Topic::Siphons, &format!("at least {}", count(found, "minimal siphon"))),
    };
    let mut phrases = vec![plain(Topic::Class, kind(&report.classes)), bounded, siphons];
    let has_ends = report.verdicts.contains_key(&Property::CanFinish);
    let finishes =
        said(Topic::Progress, Property::CanFinish, ["can always finish", "cannot always finish", "finishing unknown"]);
    if report.classes.contains(Class::Workflow) {
        // A workflow is meant to end, so liveness and reversibility say nothing about it.
        phrases.insert(0, plain(Topic::Class, class_name(Class::Workflow)));
        let sound = said(Topic::Progress, Property::Sound, ["sound", "not sound", "soundness unknown"]);
        // Declared ends may be others than the one that soundness knows.
        let agree = report.value(Property::CanFinish) == report.value(Property::Sound);
        phrases.push(if has_ends && !agree && report.value(Property::CanFinish).is_some() { finishes } else { sound });
    } else if has_ends {
        phrases.push(finishes);
    } else {
        let live = said(Topic::Progress, Property::Live, ["live", "not live", "liveness unknown"]);
        let bad = |text| Some(Phrase::new(Topic::Progress, News::Bad, text));
        match (report.value(Property::DeadlockFree), report.value(Property::Live)) {
            (Some(false), Some(false)) => phrases.push(bad("not live (deadlock)")),
            (Some(false), _) => phrases.extend([bad("deadlock"), live]),
            (Some(true), None | Some(false)) => phrases.extend([plain(Topic::Progress, "deadlock-free"), live]),
            _ => phrases.push(live),
        }
        let words = ["reversible", "not reversible", "reversibility unknown"];
        phrases.push(said(Topic::Reversibility, Property::Reversible, words));
    }
    phrases.push((!report.done).then(analysing));
    phrases.into_iter().flatten().collect()
}

fn kind(classes: &Classes) -> &'static str {
    most_telling(&|class| classes.contains(class)).map_or("weighted", class_name)
}

pub fn most_telling(holds: &dyn Fn(Class) -> bool) -> Option<Class> {
    MOST_TELLING.into_iter().find(|&class| holds(class))
}
