//! The server's state: the settings and the open documents.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use serde_json::{Value, json};
use tower_lsp_server::Client;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp_server::ls_types::{ConfigurationItem, MessageType, Registration, Uri};

use crate::capabilities::Abilities;
use crate::disk::Disk;
use crate::document::Document;
use crate::editor::Editor;
use crate::settings::Settings;
use crate::snapshot::Snapshot;
use crate::{imports, platform};

const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

/// Not every editor watches files, and none those outside its workspace, so the server looks at the imported ones itself.
const LOOK_AT_IMPORTS_EVERY: Duration = Duration::from_millis(400);

#[derive(Clone)]
pub(crate) struct Server {
    pub client: Client,
    editor: Arc<OnceLock<Arc<Editor>>>,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
pub(crate) struct State {
    pub settings: Settings,
    pub documents: HashMap<Uri, Document>,
}

pub(crate) fn failure(message: impl Into<String>) -> Error {
    Error { code: REQUEST_FAILED, message: message.into().into(), data: None }
}

/// Runs a feature apart from the tasks. Given threads, it then holds up no edit, and a panic fails only its request.
pub(crate) async fn compute<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    platform::offload(work).await.ok_or_else(Error::internal_error)
}

impl Server {
    pub fn new(client: Client) -> Self {
        Self { client, editor: Arc::default(), state: Arc::default() }
    }

    pub fn meet(&self, abilities: Abilities) {
        self.editor.get_or_init(|| Editor::start(self.client.clone(), abilities));
    }

    pub fn editor(&self) -> &Arc<Editor> {
        self.editor.get().expect("`initialize` comes before all else")
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The document as it is now, or `None` if it is not open.
    pub async fn snapshot(&self, uri: &Uri) -> Result<Option<Arc<Snapshot>>> {
        let Some(revision) = self.state().documents.get(uri).map(Document::revision) else { return Ok(None) };
        revision.snapshot.await.map(Some).ok_or_else(Error::internal_error)
    }

    /// Answers from the document as it is now. One that is not open has no answer.
    pub async fn answer<T: Send + 'static>(
        &self,
        uri: &Uri,
        feature: impl FnOnce(&Snapshot) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(snapshot) = self.snapshot(uri).await? else { return Ok(None) };
        compute(move || feature(&snapshot)).await
    }

    /// As [`Self::answer`], for a feature that reads files which are not open. It may run more than once.
    pub async fn answer_with_disk<T: Send + 'static>(
        &self,
        uri: &Uri,
        feature: impl Fn(&Snapshot, &dyn Disk) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(snapshot) = self.snapshot(uri).await? else { return Ok(None) };
        self.editor().with_disk(move |disk| feature(&snapshot, disk)).await.ok_or_else(Error::internal_error)
    }

    pub async fn configure(&self, json: &Value) {
        let complaints = {
            let State { settings, documents } = &mut *self.state();
            let before = *settings;
            let complaints = settings.update(json);
            if self.editor().workers.update(|workspace| workspace.set_allowance(settings.allowance)) {
                documents.values().for_each(Document::read_again);
            }
            if *settings != before && !documents.is_empty() {
                self.editor().refresh();
            }
            complaints
        };
        for complaint in complaints {
            self.client.show_message(MessageType::WARNING, complaint).await;
        }
    }

    /// The text at a path has changed, in the editor or on disk, so the documents that import it are read again.
    pub fn touch(&self, path: &str) {
        let state = self.state();
        let importers = self.editor().workers.update(|workspace| workspace.touch(path));
        let documents = state.documents.iter().filter(|(uri, _)| importers.iter().any(|name| name == uri.as_str()));
        documents.for_each(|(_, document)| document.read_again());
    }

    pub fn watch_imports(&self) {
        let server = self.clone();
        platform::spawn(async move {
            loop {
                platform::sleep(LOOK_AT_IMPORTS_EVERY).await;
                let editor = Arc::clone(server.editor());
                let paths = editor.workers.look(|workspace| workspace.imported_from_disk());
                if !paths.is_empty() {
                    let stamps = editor.with_disk(move |disk| imports::stamps(disk, &paths)).await;
                    editor.imports.changed_among(stamps.unwrap_or_default()).iter().for_each(|path| server.touch(path));
                }
            }
        });
        if self.editor().abilities.watches_files {
            let (client, method) = (self.client.clone(), "workspace/didChangeWatchedFiles".to_owned());
            let register_options = Some(json!({"watchers": [{"globPattern": "**/*.petri"}]}));
            platform::spawn(async move {
                client.register_capability(vec![Registration { id: method.clone(), method, register_options }]).await
            });
        }
    }

    /// The answer is itself a message, so nothing that handles one may wait for it.
    pub fn ask_for_settings(&self) {
        if self.editor().abilities.configuration {
            let server = self.clone();
            platform::spawn(async move {
                let item = ConfigurationItem { scope_uri: None, section: Some("petrel".to_owned()) };
                for answer in server.client.configuration(vec![item]).await.unwrap_or_default() {
                    server.configure(&answer).await;
                }
            });
        }
    }
}
