//! A model in another format, or as a picture.

use petrel_net::{Net, Node};
use petrel_syntax::draw::{Arrangement, LayoutOptions, draw, lay_out};
use petrel_syntax::{Format, Picture, WriteError, Written, write};

use crate::losses;
use crate::model::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Petri,
    Net,
    Pnml,
    Dot,
    Svg,
    Tikz,
}

impl Target {
    pub const ALL: [Self; 6] = [Self::Petri, Self::Net, Self::Pnml, Self::Dot, Self::Svg, Self::Tikz];

    pub fn name(self) -> &'static str {
        match self {
            Self::Petri => "petri",
            Self::Net => "net",
            Self::Pnml => "pnml",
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
            Self::Petri | Self::Pnml | Self::Svg => None,
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Petri => "Petrel's own language",
            Self::Net => "Tina's format",
            Self::Pnml => "The XML standard for P/T nets",
            Self::Dot => "A graph for Graphviz",
            Self::Svg => "A picture",
            Self::Tikz => "A picture for LaTeX, with TikZ's petri library",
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
}

pub fn convert(model: &Model, net: &Net, target: Target, look: Look) -> Result<Converted, WriteError> {
    let mut options = LayoutOptions::default();
    (options.map, options.earlier) = (Some(model.map()), look.arrangement);
    let layout = if matches!(target, Target::Petri | Target::Net) { None } else { lay_out(net, &options).ok() };
    let drawing = layout.as_ref().map(|layout| &layout.drawing);

    let mut losses = model.document.notes.clone();
    let mut keep = |written: Written| {
        losses.extend(written.losses);
        losses.extend(losses::of_the_text(model, drawing.is_some()));
        written.text
    };
    // Without a layout, `draw` writes DOT for Graphviz to lay out, or says that the net is too large.
    let drawn = |picture| {
        drawing.map_or_else(|| draw(net, picture, &look.lit), |drawing| Ok(drawing.write(picture, &look.lit)))
    };
    let text = match target {
        Target::Petri => keep(write(net, Format::Petri)?),
        Target::Net => keep(write(net, Format::Tina)?),
        Target::Pnml => keep(drawing.map_or_else(|| write(net, Format::Pnml), |drawing| drawing.write_pnml(net))?),
        Target::Dot => drawn(Picture::Dot)?,
        Target::Svg => drawn(Picture::Svg)?,
        Target::Tikz => drawn(Picture::Tikz)?,
    };
    Ok(Converted { text, losses, arrangement: layout.map(|layout| layout.arrangement) })
}
