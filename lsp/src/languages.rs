//! The names that editors give to the formats.

use petrel_syntax::Format;

const LANGUAGES: [(&str, Format); 8] = [
    ("petri", Format::Petri),
    ("tina", Format::Tina),
    ("pnml", Format::Pnml),
    ("ndr", Format::Ndr),
    ("lola", Format::Lola),
    ("apt", Format::Apt),
    ("pep", Format::Pep),
    ("stg", Format::Stg),
];

pub fn language_id(format: Format) -> Option<&'static str> {
    LANGUAGES.into_iter().find(|&(_, known)| known == format).map(|(id, _)| id)
}

pub(crate) fn format_of(language_id: &str) -> Option<Format> {
    LANGUAGES.into_iter().find(|&(known, _)| known == language_id).map(|(_, format)| format)
}
