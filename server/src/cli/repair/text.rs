//! Repairs for people to read.

use petrel_analysis::{Hindrance, Property, RepairKind};
use petrel_ide::edits::edited_within;
use petrel_ide::model::Model;
use petrel_ide::repair::{Generality, Goal, Offer, Repair, Wish};
use petrel_ide::wording;
use petrel_net::Net;
use petrel_syntax::{Edit, Span};

use crate::cli::output::{BAD, FAINT, GOOD, HEADING, WARNING, styled};
use crate::cli::render::Lines;

const MOST_CHANGED_LINES: usize = 60;
const MOST_INEQUALITIES: usize = 12;
const LONGEST_LINE: usize = 200;

/// "is live", "does not meet `mutex`", to follow the name of the file.
pub(super) fn state(goal: &Goal, value: Option<bool>) -> String {
    match (goal, value) {
        (Goal::Property(property), None) => format!("may or may not be {}", wording::property_name(*property)),
        (Goal::Property(property), _) => format!("is {}", wording::property_value(*property, value)),
        (Goal::Claim(claim), None) => format!("may or may not meet {}", claim.quoted()),
        (Goal::Claim(claim), Some(true)) => format!("meets {}", claim.quoted()),
        (Goal::Claim(claim), Some(false)) => format!("does not meet {}", claim.quoted()),
    }
}

/// What there is for a net that misses the goal, to follow the name of the file.
pub(super) fn offered(model: &Model, net: &Net, wish: &Wish, offer: &Offer, can_apply: bool) -> String {
    let (state, notes) = (state(&wish.goal, Some(false)), notes(net, wish, offer));
    let notes: String = notes.iter().map(|note| format!("{} {note}\n", styled(HEADING, "note:"))).collect();
    if offer.hindrance == Some(Hindrance::RunsDown) {
        return format!("{state}, and no tokens or monitor places can make it so.\n{notes}");
    }
    if offer.repairs.is_empty() {
        let means = means(wish).join(" or ");
        let by = if means.is_empty() { "of that kind".to_owned() } else { format!("by {means}") };
        return format!("{state}, and no repair {by} was found.\n{notes}");
    }
    let each = |(index, repair)| format!("\n{}", shown(model, &format!("{}. ", index + 1), repair));
    let list: String = offer.repairs.iter().enumerate().map(each).collect();
    let (lead, how) = match offer.repairs.len() {
        1 => ("This edit is", "--apply writes it to the file."),
        _ => ("Each of these edits is", "--apply writes the first to the file, and --apply=2 the second."),
    };
    let how = if can_apply { how } else { "--format json gives each repaired text." };
    let end = if let Goal::Claim(_) = wish.goal { "make it hold" } else { "make it so" };
    format!("{state}. {lead} proved to {end}.\n{list}\n{notes}{how}\n")
}

/// What has been written, to follow the name of the file.
pub(super) fn applied(model: &Model, goal: &Goal, repair: &Repair) -> String {
    let now = match goal {
        Goal::Property(property) => format!("is now {}", wording::property_name(*property)),
        Goal::Claim(claim) => format!("now meets {}", claim.quoted()),
    };
    format!("{now}.\n\n{}", shown(model, "", repair))
}

/// The kinds of repair that were tried.
fn means(wish: &Wish) -> Vec<&'static str> {
    let tried: &[RepairKind] = match wish.goal {
        Goal::Property(Property::Bounded) => &[RepairKind::Tokens, RepairKind::Capacities],
        Goal::Property(Property::Sound) => &[RepairKind::Monitors],
        _ if wish.kinds.contains(&RepairKind::Tokens) => &[RepairKind::Tokens, RepairKind::Monitors],
        _ => &[RepairKind::Monitors, RepairKind::Capacities],
    };
    let noun = |kind: &RepairKind| if *kind == RepairKind::Monitors { "monitor places" } else { kind.name() };
    tried.iter().filter(|kind| wish.kinds.contains(kind)).map(noun).collect()
}

/// Why there are no more repairs.
pub(super) fn notes(net: &Net, wish: &Wish, offer: &Offer) -> Vec<String> {
    let hindrance = offer.hindrance.map(|hindrance| match hindrance {
        Hindrance::RunsDown => {
            "it is structurally bounded and not consistent: some firings can never be undone".to_owned()
        }
        Hindrance::Kills(transition) => {
            format!("no monitor can help, since {} could then never fire", wording::transition(net, transition))
        }
        _ if wish.uncontrollable.is_empty() => "no monitor can help, since the goal is lost from the start".to_owned(),
        _ => "no monitor can help, since the goal is lost from the start, or by uncontrollable steps alone".to_owned(),
    });
    let limit = if offer.is_cut_short {
        Some("the search was cut short by the time limit; a longer --timeout may find more")
    } else if offer.has_given_up && offer.repairs.is_empty() {
        Some("the search was cut short by its limit on work, so a repair may exist")
    } else if offer.has_left_tokens_untried && wish.kinds != [RepairKind::Tokens] {
        Some("the search for large changes of tokens was kept short; --only tokens takes it further")
    } else {
        offer.has_left_tokens_untried.then_some("not every change of tokens was tried, so a smaller one may exist")
    };
    hindrance.into_iter().chain(limit.map(str::to_owned)).collect()
}

/// The title, what the repair costs, and the lines that change.
fn shown(model: &Model, number: &str, repair: &Repair) -> String {
    let mut lines = vec![styled(HEADING, format!("{number}{}", repair.title))];
    if repair.proposal.kind == RepairKind::Monitors {
        let mut inequalities = repair.inequalities(model);
        let purpose = repair.title.split(", ").next().and_then(|head| head.split_once(" keeps "));
        if matches!(&inequalities[..], [only] if purpose.is_some_and(|(_, kept)| kept == only)) {
            inequalities.clear();
        }
        lines.extend(
            inequalities.iter().take(MOST_INEQUALITIES).map(|one| format!("   {}", wording::clip(one, LONGEST_LINE))),
        );
        if let more @ 1.. = inequalities.len().saturating_sub(MOST_INEQUALITIES) {
            lines.push(format!("   … and {} more; --format json lists all", wording::number(more)));
        }
    }
    lines.extend(repair.cost().map(|cost| format!("   {cost}")));
    if let Generality::Holds(settings) = &repair.generality
        && !settings.is_empty()
    {
        lines.push(format!("   also proved with {}", by_constant(settings)));
    }
    let is_new_file = matches!(&repair.edits[..], [only] if only.span.range() == (0..model.text.len()));
    let mut changes = changed_lines(&model.text, if is_new_file { &[] } else { &repair.edits }).into_iter();
    for (at, sign, line) in changes.by_ref().take(MOST_CHANGED_LINES) {
        let line = format!("{sign} {}", wording::clip(&line, LONGEST_LINE));
        let style = if sign == '+' { GOOD } else { BAD };
        lines.push(format!("{} {}", styled(FAINT, format!("{at:5}")), styled(style, line.trim_end())));
    }
    if let more @ 1.. = changes.count() {
        lines.push(format!("      … and {}", wording::count(more, "more line")));
    }
    lines.extend(repair.harm(model).map(|harm| format!("   {} the net then {harm}", styled(WARNING, "but:"))));
    lines.join("\n") + "\n"
}

/// "a = 4, 5, 7; b = 2" for the settings `a = 4`, `a = 5`, `a = 7` and `b = 2`.
fn by_constant(settings: &[String]) -> String {
    let pairs: Vec<_> = settings.iter().filter_map(|setting| setting.rsplit_once(" = ")).collect();
    let values = |alike: &[(&str, &str)]| {
        format!("{} = {}", alike[0].0, alike.iter().map(|pair| pair.1).collect::<Vec<_>>().join(", "))
    };
    pairs.chunk_by(|a, b| a.0 == b.0).map(values).collect::<Vec<_>>().join("; ")
}

/// The lines that go and those that come, each with the number of the line that it replaces or precedes.
fn changed_lines(text: &str, edits: &[Edit]) -> Vec<(usize, char, String)> {
    let positions = Lines::new(text);
    let line_of = |offset| positions.locate(offset).0;
    let mut changes = Vec::new();
    for group in edits.chunk_by(|one, next| line_of(one.span.end) == line_of(next.span.start)) {
        let Span { start, end } = group[0].span.to(group[group.len() - 1].span);
        let first = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let last = text[end..].find('\n').map_or(text.len(), |length| end + length);
        let after = edited_within(text, Span::new(first, last), group);
        let (old, new) = (Vec::from_iter(text[first..last].lines()), Vec::from_iter(after.lines()));
        for (sign, lines, others) in [('-', &old, &new), ('+', &new, &old)] {
            // Each line on the other side accounts for one on this side, so a new line that repeats an old one shows.
            let mut unmatched: Vec<_> = others.iter().map(|line| line.trim_end()).collect();
            let mut is_new = |line: &str| {
                let position = unmatched.iter().position(|other| *other == line.trim_end());
                position.map(|position| unmatched.swap_remove(position)).is_none()
            };
            let changed: Vec<_> = lines.iter().rev().filter(|line| !line.trim().is_empty() && is_new(line)).collect();
            let changed = changed.into_iter().rev();
            changes.extend(changed.map(|line| (line_of(start), sign, (*line).to_owned())));
        }
    }
    changes
}
