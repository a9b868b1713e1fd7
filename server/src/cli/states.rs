//! `petrel states`

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use petrel_analysis::{Amount, StateCounts, Stop, Unknown, count_states};
use petrel_ide::convert::Target;
use petrel_ide::states::{self, Chart, Drawn, Link, READABLE, Spot};
use petrel_ide::wording;
use petrel_net::{Net, Node};
use petrel_syntax::Picture;
use petrel_syntax::draw::Fate;
use petrel_syntax::limits::PICTURE_NODES;

use super::data::{self, Data, data};
use super::output::{FAINT, HEADING, styled};
use super::subject::{Study, Subject};
use super::worker::in_time;
use super::{Failure, OutputFormat, Status, json, output, render};

const EXAMPLES: &str = "\
Examples:
  petrel states pool.petri
  petrel states philosophers.petri --set n=100 --format json
  petrel states philosophers.petri --set n=2 --graph
  petrel states producer-consumer.petri --output graph.svg

An unbounded net gets its coverability graph. A graph that is too large to read is drawn as its components.";

/// Count the reachable markings, or draw their graph
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Whom the output is for
    #[arg(long, value_enum, default_value = "text", conflicts_with_all = ["to", "output"])]
    format: OutputFormat,
    /// List the graph as well, a state a line
    #[arg(long, conflicts_with_all = ["to", "output"])]
    graph: bool,
    /// Draw the graph; by default in the format that the extension of --output says
    #[arg(long, value_name = "FORMAT", value_parser = pictures())]
    to: Option<Picture>,
    /// Draw the graph into this file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Show so many states one by one, and a larger graph by its components
    #[arg(long, value_name = "N", default_value_t = READABLE as u64)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=PICTURE_NODES as u64))]
    max_states: u64,
    #[command(flatten)]
    subject: Subject,
}

fn picture(name: &str) -> Option<Picture> {
    Target::from_name(&name.to_lowercase())?.picture()
}

fn pictures() -> impl TypedValueParser<Value = Picture> {
    PossibleValuesParser::new(["svg", "dot", "tikz"]).try_map(|name| picture(&name).ok_or("no such format"))
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    if args.to.is_some() || args.output.is_some() {
        let destination = args.output.as_deref().unwrap_or(Path::new("-"));
        let format = args.to.or_else(|| picture(destination.extension()?.to_str()?));
        let format =
            format.ok_or_else(|| Failure::trouble("the name after --output does not tell the format; add --to"))?;
        return args.subject.study(|study| draw(study, args.max_states as usize, format, destination));
    }
    let mut has_a_net = false;
    let status = args.subject.study(|study| {
        has_a_net = true;
        count(study, args)
    });
    if let (Err(failure), false, OutputFormat::Json) = (&status, has_a_net, args.format) {
        let figures = FIGURES.map(|(key, ..)| (key, data(())));
        output::print_verbatim(&json::line(&data::object(
            figures.into_iter().chain([("error", data(&failure.message))]),
        )))?;
    }
    status
}

fn draw(study: &Study, most: usize, format: Picture, destination: &Path) -> Result<Status, Failure> {
    let (own, limits) = (study.clone(), study.clock.left());
    let drawn = in_time(study.doing("listing the markings"), &study.clock, move || {
        let (chart, drawing) = Drawn::of(own.net(), most, &limits).picture?;
        Ok((drawing.write(format, &[]), chart.note()))
    })?;
    let (text, note) = drawn
        .unwrap_or_else(|| Err(Stop::Time.to_string()))
        .map_err(|why: String| Failure::faulty(format!("{}: there is no picture: {why}", study.input.name)))?;
    note.iter().for_each(|note| output::complain(HEADING, "note", note));
    output::deliver(destination, &text).map(|()| Status::Fine)
}

type Figure = fn(&StateCounts) -> &Amount;

/// With its key in JSON and its label in text.
const FIGURES: [(&str, &str, Figure); 5] = [
    ("markings", "markings", |counts| &counts.markings),
    ("firings", "firings", |counts| &counts.firings),
    ("dead", "dead markings", |counts| &counts.dead),
    ("most_in_place", "most in a place", |counts| &counts.most_in_place),
    ("most_in_marking", "most in a marking", |counts| &counts.most_in_marking),
];

fn count(study: &Study, args: &Args) -> Result<Status, Failure> {
    let (own, limits) = (study.clone(), study.clock.part(if args.graph { 2 } else { 1 }).left());
    let counts = in_time(study.doing("counting"), &study.clock, move || count_states(own.net(), &limits))?;
    let counts = counts.unwrap_or_default();
    // Where the figures only say "unbounded", the graph is what there is to tell.
    let wants_graph = args.graph || args.format == OutputFormat::Text && states::is_unbounded(&counts);
    let (own, known, most) = (study.clone(), counts.clone(), args.max_states as usize);
    let list = move || states::chart(own.net(), &known, most, &own.clock.left());
    let chart = wants_graph.then(|| in_time(study.doing("listing the markings"), &study.clock, list)).transpose()?;
    let chart = chart.map(|chart| chart.unwrap_or_else(|| Err(Stop::Time.to_string())));
    match args.format {
        OutputFormat::Text => output::print(&as_text(study, &counts, chart.as_ref()))?,
        OutputFormat::Json => output::print_verbatim(&json::line(&as_json(study, &counts, chart.as_ref())))?,
    }
    Ok(Status::Fine)
}

/// A figure that gives no reason is one that came too late.
fn why_unknown(counts: &StateCounts, amount: &Amount) -> String {
    match amount.unknown {
        Some(Unknown::NoMethod) if states::is_unbounded(counts) => "there are endlessly many markings".to_owned(),
        Some(unknown) => unknown.to_string(),
        None => Stop::Time.to_string(),
    }
}

type Listed<'a> = Option<&'a Result<Chart, String>>;

fn as_text(study: &Study, counts: &StateCounts, chart: Listed) -> String {
    let mut text = format!("{}: {}\n", styled(HEADING, &study.input.name), render::size(study.net()));
    for (_, label, figure) in FIGURES {
        let amount = figure(counts);
        let why = if amount.value.is_none() { format!(", as {}", why_unknown(counts, amount)) } else { String::new() };
        text += &format!("  {label:17}  {}{why}\n", wording::quantity(amount));
    }
    text.extend(study.model.document.notes.iter().map(|note| format!("{}.\n", wording::capitalised(note))));
    match chart {
        None => text,
        Some(Err(why)) => format!("{text}\nThere is no graph: {why}.\n"),
        Some(Ok(chart)) => format!("{text}\n{}", table(study.net(), chart)),
    }
}

fn leaving(chart: &Chart, spot: usize) -> &[Link] {
    let [from, to] = [spot, spot + 1].map(|spot| chart.links.partition_point(|link| link.from < spot));
    &chart.links[from..to]
}

fn fate(spot: &Spot) -> Option<&'static str> {
    match spot.fate {
        Fate::Dead => Some("dead"),
        Fate::Terminal => Some("terminal"),
        _ => None,
    }
}

fn table(net: &Net, chart: &Chart) -> String {
    let mut text = chart.note().map(|note| format!("{}\n", styled(FAINT, note))).unwrap_or_default();
    let (letter, width) = (if chart.kind == states::Kind::Components { 'C' } else { 'M' }, chart.spots.len().ilog10());
    for (index, spot) in chart.spots.iter().enumerate() {
        let marks: Vec<_> = (index == 0).then_some("start").into_iter().chain(fate(spot)).collect();
        let marks = if marks.is_empty() { String::new() } else { format!(" ({})", marks.join(", ")) };
        let step = |link: &Link| format!("{} → {letter}{}", wording::transition(net, link.transition), link.to);
        let steps = leaving(chart, index).iter().map(step).collect::<Vec<_>>().join(", ");
        let (parts, colon) = (chart.parts(net, spot).join(", "), if steps.is_empty() { "" } else { ": " });
        text += &format!("  {letter}{index:<width$}  {parts}{marks}{colon}{steps}\n", width = 1 + width as usize);
    }
    text
}

fn as_json(study: &Study, counts: &StateCounts, chart: Listed) -> Data {
    let mut fields = Vec::from(FIGURES.map(|(key, _, figure)| (key, data::quantity(figure(counts).value.as_ref()))));
    let unknown = FIGURES.iter().map(|(_, _, figure)| figure(counts)).find(|amount| amount.value.is_none());
    fields.extend(unknown.map(|amount| ("reason", data(why_unknown(counts, amount)))));
    match chart {
        None => {}
        Some(Err(why)) => fields.extend([("graph", data(())), ("no_graph", data(why))]),
        Some(Ok(chart)) => fields.push(("graph", graph(study.net(), chart))),
    }
    data::object(fields)
}

fn graph(net: &Net, chart: &Chart) -> Data {
    let state = |(index, spot): (usize, &Spot)| {
        let marked = spot.tokens.iter().enumerate().filter(|(_, tokens)| **tokens != Some(0));
        let tokens = |(place, tokens): (usize, &Option<i64>)| {
            (net.name_of(Node::Place(place)), tokens.map_or_else(|| data("unbounded"), data))
        };
        let step = |link: &Link| {
            data::object([("transition", data(net.name_of(Node::Transition(link.transition)))), ("to", data(link.to))])
        };
        data::object([
            ("marking", data::object(marked.map(tokens))),
            ("size", data(spot.states)),
            ("fate", data(fate(spot).unwrap_or("open"))),
            ("steps", data::list(leaving(chart, index).iter().map(step))),
        ])
    };
    data::object([("kind", data(chart.kind.name())), ("states", data::list(chart.spots.iter().enumerate().map(state)))])
}
