//! What a folder or a pattern on the command line turns into.

use std::path::Path;

use walkdir::DirEntry;

use super::Failure;
use super::input::Input;

/// A file to work on, or a folder or pattern that gave none.
pub(super) struct Listed {
    pub input: Input,
    pub trouble: Option<Failure>,
}

impl Listed {
    pub fn new(path: &Path) -> Self {
        Self { input: Input::new(path), trouble: None }
    }
}

/// A walk passes over names that start with a dot, unless it starts from one.
pub(super) fn is_shown(entry: &DirEntry) -> bool {
    entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
}
