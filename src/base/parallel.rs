//! Spreading the front end's work on a large file over the cores.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::{panic, thread};

/// Fewer items than this are not worth a thread.
const MIN_CHUNK: usize = 100;

static THREADS: AtomicUsize = AtomicUsize::new(1);

pub fn use_threads(count: usize) {
    THREADS.store(count, Ordering::Relaxed);
}

/// Runs `work` on consecutive parts of `items`, of which there is at least one, and returns the
/// results in order.
pub fn in_chunks<T: Sync, R: Send>(items: &[T], work: impl Fn(&[T]) -> R + Sync) -> Vec<R> {
    let size = items.len().div_ceil(THREADS.load(Ordering::Relaxed)).max(MIN_CHUNK);
    let (first, rest) = items.split_at(size.min(items.len()));
    let work = &work;
    thread::scope(|scope| {
        let spawn = |chunk| {
            thread::Builder::new().spawn_scoped(scope, move || work(chunk)).map_err(|_| chunk)
        };
        let others: Vec<_> = rest.chunks(size).map(spawn).collect();
        let others = others.into_iter().map(|other| match other {
            Ok(thread) => thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
            Err(unstarted) => work(unstarted),
        });
        std::iter::once(work(first)).chain(others).collect()
    })
}
