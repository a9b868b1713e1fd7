use crate::words::is_blank;
use crate::{Code, Problem, Span};

/// Refuses the `.net` file of another program, by name. A text with a `tr` or `pl` line is Tina's.
pub(super) fn refusal(text: &str) -> Option<Problem> {
    let lines = || text.split(['\n', '\r']).map(|line| line.trim_matches(is_blank)).filter(|line| !line.is_empty());
    if lines().any(|line| matches!(line.split(is_blank).next(), Some("tr" | "pl"))) {
        return None;
    }
    let (line, what) = lines().take(1000).find_map(|line| Some((line, owner(line)?)))?;
    let start = text.find(line).unwrap_or(0);
    let message = format!("this looks like {what}, not a Tina net");
    Some(Problem::error(Code::Unsupported, Span::new(start, start + line.len()), message))
}

fn owner(line: &str) -> Option<&'static str> {
    let head = line.chars().take(200).collect::<String>();
    let lower = head.to_ascii_lowercase();
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| lower.starts_with(prefix));
    let words: Vec<&str> = head.split_whitespace().collect();
    Some(match words[..] {
        _ if starts(&["|0|"]) => "a GreatSPN net (export it as PNML)",
        _ if starts(&["*network", "*vertices", "*arcs", "*edges"]) => "a Pajek graph",
        _ if starts(&["(export", "( export", "# eeschema", "( { eeschema"]) => "a KiCad netlist",
        _ if starts(&[".subckt", ".tran", ".model", ".end", ".backanno"]) => "a SPICE netlist",
        _ if starts(&["*pads"]) => "a PADS netlist",
        _ if starts(&["<"]) => "XML (PNML is read from a file named .pnml)",
        ["PLACE" | "MARKING" | "TRANSITION", ..] => "a LoLA net",
        ["PEP"] => "a PEP net",
        ["transition" | "flow" | "location", _, ..] | ["place", _, ":=", ..] => "a Synet net",
        ["trans" | "const" | "expect", _, ..] => "the .petri language (name the file .petri)",
        ["node" | "potential", _, ..] => "a Hugin Bayesian network",
        ["p" | "t", x, y, _, ..] if x.parse::<f64>().is_ok() && y.parse::<f64>().is_ok() => {
            "a Tina drawing (convert this .ndr with ndrio)"
        }
        _ => return None,
    })
}
