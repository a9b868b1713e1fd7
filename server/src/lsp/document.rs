//! An open document. An edit applies at once; reading and analysis follow on other threads.

use std::sync::Arc;

use futures::FutureExt;
use petrel_ide::workspace::Reading;
use petrel_syntax::{Format, Problem};
use tokio::sync::{Semaphore, oneshot, watch};
use tokio::task::JoinHandle;
use tower_lsp_server::ls_types::{Diagnostic, TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use super::editor::Editor;
use super::imports::path_of;
use super::positions::{self, Positions};
use super::publisher::{self, Revision};
use super::render;
use super::snapshot::Snapshot;

/// A read cannot be cancelled. With two at once, a slow one does not hold up the text that replaces it.
const READS_AT_ONCE: usize = 2;
/// A shorter text is read to its end in a millisecond or two.
const PREVIEWED_BYTES: usize = 16 << 10;

pub(super) struct Document {
    reader: Arc<Reader>,
    revisions: watch::Sender<Revision>,
    publisher: JoinHandle<()>,
}

impl Document {
    /// An earlier document with the same URI must have been dropped.
    pub fn open(item: TextDocumentItem, editor: Arc<Editor>) -> Self {
        let format = format_of(&item);
        editor.workers.update(|workspace| {
            workspace.open(item.uri.as_str(), item.text, format);
            path_of(&item.uri).into_iter().for_each(|path| workspace.place(item.uri.as_str(), path));
        });
        let turns = Arc::new(Semaphore::new(READS_AT_ONCE));
        let reader = Arc::new(Reader { uri: item.uri.clone(), turns, editor: Arc::clone(&editor) });
        let (revisions, receiver) = watch::channel(reader.revise(item.version));
        Self { reader, revisions, publisher: tokio::spawn(publisher::follow(item.uri, receiver, editor)) }
    }

    pub fn edit(&self, changes: Vec<TextDocumentContentChangeEvent>, version: i32) {
        let Reader { uri, editor, .. } = &*self.reader;
        let (workers, encoding) = (&editor.workers, editor.abilities.encoding);
        let apply = |text: &mut String| changes.into_iter().for_each(|change| positions::apply(text, change, encoding));
        workers.update(|workspace| workspace.edit(uri.as_str(), apply));
        self.revisions.send_replace(self.reader.revise(version));
    }

    pub fn read_again(&self) {
        self.revisions.send_replace(self.reader.revise(self.revision().version));
    }

    pub fn revision(&self) -> Revision {
        self.revisions.borrow().clone()
    }
}

impl Drop for Document {
    fn drop(&mut self) {
        self.publisher.abort();
        self.reader.editor.workers.update(|workspace| workspace.close(self.reader.uri.as_str()));
    }
}

fn format_of(item: &TextDocumentItem) -> Format {
    match item.language_id.as_str() {
        "petri" => Format::Petri,
        "tina" => Format::Tina,
        "pnml" => Format::Pnml,
        "ndr" => Format::Ndr,
        "lola" => Format::Lola,
        "apt" => Format::Apt,
        "pep" => Format::Pep,
        "stg" => Format::Stg,
        _ => Format::detect(item.uri.path().as_str().as_ref(), &item.text),
    }
}

struct Reader {
    uri: Uri,
    turns: Arc<Semaphore>,
    editor: Arc<Editor>,
}

impl Reader {
    fn revise(self: &Arc<Self>, version: i32) -> Revision {
        let (reader, reading) =
            (Arc::clone(self), self.editor.workers.update(|workspace| workspace.reading(self.uri.as_str())));
        let (early, early_errors) = oneshot::channel();
        let snapshot = async move {
            let (reading, turn) = (reading?, Arc::clone(&reader.turns).acquire_owned().await);
            let read = move || {
                let _turn = turn;
                Arc::new(reader.read(reading, version, early))
            };
            tokio::task::spawn_blocking(read).await.ok()
        };
        Revision { version, snapshot: snapshot.boxed().shared(), early_errors: early_errors.shared() }
    }

    fn read(&self, mut reading: Reading, version: i32, early: oneshot::Sender<Vec<Diagnostic>>) -> Snapshot {
        let (workers, encoding) = (Arc::clone(&self.editor.workers), self.editor.abilities.encoding);
        reading.load_imports(&mut |path| self.editor.imports.load(&workers, &self.uri, path));
        let positions = Positions::new(reading.text(), encoding);
        let mut early = (reading.text().len() >= PREVIEWED_BYTES).then_some(early);
        let mut preview = |problems: &[Problem]| {
            if let Some(early) = early.take() {
                _ = early.send(render::early_errors(&positions, problems));
            }
        };
        let read = Arc::new(reading.run(&mut preview));
        workers.update(|workspace| workspace.accept(self.uri.as_str(), &read));
        Snapshot { uri: self.uri.clone(), version, positions, encoding, read, workers }
    }
}
