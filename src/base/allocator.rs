//! Hints to glibc's allocator, which Z3 uses too.
//!
//! A Z3 context starts with about 17 MB of hash tables. Touching those page by page takes longer
//! than most queries do, so the memory is kept from one context to the next, in huge pages.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    const WARM_BYTES: usize = 24 << 20;

    /// Call it once, before other threads start.
    pub fn keep_freed_memory() {
        // SAFETY: `mallopt` only sets thresholds.
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
            libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
            libc::mallopt(libc::M_TOP_PAD, 32 << 20);
            // Each arena reserves address space that it may never use.
            if address_space_cap().is_some() {
                libc::mallopt(libc::M_ARENA_MAX, 2);
            }
        }
    }

    /// What `ulimit -v` or `ulimit -d` allows, in bytes.
    pub fn address_space_cap() -> Option<usize> {
        let cap = |resource| {
            let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
            // SAFETY: the pointer is to a live `rlimit`.
            unsafe { libc::getrlimit(resource, &raw mut limit) };
            usize::try_from(limit.rlim_cur).ok().filter(|_| limit.rlim_cur != libc::RLIM_INFINITY)
        };
        [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(cap).min()
    }

    /// Asks for huge pages for what this thread allocates next.
    pub fn prepare_huge_pages() {
        // SAFETY: the advice covers whole pages inside the block, which is freed unread.
        unsafe {
            let block = std::hint::black_box(libc::malloc(WARM_BYTES));
            if !block.is_null() {
                let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
                libc::madvise(
                    block.byte_add(block.align_offset(page)),
                    WARM_BYTES - page,
                    libc::MADV_HUGEPAGE,
                );
                libc::free(block);
            }
        }
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub use glibc::*;

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub use elsewhere::*;

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod elsewhere {
    pub fn keep_freed_memory() {}

    pub fn address_space_cap() -> Option<usize> {
        None
    }

    pub fn prepare_huge_pages() {}
}
