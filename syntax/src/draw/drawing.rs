//! A finished picture, for a writer or a screen to show.

use petrel_net::{Node, Tokens};

use super::geometry::{Point, Rectangle};
use super::text::Label;

/// A net or a state graph, laid out. Lengths are in pixels.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Drawing {
    pub name: String,
    /// A net's places, its transitions and then the boxes of its parts, or the states, each in their order.
    pub nodes: Vec<DrawnNode>,
    pub arcs: Vec<DrawnArc>,
    /// Holds everything, with a margin.
    pub bounds: Rectangle,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DrawnNode {
    pub shape: Shape,
    /// In full.
    pub name: String,
    pub frame: Rectangle,
    /// The name as it is shown: beside a place or a transition, and inside a state or a box.
    pub label: Label,
    pub is_pinned: bool,
    /// Whether it is a silent transition, which is black and has a label without lines.
    pub is_silent: bool,
    /// Whether it only borders on the part that is drawn alone.
    pub is_outside: bool,
    /// The frame around all of an open part. `frame` is then its title, in the top left corner.
    pub extent: Option<Rectangle>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    Place {
        id: usize,
        tokens: Tokens,
    },
    Transition {
        id: usize,
    },
    State {
        id: usize,
        is_start: bool,
        fate: Fate,
    },
    /// One of [`SourceMap::parts`](crate::SourceMap::parts).
    Part {
        id: usize,
        is_open: bool,
    },
}

/// What can still happen in a state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    #[default]
    Open,
    /// It lies in a terminal component: whatever fires, it can be reached again.
    Terminal,
    /// Nothing can fire.
    Dead,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DrawnArc {
    /// Positions in [`Drawing::nodes`].
    pub from: usize,
    pub to: usize,
    pub head: Head,
    /// A start, and then two controls and an end for each cubic Bézier curve. It runs from rim to rim.
    pub curve: Vec<Point>,
    /// A weight other than 1, or the transitions that lead from one state to the other.
    pub label: Option<Label>,
}

/// What an arc ends in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Head {
    Arrow,
    /// The full dot of a test arc.
    Dot,
    /// The hollow dot of an inhibitor arc.
    Ring,
}

impl Shape {
    /// The most tokens that are drawn as dots, and the most whose number fits inside a place.
    pub(super) const DOTS: Tokens = 5;
    pub(super) const INSIDE: Tokens = 999;

    /// The node of the net that it stands for.
    pub fn node(self) -> Option<Node> {
        match self {
            Self::Place { id, .. } => Some(Node::Place(id)),
            Self::Transition { id } => Some(Node::Transition(id)),
            Self::State { .. } | Self::Part { .. } => None,
        }
    }

    /// `p3`, `t0`, `s12` or, for a box, `b2`.
    pub(super) fn id(self) -> String {
        match self {
            Self::Place { id, .. } => format!("p{id}"),
            Self::Transition { id } => format!("t{id}"),
            Self::State { id, .. } => format!("s{id}"),
            Self::Part { id, .. } => format!("b{id}"),
        }
    }

    /// What is written inside a place with too many tokens for dots.
    pub(super) fn count(self) -> Option<String> {
        match self {
            Self::Place { tokens, .. } if tokens > Self::INSIDE => Some("...".to_owned()),
            Self::Place { tokens, .. } if tokens > Self::DOTS => Some(tokens.to_string()),
            _ => None,
        }
    }

    /// What follows the name of a place whose tokens do not fit inside.
    pub fn suffix(self) -> String {
        match self {
            Self::Place { tokens, .. } if tokens > Self::INSIDE => format!(" ({tokens})"),
            _ => String::new(),
        }
    }
}
