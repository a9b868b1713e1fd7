//! The phrases that the command line and the editor share.

mod classes;
mod evidence;
mod formula;
mod sequence;
mod summary;

use std::fmt::Display;

use petrel_analysis::{Amount, IBig, Method, Property, Quantity, Verdict};
use petrel_net::{Net, Node, PlaceId, TransitionId};

pub use classes::{breach, class_name};
pub(crate) use evidence::{after, gains, growing_place, marking, starving};
pub use evidence::{finding, steps};
pub(crate) use formula::formula;
pub use sequence::{sequence, sequence_up_to, written_length};
pub use summary::summary;
pub(crate) use summary::{News, Phrase, Topic, analysing, most_telling, phrases, worst_first};

const LONGEST_NAME: usize = 80;
const LONGEST_LIST: usize = 8;
const LONGEST_SUM: usize = 24;

/// At most `most` characters of a text, on one line and without control characters.
pub fn clip(text: &str, most: usize) -> String {
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let mut clipped: String = text.chars().take(most).map(printable).collect();
    if text.chars().nth(most).is_some() {
        clipped.pop();
        clipped.push('…');
    }
    clipped
}

/// Any name, cut to a length that suits a message.
pub fn short(name: &str) -> String {
    clip(name, LONGEST_NAME)
}

/// A node's name, in quotes where it would not read as one word.
pub fn name(net: &Net, node: Node) -> String {
    let name = short(net.name_of(node));
    if name.is_empty() || name.contains(char::is_whitespace) { format!("\"{name}\"") } else { name }
}

pub fn place(net: &Net, place: PlaceId) -> String {
    name(net, Node::Place(place))
}

pub fn transition(net: &Net, transition: TransitionId) -> String {
    name(net, Node::Transition(transition))
}

pub fn places(net: &Net, places: &[PlaceId]) -> String {
    list(places.iter().map(|&id| place(net, id)))
}

pub fn transitions(net: &Net, transitions: &[TransitionId]) -> String {
    list(transitions.iter().map(|&id| transition(net, id)))
}

/// "a, b and c". A long list ends in "and 12 more".
pub fn list(items: impl IntoIterator<Item = String, IntoIter: ExactSizeIterator>) -> String {
    let items = items.into_iter();
    let total = items.len();
    let mut shown: Vec<_> = items.take(if total > LONGEST_LIST { LONGEST_LIST - 1 } else { total }).collect();
    if total > shown.len() {
        shown.push(format!("{} more", number(total - shown.len())));
    }
    match shown.pop() {
        Some(last) if !shown.is_empty() => format!("{} and {last}", shown.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// A whole number, with its thousands set off from 10,000 on.
pub fn number(value: impl Display) -> String {
    let mut text = value.to_string();
    let sign = usize::from(text.starts_with('-'));
    if text.len() - sign > 4 {
        for at in (sign + 1..text.len() - 2).rev().step_by(3) {
            text.insert(at, ',');
        }
    }
    text
}

/// "1 token", "2 tokens".
pub fn count(value: impl Display, noun: &str) -> String {
    let number = number(value);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

pub fn capitalised(text: &str) -> String {
    let mut chars = text.chars();
    chars.next().map_or_else(String::new, |first| first.to_uppercase().chain(chars).collect())
}

/// The adjective for a property.
pub fn property_name(property: Property) -> String {
    match property {
        Property::CanFinish => "able to finish".to_owned(),
        Property::StructurallyBounded => property.name().replace('_', " "),
        _ => property.name().replace('_', "-"),
    }
}

/// "live", "not live" or "live: unknown".
pub fn property_value(property: Property, value: Option<bool>) -> String {
    let name = property_name(property);
    match value {
        Some(true) => name,
        Some(false) if property == Property::CanFinish => format!("not always {name}"),
        Some(false) => format!("not {name}"),
        None => format!("{name}: unknown"),
    }
}

/// How a verdict was found, or why there is none.
pub fn grounds(verdict: &Verdict) -> String {
    match (verdict.method, &verdict.reason) {
        // That the evidence was kept from before an edit is of no interest to the reader.
        (Some(Method::EarlierEvidence), _) if verdict.witness.vector.is_some() => {
            "shown by a vector, checked exactly".to_owned()
        }
        (Some(Method::EarlierEvidence), _) => "shown by a firing sequence".to_owned(),
        (Some(method), _) => format!("found by {}", method.description()),
        (None, Some(reason)) => reason.clone(),
        (None, None) => "not decided yet".to_owned(),
    }
}

/// "3", "unbounded" or "unknown".
pub fn quantity(amount: &Amount) -> String {
    match &amount.value {
        Some(Quantity::Exactly(value)) => number(value),
        Some(_) => "unbounded".to_owned(),
        None => "unknown".to_owned(),
    }
}

/// How a number was found, or why there is none.
pub fn grounds_of_amount(amount: &Amount) -> String {
    match (amount.method, amount.unknown) {
        (Some(method), _) => format!("found by {}", method.description()),
        (None, unknown) => unknown.map_or_else(|| "not decided yet".to_owned(), |unknown| unknown.to_string()),
    }
}

/// "a + 2·b - c".
pub fn weighted_sum(net: &Net, terms: &[(Node, IBig)]) -> String {
    let mut text = String::new();
    for (index, (node, factor)) in terms.iter().take(LONGEST_SUM).enumerate() {
        let negative = *factor < IBig::ZERO;
        text += match (index, negative) {
            (0, false) => "",
            (0, true) => "-",
            (_, false) => " + ",
            (_, true) => " - ",
        };
        let size = if negative { -factor } else { factor.clone() };
        if size != IBig::ONE {
            text += &format!("{}·", number(size));
        }
        text += &name(net, *node);
    }
    match terms.len() {
        0 => "0".to_owned(),
        1..=LONGEST_SUM => text,
        all => format!("{text} + … ({})", count(all, "term")),
    }
}

/// A P-semiflow as the equation that every reachable marking meets: "Bags + Undress + InBath + Dress = 10".
pub fn equation(net: &Net, semiflow: &[(Node, IBig)]) -> String {
    format!("{} = {}", weighted_sum(net, semiflow), number(initial_value(net, semiflow)))
}

/// A weighted sum of places at the initial marking.
pub fn initial_value(net: &Net, terms: &[(Node, IBig)]) -> IBig {
    let tokens = |(node, factor): &(Node, IBig)| match node {
        Node::Place(place) => factor * IBig::from(net.initial_marking()[*place]),
        Node::Transition(_) => IBig::ZERO,
    };
    terms.iter().map(tokens).sum()
}

#[cfg(test)]
mod tests {
    use petrel_net::NetBuilder;

    use super::*;

    #[test]
    fn long_numbers_are_grouped() {
        let shown = [0, 9999, 10_000, -123_456, 1_234_567].map(number);
        assert_eq!(shown, ["0", "9999", "10,000", "-123,456", "1,234,567"]);
    }

    #[test]
    fn long_lists_are_cut() {
        let upto = |end: u8| list((0..end).map(number));
        assert_eq!([upto(0), upto(1), upto(2), upto(3)], ["", "0", "0 and 1", "0, 1 and 2"]);
        assert_eq!(upto(20), "0, 1, 2, 3, 4, 5, 6 and 13 more");
    }

    #[test]
    fn clipping_keeps_one_printable_line() {
        assert_eq!(clip("a\nb\u{1b}[0m", 20), "a b [0m");
        assert_eq!(clip("éééé", 3), "éé…");
        assert_eq!(clip("ééé", 3), "ééé");
    }

    #[test]
    fn a_semiflow_is_an_equation() {
        let mut builder = NetBuilder::new("n");
        let (free, busy) = (builder.place("free slot", 4), builder.place("busy", 1));
        let semiflow = [(Node::Place(free), IBig::ONE), (Node::Place(busy), IBig::from(2))];
        assert_eq!(equation(&builder.build().unwrap(), &semiflow), "\"free slot\" + 2·busy = 6");
    }
}
