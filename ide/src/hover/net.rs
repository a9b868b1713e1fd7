//! The hover of the `net` line.

use petrel_analysis::{Class, IBig, Report};
use petrel_net::Net;

use super::Hover;
use crate::Known;
use crate::structure::Bound;
use crate::summary::Summary;
use crate::wording;

/// Why a net is outside these also says why it is outside most of the others.
const WORTH_A_REASON: [Class; 5] =
    [Class::Wmg, Class::FreeChoice, Class::AsymmetricChoice, Class::H1sWmgLe, Class::Ordinary];

pub(super) fn describe(known: Known) -> Option<Hover> {
    let mut hover = Hover { span: known.model.map().header, ..Hover::default() };
    let Some(net) = known.model.net() else {
        hover.paragraphs.push("There are no verdicts while the text has errors.".to_owned());
        return Some(hover);
    };
    hover.paragraphs.push(Summary::of(known.model, net, known.report).line());
    hover.paragraphs.extend(known.model.document.notes.iter().map(|note| wording::capitalised(note)));
    let tokens: IBig = net.initial_marking().iter().map(|&tokens| IBig::from(tokens)).sum();
    let nodes = [wording::count(net.places().len(), "place"), wording::count(net.transitions().len(), "transition")];
    hover.fact("Size", wording::list(nodes.into_iter().chain([wording::count(tokens, "token")]).collect::<Vec<_>>()));
    if let Some(report) = known.report {
        classes(net, report, &mut hover);
        if report.classes.contains(Class::WmgLe) {
            dataflow(known, net, &mut hover);
        }
        verdicts(net, report, &mut hover);
        if let Some(obstacle) = petrel_analysis::reversibility_obstacle(net) {
            hover.fact("The T-sequence theorem does not apply", obstacle.describe(net));
        }
    }
    Some(hover)
}

fn classes(net: &Net, report: &Report, hover: &mut Hover) {
    let member = Class::ALL.iter().filter(|&&class| report.classes.contains(class));
    let names: Vec<_> = member.map(|&class| wording::class_name(class)).collect();
    hover.fact("Classes", if names.is_empty() { "none".to_owned() } else { names.join(", ") });
    let mut given = Vec::new();
    for class in WORTH_A_REASON {
        if let Some(breach) = report.classes.breach(class).filter(|breach| !given.contains(breach)) {
            hover.fact(format!("Not {}", wording::class_name(class)), wording::breach(net, breach));
            given.push(breach);
        }
    }
    match report.classes.shared_places() {
        [] => {}
        [only] => hover.fact("Shared place", wording::place(net, *only)),
        several => hover.fact("Shared places", wording::places(net, several)),
    }
}

fn dataflow(known: Known, net: &Net, hover: &mut Hover) {
    if let Some([only]) = known.structure.map(|structure| &structure.transition_semiflows.minimal[..])
        && only.len() == net.transitions().len()
    {
        hover.fact("Repetition vector", wording::weighted_sum(net, only));
    }
    let bounds = known.bounds();
    let bound = |place| match bounds(place) {
        Bound::AtMost(tokens) => Some(format!("{} ≤ {}", wording::place(net, place), wording::number(tokens))),
        _ => None,
    };
    if let Some(bounds) = net.place_ids().map(bound).collect::<Option<Vec<_>>>().filter(|bounds| !bounds.is_empty()) {
        hover.fact("Buffer bounds", wording::list(bounds));
    }
}

fn verdicts(net: &Net, report: &Report, hover: &mut Hover) {
    for (&property, verdict) in &report.verdicts {
        let heading = wording::capitalised(&wording::property_value(property, verdict.value));
        let is_open = verdict.value.is_none() && !report.done;
        let grounds = if is_open { "the analysis goes on".to_owned() } else { wording::grounds(verdict) };
        match wording::finding(net, property, verdict) {
            Some(finding) => hover.fact(heading, format!("{finding}; {grounds}")),
            None => hover.fact(heading, grounds),
        }
    }
}
