//! Each warning fires where it should, and not on its nearest harmless twin.

use insta::assert_snapshot;

use crate::support::verify;

/// The first line of each warning.
fn warnings(source: &str) -> Vec<String> {
    let run = verify(source, &[]);
    assert!(!run.verdicts.is_empty() && run.exit_code != Some(70), "{}{}", run.stdout, run.stderr);
    run.stderr
        .lines()
        .filter_map(|line| line.strip_prefix("Warning: "))
        .map(str::to_owned)
        .collect()
}

/// `source` warns once, and no longer with `from` replaced by `to`.
#[track_caller]
fn check(source: &str, expected: &str, from: &str, to: &str) {
    let found = warnings(source);
    assert!(matches!(&found[..], [only] if only.contains(expected)), "{found:?}");
    assert!(source.contains(from));
    assert_eq!(warnings(&source.replace(from, to)), [""; 0]);
}

#[test]
fn contradictory_axioms() {
    let users = "proc p() -> () post ?(c() >= 0) {} proc q() -> () post ?(c() >= 0) {}";
    let ground = format!("domain D {{ func c(): UInt axiom a c() < 2 axiom b c() > 3 }} {users}");
    check(&ground, "axioms are contradictory", "> 3", "> 0");
    let quantified = "domain D { func f(x: Int): Int
        axiom up forall x: Int. f(x) > 0
        axiom down forall x: Int. f(x) < 1 }
        proc p() -> () post ?(f(0) > 0) {}";
    check(quantified, "axioms are contradictory", "< 1", "< 2");
}

#[test]
fn trivial_pre() {
    check(
        "proc p(x: UInt) -> () pre ?(x > 3) pre ?(x < 4) {}",
        "pre is 0 in every state",
        "< 4",
        "< 5",
    );
    check(
        "proc p(x: UInt) -> () pre [x * x == 2] * 0.5 post 1 {}",
        "pre is 0 in every state",
        "== 2",
        "== 4",
    );
    check(
        "coproc p(x: UInt) -> () pre !?(x < 0) post 1 { coassume 1 }",
        "pre is ∞ in every state",
        "< 0",
        "< 1",
    );
}

#[test]
fn assumption_that_no_run_passes() {
    let source = "proc p() -> (x: UInt) { x = unif(1, 6) assume ?(x > 6) assume ?(x > 1) }";
    check(source, "no run passes", "x > 6", "x > 5");
    check(
        "coproc p(x: UInt) -> () pre !?(x > 3) { coassume !?(x < 4) }",
        "no run passes",
        "x < 4",
        "x < 5",
    );
}

#[test]
fn idioms_and_dead_branches_stay_quiet() {
    let source = "proc p(x: UInt) -> () pre ?(x > 3) {
        if x == 0 { assume ?(x > 5) }
        if ⊓ { assume 0 } else { if ⊓ { assume ?(false) } }
    }
    coproc q() -> () { coassume ∞ }";
    assert_eq!(warnings(source), [""; 0]);
}

#[test]
fn divisor() {
    check(
        "proc p(x: UInt) -> (r: UReal) pre ?(x >= 0) { r = 1 / x }",
        "divisor can be 0",
        ">= 0",
        "> 0",
    );
    check(
        "proc p(x: UInt) -> (r: UInt) { if x < 9 { r = 7 % x } }",
        "divisor can be 0",
        "x < 9",
        "x > 9",
    );
    check("coproc p(x: UInt) -> () pre [x >= 0] * (1 / x) {}", "divisor can be 0", ">= 0", "> 0");
    check(
        "coproc p(x: UInt) -> () pre ite(x == 1, 0, 1 / x) {}",
        "divisor can be 0",
        "== 1",
        "== 0",
    );
    check("coproc p(x: UInt) -> () pre 1 / x pre !?(x < 5) {}", "divisor can be 0", "< 5", "> 5");
}

#[test]
fn probability() {
    check(
        "proc p(q: UReal) -> (b: Bool) pre ?(q <= 2) { b = flip(q) }",
        "can exceed 1",
        "<= 2",
        "<= 1",
    );
    let in_a_premise = "@wp proc p() -> () pre 1 post 1 {
        var x: UInt = 3
        @ast(true, x, v, 0.1, 1)
        while x > 0 { var b: Bool = flip(0.5 + 1 / (x + 0)) if b { x = 0 } }
    }";
    check(in_a_premise, "can exceed 1", "x + 0", "x + 1");
}

#[test]
fn embedding_in_a_coproc() {
    check(
        "coproc p(x: UInt) -> () pre ?(x > 0) {}",
        "`?(b)` says that `b` is false",
        "pre ?",
        "pre !?",
    );
    // In a body, only when the proof fails.
    check("coproc p(x: UInt) -> () { coassert ?(x >= 0) }", "`?(b)` says", ">= 0", "< 0");
}

#[test]
fn recursion_without_a_decreasing_argument() {
    let with = |funcs: &str| format!("domain D {{ {funcs} }} proc p() -> () {{}}");
    let twins = [
        ("func f(x: UInt): UInt = ite(x == 0, 0, f(x) + 1)", "f(x) +", "f(x - 1) +"),
        ("func f(x: UInt): UInt = ite(x == 1, 0, f(x - 1) + 1)", "== 1", "<= 1"),
        ("func f(x: Int): Int = ite(x == 0, 0, f(x - 1) + 1)", "== 0", "<= 0"),
        ("func f(i: UInt, n: UInt): UInt = ite(i != n, f(i + 1, n), 0)", "!= n", "< n"),
        ("func f(a: UInt, b: UInt): UInt = ite(b == 0, a, f(b, b % a))", "b % a", "a % b"),
        (
            "func e(n: UInt): Bool = n == 0 || o(n + 0) func o(n: UInt): Bool = n != 0 && e(n)",
            "n + 0",
            "n - 1",
        ),
        (
            "func f(m: UInt, n: UInt): UInt = ite(m == 0, n, ite(n == 0, f(m - 1, 1), f(m + 1, f(m, n - 1))))",
            "m + 1",
            "m - 1",
        ),
        (
            "func tail(l: D): D func nil(l: D): Bool func size(l: D): UInt = ite(nil(l), 0, 1 + size(l))",
            "size(l))",
            "size(tail(l)))",
        ),
    ];
    for (funcs, from, to) in twins {
        check(&with(funcs), "no argument evidently decreases", from, to);
    }
}

#[test]
fn the_checks_can_be_switched_off_or_made_errors() {
    let source = "proc p(x: UInt) -> (r: UReal) {\n    r = 1 / x\n}";
    let quiet = verify(source, &["--no-sanity-checks", "--werr"]);
    assert_eq!((quiet.exit_code, quiet.stderr.as_str()), (Some(0), ""));
    assert_eq!(verify(source, &["--werr"]).exit_code, Some(1));
    assert_snapshot!(verify(source, &[]).stderr);
}
