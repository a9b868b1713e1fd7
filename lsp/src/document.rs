//! An open document. An edit applies at once; reading and analysis follow.

use std::sync::Arc;

use futures::FutureExt;
use petrel_ide::workspace::Reading;
use petrel_syntax::{Format, Problem};
use tokio::sync::{Semaphore, oneshot, watch};
use tower_lsp_server::ls_types::{Diagnostic, TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use crate::editor::Editor;
use crate::paths::path_of;
use crate::positions::{self, Positions};
use crate::publisher::{self, Revision};
use crate::snapshot::Snapshot;
use crate::{languages, platform, render};

/// A read cannot be cancelled. With two at once, a slow one does not hold up the text that replaces it.
const READS_AT_ONCE: usize = 2;
/// A shorter text is read to its end in a millisecond or two.
const PREVIEWED_BYTES: usize = 16 << 10;

pub(crate) struct Document {
    reader: Arc<Reader>,
    revisions: watch::Sender<Revision>,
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
        platform::spawn(publisher::follow(item.uri, receiver, editor));
        Self { reader, revisions }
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
        self.reader.editor.workers.update(|workspace| workspace.close(self.reader.uri.as_str()));
    }
}

fn format_of(item: &TextDocumentItem) -> Format {
    languages::format_of(&item.language_id)
        .unwrap_or_else(|| Format::detect(item.uri.path().as_str().as_ref(), &item.text))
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
            let turn = Arc::clone(&reader.turns).acquire_owned().await;
            let (editor, mut unread) = (Arc::clone(&reader.editor), Some((reading?, early, turn)));
            let read = editor.with_disk(move |disk| {
                let (Reader { uri, editor, .. }, (reading, ..)) = (&*reader, unread.as_mut()?);
                reading.load_imports(&mut |path| editor.imports.load(&editor.workers, disk, uri, path));
                let (reading, early, _turn) = unread.take_if(|_| !disk.has_gaps())?;
                Some(Arc::new(reader.read(reading, version, early)))
            });
            read.await?
        };
        Revision { version, snapshot: snapshot.boxed().shared(), early_errors: early_errors.shared() }
    }

    fn read(&self, reading: Reading, version: i32, early: oneshot::Sender<Vec<Diagnostic>>) -> Snapshot {
        let (workers, encoding) = (Arc::clone(&self.editor.workers), self.editor.abilities.encoding);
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
