//! Writing to the terminal and to files, without a panic and without losing what was there.

use std::fmt::Display;
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::styling::{AnsiColor, Style};
use indicatif::ProgressBar;

use super::Failure;

pub(super) const HEADING: Style = Style::new().bold();
pub(super) const FAINT: Style = Style::new().dimmed();
pub(super) const GOOD: Style = AnsiColor::Green.on_default();
pub(super) const BAD: Style = AnsiColor::Red.on_default();
pub(super) const OPEN: Style = AnsiColor::Yellow.on_default();
pub(super) const ERROR: Style = BAD.bold();
pub(super) const WARNING: Style = OPEN.bold();

/// Work that ends sooner than this shows no progress.
pub(super) const PATIENCE: Duration = Duration::from_millis(300);

/// Styles are taken out again where the output is no terminal, or `NO_COLOR` is set.
pub(super) fn styled(style: Style, text: impl Display) -> String {
    format!("{style}{text}{style:#}")
}

pub(super) fn print(text: &str) -> Result<(), Failure> {
    write_out(anstream::stdout().lock(), text)
}

pub(super) fn print_verbatim(text: &str) -> Result<(), Failure> {
    write_out(io::stdout().lock(), text)
}

/// A reader that has gone away is no trouble, and must not change the exit status.
fn write_out(mut stream: impl Write, text: &str) -> Result<(), Failure> {
    match stream.write_all(text.as_bytes()).and_then(|()| stream.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::trouble(format!("cannot write to standard output: {}", cause(&error))))
        }
        _ => Ok(()),
    }
}

pub(super) fn eprint(text: &str) {
    // There is nowhere left to say that this failed.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

pub(super) fn complain(style: Style, kind: &str, message: &str) {
    eprint(&format!("{} {message}\n", styled(style, format!("{kind}:"))));
}

pub(super) fn file_trouble(verb: &str, path: &Path, error: &io::Error) -> Failure {
    Failure::trouble(format!("cannot {verb} {}: {}", path.display(), cause(error)))
}

/// The system's words, without its error number.
fn cause(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase()
}

/// Writes to a file, or to standard output for `-`.
pub(super) fn deliver(path: &Path, text: &str) -> Result<(), Failure> {
    if path == Path::new("-") { print_verbatim(text) } else { replace_file(path, text) }
}

/// Gives a file new content all at once, or leaves it as it was. Links and permissions stay.
pub(super) fn replace_file(path: &Path, text: &str) -> Result<(), Failure> {
    replace(path, text.as_bytes()).map_err(|error| file_trouble("write", path, &error))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let permissions = match fs::metadata(path) {
        Ok(old) if !old.is_file() => return fs::write(path, bytes),
        Ok(old) if old.permissions().readonly() => return Err(io::Error::other("the file is read-only")),
        Ok(old) => Some(old.permissions()),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let path = behind_links(path);
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // `create_new` gives the permissions of any new file, where a temporary one would be private.
    let mut new = tempfile::Builder::new().prefix(".petrel").make_in(folder, |path| fs::File::create_new(path))?;
    permissions.map_or(Ok(()), |permissions| new.as_file().set_permissions(permissions))?;
    new.as_file_mut().write_all(bytes)?;
    new.as_file().sync_all()?;
    new.persist(path).map(drop).map_err(|failure| failure.error)
}

/// A loop of links would have made `metadata` fail.
fn behind_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    while let Ok(target) = fs::read_link(&path) {
        path.pop();
        path.push(target);
    }
    path
}

/// A spinner on standard error, where that is a terminal. It clears its line when dropped.
pub(super) fn spinner() -> ProgressBar {
    let style = indicatif::ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
    ProgressBar::new_spinner().with_style(style.unwrap_or_else(|_| indicatif::ProgressStyle::default_spinner()))
}
