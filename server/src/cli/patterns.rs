//! Windows' shells hand `*.petri` to a program as it is, so there Petrel finds the files itself.
//!
//! Only the arguments that name files are expanded, since `*` is also the product in `--expect`.

use std::ffi::OsStr;
use std::io;
use std::path::{Component, Path, PathBuf};

use glob::{MatchOptions, Pattern};
use walkdir::{DirEntry, WalkDir};

use super::input::Input;
use super::listed::{Listed, is_shown};
use super::{Failure, output};

/// As in a Unix shell, a wildcard passes over names that start with a dot.
const MATCHING: MatchOptions =
    MatchOptions { case_sensitive: true, require_literal_separator: true, require_literal_leading_dot: true };

/// The paths in their order. On Windows, each pattern is replaced by its matches in the order of their names.
pub(super) fn expand(paths: &[PathBuf]) -> Vec<Listed> {
    let expanded = |path: &PathBuf| if cfg!(windows) { list(path) } else { vec![Listed::new(path)] };
    paths.iter().flat_map(expanded).collect()
}

fn list(path: &Path) -> Vec<Listed> {
    if !path.components().any(|step| wildcards(step).is_some()) {
        return vec![Listed::new(path)];
    }
    let input = Input::new(path);
    let trouble = match matches(path) {
        Ok(found) if !found.is_empty() => return found.iter().map(|path| Listed::new(path)).collect(),
        // A build must not pass because its files have moved.
        Ok(_) => Failure::trouble(format!("no file matches {}", input.name)),
        Err(trouble) => trouble,
    };
    vec![Listed { input, trouble: Some(trouble) }]
}

/// No name on Windows can hold `*` or `?`. The `?` of the prefix `\\?\` is in no name, and so is no wildcard.
fn wildcards(step: Component<'_>) -> Option<&str> {
    let Component::Normal(name) = step else { return None };
    name.to_str().filter(|name| name.contains(['*', '?']))
}

/// `glob`'s own walk finds nothing below `\\?\UNC\`, and panics at a name that is no Unicode.
fn matches(path: &Path) -> Result<Vec<PathBuf>, Failure> {
    let mut found = vec![PathBuf::new()];
    let mut steps = path.components().peekable();
    while let Some(step) = steps.next() {
        let mut next = Vec::new();
        for folder in &found {
            match wildcards(step) {
                None => next.push(folder.join(step)),
                Some("**") if steps.peek().is_some() => next.extend(folders_below(folder)?),
                Some(name) => next.extend(matches_in(folder, name)?),
            }
        }
        found = next;
    }
    found.retain(|path| path.symlink_metadata().err().is_none_or(|error| !is_absence(&error)));
    found.sort();
    found.dedup();
    Ok(found)
}

/// Brackets stand for themselves, as they do in the names of many downloads.
fn pattern(name: &str) -> Pattern {
    let mut text = String::new();
    for letter in name.chars() {
        match letter {
            '*' if text.ends_with('*') => {}
            '[' | ']' => text.extend(['[', letter, ']']),
            _ => text.push(letter),
        }
    }
    Pattern::new(&text).expect("only brackets and runs of stars can spoil a pattern")
}

fn matches_in(folder: &Path, name: &str) -> Result<Vec<PathBuf>, Failure> {
    // Windows' names are alike in either case, and `glob` knows the two cases of ASCII letters only.
    let pattern = pattern(&name.to_lowercase());
    let fits = |name: &OsStr| pattern.matches_with(&name.to_string_lossy().to_lowercase(), MATCHING);
    walk(folder, |walk| walk.min_depth(1).max_depth(1), |entry| fits(entry.file_name()))
}

/// The folder itself is among them.
fn folders_below(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    walk(folder, |walk| walk, |entry| entry.depth() == 0 || entry.file_type().is_dir() && is_shown(entry))
}

fn walk(
    folder: &Path,
    limited: impl FnOnce(WalkDir) -> WalkDir,
    is_wanted: impl FnMut(&DirEntry) -> bool,
) -> Result<Vec<PathBuf>, Failure> {
    // With the dot, the empty path is the current folder, and a file has no entries.
    let start = folder.join(".");
    let mut found = Vec::new();
    for entry in limited(WalkDir::new(&start)).into_iter().filter_entry(is_wanted) {
        match entry {
            Ok(entry) => found.push(folder.join(entry.path().strip_prefix(&start).unwrap_or(entry.path()))),
            Err(error) => {
                if let Some(cause) = error.io_error().filter(|cause| !is_absence(cause)) {
                    return Err(output::file_trouble("read", error.path().unwrap_or(folder), cause));
                }
            }
        }
    }
    Ok(found)
}

fn is_absence(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    const FILES: [&str; 9] = [
        "b.petri",
        "A.PETRI",
        ".hidden.petri",
        "Übung[1].petri",
        "notes.txt",
        "class[2]/x.petri",
        "class[2]/late/x.petri",
        "other/y.petri",
        ".git/x.petri",
    ];

    /// The matches or the trouble, without the temporary folder's name.
    fn found(pattern: &str) -> String {
        let root = tempfile::tempdir().unwrap();
        for path in FILES.map(|name| root.path().join(name)) {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, "").unwrap();
        }
        #[cfg(target_os = "linux")]
        {
            use std::os::unix::ffi::OsStrExt;
            fs::write(root.path().join(OsStr::from_bytes(b"\xff.bin")), "").unwrap();
            std::os::unix::fs::symlink("..", root.path().join("other/round")).unwrap();
        }
        let shown = |Listed { input, trouble }| trouble.map_or(input.path.display().to_string(), |it| it.message);
        let all = Vec::from_iter(list(&root.path().join(pattern)).into_iter().map(shown)).join(" ");
        all.replace(&root.path().join("").display().to_string(), "").replace('\\', "/")
    }

    #[test]
    fn wildcards_match_in_either_case_and_in_the_order_of_names() {
        assert_eq!(found("*.petri"), "A.PETRI b.petri Übung[1].petri");
        assert_eq!(found("?.Petri"), "A.PETRI b.petri");
        assert_eq!(found("üb**[1].*"), "Übung[1].petri");
        assert_eq!(found(".h*"), ".hidden.petri");
    }

    #[test]
    fn wildcards_stand_for_folders_too() {
        assert_eq!(found("*/x.petri"), "class[2]/x.petri");
        assert_eq!(found("*/?.petri"), "class[2]/x.petri other/y.petri");
        assert_eq!(found("class[2]/*"), "class[2]/late class[2]/x.petri");
        assert_eq!(found("**/x.petri"), "class[2]/late/x.petri class[2]/x.petri");
        assert_eq!(found("**/**/y.*"), "other/y.petri");
    }

    #[test]
    fn a_pattern_without_a_match_is_trouble() {
        for pattern in ["*.pnml", "missing/*.petri", "notes.txt/*", "*/missing.petri", "[ab].*"] {
            assert_eq!(found(pattern), format!("no file matches {pattern}"));
        }
    }

    #[test]
    fn other_paths_stay_as_they_are() {
        assert_eq!(found("missing[1].petri"), "missing[1].petri");
        assert!(list(Path::new("-"))[0].input.is_stdin());
    }

    #[test]
    fn a_relative_pattern_gives_relative_paths() {
        let path = |pattern| list(Path::new(pattern)).remove(0).input.path;
        assert_eq!(path("Cargo.t*"), Path::new("Cargo.toml"));
        assert_eq!(path("s?c/main.*"), Path::new("src/main.rs"));
        assert_eq!(path("**/patterns.rs"), Path::new("src/cli/patterns.rs"));
    }
}
