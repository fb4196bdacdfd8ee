//! The standard streams and the exit code.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use super::progress;
use crate::base::Stop;
use crate::verify::Verdict;

/// Of several, the last in this order is the result of the run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success,
    Timeout,
    Memory,
    Failure,
    Usage,
    Bug,
    Interrupted,
}

impl From<Stop> for Status {
    fn from(stop: Stop) -> Status {
        match stop {
            Stop::Timeout => Status::Timeout,
            Stop::Memory => Status::Memory,
            Stop::Interrupted => Status::Interrupted,
            Stop::NumberTooLarge => Status::Failure,
        }
    }
}

impl From<&Verdict> for Status {
    fn from(verdict: &Verdict) -> Status {
        match verdict {
            Verdict::Verified => Status::Success,
            Verdict::Stopped(stop) => (*stop).into(),
            Verdict::Bug(_) => Status::Bug,
            _ => Status::Failure,
        }
    }
}

static OUTPUT_LOST: AtomicBool = AtomicBool::new(false);

/// Writes to standard output. A reader that has left is no error; a full disk is.
pub fn out(text: &str) {
    let mut written = Ok(());
    progress::around(|| {
        written = io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush())
    });
    if let Err(error) = written
        && error.kind() != ErrorKind::BrokenPipe
        && !OUTPUT_LOST.swap(true, Ordering::Relaxed)
    {
        err(&format!("Error: cannot write to standard output: {error}\n"));
    }
}

pub fn err(text: &str) {
    progress::around(|| drop(io::stderr().write_all(text.as_bytes())));
}

pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    let set = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    stream.is_terminal()
        && set("NO_COLOR").is_none()
        && set("TERM").is_none_or(|term| term != "dumb")
}

pub fn exit(status: Status) -> ! {
    progress::finish();
    let lost = if OUTPUT_LOST.load(Ordering::Relaxed) { Status::Failure } else { Status::Success };
    let report = "This is a bug in caesar. Please report it to the maintainers, with the input and \
                  the output of `caesar --version`.\n";
    exit_at_once(if status == Status::Bug { report } else { "" }, status.max(lost))
}

/// Takes no lock and allocates nothing, so it works whatever other threads are doing.
pub fn exit_at_once(last_words: &str, status: Status) -> ! {
    let code = match status {
        Status::Success => 0,
        Status::Failure => 1,
        Status::Timeout => 2,
        Status::Memory => 3,
        Status::Usage => 64,
        Status::Bug => 70,
        Status::Interrupted => 130,
    };
    // SAFETY: the pointer and length are those of a string. Unlike `exit`, `_exit` runs none of
    // Z3's destructors, which would pull its globals from under solver threads that still run.
    unsafe {
        libc::write(2, last_words.as_ptr().cast(), last_words.len() as _);
        libc::_exit(code)
    }
}
