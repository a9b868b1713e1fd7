//! Tells by its lines which tool a text is from, so that one that cannot be read is refused once and by name.

use crate::draft::Draft;
use crate::words::is_blank;
use crate::{Code, Format, Problem, Span};

/// How many lines may come before the one that gives a format away.
const MOST_LINES: usize = 1000;
/// How much of a line is looked at.
const MOST_CHARACTERS: usize = 300;

/// The lines that are not empty, without the blanks around them.
fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split(['\n', '\r']).map(|line| line.trim_matches(is_blank)).filter(|line| !line.is_empty())
}

fn head(line: &str) -> &str {
    line.char_indices().nth(MOST_CHARACTERS).map_or(line, |(end, _)| &line[..end])
}

fn first_word(line: &str) -> &str {
    line.split(is_blank).next().unwrap_or_default()
}

fn has_tina_line(text: &str) -> bool {
    lines(text).any(|line| matches!(first_word(line), "tr" | "pl"))
}

fn has_petri_transition(text: &str) -> bool {
    lines(text).any(|line| first_word(line) == "trans" && line.split('"').step_by(2).any(|part| part.contains("->")))
}

/// The format among those of other tools that the text is in, with the line that shows it.
pub(crate) fn readable(text: &str) -> Option<(Format, &str)> {
    if has_tina_line(text) || has_petri_transition(text) {
        return None;
    }
    let has_marking = text.contains("MARKING");
    lines(text).take(MOST_LINES).find_map(|line| {
        let format = match head(line).split_whitespace().collect::<Vec<_>>()[..] {
            ["PEP"] => Format::Pep,
            ["PLACE", ..] if has_marking => Format::Lola,
            [".places" | ".transitions" | ".flows", ..] | [".type", "PN" | "LPN", ..] => Format::Apt,
            [".graph" | ".inputs" | ".outputs" | ".dummy", ..] => Format::Stg,
            ["p" | "t", x, y, _, _, ..] if x.parse::<f64>().is_ok() && y.parse::<f64>().is_ok() => Format::Ndr,
            _ => return None,
        };
        Some((format, line))
    })
}

/// Puts one refusal in place of the errors of a text that is from another tool.
///
/// Only Tina's grammar is loose enough to accept such a text without an error.
pub(crate) fn refuse_if_foreign(text: &str, format: Format, draft: &mut Draft) {
    let refusal = match format {
        Format::Pnml => None,
        Format::Tina if has_tina_line(text) => script_command(text, draft).map(|line| (line, TINA_SCRIPT.to_owned())),
        _ if format == Format::Tina || draft.problems.has_errors() => recognise(text, format),
        _ => None,
    };
    if let Some((line, what)) = refusal {
        let start = line.as_ptr().addr() - text.as_ptr().addr();
        let span = Span::new(start, start + line.len());
        *draft = Draft::refused(Problem::error(Code::Unsupported, span, format!("this looks like {what}")));
    }
}

fn recognise(text: &str, format: Format) -> Option<(&str, String)> {
    if format == Format::Petri && has_petri_transition(text) {
        return None;
    }
    let is_other = |&(found, _): &(Format, &str)| found != format;
    let misnamed = |(found, line): (Format, _)| {
        (line, format!("{}, not {}; name the file .{}", found.noun(), format.noun(), found.extension()))
    };
    let readable = readable(text);
    // Woflan's places look like those of `.petri`, and any number of them may come first.
    let first_transition = lines(text).find(|line| first_word(line) == "trans");
    let has_rules = lines(text).any(|line| first_word(line) == "rules");
    let unread = lines(text).take(MOST_LINES).chain(first_transition).find_map(|line| {
        let what = relative(head(line), readable.map(|(found, _)| found));
        Some((
            line,
            what.or_else(|| unreadable(head(line), format, has_rules).filter(|_| readable.is_none()))?.to_owned(),
        ))
    });
    let own = || lines(text).take(MOST_LINES).find_map(|line| Some((own_format(head(line), text)?, line)));
    unread.or_else(|| readable.or_else(own).filter(is_other).map(misnamed))
}

/// Whether a line is from the `.petri` language or from PNML.
fn own_format(line: &str, text: &str) -> Option<Format> {
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        _ if line.starts_with('<') && text.trim_start_matches(is_blank).starts_with('<') => Some(Format::Pnml),
        ["trans" | "const" | "expect", _, ..] => Some(Format::Petri),
        _ => None,
    }
}

/// A format that shares its first lines with one that is read.
fn relative(line: &str, of: Option<Format>) -> Option<&'static str> {
    Some(match (of, &line.split_whitespace().collect::<Vec<_>>()[..]) {
        (Some(Format::Lola), ["SORT" | "FUNCTION" | "VAR" | "GUARD", ..]) => {
            "a high-level net of LoLA 1; have LoLA 1 write its low-level net"
        }
        (Some(Format::Lola), ["INITIALMARKING" | "INTERNAL" | "INTERFACE", ..] | ["PLACE", "INTERNAL", _, ..]) => {
            "an open workflow net (.owfn); convert it with the Petri Net API: `petri -iowfn -opnml`"
        }
        (_, [".type", "LTS", ..]) => "a transition system of APT, not a net; APT's `synthesize` makes a net of it",
        (_, [".state", "graph", ..]) => "a state graph (.sg), not a net; `petrify` makes a .g file of it",
        _ => return None,
    })
}

fn unreadable(line: &str, format: Format, has_rules: bool) -> Option<&'static str> {
    let lower = line.to_ascii_lowercase();
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| lower.starts_with(prefix));
    let andl_class = lower.split_once('[').map(|(class, _)| class.trim_end()).filter(|class| {
        class.len() <= 7 && class.ends_with("pn") && class.bytes().all(|byte| byte.is_ascii_lowercase())
    });
    Some(match line.split_whitespace().collect::<Vec<_>>()[..] {
        _ if starts(&["|0|"]) => "a GreatSPN net; export it as PNML from GreatSPN's editor",
        _ if starts(&["*network", "*vertices", "*arcs", "*edges"]) => "a Pajek graph, not a Petri net",
        _ if starts(&["(export", "( export", "# eeschema", "( { eeschema"]) => "a KiCad netlist, not a Petri net",
        _ if starts(&["*pads"]) => "a PADS netlist, not a Petri net",
        [".subckt" | ".SUBCKT" | ".tran" | ".TRAN" | ".backanno", ..] => "a SPICE netlist, not a Petri net",
        _ if format == Format::Tina && starts(&[".model", ".end"]) => "a SPICE netlist, not a Petri net",
        _ if andl_class.is_some_and(|class| class.starts_with("col")) || starts(&["colorsets:"]) => {
            "a coloured ANDL net (CANDL); unfold it in Snoopy, and export it as PNML"
        }
        _ if andl_class.is_some() || starts(&["places:"]) && format != Format::Tina => {
            "an ANDL net; import it in Snoopy, and export it as PNML"
        }
        ["vars", ..] if has_rules => {
            "a .spec file of MIST; write each variable as a `place` and each rule as a `trans` in a .petri file"
        }
        ["place" | "trans", ..] if is_woflan(line) => WOFLAN,
        ["load" | "source", _] | ["merge" | "sync", _] if is_script_command(line) => TINA_SCRIPT,
        ["P", "M", "PRE,POST", ..] => "an INA net (.pnt); import it in Snoopy, and export it as PNML",
        ["flow", _, ..] if line.contains("--") => SYNET,
        ["transition" | "flow" | "location", _, ..] | ["place", _, ":=", ..] if format == Format::Tina => SYNET,
        ["node" | "potential", _, ..] if format == Format::Tina => "a Hugin Bayesian network, not a Petri net",
        _ if line.contains("CH.ifa.draw.") || line.contains("de.renew.") => {
            "a Renew drawing; export it as PNML from Renew"
        }
        _ => return None,
    })
}

const SYNET: &str = "a Synet net; convert it with APT: `apt pn_convert synet apt`";
const WOFLAN: &str = "a .tpn file of Woflan; convert it with the Petri Net API, `petri -itpn -opnml`, or with ProM";
const TINA_SCRIPT: &str =
    "a Tina script (.tpn), whose commands are not run; make a .net file of it with Tina's `ndrio`";

/// `place p init 1;`, `trans t in p out q;` or `trans "t"~"label"`.
fn is_woflan(line: &str) -> bool {
    let bare: String = line.split('"').step_by(2).collect::<Vec<_>>().join("_");
    match bare.split_whitespace().collect::<Vec<_>>()[..] {
        ["place", _, "init", _, ..] | ["trans", _, "in" | "out", ..] => true,
        ["trans", name] => name.contains('~'),
        _ => false,
    }
}

fn is_script_command(line: &str) -> bool {
    match line.split('#').next().unwrap_or_default().split_whitespace().collect::<Vec<_>>()[..] {
        ["new" | "dup"] | ["load" | "source", _] => true,
        ["merge" | "sync" | "chain" | "ring" | "seq" | "choice", count] => count.parse::<u32>().is_ok(),
        ["ren", renaming, ..] => renaming.contains('/'),
        _ => false,
    }
}

/// A line that is a command of Tina's scripts. In a `.net` file its words would be more places of the line above, so
/// a word that names a node on some other line too is no command.
fn script_command<'a>(text: &'a str, draft: &Draft) -> Option<&'a str> {
    const COMMANDS: [&str; 11] =
        ["new", "dup", "load", "source", "merge", "sync", "chain", "ring", "seq", "choice", "ren"];
    if !draft.problems.has_errors() && !draft.map.symbols.iter().any(|symbol| COMMANDS.contains(&&*symbol.name)) {
        return None;
    }
    let is_command = |line: &str| COMMANDS.contains(&first_word(line)) && is_script_command(head(line));
    let starts: Vec<usize> =
        lines(text).filter(|line| is_command(line)).map(|line| line.as_ptr().addr() - text.as_ptr().addr()).collect();
    if starts.is_empty() {
        return None;
    }
    let elsewhere = draft.map.occurrences.iter().filter(|found| starts.binary_search(&found.span.start).is_err());
    let mut names: Vec<&str> =
        elsewhere.map(|found| &text[found.span.range()]).filter(|name| COMMANDS.contains(name)).collect();
    names.sort_unstable();
    names.dedup();
    lines(text).find(|line| is_command(line) && !names.contains(&first_word(line)))
}
