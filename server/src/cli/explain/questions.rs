//! Answers about a marking or a sequence that the user gives. The theorems go first, and the general engines follow.

use petrel_analysis::{IBig, Limits, Meeting, Verdict, examine_marking};
use petrel_ide::reach::reach;
use petrel_ide::wording;
use petrel_net::{FiringError, Net, Node, Sequence, Tokens};

use super::page::Page;
use crate::cli::data::{self, Data, data};
use crate::cli::json;
use crate::cli::output::{BAD, GOOD, OPEN, styled};

type Fields = Vec<(&'static str, Data)>;

fn found_path(net: &Net, steps: &Sequence) -> Fields {
    vec![("value", data(true)), ("sequence", data(json::firings(net, steps)))]
}

fn tell_path(page: &mut Page<'_>, verdict: &Verdict, [yes, no]: [&str; 2]) -> Fields {
    match (verdict.value, &verdict.witness.sequence) {
        (Some(true), Some(steps)) => page.line(&format!("{} {}", styled(GOOD, yes), page.steps(steps))),
        (Some(false), _) => page.line(&format!("{} ({})", styled(BAD, no), wording::grounds(verdict))),
        _ => page.line(&format!("{} {}", styled(OPEN, "Unknown:"), wording::grounds(verdict))),
    }
    match (verdict.value, &verdict.witness.sequence) {
        (Some(true), Some(steps)) => found_path(page.net, steps),
        (value, _) => vec![("value", data(value)), ("reason", data(wording::grounds(verdict)))],
    }
}

/// Fails where the steps do not fire. `share(n)` gives the limits for one part in `n` of the time that is left.
pub(super) fn way_back(page: &mut Page<'_>, steps: &Sequence, share: &dyn Fn(u32) -> Limits) -> Result<(), String> {
    let net = page.net;
    let there = net.replay_with_priorities(net.initial_marking(), steps).map_err(|error| match error {
        FiringError::Disabled(transition) => {
            format!("{} is not enabled when its turn comes", wording::transition(net, transition))
        }
        FiringError::Outranked(transition) => {
            format!(
                "a transition with priority over {} is enabled when its turn comes",
                wording::transition(net, transition)
            )
        }
        FiringError::Overflow(place) => format!("{} would hold more than 2^63 - 1 tokens", wording::place(net, place)),
        other => other.to_string(),
    })?;
    page.heading("The way back", "");
    page.line(&format!("After {}: {}", wording::count(steps.len(), "step"), page.marking(&there)));
    let mut fields = vec![("from", data::marking(net, &there))];
    match petrel_analysis::way_back(net, steps, &share(2)) {
        Ok(back) => {
            fields.extend(found_path(net, &back));
            page.line(&format!("{} {}", styled(GOOD, "Back by:"), page.steps(&back)));
            page.line(
                "The net is a live H1S net with a T-sequence, so every firing sequence has a way back (Hujsa et al.).",
            );
        }
        Err(obstacle) => {
            let verdict = reach(&net.with_marking(&there), net.initial_marking(), &share(1));
            fields.extend(tell_path(page, &verdict, ["Back by:", "There is no way back"]));
            fields.push(("obstacle", data(obstacle.describe(net))));
            page.line(&format!("The T-sequence theorem gives no answer here: {}.", obstacle.describe(net)));
        }
    }
    page.put("way_back", || data::object(fields));
    Ok(())
}

pub(super) fn about_marking(page: &mut Page<'_>, marking: &[Tokens], share: &dyn Fn(u32) -> Limits) {
    page.heading("The marking", "");
    page.line(&page.marking(marking));
    let mut fields = vec![("marking", data::marking(page.net, marking))];
    let path = examine(page, marking, &mut fields, share);
    page.put("marking", || data::object(fields.into_iter().chain(path)));
}

/// Adds what the theorems say to `fields`, and returns those of the path.
fn examine(page: &mut Page<'_>, marking: &[Tokens], fields: &mut Fields, share: &dyn Fn(u32) -> Limits) -> Fields {
    let net = page.net;
    let paths = ["It is reached by:", "It is not reachable"];
    match examine_marking(net, marking, &share(2)) {
        Err(stop) => page.line(&format!("Whether it solves the state equation is unknown: {stop}.")),
        Ok(facts) => {
            let Some(firings) = facts.firings else {
                page.line(&format!("{}: it does not solve the state equation.", styled(BAD, paths[1])));
                return vec![("firings", data(())), ("value", data(false))];
            };
            let fired = firings.into_iter().enumerate().filter(|entry| entry.1 != IBig::ZERO);
            let fired: Vec<_> = fired.map(|(transition, times)| (Node::Transition(transition), times)).collect();
            page.line(&format!("It solves the state equation, with the firings {}.", page.sum(&fired)));
            fields.push(("firings", data::vector(net, fired)));
            match facts.meeting {
                Ok(meeting) => {
                    fields.push(("meeting", tell_meeting(page, &meeting)));
                    if meeting.from_given.is_empty() {
                        page.line(&format!("{} {}", styled(GOOD, paths[0]), page.steps(&meeting.from_initial)));
                        return found_path(net, &meeting.from_initial);
                    }
                }
                Err(obstacle) => {
                    fields.push(("obstacle", data(obstacle.describe(net))));
                    page.line(&format!("The theorem for live H1S-WMG≤ nets gives no more: {}.", obstacle.describe(net)))
                }
            }
        }
    }
    tell_path(page, &reach(net, marking, &share(1)), paths)
}

fn tell_meeting(page: &mut Page<'_>, meeting: &Meeting) -> Data {
    page.line("The net is live from it, as from every solution in a live H1S-WMG≤ (Hujsa et al.).");
    if !meeting.from_given.is_empty() {
        page.line(&format!("Both it and the initial marking reach {}", page.marking(&meeting.marking)));
        page.line(&format!("  from the initial marking by: {}", page.steps(&meeting.from_initial)));
        page.line(&format!("  from the given marking by: {}", page.steps(&meeting.from_given)));
    }
    let steps = |steps| data(json::firings(page.net, steps));
    let runs = [("from_initial", steps(&meeting.from_initial)), ("from_given", steps(&meeting.from_given))];
    data::object([("marking", data::marking(page.net, &meeting.marking))].into_iter().chain(runs))
}
