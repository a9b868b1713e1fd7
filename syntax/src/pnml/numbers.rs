use std::borrow::Cow;

use petrel_net::Tokens;
use rustc_hash::FxHashMap;

use super::colours;
use crate::words::{is_blank, quote};
use crate::xml::{Element, Said};
use crate::{Code, Problem, Span};

/// Reads markings, weights and capacities.
#[derive(Default)]
pub(super) struct Numbers<'x> {
    /// TAPAAL's named constants.
    pub constants: FxHashMap<Cow<'x, str>, Said<'x>>,
    /// PIPE names a colour beside each count. A net that uses only one is a plain net.
    colour: Option<String>,
    /// The first sign of colours.
    pub colours: Option<Problem>,
}

impl Numbers<'_> {
    pub fn refuse_colours(&mut self, span: Span, sign: &str) -> Problem {
        self.colours.get_or_insert_with(|| colours::refusal(span, sign)).clone()
    }

    /// What the owner's labels of these names say, as children or attributes. They must agree.
    #[inline(always)]
    pub fn of(&mut self, owner: Element, names: &[&str], what: &str) -> Result<Option<(Tokens, Span)>, Problem> {
        if !owner.may_have(names) {
            return Ok(None);
        }
        let labels = || owner.children().filter(|child| child.is_any(names));
        for label in labels() {
            let is_plain = |part: &Element| part.is_any(&["text", "value", "graphics", "toolspecific"]);
            if let Some(part) = label.children().chain(label.holder().children()).find(|part| !is_plain(part)) {
                return Err(self.refuse_colours(part.span(), &format!("{what} holds {}", quote(part.tag()))));
            }
        }
        // TAPAAL writes `inscription="1"` beside the real `weight`.
        let all = labels().map(Element::content).chain(names.iter().find_map(|name| owner.attribute(name)));
        let mut agreed = None;
        for said in all.filter(|said| !(is_interval(said) && names.contains(&"inscription"))) {
            let Some(number) = self.number(&said, what)? else { continue };
            let (first, span) = *agreed.get_or_insert((number, said.span));
            if first != number {
                let message = format!("{what} is given twice, as {first} and as {number}");
                return Err(Problem::error(Code::Duplicate, said.span, message).with_related(span, "first here"));
            }
        }
        Ok(agreed)
    }

    /// `None` where the label is empty.
    pub fn number(&mut self, said: &Said, what: &str) -> Result<Option<Tokens>, Problem> {
        if let (true, Ok(number @ 0..)) = (self.constants.is_empty(), said.text.parse()) {
            return Ok(Some(number));
        }
        let text = self.constants.get(said.trimmed()).unwrap_or(said).trimmed().to_owned();
        let parts: Vec<&str> = text.split(',').map(|part| part.trim_matches(is_blank)).collect();
        if text.contains(['`', '\'']) {
            return Err(self.refuse_colours(said.span, &format!("{what} is {}", quote(&text))));
        } else if parts.len() % 2 == 1 || !parts[0].starts_with(char::is_alphabetic) {
            return whole(&text, said, what);
        }
        let mut total = None;
        for pair in parts.chunks(2) {
            let Some(count) = whole(pair[1], said, what)? else { continue };
            let colour = if count > 0 { self.colour.get_or_insert_with(|| pair[0].to_owned()) } else { pair[0] };
            if colour != pair[0] || count > 0 && total > Some(0) {
                let sign = format!("it has {} and {} tokens", quote(colour), quote(pair[0]));
                return Err(self.refuse_colours(said.span, &sign));
            }
            total = total.max(Some(count));
        }
        Ok(total)
    }
}

/// TAPAAL puts an arc's time interval where others put its weight.
pub(super) fn is_interval(said: &Said) -> bool {
    let text = said.trimmed();
    text.starts_with(['[', '(']) && text[1..].starts_with(char::is_alphanumeric) && text.contains(',')
}

fn whole(text: &str, said: &Said, what: &str) -> Result<Option<Tokens>, Problem> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (code, fault) = match text.parse() {
        _ if text.is_empty() => return Ok(None),
        Ok(number) if number >= 0 => return Ok(Some(number)),
        _ if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            (Code::Syntax, "is not a whole number")
        }
        _ if text.starts_with('-') => (Code::OutOfRange, "is negative"),
        _ => (Code::OutOfRange, "is more than 2^63 - 1"),
    };
    Err(Problem::error(code, said.span, format!("{what} {} {fault}", quote(said.trimmed()))))
}
