//! The disk of a platform that has none: the client is asked.
//!
//! Readers cannot wait for an answer, so this disk notes what they ask for and says that it is missing. When the answers
//! have come, the work runs again. web/host/files.ts is the other end of these requests.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::request::Request;

use crate::disk::{Disk, Entry, NO_SUCH_FILE, Stamp};
use crate::paths;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verb {
    Stamp,
    Read,
    List,
}

type Question = (Verb, String);

enum AskForFile {}

impl Request for AskForFile {
    type Params = Value;
    type Result = Value;
    const METHOD: &'static str = "petrel/file";
}

/// It lasts for one piece of work, so it never gives an old answer.
#[derive(Default)]
pub(crate) struct RemoteDisk {
    answers: BTreeMap<Question, Result<Value, String>>,
    gaps: Mutex<BTreeSet<Question>>,
}

impl RemoteDisk {
    fn gaps(&self) -> MutexGuard<'_, BTreeSet<Question>> {
        self.gaps.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn answer(&self, verb: Verb, path: &str) -> Result<&Value, &str> {
        let question = (verb, path.to_owned());
        let Some(answer) = self.answers.get(&question) else {
            self.gaps().insert(question);
            return Ok(&Value::Null);
        };
        answer.as_ref().map_err(String::as_str)
    }

    pub async fn fill_gaps(&mut self, client: &Client) {
        let gaps = std::mem::take(&mut *self.gaps());
        let answers = futures::future::join_all(gaps.iter().map(|question| ask(client, question))).await;
        self.answers.extend(gaps.into_iter().zip(answers));
    }
}

async fn ask(client: &Client, (verb, path): &Question) -> Result<Value, String> {
    let Some(uri) = paths::uri_of(path) else { return Ok(Value::Null) };
    let verb = match verb {
        Verb::Stamp => "stamp",
        Verb::Read => "read",
        Verb::List => "list",
    };
    let answer = client.send_request::<AskForFile>(json!({"verb": verb, "uri": uri})).await;
    answer.map_err(|error| error.message.into_owned())
}

/// The text of a file whose bytes have come in JSON, each as one character.
pub fn decode(bytes: &str) -> Result<String, String> {
    petrel_syntax::decode_owned(bytes.chars().map(|byte| byte as u8).collect()).map_err(|problem| problem.message)
}

impl Disk for RemoteDisk {
    fn stamp(&self, path: &str) -> Option<Stamp> {
        let stamp = self.answer(Verb::Stamp, path).ok()?;
        Some(Stamp { modified: stamp["modified"].as_f64()?.to_bits().into(), size: stamp["size"].as_u64()? })
    }

    fn read(&self, path: &str) -> Result<String, String> {
        decode(self.answer(Verb::Read, path)?.as_str().ok_or(NO_SUCH_FILE)?)
    }

    fn list(&self, folder: &str, most: usize) -> Vec<Entry> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Listed {
            name: String,
            is_folder: bool,
        }
        let listed = self.answer(Verb::List, folder).ok().and_then(|all| Vec::<Listed>::deserialize(all).ok());
        let entry = |Listed { name, is_folder }| Entry { name, is_folder, is_link: false };
        listed.into_iter().flatten().take(most).map(entry).collect()
    }

    fn has_gaps(&self) -> bool {
        !self.gaps().is_empty()
    }
}
