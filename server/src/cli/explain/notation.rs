//! Firing sequences and markings as users type them, which includes how reports print them.

use std::collections::HashMap;

use petrel_ide::wording;
use petrel_net::{Marking, Net, Node, Sequence};
use petrel_syntax::limits::NESTING;

/// `a b 3*(c d)`, or `a b, then 3 × (c d)`.
pub(super) fn steps(net: &Net, text: &str) -> Result<Sequence, String> {
    let mut reader = Reader::new(net, text, net.transition_ids().map(Node::Transition));
    let steps = reader.block(0)?;
    if reader.is_done() { Ok(steps) } else { Err("a `)` has no `(`".to_owned()) }
}

/// `a=2, b`, where a place without a number has one token.
pub(super) fn marking(net: &Net, text: &str) -> Result<Marking, String> {
    let mut reader = Reader::new(net, text, net.place_ids().map(Node::Place));
    let mut marking = vec![None; net.places().len()];
    while !reader.is_done() {
        let place = reader.node("place")?;
        let name = wording::place(net, place);
        let tokens = if reader.eat('=') { reader.number().and_then(|number| number.try_into().ok()) } else { Some(1) };
        if marking[place].replace(tokens.ok_or(format!("{name} needs a number from 0 to 2^63 - 1"))?).is_some() {
            return Err(format!("{name} is given twice"));
        }
    }
    Ok(marking.into_iter().map(Option::unwrap_or_default).collect())
}

/// A place or a transition by its whole name, which may stand in quotes as reports print it.
pub(super) fn node(net: &Net, name: &str, is_place: bool) -> Result<Node, String> {
    let unquoted = name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let all = || net.place_ids().map(Node::Place).chain(net.transition_ids().map(Node::Transition));
    let called = |name: &str| all().filter(|&node| net.name_of(node) == name).collect::<Vec<_>>();
    let found: Vec<_> = [name].into_iter().chain(unquoted).flat_map(called).collect();
    let (kind, other) = if is_place { ("place", "transition") } else { ("transition", "place") };
    let is_wanted = |node: &Node| matches!(node, Node::Place(_)) == is_place;
    found.iter().copied().find(is_wanted).ok_or_else(|| {
        let is_member = |&node: &Node| net.name_of(node).strip_prefix(name).is_some_and(|rest| rest.starts_with('['));
        let hint = match all().filter(is_wanted).find(is_member) {
            Some(member) => format!("; name one of that family, such as `{}`", wording::name(net, member)),
            None if found.is_empty() => String::new(),
            None => format!("; that is a {other}, so use --{other}"),
        };
        format!("the net has no {kind} `{}`{hint}", wording::short(name))
    })
}

struct Reader<'a> {
    rest: &'a str,
    nodes: HashMap<&'a str, usize>,
}

impl<'a> Reader<'a> {
    fn new(net: &'a Net, text: &'a str, nodes: impl Iterator<Item = Node>) -> Self {
        Self { rest: text, nodes: nodes.enumerate().map(|(id, node)| (net.name_of(node), id)).collect() }
    }

    fn is_done(&mut self) -> bool {
        self.rest = self.rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
        self.rest.is_empty()
    }

    fn eat(&mut self, sign: char) -> bool {
        self.rest.trim_start().strip_prefix(sign).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    /// Digits, which may be grouped by `_` or as in `10,000`.
    fn number(&mut self) -> Option<u64> {
        let run = self.rest.split(|c: char| !c.is_ascii_digit() && c != '_' && c != ',').next()?.trim_end_matches(',');
        let grouped = run.replace(',', "").parse().ok().filter(|number| wording::number(number) == run);
        let digits = if grouped.is_some() { run } else { run.split(',').next()? };
        self.rest = &self.rest[digits.len()..];
        grouped.or_else(|| digits.replace('_', "").parse().ok())
    }

    fn name(&mut self) -> Result<&'a str, String> {
        let plain = self.rest.find(|c: char| c.is_whitespace() || "(),=*×".contains(c)).unwrap_or(self.rest.len());
        let (name, rest) = match self.rest.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"').ok_or("a `\"` is not closed")?,
            None if plain == 0 => return Err(format!("expected a name at `{}`", wording::clip(self.rest, 20))),
            None => self.rest.split_at(plain),
        };
        self.rest = rest;
        Ok(name)
    }

    fn node(&mut self, kind: &str) -> Result<usize, String> {
        let name = self.name()?;
        self.nodes.get(name).copied().ok_or_else(|| format!("the net has no {kind} `{}`", wording::short(name)))
    }

    /// The steps up to a `)` or the end.
    fn block(&mut self, depth: usize) -> Result<Sequence, String> {
        let mut steps = Sequence::new();
        while !self.is_done() && !self.rest.starts_with(')') {
            if let Some(rest) = self.rest.strip_prefix("then ").filter(|_| !self.nodes.contains_key("then")) {
                self.rest = rest;
                continue;
            }
            let before = self.rest;
            let times = self.number().filter(|_| self.eat('*') || self.eat('×')).unwrap_or_else(|| {
                self.rest = before;
                1
            });
            let once = match self.eat('(') {
                true if depth == NESTING => return Err(format!("brackets nest more than {NESTING} deep")),
                true => Some(self.block(depth + 1)?).filter(|_| self.eat(')')).ok_or("a `(` is not closed")?,
                false => Sequence::from_iter([self.node("transition")?]),
            };
            steps.repeat(times, once);
        }
        Ok(steps)
    }
}

#[cfg(test)]
mod tests {
    use petrel_syntax::{Format, ReadOptions, read};

    use super::*;

    fn net() -> Net {
        read("tr a p -> q\ntr {b c} q -> 7\ntr 2 7 -> p", Format::Tina, &ReadOptions::default()).net.unwrap()
    }

    #[test]
    fn a_printed_sequence_reads_back() {
        let net = net();
        let typed = steps(&net, "a,2 12_345*(a 3*\"b c\") 2").unwrap();
        let printed = wording::sequence(&net, &typed);
        assert_eq!(printed, "a 2, then 12,345 × (a, 3 × \"b c\"), then 2");
        assert_eq!(steps(&net, &printed), Ok(typed));
    }

    #[test]
    fn a_marking_leaves_out_empty_places() {
        assert_eq!(marking(&net(), "p=2,7 = 10,000"), Ok(vec![2, 0, 10_000]));
        assert_eq!(marking(&net(), "p=2,7"), Ok(vec![2, 0, 1]));
    }

    #[test]
    fn mistakes_are_named() {
        let net = net();
        let errors = ["a z", "2*(a", "a)", "3*", &"(".repeat(100)].map(|text| steps(&net, text).unwrap_err());
        let expected = ["no transition `z`", "not closed", "has no `(`", "expected a name", "nest more"];
        assert!(errors.iter().zip(expected).all(|(error, part)| error.contains(part)), "{errors:?}");
        assert_eq!(marking(&net, "p=-1"), Err("p needs a number from 0 to 2^63 - 1".into()));
        assert_eq!(marking(&net, "p=1 p=2"), Err("p is given twice".into()));
    }
}
