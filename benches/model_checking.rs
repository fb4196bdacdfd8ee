//! Sets the embedded engine beside Storm's exact mode: `cargo bench --bench model_checking`.
//!
//! Words after `--` select the rows whose name contains one of them.

#[path = "../tests/support/stormpy.rs"]
mod stormpy;

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Instant;

/// Seconds for each run.
const TIME_LIMIT: &str = "200";

/// The expected number of packets sent, with `tries` for each chunk, until one chunk fails.
const RETRANSMISSION: &str = "@ert coproc send(chunks: UInt, tries: UInt) -> () {
    var sent: UInt = 0
    var failed: UInt = 0
    while sent < chunks && failed < tries {
        var lost: Bool = flip(1/10)
        if lost { failed = failed + 1 } else { failed = 0; sent = sent + 1 }
        tick 1
    }
}";

/// The same, where the sender backs off after `tries` losses and then goes on. Numbers stay short.
const BACK_OFF: &str = "@ert coproc send(chunks: UInt, tries: UInt) -> () {
    var sent: UInt = 0
    var failed: UInt = 0
    while sent < chunks {
        var lost: Bool = flip(1/10)
        if lost { failed = failed + 1 } else { failed = 0; sent = sent + 1 }
        if failed == tries { failed = 0; tick 10 }
        tick 1
    }
}";

/// The chance that `n` chunks arrive before `n` packets are lost in all.
const LOSS_BUDGET: &str = "@wp coproc send(n: UInt) -> (sent: UInt) post [sent == n] {
    sent = 0
    var failed: UInt = 0
    while sent < n && failed < n {
        var lost: Bool = flip(1/10)
        if lost { failed = failed + 1 } else { sent = sent + 1 }
    }
}";

/// The duration of a walk between two walls: one cycle through all states.
const WALK: &str = "@ert coproc walk(n: UInt, p: UReal) -> () {
    var x: UInt = 1
    while 0 < x && x < n {
        var up: Bool = flip(p)
        if up { x = x + 1 } else { x = x - 1 }
        tick 1
    }
}";

/// The chance that a fair walk reaches a wall in time: no cycle, and numbers of `steps` bits.
const TIMED_WALK: &str = "@wp coproc walk(n: UInt, steps: UInt) -> (x: UInt) post [x == n] {
    x = 1
    var taken: UInt = 0
    while 0 < x && x < n && taken < steps {
        var up: Bool = flip(1/2)
        if up { x = x + 1 } else { x = x - 1 }
        taken = taken + 1
    }
}";

const MODELS: [(&str, &str, &[&str]); 6] = [
    ("retransmission", RETRANSMISSION, &["chunks=2500,tries=4"]),
    ("loss-budget", LOSS_BUDGET, &["n=100", "n=316", "n=1000"]),
    (
        "back-off",
        BACK_OFF,
        &["chunks=2000,tries=5", "chunks=20000,tries=5", "chunks=200000,tries=5"],
    ),
    ("walk", WALK, &["n=10000,p=1/2", "n=100000,p=1/2", "n=1000000,p=1/2"]),
    ("biased-walk", WALK, &["n=10000,p=2/5"]),
    ("timed-walk", TIMED_WALK, &["n=100,steps=250", "n=200,steps=1100", "n=500,steps=4250"]),
];

struct Measurement {
    stdout: String,
    wall: f64,
    cpu: f64,
    megabytes: i64,
}

impl Measurement {
    /// The word after `marker`.
    fn field(&self, marker: &str) -> Option<&str> {
        self.stdout.split_once(marker)?.1.split_whitespace().next()
    }

    fn value(&self) -> Option<&str> {
        self.field(" = ")
    }

    fn cell(&self) -> String {
        match self.value() {
            Some(_) => format!("{:.2} / {:.2} / {}", self.wall, self.cpu, self.megabytes),
            None => format!("no result after {:.0} s", self.wall),
        }
    }
}

/// The figures include Storm's process, since `caesar` waits for it.
#[expect(clippy::zombie_processes, reason = "`wait4` reaps the child")]
fn measure(command: &mut Command) -> Measurement {
    let started = Instant::now();
    let mut child = command.stdout(Stdio::piped()).spawn().expect("caesar starts");
    let mut stdout = String::new();
    child.stdout.take().unwrap().read_to_string(&mut stdout).unwrap();
    // SAFETY: `rusage` is plain data, and `wait4` writes only through the two pointers.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        assert!(libc::wait4(child.id() as libc::pid_t, &mut 0, 0, &mut usage) > 0);
        usage
    };
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Measurement {
        stdout,
        wall: started.elapsed().as_secs_f64(),
        cpu: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        megabytes: usage.ru_maxrss >> if cfg!(target_os = "macos") { 20 } else { 10 },
    }
}

fn main() {
    let filters: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    println!("Wall seconds / CPU seconds / peak MB, with stormpy {}.\n", stormpy::VERSION);
    println!("| model | states | embedded | Storm | CPU ratio |\n| --- | --- | --- | --- | --- |");
    for (model, source, sizes) in MODELS {
        std::fs::write(&file, source).unwrap();
        for constants in sizes {
            let name = format!("{model} {constants}");
            if !filters.is_empty() && !filters.iter().any(|filter| name.contains(filter)) {
                continue;
            }
            let [ours, storm] =
                [&[][..], &["--run-storm", "python", "--storm-exact"]].map(|flags| {
                    let mut command = Command::new(env!("CARGO_BIN_EXE_caesar"));
                    command.env("CAESAR_PYTHON", &*stormpy::PYTHON).arg("mc").arg(file.path());
                    measure(
                        command
                            .args(["--constants", constants, "--proc-timeout", TIME_LIMIT])
                            .args(flags),
                    )
                });
            let ratio = ours.value().zip(storm.value()).map_or("".into(), |(a, b)| {
                assert!(a == b, "the values differ on {name}");
                format!("{:.2}", ours.cpu / storm.cpu)
            });
            let states = ours.field("states:").or(storm.field("states:")).unwrap_or("");
            println!("| {name} | {states} | {} | {} | {ratio} |", ours.cell(), storm.cell());
        }
    }
}
