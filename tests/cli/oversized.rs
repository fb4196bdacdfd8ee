//! Large input works, and absurd input is refused, all under a cap of 2 GB.

#![cfg(unix)]

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::checks::assert_contains;

const CAESAR: &str = env!("CARGO_BIN_EXE_caesar");

fn in_folder(source: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("big.heyvl"), source).unwrap();
    folder
}

#[track_caller]
fn check(source: &str, exit_code: i32, expected: &str) {
    let cap = if cfg!(target_os = "linux") { "ulimit -v 2000000;" } else { "" };
    let script = format!("{cap} exec \"$0\" --timeout 300 big.heyvl");
    let folder = in_folder(source);
    let output =
        Command::new("sh").current_dir(&folder).args(["-c", &script, CAESAR]).output().unwrap();
    let text: String = String::from_utf8_lossy(&[output.stdout, output.stderr].concat())
        .chars()
        .take(3000)
        .collect();
    assert_eq!(output.status.code(), Some(exit_code), "{text}");
    assert_contains(&text, expected);
}

fn body(statements: &str) -> String {
    format!("proc p(n: UInt) -> (x: UInt) {{\n{statements}\n}}")
}

#[test]
fn a_sum_of_100_000_terms() {
    let sum =
        |total: u32| body(&format!("x = n{} assert ?(x == {total} * n)", " + n".repeat(99_999)));
    check(&sum(100_000), 0, "Verified");
    check(&sum(100_001), 1, "Counter-example");
}

#[test]
fn an_else_if_chain_1000_deep() {
    let chain: String =
        (0..1000).map(|case| format!("if n == {case} {{ x = {} }} else ", case + 1)).collect();
    check(&body(&format!("{chain} {{ x = n + 1 }} assert ?(x == n + 1)")), 0, "Verified");
    check(&body(&format!("{chain} {{ x = n + 1 }} assert ?(x != 700)")), 1, "n = 699");
}

#[test]
fn a_million_brackets() {
    let (open, close) = ("(".repeat(1_000_000), ")".repeat(1_000_000));
    check(&body(&format!("x = {open}1{close}")), 1, "nested more than 10000 deep");
}

#[test]
fn deep_nesting_without_brackets() {
    check(&body(&format!("assert ?({}true)", "!!".repeat(25_000))), 0, "Verified");
}

#[test]
fn unrolling_and_distributions_beyond_their_limits() {
    check(&body("@unroll(100000000000000000000) while true {}"), 1, "big.heyvl:2:9");
    check(&body("x = unif(0, 1000000000000)"), 1, "big.heyvl:2:");
}

#[test]
fn sixty_squarings() {
    for start in ["3", "n"] {
        check(
            &body(&format!("x = {start} {} assert ?(x != 5)", "x = x * x\n".repeat(60))),
            1,
            "Unknown result: a computed number",
        );
    }
}

#[test]
fn an_endless_file() {
    let output = Command::new(CAESAR).arg("/dev/zero").output().unwrap();
    assert_contains(&String::from_utf8_lossy(&output.stderr), "larger than 32 MB");
}

#[test]
fn a_closed_pipe_changes_nothing() {
    let folder = in_folder(
        &(0..3000).map(|number| format!("proc p{number}() -> () {{}}\n")).collect::<String>(),
    );
    let mut child = Command::new(CAESAR)
        .current_dir(&folder)
        .arg("big.heyvl")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
}

#[test]
fn an_interrupt_keeps_finished_verdicts() {
    let fermat = "proc hard(a: UInt, b: UInt, c: UInt) -> () post ?(a * b == 0 || a*a*a + b*b*b != c*c*c) {}";
    let folder = in_folder(&format!("proc easy() -> () {{}} {fermat}"));
    let mut child = Command::new(CAESAR)
        .current_dir(&folder)
        .args(["--timeout", "300", "big.heyvl"])
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "big.heyvl::easy: Verified");
    // SAFETY: the process is our own child, and has not been waited for.
    unsafe { libc::kill(child.id() as libc::pid_t, libc::SIGINT) };
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(lines.next().unwrap(), "big.heyvl::hard: Unknown result: interrupted");
}

#[test]
fn the_time_limit_holds_while_waiting_for_input() {
    let mut child = Command::new(CAESAR)
        .args(["--timeout", "0.1", "-"])
        .stdin(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let _open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(2));
}
