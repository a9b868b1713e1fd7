use crate::draft::Draft;
use crate::{Document, Format, Problem, ReadOptions, Span, limits, petri, pnml, tina};

/// Reads a text. It never fails: what is wrong is in [`Document::problems`].
pub fn read(text: &str, format: Format, options: &ReadOptions) -> Document {
    read_with_preview(text, format, options, &mut |_| {})
}

/// Like [`read`], and shows a `.petri` text's syntax errors to `preview` before its names are resolved and its loops run.
pub fn read_with_preview(
    text: &str,
    format: Format,
    options: &ReadOptions,
    preview: &mut dyn FnMut(&[Problem]),
) -> Document {
    let mut draft = match format {
        _ if text.len() > limits::FILE_BYTES => {
            Draft::refused(Problem::limit(Span::default(), limits::FILE_BYTES, "bytes in a file"))
        }
        Format::Petri => return petri::read(text, options, preview),
        Format::Tina => tina::read(text),
        Format::Pnml => pnml::read(text),
    };
    if let Some(Err(problem)) = options.set.first().map(|(name, _)| petri::settable(&draft.map, name)) {
        draft.problems.push(problem);
    }
    draft.finish(format)
}
