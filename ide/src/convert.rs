//! A model in another format, or as a picture.

use petrel_net::{Net, Node};
use petrel_syntax::draw::{Arrangement, LayoutOptions, lay_out, unplaced_dot};
use petrel_syntax::{Format, Picture, WriteError, Written, write_document};

use crate::boxes::{Wishes, lay_out_boxes};
use crate::losses;
use crate::model::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Petri,
    Net,
    Pnml,
    Ndr,
    Lola,
    Dot,
    Svg,
    Tikz,
}

enum Kind {
    Model(Format),
    Picture(Picture),
}

impl Target {
    pub const ALL: [Self; 8] =
        [Self::Petri, Self::Net, Self::Pnml, Self::Ndr, Self::Lola, Self::Dot, Self::Svg, Self::Tikz];

    pub fn name(self) -> &'static str {
        match self {
            Self::Petri => "petri",
            Self::Net => "net",
            Self::Pnml => "pnml",
            Self::Ndr => "ndr",
            Self::Lola => "lola",
            Self::Dot => "dot",
            Self::Svg => "svg",
            Self::Tikz => "tikz",
        }
    }

    /// Another name that users know the format by, or its usual extension.
    pub fn alias(self) -> Option<&'static str> {
        match self {
            Self::Net => Some("tina"),
            Self::Dot => Some("gv"),
            Self::Tikz => Some("tex"),
            Self::Petri | Self::Pnml | Self::Ndr | Self::Lola | Self::Svg => None,
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Petri => "Petrel's own language",
            Self::Net => "Tina's format",
            Self::Pnml => "The XML standard for P/T nets",
            Self::Ndr => "A drawing for Tina's editor",
            Self::Lola => "LoLA's format",
            Self::Dot => "A graph for Graphviz",
            Self::Svg => "A picture",
            Self::Tikz => "A picture for LaTeX, with TikZ's petri library",
        }
    }

    /// `None` for a format of nets.
    pub fn picture(self) -> Option<Picture> {
        if let Kind::Picture(picture) = self.kind() { Some(picture) } else { None }
    }

    fn kind(self) -> Kind {
        match self {
            Self::Petri => Kind::Model(Format::Petri),
            Self::Net => Kind::Model(Format::Tina),
            Self::Pnml => Kind::Model(Format::Pnml),
            Self::Ndr => Kind::Model(Format::Ndr),
            Self::Lola => Kind::Model(Format::Lola),
            Self::Dot => Kind::Picture(Picture::Dot),
            Self::Svg => Kind::Picture(Picture::Svg),
            Self::Tikz => Kind::Picture(Picture::Tikz),
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|target| target.name() == name || target.alias() == Some(name))
    }
}

pub struct Converted {
    pub text: String,
    /// What the source says and the text does not.
    pub losses: Vec<String>,
    /// Where the nodes are, if the text says.
    pub arrangement: Option<Arrangement>,
}

/// How a picture is to look.
#[derive(Default)]
pub struct Look {
    /// The nodes that stand out.
    pub lit: Vec<Node>,
    /// That of the picture which the user sees.
    pub arrangement: Arrangement,
    /// One of the map's parts, to draw alone.
    pub part: Option<usize>,
    /// With these, parts are drawn as boxes.
    pub boxes: Option<Wishes>,
}

pub fn convert(model: &Model, net: &Net, target: Target, look: Look) -> Result<Converted, WriteError> {
    let mut converted = match target.kind() {
        Kind::Model(format) => rewritten(model, net, format, look)?,
        Kind::Picture(picture) => drawn(model, net, picture, look)?,
    };
    converted.losses.splice(..0, model.document.notes.iter().cloned());
    Ok(converted)
}

fn rewritten(model: &Model, net: &Net, format: Format, look: Look) -> Result<Converted, WriteError> {
    let mut options = LayoutOptions::default();
    options.map = Some(model.map());
    // A picture with boxes does not say where each node is.
    if look.boxes.is_none() || model.map().parts.is_empty() {
        options.earlier = look.arrangement;
    }
    let layout = matches!(format, Format::Pnml | Format::Ndr).then(|| lay_out(net, &options).ok()).flatten();
    let Written { text, mut losses, .. } = write_document(&model.document, format, layout.as_ref())?;
    losses.extend(losses::of_the_text(model, format));
    Ok(Converted { text, losses, arrangement: layout.map(|layout| layout.arrangement) })
}

fn drawn(model: &Model, net: &Net, picture: Picture, look: Look) -> Result<Converted, WriteError> {
    let mut options = LayoutOptions::default();
    (options.map, options.earlier, options.part) = (Some(model.map()), look.arrangement, look.part);
    let in_boxes = |wishes: &Wishes| lay_out_boxes(model, net, wishes, usize::MAX, options.clone());
    let mut losses = Vec::new();
    let layout = match look.boxes.as_ref().and_then(in_boxes).map_or_else(|| lay_out(net, &options), Ok) {
        Ok(layout) => layout,
        Err(_) if picture == Picture::Dot => {
            return Ok(Converted { text: unplaced_dot(net, &options, &look.lit), losses, arrangement: None });
        }
        Err(error) => {
            losses.push("there is too much for one picture, so parts are closed boxes; --part draws one alone".into());
            in_boxes(&Wishes::all_closed()).ok_or(error)?
        }
    };
    Ok(Converted { text: layout.drawing.write(picture, &look.lit), losses, arrangement: Some(layout.arrangement) })
}
