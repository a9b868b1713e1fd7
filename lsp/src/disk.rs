//! The files that are not open. A path has `/` between its folders, and a folder's path ends in one.

/// Why a file that is missing cannot be read.
pub const NO_SUCH_FILE: &str = "there is no such file";

pub trait Disk: Send + Sync {
    /// `None` where there is nothing at the path.
    fn stamp(&self, path: &str) -> Option<Stamp>;

    /// The text of a file that the user has chosen, or why there is none.
    fn read(&self, path: &str) -> Result<String, String>;

    /// As [`Self::read`], for a path that a text names. A disk that has links refuses some of them.
    fn import(&self, path: &str) -> Result<String, String> {
        self.read(path)
    }

    /// The first entries of a folder, and none where it cannot be read.
    fn list(&self, folder: &str, most: usize) -> Vec<Entry>;

    /// Whether some answer so far stood in for one that has yet to be fetched. The work will then run again, so it
    /// should leave nothing behind.
    fn has_gaps(&self) -> bool {
        false
    }
}

/// Tells one version of a file from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    /// Any number that changes when the file does.
    pub modified: u128,
    pub size: u64,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    /// A link to a folder is one too.
    pub is_folder: bool,
    pub is_link: bool,
}
