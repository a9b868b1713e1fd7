//! A net as text, in each format that Petrel writes.

mod ends;
mod lola;
mod names;
mod ndr;
mod petri;
mod pnml;
mod positions;
mod tina;

use std::fmt;

use petrel_net::{Marking, Net, TransitionId};

use self::names::Names;
pub(crate) use self::names::make_distinct;
use self::positions::Positions;
use crate::draft::feature_name;
use crate::draw::Layout;
use crate::{Document, Format, SourceMap};

/// A net as text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    pub text: String,
    /// What the format could not hold, such as a final marking. The user must be told.
    pub losses: Vec<String>,
}

/// Why a net cannot be written or drawn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WriteError(pub(crate) String);

impl fmt::Display for WriteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for WriteError {}

/// Writes a net so that it reads back the same. It fails where the text would behave otherwise than the net's source.
pub fn write(net: &Net, format: Format) -> Result<Written, WriteError> {
    let mut losses = Vec::new();
    let has_end = net.final_marking().is_some();
    // An end in `.petri` belongs to the document, so the net alone would not get it back.
    let ends = Vec::from_iter(net.final_marking().filter(|_| format == Format::Pnml).map(<[_]>::to_vec));
    losses.extend((has_end && ends.is_empty()).then(|| "the final marking is left out: only PNML holds one".into()));
    let positions = if format == Format::Ndr { Positions::in_a_grid(net) } else { Positions::default() };
    write_all(net, None, ends, positions, format, losses)
}

/// As [`write`](write()), with the labels, ends and positions of the document, as far as the format holds them.
///
/// A format with positions gets those that the document saves, unless it has none or the `layout` has moved nodes.
/// It then gets the layout's, or without one a plain grid.
pub fn write_document(document: &Document, format: Format, layout: Option<&Layout>) -> Result<Written, WriteError> {
    let net = document.net.as_ref().ok_or_else(|| WriteError("a text with errors gives no net to write".into()))?;
    let mut losses = Vec::new();
    let ends = ends::to_write(document, net, format, &mut losses);
    let positions = Positions::to_write(net, &document.map, layout, format, &mut losses);
    write_all(net, Some(&document.map), ends, positions, format, losses)
}

/// All that a writer is given.
struct Sheet<'a> {
    net: &'a Net,
    map: Option<&'a SourceMap>,
    names: Names,
    ends: Vec<Marking>,
    positions: Positions,
}

impl Sheet<'_> {
    /// A label that only repeats the name says nothing, unless it is the empty one of a silent transition.
    fn label(&self, transition: TransitionId) -> Option<&str> {
        self.names.labels[transition]
            .as_deref()
            .filter(|&own| own.is_empty() || own != self.names.transitions[transition])
    }
}

fn write_all(
    net: &Net,
    map: Option<&SourceMap>,
    ends: Vec<Marking>,
    positions: Positions,
    format: Format,
    mut losses: Vec<String>,
) -> Result<Written, WriteError> {
    if let Some(feature) = net.unmodelled() {
        let feature = feature_name(feature);
        return Err(WriteError(format!(
            "the net's {feature} cannot be written, and without them it would be another net"
        )));
    }
    let sheet = Sheet { net, map, names: Names::new(net, map, format, &mut losses), ends, positions };
    let text = match format {
        Format::Petri => petri::write(&sheet),
        Format::Tina => tina::write(&sheet),
        Format::Pnml => pnml::write(&sheet, &mut losses),
        Format::Ndr => ndr::write(&sheet),
        Format::Lola => lola::write(&sheet, &mut losses)?,
        _ => return Err(WriteError(format!("{} can be read, but not written", format.noun()))),
    };
    Ok(Written { text, losses })
}
