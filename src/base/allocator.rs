//! Hints to glibc's allocator, which Z3 uses too.
//!
//! A Z3 context starts with about 17 MB of hash tables. Touching those page by page takes longer
//! than most queries do, so the memory is kept from one context to the next, in huge pages.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    const WARM_BYTES: usize = 24 << 20;

    pub fn keep_freed_memory() {
        // SAFETY: `mallopt` only sets thresholds.
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
            libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
            libc::mallopt(libc::M_TOP_PAD, 32 << 20);
        }
    }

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

/// Call it once, before other threads start.
pub fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    glibc::keep_freed_memory();
}

/// Asks for huge pages for what this thread allocates next.
pub fn prepare_huge_pages() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    glibc::prepare_huge_pages();
}
