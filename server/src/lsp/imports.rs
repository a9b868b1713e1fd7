//! The files that open documents import: their texts, their changes on disk, and their errors while they are closed.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use tower_lsp_server::ls_types::{Diagnostic, Uri};

use super::workers::Workers;
use crate::files;

/// What tells one version of a file on disk from another. `None` where there is no file.
pub(super) type Stamp = Option<(Option<SystemTime>, u64)>;

pub(super) fn stamp(path: &str) -> Stamp {
    std::fs::metadata(path).ok().map(|metadata| (metadata.modified().ok(), metadata.len()))
}

/// `None` for a document that is no file.
pub(super) fn path_of(uri: &Uri) -> Option<String> {
    uri.to_file_path().filter(|_| uri.scheme().as_str() == "file").map(|path| files::import_path(&path))
}

/// An open document keeps the client's own spelling.
pub(super) fn uri_of(workers: &Workers, path: &str) -> Option<Uri> {
    let open = workers.look(|workspace| workspace.name_at(path).and_then(|name| name.parse().ok()));
    open.or_else(|| Uri::from_file_path(path))
}

/// The errors of some files, by their paths.
pub(super) type Errors = BTreeMap<String, Vec<Diagnostic>>;

#[derive(Default)]
pub(super) struct Imports(Mutex<State>);

#[derive(Default)]
struct State {
    /// For each file that is imported from disk, the oldest version that a document may rest on.
    stamps: HashMap<String, Stamp>,
    /// What each open document has found in the files that it imports.
    found: BTreeMap<String, Errors>,
    /// What the client has been told of files that are not open.
    shown: Errors,
}

impl Imports {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The text at a path as the user sees it: unsaved if it is open, and else from disk.
    pub fn load(&self, workers: &Workers, importer: &Uri, path: &str) -> Result<String, String> {
        if let Some(text) = workers.update(|workspace| workspace.import(importer.as_str(), path)) {
            return Ok(text);
        }
        let stamp = stamp(path);
        self.state().stamps.entry(path.to_owned()).or_insert(stamp);
        files::read_import(path)
    }

    /// Those of the paths whose files have changed since they were loaded, or since this was last asked.
    pub fn changed_among(&self, paths: BTreeSet<String>) -> Vec<String> {
        let now: HashMap<_, _> =
            paths.into_iter().map(|path| (stamp(&path), path)).map(|(stamp, path)| (path, stamp)).collect();
        let stamps = &mut self.state().stamps;
        let changed =
            now.iter().filter(|&(path, stamp)| stamps.get(path) != Some(stamp)).map(|(path, _)| path.clone()).collect();
        *stamps = now;
        changed
    }

    /// Notes what an importer has found, and gives what has to be published for files that are not open.
    pub fn report(&self, workers: &Workers, importer: &Uri, errors: Errors) -> Vec<(Uri, Vec<Diagnostic>)> {
        let State { found, shown, .. } = &mut *self.state();
        match errors.is_empty() {
            true => found.remove(importer.as_str()),
            false => found.insert(importer.as_str().to_owned(), errors),
        };
        let is_closed = |path: &String| workers.look(|workspace| workspace.name_at(path).is_none());
        let mut due: Errors = found
            .values()
            .flatten()
            .filter(|(path, _)| is_closed(path))
            .map(|(path, all)| (path.clone(), all.clone()))
            .collect();
        let before = std::mem::replace(shown, due.clone());
        due.retain(|path, errors| before.get(path) != Some(errors));
        due.extend(
            before
                .into_keys()
                .filter(|path| !shown.contains_key(path) && is_closed(path))
                .map(|path| (path, Vec::new())),
        );
        due.into_iter().filter_map(|(path, errors)| Some((Uri::from_file_path(path)?, errors))).collect()
    }

    /// A document at the path has been opened or closed, which replaces what the client shows for it.
    pub fn forget(&self, path: &str) {
        let State { found, shown, .. } = &mut *self.state();
        shown.remove(path);
        found.values_mut().for_each(|errors| _ = errors.remove(path));
    }
}
