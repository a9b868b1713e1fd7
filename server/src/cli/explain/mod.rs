//! `petrel explain`

mod notation;
mod page;
mod questions;
mod structure;
mod verdicts;

use std::path::PathBuf;

use petrel_analysis::{Stop, liveness_program, theta_net};
use petrel_ide::structure::Structure;
use petrel_ide::summary::Summary;
use petrel_ide::wording;
use petrel_syntax::{Format, write};

use self::page::Page;
use super::output::{HEADING, styled};
use super::subject::{Study, Subject};
use super::worker::in_time;
use super::{Failure, Status, output, render, survey};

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
    let is_question = args.way_back.is_some() || args.marking.is_some() || args.theta.is_some() || args.ilp.is_some();
    args.subject.study(|study| {
        if is_question {
            answer(args, study)?;
            export(args, study)?;
        } else {
            output::print(&report(study, args.all)?)?;
        }
        Ok(Status::Fine)
    })
}

fn answer(args: &Args, study: &Study) -> Result<(), Failure> {
    let net = study.net();
    let wrong = |flag: &'static str| move |message| Failure::trouble(format!("{flag}: {message}"));
    let steps =
        args.way_back.as_ref().map(|text| notation::steps(net, text)).transpose().map_err(wrong("--way-back"))?;
    let marking =
        args.marking.as_ref().map(|text| notation::marking(net, text)).transpose().map_err(wrong("--marking"))?;
    let (own, is_whole) = (study.clone(), args.all);
    let text = in_time(study.doing("analysing"), &study.clock, move || {
        let (mut page, share) = (Page::new(own.net(), is_whole), |parts| own.clock.part(parts).left());
        marking.iter().for_each(|marking| questions::about_marking(&mut page, marking, &share));
        steps.iter().try_for_each(|steps| questions::way_back(&mut page, steps, &share)).map(|()| page.text)
    })?;
    let text = text.transpose().map_err(wrong("--way-back"))?;
    output::print(&text.unwrap_or_else(|| format!("Unknown: {}.\n", Stop::Time)))
}

fn report(study: &Study, is_whole: bool) -> Result<String, Failure> {
    let (Study { input, model, clock }, net) = (study, study.net());
    let (own, first_part) = (study.clone(), clock.part(4));
    let limits = first_part.left();
    let structure =
        in_time(study.doing("looking for invariants"), &first_part, move || Structure::of(own.net(), &limits))?;
    let report = survey::analyse(input, model, model.options(&clock.left()), clock)?;
    let mut page = Page::new(net, is_whole);
    let summary = Summary::of(model, net, Some(&report)).line();
    page.text += &format!("{}: {}\n{summary}\n", styled(HEADING, &input.name), render::size(net));
    page.text.extend(model.document.notes.iter().map(|note| format!("{}.\n", wording::capitalised(note))));
    structure::classes(&mut page, &report);
    structure::invariants(&mut page, model, &report, &structure.unwrap_or_default());
    verdicts::verdicts(&mut page, &report);
    verdicts::claims(&mut page, model, &report);
    Ok(page.text)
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
