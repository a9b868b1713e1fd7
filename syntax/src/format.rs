use std::path::Path;

/// A way to write a net as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    Petri,
    Tina,
    Pnml,
}

impl Format {
    /// The format that the extension names, in any case.
    pub fn from_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "petri" => Some(Self::Petri),
            "net" => Some(Self::Tina),
            "pnml" | "xml" | "tapn" => Some(Self::Pnml),
            _ => None,
        }
    }

    /// XML is PNML under any name. Otherwise the extension decides, and without a known one the first keyword does.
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
        Self::from_path(path).or_else(|| text.lines().find_map(telling)).unwrap_or(Self::Petri)
    }
}
