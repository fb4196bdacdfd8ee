//! A child process that does not outlive its budget.

use std::io::{self, Read, Seek};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;

use crate::base::{Budget, Stop};

const POLL: Duration = Duration::from_millis(5);

/// How long the command that ends a container gets, within the grace that a stopped run has.
const CLEAN_UP: Duration = Duration::from_secs(1);

/// Ends the child if it is dropped while that still runs.
struct Running {
    child: Child,
    clean_up: Option<Command>,
    finished: bool,
}

impl Drop for Running {
    fn drop(&mut self) {
        if self.finished {
            return;
        }
        // The child may be a script, so its whole group has to go.
        #[cfg(unix)]
        // SAFETY: `killpg` has no preconditions. The child leads the group and has not been reaped.
        unsafe {
            libc::killpg(self.child.id() as libc::pid_t, libc::SIGKILL);
        }
        let _ = self.child.kill();
        let _ = self.child.wait();
        if let Some(command) = self.clean_up.take() {
            let _ = Stop::catch(|| run(command, None, &Budget::default().at_most(CLEAN_UP)));
        }
    }
}

/// The status, and both output streams as one text. If the budget ends first, the child is killed,
/// `clean_up` runs, and the `Stop` is raised.
pub fn run(
    mut command: Command,
    clean_up: Option<Command>,
    budget: &Budget,
) -> io::Result<(ExitStatus, String)> {
    // Unlike a pipe, a file never fills up and blocks the child.
    let mut log = tempfile::tempfile()?;
    command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log.try_clone()?);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    #[cfg(target_os = "linux")]
    // SAFETY: `prctl` is async-signal-safe. It ends the child even if this process is killed.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(&mut command, || {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
    let mut running = Running { child: command.spawn()?, clean_up, finished: false };
    let status = loop {
        if let Some(status) = running.child.try_wait()? {
            break status;
        }
        if let Some(stop) = budget.exhausted() {
            drop(running);
            stop.raise();
        }
        std::thread::sleep(POLL);
    };
    running.finished = true;
    let mut output = Vec::new();
    log.rewind()?;
    log.read_to_end(&mut output)?;
    Ok((status, String::from_utf8_lossy(&output).into_owned()))
}
