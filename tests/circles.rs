//! No module of the library or of its shells depends on itself by way of its siblings.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap().to_string_lossy().into_owned()
}

/// The names that follow one of the prefixes in the code of a file, or of a folder's files.
fn used_names(path: &Path, absolute: &str, is_top: bool) -> BTreeSet<String> {
    if path.is_dir() {
        let files = entries(path).filter(|file| stem(file) != "tests");
        return files.flat_map(|file| used_names(&file, absolute, is_top && stem(&file) == "mod")).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    let code = code.take_while(|line| *line != "mod tests {" && *line != "#[test]").collect::<Vec<_>>().join("\n");
    let paths = [absolute].into_iter().chain(is_top.then_some("super::")).flat_map(|prefix| code.split(prefix).skip(1));
    let first_names = |path: &str| match path.strip_prefix('{') {
        Some(list) => words(list.split(';').next().unwrap()).map(String::from).collect(),
        None => Vec::from_iter(words(path).next().map(String::from)),
    };
    paths.flat_map(first_names).collect()
}

/// Takes away the modules that use none of those left, until only the circles and their users remain.
fn tangled(mut uses: BTreeMap<String, BTreeSet<String>>) -> Vec<String> {
    let is_ground = |all: &BTreeMap<_, BTreeSet<_>>, module: &String| {
        all[module].iter().all(|used| used == module || !all.contains_key(used))
    };
    while let Some(ground) = uses.keys().find(|module| is_ground(&uses, module)).cloned() {
        uses.remove(&ground);
    }
    uses.into_keys().collect()
}

#[test]
fn there_are_no_circles_between_modules() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    for (folder, absolute) in [
        ("ide/src", "crate::"),
        ("server/src/cli", "crate::cli::"),
        ("server/src/lsp", "crate::lsp::"),
        ("lsp/src", "crate::"),
        ("web/src", "crate::"),
    ] {
        let modules = entries(&project.join(folder)).filter(|path| !["lib", "mod"].contains(&&stem(path)[..]));
        let mut uses: BTreeMap<_, _> = modules.map(|path| (stem(&path), used_names(&path, absolute, true))).collect();
        assert_eq!(tangled(uses.clone()), [""; 0], "in {folder}");

        // To turn any one use around must be noticed.
        let sibling = |(user, used): (&String, &BTreeSet<String>)| {
            Some((user.clone(), used.iter().find(|&name| name != user && uses.contains_key(name))?.clone()))
        };
        let (user, used) = uses.iter().find_map(sibling).expect("some module uses another");
        uses.get_mut(&used).unwrap().insert(user.clone());
        assert!(tangled(uses).contains(&user));
    }
}
