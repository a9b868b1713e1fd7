//! One open file, and the step from its text to a snapshot.

use std::sync::Arc;

use petrel_analysis::Cancel;
use petrel_syntax::{Format, Problem, ReadOptions, read_with_preview};

use super::analysis::Analysis;
use super::job::Allowance;
use super::snapshot::Snapshot;
use crate::model::Model;

pub(super) struct File {
    pub text: String,
    format: Format,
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
        Self { text, format, revision, outdated: Cancel::default(), snapshot: None, analysis: None, has_errors: false }
    }

    pub fn revise(&mut self, revision: u64) {
        std::mem::take(&mut self.outdated).cancel();
        (self.revision, self.snapshot) = (revision, None);
    }

    pub fn reading(&self, allowance: Allowance) -> Reading {
        let (text, outdated, previous) = (self.text.clone(), self.outdated.clone(), self.analysis.clone());
        Reading { text, format: self.format, allowance, outdated, previous }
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
    allowance: Allowance,
    outdated: Cancel,
    previous: Option<Arc<Analysis>>,
}

impl Reading {
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Calls `preview` with the syntax errors, if there are any, as soon as they are known.
    pub fn run(self, preview: &mut dyn FnMut(&[Problem])) -> Snapshot {
        let Self { text, format, allowance, outdated, previous } = self;
        let read_options = ReadOptions::default();
        let document = read_with_preview(&text, format, &read_options, preview);
        let model = Model { text, document, read_options, only: None };
        let analysis = model.net().map(|net| Analysis::after(previous, net, model.asked(), allowance));
        Snapshot::new(model, analysis, allowance, outdated)
    }
}
