//! Watches the editor's process. A crashed editor may leave its pipes open in a child, so the end of the input is not
//! enough to go by.

use std::time::Duration;

use tokio::time::{Instant, sleep_until};

const PERIOD: Duration = Duration::from_secs(1);

/// The processes that `--clientProcessId` and `initialize` name.
pub(super) struct Parents {
    ids: Vec<u32>,
    next_look: Instant,
}

impl Parents {
    pub fn new(id: Option<u32>) -> Self {
        Self { ids: Vec::from_iter(id), next_look: Instant::now() + PERIOD }
    }

    pub fn add(&mut self, id: u32) {
        self.ids.push(id);
    }

    /// Gives the id of the first process that ends. It may be dropped and called again.
    pub async fn ended(&mut self) -> u32 {
        if self.ids.is_empty() {
            return std::future::pending().await;
        }
        loop {
            sleep_until(self.next_look).await;
            self.next_look = Instant::now() + PERIOD;
            if let Some(&id) = self.ids.iter().find(|&&id| is_gone(id)) {
                return id;
            }
        }
    }
}

#[cfg(unix)]
fn is_gone(id: u32) -> bool {
    use rustix::process::{Pid, test_kill_process};

    let Some(pid) = i32::try_from(id).ok().and_then(Pid::from_raw) else { return false };
    // A process that has ended still takes signals until its own parent collects it. Linux shows it in the state Z.
    let has_ended = |stat: String| stat.rsplit_once(") ").is_some_and(|(_, state)| state.starts_with('Z'));
    test_kill_process(pid) == Err(rustix::io::Errno::SRCH)
        || std::fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(has_ended)
}

/// Elsewhere, only the end of the input tells.
#[cfg(not(unix))]
fn is_gone(_: u32) -> bool {
    false
}
