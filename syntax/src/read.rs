use crate::claims::{Directory, Naming, Stated};
use crate::draft::Draft;
use crate::petri::{Exports, Outside};
use crate::words::is_blank;
use crate::{
    Document, Format, Problem, ReadOptions, SourceMap, Span, contest, foreign, limits, petri, pnml, spots, tina,
    tool_formats,
};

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
    let (mut draft, exports) = match format {
        _ if text.len() > limits::FILE_BYTES => (Draft::refused(too_long()), Exports::new()),
        Format::Petri => petri::read(text, options, preview),
        Format::Tina => (tina::read(text), Exports::new()),
        Format::Pnml => (pnml::read(text), Exports::new()),
        _ => (tool_formats::read(text, format), Exports::new()),
    };
    foreign::refuse_if_foreign(text, format, &mut draft);
    if format == Format::Petri {
        spots::read(text, &mut draft.map);
    }
    if let Some((name, _)) = options.set.first().filter(|_| format != Format::Petri && options.claims.is_empty()) {
        petri::settable(&draft.map, name).err().into_iter().for_each(|problem| draft.problems.push(problem));
    }
    draft.finish_with(format, |map, stated| outside_claims(options, map, stated, exports))
}

fn too_long() -> Problem {
    Problem::limit(Span::default(), limits::FILE_BYTES, "bytes in a file")
}

/// Adds what each of [`ReadOptions::claims`] states about the net of `map`, and gives their problems.
fn outside_claims(options: &ReadOptions, map: &SourceMap, stated: &mut Stated, mut exports: Exports) -> Vec<Problem> {
    let (mut by_name, mut by_id) = (None, None);
    let mut all = Vec::new();
    for (origin, text) in options.claims.iter().enumerate() {
        let problems = if text.len() > limits::FILE_BYTES {
            vec![too_long()]
        } else if text.trim_start_matches(is_blank).starts_with('<') {
            contest::read(text, origin, by_id.get_or_insert_with(|| Directory::new(map, Naming::IdsFirst)), stated)
        } else {
            let directory = by_name.get_or_insert_with(|| Directory::new(map, Naming::NamesFirst));
            petri::read_claims(text, Outside { origin, directory }, options, stated, &mut exports)
        };
        all.extend(problems.into_iter().map(|problem| Problem { origin: Some(origin), ..problem }));
    }
    if !options.claims.is_empty() && all.is_empty() {
        let is_taken = |name: &str| exports.iter().any(|(known, export)| export.is_set_by(known, name));
        let untaken = options.set.iter().find(|(name, _)| !is_taken(name));
        all.extend(untaken.and_then(|(name, _)| petri::settable(map, name).err()));
    }
    all
}
