//! The files that a `.petri` text imports. The reader does no IO, so its caller loads them into the [`ReadOptions`].

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use crate::{Declaration, Problem, ReadOptions, Span, limits, petri};

/// An imported `.petri` file.
#[derive(PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceFile {
    /// As it was given to the loader of [`ReadOptions::load_imports`].
    pub path: String,
    /// The path from the folder of the text that is being read.
    pub name: String,
    pub text: Arc<str>,
}

impl fmt::Debug for SourceFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(f)
    }
}

/// A span, and the text that it lies in.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// `None` is the text that is being read.
    pub file: Option<Arc<SourceFile>>,
    pub span: Span,
}

impl From<Span> for Location {
    fn from(span: Span) -> Self {
        Self { file: None, span }
    }
}

/// A file that the text imports, itself or through another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Import {
    pub file: Arc<SourceFile>,
    /// The path in the `import` statement that brings it, or that brings a file which does.
    pub span: Span,
    /// Whether that statement names this very file.
    pub is_direct: bool,
    /// Its errors, with spans in its own text.
    pub problems: Vec<Problem>,
}

/// A declaration as it stands in an imported file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    pub file: Arc<SourceFile>,
    pub declaration: Declaration,
}

/// The loaded files. They are plain data, so a text can be read again with other constants or after an edit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Library {
    /// The path of the net's own text, and of those with more claims.
    pub paths: BTreeMap<Option<usize>, String>,
    /// Each file's text, or why there is none.
    pub files: BTreeMap<String, Result<Arc<str>, String>>,
}

impl ReadOptions {
    /// Loads what the `.petri` text at `path` imports, and what those files import.
    ///
    /// `origin` says which of [`claims`](Self::claims) the text is, and `None` is the net's own. Paths have `/` between
    /// their folders. `load` is asked once for each file, and only for names that end in `.petri`. Its error is a
    /// reason such as "there is no such file".
    pub fn load_imports(
        &mut self,
        origin: Option<usize>,
        path: &str,
        text: &str,
        load: &mut dyn FnMut(&str) -> Result<String, String>,
    ) {
        let (own, Library { paths, files }) = (joined("", path), &mut self.library);
        let (mut open, mut bytes) = (imported_paths(&own, text), text.len());
        while let Some(next) = open.pop() {
            if next == own || files.contains_key(&next) {
                continue;
            } else if bytes > limits::FILE_BYTES || files.len() > limits::IMPORTS {
                break;
            }
            let loaded = load(&next);
            if let Ok(text) = &loaded {
                bytes += text.len();
                open.extend(imported_paths(&next, text));
            }
            files.insert(next, loaded.map(Arc::from));
        }
        paths.insert(origin, own);
    }

    /// The path that [`load_imports`](Self::load_imports) was given for the net's own text.
    pub fn path(&self) -> Option<&str> {
        self.library.paths.get(&None).map(String::as_str)
    }
}

/// The `.petri` files that the `import` statements of the text at `path` name.
pub fn imported_paths(path: &str, text: &str) -> Vec<String> {
    let written = petri::import_words(text).into_iter().map(|word| petri::unquote(&text[word.range()]));
    written.filter(|written| is_petri(written)).map(|written| joined(path, &written)).collect()
}

pub(crate) fn is_petri(path: &str) -> bool {
    path.ends_with(".petri")
}

/// Where `written` leads from the folder of the file `importer`. Without `.` and `..`, each file has one path.
pub(crate) fn joined(importer: &str, written: &str) -> String {
    let folder = importer.rfind('/').filter(|_| !written.starts_with('/')).map_or("", |end| &importer[..=end]);
    let whole = format!("{folder}{written}");
    let (root, rest) = whole.split_at(whole.len() - whole.trim_start_matches('/').len());
    let mut steps = Vec::new();
    for step in rest.split('/') {
        match step {
            "" | "." => {}
            ".." if steps.last().is_some_and(|&last| last != "..") => _ = steps.pop(),
            ".." if !root.is_empty() => {}
            _ => steps.push(step),
        }
    }
    format!("{root}{}", steps.join("/"))
}

/// The way from the folder of the file `from` to the file `to`.
pub(crate) fn relative(from: &str, to: &str) -> String {
    let (from, steps): (Vec<_>, Vec<_>) = (from.split('/').collect(), to.split('/').collect());
    let folders = &from[..from.len() - 1];
    let shared = folders.iter().zip(&steps[..steps.len() - 1]).take_while(|(a, b)| a == b).count();
    if shared == 0 && (to.starts_with('/') || folders.first() == Some(&"")) || folders[shared..].contains(&"..") {
        return to.to_owned();
    }
    "../".repeat(folders.len() - shared) + &steps[shared..].join("/")
}
