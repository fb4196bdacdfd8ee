//! The `storm` command and Docker, played by shell scripts that are alone on the `PATH`.
#![cfg(unix)]

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

use crate::checks::{COINS, assert_shows};
use crate::support::{command, finish};

/// `caesar mc`, where `program` appends its arguments to the file `calls` and then runs `script`.
fn with_mock(program: &str, script: &str, flags: &[&str]) -> (Command, TempDir) {
    let (mut command, folder) = command("mc", COINS, &[&["--constants", "n=3"], flags].concat());
    // A shell writes the file: a handle of ours could leak into a parallel test's child, and a
    // file that is open for writing cannot be run.
    let text = format!("#!/bin/sh\nPATH=/usr/bin:/bin\necho \"$@\" >> calls\n{script}\n");
    let write = ["-c", r#"printf %s "$1" > "$2" && chmod +x "$2""#, "sh", &text, program];
    assert!(Command::new("sh").args(write).current_dir(folder.path()).status().unwrap().success());
    command.env("PATH", folder.path()).env_remove("CAESAR_PYTHON");
    (command, folder)
}

fn read(folder: &Path, name: &str) -> String {
    std::fs::read_to_string(folder.join(name)).unwrap_or_default()
}

fn answer(result: &str) -> String {
    format!(
        "echo 'Model checking property \"reward\": R=? [C] ...'; echo 'Result (for initial states): {result}'"
    )
}

#[test]
fn the_storm_command_gets_a_file_and_the_flags() {
    let script = format!("test -f \"$2\" && {}", answer("3/2 (approx. 1.5)"));
    let flags = ["--run-storm", "path", "--storm-exact", "--storm-state-limit", "9"];
    let (mut command, folder) = with_mock("storm", &script, &flags);
    assert_shows(&finish(&mut command), 0, "coins: wp ≥ 3/2 (≈ 1.5), a lower bound");
    let call = read(folder.path(), "calls");
    assert!(call.starts_with("--jani /"), "{call}");
    assert!(
        call.ends_with("/model.jani -jprop reward --exact --constants n=3 --state-limit 9\n"),
        "{call}"
    );
}

#[test]
fn docker_gets_the_image_and_a_volume() {
    for tag in ["stable", "ci"] {
        let (mut command, folder) =
            with_mock("docker", &answer("1.5"), &["--run-storm", &format!("docker-{tag}")]);
        assert_shows(&finish(&mut command), 0, "wp ≈ 1.5");
        let call = read(folder.path(), "calls");
        let end = format!(
            ":/model:ro movesrwth/storm:{tag} storm --jani /model/model.jani -jprop reward --constants n=3\n"
        );
        assert!(
            call.starts_with("run --rm --name caesar-storm-") && call.ends_with(&end),
            "{call}"
        );
    }
}

#[test]
fn results_are_read_or_missed_clearly() {
    for (script, exit_code, words) in [
        (answer("3/2 [3/2, 3/2] (approx. 1.5)"), 0, "wp = 3/2"),
        (answer("inf"), 0, "wp = ∞"),
        (answer("{1, 2}"), 1, "Storm gave no result for `reward`"),
        ("echo ERROR: unsupported".into(), 1, "no result for `reward`\n    ERROR: unsupported"),
        (answer("1") + "; exit 3", 1, "Storm failed (exit status: 3)"),
        ("kill -9 $$".into(), 1, "Storm failed (signal: 9"),
    ] {
        let (mut command, _folder) =
            with_mock("storm", &script, &["--run-storm", "path", "--storm-exact"]);
        assert_shows(&finish(&mut command), exit_code, words);
    }
}

#[test]
fn a_missing_program_is_named() {
    for (launcher, program) in [("path", "storm"), ("docker-ci", "docker"), ("python", "python3")] {
        let (mut command, _folder) = with_mock("unrelated", "", &["--run-storm", launcher]);
        assert_shows(&finish(&mut command), 1, &format!("`{program}` was not found"));
    }
}

#[test]
fn an_interrupt_ends_the_child_and_its_container() {
    let script = "[ $1 = kill ] && exit; echo $$ > pid; exec sleep 600";
    let (mut command, folder) =
        with_mock("docker", script, &["--run-storm", "docker-stable", "--timeout", "0"]);
    let mut caesar = command.stdout(Stdio::null()).spawn().unwrap();
    while !read(folder.path(), "pid").ends_with('\n') {
        assert!(caesar.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(10));
    }
    let signal = |signal: &str, pid: &str| {
        let kill = format!("kill -{signal} {pid}");
        Command::new("sh").args(["-c", &kill]).output().unwrap().status.success()
    };
    assert!(signal("INT", &caesar.id().to_string()));
    assert_eq!(caesar.wait().unwrap().code(), Some(130));
    assert!(!signal("0", read(folder.path(), "pid").trim()), "the child still runs");
    assert!(read(folder.path(), "calls").contains("\nkill caesar-storm-"));
}
