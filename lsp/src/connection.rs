//! Carries messages between the client and the service. tower-lsp's own loop ends at the first malformed message,
//! dies with a handler that panics, and drops a notification that it cannot read without a word.

use std::ops::ControlFlow;
use std::panic::AssertUnwindSafe;
use std::pin::Pin;
use std::sync::{Arc, Mutex, PoisonError};

use futures::{FutureExt, Sink, SinkExt, StreamExt};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower::Service;
use tower_lsp_server::jsonrpc::{Error, Id, Request, Response};
use tower_lsp_server::ls_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, MessageType,
};
use tower_lsp_server::{ExitedError, LspService};

use crate::leniency;
use crate::platform::{self, Platform};
use crate::server::Server;
use crate::uris::Aliases;

/// One client's session with the server.
pub struct Connection {
    service: LspService<Server>,
    responses: Pin<Box<dyn Sink<Response, Error = ExitedError> + Send>>,
    outbox: Outbox,
    is_shut_down: bool,
}

impl Connection {
    /// `send` takes each message for the client, as JSON.
    pub fn open(platform: &'static dyn Platform, send: impl Fn(String) + Send + Sync + 'static) -> Self {
        platform::install(platform);
        let (service, socket) = LspService::build(Server::new)
            .custom_method("petrel/net", Server::net)
            .custom_method("petrel/nodesAt", Server::nodes_at)
            .custom_method("petrel/witnesses", Server::witnesses)
            .custom_method("petrel/play", Server::play)
            .custom_method("petrel/convert", Server::convert)
            .custom_method("petrel/states", Server::states)
            .custom_method("petrel/trace", Server::trace)
            .finish();
        let outbox = Outbox { send: Arc::new(send), aliases: Arc::default() };
        let ((requests, responses), forward) = (socket.split(), outbox.clone());
        platform::spawn(requests.map(move |request| forward.send(&request)).collect::<()>());
        Self { service, responses: Box::pin(responses), outbox, is_shut_down: false }
    }

    /// Takes the client's next message, or what is wrong with it. It breaks at `exit`.
    pub async fn receive(&mut self, message: Result<Value, String>) -> ControlFlow<()> {
        match self.outbox.understand(message) {
            Incoming::Refused(response) => self.outbox.send(&response),
            Incoming::Response(response) => _ = self.responses.send(response).await,
            Incoming::Request(request) if request.method() == "exit" => return ControlFlow::Break(()),
            Incoming::Request(request) => {
                self.is_shut_down |= request.method() == "shutdown";
                dispatch(&mut self.service, request, &self.outbox).await;
            }
        }
        ControlFlow::Continue(())
    }

    /// Whether the client has asked for a `shutdown`.
    pub fn is_shut_down(&self) -> bool {
        self.is_shut_down
    }
}

/// Notifications take effect in their order, and a request sees those before it and none after it.
async fn dispatch(service: &mut LspService<Server>, request: Request, outbox: &Outbox) {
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
        platform::spawn(answered);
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

enum Incoming {
    Request(Request),
    Response(Response),
    Refused(Response),
}

#[derive(Clone)]
struct Outbox {
    send: Arc<dyn Fn(String) + Send + Sync>,
    aliases: Arc<Mutex<Aliases>>,
}

impl Outbox {
    fn send(&self, message: &impl Serialize) {
        if let Ok(body) = serde_json::to_string(message) {
            (self.send)(self.aliases.lock().unwrap_or_else(PoisonError::into_inner).restore(body));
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
    use std::sync::atomic::AtomicBool;
    use std::sync::atomic::Ordering::Relaxed;
    use std::time::Duration;

    use futures::future::BoxFuture;
    use petrel_analysis::Limits;
    use petrel_ide::workspace::Job;

    use super::*;
    use crate::{Disk, OnNews};

    /// It runs nothing, and once it is broken it makes every handler panic that hands it work.
    struct Fragile {
        is_broken: AtomicBool,
    }

    impl Fragile {
        fn bear(&self) {
            assert!(!self.is_broken.load(Relaxed), "in a handler");
        }
    }

    impl Platform for Fragile {
        fn spawn(&self, _: BoxFuture<'static, ()>) {
            self.bear();
        }

        fn sleep(&self, _: Duration) -> BoxFuture<'static, ()> {
            Box::pin(std::future::pending())
        }

        fn offload(&self, _: Box<dyn FnOnce() + Send>) {
            self.bear();
        }

        fn start(&self, _: Job, _: OnNews) {
            self.bear();
        }

        fn limits(&self) -> Limits {
            Limits::default()
        }

        fn disk(&self) -> Option<&dyn Disk> {
            None
        }
    }

    #[test]
    fn a_panic_fails_only_its_own_request() {
        static PLATFORM: Fragile = Fragile { is_broken: AtomicBool::new(false) };
        let (sender, answers) = std::sync::mpsc::channel();
        let mut connection = Connection::open(&PLATFORM, move |answer| sender.send(answer).unwrap());
        for message in [
            json!({"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}),
            json!({"jsonrpc": "2.0", "method": "initialized", "params": {}}),
            json!({"jsonrpc": "2.0", "id": 2, "method": "workspace/symbol", "params": {"query": ""}}),
            json!({"jsonrpc": "2.0", "id": 3, "method": "shutdown"}),
        ] {
            assert_eq!(connection.receive(Ok(message)).now_or_never(), Some(ControlFlow::Continue(())));
            PLATFORM.is_broken.store(true, Relaxed);
        }
        assert!(connection.is_shut_down());
        let codes =
            answers.try_iter().map(|answer| leniency::parse(answer.as_bytes()).unwrap()["error"]["code"].take());
        assert_eq!(codes.collect::<Vec<_>>(), [Value::Null, json!(-32603), Value::Null]);
    }
}
