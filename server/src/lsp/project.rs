//! The `.petri` files around the open ones, for references, rename, workspace symbols and the paths after `import`.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use petrel_ide::model::Model;
use petrel_ide::navigation::Project;
use petrel_ide::positions::Encoding;
use petrel_ide::symbols;
use petrel_syntax::{Format, ReadOptions};
use tower_lsp_server::ls_types::{SymbolInformation, Uri};

use super::imports::{Stamp, path_of, stamp};
use super::outline::flat_symbols;
use super::positions::Positions;
use super::workers::Workers;
use crate::files;

/// A search of a home folder has to end, so it stops after this many files and folders. The nearest come first.
const MOST_ENTRIES: usize = 100_000;
/// The symbols of a larger file are listed only while it is open. Such a file is generated, and slow to read.
const LARGEST_LISTED_FILE: u64 = 1 << 20;
const SKIPPED_FOLDERS: [&str; 2] = ["node_modules", "target"];

type Outline = Arc<Vec<SymbolInformation>>;

#[derive(Default)]
pub(super) struct Folders {
    roots: Mutex<BTreeSet<PathBuf>>,
    /// An editor asks for symbols at each key, so those of the files on disk are kept.
    outlines: Mutex<HashMap<String, (Stamp, Outline)>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Folders {
    pub fn add(&self, root: &Uri) {
        lock(&self.roots).extend(path_of(root).map(PathBuf::from));
    }

    pub fn remove(&self, root: &Uri) {
        path_of(root).into_iter().for_each(|path| _ = lock(&self.roots).remove(Path::new(&path)));
    }

    /// The files under the workspace's folders, the open and imported ones, and their neighbours.
    fn paths(&self, workers: &Workers) -> BTreeSet<String> {
        let mut paths: BTreeSet<_> = workers
            .look(|workspace| workspace.paths().map(str::to_owned).chain(workspace.imported_from_disk()).collect());
        let beside: BTreeSet<_> =
            paths.iter().filter_map(|path| Path::new(path).parent()).map(Path::to_owned).collect();
        let mut roots = lock(&self.roots).clone();
        for folder in &beside {
            // Some editors name no workspace, and the file's repository is the best guess at one.
            if !roots.iter().any(|root| folder.starts_with(root)) {
                roots.extend(folder.ancestors().find(|folder| folder.join(".git").exists()).map(Path::to_owned));
            }
        }
        let roots = roots.into_iter().map(|root| (root, true));
        let (mut open, mut seen): (VecDeque<_>, _) =
            (beside.into_iter().map(|folder| (folder, false)).chain(roots).collect(), 0);
        while let Some((folder, descends)) = open.pop_front() {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(MOST_ENTRIES - seen) {
                seen += 1;
                let name = entry.file_name().to_string_lossy().into_owned();
                // A link to a folder is not followed, since it may lead in a circle.
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    let is_wanted = descends && !name.starts_with('.') && !SKIPPED_FOLDERS.contains(&name.as_str());
                    open.extend(is_wanted.then(|| (entry.path(), true)));
                } else if name.ends_with(".petri") {
                    paths.insert(files::import_path(&entry.path()));
                }
            }
        }
        paths
    }

    pub fn with_project<T>(&self, workers: &Workers, work: impl FnOnce(&Project) -> T) -> T {
        let load = |path: &str| {
            let unsaved = workers.look(|workspace| workspace.text_at(path).map(str::to_owned));
            unsaved.map_or_else(|| files::read_import(path), Ok)
        };
        work(&Project { paths: &|| self.paths(workers).into_iter().collect(), load: &load })
    }

    /// The symbols of each file that is not open.
    pub fn outlines(&self, workers: &Workers, encoding: Encoding) -> Vec<Outline> {
        let mut before = std::mem::take(&mut *lock(&self.outlines));
        let outline = |path: String| {
            let stamp = stamp(&path).filter(|&(_, size)| size <= LARGEST_LISTED_FILE)?;
            let known = before.remove(&path).filter(|(known, _)| *known == Some(stamp)).map(|(_, outline)| outline);
            let outline = known.or_else(|| {
                // What a file declares does not depend on its imports.
                let model = Model::read(files::read_import(&path).ok()?, Format::Petri, ReadOptions::default());
                let (uri, positions) = (Uri::from_file_path(&path)?, Positions::new(&model.text, encoding));
                Some(Arc::new(flat_symbols(&uri, &positions, symbols::outline(&model), None)))
            })?;
            Some((path, (Some(stamp), outline)))
        };
        let closed =
            self.paths(workers).into_iter().filter(|path| workers.look(|workspace| workspace.name_at(path).is_none()));
        let now: Vec<_> = closed.filter_map(outline).collect();
        let all = now.iter().map(|(_, (_, outline))| Arc::clone(outline)).collect();
        *lock(&self.outlines) = now.into_iter().collect();
        all
    }
}

/// The `.petri` files and the folders in `folder`, which starts from that of `importer`. A folder's name ends in `/`.
pub(super) fn importable(importer: &str, folder: &str) -> Vec<String> {
    let folder = Path::new(importer).with_file_name(folder);
    let name = |entry: fs::DirEntry| {
        let name = entry
            .file_name()
            .into_string()
            .ok()
            .filter(|name| !name.starts_with('.') && !name.contains(['"', '\\']))?;
        let is_other_file = name.ends_with(".petri") && entry.path() != Path::new(importer);
        if entry.path().is_dir() { Some(name + "/") } else { is_other_file.then_some(name) }
    };
    let mut names: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().flatten().take(MOST_ENTRIES).filter_map(name).collect();
    names.sort_by_cached_key(|name| (name.ends_with('/'), name.clone()));
    names
}
