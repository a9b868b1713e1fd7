//! `petrel trace`

use petrel_analysis::{Property, Report};
use petrel_ide::model::{Model, Selection};
use petrel_ide::trace::{self, Topic};

use super::claims::{Claims, claims_called};
use super::input::property_among;
use super::output::{HEADING, styled};
use super::subject::{Study, Subject};
use super::{Failure, Status, output, survey};

const EXAMPLES: &str = "\
Examples:
  petrel trace philosophers.petri
  petrel trace producer-consumer.petri --property bounded
  petrel trace pool.petri --set cabins=5 --claim live

Without --property or --claim it shows the first claim that fails, or else the worst failure of a verdict.";

/// Print a witness step by step, and who waits for what at its end
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The verdict whose witness to print
    #[arg(long, value_name = "NAME", value_parser = property_among(Property::ALL))]
    property: Option<Property>,
    /// The claim whose witness to print: its name, its words, or its number counted from 1
    #[arg(long, value_name = "NAME", conflicts_with = "property")]
    claim: Option<String>,
    #[command(flatten)]
    more: Claims,
    #[command(flatten)]
    subject: Subject,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    // Soundness tells whether a deadlock is only the end of a workflow.
    let only = args.property.map(|property| Selection { properties: vec![property, Property::Sound], claims: false });
    args.subject.study_with(&args.more.sources()?, only, |study| {
        let (Study { input, model, clock }, net) = (study, study.net());
        let claims = args.claim.as_ref().map(|wanted| claims_called(model, wanted)).transpose()?;
        let mut options = model.options(&clock.left());
        options.siphons = false;
        let report = survey::analyse(input, model, options, clock)?;
        let topic = match (args.property, claims) {
            (Some(property), _) => Some(Topic::Verdict(property)),
            (_, Some(claims)) => Some(Topic::Claim(most_telling(model, &report, &claims))),
            _ => Topic::first(model, net, &report),
        };
        let found = topic.ok_or_else(|| "no verdict or claim has a run to show".to_owned());
        let found = found.and_then(|topic| trace::of(model, net, &report, topic));
        let found = found.map_err(|why| Failure::faulty(format!("{}: {why}", input.name)))?;
        let mut text = format!("{}: {}\n\n", styled(HEADING, &input.name), found.title);
        for line in &found.lines {
            text += &if line.text.is_empty() { "\n".to_owned() } else { format!("  {}\n", line.text) };
        }
        output::print(&text).map(|()| Status::Fine)
    })
}

/// The first that fails, or else the first.
fn most_telling(model: &Model, report: &Report, claims: &[usize]) -> usize {
    let judgements = model.judgements(report);
    claims.iter().copied().find(|&index| judgements[index].value == Some(false)).unwrap_or(claims[0])
}
