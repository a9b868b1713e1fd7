//! One open file, and the step from its text to a snapshot.

use std::collections::BTreeSet;
use std::sync::Arc;

use petrel_analysis::Cancel;
use petrel_syntax::{Format, Problem, ReadOptions, read_with_preview};

use super::analysis::Analysis;
use super::job::Allowance;
use super::snapshot::Snapshot;
use crate::model::Model;

pub(super) struct File {
    pub text: String,
    pub format: Format,
    /// Where it is saved, which is what imports go by.
    pub path: Option<String>,
    /// The paths that a reading of its present text has asked for, whether or not there is such a file.
    pub imports: BTreeSet<String>,
    /// When it last changed, by the workspace's count.
    pub revision: u64,
    /// Set by the next change.
    outdated: Cancel,
    /// That of the present text, once it is read.
    pub snapshot: Option<Arc<Snapshot>>,
    /// That of the last net read. It outlasts the errors of half-typed text, and goes on while a new text is read.
    pub analysis: Option<Arc<Analysis>>,
    pub has_errors: bool,
}

impl File {
    pub fn new(text: String, format: Format, revision: u64) -> Self {
        let (path, imports, outdated) = Default::default();
        Self { text, format, path, imports, revision, outdated, snapshot: None, analysis: None, has_errors: false }
    }

    pub fn revise(&mut self, revision: u64) {
        std::mem::take(&mut self.outdated).cancel();
        (self.revision, self.snapshot) = (revision, None);
        self.imports.clear();
    }

    pub fn reading(&self, allowance: Allowance) -> Reading {
        let (text, outdated, previous) = (self.text.clone(), self.outdated.clone(), self.analysis.clone());
        Reading {
            text,
            format: self.format,
            path: self.path.clone(),
            options: ReadOptions::default(),
            allowance,
            outdated,
            previous,
        }
    }

    pub fn accept(&mut self, snapshot: &Arc<Snapshot>) {
        if snapshot.is_outdated() {
            return;
        }
        self.has_errors = snapshot.analysis.is_none();
        if let Some(analysis) = &snapshot.analysis
            && let Some(previous) = self.analysis.replace(Arc::clone(analysis))
            && !Arc::ptr_eq(&previous, analysis)
        {
            previous.retire();
        }
        self.snapshot = Some(Arc::clone(snapshot));
    }

    /// The analysis that has yet to end, if the user is waiting for one.
    pub fn due_analysis(&self) -> Option<&Arc<Analysis>> {
        self.analysis.as_ref().filter(|analysis| !self.has_errors && !analysis.is_done())
    }
}

impl Drop for File {
    fn drop(&mut self) {
        self.outdated.cancel();
        self.analysis.iter().for_each(|analysis| analysis.retire());
    }
}

/// The work of reading one version of a file. It borrows nothing, so it can run on any thread, or never.
pub struct Reading {
    text: String,
    format: Format,
    path: Option<String>,
    options: ReadOptions,
    allowance: Allowance,
    outdated: Cancel,
    previous: Option<Arc<Analysis>>,
}

impl Reading {
    pub fn text(&self) -> &str {
        &self.text
    }

    /// `load` gives the text at a path, or why there is none. It asks [`super::Workspace::import`] before the disk.
    /// A second call forgets what the first has loaded.
    pub fn load_imports(&mut self, load: &mut dyn FnMut(&str) -> Result<String, String>) {
        if let Some(path) = self.path.as_ref().filter(|_| self.format == Format::Petri) {
            self.options = ReadOptions::default();
            self.options.load_imports(None, path, &self.text, load);
        }
    }

    /// Calls `preview` with the syntax errors, if there are any, as soon as they are known.
    pub fn run(self, preview: &mut dyn FnMut(&[Problem])) -> Snapshot {
        let Self { text, format, options: read_options, allowance, outdated, previous, .. } = self;
        let document = read_with_preview(&text, format, &read_options, preview);
        let model = Model { text, document, read_options, only: None };
        let analysis = model.net().map(|net| Analysis::after(previous, net, model.asked(), allowance));
        Snapshot::new(model, analysis, allowance, outdated)
    }
}
