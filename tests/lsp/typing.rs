//! Types every example one character at a time, with slips and requests in between.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::client::{Client, position};
use crate::fixture::unhurried;

const METHODS: [&str; 19] = [
    "textDocument/hover",
    "textDocument/completion",
    "textDocument/definition",
    "textDocument/references",
    "textDocument/documentHighlight",
    "textDocument/prepareRename",
    "textDocument/rename",
    "textDocument/documentSymbol",
    "textDocument/foldingRange",
    "textDocument/semanticTokens/full",
    "textDocument/inlayHint",
    "textDocument/codeLens",
    "textDocument/codeAction",
    "textDocument/formatting",
    "petrel/net",
    "petrel/nodesAt",
    "petrel/witnesses",
    "petrel/play",
    "petrel/convert",
];
const SLIPS: [&str; 16] = ["😀", "é", "\"", "{", "}", "(", "[", "]", "\n", "\r\n", " → ", "#", "+", "9", "sum(", "\\"];

struct Typist {
    client: Client,
    uri: String,
    text: String,
    version: i64,
    random: fastrand::Rng,
}

impl Typist {
    fn edit(&mut self, start: usize, end: usize, new: &str) {
        let range = json!({"start": position(&self.text, start), "end": position(&self.text, end)});
        self.text.replace_range(start..end, new);
        self.version += 1;
        self.client.change(&self.uri, self.version, json!({"range": range, "text": new}));
    }

    fn anywhere(&mut self) -> usize {
        let offset = self.random.usize(..=self.text.len());
        (0..=offset).rfind(|&offset| self.text.is_char_boundary(offset)).unwrap()
    }

    /// Replaces a few characters, asks something, and takes the change back.
    fn slip(&mut self) {
        let start = self.anywhere();
        let old: String = self.text[start..].chars().take(self.random.usize(..12)).collect();
        let new = self.random.choice(SLIPS).unwrap();
        self.edit(start, start + old.len(), new);
        self.ask();
        self.edit(start, start + new.len(), &old);
    }

    fn ask(&mut self) {
        let offset = if self.random.bool() { self.text.len() } else { self.anywhere() };
        let far = json!({"line": self.random.u32(..60), "character": self.random.u32(..200)});
        let at = if self.random.u8(..8) == 0 { far.clone() } else { position(&self.text, offset) };
        let params = json!({
            "textDocument": {"uri": self.uri},
            "position": at,
            "range": {"start": at, "end": far},
            "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1},
            "options": {"tabSize": 4, "insertSpaces": true},
            "newName": self.random.choice(SLIPS),
            "action": {"kind": "witness", "id": "deadlock_free"},
            "to": "net",
            "maxNodes": 5,
        });
        let method = self.random.choice(METHODS).unwrap();
        let id = self.client.ask(method, params.clone());
        let response = self.client.response(id);
        let code = &response["error"]["code"];
        assert!(code.is_null() || code == -32803, "{method} {params} gives {response} on\n{}", self.text);
    }
}

fn type_out(path: &Path, seed: u64) -> Vec<Value> {
    let (uri, random) = (format!("file://{}", path.display()), fastrand::Rng::with_seed(seed));
    let mut typist =
        Typist { client: Client::start(json!({}), unhurried()), uri, text: String::new(), version: 1, random };
    typist.client.open(&typist.uri, "");
    for character in std::fs::read_to_string(path).unwrap().chars() {
        typist.edit(typist.text.len(), typist.text.len(), &character.to_string());
        match typist.random.u8(..10) {
            0 => typist.slip(),
            1 | 2 => typist.ask(),
            _ => {}
        }
    }
    let last = typist.client.settled(&typist.uri, typist.version);
    assert!(typist.client.unread.iter().all(|message| !message.to_string().contains("This is a bug")));
    last
}

#[test]
fn the_last_diagnostics_equal_those_of_a_fresh_check() {
    let examples = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples")).unwrap();
    let mut paths: Vec<_> = examples.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "petri" || extension == "net"));
    paths.sort();
    assert!(paths.len() >= 5);
    for (seed, path) in paths.iter().enumerate() {
        let typed = type_out(path, seed as u64).into_iter().map(|found| {
            let (start, severity) = (&found["range"]["start"], found["severity"].as_u64().unwrap());
            let [line, column] = [&start["line"], &start["character"]].map(|index| index.as_u64().unwrap() + 1);
            let severity = ["error", "warning", "information"][severity as usize - 1];
            json!([found["code"], severity, line, column])
        });
        let check = Command::new(env!("CARGO_BIN_EXE_petrel"))
            .args(["check", "--format", "json", "--timeout", "600"])
            .arg(path)
            .output();
        let check: Value = serde_json::from_slice(&check.unwrap().stdout).unwrap();
        let fresh = check["diagnostics"].as_array().unwrap().iter();
        let fresh = fresh.map(|found| json!([found["code"], found["severity"], found["line"], found["column"]]));
        assert_eq!(typed.collect::<Vec<_>>(), fresh.collect::<Vec<_>>(), "{}", path.display());
    }
}
