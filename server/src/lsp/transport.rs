//! Carries messages between the streams and the service. tower-lsp's own loop ends at the first malformed message,
//! dies with a handler that panics, and drops a notification that it cannot read without a word.

use std::io::{BufReader, Read, Write};
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tokio::sync::{mpsc as tokio_mpsc, oneshot};
use tower::Service;
use tower_lsp_server::jsonrpc::{Error, Id, Request, Response};
use tower_lsp_server::ls_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, MessageType,
};
use tower_lsp_server::{ClientSocket, LanguageServer, LspService};

use super::parent::Parents;
use super::uris::Aliases;
use super::{framing, leniency, memory};

/// How long the last messages may wait for a client that does not read them.
const LAST_WRITE: Duration = Duration::from_secs(1);

/// Serves until `exit` or until the client is gone, and returns whether it asked for a shutdown first.
pub(super) async fn serve(
    (mut service, socket): (LspService<impl LanguageServer>, ClientSocket),
    client_process: Option<u32>,
    input: impl Read + Send + 'static,
    output: impl Write + Send + 'static,
) -> bool {
    let mut messages = read_on_thread(input);
    let (outbox, mut writer_ended) = Outbox::write_on_thread(output);
    let (to_client, mut from_client) = socket.split();
    let forward = outbox.clone();
    tokio::spawn(to_client.map(move |request| forward.send(&request)).collect::<()>());

    let mut parents = Parents::new(client_process);
    let mut shut_down = false;
    loop {
        let message = tokio::select! {
            message = messages.recv() => message,
            _ = &mut writer_ended => return false,
            id = parents.ended() => {
                // Nobody may be left to read this, and `eprintln!` would then panic.
                _ = writeln!(std::io::stderr(), "petrel: the editor's process {id} is gone, so the server ends");
                return shut_down;
            }
        };
        memory::note_activity();
        match message.map(|message| outbox.understand(message)) {
            None => break,
            Some(Incoming::Refused(response)) => outbox.send(&response),
            Some(Incoming::Response(response)) => _ = from_client.send(response).await,
            Some(Incoming::Request(request)) if request.method() == "exit" => break,
            Some(Incoming::Request(request)) => {
                shut_down |= request.method() == "shutdown";
                if let ("initialize", Some(params)) = (request.method(), request.params())
                    && let Ok(id) = u32::deserialize(&params["processId"])
                {
                    parents.add(id);
                }
                dispatch(&mut service, request, &outbox).await;
            }
        }
    }
    _ = outbox.queue.send(None);
    _ = tokio::time::timeout(LAST_WRITE, writer_ended).await;
    shut_down
}

/// Notifications take effect in their order, and a request sees those before it and none after it.
async fn dispatch(service: &mut LspService<impl LanguageServer>, request: Request, outbox: &Outbox) {
    if let Err(error) = check_edit(&request) {
        let message = format!("Petrel ignored a malformed {}: {error}", request.method());
        let params = json!({"type": MessageType::ERROR, "message": message});
        return outbox.send(&Request::build("window/showMessage").params(params).finish());
    }
    let (id, outbox) = (request.id().cloned(), outbox.clone());
    let in_order = id.is_none() || matches!(request.method(), "initialize" | "shutdown");
    if std::future::poll_fn(|context| service.poll_ready(context)).await.is_err() {
        return;
    }
    let handled = AssertUnwindSafe(service.call(request)).catch_unwind();
    let mut answered = Box::pin(handled.map(move |outcome| match (outcome, id) {
        (Ok(Ok(Some(response))), _) => outbox.send(&response),
        (Ok(_), Some(id)) => outbox.send(&Response::from_error(id, Error::method_not_found())),
        (Err(_), Some(id)) => outbox.send(&Response::from_error(id, Error::internal_error())),
        (_, None) => {}
    }));
    if in_order {
        answered.await;
    } else if futures::poll!(&mut answered).is_pending() {
        tokio::spawn(answered);
    }
}

fn check_edit(request: &Request) -> serde_json::Result<()> {
    let params = request.params().unwrap_or(&Value::Null);
    match request.method() {
        _ if request.id().is_some() => Ok(()),
        "textDocument/didOpen" => DidOpenTextDocumentParams::deserialize(params).map(drop),
        "textDocument/didChange" => DidChangeTextDocumentParams::deserialize(params).map(drop),
        "textDocument/didClose" => DidCloseTextDocumentParams::deserialize(params).map(drop),
        _ => Ok(()),
    }
}

fn read_on_thread(input: impl Read + Send + 'static) -> tokio_mpsc::Receiver<Result<Value, String>> {
    let (sender, receiver) = tokio_mpsc::channel(64);
    std::thread::spawn(move || {
        let mut input = BufReader::new(input);
        std::iter::from_fn(|| framing::read(&mut input)).try_for_each(|message| sender.blocking_send(message))
    });
    receiver
}

enum Incoming {
    Request(Request),
    Response(Response),
    Refused(Response),
}

#[derive(Clone)]
struct Outbox {
    /// `None` ends the writer.
    queue: mpsc::Sender<Option<String>>,
    aliases: Arc<Mutex<Aliases>>,
}

impl Outbox {
    fn write_on_thread(mut output: impl Write + Send + 'static) -> (Self, oneshot::Receiver<()>) {
        let (queue, bodies) = mpsc::channel::<Option<String>>();
        let (end, ended) = oneshot::channel();
        std::thread::spawn(move || {
            _ = bodies.iter().map_while(|body| body).try_for_each(|body| framing::write(&mut output, &body));
            end.send(())
        });
        (Self { queue, aliases: Arc::default() }, ended)
    }

    fn send(&self, message: &impl Serialize) {
        memory::note_activity();
        if let Ok(body) = serde_json::to_string(message) {
            _ = self.queue.send(Some(self.aliases.lock().unwrap_or_else(PoisonError::into_inner).restore(body)));
        }
    }

    fn understand(&self, message: Result<Value, String>) -> Incoming {
        let refuse = |id, error, message: String| {
            Incoming::Refused(Response::from_error(id, Error { message: message.into(), ..error }))
        };
        let mut message = match message {
            Ok(message) => message,
            Err(problem) => return refuse(Id::Null, Error::parse_error(), problem),
        };
        leniency::tidy(&mut message);
        self.aliases.lock().unwrap_or_else(PoisonError::into_inner).encode(&mut message);
        let id = Id::deserialize(&message["id"]).unwrap_or(Id::Null);
        let read = if message.get("result").or(message.get("error")).is_some() {
            serde_json::from_value(message).map(Incoming::Response)
        } else if message.get("method").is_some() {
            serde_json::from_value(message).map(Incoming::Request)
        } else {
            Err(serde::de::Error::missing_field("method"))
        };
        read.unwrap_or_else(|error| refuse(id, Error::invalid_request(), format!("a message is not JSON-RPC: {error}")))
    }
}

#[cfg(test)]
mod tests {
    use tower_lsp_server::jsonrpc::Result;
    use tower_lsp_server::ls_types::{InitializeParams, InitializeResult, InitializedParams};

    use super::*;

    struct Fragile;

    impl Fragile {
        async fn fail(&self) -> Result<()> {
            panic!("in a request")
        }
    }

    impl LanguageServer for Fragile {
        async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
            Ok(InitializeResult::default())
        }

        async fn initialized(&self, _: InitializedParams) {
            panic!("in a notification")
        }

        async fn shutdown(&self) -> Result<()> {
            Ok(())
        }
    }

    #[tokio::test]
    async fn a_panic_fails_only_its_own_request() {
        let mut input = Vec::new();
        for body in [
            r#"{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}"#,
            r#"{"jsonrpc":"2.0","method":"initialized","params":{}}"#,
            r#"{"jsonrpc":"2.0","id":2,"method":"fail"}"#,
            r#"{"jsonrpc":"2.0","id":3,"method":"shutdown"}"#,
        ] {
            framing::write(&mut input, body).unwrap();
        }
        let (answers, output) = std::io::pipe().unwrap();
        let service = LspService::build(|_| Fragile).custom_method("fail", Fragile::fail).finish();
        assert!(serve(service, None, std::io::Cursor::new(input), output).await);
        let mut answers = BufReader::new(answers);
        let codes =
            std::iter::from_fn(|| framing::read(&mut answers)).map(|answer| answer.unwrap()["error"]["code"].take());
        assert_eq!(codes.collect::<Vec<_>>(), [Value::Null, json!(-32603), Value::Null]);
    }
}
