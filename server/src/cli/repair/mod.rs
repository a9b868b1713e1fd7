//! `petrel repair`

mod text;

use std::sync::{Arc, Mutex, PoisonError};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use petrel_analysis::{
    Class, Constraint, Options, Property, Repair as Change, RepairGoal, RepairKind, RepairRequest, Verdict,
};
use petrel_ide::claim_choice::ClaimChoice;
use petrel_ide::model::Model;
use petrel_ide::repair::{self, Generality, Goal, Offer, Repair, Wish, stands_for, with_settings_written};
use petrel_ide::{ends, wording};
use petrel_net::{Net, Node};
use petrel_syntax::NodeSource;

use super::claims::Claims;
use super::data::{Data, data, integer, list, object, vector};
use super::input::property_among;
use super::output::{HEADING, styled};
use super::subject::{Study, Subject};
use super::trace::claims_called;
use super::worker::in_time;
use super::{Failure, OutputFormat, Status, json, output, survey};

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
    args.subject.study_with(&args.more.sources()?, |study| match with_settings_written(&study.model) {
        Some(model) => repair(args, &Study { model: Arc::new(model), ..study.clone() }),
        None => repair(args, study),
    })
}

fn repair(args: &Args, study: &Study) -> Result<Status, Failure> {
    let Study { input, model, .. } = study;
    let net = input.net(model)?;
    if args.apply.is_some() && (input.is_stdin() || !model.document.format.is_editable()) {
        return Err(Failure::trouble("--apply edits .petri and Tina files; `petrel convert` makes one"));
    }
    let is_unwritten = |(name, _): &&(String, _)| args.apply.is_some() && model.map().setting(name).is_some();
    if let Some((name, _)) = model.read_options.set.iter().find(is_unwritten) {
        let name = wording::clip(name, 80);
        return Err(Failure::trouble(format!(
            "--apply cannot write the value of `{name}` into {}; change it where it is declared",
            input.name
        )));
    }
    let wish = Wish {
        goal: goal(args, study)?,
        uncontrollable: nodes_called(&args.uncontrollable, &model.map().transitions, "--uncontrollable", "transition")?,
        fixed: nodes_called(&args.fixed, &model.map().places, "--fixed", "place")?,
        kinds: RepairKind::ALL
            .iter()
            .copied()
            .filter(|kind| args.only.is_empty() || args.only.contains(kind))
            .collect(),
    };
    let verdict = verdict(study, &wish)?;
    let offer = match verdict.value {
        Some(false) if !repair::can_be_written(model) => {
            let (state, kind) = (
                text::state(&wish.goal, Some(false)),
                if model.map().is_unfolded() { "a coloured net" } else { "its format" },
            );
            return Err(Failure::faulty(format!(
                "{} {state}, but no repair can be written in {kind}; `petrel convert` makes a .petri file of it",
                input.name
            )));
        }
        Some(false) => search(study, &wish)?,
        value => Offer { is_cut_short: value.is_none() && study.clock.is_mostly_used(), ..Offer::default() },
    };
    let chosen =
        args.apply.filter(|_| verdict.value != Some(true)).map(|number| (number, offer.settled(number.get() - 1)));
    if let Some((_, Some(repair))) = chosen {
        output::replace_file(&input.path, &repair.text(model))?;
    }
    let (file, state) = (styled(HEADING, &input.name), text::state(&wish.goal, verdict.value));
    match (args.format, chosen, verdict.value) {
        (OutputFormat::Json, ..) => output::print_verbatim(&json::line(&object([
            ("holds", data(verdict.value)),
            ("repairs", list(offer.repairs.iter().map(|repair| entry(model, net, repair)))),
            ("cut_short", data(offer.is_cut_short)),
            ("notes", data(text::notes(net, &wish, &offer))),
        ])))?,
        (_, Some((_, Some(repair))), _) => {
            let met = text::state(&wish.goal, Some(true));
            let now = met.strip_prefix("is ").map_or(format!("now {met}"), |rest| format!("is now {rest}"));
            output::print(&format!("{file} {now}.\n\n{}", text::shown(model, "", repair)))?;
        }
        (_, _, None) => output::print(&format!("{file} {state}: {}.\n", wording::grounds(&verdict)))?,
        (_, _, Some(true)) => output::print(&format!("{file} {state} already.\n{}", other_goals(args, study)))?,
        (_, _, Some(false)) => {
            let others = if offer.repairs.is_empty() { other_goals(args, study) } else { String::new() };
            output::print(&format!("{file} {}{others}", text::offered(model, net, &wish, &offer)))?;
        }
    }
    match chosen {
        Some((number, None)) if offer.is_cut_short => Err(Failure::faulty(format!(
            "the search was cut short before repair {number} was settled, so {} is unchanged",
            input.name
        ))),
        Some((number, None)) => {
            Err(Failure::faulty(format!("there is no repair {number}, so {} is unchanged", input.name)))
        }
        _ => Ok(Status::Fine),
    }
}

fn goal(args: &Args, Study { input, model, .. }: &Study) -> Result<Goal, Failure> {
    let claims = &model.document.expectations;
    let choice = match (&args.claim, args.property) {
        (Some(word), _) => ClaimChoice::called(model, word, &claims[claims_called(model, word)?[0]]),
        (None, None) if claims.iter().any(|claim| claim.origin.is_some()) => ClaimChoice::Added,
        (None, property) => return Ok(Goal::Property(property.unwrap_or(Property::Live))),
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
            let names = wording::list(nodes.iter().map(|node| wording::clip(&node.name, 80)));
            let word = wording::clip(word, 80);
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
    let lacks = |what: &str| Err(Failure::faulty(format!("{} {what}", input.name)));
    match wish.goal {
        Goal::Property(Property::CanFinish) if !ends::are_declared(model) => {
            lacks("declares no end with `final`, which can_finish needs")
        }
        Goal::Property(Property::Sound) if !report.classes.contains(Class::Workflow) => {
            lacks("is no workflow net, so it cannot be made sound; `petrel explain` says why it is none")
        }
        Goal::Property(property) => Ok(report.verdicts.remove(&property).unwrap_or_default()),
        Goal::Claim(_) => {
            let mut breach = report.goals.pop().unwrap_or_default();
            breach.value = breach.value.map(|is_reached| !is_reached);
            Ok(breach)
        }
    }
}

fn search(study: &Study, wish: &Wish) -> Result<Offer, Failure> {
    let known = Arc::new(Mutex::new(Offer { is_cut_short: true, ..Offer::default() }));
    let (model, wish, limits, so_far) =
        (Arc::clone(&study.model), wish.clone(), study.clock.left(), Arc::clone(&known));
    let search = move || {
        let mut progress = |offer: &Offer| so_far.lock().unwrap_or_else(PoisonError::into_inner).clone_from(offer);
        repair::offer(&model, &wish, &limits, &mut progress)
    };
    let offer = in_time(study.doing("looking for repairs"), &study.clock, search)?;
    Ok(offer.unwrap_or_else(|| known.lock().unwrap_or_else(PoisonError::into_inner).clone()))
}

/// Where no goal was given and liveness leads nowhere, what else fails that can be repaired.
fn other_goals(args: &Args, Study { input, model, clock }: &Study) -> String {
    if args.property.is_some() || args.claim.is_some() || clock.is_used_up() {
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

fn entry(model: &Model, net: &Net, repair: &Repair) -> Data {
    let proposal = &repair.proposal;
    let mut fields = vec![
        ("title", data(&repair.title)),
        ("text", data(repair.text(model))),
        ("breaks", data(&repair.breaks)),
        ("kind", data(proposal.kind.name())),
    ];
    if let Change::Monitors(places) | Change::Capacities(places) = &proposal.repair {
        fields.push(("constraints", list(places.iter().map(|place| constraint(net, &place.constraint)))));
    }
    if let Some(basis) = proposal.basis {
        fields.extend([("method", data(basis.name())), ("minimal", data(proposal.is_minimal))]);
    }
    if let Some((kept, legal)) = proposal.kept.as_ref().zip(proposal.legal.as_ref()) {
        fields.extend([("kept", integer(kept)), ("legal", integer(legal))]);
    }
    fields.extend(proposal.loses.map(|lost| ("loses", data(lost.name()))));
    if !proposal.kills.is_empty() {
        fields.push(("kills", list(proposal.kills.iter().map(|&id| data(net.name_of(Node::Transition(id)))))));
    }
    let tried = if let Generality::Holds(settings) = &repair.generality { Some(settings) } else { None };
    fields.push(("present_values_only", data(tried.is_none())));
    fields.extend(tried.map(|settings| ("also_proved_with", data(settings))));
    object(fields)
}

/// A sum whose weights are all negative is turned round.
fn constraint(net: &Net, constraint: &Constraint) -> Data {
    let (side, sign) = if constraint.weights.iter().all(|term| term.1 < 0) { ("at_least", -1) } else { ("at_most", 1) };
    let weights = constraint.weights.iter().map(|&(place, weight)| (Node::Place(place), sign * i128::from(weight)));
    object([("weights", vector(net, weights)), (side, integer(sign * i128::from(constraint.at_most)))])
}
