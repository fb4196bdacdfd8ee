//! The limits of a whole run: time, memory and Ctrl-C.

use std::thread;
use std::time::Duration;

use super::args::LimitArgs;
use super::memory::MemoryLimit;
use super::terminal;
use crate::base::{Budget, Stop};

const POLL: Duration = Duration::from_millis(20);

/// How long the run gets to print what it has, before it is ended from here.
const GRACE: Duration = Duration::from_millis(1500);

/// The budget of the run. If the run outstays it, in whatever phase, the process ends.
pub fn start(limits: &LimitArgs) -> Budget {
    let unlimited = Budget::default();
    let budget = limits
        .timeout
        .filter(|limit| !limit.is_zero())
        .map_or(unlimited.clone(), |limit| unlimited.at_most(limit));
    let memory = MemoryLimit::new(limits.mem);

    let interrupted = budget.clone();
    if let Err(error) = ctrlc::set_handler(move || interrupted.cancel(Stop::Interrupted)) {
        tracing::warn!("Ctrl-C will end the run without its results: {error}");
    }
    let watched = budget.clone();
    thread::spawn(move || {
        let stop = loop {
            thread::sleep(POLL);
            if memory.is_exceeded() {
                watched.cancel(Stop::Memory);
            }
            if let Some(stop) = watched.exhausted() {
                break stop;
            }
        };
        thread::sleep(if stop == Stop::Memory { GRACE / 2 } else { GRACE });
        terminal::exit_at_once(&format!("Error: {stop}\n"), stop.into())
    });
    budget
}
