//! The open files, what is known about them, and which slow work is due.
//!
//! Nothing here waits or runs by itself. A shell drives it in three steps:
//!
//! 1. It tells of each change with [`Workspace::open`], [`Workspace::edit`] and [`Workspace::close`], and
//!    then with [`Workspace::touch`] for the files that import the changed one.
//! 2. When it needs a version of a file, it runs its [`Reading`] and hands the [`Snapshot`] to [`Workspace::accept`].
//! 3. After each of these, each question to a snapshot and each news from a job, it runs every [`Job`] that
//!    [`Workspace::next_job`] gives, on threads or one after the other.

mod analysis;
mod file;
mod imports;
mod job;
mod memo;
mod queue;
mod snapshot;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

use petrel_syntax::Format;

pub use self::analysis::{Analysis, Findings};
use self::file::File;
pub use self::file::Reading;
pub use self::job::{Allowance, Job};
use self::queue::Queue;
pub use self::snapshot::Snapshot;

/// A set of files, each known by a name that the shell chooses, such as its URI.
pub struct Workspace {
    files: BTreeMap<String, File>,
    allowance: Allowance,
    /// Counts the changes, and so tells which file changed last.
    revision: u64,
    last_typed_in: Option<String>,
    queue: Queue,
}

impl Workspace {
    pub fn new(allowance: Allowance) -> Self {
        Self { files: BTreeMap::new(), allowance, revision: 0, last_typed_in: None, queue: Queue::default() }
    }

    pub fn open(&mut self, name: &str, text: String, format: Format) {
        self.revision += 1;
        self.files.insert(name.to_owned(), File::new(text, format, self.revision));
    }

    /// Does nothing to a file that is not open.
    pub fn edit(&mut self, name: &str, change: impl FnOnce(&mut String)) {
        let Some(file) = self.files.get_mut(name) else { return };
        self.revision += 1;
        change(&mut file.text);
        file.revise(self.revision);
        self.last_typed_in = Some(name.to_owned());
    }

    pub fn close(&mut self, name: &str) {
        self.files.remove(name);
        self.last_typed_in.take_if(|last| last == name);
    }

    /// Returns whether that is a change. If so, every file has to be read again.
    pub fn set_allowance(&mut self, allowance: Allowance) -> bool {
        let is_change = std::mem::replace(&mut self.allowance, allowance) != allowance;
        if is_change {
            self.files.values_mut().for_each(|file| file.revise(file.revision));
        }
        is_change
    }

    /// The work of reading a file as it is now.
    pub fn reading(&self, name: &str) -> Option<Reading> {
        Some(self.files.get(name)?.reading(self.allowance))
    }

    /// Makes the analysis of a snapshot due, unless the file has changed since.
    pub fn accept(&mut self, name: &str, snapshot: &Arc<Snapshot>) {
        if let Some(file) = self.files.get_mut(name) {
            file.accept(snapshot);
        }
    }

    /// Stops the analysis of a file whose latest text is seen to have errors, before it is read to its end.
    pub fn give_up_on(&mut self, name: &str) {
        if let Some(file) = self.files.get_mut(name) {
            file.has_errors = true;
        }
    }

    /// Cancels the jobs that are of no more use or must give way, and gives one that should start now.
    pub fn next_job(&mut self) -> Option<Job> {
        let typed = self.last_typed_in.as_ref().and_then(|name| self.files.get(name));
        self.queue.next(self.files.values().collect(), typed)
    }
}
