use std::path::Path;

use crate::foreign;

/// A way to write a net as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    Petri,
    Tina,
    Pnml,
    /// The drawings of Tina's editor.
    Ndr,
    Lola,
    Apt,
    /// PEP's low-level nets.
    Pep,
    /// Signal transition graphs.
    Stg,
}

impl Format {
    /// The format that the extension names, in any case.
    pub fn from_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "petri" => Some(Self::Petri),
            "net" => Some(Self::Tina),
            "pnml" | "xml" | "tapn" => Some(Self::Pnml),
            "ndr" => Some(Self::Ndr),
            "lola" => Some(Self::Lola),
            "apt" | "apn" => Some(Self::Apt),
            "ll_net" => Some(Self::Pep),
            "g" => Some(Self::Stg),
            _ => None,
        }
    }

    /// The usual extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Petri => "petri",
            Self::Tina => "net",
            Self::Pnml => "pnml",
            Self::Ndr => "ndr",
            Self::Lola => "lola",
            Self::Apt => "apt",
            Self::Pep => "ll_net",
            Self::Stg => "g",
        }
    }

    /// Whether a text of this format can be formatted, and have its names changed.
    pub fn is_editable(self) -> bool {
        matches!(self, Self::Petri | Self::Tina)
    }

    /// What a message calls a text of this format.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Petri => "the .petri language",
            Self::Tina => "a Tina net",
            Self::Pnml => "PNML",
            Self::Ndr => "a Tina drawing",
            Self::Lola => "a LoLA net",
            Self::Apt => "an APT net",
            Self::Pep => "a PEP net",
            Self::Stg => "a signal transition graph",
        }
    }

    /// XML is PNML under any name. Otherwise the extension decides, and without a known one the first keyword does.
    /// LoLA and PEP save `.net` files too, so there the text has a say.
    pub fn detect(path: &Path, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}').trim_start();
        if text.starts_with("<?xml") || text.starts_with("<pnml") {
            return Self::Pnml;
        }
        let telling = |line: &str| match line.split_whitespace().next()? {
            "tr" | "pl" => Some(Self::Tina),
            "place" | "trans" | "const" | "for" => Some(Self::Petri),
            word => word.starts_with('<').then_some(Self::Pnml),
        };
        let named = Self::from_path(path);
        let of_other_tool = matches!(named, None | Some(Self::Tina)).then(|| foreign::readable(text)).flatten();
        let shown = of_other_tool.map(|(format, _)| format);
        shown.or(named).or_else(|| text.lines().find_map(telling)).unwrap_or(Self::Petri)
    }
}
