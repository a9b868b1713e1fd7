//! Threads for long work, which must not slow the answers to requests, nor the editor itself.

use tokio::sync::oneshot;

use super::{STACK_BYTES, memory};

/// Gives `None` where the work panicked, or the system has no thread to spare.
pub(super) async fn run<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Option<T> {
    let (sender, result) = oneshot::channel();
    let thread = std::thread::Builder::new().name("petrel-work".to_owned()).stack_size(STACK_BYTES);
    let body = move || {
        // On Linux this holds for one thread and those it starts. Elsewhere it would slow the whole server.
        #[cfg(target_os = "linux")]
        let _ = rustix::process::nice(5);
        _ = sender.send(work());
        memory::note_activity();
    };
    thread.spawn(body).ok()?;
    result.await.ok()
}
