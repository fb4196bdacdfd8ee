//! Time, memory, Z3's budget and workers.

use crate::checks::{COIN, ENDLESS, assert_contains, assert_verified, claim, output};
use crate::support::{Verdict, verify};

#[test]
fn a_timeout_keeps_the_finished_verdicts() {
    let run = verify(&format!("{COIN}{ENDLESS}"), &["--timeout", "3", "--jobs", "1"]);
    assert_eq!(run.exit_code, Some(2), "{}", output(&run));
    assert_eq!(*run.verdict("coin"), Verdict::Verified);
    assert!(matches!(run.verdict("endless"), Verdict::Unknown(_)));
}

#[test]
fn a_procedure_timeout_goes_on_to_the_next_and_yields_to_a_failure() {
    let source = format!("{ENDLESS}proc wrong() -> () {{ assert 0 }}");
    let run = verify(&source, &["--proc-timeout", "2", "--jobs", "1"]);
    assert_eq!(*run.verdict("wrong"), Verdict::CounterexampleToProperty);
    assert_eq!(run.exit_code, Some(1));
}

#[test]
fn the_memory_limit_exits_with_3() {
    let run = verify(ENDLESS, &["--mem", "1"]);
    assert_eq!(run.exit_code, Some(3), "{}", output(&run));
    assert_contains(&output(&run), "memory");
}

#[test]
fn rlimit_bounds_the_solver() {
    let source = claim("a: Real, b: Real", "a * a + b * b >= 2 * a * b");
    assert_verified(&source, &["--rlimit", "10000000"]);
    let run = verify(&source, &["--rlimit", "1"]);
    assert!(matches!(run.verdict("claim"), Verdict::Unknown(why) if why.contains("--rlimit")));
    assert_eq!(run.exit_code, Some(1));
}

#[test]
fn the_output_does_not_depend_on_the_number_of_jobs() {
    let procs = (0..12).map(|i| {
        format!(
            "proc p{i}(n: UInt) -> (x: UInt) pre [n == {i}] * 20 post x {{ x = unif(0, {}) }}\n",
            90 - 8 * i
        )
    });
    let source: String = procs.collect();
    let [one, many] = ["1", "5"].map(|jobs| verify(&source, &["--jobs", jobs]).stdout);
    assert_contains(&one, "7 verified, 5 failed.");
    assert_eq!(one, many);
}
