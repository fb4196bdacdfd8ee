//! Staying within the memory that the user, the shell or the container allows.

use std::alloc::{GlobalAlloc, Layout, System};

use super::terminal::{self, Status};

/// The share of an outside cap at which the run stops, in percent, to leave room for the report.
const MARGIN: usize = 85;

/// Ends the process in order when an allocation fails, where Rust would abort.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn or_exit(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        terminal::exit_at_once("Error: out of memory\n", Status::Memory);
    }
    block
}

// SAFETY: each method is that of `System`, except that it may not return.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        or_exit(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        or_exit(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(block, layout) }
    }
}

/// In bytes.
#[derive(Clone, Copy)]
pub struct MemoryLimit {
    resident: Option<usize>,
    address_space: Option<usize>,
}

impl MemoryLimit {
    /// The least of `megabytes`, unless that is 0, and the caps on this process.
    pub fn new(megabytes: usize) -> MemoryLimit {
        let asked = Some(megabytes.saturating_mul(1 << 20)).filter(|&bytes| bytes > 0);
        let container = std::fs::read_to_string("/sys/fs/cgroup/memory.max")
            .ok()
            .and_then(|text| text.trim().parse().ok());
        let with_margin = |cap: usize| cap / 100 * MARGIN;
        MemoryLimit {
            resident: asked.into_iter().chain(container.map(with_margin)).min(),
            address_space: crate::base::allocator::address_space_cap().map(with_margin),
        }
    }

    pub fn is_exceeded(self) -> bool {
        memory_stats::memory_stats().is_some_and(|used| {
            self.resident.is_some_and(|limit| used.physical_mem > limit)
                || self.address_space.is_some_and(|limit| used.virtual_mem > limit)
        })
    }
}
