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
    written.filter(|written| objection(written).is_none()).map(|written| joined(path, &written)).collect()
}

/// Why a path is not even looked at, if it is not.
pub(crate) fn objection(written: &str) -> Option<&'static str> {
    match written.as_bytes() {
        _ if !written.ends_with(".petri") => Some("only files whose names end in `.petri` are imported"),
        // Windows would log in to that computer as the user, for no more than opening somebody's file.
        [b'/' | b'\\', b'/' | b'\\' | b'?', ..] => Some("a path that starts like this may name another computer"),
        _ => None,
    }
}

/// Where a whole path starts, which no `..` leads out of: `/`, or on Windows `C:/` or `//server/share/`.
/// A relative path has an empty root.
fn root(path: &str) -> &str {
    let length = match path.as_bytes() {
        [drive, b':', b'/', ..] if drive.is_ascii_alphabetic() => 3,
        [b'/', b'/', next, ..] if *next != b'/' => path.match_indices('/').nth(3).map_or(2, |(at, _)| at + 1),
        _ => path.len() - path.trim_start_matches('/').len(),
    };
    &path[..length]
}

/// Where `written` leads from the folder of the file `importer`. Without `.` and `..`, each file has one path.
pub(crate) fn joined(importer: &str, written: &str) -> String {
    let folder = importer.rfind('/').map_or("", |end| &importer[..=end]);
    // Beside a file on Unix, `C:` is a name like any other.
    let whole = match (root(importer), root(written)) {
        ("/", start) if start.starts_with('/') => written.to_owned(),
        ("/", _) | (_, "") => format!("{folder}{written}"),
        _ => written.to_owned(),
    };
    let (root, rest) = whole.split_at(root(&whole).len());
    let mut steps = Vec::new();
    for step in rest.split('/') {
        match step {
            "" | "." => {}
            ".." if steps.last().is_some_and(|&last| last != "..") => _ = steps.pop(),
            ".." if !root.is_empty() => {}
            _ => steps.push(step),
        }
    }
    let root = if root.starts_with('/') { root.to_owned() } else { root.to_ascii_uppercase() };
    root + &steps.join("/")
}

/// The way from the folder of the file `from` to the file `to`, or the whole of `to` where there is none.
pub(crate) fn relative<'a>(from: &'a str, to: &'a str) -> String {
    let is_elsewhere = !root(from).eq_ignore_ascii_case(root(to));
    let rest = |path: &'a str| &path[root(path).len()..];
    let (from, steps): (Vec<_>, Vec<_>) = (rest(from).split('/').collect(), rest(to).split('/').collect());
    let folders = &from[..from.len() - 1];
    let shared = folders.iter().zip(&steps[..steps.len() - 1]).take_while(|(a, b)| a == b).count();
    if is_elsewhere || folders[shared..].contains(&"..") {
        return to.to_owned();
    }
    "../".repeat(folders.len() - shared) + &steps[shared..].join("/")
}

#[test]
fn drives_and_shares_are_roots() {
    // Each row has an importer, what it writes, where that leads, and what the file is then called.
    let rows = [
        ("/w/a.petri", "../../lib/b.petri", "/lib/b.petri", "../lib/b.petri"),
        ("/w/a.petri", "C:/b.petri", "/w/C:/b.petri", "C:/b.petri"),
        ("/w/a.petri", "/w/lib/../b.petri", "/w/b.petri", "b.petri"),
        ("w/a.petri", "/lib/b.petri", "/lib/b.petri", "/lib/b.petri"),
        ("w/a.petri", "../../b.petri", "../b.petri", "../../b.petri"),
        ("C:/w/a.petri", "../../b.petri", "C:/b.petri", "../b.petri"),
        ("C:/w/a.petri", "c:/w/lib/b.petri", "C:/w/lib/b.petri", "lib/b.petri"),
        ("C:/w/a.petri", "D:/lib/b.petri", "D:/lib/b.petri", "D:/lib/b.petri"),
        ("//server/share/a.petri", "./lib//b.petri", "//server/share/lib/b.petri", "lib/b.petri"),
        ("//server/share/w/a.petri", "../../../b.petri", "//server/share/b.petri", "../b.petri"),
    ];
    for (importer, written, path, name) in rows {
        assert_eq!((&*joined(importer, written), &*relative(importer, path)), (path, name), "{written}");
    }
}
