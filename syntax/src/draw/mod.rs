//! One layout for every picture of a net or of its states, on the screen and in SVG, TikZ and DOT.
//!
//! It has no clock and no threads, and its seeds are fixed, so the same input always gives the same picture.
//!
//! ```
//! use petrel_syntax::draw::{LayoutOptions, lay_out};
//! use petrel_syntax::{Format, Picture, ReadOptions, read};
//!
//! let net = |text| read(text, Format::Petri, &ReadOptions::default()).net.expect("the text has no error");
//! let first = lay_out(&net("place a = 1, b; trans t: a -> b"), &LayoutOptions::default())?;
//! assert!(first.drawing.write(Picture::Svg, &[]).starts_with("<svg"));
//!
//! let mut options = LayoutOptions::default();
//! options.earlier = first.arrangement;
//! let second = lay_out(&net("place a = 1, b; trans t: a -> b; trans u: b -> a"), &options)?;
//! assert_eq!(second.drawing.nodes[1].frame, first.drawing.nodes[1].frame);
//! # Ok::<(), petrel_syntax::WriteError>(())
//! ```

// `net`, from a `cast` and its `captions`, and `states` make a `graph`; `keep` and `place` give it centres, and `nest`
// does so frame by frame where parts are boxes; `scene` adds names, routes and weights; and `write` turns the
// resulting `drawing` into text.
mod arrangement;
mod captions;
mod cast;
mod drawing;
mod geometry;
mod graph;
mod keep;
mod nest;
mod net;
mod place;
mod scene;
mod states;
mod stretch;
mod text;
mod write;

pub use self::arrangement::{Arrangement, BadArrangement, Style};
pub use self::drawing::{Drawing, DrawnArc, DrawnNode, Fate, Head, Shape};
pub use self::geometry::{Point, Rectangle};
pub use self::net::{Layout, LayoutOptions, lay_out};
pub use self::states::StateGraph;
pub use self::text::{Anchor, Label};
pub use self::write::{Picture, draw, unplaced_dot};
