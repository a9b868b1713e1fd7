//! From text to a [`Tree`], or to the reason why it is no XML.
//!
//! Two libraries share the work. quick-xml finds the elements, several times as fast as roxmltree can. roxmltree says what
//! is well-formed, and is asked about all that the scan does not vouch for.

use std::borrow::Cow;

use roxmltree::{Document, Error, ParsingOptions};

use super::scan::{Trust, scan};
use super::tree::Tree;
use crate::words::{is_blank, quote};
use crate::{Code, Problem, Span, limits};

pub(crate) fn parse(text: &str) -> Result<Tree<'_>, Problem> {
    let xml = text.trim_start_matches(is_blank);
    let base = text.len() - xml.len();
    if !xml.starts_with('<') {
        let message =
            if xml.is_empty() { "the file is empty, so it is not PNML" } else { "this is not XML, so it is not PNML" };
        return Err(Problem::error(Code::Syntax, Span::at(base), message));
    }
    plain(text, base).map_or_else(|| unusual(text, base), Ok)
}

/// The tree of a text that has only the plain forms inside its root.
pub(super) fn plain(text: &str, base: usize) -> Option<Tree<'_>> {
    let mut tree = scan(text, base, Trust::PlainForms)?;
    let root = &tree.elements[0];
    let up_to_bracket = text[base..root.inside as usize - 1].trim_end_matches('/');
    let hollow = [up_to_bracket, "/>", &text[root.end as usize..]].concat();
    check_size(&hollow, base).ok()?;
    tree.namespace = namespace(&Document::parse(&hollow).ok()?);
    Some(tree)
}

fn unusual(text: &str, base: usize) -> Result<Tree<'_>, Problem> {
    let tame = without_dashes_in_comments(text);
    let document = well_formed(&tame, base)?;
    let (start, namespace) = (base + document.root_element().range().start, namespace(&document));
    drop(document);
    let unread = || Problem::error(Code::Unsupported, Span::at(start), "this form of XML cannot be read");
    Ok(Tree { namespace, ..scan(text, start, Trust::Everything).ok_or_else(unread)? })
}

/// XML forbids `--` in a comment, but tools put file names and command lines there. No offset changes.
pub(super) fn without_dashes_in_comments(text: &str) -> Cow<'_, str> {
    const SECTIONS: [(&str, &str); 3] = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
    let (mut tame, mut done) = (Cow::Borrowed(text), 0);
    for start in memchr::memchr_iter(b'<', text.as_bytes()) {
        let section = SECTIONS.iter().find(|(open, _)| start >= done && text[start..].starts_with(open));
        let Some((open, close)) = section else { continue };
        let inside = start + open.len();
        let Some(length) = text[inside..].find(close) else { break };
        let content = &text[inside..inside + length];
        if *open == "<!--" && (content.contains("--") || content.ends_with('-')) {
            tame.to_mut().replace_range(inside..inside + length, &content.replace('-', "_"));
        }
        done = inside + length + close.len();
    }
    tame
}

fn namespace(document: &Document) -> String {
    document.root_element().tag_name().namespace().unwrap_or_default().to_owned()
}

/// The XML from `base` on.
fn well_formed(text: &str, base: usize) -> Result<Document<'_>, Problem> {
    let xml = &text[base..];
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
    outcome.map_err(|error| broken(xml, base, &error))
}

/// roxmltree reserves memory for each `<` and `=` at once, and compares each pair of an element's attributes.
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
