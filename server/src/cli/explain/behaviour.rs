//! The bounds of the places, the levels of liveness and the home marking.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use petrel_analysis::{Home, Level};
use petrel_ide::structure::Bound;
use petrel_ide::wording;
use petrel_net::{Net, Node, PlaceId, Sequence, TransitionId};

use super::dossier::Dossier;
use super::page::Page;
use crate::cli::data::{self, Data, data};
use crate::cli::json;
use crate::cli::output::{BAD, GOOD, OPEN, styled};

pub(super) fn bounds(page: &mut Page<'_>, dossier: &Dossier, bounds: &[Bound]) {
    let net = page.net;
    page.heading("Place bounds", "No reachable marking has more tokens. Where a bound is exact, one has as many.");
    page.list(&Vec::from_iter(net.place_ids()), true, |page, &place| bound(page, dossier, place, bounds[place]));
    let entry =
        |place| (net.name_of(Node::Place(place)), data::object(bound_as_data(net, dossier, place, bounds[place])));
    page.put("bounds", || data::object(net.place_ids().map(entry)));
}

/// "Dress ≤ 6 (exact), because …".
pub(super) fn bound(page: &Page<'_>, dossier: &Dossier, place: PlaceId, bound: Bound) -> String {
    let name = wording::place(page.net, place);
    match bound {
        Bound::AtMost(most) => {
            let exact = if dossier.most_tokens(place).is_some() { " (exact)" } else { "" };
            let why = dossier.details.bounds.get(&place).map(|reason| format!(", {}", page.grounds(reason, 4)));
            format!("{name} ≤ {}{exact}{}", wording::number(most), why.unwrap_or_default())
        }
        Bound::Unbounded => format!("{name} grows without limit"),
        Bound::Unknown => format!("{name}: whether it has a bound is unknown"),
    }
}

pub(super) fn bound_as_data(net: &Net, dossier: &Dossier, place: PlaceId, bound: Bound) -> Vec<(&'static str, Data)> {
    let value = match bound {
        Bound::AtMost(most) => data(most),
        Bound::Unbounded => data("unbounded"),
        Bound::Unknown => data(()),
    };
    let is_exact = bound == Bound::Unbounded || dossier.most_tokens(place).is_some();
    let invariants = dossier.details.bounds.get(&place).map(|reason| ("invariants", data::invariants(net, reason)));
    [("bound", value), ("exact", data(is_exact))].into_iter().chain(invariants).collect()
}

pub(super) fn level_of(dossier: &Dossier, transition: TransitionId) -> RangeInclusive<Level> {
    dossier.details.profile.as_ref().map_or(Level::L0..=Level::L4, |profile| profile.levels[transition].clone())
}

/// "L3 (it can fire for ever, but some runs disable it for good)".
pub(super) fn level(range: &RangeInclusive<Level>) -> String {
    let (least, most) = (*range.start(), *range.end());
    let meaning = match least {
        Level::L0 if most == Level::L4 => return "unknown".to_owned(),
        Level::L0 if most == Level::L0 => "dead: never fires",
        Level::L0 => "undecided whether it ever fires",
        Level::L1 if most == Level::L1 => "can fire, but only so many times",
        Level::L1 => "can fire; the rest is undecided",
        Level::L2 if most == Level::L2 => "can fire any number of times, but not for ever",
        Level::L2 => "can fire any number of times; the rest is undecided",
        Level::L3 if most == Level::L3 => "can fire for ever, but some runs disable it for good",
        Level::L3 => "can fire for ever; undecided whether it is live",
        _ => "live: can always fire again",
    };
    let name = if least == most { least.name().to_owned() } else { format!("{} to {}", least.name(), most.name()) };
    format!("{name} ({meaning})")
}

pub(super) fn level_as_data(range: &RangeInclusive<Level>) -> [(&'static str, Data); 3] {
    let (least, most) = (range.start().name(), range.end().name());
    [("level", data((least == most).then_some(least))), ("at_least", data(least)), ("at_most", data(most))]
}

pub(super) fn levels(page: &mut Page<'_>, dossier: &Dossier) {
    let (net, mut groups) = (page.net, BTreeMap::<_, Vec<_>>::new());
    net.transition_ids().for_each(|id| groups.entry(level_of(dossier, id).into_inner()).or_default().push(id));
    page.heading("Levels of liveness", "The highest of L0 to L4 that each transition has.");
    page.list(&Vec::from_iter(groups), true, |page, ((least, most), transitions)| {
        let names = page.joined(transitions.iter().map(|&id| wording::transition(net, id)), ", ");
        format!("{}: {names}", level(&(*least..=*most)))
    });
    let entry = |id| (net.name_of(Node::Transition(id)), data::object(level_as_data(&level_of(dossier, id))));
    page.put("levels", || data::object(net.transition_ids().map(entry)));
}

pub(super) fn home(page: &mut Page<'_>, dossier: &Dossier) {
    let net = page.net;
    let home = dossier.details.profile.as_ref().map_or(&Home::Unknown, |profile| &profile.home);
    let end = |run: &Sequence| net.replay(net.initial_marking(), run).unwrap_or_default();
    let steps = |run: &Sequence| data(json::firings(net, run));
    let (yes, no) = (styled(GOOD, "yes"), styled(BAD, "none"));
    page.heading("Home marking", "One that can be reached from every reachable marking.");
    let mut fields = vec![("exists", data(home.exists()))];
    match home {
        Home::After(run) => {
            if run.is_empty() {
                page.line(&format!("{yes}: the initial marking, and so each reachable one"));
            } else {
                page.line(&format!("{yes}: {}", page.marking(&end(run))));
                page.detail("reached by", &page.steps(run));
            }
            fields.extend([("marking", data::marking(net, &end(run))), ("sequence", steps(run))]);
        }
        Home::Apart { one, other } => {
            page.line(&match other {
                Some(_) => format!("{no}: after these two runs, no marking can be reached from both"),
                None => format!("{no}: after this run the net stays among markings that some other runs cannot reach"),
            });
            let runs = || [one].into_iter().chain(other);
            for run in runs() {
                page.detail("steps", &page.steps(run));
                page.detail("marking", &page.marking(&end(run)));
            }
            fields.push(("apart", data::list(runs().map(steps))));
        }
        &Home::Drifts(transition) => {
            let name = wording::transition(net, transition);
            page.line(&format!("{no}: {name} can fire any number of times, and nothing can undo what it does"));
            fields.push(("drifts", data(net.name_of(Node::Transition(transition)))));
        }
        _ => page.line(&styled(OPEN, "unknown")),
    }
    page.put("home", || data::object(fields));
}
