//! Keeps the modules in layers. Each may use only those that `lib.rs` declares before it, so there are no circles.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        _ if path.file_stem().unwrap().to_string_lossy().ends_with("tests") => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => [path.with_extension("rs")].into_iter().filter(|file| file.is_file()).collect(),
    }
}

/// The names that follow `crate::` in a file's code, without its comments and its own tests.
fn used_names(text: &str) -> Vec<String> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: Vec<_> = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let mut names = Vec::new();
    for path in code.join("\n").split("crate::").skip(1) {
        let list = path.strip_prefix('{').map_or(words(path).next().unwrap(), |list| list.split(';').next().unwrap());
        names.extend(list.split(',').filter_map(|item| words(item).next()).map(String::from));
    }
    names
}

#[test]
fn each_module_uses_only_those_before_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let library = fs::read_to_string(root.join("lib.rs")).unwrap();
    let declared = library.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'));
    let layers: Vec<_> = declared.filter(|&module| module != "testing").collect();
    let mut home: HashMap<_, _> = layers.iter().map(|&module| (module, module)).collect();
    for export in library.split("pub use ").skip(1) {
        let mut names = words(export.split(';').next().unwrap());
        let module = names.next().unwrap();
        names.for_each(|name| _ = home.entry(name).or_insert(module));
    }
    let (mut uses, mut upward) = (0, Vec::new());
    for (height, module) in layers.iter().enumerate() {
        for file in sources(&root.join(module)) {
            for name in used_names(&fs::read_to_string(&file).unwrap()) {
                uses += 1;
                if home.get(name.as_str()).is_some_and(|used| layers[height + 1..].contains(used)) {
                    upward.push(format!("{} uses {name}", file.display()));
                }
            }
        }
    }
    assert!(uses > 200, "only {uses} uses were found");
    assert!(upward.is_empty(), "{upward:#?}");
}
