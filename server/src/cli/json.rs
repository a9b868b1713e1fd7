//! The JSON of `petrel check`. Programs rely on every field, so fields are only ever added.

use std::collections::BTreeMap;

use petrel_analysis::{Amount, Class, Report, Verdict, Witness};
use petrel_ide::diagnostics::{Diagnostic, Severity};
use petrel_ide::reasons::{Reason, Reasons};
use petrel_net::{Net, Node, PlaceId, Sequence, Step};
use petrel_syntax::{Expectation, Location, Span};
use serde::Serialize;

use super::checked::Checked;
use super::data::{self, Data};
use super::input::Input;
use super::render::{Lines, tokens_in};

/// One line of JSON.
pub(super) fn line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("all keys are strings") + "\n"
}

pub(super) fn unreadable(input: &Input, error: &str) -> String {
    line(&File { file: input.path.to_string_lossy().into_owned(), error: Some(error), ..File::default() })
}

pub(super) fn checked<'a>(checked: &'a Checked<'_>, reasons: &Reasons) -> impl Serialize + use<'a> {
    let texts = Texts {
        own: Lines::new(checked.text()),
        others: checked.sources.iter().map(|source| (source.name.as_str(), Lines::new(&source.text))).collect(),
    };
    let mut file = File {
        file: checked.input.path.to_string_lossy().into_owned(),
        diagnostics: checked.diagnostics.iter().map(|diagnostic| Message::new(diagnostic, &texts)).collect(),
        ..File::default()
    };
    if let (Some(model), Some(report)) = (checked.model, checked.report)
        && let Some(net) = model.net()
    {
        file.describe(checked.input, net, report);
        file.notes = &model.document.notes;
        let invariants = |reason: Option<&Reason>| reason.map(|reason| data::invariants(net, reason));
        for (position, judgement) in model.judgements(report).into_iter().enumerate() {
            let Expectation { origin, span, name, text, .. } = judgement.expectation;
            let grounds = judgement.verdict.map(|verdict| Grounds::new(net, verdict)).unwrap_or_default();
            let grounds = Grounds { invariants: invariants(reasons.claim(position)), ..grounds };
            let start = Start::new(texts.of(*origin), *span, name);
            file.expectations.push(Claim { start, claim: text, value: judgement.value, grounds });
        }
        for (position, (ask, amount)) in model.amounts(report).enumerate() {
            let start = Start::new(texts.of(ask.origin), ask.span, &ask.name);
            file.answers.push(Number::new(net, start, &ask.text, amount, invariants(reasons.answer(position))));
        }
    }
    file
}

/// The lines of the file, and of each text with more claims under its name.
struct Texts<'a> {
    own: Lines,
    others: Vec<(&'a str, Lines)>,
}

impl<'a> Texts<'a> {
    /// The name is `None` for the file itself.
    fn of(&self, origin: Option<usize>) -> (Option<&'a str>, &Lines) {
        origin.and_then(|origin| self.others.get(origin)).map_or((None, &self.own), |(name, lines)| (Some(name), lines))
    }
}

#[derive(Default, Serialize)]
struct File<'a> {
    file: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
    net: Option<Size<'a>>,
    diagnostics: Vec<Message<'a>>,
    notes: &'a [String],
    classes: BTreeMap<&'static str, bool>,
    shared_places: Vec<&'a str>,
    siphons: Siphons<'a>,
    verdicts: BTreeMap<&'static str, Answer<'a>>,
    expectations: Vec<Claim<'a>>,
    answers: Vec<Number<'a>>,
}

impl<'a> File<'a> {
    fn describe(&mut self, input: &'a Input, net: &'a Net, report: &'a Report) {
        let name = Some(net.name()).filter(|name| !name.is_empty());
        let name = name.or_else(|| input.path.file_stem()?.to_str()).unwrap_or_default();
        let tokens = tokens_in(net, net.place_ids());
        self.net = Some(Size { name, places: net.places().len(), transitions: net.transitions().len(), tokens });
        self.classes = Class::ALL.iter().map(|&class| (class.name(), report.classes.contains(class))).collect();
        self.shared_places = names(net, report.classes.shared_places());
        let minimal = report.siphons.minimal.iter().map(|siphon| names(net, siphon)).collect();
        self.siphons = Siphons { minimal, complete: report.siphons.complete };
        for (property, verdict) in &report.verdicts {
            self.verdicts.insert(property.name(), Answer { value: verdict.value, grounds: Grounds::new(net, verdict) });
        }
    }
}

pub(super) fn names<'a>(net: &'a Net, places: &[PlaceId]) -> Vec<&'a str> {
    places.iter().map(|&place| net.name_of(Node::Place(place))).collect()
}

#[derive(Serialize)]
struct Size<'a> {
    name: &'a str,
    places: usize,
    transitions: usize,
    tokens: i128,
}

#[derive(Default, Serialize)]
struct Siphons<'a> {
    minimal: Vec<Vec<&'a str>>,
    complete: bool,
}

#[derive(Serialize)]
struct Located<'a> {
    /// For a place in an imported file, its path from the folder of the importing one.
    #[serde(skip_serializing_if = "Option::is_none")]
    import: Option<&'a str>,
    message: &'a str,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

impl<'a> Located<'a> {
    fn new(message: &'a str, span: Span, lines: &Lines) -> Self {
        let ((line, column), (end_line, end_column)) = (lines.locate(span.start), lines.locate(span.end));
        Self { import: None, message, line, column, end_line, end_column }
    }

    fn anywhere(message: &'a str, location: &'a Location, own: &Lines) -> Self {
        let Some(file) = &location.file else { return Self::new(message, location.span, own) };
        Self {
            import: Some(&file.name),
            ..Self::new(message, location.span, &Lines::new(&file.text[..location.span.end]))
        }
    }
}

#[derive(Serialize)]
struct Message<'a> {
    code: &'static str,
    severity: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<&'a str>,
    #[serde(flatten)]
    located: Located<'a>,
    notes: Vec<&'a String>,
    related: Vec<Located<'a>>,
}

impl<'a> Message<'a> {
    fn new(diagnostic: &'a Diagnostic, texts: &Texts<'a>) -> Self {
        let (source, lines) = texts.of(diagnostic.origin);
        let context = diagnostic.context.iter().map(|(location, message)| Located::anywhere(message, location, lines));
        let related = diagnostic.related.iter().map(|(span, message)| Located::new(message, *span, lines));
        Self {
            source,
            code: diagnostic.code.as_str(),
            severity: match diagnostic.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Information => "information",
            },
            located: Located::new(&diagnostic.message, diagnostic.span, lines),
            notes: diagnostic.label.iter().chain(&diagnostic.notes).chain(&diagnostic.help).collect(),
            related: context.chain(related).collect(),
        }
    }
}

#[derive(Serialize)]
struct Answer<'a> {
    value: Option<bool>,
    #[serde(flatten)]
    grounds: Grounds<'a>,
}

/// Where a claim or a question stands, and what it is called.
#[derive(Serialize)]
struct Start<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<&'a str>,
    line: usize,
    column: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
}

impl<'a> Start<'a> {
    fn new((source, lines): (Option<&'a str>, &Lines), span: Span, name: &'a Option<String>) -> Self {
        let (line, column) = lines.locate(span.start);
        Self { source, line, column, name: name.as_deref() }
    }
}

#[derive(Serialize)]
struct Number<'a> {
    #[serde(flatten)]
    start: Start<'a>,
    question: &'a str,
    value: Data,
    #[serde(flatten)]
    grounds: Grounds<'a>,
}

impl<'a> Number<'a> {
    fn new(net: &'a Net, start: Start<'a>, question: &'a str, amount: &Amount, invariants: Option<Data>) -> Self {
        let value = data::quantity(amount.value.as_ref());
        let witness = Witness::from(&amount.evidence);
        let grounds = Grounds {
            method: amount.method.map(|method| method.name()),
            reason: amount.unknown.map(|unknown| unknown.to_string()),
            witness: (witness != Witness::default()).then(|| Evidence::new(net, &witness)),
            invariants,
        };
        Self { start, question, value, grounds }
    }
}

#[derive(Serialize)]
struct Claim<'a> {
    #[serde(flatten)]
    start: Start<'a>,
    claim: &'a str,
    value: Option<bool>,
    #[serde(flatten)]
    grounds: Grounds<'a>,
}

#[derive(Default, Serialize)]
struct Grounds<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    method: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<Evidence<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    invariants: Option<Data>,
}

impl<'a> Grounds<'a> {
    fn new(net: &'a Net, verdict: &'a Verdict) -> Self {
        Self {
            method: verdict.method.map(|method| method.name()),
            reason: verdict.reason.clone(),
            witness: (verdict.witness != Witness::default()).then(|| Evidence::new(net, &verdict.witness)),
            invariants: None,
        }
    }
}

#[derive(Serialize)]
struct Evidence<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    sequence: Option<Vec<Firing<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pump: Option<Vec<Firing<'a>>>,
    #[serde(rename = "loop", skip_serializing_if = "Option::is_none")]
    cycle: Option<Vec<Firing<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    transition: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    siphon: Option<Vec<&'a str>>,
    /// Written digit by digit, since an entry may pass 128 bits.
    #[serde(skip_serializing_if = "Option::is_none")]
    vector: Option<BTreeMap<&'a str, Data>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    flaw: Option<&'static str>,
}

impl<'a> Evidence<'a> {
    fn new(net: &'a Net, witness: &Witness) -> Self {
        let entry = |(node, factor): &(Node, petrel_analysis::IBig)| (net.name_of(*node), data::integer(factor));
        Self {
            sequence: witness.sequence.as_ref().map(|sequence| firings(net, sequence)),
            pump: witness.pump.as_ref().map(|pump| firings(net, pump)),
            cycle: witness.cycle.as_ref().map(|cycle| firings(net, cycle)),
            transition: witness.transition.map(|transition| net.name_of(Node::Transition(transition))),
            place: witness.place.map(|place| net.name_of(Node::Place(place))),
            siphon: witness.siphon.as_ref().map(|siphon| names(net, siphon)),
            vector: witness.vector.as_ref().map(|vector| vector.iter().map(entry).collect()),
            flaw: witness.flaw.map(|flaw| flaw.name()),
        }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Firing<'a> {
    Once(&'a str),
    Block { times: u64, steps: Vec<Firing<'a>> },
}

pub(super) fn firings<'a>(net: &'a Net, sequence: &Sequence) -> Vec<Firing<'a>> {
    let firing = |step: &Step| match step {
        Step::Fire(transition) => Firing::Once(net.name_of(Node::Transition(*transition))),
        Step::Repeat { times, steps } => Firing::Block { times: *times, steps: firings(net, steps) },
    };
    sequence.steps().iter().map(firing).collect()
}
