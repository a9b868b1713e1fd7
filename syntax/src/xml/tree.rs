//! The elements of an XML text, as two flat lists of offsets into it. Texts and values are decoded when they are asked for.

use std::borrow::Cow;
use std::ops::Range;

use quick_xml::events::attributes::Attribute as RawAttribute;
use quick_xml::events::{BytesRef, Event};
use quick_xml::name::QName;
use quick_xml::{Reader, XmlVersion};

use crate::{Span, limits};

/// A position in the text or in one of the lists. At half the size of a `usize`, it halves the memory to fill.
pub(super) type Offset = u32;

const _: () = assert!(limits::FILE_BYTES < Offset::MAX as usize);

pub(crate) struct Tree<'x> {
    pub(super) text: &'x str,
    /// In the order of their start tags, so the root is the first and an element's descendants follow it.
    pub(super) elements: Vec<ElementEntry>,
    pub(super) attributes: Vec<AttributeEntry>,
    /// The root's namespace, or nothing.
    pub namespace: String,
}

pub(super) struct ElementEntry {
    pub start: Offset,
    /// Without its prefix.
    pub name: Range<Offset>,
    /// The end of the start tag.
    pub inside: Offset,
    pub end: Offset,
    pub parent: Offset,
    /// The first element that is not inside this one.
    pub after: Offset,
    /// Its attributes reach from here to those of the next element.
    pub first_attribute: Offset,
    /// The [`sign`]s of its attributes and children.
    pub signs: u64,
}

pub(super) struct AttributeEntry {
    pub start: Offset,
    /// Without its prefix.
    pub name: Range<Offset>,
    /// Without its quotes.
    pub value: Range<Offset>,
    /// Whether the value has no reference, tab or line end to replace.
    pub is_verbatim: bool,
}

/// One of 64 bits, whatever the case of the name. A reader asks each element for dozens of labels that some tool might
/// have written, and most are ruled out by this bit alone.
#[inline(always)]
pub(super) fn sign(name: &str) -> u64 {
    let bytes = name.as_bytes();
    let letter = |byte: Option<&u8>| usize::from(byte.map_or(0, |byte| byte | 0x20));
    1 << (bytes.len().wrapping_mul(7).wrapping_add(letter(bytes.first()) + 5 * letter(bytes.last())) % 64)
}

impl<'x> Tree<'x> {
    pub fn root(&'x self) -> Element<'x> {
        Element { tree: self, index: 0 }
    }

    #[inline]
    pub(super) fn slice(&self, range: &Range<Offset>) -> &'x str {
        &self.text[range.start as usize..range.end as usize]
    }

    #[inline(always)]
    fn says(&self, range: &Range<Offset>, name: &str) -> bool {
        range.len() == name.len() && {
            let written = &self.text.as_bytes()[range.start as usize..][..name.len()];
            written == name.as_bytes() || written.eq_ignore_ascii_case(name.as_bytes())
        }
    }
}

/// An XML element, read as loosely as tools write it: names in any case and any namespace.
#[derive(Clone, Copy)]
pub(crate) struct Element<'x> {
    tree: &'x Tree<'x>,
    index: Offset,
}

impl<'x> Element<'x> {
    #[inline(always)]
    fn entry(self) -> &'x ElementEntry {
        &self.tree.elements[self.index as usize]
    }

    #[inline]
    pub fn tag(self) -> &'x str {
        self.tree.slice(&self.entry().name)
    }

    #[inline(always)]
    pub fn is(self, tag: &str) -> bool {
        self.tree.says(&self.entry().name, tag)
    }

    /// False where it is certain that no attribute or child has one of these names.
    #[inline(always)]
    pub fn may_have(self, names: &[&str]) -> bool {
        self.entry().signs & names.iter().fold(0, |signs, name| signs | sign(name)) != 0
    }

    pub fn whole(self) -> Span {
        Span::new(self.entry().start as usize, self.entry().end as usize)
    }

    /// The `<` and the tag.
    pub fn span(self) -> Span {
        Span::new(self.entry().start as usize, self.entry().name.end as usize)
    }

    /// A number that siblings share, and that grows along the text with their parents.
    pub fn parent_number(self) -> u32 {
        self.entry().parent
    }

    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> {
        let (mut next, after) = (self.index + 1, self.entry().after);
        std::iter::from_fn(move || {
            let child = (next < after).then_some(Self { index: next, ..self })?;
            next = child.entry().after;
            Some(child)
        })
    }

    /// Itself, and then all elements inside it.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.index..self.entry().after).map(move |index| Self { index, ..self })
    }

    /// Without those that declare namespaces.
    #[inline]
    pub fn attributes(self) -> impl ExactSizeIterator<Item = Attribute<'x>> {
        let Tree { elements, attributes, .. } = self.tree;
        let end = elements.get(self.index as usize + 1).map_or(attributes.len(), |next| next.first_attribute as usize);
        let entries = &attributes[self.entry().first_attribute as usize..end];
        entries.iter().map(move |entry| Attribute { tree: self.tree, entry })
    }

    /// Whether nothing at all stands between its tags.
    pub fn is_empty(self) -> bool {
        let inside = self.tree.slice(&(self.entry().inside..self.entry().end));
        inside.is_empty() || inside.starts_with("</")
    }

    /// All the text between its tags that is not in a child.
    pub fn text(self) -> Cow<'x, str> {
        let (mut from, end) = (self.entry().inside, self.entry().end);
        let inside = self.tree.slice(&(from..end));
        let verbatim = memchr::memchr3(b'<', b'&', b'\r', inside.as_bytes()).unwrap_or(0);
        if inside.is_empty() || inside[verbatim..].starts_with("</") {
            return Cow::Borrowed(&inside[..verbatim]);
        }
        let mut text = String::new();
        for child in self.children() {
            push_decoded(&mut text, self.tree.slice(&(from..child.entry().start)));
            from = child.entry().end;
        }
        push_decoded(&mut text, self.tree.slice(&(from..end)));
        Cow::Owned(text)
    }
}

/// Adds what the texts, references and CDATA sections say, up to any end tag.
fn push_decoded(text: &mut String, written: &str) {
    // At the start of its input, quick-xml would take this character for a byte order mark.
    let rest = written.trim_start_matches('\u{feff}');
    text.push_str(&written[..written.len() - rest.len()]);
    let mut reader = Reader::from_str(rest);
    loop {
        match reader.read_event() {
            Ok(Event::Text(part)) => text.push_str(&part.xml10_content()),
            Ok(Event::CData(part)) => text.push_str(&part.xml10_content()),
            Ok(Event::GeneralRef(reference)) => text.push(referent(&reference).unwrap_or(char::REPLACEMENT_CHARACTER)),
            Ok(Event::Eof) | Err(_) => return,
            Ok(_) => {}
        }
    }
}

/// The character that `&name;` stands for, if XML can hold it.
pub(super) fn referent(name: &str) -> Option<char> {
    let character = match quick_xml::escape::resolve_xml_entity(name) {
        Some(predefined) => predefined.chars().next(),
        None => BytesRef::new(name).resolve_char_ref().ok()?,
    };
    character.filter(|&character| super::can_hold(character))
}

#[derive(Clone, Copy)]
pub(crate) struct Attribute<'x> {
    tree: &'x Tree<'x>,
    entry: &'x AttributeEntry,
}

impl<'x> Attribute<'x> {
    pub fn name(self) -> &'x str {
        self.tree.slice(&self.entry.name)
    }

    #[inline(always)]
    pub fn is(self, name: &str) -> bool {
        self.tree.says(&self.entry.name, name)
    }

    /// From its name to its closing quote.
    pub fn span(self) -> Span {
        Span::new(self.entry.start as usize, self.entry.value.end as usize + 1)
    }

    #[inline]
    pub fn value(self) -> Cow<'x, str> {
        let written = Cow::Borrowed(self.tree.slice(&self.entry.value));
        if self.entry.is_verbatim {
            return written;
        }
        let raw = RawAttribute { key: QName(""), value: written };
        raw.normalized_value(XmlVersion::Implicit1_0).unwrap_or(raw.value)
    }
}
