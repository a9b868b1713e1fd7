//! An open document. An edit applies at once; reading and analysis follow on other threads.

use std::sync::{Arc, Mutex, PoisonError};

use futures::FutureExt;
use futures::future::Shared;
use petrel_ide::model::Model;
use petrel_ide::positions::Encoding;
use petrel_syntax::{Format, Problem, ReadOptions, read_with_preview};
use tokio::sync::{Semaphore, oneshot, watch};
use tokio::task::JoinHandle;
use tower_lsp_server::ls_types::{Diagnostic, TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use super::analysis::Analysis;
use super::editor::Editor;
use super::jobs::{CancelGuard, Job};
use super::positions::{self, Positions};
use super::settings::Allowance;
use super::snapshot::{SideWork, Snapshot};
use super::{publisher, render};

/// A read cannot be cancelled. With two at once, a slow one does not hold up the text that replaces it.
const READS_AT_ONCE: usize = 2;
/// A shorter text is read to its end in a millisecond or two.
const PREVIEWED_BYTES: usize = 16 << 10;

/// A version of the text. It is read when somebody first waits for its snapshot.
#[derive(Clone)]
pub(super) struct Revision {
    pub version: i32,
    pub snapshot: Job<Snapshot>,
    /// The syntax errors of a long text, which are known well before its snapshot.
    pub early_errors: Shared<oneshot::Receiver<Vec<Diagnostic>>>,
}

pub(super) struct Document {
    text: String,
    reader: Arc<Reader>,
    revisions: watch::Sender<Revision>,
    cancels_side_work: CancelGuard,
    publisher: JoinHandle<()>,
}

impl Document {
    pub fn open(item: TextDocumentItem, allowance: Allowance, editor: Arc<Editor>) -> Self {
        let reader = Arc::new(Reader {
            format: format_of(&item),
            uri: item.uri.clone(),
            encoding: editor.abilities.encoding,
            turns: Arc::new(Semaphore::new(READS_AT_ONCE)),
            latest: Mutex::default(),
        });
        let (revision, cancels_side_work) = reader.revise(item.text.clone(), item.version, allowance);
        let (revisions, receiver) = watch::channel(revision);
        let publisher = tokio::spawn(publisher::follow(item.uri, receiver, editor));
        Self { text: item.text, reader, revisions, cancels_side_work, publisher }
    }

    pub fn edit(&mut self, changes: Vec<TextDocumentContentChangeEvent>, version: i32, allowance: Allowance) {
        changes.into_iter().for_each(|change| positions::apply(&mut self.text, change, self.reader.encoding));
        let (revision, guard) = self.reader.revise(self.text.clone(), version, allowance);
        self.cancels_side_work = guard;
        self.revisions.send_replace(revision);
    }

    pub fn revision(&self) -> Revision {
        self.revisions.borrow().clone()
    }
}

impl Drop for Document {
    fn drop(&mut self) {
        self.publisher.abort();
    }
}

fn format_of(item: &TextDocumentItem) -> Format {
    match item.language_id.as_str() {
        "petri" => Format::Petri,
        "tina" => Format::Tina,
        _ => Format::detect(item.uri.path().as_str().as_ref(), &item.text),
    }
}

struct Reader {
    uri: Uri,
    format: Format,
    encoding: Encoding,
    turns: Arc<Semaphore>,
    /// That of the last net read, which outlasts the errors of half-typed text.
    latest: Mutex<Option<Arc<Analysis>>>,
}

impl Reader {
    fn revise(self: &Arc<Self>, text: String, version: i32, allowance: Allowance) -> (Revision, CancelGuard) {
        let (reader, guard) = (Arc::clone(self), CancelGuard::default());
        let side = SideWork::new(allowance, guard.0.clone());
        let (early, early_errors) = oneshot::channel();
        let early = (text.len() >= PREVIEWED_BYTES).then_some(early);
        let snapshot = async move {
            let turn = Arc::clone(&reader.turns).acquire_owned().await;
            let read = move || {
                let _turn = turn;
                Arc::new(reader.read(text, version, side, early))
            };
            tokio::task::spawn_blocking(read).await.ok()
        };
        (Revision { version, snapshot: snapshot.boxed().shared(), early_errors: early_errors.shared() }, guard)
    }

    fn read(
        &self,
        text: String,
        version: i32,
        side: SideWork,
        mut early: Option<oneshot::Sender<Vec<Diagnostic>>>,
    ) -> Snapshot {
        let positions = Positions::new(&text, self.encoding);
        let mut preview = |problems: &[Problem]| {
            if let Some(early) = early.take() {
                _ = early.send(render::early_errors(&positions, problems));
            }
        };
        let read_options = ReadOptions::default();
        let document = read_with_preview(&text, self.format, &read_options, &mut preview);
        let model = Arc::new(Model { text, document, read_options });
        let analysis = model.net().map(|net| {
            let goals = model.goals();
            let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
            let same = latest.clone().filter(|analysis| analysis.answers(net, &goals, side.allowance));
            let analysis = same.unwrap_or_else(|| Arc::new(Analysis::new(net, goals, side.allowance)));
            // A read that a later edit has overtaken must not push that edit's analysis out.
            if !side.cancel.is_cancelled() {
                *latest = Some(Arc::clone(&analysis));
            }
            analysis
        });
        Snapshot { uri: self.uri.clone(), version, model, positions, analysis, side }
    }
}
