//! From the events of quick-xml to a [`Tree`].
//!
//! quick-xml is fast because it checks little. So the scan vouches only for the plain forms that tools write, and gives
//! up on any other, well-formed or not.

use std::ops::Range;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::tree::{AttributeEntry, ElementEntry, Offset, Tree, referent, sign};
use crate::limits;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trust {
    /// Give up on all that might not be well-formed, or might be past a limit.
    PlainForms,
    /// The text is known to be well-formed.
    Everything,
}

/// The first element from `start` on. What lies around it, and its own namespaces, are left for the caller to check.
pub(super) fn scan(text: &str, start: usize, trust: Trust) -> Option<Tree<'_>> {
    let census = Census::of(text);
    let is_wary = trust == Trust::PlainForms;
    // The limit counts tags and attributes, and also elements and texts. No more than one text follows each tag.
    let is_large = census.tags + census.tags.max(census.equals) >= limits::XML_PARTS;
    if is_wary && (is_large || census.has_forbidden_character) {
        return None;
    }
    let elements = Vec::with_capacity(census.tags / 2);
    let tree = Tree { text, elements, attributes: Vec::with_capacity(census.equals), namespace: String::new() };
    let mut scanner = Scanner { tree, is_wary, open: None, last_closed: None, prefixes: Vec::new() };
    let mut reader = Reader::from_str(&text[start..]);
    reader.config_mut().check_end_names = is_wary;
    loop {
        let before = text.len() - reader.get_ref().len();
        let event = reader.read_event().ok()?;
        let after = (text.len() - reader.get_ref().len()) as Offset;
        match &event {
            Event::Start(tag) => {
                scanner.open(tag, after)?;
                let known = scanner.repeat_content().unwrap_or(0);
                *reader.get_mut() = &reader.get_ref()[known..];
            }
            Event::Empty(_) | Event::End(_) => {
                if let Event::Empty(tag) = &event {
                    scanner.open(tag, after)?;
                }
                scanner.close(before as Offset..after)?;
                if scanner.open.is_none() {
                    return Some(scanner.tree);
                }
            }
            Event::Eof => return None,
            _ if !is_wary || scanner.open.is_none() => {}
            Event::Text(part) if !census.has_bracket || !part.contains("]]>") => {}
            Event::GeneralRef(name) if referent(name).is_some() => {}
            Event::CData(_) if text[before..].starts_with("<![CDATA[") => {}
            Event::Comment(part) if !part.contains("--") && !part.ends_with('-') => {}
            _ => return None,
        }
    }
}

/// What one pass over all bytes tells, many bytes at a time.
struct Census {
    tags: usize,
    equals: usize,
    has_bracket: bool,
    has_forbidden_character: bool,
}

impl Census {
    fn of(text: &str) -> Self {
        let count = |byte| memchr::memchr_iter(byte, text.as_bytes()).count();
        let (mut has_control, mut has_bracket, mut is_wide) = (false, false, false);
        for &byte in text.as_bytes() {
            has_control |= (byte < b' ') & (byte != b'\n') & (byte != b'\r') & (byte != b'\t');
            has_bracket |= byte == b']';
            is_wide |= byte == 0xef;
        }
        let has_forbidden_character =
            has_control || is_wide && (text.contains('\u{fffe}') || text.contains('\u{ffff}'));
        Self { tags: count(b'<'), equals: count(b'='), has_bracket, has_forbidden_character }
    }
}

struct Scanner<'x> {
    tree: Tree<'x>,
    is_wary: bool,
    /// The innermost element whose end tag is still to come.
    open: Option<Offset>,
    /// The element that was closed last, and where its last tag starts.
    last_closed: Option<(Offset, Offset)>,
    /// Those that the root declares.
    prefixes: Vec<&'x str>,
}

impl<'x> Scanner<'x> {
    /// Where a part that quick-xml has borrowed from the text lies in it.
    fn range_of(&self, part: &str) -> Range<Offset> {
        let start = part.as_ptr().addr().wrapping_sub(self.tree.text.as_ptr().addr());
        start as Offset..start.wrapping_add(part.len()) as Offset
    }

    #[inline(always)]
    fn require(&self, is_plain: impl FnOnce() -> bool) -> Option<()> {
        (!self.is_wary || is_plain()).then_some(())
    }

    #[inline]
    fn open(&mut self, tag: &BytesStart, inside: Offset) -> Option<()> {
        let (index, first_attribute) = (self.tree.elements.len() as Offset, self.tree.attributes.len() as Offset);
        let written = tag.name().0;
        let signs = if tag.len() > written.len() { self.attributes(tag)? } else { 0 };
        let name = self.local_name(written)?;
        let parent = self.open.replace(index).unwrap_or(index);
        if let Some(parent) = self.tree.elements.get_mut(parent as usize) {
            parent.signs |= sign(name);
        }
        let (start, name) = (self.range_of(written).start - 1, self.range_of(name));
        let entry = ElementEntry { start, name, inside, end: inside, parent, after: index, first_attribute, signs };
        self.tree.elements.push(entry);
        Some(())
    }

    #[inline]
    fn close(&mut self, tag: Range<Offset>) -> Option<()> {
        let (index, after) = (self.open?, self.tree.elements.len() as Offset);
        let entry = &mut self.tree.elements[index as usize];
        (entry.end, entry.after) = (tag.end, after);
        self.last_closed = Some((index, tag.start));
        self.open = (index > 0).then_some(entry.parent);
        Some(())
    }

    /// Where the element that was just opened holds the very bytes of the one before it, copies the entries for them
    /// and gives their length. Most arcs of a large net have the same inscription, and that is most of their tags.
    fn repeat_content(&mut self) -> Option<usize> {
        const MOST_BYTES: usize = 512;
        let Tree { text, elements, attributes, .. } = &mut self.tree;
        let ((model, content_end), own) = (self.last_closed.take()?, self.open?);
        let (inside, after) = (elements[model as usize].inside, elements[model as usize].after);
        let own_inside = elements[own as usize].inside;
        if after != own || after == model + 1 {
            return None;
        }
        let content = &text.as_bytes()[inside as usize..content_end as usize + "</".len()];
        if content.len() > MOST_BYTES || !text.as_bytes()[own_inside as usize..].starts_with(content) {
            return None;
        }
        let copied = elements[model as usize + 1].first_attribute..elements[own as usize].first_attribute;
        let (bytes, steps, attribute_steps) =
            (own_inside - inside, own - model, attributes.len() as Offset - copied.start);
        let moved = |range: &Range<Offset>| range.start + bytes..range.end + bytes;
        for index in copied {
            let old = &attributes[index as usize];
            attributes.push(AttributeEntry {
                start: old.start + bytes,
                name: moved(&old.name),
                value: moved(&old.value),
                ..*old
            });
        }
        for index in model + 1..own {
            let old = &elements[index as usize];
            let new = ElementEntry {
                start: old.start + bytes,
                name: moved(&old.name),
                inside: old.inside + bytes,
                end: old.end + bytes,
                parent: old.parent + steps,
                after: old.after + steps,
                first_attribute: old.first_attribute + attribute_steps,
                signs: old.signs,
            };
            if new.parent == own {
                elements[own as usize].signs |= sign(&text[new.name.start as usize..new.name.end as usize]);
            }
            elements.push(new);
        }
        Some((content_end - inside) as usize)
    }

    /// Stores the attributes of a tag, and gives their signs.
    fn attributes(&mut self, tag: &BytesStart) -> Option<u64> {
        let most = limits::XML_ATTRIBUTES;
        self.require(|| tag.len() <= most || memchr::memchr_iter(b'=', tag.as_bytes()).count() <= most)?;
        let (first, mut signs) = (self.tree.attributes.len(), 0);
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.ok()?;
            let (written, value) = (attribute.key.0, &*attribute.value);
            let start = self.range_of(written).start;
            if written.starts_with("xmlns") && matches!(written.as_bytes().get(5), None | Some(b':')) {
                self.declare(self.range_of(written))?;
                continue;
            }
            let name =
                self.local_name(written).or_else(|| written.strip_prefix("xml:").filter(|&name| name == "space"))?;
            let is_verbatim = classes(value) & NOT_VERBATIM == 0;
            let is_repeated = || self.tree.attributes[first..].iter().any(|other| self.tree.slice(&other.name) == name);
            self.require(|| {
                self.tree.text.as_bytes()[start as usize - 1].is_ascii_whitespace()
                    && (is_verbatim || is_plain_value(value))
                    && (signs & sign(name) == 0 || !is_repeated())
            })?;
            signs |= sign(name);
            let (name, value) = (self.range_of(name), self.range_of(value));
            self.tree.attributes.push(AttributeEntry { start, name, value, is_verbatim });
        }
        Some(signs)
    }

    /// Takes note of an attribute `xmlns` or `xmlns:prefix`.
    #[cold]
    fn declare(&mut self, name: Range<Offset>) -> Option<()> {
        if self.open.is_none() {
            self.prefixes.extend(self.tree.slice(&name).strip_prefix("xmlns:"));
        }
        self.require(|| self.open.is_none())
    }

    #[inline]
    fn local_name<'n>(&self, name: &'n str) -> Option<&'n str> {
        if is_plain_name(name) { Some(name) } else { self.unusual_name(name) }
    }

    #[cold]
    fn unusual_name<'n>(&self, name: &'n str) -> Option<&'n str> {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let is_declared = || self.prefixes.contains(&prefix) && !prefix.starts_with("xml");
        self.require(|| is_declared() && is_plain_name(prefix) && is_plain_name(local) && local != "xmlns")?;
        Some(local)
    }
}

const NOT_IN_NAME: u8 = 1;
const NOT_VERBATIM: u8 = 2;

/// The classes of all bytes of a text together.
#[inline]
fn classes(text: &str) -> u8 {
    const CLASSES: [u8; 256] = {
        let (mut classes, mut byte) = ([0; 256], 0);
        while byte < classes.len() {
            classes[byte] = match byte as u8 {
                b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'-' | b'.' => 0,
                b'<' | b'&' | b'\t' | b'\n' | b'\r' => NOT_IN_NAME | NOT_VERBATIM,
                _ => NOT_IN_NAME,
            };
            byte += 1;
        }
        classes
    };
    text.bytes().fold(0, |all, byte| all | CLASSES[usize::from(byte)])
}

#[inline]
fn is_plain_name(name: &str) -> bool {
    matches!(name.as_bytes().first(), Some(b'A'..)) && classes(name) & NOT_IN_NAME == 0
}

fn is_plain_value(value: &str) -> bool {
    let is_reference = |rest: &str| rest.split_once(';').and_then(|(name, _)| referent(name)).is_some();
    !value.contains('<') && value.split('&').skip(1).all(is_reference)
}
