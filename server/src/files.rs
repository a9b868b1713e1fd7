//! Reading files from disk, which `petrel-ide` leaves to its shells.

use std::fs::File;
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
    Ok(Model::read(text, format, ReadOptions::default()))
}
