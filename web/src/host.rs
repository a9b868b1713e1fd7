//! The functions that web/host/machine.ts gives.

#![expect(unsafe_code, reason = "imports take pointers")]

use std::time::Duration;

mod imports {
    #[link(wasm_import_module = "host")]
    // SAFETY: the host gives functions of these types, and calls nothing of this module from them.
    unsafe extern "C" {
        pub safe fn milliseconds() -> f64;
        pub safe fn can_listen() -> bool;
        pub safe fn listen();
        /// Negative where no message waits.
        pub safe fn next_length() -> isize;
        pub fn take_next(into: *mut u8);
        pub fn send(text: *const u8, length: usize);
        pub fn tell_of_panic(text: *const u8, length: usize);
    }
}

/// The time since some fixed moment.
pub(crate) fn now() -> Duration {
    Duration::from_secs_f64(imports::milliseconds() / 1000.0)
}

/// Whether [`listen`] does anything. Without it, messages arrive only between two steps.
pub(crate) fn can_listen() -> bool {
    imports::can_listen()
}

/// Lets the messages arrive that the client has sent since the step began.
pub(crate) fn listen() {
    imports::listen();
}

/// The next message that has arrived.
pub(crate) fn receive() -> Option<Vec<u8>> {
    let mut message = vec![0; usize::try_from(imports::next_length()).ok()?];
    // SAFETY: the host writes as many bytes as it has just named.
    unsafe { imports::take_next(message.as_mut_ptr()) };
    Some(message)
}

pub(crate) fn send(message: &str) {
    // SAFETY: the host only reads these bytes, and only during the call.
    unsafe { imports::send(message.as_ptr(), message.len()) };
}

pub(crate) fn tell_of_panic(message: &str) {
    // SAFETY: as for `send`.
    unsafe { imports::tell_of_panic(message.as_ptr(), message.len()) };
}
