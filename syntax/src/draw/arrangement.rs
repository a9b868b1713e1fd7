//! What one picture of a net passes on to the next, so that its nodes stay where they are.

use std::fmt;
use std::str::FromStr;

use super::geometry::Point;
use super::place::FARTHEST;
use crate::limits;

/// How a picture was first arranged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// As the file saves it.
    Saved,
    /// From left to right.
    Flow,
    /// With cycles as rings.
    Rings,
}

impl Style {
    pub fn name(self) -> &'static str {
        match self {
            Self::Saved => "saved",
            Self::Flow => "flow",
            Self::Rings => "rings",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        [Self::Saved, Self::Flow, Self::Rings].into_iter().find(|style| style.name() == name)
    }
}

/// Where the nodes of a net have been. It displays as one line of ASCII and parses from that, so it can be stored.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Arrangement {
    pub(super) spots: Vec<Spot>,
    /// What the spots were arranged in.
    pub(super) style: Option<Style>,
    /// Whether the user asked for that style.
    pub(super) is_chosen: bool,
    /// Whether it is of some of a net's nodes only.
    pub(super) is_partial: bool,
    /// How many nodes have come or gone since the picture was last judged as a whole.
    pub(super) drift: usize,
    /// The same since the first picture, counted only as far as it matters.
    pub(super) growth: usize,
    /// A hash of the positions that the file saved.
    pub(super) saved: u64,
    /// The arrangement inside each part that is or has been open, by the key of its full name. None of them has more.
    pub(super) insides: Vec<(Key, Self)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Spot {
    pub key: Key,
    /// The sum of the neighbours' keys. It stays the same when the node is renamed, and is 0 if it has no arcs.
    pub links: Key,
    pub at: Point,
    pub hold: Hold,
    /// False once the node has left the net. It may come back with the next keystroke.
    pub is_present: bool,
}

/// How firmly a node holds its spot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Hold {
    /// It came with the last edit, so its line may be half typed.
    New,
    Settled,
    Pinned,
}

/// A hash of a node's name, which is odd for a place.
pub(super) type Key = u64;

/// FNV-1a, which unlike the standard library's hasher is the same in every build.
pub(super) fn hash(bytes: impl IntoIterator<Item = u8>) -> u64 {
    bytes.into_iter().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

pub(super) fn key(name: &str, is_place: bool) -> Key {
    // Names that differ in their last letter have nearly the same hash, and sums of those would often be equal.
    let hash = hash(name.bytes());
    ((hash ^ hash >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(31) << 1) | u64::from(is_place)
}

pub(super) fn is_place(key: Key) -> bool {
    key & 1 == 1
}

impl Arrangement {
    /// The most nodes that are remembered, with those that have left.
    pub(super) const MOST_SPOTS: usize = 3 * limits::PICTURE_NODES;

    /// One that asks for a new picture in a style. A net that saves no positions gets the style that suits it instead.
    pub fn afresh(style: Style) -> Self {
        Self { style: Some(style), is_chosen: true, ..Self::default() }
    }

    pub(super) fn inside(&self, part: Key) -> Option<&Self> {
        self.insides.iter().find(|(key, _)| *key == part).map(|(_, inside)| inside)
    }

    /// Those of the open parts come first. Of the parts that have been closed, the latest are remembered.
    pub(super) fn with_insides(mut self, open: Vec<(Key, Self)>, earlier: &Self) -> Self {
        self.insides = open;
        let mut room = Self::MOST_SPOTS;
        for (key, inside) in &earlier.insides {
            if self.inside(*key).is_none() && inside.spots.len() < room {
                room -= inside.spots.len() + 1;
                self.insides.push((*key, inside.clone()));
            }
        }
        self
    }

    /// False where the picture has been arranged afresh.
    pub(super) fn keeps_a_spot_of(&self, earlier: &Self) -> bool {
        self.spots.iter().any(|now| earlier.spots.iter().any(|was| (was.key, was.at) == (now.key, now.at)))
    }
}

/// The version of the text, then a record of six fields for the whole, and one for each spot. What is inside
/// each part follows in the same way, after a bar and its key.
impl fmt::Display for Arrangement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { spots, style, is_chosen, is_partial, drift, growth, saved, insides } = self;
        write!(f, "1 {},{is_chosen},{is_partial},{drift},{growth},{saved:x}", style.map_or("", Style::name))?;
        spots.iter().try_for_each(|Spot { key, links, at, hold, is_present }| {
            write!(f, " {key:x},{links:x},{},{},{},{}", at.x, at.y, *hold as u8, u8::from(*is_present))
        })?;
        insides.iter().try_for_each(|(key, inside)| write!(f, "|{key:x} {inside}"))
    }
}

/// The text is not one that an [`Arrangement`] of this version displays as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BadArrangement;

impl fmt::Display for BadArrangement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("this is not an arrangement that Petrel has written")
    }
}

impl std::error::Error for BadArrangement {}

impl FromStr for Arrangement {
    type Err = BadArrangement;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let inside = |text: &str| {
            let (key, inside) = text.split_once(' ')?;
            Some((u64::from_str_radix(key, 16).ok()?, parse(inside)?))
        };
        let mut frames = text.split('|');
        let whole = frames.next().and_then(parse).ok_or(BadArrangement)?;
        let insides = frames.take(2 * Self::MOST_SPOTS).map(inside).collect::<Option<_>>().ok_or(BadArrangement)?;
        Ok(Self { insides, ..whole })
    }
}

fn parse(text: &str) -> Option<Arrangement> {
    let mut records = text
        .strip_prefix("1 ")?
        .split(' ')
        .map(|record| <[&str; 6]>::try_from(record.splitn(7, ',').collect::<Vec<_>>()).ok());
    let [style, is_chosen, is_partial, drift, growth, saved] = records.next()??;
    let hex = |digits| u64::from_str_radix(digits, 16).ok();
    let coordinate = |digits: &str| digits.parse().ok().filter(|number: &f64| number.abs() <= 2.0 * FARTHEST);
    let spot = |record: Option<_>| {
        let [key, links, x, y, hold, is_present]: [&str; 6] = record?;
        let hold = *[Hold::New, Hold::Settled, Hold::Pinned].get(hold.parse::<usize>().ok()?)?;
        let at = Point::new(coordinate(x)?, coordinate(y)?);
        Some(Spot { key: hex(key)?, links: hex(links)?, at, hold, is_present: is_present == "1" })
    };
    Some(Arrangement {
        style: Style::named(style),
        is_chosen: is_chosen.parse().ok()?,
        is_partial: is_partial.parse().ok()?,
        drift: drift.parse::<u16>().ok()?.into(),
        growth: growth.parse::<u16>().ok()?.into(),
        saved: hex(saved)?,
        insides: Vec::new(),
        spots: records.take(Arrangement::MOST_SPOTS).map(spot).collect::<Option<_>>()?,
    })
}
