//! Stands in for the crate `web-time`, from which microlp takes its `Instant`.
//!
//! In WebAssembly the real crate calls JavaScript through wasm-bindgen, whose tool would have to be compiled and run for
//! this one number. Here the number comes from the host, as the server's own time does. Elsewhere both are `std`'s.

#[cfg(not(target_family = "wasm"))]
pub use std::time::Instant;

#[cfg(target_family = "wasm")]
pub use self::hosted::Instant;

#[cfg(target_family = "wasm")]
mod hosted {
    use std::time::Duration;

    #[expect(unsafe_code, reason = "an import is declared in an unsafe block")]
    #[link(wasm_import_module = "host")]
    // SAFETY: web/host/machine.ts gives a function of this type, which touches no memory.
    unsafe extern "C" {
        safe fn milliseconds() -> f64;
    }

    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    pub struct Instant(Duration);

    impl Instant {
        pub fn now() -> Self {
            Self(Duration::from_secs_f64(milliseconds() / 1000.0))
        }

        pub fn elapsed(&self) -> Duration {
            Self::now().0.saturating_sub(self.0)
        }

        pub fn checked_add(&self, time: Duration) -> Option<Self> {
            self.0.checked_add(time).map(Self)
        }
    }
}
