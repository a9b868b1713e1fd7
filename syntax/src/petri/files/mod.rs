//! A text and the files that it imports, laid end to end.
//!
//! The later stages see one long text, so a span needs no file beside it and a text without imports costs nothing more.
//! When they are done, [`Files::localise`] takes every span back to its own file.

mod localise;

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{import_words, unquote};
use super::parser::{self, Parsed};
use super::soft_words::is_soft;
use super::tree::Statement;
use crate::draft::Draft;
use crate::imports::{Library, joined, objection, relative};
use crate::words::quote;
use crate::{Code, Location, Problem, SourceFile, Span, limits};

/// A longer circle of imports is shown by its ends.
const MOST_NAMES_IN_A_CIRCLE: usize = 6;

pub(super) struct Files<'a> {
    pub text: Cow<'a, str>,
    /// The first is the text that is being read.
    pub all: Vec<File>,
    /// Each file after those that it imports.
    pub order: Vec<usize>,
}

pub(super) struct File {
    pub range: Span,
    /// `None` for the first.
    source: Option<Arc<SourceFile>>,
    /// The path in each `import`, and the file that it names or why there is none.
    pub links: Vec<(Span, Result<usize, Problem>)>,
}

impl<'a> Files<'a> {
    /// `origin` tells which of the library's texts this is.
    pub fn gather(text: &'a str, library: &Library, origin: Option<usize>) -> Self {
        let own = File { range: Span::new(0, text.len()), source: None, links: Vec::new() };
        let files = Self { text: text.into(), all: vec![own], order: Vec::new() };
        let path = library.paths.get(&origin).map(String::as_str);
        let mut gatherer = Gatherer { files, library, path, known: FxHashMap::default(), open: Vec::new() };
        gatherer.visit(0, path.unwrap_or_default(), text);
        gatherer.files
    }

    /// The statements of each file. `is_known` tells the names that earlier texts declare.
    pub fn parse(&self, is_known: &dyn Fn(&str) -> bool, draft: &mut Draft) -> Result<Vec<Parsed>, Problem> {
        let (mut all, mut words, mut soft_names) = (Vec::new(), 0, FxHashSet::default());
        for &file in &self.order {
            let is_known = |word: &str| is_known(word) || soft_names.contains(word);
            let parsed = parser::parse(&self.text, self.all[file].range, words, &is_known, draft)?;
            words += parsed.words;
            for statement in parsed.statements.iter().filter(|statement| file > 0 && statement.is_exported()) {
                let mut note = |word: Span, _| {
                    soft_names.extend(Some(unquote(&self.text[word.range()])).filter(|name| is_soft(name)))
                };
                Statement::for_each_declared(statement, &mut note);
            }
            all.push((file, parsed));
        }
        all.sort_by_key(|&(file, _)| file);
        Ok(all.into_iter().map(|(_, parsed)| parsed).collect())
    }

    /// Whether a span lies in the text that is being read, and not in a file that it imports.
    pub fn is_own(&self, span: Span) -> bool {
        span.start <= self.all[0].range.end
    }

    fn file_of(&self, span: Span) -> usize {
        self.all.partition_point(|file| file.range.start <= span.start) - 1
    }

    pub fn locate(&self, span: Span) -> Location {
        let File { range, source, .. } = &self.all[self.file_of(span)];
        Location { file: source.clone(), span: Span::new(span.start - range.start, span.end - range.start) }
    }

    /// What messages call an imported file.
    pub fn name(&self, file: usize) -> &str {
        self.all[file].source.as_ref().map_or("", |source| &source.name)
    }
}

struct Gatherer<'a, 'l> {
    files: Files<'a>,
    library: &'l Library,
    /// That of the first file, if it has one.
    path: Option<&'l str>,
    known: FxHashMap<String, usize>,
    /// The paths of the files that are being visited, each imported by the one before.
    open: Vec<String>,
}

impl Gatherer<'_, '_> {
    fn visit(&mut self, file: usize, path: &str, text: &str) {
        self.open.push(path.to_owned());
        let start = self.files.all[file].range.start;
        for word in import_words(text) {
            let span = Span::new(start + word.start, start + word.end);
            let target = self.follow(path, &unquote(&text[word.range()]), span);
            self.files.all[file].links.push((span, target));
        }
        self.open.pop();
        self.files.order.push(file);
    }

    fn follow(&mut self, importer: &str, written: &str, span: Span) -> Result<usize, Problem> {
        let refusal =
            |why: &str| Problem::error(Code::Import, span, format!("cannot import {}: {why}", quote(written)));
        if let Some(why) = objection(written) {
            return Err(refusal(why));
        }
        let own =
            self.path.ok_or_else(|| refusal("this text is in no file, so the path has no folder to start from"))?;
        let path = joined(importer, written);
        if let Some(first) = self.open.iter().position(|open| *open == path) {
            let mut names: Vec<_> =
                self.open[first..].iter().chain([&path]).map(|path| quote(&relative(own, path))).collect();
            if names.len() > MOST_NAMES_IN_A_CIRCLE {
                names.splice(2..names.len() - 2, ["…".to_owned()]);
            }
            return Err(refusal(&format!("the imports go round in a circle, {}", names.join(" → "))));
        } else if let Some(&known) = self.known.get(&path) {
            return Ok(known);
        }
        let too_many = || Problem::limit(span, limits::IMPORTS, "imported files");
        let too_long = || Problem::limit(span, limits::FILE_BYTES, "bytes in a file and its imports");
        let text = match self.library.files.get(&path) {
            _ if self.open.len() > limits::NESTING => {
                return Err(Problem::limit(span, limits::NESTING, "nested imports"));
            }
            _ if self.files.all.len() > limits::IMPORTS => return Err(too_many()),
            Some(Ok(text)) if self.files.text.len() + text.len() > limits::FILE_BYTES => return Err(too_long()),
            Some(loaded) => loaded.as_ref().map_err(|why| refusal(why))?,
            None if self.library.files.len() > limits::IMPORTS => return Err(too_many()),
            None if self.loaded_bytes() > limits::FILE_BYTES => return Err(too_long()),
            None => return Err(refusal("it has not been loaded")),
        };
        let (file, all) = (self.files.all.len(), self.files.text.to_mut());
        all.extend(["\n", text]);
        let source = Arc::new(SourceFile { name: relative(own, &path), path: path.clone(), text: Arc::clone(text) });
        let range = Span::new(all.len() - text.len(), all.len());
        self.files.all.push(File { range, source: Some(source), links: Vec::new() });
        self.known.insert(path.clone(), file);
        self.visit(file, &path, text);
        Ok(file)
    }

    fn loaded_bytes(&self) -> usize {
        self.files.all[0].range.end + self.library.files.values().flatten().map(|text| text.len()).sum::<usize>()
    }
}
