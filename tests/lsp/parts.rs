//! Modules and imports, across files that are open and files that are only on disk.

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::client::{Client, position};
use crate::fixture::unhurried;

const MACHINE: &str = "\
const spare = 0
# Works on pieces.
module Machine(place input, place output, const slots) {
    place free = slots + spare, busy
    trans load:   input + free -> busy
    trans unload: busy -> output + free
    expect always busy <= 2
}
";

const LINE: &str = "\
import \"lib/machine.petri\"
enum Stage = saw, drill
place belt[saw] = 4, belt[drill]
for s in Stage {
    part at[s] = Machine(belt[s], belt[(s + 1) % len(Stage)], 2)
}
expect live, reachable at[saw].busy == 2
";

const OTHER: &str = "import \"../lib/machine.petri\"\nplace a = 1\npart m = Machine(a, a, 1)\nask max m.busy\n";

const LIBRARY: &str = "lib/machine.petri";

/// A workspace with the three files on disk, and `line.petri` open.
struct Project {
    client: Client,
    folder: TempDir,
    version: i64,
}

impl Project {
    fn new() -> Self {
        let mut project = Self { client: Client::spawn(), folder: TempDir::new().unwrap(), version: 1 };
        [(LIBRARY, MACHINE), ("line.petri", LINE), ("more/other.petri", OTHER)]
            .iter()
            .for_each(|(name, text)| project.write(name, text));
        let capabilities = json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}});
        let params =
            json!({"capabilities": capabilities, "rootUri": project.uri(""), "initializationOptions": unhurried()});
        project.client.request("initialize", params);
        project.client.notify("initialized", json!({}));
        project.open("line.petri", LINE);
        project.until("line.petri", |codes| codes == ["summary"]);
        project
    }

    fn uri(&self, name: &str) -> String {
        format!("file://{}/{name}", self.folder.path().display())
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    fn open(&mut self, name: &str, text: &str) {
        self.client.open(&self.uri(name), text);
    }

    fn retype(&mut self, name: &str, text: &str) {
        self.version += 1;
        self.client.change(&self.uri(name), self.version, json!({"text": text}));
    }

    /// The next final diagnostics of a file whose codes are as wanted.
    fn until(&mut self, name: &str, is_wanted: impl Fn(Vec<&str>) -> bool) -> Vec<Value> {
        let uri = self.uri(name);
        loop {
            let message = self.client.wait_for(|message| message["params"]["uri"] == uri);
            let all = message["params"]["diagnostics"].as_array().unwrap();
            if all.iter().all(|one| one["data"]["done"] != false)
                && is_wanted(all.iter().map(|one| one["code"].as_str().unwrap()).collect())
            {
                return all.clone();
            }
        }
    }

    /// The response to a request at the start of `needle`.
    fn ask(&mut self, method: &str, (name, text): (&str, &str), needle: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.uri(name)});
        params["position"] = position(text, text.find(needle).unwrap());
        let id = self.client.ask(&format!("textDocument/{method}"), params);
        self.client.response(id)
    }

    /// The result of a request at the end of `line.petri`, with `more` typed there.
    fn at_the_end(&mut self, method: &str, more: &str) -> Value {
        let text = format!("{LINE}{more}").replace("$0", "");
        self.retype("line.petri", &text);
        let at = position(&text, LINE.len() + more.find("$0").unwrap_or(more.len()));
        self.client.request(
            &format!("textDocument/{method}"),
            json!({"textDocument": {"uri": self.uri("line.petri")}, "position": at}),
        )
    }

    fn offered(&mut self, more: &str) -> String {
        let found = self.at_the_end("completion", more);
        found["items"]
            .as_array()
            .unwrap()
            .iter()
            .map(|item| item["label"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// `lib/machine.petri:3`, with lines from 0.
    fn place(&self, location: &Value) -> String {
        format!(
            "{}:{}",
            location["uri"].as_str().unwrap().strip_prefix(&self.uri("")).unwrap(),
            location["range"]["start"]["line"]
        )
    }

    fn places(&self, locations: &Value) -> Vec<String> {
        let mut all: Vec<_> = locations.as_array().unwrap().iter().map(|location| self.place(location)).collect();
        all.sort();
        all
    }
}

const MAIN: (&str, &str) = ("line.petri", LINE);

#[test]
fn definitions_and_references_cross_files() {
    let mut project = Project::new();
    for (needle, line) in [("Machine(", 2), ("busy", 3), ("lib/", 0)] {
        let found = project.ask("definition", MAIN, needle, json!({}));
        assert_eq!(project.places(&found["result"]), [format!("{LIBRARY}:{line}")]);
    }
    let all = json!({"context": {"includeDeclaration": true}});
    let expected = ["lib/machine.petri:2", "line.petri:4", "more/other.petri:2"];
    let found = project.ask("references", MAIN, "Machine(", all.clone());
    assert_eq!(project.places(&found["result"]), expected);
    project.open(LIBRARY, MACHINE);
    let found = project.ask("references", (LIBRARY, MACHINE), "Machine(", all);
    assert_eq!(project.places(&found["result"]), expected);
    let found = project.ask("definition", (LIBRARY, MACHINE), "input + free", json!({}));
    assert_eq!(project.places(&found["result"]), ["lib/machine.petri:2"]);
}

#[test]
fn a_rename_reaches_files_that_are_not_open_unless_it_would_break_one() {
    let mut project = Project::new();
    let renamed = project.ask("rename", MAIN, "busy", json!({"newName": "working"}));
    let count = |name| renamed["result"]["changes"][project.uri(name)].as_array().unwrap().len();
    assert_eq!([count(LIBRARY), count("line.petri"), count("more/other.petri")], [4, 1, 1]);
    // The module's names are its own.
    assert!(project.ask("rename", MAIN, "busy", json!({"newName": "belt"}))["error"].is_null());
    project.open(LIBRARY, MACHINE);
    let mut refusal = |needle, name| {
        project.ask("rename", (LIBRARY, MACHINE), needle, json!({"newName": name}))["error"]["message"].take()
    };
    assert_eq!(refusal("busy", "free"), "`free` is already in use");
    assert_eq!(refusal("spare", "a"), "`a` is already in use in other.petri");
    assert!(refusal("slots", "spare").is_string());
}

#[test]
fn an_unsaved_edit_and_a_change_on_disk_update_the_importer() {
    let mut project = Project::new();
    let roomy = MACHINE.replace("spare = 0", "spare = 1");
    project.open(LIBRARY, MACHINE);
    project.retype(LIBRARY, &roomy);
    let failed = project.until("line.petri", |codes| codes.contains(&"expectation")).remove(1);
    assert!(failed["message"].as_str().unwrap().contains("(in at[saw])` fails"), "{failed}");
    assert_eq!(
        (&failed["range"]["start"]["line"], &*project.place(&failed["relatedInformation"][0]["location"])),
        (&json!(4), "lib/machine.petri:6")
    );
    project.client.notify("textDocument/didClose", json!({"textDocument": {"uri": project.uri(LIBRARY)}}));
    project.until("line.petri", |codes| codes == ["summary"]);
    project.write(LIBRARY, &format!("{roomy}\n"));
    project.until("line.petri", |codes| codes.contains(&"expectation"));
    std::fs::remove_file(project.folder.path().join(LIBRARY)).unwrap();
    project.until("line.petri", |codes| codes == ["import"]);
    project.write(LIBRARY, MACHINE);
    project
        .client
        .notify("workspace/didChangeWatchedFiles", json!({"changes": [{"uri": project.uri(LIBRARY), "type": 1}]}));
    project.until("line.petri", |codes| codes == ["summary"]);
}

#[test]
fn the_errors_of_a_closed_import_are_published_for_it_and_taken_back() {
    let mut project = Project::new();
    project.write(LIBRARY, &MACHINE.replace("-> busy", "-> bussy"));
    project.until("line.petri", |codes| codes == ["import"]);
    assert_eq!(project.until(LIBRARY, |codes| codes == ["undeclared"])[0]["range"]["start"]["line"], 4);
    project.client.notify("textDocument/didClose", json!({"textDocument": {"uri": project.uri("line.petri")}}));
    project.until(LIBRARY, |codes| codes.is_empty());
}

#[test]
fn completion_knows_modules_members_arguments_and_paths() {
    let mut project = Project::new();
    assert_eq!(project.offered("expect at[saw]."), "free busy");
    assert_eq!(project.offered("expect fires(at[(1 + 0)].un"), "load unload");
    assert_eq!(project.offered("part m = "), "Machine");
    assert_eq!(project.offered("part m = Machine(belt[saw],\n    "), "belt at m");
    assert_eq!(project.offered("part m = Machine(at[saw].busy, belt[saw], "), "spare Stage saw drill");
    assert_eq!(project.offered("place p = l"), "spare Stage saw drill len");
    assert_eq!(project.offered("module M(place a,\n    "), "place trans const");
    assert_eq!(
        project.offered("module M(place a) {\n    place b\n    trans t: $0\n}\nconst late = 1"),
        "a b spare Stage saw drill late sum"
    );
    assert_eq!(project.offered("const n = 1."), "");
    assert_eq!(project.offered("import \""), "lib/ more/");
    assert_eq!(project.offered("import \"lib/ma$0\""), "machine.petri");
}

#[test]
fn signature_help_follows_the_arguments() {
    let mut project = Project::new();
    let help = project.at_the_end("signatureHelp", "part m = Machine(belt[min(0, 1)],\n  belt[saw], 1");
    assert_eq!(help["signatures"][0]["label"], "Machine(place input, place output, const slots)");
    assert_eq!(
        (&help["activeParameter"], &help["signatures"][0]["documentation"]),
        (&json!(2), &json!("Works on pieces."))
    );
    assert_eq!(project.at_the_end("signatureHelp", "part m = Machine(belt[saw], belt[saw], 1)"), Value::Null);
}

#[test]
fn symbols_are_found_in_the_whole_workspace_and_nest_in_the_outline() {
    let mut project = Project::new();
    let found = project.client.request("workspace/symbol", json!({"query": "unlo"}));
    assert_eq!(
        (&found[0]["name"], &found[0]["containerName"], &found[1]),
        (&json!("unload"), &json!("Machine"), &Value::Null)
    );
    assert_eq!(project.place(&found[0]["location"]), "lib/machine.petri:5");
    let outline = project
        .client
        .request("textDocument/documentSymbol", json!({"textDocument": {"uri": project.uri("line.petri")}}));
    let names = |all: &Value| {
        all.as_array().unwrap().iter().map(|one| one["name"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(names(&outline), ["Stage", "belt[saw]", "belt[drill]", "at[s]"]);
    assert_eq!(names(&outline[0]["children"]), ["saw", "drill"]);
}

#[test]
fn hovers_tell_of_what_is_imported() {
    let mut project = Project::new();
    for (needle, wanted) in [
        (
            "Machine(",
            &[
                "module Machine(place input, place output, const slots)",
                "Works on pieces.",
                "at[saw] and at[drill]",
                LIBRARY,
            ][..],
        ),
        ("busy", &["place busy", "at[saw].load", LIBRARY]),
        ("at[s]", &["part at[s] = Machine(", "2 places and 2 transitions"]),
        ("drill]", &["enum Stage = saw, drill", "Value: 1"]),
        ("lib/", &["Modules: Machine", "Constants: spare"]),
        ("len(", &["how many members"]),
    ] {
        let hover = project.ask("hover", MAIN, needle, json!({}))["result"]["contents"]["value"].take();
        let is_there = |words: &&str| hover.as_str().unwrap().contains(words);
        assert!(wanted.iter().all(is_there), "{hover}");
    }
}

#[test]
fn a_lens_gives_the_class_of_a_modules_own_net_and_its_parts() {
    let mut project = Project::new();
    let mut titles = |text: &str| {
        project.retype("line.petri", text);
        let lenses = project
            .client
            .request("textDocument/codeLens", json!({"textDocument": {"uri": project.uri("line.petri")}}));
        let on_modules =
            lenses.as_array().unwrap().iter().filter(|lens| lens["range"]["start"]["character"] == "module ".len());
        on_modules.map(|lens| lens["command"]["title"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(titles(MACHINE), ["H1S agent (marked graph) · 0 parts in this file"]);
    let agent = "net n\nmodule A(place x, const w) { place s = 2, a; trans t: x + s -> a; trans u: x + w*s + a -> 2*s }\nplace x\n";
    assert_eq!(titles(&format!("{agent}part a = A(x, 1), b = A(x, 1)")), ["H1S agent (H1S-WMG≤) · 2 parts"]);
    assert_eq!(titles(&format!("{agent}part a = A(x, 1), b = A(x, 2)")), ["asymmetric-choice agent · 2 parts"]);
    assert_eq!(titles(agent), ["0 parts in this file"]);
}
