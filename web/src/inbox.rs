//! Takes the client's messages from the host to the connection.

use std::cell::RefCell;

use futures::StreamExt;
use futures::channel::mpsc::{self, UnboundedSender};
use petrel_lsp::Connection;
use petrel_syntax::Format;
use serde_json::{Value, json};

use crate::host;

const REQUEST_FAILED: i32 = -32803;

thread_local! {
    static QUEUE: RefCell<Option<UnboundedSender<Result<Value, String>>>> = RefCell::default();
}

/// The task that hands the messages over, one after the other, until `exit`.
pub(crate) fn deliver(mut connection: Connection) -> impl Future<Output = ()> {
    let (queue, mut messages) = mpsc::unbounded();
    QUEUE.set(Some(queue));
    async move {
        while let Some(message) = messages.next().await {
            match message {
                Ok(request) if request["method"] == "petrel/decode" => host::send(&decode(&request).to_string()),
                message => {
                    if connection.receive(message).await.is_break() {
                        break;
                    }
                }
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mail {
    None,
    Other,
    /// A document has been opened or edited.
    NewText,
}

/// Queues all that has arrived.
pub(crate) fn collect() -> Mail {
    let queue = |body: Vec<u8>| {
        let message = petrel_lsp::parse(&body);
        let method = message.as_ref().ok().and_then(|message| message["method"].as_str());
        let is_new_text = matches!(method, Some("textDocument/didOpen" | "textDocument/didChange"));
        QUEUE.with_borrow(|queue| queue.as_ref().map(|queue| queue.unbounded_send(message).is_ok()));
        if is_new_text { Mail::NewText } else { Mail::Other }
    };
    std::iter::from_fn(host::receive).map(queue).max().unwrap_or(Mail::None)
}

/// A page gets a dropped file as bytes. It should take them for the text and the format that the command line would.
fn decode(request: &Value) -> Value {
    let (id, field) = (&request["id"], |name: &str| request["params"][name].as_str().unwrap_or_default());
    match petrel_lsp::decode(field("bytes")) {
        Ok(text) => {
            let language = petrel_lsp::language_id(Format::detect(field("name").as_ref(), &text));
            json!({"jsonrpc": "2.0", "id": id, "result": {"text": text, "languageId": language}})
        }
        Err(message) => json!({"jsonrpc": "2.0", "id": id, "error": {"code": REQUEST_FAILED, "message": message}}),
    }
}
