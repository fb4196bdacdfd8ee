//! Proofs that do not end by themselves.

use serde_json::{Value, json};

use crate::client::{Editor, list};
use crate::{TRUE_CLAIM, everything};

/// Z3 cannot decide this case of Fermat's last theorem.
const ENDLESS: &str = "proc endless(a: UInt, b: UInt, c: UInt) -> () pre ?(a > 0 && b > 0) {
    assert ?(a*a*a*a*a + b*b*b*b*b != c*c*c*c*c)
}
";

/// A server with one worker and no time limit, in which `coin` waits behind `endless`.
fn blocked(capabilities: Value) -> Editor {
    let mut editor = Editor::spawn(&["lsp", "--jobs", "1", "--proc-timeout", "0"]);
    editor.initialize(capabilities, Value::Null);
    editor.open(&format!("{ENDLESS}{TRUE_CLAIM}"));
    assert_eq!(editor.statuses(), "endless: running, coin: pending");
    editor
}

#[test]
fn an_edit_cancels_the_proof_it_changes_and_no_other() {
    let mut editor = blocked(json!({}));
    editor.edit(&format!("// moved\n{ENDLESS}{TRUE_CLAIM}"));
    assert_eq!(editor.statuses(), "endless: running, coin: pending");
    editor.edit(&format!("{}{TRUE_CLAIM}", ENDLESS.replace("a > 0", "a > 1")));
    assert_eq!(editor.statuses(), "endless: stale, coin: running");
    assert_eq!(editor.statuses(), "endless: stale, coin: verified");
}

#[test]
fn a_verdict_does_not_wait_for_earlier_ones() {
    let mut editor = Editor::start(&["--jobs", "2", "--proc-timeout", "0"], Value::Null);
    editor.open(&format!("{ENDLESS}{TRUE_CLAIM}"));
    assert_eq!(editor.statuses(), "endless: running, coin: running");
    assert_eq!(editor.statuses(), "endless: running, coin: verified");
}

#[test]
fn requests_and_shutdown_do_not_wait_for_a_proof() {
    let mut editor = blocked(json!({}));
    assert!(!list(&editor.ask("inlayHint", everything())).is_empty());
    editor.request("shutdown", Value::Null);
    assert_eq!(editor.hang_up(), Some(0));
}

#[test]
fn progress_is_shown_once_granted_and_can_be_cancelled() {
    let mut editor = blocked(json!({ "window": { "workDoneProgress": true } }));
    let create = editor.wait(|message| message["method"] == "window/workDoneProgress/create");
    let token = &create["params"]["token"];
    let step = |editor: &mut Editor| {
        editor.wait(|message| {
            message["method"] == "$/progress" && message["params"]["token"] == *token
        })["params"]["value"]
            .clone()
    };
    editor.send(json!({ "id": create["id"], "result": null }));
    let begin = step(&mut editor);
    assert_eq!([&begin["kind"], &begin["message"]], ["begin", "0/2 procedures"]);
    editor.notify("window/workDoneProgress/cancel", json!({ "token": token }));
    assert_eq!(step(&mut editor)["kind"], "end");
    assert_eq!(editor.statuses(), "endless: stale, coin: stale");
}

#[test]
fn a_timeout_is_a_verdict_that_only_the_command_tries_again() {
    for flag in ["--proc-timeout", "--timeout"] {
        let mut editor = Editor::start(&[flag, "0.2"], Value::Null);
        editor.open(ENDLESS);
        assert_eq!(editor.verdicts(), "endless: unknown");
        assert_eq!(editor.diagnostics(), ["0:5-0:12 warning Unknown result: timeout"]);
        editor.save();
        editor.edit(&format!("\n{ENDLESS}"));
        assert_eq!(editor.statuses(), "endless: unknown");
        editor.verify();
        assert_eq!(editor.statuses(), "endless: running");
        assert_eq!(editor.statuses(), "endless: unknown");
    }
}

#[test]
fn the_memory_limit_ends_the_proof_and_not_the_server() {
    let mut editor = Editor::start(&["--mem", "1", "--proc-timeout", "0"], Value::Null);
    editor.open(ENDLESS);
    assert_eq!(editor.verdicts(), "endless: unknown");
    assert_eq!(editor.diagnostics(), ["0:5-0:12 warning Unknown result: out of memory"]);
    editor.verify();
    assert_eq!(editor.verdicts(), "endless: unknown");
}

#[cfg(target_os = "linux")]
mod processes {
    use std::time::Duration;

    use super::*;

    /// The state and the parent of a process.
    fn stat(pid: i32) -> Option<(String, u32)> {
        let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
        let mut fields = stat.rsplit_once(')')?.1.split_whitespace();
        Some((fields.next()?.into(), fields.next()?.parse().ok()?))
    }

    fn only_worker(editor: &Editor) -> i32 {
        let all = std::fs::read_dir("/proc").unwrap().flatten();
        let mut pids = all.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
        pids.find(|&pid| stat(pid).is_some_and(|(_, parent)| parent == editor.server.id())).unwrap()
    }

    #[test]
    fn an_edit_ends_the_process_that_runs_z3() {
        let mut editor = blocked(json!({}));
        let worker = only_worker(&editor);
        editor.edit("proc");
        assert_eq!(editor.statuses(), "");
        assert_eq!(stat(worker), None);
    }

    #[test]
    fn a_crash_costs_one_verdict() {
        let mut editor = blocked(json!({}));
        // SAFETY: `kill` has no preconditions, and the process is a child of this test's server.
        unsafe { libc::kill(only_worker(&editor), libc::SIGKILL) };
        assert_eq!(editor.verdicts(), "endless: unknown, coin: verified");
        assert!(editor.diagnostics()[0].contains("internal error\nthe worker process ended"));
    }

    #[test]
    fn workers_do_not_outlive_a_server_that_is_killed() {
        let editor = blocked(json!({}));
        let worker = only_worker(&editor);
        drop(editor);
        let has_ended = |_| {
            std::thread::sleep(Duration::from_millis(20));
            stat(worker).is_none_or(|(state, _)| state == "Z")
        };
        assert!((0..6000).any(has_ended));
    }
}
