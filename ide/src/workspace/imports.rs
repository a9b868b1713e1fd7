//! Which open files import which paths. An open file's text counts before what is saved at its path.

use std::collections::BTreeSet;

use petrel_syntax::Format;

use super::Workspace;

impl Workspace {
    /// Says where an open file is saved. Until then it can neither import nor be imported.
    pub fn place(&mut self, name: &str, path: String) {
        if let Some(file) = self.files.get_mut(name) {
            file.path = Some(path);
        }
    }

    /// The name of the open file at a path.
    pub fn name_at(&self, path: &str) -> Option<&str> {
        self.files.iter().find(|(_, file)| file.path.as_deref() == Some(path)).map(|(name, _)| name.as_str())
    }

    /// The text of the open file at a path.
    pub fn text_at(&self, path: &str) -> Option<&str> {
        self.name_at(path).map(|name| self.files[name].text.as_str())
    }

    /// The paths of the open `.petri` files.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.files.values().filter(|file| file.format == Format::Petri).filter_map(|file| file.path.as_deref())
    }

    /// As [`Self::text_at`], and notes that `importer` depends on the path. That is noted before the text is taken, and not
    /// when the reading ends, so no change in between is missed.
    pub fn import(&mut self, importer: &str, path: &str) -> Option<String> {
        if let Some(file) = self.files.get_mut(importer) {
            file.imports.insert(path.to_owned());
        }
        self.text_at(path).map(str::to_owned)
    }

    /// The paths that are imported from disk, and so have to be watched.
    pub fn imported_from_disk(&self) -> BTreeSet<String> {
        let all = self.files.values().flat_map(|file| &file.imports);
        all.filter(|path| self.name_at(path).is_none()).cloned().collect()
    }

    /// The text at a path is another now. Gives the names of the files that import it, which have to be read again.
    pub fn touch(&mut self, path: &str) -> Vec<String> {
        let importers = self.files.iter_mut().filter(|(_, file)| file.imports.contains(path));
        let revise = |(name, file): (&String, &mut super::File)| {
            self.revision += 1;
            file.revise(self.revision);
            name.clone()
        };
        importers.map(revise).collect()
    }
}
