//! A model in another format, or as a picture.

use petrel_net::{Net, Node};
use petrel_syntax::{Format, Picture, WriteError, draw, write};

use crate::model::Model;

#[derive(Clone, Copy, Debug, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Target {
    /// Petrel's own language
    Petri,
    /// Tina's format
    #[value(alias = "tina")]
    Net,
    /// The XML standard for P/T nets
    Pnml,
    /// A graph for Graphviz
    #[value(alias = "gv")]
    Dot,
    /// A picture
    Svg,
    /// A picture for LaTeX, with TikZ's petri library
    #[value(alias = "tex")]
    Tikz,
}

pub(crate) struct Converted {
    pub text: String,
    /// What the source says and the text does not.
    pub losses: Vec<String>,
}

/// A picture has the nodes in `lit` stand out.
pub(crate) fn convert(model: &Model, net: &Net, target: Target, lit: &[Node]) -> Result<Converted, WriteError> {
    let mut losses = model.document.notes.clone();
    let mut written = |format| {
        let written = write(net, format)?;
        losses.extend(written.losses);
        if !model.document.expectations.is_empty() {
            losses.push("the `expect` claims are left out".to_owned());
        }
        Ok(written.text)
    };
    let text = match target {
        Target::Petri => written(Format::Petri),
        Target::Net => written(Format::Tina),
        Target::Pnml => written(Format::Pnml),
        Target::Dot => draw(net, Picture::Dot, lit),
        Target::Svg => draw(net, Picture::Svg, lit),
        Target::Tikz => draw(net, Picture::Tikz, lit),
    }?;
    Ok(Converted { text, losses })
}
