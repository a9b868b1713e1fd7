//! `petrel repair`

mod json;
mod text;

use std::sync::Arc;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use petrel_analysis::{Class, Options, Property, RepairGoal, RepairKind, RepairRequest, Verdict};
use petrel_ide::claim_choice::ClaimChoice;
use petrel_ide::repair::{self, Goal, Offer, Wish, stands_for, with_settings_written};
use petrel_ide::wording;
use petrel_syntax::NodeSource;

use super::claims::{self, Claims};
use super::input::property_among;
use super::output::{HEADING, styled};
use super::subject::{Study, Subject};
use super::worker::{SoFar, in_time};
use super::{Failure, OutputFormat, Status, output, survey};

const EXAMPLES: &str = "\
Examples:
  petrel repair cell.petri --only monitors
  petrel repair cell.petri --uncontrollable load_oven --fixed robot
  petrel repair cell.petri --set extractors=2 --claim fumes
  petrel repair producer-consumer.petri --property bounded --apply
  petrel repair pool.petri --set cabins=5 --format json

Every repair is proved to meet the goal, and says what it costs.
The values of --set become part of the repaired text.";

/// Propose proved edits that give a net a property, or make an `always` claim hold
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The property to bring about [default: live]
    #[arg(long, value_name = "NAME", value_parser = property_among(RepairRequest::PROPERTIES))]
    property: Option<Property>,
    /// The claim to make true: its name, its words, or its number counted from 1 [default: those of --expect]
    #[arg(long, value_name = "NAME", conflicts_with = "property")]
    claim: Option<String>,
    /// Use only these kinds of repair
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = kind())]
    only: Vec<RepairKind>,
    /// Transitions that no new place may block; a name without its indices stands for all
    #[arg(long, value_name = "T,…")]
    uncontrollable: Vec<String>,
    /// Places whose tokens stay as they are
    #[arg(long, value_name = "P,…")]
    fixed: Vec<String>,
    /// Write the best repair to the file, or with --apply=N the one of that number
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    apply: Option<std::num::NonZeroUsize>,
    /// JSON has the whole repaired text of each
    #[arg(long, value_enum, default_value = "text")]
    format: OutputFormat,
    #[command(flatten)]
    more: Claims,
    #[command(flatten)]
    subject: Subject,
}

fn kind() -> impl TypedValueParser<Value = RepairKind> {
    PossibleValuesParser::new(RepairKind::ALL.iter().map(|kind| kind.name()))
        .try_map(|name| RepairKind::from_name(&name).ok_or("no such kind"))
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    args.subject.study_with(&args.more.sources()?, None, |study| match with_settings_written(&study.model) {
        Some(model) => repair(args, &Study { model: Arc::new(model), ..study.clone() }),
        None => repair(args, study),
    })
}

fn repair(args: &Args, study: &Study) -> Result<Status, Failure> {
    let (Study { input, model, .. }, net) = (study, study.input.net(&study.model)?);
    if args.apply.is_some() {
        refuse_unless_editable(study)?;
    }
    let wish = wish(args, study)?;
    let verdict = verdict(study, &wish)?;
    let offer = match verdict.value {
        Some(false) => search(study, &wish)?,
        value => Offer { is_cut_short: value.is_none() && study.clock.is_mostly_used(), ..Offer::default() },
    };
    let wanted = args.apply.filter(|_| verdict.value != Some(true));
    let applied = wanted.and_then(|number| offer.settled(number.get() - 1));
    if let Some(repair) = applied {
        output::replace_file(&input.path, &repair.text(model))?;
    }
    if args.format == OutputFormat::Json {
        let notes = text::notes(net, &wish, &offer);
        output::print_verbatim(&super::json::line(&json::offered(model, net, verdict.value, &offer, &notes)))?;
    } else {
        let state = text::state(&wish.goal, verdict.value);
        let told = match (applied, verdict.value) {
            (Some(repair), _) => text::applied(model, &wish.goal, repair),
            (None, None) => format!("{state}: {}.\n", wording::grounds(&verdict)),
            (None, Some(true)) => format!("{state} already.\n"),
            (None, Some(false)) => text::offered(model, net, &wish, &offer, is_editable(study)),
        };
        let is_default_goal =
            args.property.is_none() && args.claim.is_none() && wish.goal == Goal::Property(Property::Live);
        let has_nothing_to_do = is_default_goal && verdict.value.is_some() && offer.repairs.is_empty();
        let hint = if has_nothing_to_do { other_goal(study) } else { String::new() };
        output::print(&format!("{} {told}{hint}", styled(HEADING, &input.name)))?;
    }
    let Some(number) = wanted.filter(|_| applied.is_none()) else { return Ok(Status::Fine) };
    let why = match offer.is_cut_short {
        true => format!("the search was cut short before repair {number} was settled"),
        false => format!("there is no repair {number}"),
    };
    Err(Failure::faulty(format!("{why}, so {} is unchanged", input.name)))
}

fn is_editable(Study { input, model, .. }: &Study) -> bool {
    !input.is_stdin() && model.document.format.is_editable()
}

fn refuse_unless_editable(study: &Study) -> Result<(), Failure> {
    let Study { input, model, .. } = study;
    if !is_editable(study) {
        return Err(Failure::trouble("--apply edits .petri and Tina files; `petrel convert` makes one"));
    }
    // The settings that could be written into the text are no longer among the options.
    match model.read_options.set.iter().find(|(name, _)| model.map().setting(name).is_some()) {
        None => Ok(()),
        Some((name, _)) => Err(Failure::trouble(format!(
            "--apply cannot write the value of `{}` into {}; change it where it is declared",
            wording::short(name),
            input.name
        ))),
    }
}

fn wish(args: &Args, study: &Study) -> Result<Wish, Failure> {
    let (map, mut kinds) = (study.model.map(), RepairKind::ALL.to_vec());
    kinds.retain(|kind| args.only.is_empty() || args.only.contains(kind));
    Ok(Wish {
        goal: goal(args, study)?,
        uncontrollable: nodes_called(&args.uncontrollable, &map.transitions, "--uncontrollable", "transition")?,
        fixed: nodes_called(&args.fixed, &map.places, "--fixed", "place")?,
        kinds,
    })
}

fn goal(args: &Args, study: &Study) -> Result<Goal, Failure> {
    let Study { input, model, .. } = study;
    let Some(choice) = claims::chosen(model, args.claim.as_deref(), args.property)? else {
        return study.can_have(args.property.unwrap_or(Property::Live)).map(Goal::Property);
    };
    let refusal = format!(
        "{}: {} cannot be repaired. A repair is for `always` and a condition on the marking, or for {}",
        input.name,
        choice.quoted(),
        RepairRequest::PROPERTIES.iter().map(|property| property.name()).collect::<Vec<_>>().join(", ")
    );
    Goal::of_claims(model, choice).ok_or_else(|| Failure::trouble(refusal))
}

/// Splits the lists at their commas, unless one is a node's name as it stands. Each word must stand for some node.
fn nodes_called(lists: &[String], nodes: &[NodeSource], option: &str, noun: &str) -> Result<Vec<String>, Failure> {
    let is_known = |word: &str| nodes.iter().any(|node| stands_for(word, &node.name));
    let words = lists.iter().flat_map(|list| if is_known(list) { vec![&**list] } else { list.split(',').collect() });
    let known = |word: &str| match is_known(word) {
        true => Ok(word.to_owned()),
        false => {
            let names = wording::list(nodes.iter().map(|node| wording::short(&node.name)));
            let word = wording::short(word);
            Err(Failure::trouble(format!("{option} names `{word}`, which is no {noun}; the net has {names}")))
        }
    };
    words
        .map(|word| if is_known(word) { word } else { word.trim() })
        .filter(|word| !word.is_empty())
        .map(known)
        .collect()
}

/// Whether the net meets the goal as it is.
fn verdict(Study { input, model, clock }: &Study, wish: &Wish) -> Result<Verdict, Failure> {
    let mut options = Options::only(&[], &clock.left());
    match wish.request(model).map(|request| request.goal) {
        Some(RepairGoal::Always(condition)) => options.goals = vec![condition.negated()],
        Some(RepairGoal::Property(property)) => options.properties = vec![property],
        _ => {}
    }
    options.ends.clone_from(&model.document.ends);
    let mut report = survey::analyse(input, model, options, clock)?;
    match wish.goal {
        Goal::Property(Property::Sound) if !report.classes.contains(Class::Workflow) => Err(Failure::faulty(format!(
            "{} is no workflow net, so it cannot be made sound; `petrel explain` says why it is none",
            input.name
        ))),
        Goal::Property(property) => Ok(report.verdicts.remove(&property).unwrap_or_default()),
        Goal::Claim(_) => {
            let mut breach = report.goals.pop().unwrap_or_default();
            breach.value = breach.value.map(|is_reached| !is_reached);
            Ok(breach)
        }
    }
}

/// The repairs for a net that misses the goal.
fn search(study: &Study, wish: &Wish) -> Result<Offer, Failure> {
    let Study { input, model, clock } = study;
    if !repair::can_be_written(model) {
        let kind = if model.map().is_unfolded() { "a coloured net" } else { "its format" };
        return Err(Failure::faulty(format!(
            "{} {}, but no repair can be written in {kind}; `petrel convert` makes a .petri file of it",
            input.name,
            text::state(&wish.goal, Some(false))
        )));
    }
    let known = SoFar::new(Offer { is_cut_short: true, ..Offer::default() });
    let (model, wish, limits, so_far) = (Arc::clone(model), wish.clone(), clock.left(), known.clone());
    let search = move || repair::offer(&model, &wish, &limits, &mut |offer| so_far.lock().clone_from(offer));
    let offer = in_time(study.doing("looking for repairs"), clock, search)?;
    Ok(offer.unwrap_or_else(|| known.lock().clone()))
}

/// A note on what fails besides liveness and can be repaired, or nothing.
fn other_goal(Study { input, model, clock }: &Study) -> String {
    if clock.is_used_up() {
        return String::new();
    }
    let mut options = model.options(&clock.part(4).left());
    (options.siphons, options.shorten) = (false, false);
    options.properties = [model.claimed_properties(), vec![Property::Sound, Property::CanFinish]].concat();
    let Ok(report) = survey::analyse(input, model, options, clock) else { return String::new() };
    let failed = [Property::CanFinish, Property::Sound].into_iter().filter(|&end| report.value(end) == Some(false));
    let claims = model.judgements(&report).into_iter().filter(|claim| claim.value == Some(false));
    let claims = claims.filter_map(|claim| Goal::of_claims(model, ClaimChoice::of(model, claim.expectation)));
    let other = failed.map(Goal::Property).chain(claims).find(|goal| *goal != Goal::Property(Property::Live));
    other.map_or(String::new(), |goal| {
        let (state, option) = (text::state(&goal, Some(false)), goal.option(model));
        format!("{} it {state}, and {option} looks for a repair of that\n", styled(HEADING, "note:"))
    })
}
