//! A folder on the command line stands for the nets in it.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use petrel_syntax::Format;
use walkdir::{DirEntry, WalkDir};

use super::input::Input;
use super::listed::{Listed, is_shown};
use super::{Failure, output, patterns};

/// So much of a file is searched for the sign that it is a net.
const OPENING_BYTES: u64 = 64 << 10;

/// Extensions that other programs use too, each with the words of which a net has at least one.
const SHARED_EXTENSIONS: [(&str, &[&str]); 2] = [("xml", &["<pnml", ":pnml", "<place"]), ("g", &[".graph"])];

/// The paths in their order, with each folder replaced by its nets in the order of their names.
/// A folder's files of claims are passed over, since they are no nets of their own.
pub(super) fn list(paths: &[PathBuf], claims: &[PathBuf]) -> Vec<Listed> {
    let claims: Vec<PathBuf> = claims.iter().filter_map(|path| fs::canonicalize(path).ok()).collect();
    let mut listed = Vec::new();
    for Listed { input, trouble } in patterns::expand(paths) {
        if input.is_stdin() || !input.path.is_dir() {
            listed.push(Listed { input, trouble });
            continue;
        }
        let found = nets_in(&input.path, &claims);
        if found.is_empty() {
            // A build must not pass because its folder has moved or been emptied.
            let trouble = Failure::trouble(format!("there is no net in the folder {}", input.name));
            listed.push(Listed { input, trouble: Some(trouble) });
        }
        listed.extend(found);
    }
    listed
}

/// Links to folders are not followed, so the walk ends and stays inside.
fn nets_in(folder: &Path, claims: &[PathBuf]) -> Vec<Listed> {
    let is_claims = |path: &Path| !claims.is_empty() && fs::canonicalize(path).is_ok_and(|path| claims.contains(&path));
    let listed = |entry: walkdir::Result<DirEntry>| match entry {
        Ok(entry) => (is_net(entry.path()) && !is_claims(entry.path())).then(|| Listed::new(entry.path())),
        Err(error) => {
            let input = Input::new(error.path().unwrap_or(folder));
            let cause =
                error.into_io_error().unwrap_or_else(|| std::io::Error::other("its links go round in a circle"));
            Some(Listed { trouble: Some(output::file_trouble("read", &input.path, &cause)), input })
        }
    };
    WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_shown).filter_map(listed).collect()
}

/// A file that cannot be opened counts, so that the user hears of it.
fn is_net(path: &Path) -> bool {
    if Format::from_path(path).is_none() || fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        return false;
    }
    let extension = path.extension().unwrap_or_default();
    let Some((_, signs)) = SHARED_EXTENSIONS.iter().find(|(shared, _)| extension.eq_ignore_ascii_case(shared)) else {
        return true;
    };
    let mut opening = Vec::new();
    let is_read = File::open(path).and_then(|file| file.take(OPENING_BYTES).read_to_end(&mut opening)).is_ok();
    // Without its zero bytes, ASCII in UTF-16 is plain ASCII.
    opening.retain(|&byte| byte != 0);
    let opening = String::from_utf8_lossy(&opening);
    // The contest's property files have `<place>` elements too.
    !is_read || signs.iter().any(|sign| opening.contains(sign)) && !opening.contains("<property-set")
}
