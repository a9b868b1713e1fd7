//! Gives freed memory back when the server falls quiet. glibc would keep most of a large analysis for ever.

use std::time::Duration;

use tokio::sync::Notify;
use tokio::time::timeout;

use crate::allocator;

const QUIET: Duration = Duration::from_millis(300);

static ACTIVITY: Notify = Notify::const_new();

pub(super) fn note_activity() {
    ACTIVITY.notify_one();
}

/// Sets no timer while nothing happens.
pub(super) async fn release_when_quiet() {
    loop {
        ACTIVITY.notified().await;
        while timeout(QUIET, ACTIVITY.notified()).await.is_ok() {}
        _ = tokio::task::spawn_blocking(allocator::release).await;
    }
}
