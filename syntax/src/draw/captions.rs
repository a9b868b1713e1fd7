//! The shape of each item in a picture of a net, and the words that go with it.

use petrel_net::{Net, Node};

use super::cast::{Cast, Item};
use super::drawing::Shape;
use super::geometry::{Outline, Point};
use super::graph::{PLACE_RADIUS, TRANSITION_HALF, Vertex};
use super::text::{self, Text};
use crate::SourceMap;

/// Around the words in a closed box, and in the title of an open one. The preview puts a sign left of them.
const BOX_PADDING: Point = Point::new(22.0, 8.0);
const TITLE_PADDING: Point = Point::new(22.0, 4.0);

pub(super) struct Caption {
    pub shape: Shape,
    /// In full.
    pub name: String,
    /// Without the name of the frame that it stands in.
    pub own_name: String,
    pub is_silent: bool,
    /// Beside a node, and inside a box.
    pub text: Text,
    /// Its outline, if it is closed or were.
    pub closed: Outline,
}

impl Caption {
    pub fn vertex(&self) -> Vertex {
        match self.shape {
            Shape::Part { is_open: true, .. } => Vertex::rectangle(whole(self.text.half + TITLE_PADDING), None),
            Shape::Part { .. } => Vertex { outline: self.closed, name: None },
            _ => Vertex { outline: self.closed, name: (!self.is_silent).then(|| self.text.clone()) },
        }
    }
}

pub(super) fn shape(net: &Net, node: Node) -> Shape {
    match node {
        Node::Place(id) => Shape::Place { id, tokens: net.initial_marking()[id] },
        Node::Transition(id) => Shape::Transition { id },
    }
}

pub(super) fn label(map: Option<&SourceMap>, node: Node) -> Option<&str> {
    let Node::Transition(id) = node else { return None };
    map?.transitions.get(id)?.label.as_deref()
}

/// A name that was only made from the label, as `notify_2` is, would say nothing more.
pub(super) fn wording(name: &str, label: Option<&str>) -> String {
    let is_numbering = |rest: &str| !rest.contains(char::is_alphabetic) || rest.starts_with(" (");
    match label {
        None | Some("") => name.to_owned(),
        Some(label) if name.strip_prefix(label).is_some_and(is_numbering) => label.to_owned(),
        Some(label) => format!("{name}: {label}"),
    }
}

/// One for each item. Only a cast that was made with the map has parts.
pub(super) fn captions(net: &Net, map: Option<&SourceMap>, cast: &Cast) -> Vec<Caption> {
    let parts = map.map_or(&[][..], |map| &map.parts);
    let name = |item: usize| match cast.items[item] {
        Item::Node(node) => net.name_of(node),
        Item::Part(part) => &parts[part].name,
    };
    let own_name = |item: usize| {
        let within = cast.homes[item].and_then(|home| name(item).strip_prefix(name(home))?.strip_prefix('.'));
        within.unwrap_or(name(item))
    };
    let words = |(item, &what): (usize, &Item)| match what {
        Item::Node(node) => wording(own_name(item), label(map, node)),
        Item::Part(_) => own_name(item).to_owned(),
    };
    let words: Vec<String> = cast.items.iter().enumerate().map(words).collect();

    let caption = |(item, short): (usize, String)| {
        let (shape, is_silent, text, closed) = match cast.items[item] {
            Item::Node(node) => {
                let (shape, is_silent) = (shape(net, node), label(map, node) == Some(""));
                let mut lines = if is_silent { Vec::new() } else { text::lines(&short) };
                lines.last_mut().into_iter().for_each(|last| *last += &shape.suffix());
                let vertex = match node {
                    Node::Place(_) => Vertex::circle(PLACE_RADIUS, None),
                    Node::Transition(_) => Vertex::rectangle(Point::new(TRANSITION_HALF, TRANSITION_HALF), None),
                };
                (shape, is_silent, Text::new(lines), vertex.outline)
            }
            Item::Part(id) => {
                let module = map.map_or("", |map| &map.symbols[map.modules[parts[id].module].symbol].name);
                let module = text::shortened([module].into_iter()).concat();
                let boxed = Text::new(vec![short.clone(), module.clone()]);
                let closed = Vertex::rectangle(whole(boxed.half + BOX_PADDING), None).outline;
                let is_open = cast.is_open[item];
                let text = if is_open { Text::new(vec![format!("{short} = {module}")]) } else { boxed };
                (Shape::Part { id, is_open }, false, text, closed)
            }
        };
        Caption { shape, name: name(item).to_owned(), own_name: own_name(item).to_owned(), is_silent, text, closed }
    };
    text::shortened(words.iter().map(String::as_str)).into_iter().enumerate().map(caption).collect()
}

fn whole(half: Point) -> Point {
    Point::new(half.x.ceil(), half.y.ceil())
}
