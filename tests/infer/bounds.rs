//! `caesar infer`.

use crate::support::{FILE_NAME, Run, run, verify};
use crate::{PATIENCE, prints, with_annotations};

/// The bounds in the order printed, once they have verified in place of each `/*pre*/`.
#[track_caller]
pub fn inferred(source: &str) -> Vec<String> {
    let run = infer(source);
    assert_eq!(run.exit_code, Some(0), "{source}\n{}{}", run.stdout, run.stderr);
    let lines = run.stdout.lines().filter_map(|line| line.strip_prefix(FILE_NAME));
    let bounds: Vec<(&str, &str)> =
        lines.filter_map(|line| line[2..].split_once(": pre ")).collect();
    let mut pasted = with_annotations(source, &run);
    for (name, bound) in &bounds {
        let start = pasted.find(&format!("coproc {name}(")).expect("a coproc of the file");
        let rest = pasted.split_off(start);
        pasted += &rest.replacen("/*pre*/", &format!("pre {bound}"), 1);
    }
    let check = verify(&pasted, &PATIENCE);
    assert_eq!(check.exit_code, Some(0), "{pasted}\n{}{}", check.stdout, check.stderr);
    bounds.into_iter().map(|(_, bound)| bound.into()).collect()
}

fn infer(source: &str) -> Run {
    run("infer", source, &PATIENCE)
}

#[test]
fn leading_coefficients_come_first_then_constants() {
    let source = "@ert coproc climb(start: UInt, n: UInt) -> () /*pre*/ post 0 {
        var x: UInt = start
        while x < n { var up: Bool = flip(0.5) if up { x = x + 3 } tick 1 }
    }";
    assert_eq!(inferred(source), ["2 / 3 * (n - start) + 4 / 3 * [start < n]"]);
}

#[test]
fn equal_sums_are_spread_evenly() {
    let source = "@ert coproc race(a: UInt, b: UInt) -> () /*pre*/ post 0 {
        var x: UInt = a
        var y: UInt = b
        while x > 0 && y > 0 { var c: Bool = flip(0.5) if c { x = x - 1 } else { y = y - 1 } tick 1 }
    }";
    assert_eq!(inferred(source), ["a + b"]);
}

#[test]
fn quadratic_bounds_where_no_linear_one_exists() {
    let source = "@ert coproc triangle(n: UInt) -> () /*pre*/ post 0 {
        var i: UInt = n
        while i > 0 { tick i; i = i - 1 }
    }";
    assert_eq!(inferred(source), ["0.5 * n + 0.5 * n * n"]);
}

#[test]
fn a_probability_is_bounded_by_more_than_one() {
    let source = "@wp coproc ruin(start: UInt) -> (x: UInt) /*pre*/ post [x >= 20] {
        x = start
        @auto while 0 < x && x < 20 { var up: Bool = flip(0.5) x = ite(up, x + 1, x - 1) }
    }";
    assert_eq!(inferred(source), ["0.05 * start ⊓ [0 < start]"]);
}

/// A missing pre means 0, which a caller must not take for granted.
#[test]
fn callers_use_the_bounds_of_their_callees() {
    let source = "@ert coproc more(n: UInt) -> () /*pre*/ post 0 { tick n; count(n) }
    @ert coproc count(n: UInt) -> () /*pre*/ post 0 { tick 3 * n }";
    assert_eq!(inferred(source), ["3 * n", "4 * n"]);
}

#[test]
fn recursion_is_bounded_by_induction() {
    let source = "@ert coproc down(n: UInt) -> () /*pre*/ post 0 {
        if n > 0 { tick 2; down(n - 1) }
    }";
    assert_eq!(inferred(source), ["2 * n"]);
}

#[test]
fn written_conditions_stay_and_written_bounds_go() {
    let source = "@ert coproc up(start: UInt, n: UInt) -> () pre !?(start <= n) /*pre*/ post 0 {
        var x: UInt = start
        while x != n { x = x + 1; tick 1 }
    }";
    assert_eq!(inferred(source), ["n - start"]);
    prints(&infer(&source.replace("/*pre*/", "pre 0.5")), "up: pre n - start");
}

#[test]
fn an_infinite_runtime_gets_no_bound_and_neither_does_its_caller() {
    let run = infer(
        "@ert coproc spin() -> () post 0 { while true { tick 1 } }
        @ert coproc caller() -> () post 0 { spin() }",
    );
    assert_eq!(run.exit_code, Some(1));
    prints(&run, "spin: Unknown result: no linear or quadratic bound");
    prints(&run, "0 bounded, 2 not.");
}

#[test]
fn errors_and_files_without_coprocs_fail() {
    for (source, message) in
        [("coproc p() -> () { x = 1 }", "`x`"), ("proc p() -> () {}", "nothing was inferred")]
    {
        let run = infer(source);
        assert!(run.exit_code == Some(1) && run.stderr.contains(message), "{}", run.stderr);
    }
}
