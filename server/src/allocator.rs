//! Makes glibc give freed memory back. Left alone, each thread's heap keeps about as much as it ever held, and the
//! process takes far more than the engines have in use.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "glibc's allocator is tuned only through C functions")]
mod system {
    /// Blocks of this size go back to the system when they are freed, and no heap keeps more than this at its end.
    pub fn keep_at_most(bytes: usize) {
        for threshold in [libc::M_MMAP_THRESHOLD, libc::M_TRIM_THRESHOLD] {
            // SAFETY: it takes no pointers, and is called before any other thread starts.
            unsafe { libc::mallopt(threshold, bytes.clamp(128 << 10, 32 << 20) as libc::c_int) };
        }
    }

    /// Gives back the free pages in the middle of the heaps too.
    pub fn release() {
        // SAFETY: it takes no pointers, and locks each heap as `free` does.
        unsafe { libc::malloc_trim(0) };
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod system {
    pub fn keep_at_most(_: usize) {}

    pub fn release() {}
}

pub(crate) use self::system::{keep_at_most, release};
