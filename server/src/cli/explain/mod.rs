//! `petrel explain`

mod behaviour;
mod dataflow;
mod dossier;
mod matrix;
mod nodes;
mod notation;
mod page;
mod parts;
mod questions;
mod structure;
mod verdicts;

use std::path::PathBuf;

use petrel_analysis::{Class, Stop, liveness_program, theta_net};
use petrel_ide::summary::Summary;
use petrel_ide::{diagnostics, wording};
use petrel_net::{Net, Node};
use petrel_syntax::{Format, write};
use serde::Serialize;

use self::dossier::Dossier;
use self::page::{LONGEST_LIST, Page, Style};
use super::checked::Checked;
use super::data::{Fields, data};
use super::output::{HEADING, styled};
use super::subject::{Study, Subject};
use super::worker::in_time;
use super::{Failure, OutputFormat, Status, json, output, render};

const EXAMPLES: &str = "\
Examples:
  petrel explain pool.petri
  petrel explain pool.petri --place InBath --transition GetK
  petrel explain dataflow.petri --format json
  petrel explain pool.petri --way-back '3*(Enter GetK) GetB'
  petrel explain pool.petri --marking Out=14,InBath=1,Bags=9,Cabins=6
  petrel explain pool.petri --theta theta.petri --ilp pool.lp

With --place, --transition, --way-back, --marking, --theta or --ilp, only those are answered.";

/// Show classes, invariants, siphons, levels of liveness and why each verdict holds
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Do not cut long lists, sums and sequences short
    #[arg(long)]
    all: bool,
    /// JSON has all that the text has, and cuts nothing short
    #[arg(long, value_enum, default_value = "text")]
    format: OutputFormat,
    /// Tell all about this place; may be repeated
    #[arg(long, value_name = "NAME")]
    place: Vec<String>,
    /// Tell all about this transition; may be repeated
    #[arg(long, value_name = "NAME")]
    transition: Vec<String>,
    /// Fire these steps, then find the way back to the initial marking; n*(a b) repeats
    #[arg(long, value_name = "STEPS")]
    way_back: Option<String>,
    /// Tell whether and how this marking is reached; places that it leaves out are empty
    #[arg(long, value_name = "PLACE=TOKENS,...")]
    marking: Option<String>,
    /// Write the Θ net, in the format of the extension; - is standard output
    #[arg(long, value_name = "FILE")]
    theta: Option<PathBuf>,
    /// Write the integer program that decides liveness, in LP format; - is standard output
    #[arg(long, value_name = "FILE")]
    ilp: Option<PathBuf>,
    #[command(flatten)]
    subject: Subject,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let style = Style { is_json: args.format == OutputFormat::Json, is_whole: args.all };
    let asks = args.way_back.is_some() || args.marking.is_some() || args.place.len() + args.transition.len() > 0;
    args.subject.study(|study| {
        if asks {
            output::print(&answer(args, study, style)?)?;
        } else if args.theta.is_none() && args.ilp.is_none() {
            output::print(&report(study, style)?)?;
        }
        export(args, study).map(|()| Status::Fine)
    })
}

fn wrong(flag: &'static str) -> impl Fn(String) -> Failure {
    move |message| Failure::trouble(format!("{flag}: {message}"))
}

fn answer(args: &Args, study: &Study, style: Style) -> Result<String, Failure> {
    let net = study.net();
    let steps =
        args.way_back.as_ref().map(|text| notation::steps(net, text)).transpose().map_err(wrong("--way-back"))?;
    let marking =
        args.marking.as_ref().map(|text| notation::marking(net, text)).transpose().map_err(wrong("--marking"))?;
    let (nodes, mut page) = (named_nodes(args, net)?, Page::new(net, style));
    if !nodes.is_empty() {
        // The runs for the nodes, and the other questions, get the rest of the time.
        let first_half = Study { clock: study.clock.part(2), ..study.clone() };
        let places = nodes.iter().filter_map(|&node| if let Node::Place(place) = node { Some(place) } else { None });
        let dossier = Dossier::gather(&first_half, places.collect())?;
        let (own, asked, limits) = (study.clone(), nodes.clone(), study.clock.part(2).left());
        let probes =
            in_time(study.doing("looking for runs"), &study.clock, move || nodes::probes(own.net(), &asked, &limits))?;
        nodes::describe(&mut page, &dossier, &dossier.bounds(&study.model), &nodes, &probes.unwrap_or_default());
    }
    let own = study.clone();
    let answers = in_time(study.doing("analysing"), &study.clock, move || {
        let (mut page, share) = (Page::new(own.net(), style), |parts| own.clock.part(parts).left());
        if let Some(marking) = &marking {
            questions::about_marking(&mut page, marking, &share);
        }
        if let Some(steps) = &steps {
            questions::way_back(&mut page, steps, &share)?;
        }
        Ok((page.text, page.fields))
    })?;
    let late = || (format!("Unknown: {}.\n", Stop::Time), Some(vec![("reason", data(Stop::Time.to_string()))]));
    let (text, fields) = answers.transpose().map_err(wrong("--way-back"))?.unwrap_or_else(late);
    if !page.text.is_empty() && !text.is_empty() {
        page.text.push('\n');
    }
    page.text += &text;
    fields.into_iter().flatten().for_each(|(key, value)| page.put(key, || value));
    Ok(page.fields.map_or(page.text, |fields| json::line(&Fields(fields))))
}

fn named_nodes(args: &Args, net: &Net) -> Result<Vec<Node>, Failure> {
    let places = args.place.iter().map(|name| notation::node(net, name, true).map_err(wrong("--place")));
    let transitions =
        args.transition.iter().map(|name| notation::node(net, name, false).map_err(wrong("--transition")));
    let mut nodes = Vec::new();
    for node in places.chain(transitions) {
        let node = node?;
        if !nodes.contains(&node) {
            nodes.push(node);
        }
    }
    Ok(nodes)
}

/// The JSON of `petrel check`, and all that `explain` adds to it.
#[derive(Serialize)]
struct Explained<'a, Checked> {
    #[serde(flatten)]
    checked: Checked,
    #[serde(flatten)]
    more: Fields<'a>,
}

fn report(study: &Study, style: Style) -> Result<String, Failure> {
    let (Study { input, model, .. }, net) = (study, study.net());
    let mut page = Page::new(net, style);
    let shown = if style.is_json { usize::MAX } else { page.most(LONGEST_LIST) };
    let dossier = Dossier::gather(study, net.place_ids().take(shown).collect())?;
    let (report, bounds) = (&*dossier.report, dossier.bounds(model));
    let summary = Summary::of(model, net, Some(report)).line();
    page.text += &format!("{}: {}\n{summary}\n", styled(HEADING, &input.name), render::size(net));
    page.text.extend(model.document.notes.iter().map(|note| format!("{}.\n", wording::capitalised(note))));
    page.put("summary", || data(summary));
    structure::classes(&mut page, report);
    matrix::incidence(&mut page);
    structure::semiflows(&mut page, &dossier.structure);
    behaviour::bounds(&mut page, &dossier, &bounds);
    structure::siphons_and_traps(&mut page, report, &dossier.structure);
    if report.classes.contains(Class::Wmg) && !net.transitions().is_empty() && !net.has_inhibitors() {
        dataflow::dataflow(&mut page, &dossier, &bounds);
    }
    behaviour::levels(&mut page, &dossier);
    behaviour::home(&mut page, &dossier);
    verdicts::verdicts(&mut page, &dossier);
    verdicts::claims(&mut page, model, &dossier);
    let Some(fields) = page.fields else { return Ok(page.text) };
    let diagnostics = diagnostics::of(model, Some(report));
    let checked = Checked { input, sources: &[], model: Some(model), report: Some(report), diagnostics };
    Ok(json::line(&Explained { checked: json::checked(&checked, &dossier.details.claims), more: Fields(fields) }))
}

fn export(args: &Args, study: &Study) -> Result<(), Failure> {
    let (net, limits) = (study.net(), &study.clock.left());
    let lacks = |what: &str, why: String| Failure::faulty(format!("there is no {what}: {why}"));
    if let Some(path) = &args.theta {
        let theta = theta_net(net).map_err(|obstacle| lacks("Θ net", obstacle.describe(net)))?;
        let format = Format::from_path(path).unwrap_or(Format::Petri);
        let written = write(&theta, format).map_err(|error| lacks("Θ net in that format", error.to_string()))?;
        written.losses.iter().for_each(|loss| output::complain(output::WARNING, "warning", loss));
        output::deliver(path, &written.text)?;
    }
    if let Some(path) = &args.ilp {
        let program =
            liveness_program(net, limits).map_err(|obstacle| lacks("integer program", obstacle.describe(net)))?;
        output::deliver(path, &program)?;
    }
    Ok(())
}
