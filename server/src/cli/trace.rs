//! `petrel trace`

use petrel_analysis::{Property, Report};
use petrel_ide::model::Model;
use petrel_ide::trace::{self, Topic};
use petrel_ide::wording;

use super::claims::Claims;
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
    args.subject.study_with(&args.more.sources()?, |study| {
        let (Study { input, model, clock }, net) = (study, study.net());
        let claims = args.claim.as_ref().map(|wanted| claims_called(model, wanted)).transpose()?;
        let mut options = model.options(&clock.left());
        options.siphons = false;
        if let Some(property) = args.property {
            (options.goals, options.questions) = Default::default();
            options.properties.retain(|&other| other == property || other == Property::Sound);
        }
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
        text.extend(
            found
                .lines
                .iter()
                .map(|line| if line.text.is_empty() { "\n".into() } else { format!("  {}\n", line.text) }),
        );
        output::print(&text).map(|()| Status::Fine)
    })
}

/// The indices of the claims that a user may mean. In a loop, a name stands for all turns.
pub(super) fn claims_called(model: &Model, wanted: &str) -> Result<Vec<usize>, Failure> {
    let claims = &model.document.expectations;
    let is_named =
        |name: &String| name.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with('['));
    let named: Vec<_> = (0..claims.len()).filter(|&index| claims[index].name.as_ref().is_some_and(is_named)).collect();
    let spelt = || claims.iter().position(|claim| claim.text == wanted.trim());
    let numbered = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < claims.len());
    if !named.is_empty() {
        return Ok(named);
    }
    spelt().or_else(numbered).map(|index| vec![index]).ok_or_else(|| {
        let titles =
            claims.iter().map(|claim| format!("`{}`", wording::clip(claim.name.as_ref().unwrap_or(&claim.text), 80)));
        let known = if claims.is_empty() { "none".to_owned() } else { wording::list(titles) };
        Failure::trouble(format!("there is no claim `{}`; the file has {known}", wording::clip(wanted, 80)))
    })
}

/// The first that fails, or else the first.
fn most_telling(model: &Model, report: &Report, claims: &[usize]) -> usize {
    let judgements = model.judgements(report);
    claims.iter().copied().find(|&index| judgements[index].value == Some(false)).unwrap_or(claims[0])
}
