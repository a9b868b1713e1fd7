use crate::draft::Draft;
use crate::{Document, Format, Problem, ReadOptions, Span, limits, petri, pnml, tina};

/// Reads a text. It never fails: what is wrong is in [`Document::problems`].
pub fn read(text: &str, format: Format, options: &ReadOptions) -> Document {
    let mut draft = match format {
        _ if text.len() > limits::FILE_BYTES => {
            Draft::refused(Problem::limit(Span::default(), limits::FILE_BYTES, "bytes in a file"))
        }
        Format::Petri => return petri::read(text, options),
        Format::Tina => tina::read(text),
        Format::Pnml => pnml::read(text),
    };
    if let Some(Err(problem)) = options.set.first().map(|(name, _)| petri::settable(&draft.map, name)) {
        draft.problems.push(problem);
    }
    draft.finish(format)
}
