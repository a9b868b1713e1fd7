//! Reading files from disk, which `petrel-ide` leaves to its shells.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use petrel_syntax::{Format, ReadOptions};

/// Stops one byte past the limit on a file's size, which is enough for the decoder to refuse it.
pub(crate) fn read_bytes(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(petrel_syntax::limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Loads from disk what the text at `path` imports. `origin` says which of the options' claims it is, if it is one.
pub(crate) fn load_imports(options: &mut ReadOptions, origin: Option<usize>, path: &Path, text: &str, format: Format) {
    if format == Format::Petri {
        // From the real folder, each file is reached by one path, however the command line spells the first.
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let whole =
            fs::canonicalize(folder).map_or(path.to_owned(), |real| real.join(path.file_name().unwrap_or_default()));
        options.load_imports(origin, &petrel_lsp::slashed(&whole), text, &mut read_import);
    }
}

fn why(error: io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => petrel_lsp::NO_SUCH_FILE.to_owned(),
        kind => format!("it cannot be read ({kind})"),
    }
}

/// The text of a plain file, or why there is none. A pipe would never end.
pub(crate) fn read_text(path: &Path) -> Result<String, String> {
    if !fs::metadata(path).map_err(why)?.is_file() {
        return Err("it is no plain file".to_owned());
    }
    petrel_syntax::decode_owned(File::open(path).and_then(read_bytes).map_err(why)?).map_err(|problem| problem.message)
}

/// The text of an imported file, or why there is none.
pub(crate) fn read_import(path: &str) -> Result<String, String> {
    // Errors quote what is imported, so a link must not lead to a file of another kind.
    let real = fs::canonicalize(path).map_err(why)?;
    if real.extension().is_none_or(|extension| extension != "petri") {
        return Err("it is a link to a file whose name does not end in `.petri`".to_owned());
    }
    read_text(&real)
}
