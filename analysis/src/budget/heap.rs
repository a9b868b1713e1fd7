//! Counts what each thread really allocates, so that the memory limit does not depend on every table owning up.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    /// Bytes that this thread has allocated, less those that it has freed.
    static BALANCE: Cell<isize> = const { Cell::new(0) };
}

/// The system's allocator with a counter. A program that installs it has [`Limits::memory`](super::Limits::memory)
/// hold for all that the engines allocate.
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: petrel_analysis::CountingAllocator = petrel_analysis::CountingAllocator::new();
/// ```
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct CountingAllocator;

impl CountingAllocator {
    pub const fn new() -> Self {
        Self
    }
}

/// What the calling thread has allocated and not freed. Only differences mean anything, since threads free each
/// other's blocks. It stays zero where the allocator is not installed.
pub(crate) fn balance() -> isize {
    BALANCE.get()
}

/// Runs code that is not the engines', so that what it keeps or frees counts against none of their limits.
pub(super) fn uncounted<T>(foreign: impl FnOnce() -> T) -> T {
    let (before, result) = (balance(), foreign());
    BALANCE.set(before);
    result
}

/// What a block takes with the header and the rounding of a usual allocator, which matter for small blocks.
fn footprint(size: usize) -> isize {
    (size.saturating_add(23) & !15).max(32) as isize
}

fn count(change: isize) {
    BALANCE.set(BALANCE.get().wrapping_add(change));
}

#[expect(unsafe_code, reason = "an allocator is an unsafe trait")]
// SAFETY: each call goes to the system's allocator unchanged. The counter has a constant initialiser and no
// destructor, so to touch it neither allocates nor panics.
unsafe impl GlobalAlloc for CountingAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(footprint(layout.size()));
        unsafe { System.alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(footprint(layout.size()));
        unsafe { System.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(footprint(layout.size()).wrapping_neg());
        unsafe { System.dealloc(block, layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        count(footprint(new_size).wrapping_sub(footprint(layout.size())));
        unsafe { System.realloc(block, layout, new_size) }
    }
}
