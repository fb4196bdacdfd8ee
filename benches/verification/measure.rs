//! Runs the binary, and reads its statistics.

use std::io::Read;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use serde_json::Value;

pub const LIMIT_SECONDS: u64 = 10;

/// A run is repeated until this much time is spent, at most [`MAX_RUNS`] times.
const SECONDS_PER_MEASUREMENT: f64 = 1.5;
const MAX_RUNS: usize = 15;

pub struct Measurement {
    /// Wall time of the whole process.
    pub seconds: f64,
    /// Peak resident memory.
    pub megabytes: u64,
    pub states: u64,
    pub solver_calls: u64,
}

/// The median run, or `None` if it is undecided. Panics at a wrong verdict.
pub fn measure(input: &Path, flags: &[&str], verifies: bool) -> Option<Measurement> {
    let mut runs: Vec<Measurement> = Vec::new();
    while runs.len() < MAX_RUNS
        && runs.iter().map(|run| run.seconds).sum::<f64>() < SECONDS_PER_MEASUREMENT
    {
        runs.push(once(input, flags, verifies)?);
    }
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Some(runs.swap_remove(runs.len() / 2))
}

fn once(input: &Path, flags: &[&str], verifies: bool) -> Option<Measurement> {
    let start = Instant::now();
    let mut child = Command::new(env!("CARGO_BIN_EXE_caesar"))
        .args([
            "verify",
            "--format",
            "json",
            "--mem",
            "4096",
            "--timeout",
            &LIMIT_SECONDS.to_string(),
        ])
        .args(flags)
        .arg(input)
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .expect("caesar starts");
    let mut output = String::new();
    child.stdout.take().expect("a pipe").read_to_string(&mut output).expect("UTF-8 output");
    let megabytes = peak_megabytes(child);
    let seconds = start.elapsed().as_secs_f64();

    let document: Value = serde_json::from_str(&output).ok()?;
    let procedures = document["procedures"].as_array()?;
    if procedures.iter().any(|procedure| procedure["verdict"] == "unknown") {
        return None;
    }
    assert_eq!(
        document["summary"]["failed"] == 0,
        verifies,
        "wrong verdict for {}:\n{output}",
        input.display()
    );
    let total = |field: &str| {
        procedures.iter().filter_map(|procedure| procedure["statistics"][field].as_u64()).sum()
    };
    Some(Measurement {
        seconds,
        megabytes,
        states: total("states"),
        solver_calls: total("solver_calls"),
    })
}

/// Waits for the child.
#[cfg(unix)]
fn peak_megabytes(child: Child) -> u64 {
    // SAFETY: `rusage` is plain data, and nobody else waits for this child.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::wait4(child.id() as libc::pid_t, std::ptr::null_mut(), 0, &mut usage);
        usage
    };
    usage.ru_maxrss as u64 >> if cfg!(target_os = "macos") { 20 } else { 10 }
}

#[cfg(not(unix))]
fn peak_megabytes(mut child: Child) -> u64 {
    let _ = child.wait();
    0
}
