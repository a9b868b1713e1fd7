//! What an element says, in any of the ways in which tools write a label.

use std::borrow::Cow;

use super::tree::Element;
use crate::words::{is_blank, quote};
use crate::{Code, Problem, Span};

/// What a label or an attribute says, and where.
#[derive(Clone)]
pub(crate) struct Said<'x> {
    pub text: Cow<'x, str>,
    pub span: Span,
}

impl Said<'_> {
    pub fn trimmed(&self) -> &str {
        self.text.trim_matches(is_blank)
    }

    pub fn is(&self, word: &str) -> bool {
        self.trimmed().eq_ignore_ascii_case(word)
    }
}

// The names are nearly always literals. Inlining lets the compiler work out their lengths and signs.
impl<'x> Element<'x> {
    #[inline(always)]
    pub fn is_any(self, tags: &[&str]) -> bool {
        tags.iter().any(|tag| self.is(tag))
    }

    #[inline(always)]
    pub fn children_named(self, tags: &[&str]) -> impl Iterator<Item = Self> {
        let mut candidates = self.may_have(tags).then(|| self.children());
        std::iter::from_fn(move || candidates.as_mut()?.find(|child| child.is_any(tags)))
    }

    /// All that lies inside its `toolspecific` children.
    pub fn tool_data(self) -> impl Iterator<Item = Self> {
        self.children_named(&["toolspecific"]).flat_map(Self::descendants)
    }

    #[inline(always)]
    pub fn child(self, tag: &str) -> Option<Self> {
        if self.may_have(&[tag]) { self.children().find(|child| child.is(tag)) } else { None }
    }

    #[inline(always)]
    pub fn attribute(self, name: &str) -> Option<Said<'x>> {
        if !self.may_have(&[name]) {
            return None;
        }
        let attribute = self.attributes().find(|attribute| attribute.is(name))?;
        Some(Said { text: attribute.value(), span: attribute.span() })
    }

    #[inline(always)]
    pub fn required(self, name: &str) -> Result<Said<'x>, Problem> {
        self.attribute(name).ok_or_else(|| self.lacks(name))
    }

    fn lacks(self, name: &str) -> Problem {
        Problem::error(Code::Syntax, self.span(), format!("this {} has no `{name}`", quote(self.tag())))
    }

    /// The element that holds a label's text: its `text`, its `value`, or the label itself.
    pub fn holder(self) -> Self {
        let inner = |outer: Self| outer.children().find(|child| child.is("text") || child.is("value"));
        inner(self).map_or(self, |holder| inner(holder).unwrap_or(holder))
    }

    pub fn content(self) -> Said<'x> {
        let holder = self.holder();
        let said = Said { text: holder.text(), span: holder.whole() };
        self.attribute("value").filter(|_| said.trimmed().is_empty()).unwrap_or(said)
    }

    /// A label, as a child or as an attribute.
    #[inline(always)]
    pub fn label(self, name: &str) -> Option<Said<'x>> {
        if self.may_have(&[name]) { self.find_label(name) } else { None }
    }

    fn find_label(self, name: &str) -> Option<Said<'x>> {
        self.child(name).map(Self::content).or_else(|| self.attribute(name))
    }

    /// A label that some tools keep among their own data.
    #[inline(always)]
    pub fn tool_label(self, name: &str) -> Option<Said<'x>> {
        if self.may_have(&[name, "toolspecific"]) { self.find_tool_label(name) } else { None }
    }

    fn find_tool_label(self, name: &str) -> Option<Said<'x>> {
        let is_it = |data: &Self| data.is(name) || data.attribute("key").is_some_and(|key| key.is(name));
        self.label(name).or_else(|| self.tool_data().find(is_it).map(Self::content))
    }
}
