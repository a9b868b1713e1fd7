use crate::words::{is_blank, quote};
use crate::{Code, Problem, Span};

/// An XML element, read as loosely as tools write it: names in any case and any namespace.
#[derive(Clone, Copy)]
pub(crate) struct Element<'x> {
    pub node: roxmltree::Node<'x, 'x>,
    /// Where the XML starts in the text.
    pub base: usize,
}

/// What a label or an attribute says, and where.
#[derive(Clone)]
pub(crate) struct Said {
    pub text: String,
    pub span: Span,
}

impl Said {
    pub fn trimmed(&self) -> &str {
        self.text.trim_matches(is_blank)
    }

    pub fn is(&self, word: &str) -> bool {
        self.trimmed().eq_ignore_ascii_case(word)
    }
}

impl<'x> Element<'x> {
    pub fn tag(self) -> &'x str {
        self.node.tag_name().name()
    }

    pub fn is(self, tag: &str) -> bool {
        self.tag().eq_ignore_ascii_case(tag)
    }

    pub fn is_any(self, tags: &[&str]) -> bool {
        tags.iter().any(|tag| self.is(tag))
    }

    fn span_of(self, range: std::ops::Range<usize>) -> Span {
        Span::new(self.base + range.start, self.base + range.end)
    }

    pub fn whole(self) -> Span {
        self.span_of(self.node.range())
    }

    /// The `<` and the tag.
    pub fn span(self) -> Span {
        let (range, text) = (self.node.range(), self.node.document().input_text());
        let length = text[range.clone()].find([' ', '\t', '\r', '\n', '/', '>']).unwrap_or(0);
        self.span_of(range.start..range.start + length)
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.node.children().filter(roxmltree::Node::is_element).map(move |node| Self { node, ..self })
    }

    /// All that lies inside its `toolspecific` children.
    pub fn tool_data(self) -> impl Iterator<Item = Self> {
        let inside = self.children().filter(|child| child.is("toolspecific")).flat_map(|tool| tool.node.descendants());
        inside.filter(roxmltree::Node::is_element).map(move |node| Self { node, ..self })
    }

    pub fn child(self, tag: &str) -> Option<Self> {
        self.children().find(|child| child.is(tag))
    }

    pub fn attribute(self, name: &str) -> Option<Said> {
        let attribute = self.node.attributes().find(|attribute| attribute.name().eq_ignore_ascii_case(name))?;
        Some(Said { text: attribute.value().to_owned(), span: self.span_of(attribute.range()) })
    }

    pub fn required(self, name: &str) -> Result<Said, Problem> {
        let missing =
            || Problem::error(Code::Syntax, self.span(), format!("this {} has no `{name}`", quote(self.tag())));
        self.attribute(name).ok_or_else(missing)
    }

    /// The element that holds a label's text: its `text`, its `value`, or the label itself.
    pub fn holder(self) -> Self {
        let inner = |outer: Self| outer.children().find(|child| child.is_any(&["text", "value"]));
        inner(self).map_or(self, |holder| inner(holder).unwrap_or(holder))
    }

    pub fn content(self) -> Said {
        let holder = self.holder();
        let text: String =
            holder.node.children().filter(roxmltree::Node::is_text).filter_map(|part| part.text()).collect();
        let said = Said { text, span: holder.whole() };
        if said.trimmed().is_empty() { self.attribute("value").unwrap_or(said) } else { said }
    }

    /// A label, as a child or as an attribute.
    pub fn label(self, name: &str) -> Option<Said> {
        self.child(name).map(Self::content).or_else(|| self.attribute(name))
    }

    /// A label that some tools keep among their own data.
    pub fn tool_label(self, name: &str) -> Option<Said> {
        let is_it = |data: &Self| data.is(name) || data.attribute("key").is_some_and(|key| key.is(name));
        self.label(name).or_else(|| self.tool_data().find(is_it).map(Self::content))
    }
}
