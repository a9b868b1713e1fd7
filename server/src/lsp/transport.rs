//! Carries messages between the streams and the connection, each stream on a thread of its own.

use std::io::{BufReader, Read, Write};
use std::sync::mpsc;
use std::time::Duration;

use petrel_lsp::Connection;
use serde::Deserialize;
use serde_json::Value;
use tokio::sync::{mpsc as tokio_mpsc, oneshot};

use super::parent::Parents;
use super::platform::Threads;
use super::{framing, memory};

/// How long the last messages may wait for a client that does not read them.
const LAST_WRITE: Duration = Duration::from_secs(1);

/// Serves until `exit` or until the client is gone, and returns whether it asked for a shutdown first.
pub(super) async fn serve(
    client_process: Option<u32>,
    input: impl Read + Send + 'static,
    output: impl Write + Send + 'static,
) -> bool {
    let mut messages = read_on_thread(input);
    let (outbox, mut writer_ended) = write_on_thread(output);
    let to_client = outbox.clone();
    let mut connection = Connection::open(&Threads, move |body| {
        memory::note_activity();
        _ = to_client.send(Some(body));
    });
    let mut parents = Parents::new(client_process);
    loop {
        let message = tokio::select! {
            message = messages.recv() => message,
            _ = &mut writer_ended => return false,
            id = parents.ended() => {
                // Nobody may be left to read this, and `eprintln!` would then panic.
                _ = writeln!(std::io::stderr(), "petrel: the editor's process {id} is gone, so the server ends");
                return connection.is_shut_down();
            }
        };
        memory::note_activity();
        let Some(message) = message else { break };
        if let Ok(message) = &message
            && message["method"] == "initialize"
            && let Ok(id) = u32::deserialize(&message["params"]["processId"])
        {
            parents.add(id);
        }
        if connection.receive(message).await.is_break() {
            break;
        }
    }
    _ = outbox.send(None);
    _ = tokio::time::timeout(LAST_WRITE, writer_ended).await;
    connection.is_shut_down()
}

fn read_on_thread(input: impl Read + Send + 'static) -> tokio_mpsc::Receiver<Result<Value, String>> {
    let (sender, receiver) = tokio_mpsc::channel(64);
    std::thread::spawn(move || {
        let mut input = BufReader::new(input);
        std::iter::from_fn(|| framing::read(&mut input)).try_for_each(|message| sender.blocking_send(message))
    });
    receiver
}

/// Gives the queue of the messages to write, in which `None` ends the writer, and the news that it has ended.
fn write_on_thread(mut output: impl Write + Send + 'static) -> (mpsc::Sender<Option<String>>, oneshot::Receiver<()>) {
    let (queue, bodies) = mpsc::channel::<Option<String>>();
    let (end, ended) = oneshot::channel();
    std::thread::spawn(move || {
        _ = bodies.iter().map_while(|body| body).try_for_each(|body| framing::write(&mut output, &body));
        end.send(())
    });
    (queue, ended)
}
