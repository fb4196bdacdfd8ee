//! Parallel work with ordered results.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use crate::base::{Budget, Stop};

const POLL: Duration = Duration::from_millis(50);

const MANY: usize = 50;
const BATCH: Duration = Duration::from_millis(2);

/// How long workers get to hand in what they have once the budget has ended.
const GRACE: Duration = Duration::from_millis(400);

/// Runs `work(0)` to `work(count - 1)` on up to `jobs` threads, and hands the results to `deliver`
/// in that order. Workers that outstay the budget are left behind, and their results are `Err`.
pub fn run_in_order<T: Send + 'static>(
    count: usize,
    jobs: usize,
    budget: &Budget,
    work: impl Fn(usize) -> T + Send + Sync + 'static,
    mut deliver: impl FnMut(usize, Result<T, Stop>),
) {
    let (sender, results) = mpsc::channel();
    let shared = Arc::new((work, AtomicUsize::new(0)));
    for _ in 0..jobs.min(count) {
        let (sender, shared) = (sender.clone(), shared.clone());
        // If no thread can be had, the channel closes and every result is an `Err`.
        let _ = thread::Builder::new().spawn(move || {
            let (work, next) = &*shared;
            let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for index in taken.take_while(|&index| index < count) {
                let _ = sender.send((index, work(index)));
            }
        });
    }
    drop(sender);

    let mut early = BTreeMap::new();
    let mut grace = None;
    for index in 0..count {
        while !early.contains_key(&index) {
            if budget.exhausted().is_some()
                && grace
                    .get_or_insert_with(|| Budget::default().at_most(GRACE))
                    .exhausted()
                    .is_some()
            {
                early.extend(results.try_iter());
                break;
            }
            early.extend(results.try_iter());
            if early.contains_key(&index) {
                break;
            }
            // Waking for each of many small results would take a core from the workers.
            if count - index > MANY {
                thread::sleep(BATCH);
            }
            match results.recv_timeout(POLL) {
                Ok((finished, result)) => drop(early.insert(finished, result)),
                Err(mpsc::RecvTimeoutError::Timeout) => {}
                Err(mpsc::RecvTimeoutError::Disconnected) => break,
            }
        }
        deliver(
            index,
            early.remove(&index).ok_or_else(|| budget.exhausted().unwrap_or(Stop::Memory)),
        );
    }
}
