//! The markings and arcs of SNAKES that have no colour but its black token, which makes them plain.

use petrel_net::Tokens;

use crate::draft::ArcKind;
use crate::xml::Element;

fn only_child(element: Element<'_>) -> Option<Element<'_>> {
    let mut children = element.children();
    children.next().filter(|_| children.next().is_none())
}

fn is_black(value: Element) -> bool {
    value.is("value") && only_child(value).is_some_and(|token| token.is("token"))
}

/// A type that lets a place hold black tokens. Any other colour would have to come from a marking or an arc.
pub(super) fn admits_anything(sort: Element) -> bool {
    sort.attribute("domain").is_some_and(|domain| domain.is("universal"))
}

pub(super) fn marking(place: Element) -> Option<Tokens> {
    let multiset = only_child(place.child("initialMarking")?).filter(|inner| inner.is("multiset"))?;
    multiset.children().try_fold(0, |sum: Tokens, item| {
        item.child("value").filter(|&value| is_black(value))?;
        sum.checked_add(item.label("multiplicity")?.trimmed().parse().ok().filter(|&count| count >= 0)?)
    })
}

/// The arc's kind, unless it is a plain one, and its weight.
pub(super) fn arc(arc: Element) -> Option<(Option<ArcKind>, Tokens)> {
    let annotation = only_child(arc.child("inscription")?)?;
    if annotation.is("test") {
        Some((Some(ArcKind::Test), count(only_child(annotation)?)?))
    } else if annotation.is("inhibitor") {
        let is_true = |condition| only_child(condition).is_some_and(|expression| expression.content().is("true"));
        annotation.child("condition").is_none_or(is_true).then_some(())?;
        Some((Some(ArcKind::Inhibitor), count(only_child(annotation.child("annotation")?)?)?))
    } else {
        Some((None, count(annotation)?))
    }
}

/// Where all tokens are black, a variable can only stand for one of them.
fn count(annotation: Element) -> Option<Tokens> {
    let is_one = |part: Element| is_black(part) || part.is("variable");
    if annotation.is("multiarc") {
        annotation.children().try_fold(0, |count, part| is_one(part).then_some(count + 1))
    } else {
        is_one(annotation).then_some(1)
    }
}
