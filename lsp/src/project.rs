//! The `.petri` files around the open ones, for references, rename, workspace symbols and the paths after `import`.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use petrel_ide::model::Model;
use petrel_ide::navigation::Project;
use petrel_ide::positions::Encoding;
use petrel_ide::symbols;
use petrel_syntax::{Format, ReadOptions};
use tower_lsp_server::ls_types::{SymbolInformation, Uri};

use crate::disk::{Disk, Entry, Stamp};
use crate::outline::flat_symbols;
use crate::paths::{folder_of, path_of, uri_of};
use crate::positions::Positions;
use crate::workers::Workers;

/// A search of a home folder has to end, so it stops after this many files and folders. The nearest come first.
const MOST_ENTRIES: usize = 100_000;
/// The symbols of a larger file are listed only while it is open. Such a file is generated, and slow to read.
const LARGEST_LISTED_FILE: u64 = 1 << 20;
const SKIPPED_FOLDERS: [&str; 2] = ["node_modules", "target"];

type Outline = Arc<Vec<SymbolInformation>>;

#[derive(Default)]
pub(crate) struct Folders {
    roots: Mutex<BTreeSet<String>>,
    /// An editor asks for symbols at each key, so those of the files on disk are kept.
    outlines: Mutex<HashMap<String, (Stamp, Outline)>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn as_folder(root: &Uri) -> Option<String> {
    path_of(root).map(|path| format!("{}/", path.trim_end_matches('/')))
}

impl Folders {
    pub fn add(&self, root: &Uri) {
        lock(&self.roots).extend(as_folder(root));
    }

    pub fn remove(&self, root: &Uri) {
        as_folder(root).into_iter().for_each(|folder| _ = lock(&self.roots).remove(&folder));
    }

    /// The files under the workspace's folders, the open and imported ones, and their neighbours.
    fn paths(&self, workers: &Workers, disk: &dyn Disk) -> BTreeSet<String> {
        let mut paths: BTreeSet<_> = workers
            .look(|workspace| workspace.paths().map(str::to_owned).chain(workspace.imported_from_disk()).collect());
        let beside: BTreeSet<_> = paths.iter().filter_map(|path| folder_of(path)).map(str::to_owned).collect();
        let mut roots = lock(&self.roots).clone();
        for folder in &beside {
            // Some editors name no workspace, and the file's repository is the best guess at one.
            if !roots.iter().any(|root| folder.starts_with(root)) {
                let mut above = std::iter::successors(Some(folder.as_str()), |folder| folder_of(folder));
                roots.extend(above.find(|folder| disk.stamp(&format!("{folder}.git")).is_some()).map(str::to_owned));
            }
        }
        let roots = roots.into_iter().map(|root| (root, true));
        let (mut open, mut seen): (VecDeque<_>, _) =
            (beside.into_iter().map(|folder| (folder, false)).chain(roots).collect(), 0);
        while let Some((folder, descends)) = open.pop_front().filter(|_| seen < MOST_ENTRIES) {
            for Entry { name, is_folder, is_link } in disk.list(&folder, MOST_ENTRIES - seen) {
                seen += 1;
                if is_folder {
                    // A link to a folder is not followed, since it may lead in a circle.
                    let is_skipped = is_link || name.starts_with('.') || SKIPPED_FOLDERS.contains(&name.as_str());
                    open.extend((descends && !is_skipped).then(|| (format!("{folder}{name}/"), true)));
                } else if name.ends_with(".petri") {
                    paths.insert(format!("{folder}{name}"));
                }
            }
        }
        paths
    }

    pub fn with_project<T>(&self, workers: &Workers, disk: &dyn Disk, work: impl FnOnce(&Project) -> T) -> T {
        let load = |path: &str| {
            let unsaved = workers.look(|workspace| workspace.text_at(path).map(str::to_owned));
            unsaved.map_or_else(|| disk.import(path), Ok)
        };
        work(&Project { paths: &|| self.paths(workers, disk).into_iter().collect(), load: &load })
    }

    /// The symbols of each file that is not open.
    pub fn outlines(&self, workers: &Workers, disk: &dyn Disk, encoding: Encoding) -> Vec<Outline> {
        let before = lock(&self.outlines).clone();
        let outline = |path: String| {
            let stamp = disk.stamp(&path).filter(|stamp| stamp.size <= LARGEST_LISTED_FILE)?;
            let known = before.get(&path).filter(|(known, _)| *known == stamp).map(|(_, outline)| Arc::clone(outline));
            let outline = known.or_else(|| {
                // What a file declares does not depend on its imports.
                let model = Model::read(disk.import(&path).ok()?, Format::Petri, ReadOptions::default());
                let (uri, positions) = (uri_of(&path)?, Positions::new(&model.text, encoding));
                Some(Arc::new(flat_symbols(&uri, &positions, symbols::outline(&model), None)))
            })?;
            Some((path, (stamp, outline)))
        };
        let is_closed = |path: &String| workers.look(|workspace| workspace.name_at(path).is_none());
        let now: Vec<_> = self.paths(workers, disk).into_iter().filter(is_closed).filter_map(outline).collect();
        let all = now.iter().map(|(_, (_, outline))| Arc::clone(outline)).collect();
        if !disk.has_gaps() {
            *lock(&self.outlines) = now.into_iter().collect();
        }
        all
    }
}

/// The `.petri` files and the folders in `typed`, which starts from the folder of `importer`. A folder's name ends in `/`.
pub(crate) fn importable(disk: &dyn Disk, importer: &str, typed: &str) -> Vec<String> {
    // The reader refuses a path that may name another computer, so none is listed either.
    if petrel_syntax::imported_paths(importer, &format!("import \"{typed}a.petri\"")).is_empty() {
        return Vec::new();
    }
    let start = folder_of(importer).filter(|_| !typed.starts_with('/')).unwrap_or_default();
    let folder = format!("{start}{typed}");
    let name = |Entry { name, is_folder, .. }| match name {
        _ if name.starts_with('.') || name.contains(['"', '\\']) => None,
        _ if is_folder => Some(name + "/"),
        _ => (name.ends_with(".petri") && format!("{folder}{name}") != importer).then_some(name),
    };
    let mut names: Vec<_> = disk.list(&folder, MOST_ENTRIES).into_iter().filter_map(name).collect();
    names.sort_by_cached_key(|name| (name.ends_with('/'), name.clone()));
    names
}
