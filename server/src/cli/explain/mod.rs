//! `petrel explain`

mod notation;
mod page;
mod questions;
mod structure;
mod verdicts;

use std::path::PathBuf;

use petrel_analysis::{Limits, analyse, liveness_program, theta_net};
use petrel_ide::model::Model;
use petrel_ide::structure::Structure;
use petrel_ide::summary::Summary;
use petrel_ide::wording;
use petrel_net::Net;
use petrel_syntax::{Format, write};

use self::page::Page;
use super::input::{Input, Subject};
use super::output::{HEADING, styled};
use super::{Failure, Status, output, render};

const EXAMPLES: &str = "\
Examples:
  petrel explain pool.petri
  petrel explain pool.petri --way-back '3*(Enter GetK) GetB'
  petrel explain pool.petri --marking Out=14,InBath=1,Bags=9,Cabins=6
  petrel explain pool.petri --theta theta.petri --ilp pool.lp

With --way-back, --marking, --theta or --ilp, only those are answered.";

/// Show classes, invariants, siphons and the evidence for each verdict
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Do not cut long lists, sums and sequences short
    #[arg(long)]
    all: bool,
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
    let (input, model, clock) = args.subject.open()?;
    let net = input.net(&model)?;
    let share = |parts: u32| {
        let mut limits = clock.left();
        limits.time = limits.time.map(|time| time / parts);
        limits
    };
    let wrong = |flag: &'static str| move |message| Failure::trouble(format!("{flag}: {message}"));
    let steps =
        args.way_back.as_ref().map(|text| notation::steps(net, text)).transpose().map_err(wrong("--way-back"))?;
    let marking =
        args.marking.as_ref().map(|text| notation::marking(net, text)).transpose().map_err(wrong("--marking"))?;
    let mut page = Page::new(net, args.all);
    output::with_spinner(format!("{}: analysing", input.name), || {
        if steps.is_none() && marking.is_none() && args.theta.is_none() && args.ilp.is_none() {
            report(&mut page, &input, &model, &share);
        }
        marking.iter().for_each(|marking| questions::about_marking(&mut page, marking, &share));
        steps.iter().try_for_each(|steps| questions::way_back(&mut page, steps, &share)).map_err(wrong("--way-back"))
    })?;
    output::print(&page.text)?;
    export(args, net, &share(1))?;
    Ok(Status::Fine)
}

/// `share(n)` gives an n-th of the time that is left.
fn report(page: &mut Page<'_>, input: &Input, model: &Model, share: &dyn Fn(u32) -> Limits) {
    let structure = Structure::of(page.net, &share(4));
    let report = analyse(page.net, &model.options(&share(1)));
    let summary = Summary::of(model, page.net, Some(&report)).line();
    page.text += &format!("{}: {}\n{summary}\n", styled(HEADING, &input.name), render::size(page.net));
    page.text.extend(model.document.notes.iter().map(|note| format!("{}.\n", wording::capitalised(note))));
    structure::classes(page, &report);
    structure::invariants(page, model, &report, &structure);
    verdicts::verdicts(page, &report);
    verdicts::claims(page, model, &report);
}

fn export(args: &Args, net: &Net, limits: &Limits) -> Result<(), Failure> {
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
