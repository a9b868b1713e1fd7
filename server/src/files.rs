//! Reading files from disk, which `petrel-ide` leaves to its shells.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use petrel_ide::model::Model;
use petrel_syntax::{Format, ReadOptions};

/// Stops one byte past the limit on a file's size, which is enough for the decoder to refuse it.
pub(crate) fn read_bytes(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(petrel_syntax::limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(crate) fn read_model(path: &Path) -> Result<Model, String> {
    let bytes =
        File::open(path).and_then(read_bytes).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    let text = petrel_syntax::decode_owned(bytes).map_err(|problem| problem.message)?;
    let format = Format::detect(path, &text);
    let mut options = ReadOptions::default();
    load_imports(&mut options, None, path, &text, format);
    Ok(Model::read(text, format, options))
}

/// Loads from disk what the text at `path` imports. `origin` says which of the options' claims it is, if it is one.
pub(crate) fn load_imports(options: &mut ReadOptions, origin: Option<usize>, path: &Path, text: &str, format: Format) {
    if format == Format::Petri {
        // From the real folder, each file is reached by one path, however the command line spells the first.
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let whole =
            fs::canonicalize(folder).map_or(path.to_owned(), |real| real.join(path.file_name().unwrap_or_default()));
        options.load_imports(origin, &import_path(&whole), text, &mut read_import);
    }
}

/// A path as the reader joins imports to it.
pub(crate) fn import_path(path: &Path) -> String {
    let text = path.to_string_lossy();
    if cfg!(windows) { text.trim_start_matches(r"\\?\").replace('\\', "/") } else { text.into_owned() }
}

/// The text of an imported file, or why there is none.
pub(crate) fn read_import(path: &str) -> Result<String, String> {
    let why = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        kind => format!("it cannot be read ({kind})"),
    };
    // Errors quote what is imported, so a link must not lead to a file of another kind. A pipe would never end.
    let real = fs::canonicalize(path).map_err(why)?;
    if real.extension().is_none_or(|extension| extension != "petri") {
        return Err("it is a link to a file whose name does not end in `.petri`".to_owned());
    } else if !real.is_file() {
        return Err("it is no plain file".to_owned());
    }
    petrel_syntax::decode_owned(File::open(real).and_then(read_bytes).map_err(why)?).map_err(|problem| problem.message)
}
