//! The system's files, for the language server.

use std::fs;
use std::time::SystemTime;

use petrel_lsp::{Disk, Entry, Stamp};

use crate::files;

pub(super) struct LocalDisk;

impl Disk for LocalDisk {
    fn stamp(&self, path: &str) -> Option<Stamp> {
        let metadata = fs::metadata(path).ok()?;
        let modified = metadata.modified().ok().and_then(|time| time.duration_since(SystemTime::UNIX_EPOCH).ok());
        Some(Stamp { modified: modified.unwrap_or_default().as_nanos(), size: metadata.len() })
    }

    fn read(&self, path: &str) -> Result<String, String> {
        files::read_text(path.as_ref())
    }

    fn import(&self, path: &str) -> Result<String, String> {
        files::read_import(path)
    }

    fn list(&self, folder: &str, most: usize) -> Vec<Entry> {
        let entry = |entry: fs::DirEntry| {
            let kind = entry.file_type().ok()?;
            let is_folder = kind.is_dir() || (kind.is_symlink() && entry.path().is_dir());
            Some(Entry { name: entry.file_name().into_string().ok()?, is_folder, is_link: kind.is_symlink() })
        };
        fs::read_dir(folder).into_iter().flatten().flatten().take(most).filter_map(entry).collect()
    }
}
