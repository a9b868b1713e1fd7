//! Gives freed memory back when the server falls quiet. glibc would keep most of a large analysis for ever.

use std::time::Duration;

use tokio::sync::Notify;
use tokio::time::timeout;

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

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "glibc's allocator is tuned only through C functions")]
pub(super) mod allocator {
    /// Left alone, the thresholds grow with the largest block freed, and each thread's heap then keeps that much.
    /// Call this before any other thread starts.
    pub fn tune() {
        for threshold in [libc::M_MMAP_THRESHOLD, libc::M_TRIM_THRESHOLD] {
            // SAFETY: it takes no pointers, and no other thread allocates yet.
            unsafe { libc::mallopt(threshold, 1 << 20) };
        }
    }

    pub fn release() {
        // SAFETY: it takes no pointers, and locks each heap as `free` does.
        unsafe { libc::malloc_trim(0) };
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(super) mod allocator {
    pub fn tune() {}

    pub fn release() {}
}
