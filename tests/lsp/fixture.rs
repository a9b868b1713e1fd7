//! One open document, with `$0` for the cursor.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::client::{Client, HANG, position};

pub const POOL: &str = "\
net pool
const users = 15, bags = 10, cabins = 6
place Out = users, Bags = bags, Cabins = cabins
place Entered, WaitBag, Undress, InBath, Dress, Dressed
trans Enter: Out -> Entered
trans GetK: Entered + Cabins -> WaitBag
trans GetB: WaitBag + Bags -> Undress
trans RelK: Undress -> InBath + Cabins
trans GetK2: InBath + Cabins -> Dress
trans RelB: Dress -> Dressed + Bags
trans RelK2: Dressed -> Out + Cabins
";

pub const PHILOSOPHERS: &str = "\
const n = 3
for i in 0..n {
    place fork[i] = 1, think[i] = 1, hungry[i], eat[i]
    trans left[i]: think[i] + fork[i] -> hungry[i]
    trans right[i]: hungry[i] + fork[(i + 1) % n] -> eat[i]
    trans done[i]: eat[i] -> think[i] + fork[i] + fork[(i + 1) % n]
}
";

/// The settings with which no analysis runs out of time, however busy the machine is.
pub fn unhurried() -> Value {
    json!({"analysis": {"timeout": 3600}})
}

pub fn stuck_pool() -> String {
    POOL.replace("cabins = 6", "cabins = 5")
}

/// Puts the cursor at the start of the first `needle`.
pub fn at(text: &str, needle: &str) -> String {
    assert!(text.contains(needle));
    text.replacen(needle, &format!("$0{needle}"), 1)
}

pub struct Fixture {
    pub client: Client,
    pub uri: &'static str,
    pub text: String,
    pub diagnostics: Vec<Value>,
    cursor: Value,
    version: i64,
}

pub fn petri(text: &str) -> Fixture {
    Fixture::open("file:///model.petri", text)
}

pub fn tina(text: &str) -> Fixture {
    Fixture::open("file:///model.net", text)
}

pub fn pnml(text: &str) -> Fixture {
    Fixture::open("file:///model.pnml", text)
}

impl Fixture {
    fn open(uri: &'static str, text: &str) -> Self {
        let capabilities = json!({"textDocument": {
            "completion": {"completionItem": {"snippetSupport": true}},
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
            "hover": {"contentFormat": ["markdown"]},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
        }});
        let mut client = Client::start(capabilities, unhurried());
        client.open(uri, "");
        let mut fixture =
            Self { client, uri, text: String::new(), diagnostics: Vec::new(), cursor: Value::Null, version: 1 };
        fixture.replace(text);
        fixture
    }

    /// Replaces the text, and waits for its verdicts.
    pub fn replace(&mut self, text: &str) -> &mut Self {
        self.cursor = position(text, text.find("$0").unwrap_or(0));
        self.text = text.replacen("$0", "", 1);
        self.version += 1;
        self.client.change(self.uri, self.version, json!({"text": self.text}));
        self.diagnostics = self.client.settled(self.uri, self.version);
        self
    }

    /// Asks until the answer is whole, or gives the last one. Slow work for hovers, hints and fixes may come late on a busy
    /// machine. It also has a fixed time, and what that has cut short is remembered, so now and then a new server is asked.
    pub fn patiently<T>(&mut self, ask: impl Fn(&mut Self) -> T, is_whole: impl Fn(&T) -> bool) -> T {
        let (first_asked, mut server_started) = (Instant::now(), Instant::now());
        loop {
            let answer = ask(self);
            if is_whole(&answer) || first_asked.elapsed() > HANG {
                return answer;
            }
            std::thread::sleep(Duration::from_millis(50));
            if server_started.elapsed() > Duration::from_secs(5) {
                *self = Self { cursor: self.cursor.clone(), ..Self::open(self.uri, &self.text) };
                server_started = Instant::now();
            }
        }
    }

    pub fn actions(&mut self) -> Vec<Value> {
        self.list("textDocument/codeAction", json!({"context": {"diagnostics": []}}))
    }

    /// The code actions at the cursor, once a search has had the time to find one.
    pub fn found_actions(&mut self) -> Vec<Value> {
        let is_a_fix = |action: &Value| !string(&action["title"]).starts_with("The search for");
        self.patiently(Self::actions, |actions| actions.iter().any(is_a_fix))
    }

    /// The whole response to a request at the cursor.
    pub fn response(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.uri});
        params["position"] = self.cursor.clone();
        if params["range"].is_null() {
            params["range"] = json!({"start": self.cursor, "end": self.cursor});
        }
        let id = self.client.ask(method, params);
        self.client.response(id)
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.response(method, params);
        assert!(response.get("error").is_none(), "{method}: {response}");
        response["result"].take()
    }

    pub fn list(&mut self, method: &str, params: Value) -> Vec<Value> {
        self.request(method, params).as_array().cloned().unwrap_or_default()
    }

    pub fn offset(&self, position: &Value) -> usize {
        let boundaries = self.text.char_indices().map(|(offset, _)| offset).chain([self.text.len()]);
        boundaries.into_iter().find(|&offset| crate::client::position(&self.text, offset) == *position).unwrap()
    }

    pub fn slice(&self, range: &Value) -> &str {
        &self.text[self.offset(&range["start"])..self.offset(&range["end"])]
    }

    /// "LINE:TEXT", with lines from 1.
    pub fn located(&self, range: &Value) -> String {
        format!("{}:{}", range["start"]["line"].as_u64().unwrap() + 1, self.slice(range))
    }

    pub fn edited(&self, edits: &Value) -> String {
        let span = |edit: &Value| self.offset(&edit["range"]["start"])..self.offset(&edit["range"]["end"]);
        let mut edits: Vec<_> = edits.as_array().unwrap().iter().collect();
        edits.sort_by_key(|edit| span(edit).start);
        let mut text = self.text.clone();
        edits.into_iter().rev().for_each(|edit| text.replace_range(span(edit), string(&edit["newText"])));
        text
    }

    /// "CODE on TEXT" for each diagnostic but the summary.
    pub fn findings(&self) -> Vec<String> {
        let found = self.diagnostics.iter().filter(|diagnostic| diagnostic["code"] != "summary");
        found
            .map(|diagnostic| format!("{} on {}", string(&diagnostic["code"]), self.slice(&diagnostic["range"])))
            .collect()
    }

    pub fn diagnostic(&self, code: &str) -> &Value {
        let found = self.diagnostics.iter().find(|diagnostic| diagnostic["code"] == code);
        found.unwrap_or_else(|| panic!("no {code} in {:?}", self.diagnostics))
    }

    pub fn message(&self, code: &str) -> &str {
        string(&self.diagnostic(code)["message"])
    }
}

pub fn string(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is no string"))
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}
