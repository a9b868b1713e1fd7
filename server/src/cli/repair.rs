//! `petrel repair`

use std::collections::HashSet;
use std::sync::Arc;

use petrel_analysis::{Options, Property, REPAIRABLE, Verdict};
use petrel_ide::model::Model;
use petrel_ide::repair::{Repair, edited, repairs, with_settings_written};
use petrel_ide::wording;
use petrel_syntax::{Edit, Format, Span};
use serde_json::json;

use super::input::property_among;
use super::output::{BAD, FAINT, GOOD, HEADING, WARNING, styled};
use super::render::Lines;
use super::subject::{Study, Subject};
use super::worker::in_time;
use super::{Failure, OutputFormat, Status, json, output, survey};

const EXAMPLES: &str = "\
Examples:
  petrel repair philosophers.petri --property deadlock_free
  petrel repair producer-consumer.petri --property bounded --apply
  petrel repair pool.petri --set cabins=5 --format json

Every repair is proved to give the property, and to keep each transition that could fire.
The values of --set become part of the repaired text.";

const MOST_CHANGED_LINES: usize = 40;
const LONGEST_LINE: usize = 200;

/// Propose small edits that make a net live, deadlock-free or bounded
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The property to bring about
    #[arg(long, value_name = "NAME", default_value = "live", value_parser = property_among(&REPAIRABLE))]
    property: Property,
    /// Write the best repair to the file, or with --apply=N the one of that number
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    apply: Option<std::num::NonZeroUsize>,
    /// JSON has the whole repaired text of each
    #[arg(long, value_enum, default_value = "text")]
    format: OutputFormat,
    #[command(flatten)]
    subject: Subject,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    args.subject.study(|study| match with_settings_written(&study.model) {
        Some(model) => repair(args, &Study { model: Arc::new(model), ..study.clone() }),
        None => repair(args, study),
    })
}

fn repair(args: &Args, study: &Study) -> Result<Status, Failure> {
    let Study { input, model, clock } = study;
    input.net(model)?;
    if args.apply.is_some() && (input.is_stdin() || model.document.format == Format::Pnml) {
        return Err(Failure::trouble("--apply edits .petri and Tina files; `petrel convert` makes one"));
    }
    let mut report = survey::analyse(input, model, Options::only(&[args.property], &clock.left()), clock)?;
    let verdict = report.verdicts.remove(&args.property).unwrap_or_default();
    let mut found = Vec::new();
    if verdict.value == Some(false) {
        let (model, property, limits) = (Arc::clone(model), args.property, clock.left());
        let search = move || repairs(&model, property, &limits);
        found = in_time(study.doing("looking for repairs"), clock, search)?.unwrap_or_default();
    }
    let chosen = args.apply.filter(|_| verdict.value != Some(true)).map(|number| (number, found.get(number.get() - 1)));
    if let Some((_, Some(repair))) = chosen {
        output::replace_file(&input.path, &repair.text(model))?;
    }
    let file = styled(HEADING, &input.name);
    match (args.format, chosen) {
        (OutputFormat::Json, _) => {
            let entry =
                |repair: &Repair| json!({"title": repair.title, "text": repair.text(model), "breaks": repair.breaks});
            let repairs: Vec<_> = found.iter().map(entry).collect();
            output::print_verbatim(&json::line(&json!({"holds": verdict.value, "repairs": repairs})))?;
        }
        (_, Some((_, Some(repair)))) => {
            let property = wording::property_name(args.property);
            output::print(&format!("{file} is now {property}.\n\n{}", shown(model, "", repair)))?;
        }
        _ => output::print(&format!("{file} {}", offer(study, args, &verdict, &found)))?,
    }
    match chosen {
        Some((number, None)) => {
            Err(Failure::faulty(format!("there is no repair {number}, so {} is unchanged", input.name)))
        }
        _ => Ok(Status::Fine),
    }
}

fn offer(study: &Study, args: &Args, verdict: &Verdict, found: &[Repair]) -> String {
    let Study { model, clock, .. } = study;
    let property = wording::property_name(args.property);
    let means = if args.property == Property::Bounded { "capacities" } else { "monitor places" };
    match (verdict.value, found) {
        (Some(true), _) => format!("is {property} already.\n"),
        (None, _) => format!("may or may not be {property}: {}.\n", wording::grounds(verdict)),
        (Some(false), []) if args.property == Property::Live && runs_down(study) => {
            "is not live, and no tokens or monitor places can make it so.\n\
             It is structurally bounded and not consistent: some firings can never be undone.\n"
                .to_owned()
        }
        (Some(false), []) if clock.is_mostly_used() => {
            format!("is not {property}, and no repair was proved in time; a longer --timeout may find one.\n")
        }
        (Some(false), []) => format!("is not {property}, and no repair by tokens or {means} was found.\n"),
        (Some(false), _) => {
            let each = |(index, repair)| format!("\n{}", shown(model, &format!("{}. ", index + 1), repair));
            let list: String = found.iter().enumerate().map(each).collect();
            let (lead, how) = match found.len() {
                1 => ("This edit is", "--apply writes it to the file."),
                _ => ("Each of these edits is", "--apply writes the first to the file, and --apply=2 the second."),
            };
            let how =
                if model.document.format == Format::Pnml { "--format json gives each repaired text." } else { how };
            format!("is not {property}. {lead} proved to make it so.\n{list}\n{how}\n")
        }
    }
}

fn runs_down(Study { input, model, clock }: &Study) -> bool {
    let asked = [Property::StructurallyBounded, Property::Consistent];
    let report = || survey::analyse(input, model, Options::only(&asked, &clock.left()), clock);
    !clock.is_used_up()
        && report().is_ok_and(|report| asked.map(|property| report.value(property)) == [Some(true), Some(false)])
}

/// The title, the lines that change, and the claims that it would break.
fn shown(model: &Model, number: &str, repair: &Repair) -> String {
    let mut lines = vec![styled(HEADING, format!("{number}{}", repair.title))];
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
    if !repair.breaks.is_empty() {
        let claims =
            wording::list(repair.breaks.iter().map(|claim| format!("`{}`", wording::clip(claim, LONGEST_LINE))));
        lines.push(format!("   {} the net then no longer meets {claims}", styled(WARNING, "but:")));
    }
    lines.join("\n") + "\n"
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
        let moved =
            |edit: &Edit| Edit { span: Span::new(edit.span.start - first, edit.span.end - first), ..edit.clone() };
        let after = edited(&text[first..last], &group.iter().map(moved).collect::<Vec<_>>());
        let (old, new) = (Vec::from_iter(text[first..last].lines()), Vec::from_iter(after.lines()));
        for (sign, lines, others) in [('-', &old, &new), ('+', &new, &old)] {
            let others: HashSet<_> = others.iter().map(|line| line.trim_end()).collect();
            let changed = lines.iter().filter(|line| !line.trim().is_empty() && !others.contains(line.trim_end()));
            changes.extend(changed.map(|line| (line_of(start), sign, (*line).to_owned())));
        }
    }
    changes
}
