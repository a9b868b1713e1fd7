//! The files that open documents import: their texts, their changes on disk, and their errors while they are closed.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tower_lsp_server::ls_types::{Diagnostic, Uri};

use crate::disk::{Disk, Stamp};
use crate::paths;
use crate::workers::Workers;

/// The version of the file at each path, if there is one.
type Stamps = HashMap<String, Option<Stamp>>;

pub(crate) fn stamps(disk: &dyn Disk, paths: &BTreeSet<String>) -> Stamps {
    paths.iter().map(|path| (path.clone(), disk.stamp(path))).collect()
}

/// An open document keeps the client's own spelling.
pub(crate) fn uri_of(workers: &Workers, path: &str) -> Option<Uri> {
    let open = workers.look(|workspace| workspace.name_at(path).and_then(|name| name.parse().ok()));
    open.or_else(|| paths::uri_of(path))
}

/// The errors of some files, by their paths.
pub(crate) type Errors = BTreeMap<String, Vec<Diagnostic>>;

#[derive(Default)]
pub(crate) struct Imports(Mutex<State>);

#[derive(Default)]
struct State {
    /// For each file that is imported from disk, the oldest version that a document may rest on.
    stamps: Stamps,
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
    pub fn load(&self, workers: &Workers, disk: &dyn Disk, importer: &Uri, path: &str) -> Result<String, String> {
        if let Some(text) = workers.update(|workspace| workspace.import(importer.as_str(), path)) {
            return Ok(text);
        }
        let stamp = disk.stamp(path);
        if !disk.has_gaps() {
            self.state().stamps.entry(path.to_owned()).or_insert(stamp);
        }
        disk.import(path)
    }

    /// Those of the paths whose files have changed since they were loaded, or since this was last asked.
    pub fn changed_among(&self, now: Stamps) -> Vec<String> {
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
        due.into_iter().filter_map(|(path, errors)| Some((paths::uri_of(&path)?, errors))).collect()
    }

    /// A document at the path has been opened or closed, which replaces what the client shows for it.
    pub fn forget(&self, path: &str) {
        let State { found, shown, .. } = &mut *self.state();
        shown.remove(path);
        found.values_mut().for_each(|errors| _ = errors.remove(path));
    }
}
