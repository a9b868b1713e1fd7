//! From text to XML, and what the XML is if it is no PNML.

use roxmltree::{Document, Error, ParsingOptions};

use super::element::Element;
use crate::words::{is_blank, quote};
use crate::{Code, Problem, Span, limits};

/// The XML, and its offset in the text.
pub(crate) fn parse(text: &str) -> Result<(Document<'_>, usize), Problem> {
    let xml = text.trim_start_matches(is_blank);
    let base = text.len() - xml.len();
    if !xml.starts_with('<') {
        let message =
            if xml.is_empty() { "the file is empty, so it is not PNML" } else { "this is not XML, so it is not PNML" };
        return Err(Problem::error(Code::Syntax, Span::at(base), message));
    }
    check_size(xml, base)?;
    let parse = |allow_dtd| {
        let nodes_limit = u32::try_from(limits::XML_PARTS).unwrap_or(u32::MAX);
        Document::parse_with_options(xml, ParsingOptions { allow_dtd, nodes_limit, ..ParsingOptions::default() })
    };
    let outcome = match parse(false) {
        Err(Error::DtdDetected) => match text.find("<!ENTITY") {
            Some(start) => {
                let message = "XML entities are not expanded; write their text in their place";
                return Err(Problem::error(Code::Unsupported, Span::new(start, start + "<!ENTITY".len()), message));
            }
            None => parse(true),
        },
        outcome => outcome,
    };
    outcome.map(|document| (document, base)).map_err(|error| broken(xml, base, &error))
}

/// The XML parser reserves memory for each `<` and `=` at once, and compares each pair of an element's attributes.
fn check_size(xml: &str, base: usize) -> Result<(), Problem> {
    let (mut signs, mut tag_start, mut attributes) = (0, None, 0);
    for (offset, byte) in xml.bytes().enumerate() {
        match byte {
            b'<' => (signs, tag_start, attributes) = (signs + 1, Some(offset), 0),
            b'=' => (signs, attributes) = (signs + 1, attributes + 1),
            b'>' => tag_start = None,
            _ => continue,
        }
        if signs > limits::XML_PARTS {
            return Err(too_many_parts(base + offset));
        } else if let Some(start) =
            tag_start.filter(|&at| attributes > limits::XML_ATTRIBUTES && !xml[at..].starts_with("<!"))
        {
            return Err(Problem::limit(Span::at(base + start), limits::XML_ATTRIBUTES, "attributes of one element"));
        }
    }
    Ok(())
}

fn too_many_parts(offset: usize) -> Problem {
    Problem::limit(Span::at(offset), limits::XML_PARTS, "XML tags, attributes and texts")
}

fn broken(xml: &str, base: usize, error: &Error) -> Problem {
    let position = error.pos();
    let line: usize = xml.split_inclusive('\n').take(position.row.saturating_sub(1) as usize).map(str::len).sum();
    let column: usize = xml[line..].chars().take(position.col.saturating_sub(1) as usize).map(char::len_utf8).sum();
    let (offset, why) = match error {
        Error::NodesLimitReached => return too_many_parts(base),
        Error::UnclosedRootNode | Error::UnexpectedEndOfStream => {
            (xml.trim_end().len(), "the file is cut short".into())
        }
        Error::UnknownToken(_) => {
            let stray = xml[line + column..].lines().next().unwrap_or_default();
            (line + column, format!("{} does not belong here", quote(stray)))
        }
        _ => (line + column, error.to_string().replace(&format!(" at {position}"), "")),
    };
    let why: String = why.chars().filter(|character| !character.is_control()).take(200).collect();
    Problem::error(Code::Syntax, Span::at(base + offset), format!("this is not well-formed XML: {why}"))
}

pub(super) fn foreign(root: Element) -> Problem {
    let namespace = root.node.tag_name().namespace().unwrap_or_default().to_ascii_lowercase();
    let what = match root.tag() {
        _ if namespace.contains("bpmn") || root.is("definitions") && root.child("process").is_some() => {
            "a BPMN process".into()
        }
        "workspaceElements" => "a coloured net of CPN Tools".into(),
        "project" if root.child("gspn").is_some() => "a GreatSPN project (export it as PNML)".into(),
        "Snoopy" => "a Snoopy net (export it as PNML)".into(),
        "TPN" => "a Roméo net".into(),
        "specificationSet" => "a YAWL specification".into(),
        "epml" => "an event-driven process chain".into(),
        "ptml" => "a process tree".into(),
        "log" => "an XES event log".into(),
        tag => format!("XML with the root {}", quote(tag)),
    };
    Problem::error(Code::Unsupported, root.span(), format!("this is {what}, not PNML"))
}
