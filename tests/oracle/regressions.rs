//! Minimised programs on which the verifier once disagreed with the oracle.

use crate::check::CONFIGURATIONS;
use crate::support::{Verdict, verify};

#[track_caller]
fn check(source: &str, expected: Verdict) {
    for flags in CONFIGURATIONS {
        let run = verify(source, flags);
        assert_eq!(*run.verdict("p"), expected, "with {flags:?}:\n{}", run.stdout);
    }
}

#[test]
fn counterexample_needs_an_infinite_input() {
    check("proc p(x: EUReal) -> () pre [x == ∞] post 0 {}", Verdict::CounterexampleToProperty);
}

#[test]
fn witness_of_an_infimum_says_nothing_where_its_branch_is_not_taken() {
    let program = |otherwise: u32| {
        format!(
            "domain D {{ func f(a: UInt, k: UInt): UInt = ite(k == 0, a, f(a, k - 1) + 1) }}
            coproc p(n: UInt) -> (r: EUReal) pre n post r {{
                if n > 0 {{ r = inf i: UInt. f(n - 1, i) }} else {{ r = {otherwise} }}
            }}"
        )
    };
    assert_eq!(*verify(&program(0), &[]).verdict("p"), Verdict::Verified);
    assert_eq!(*verify(&program(5), &[]).verdict("p"), Verdict::CounterexampleToProperty);
}

#[test]
fn unfolding_says_nothing_where_a_stored_element_is_out_of_range() {
    // Z3 finds no model for `w`, so the portfolio gets as far as its own unfoldings.
    let program = |otherwise: u32| {
        format!(
            "domain D {{
                func w(i: Int): Int
                func h(l: []UInt, k: UInt): UInt = ite(k == 0, select(l, 0), h(l, k - 1))
            }}
            proc p(n: UInt, l: []UInt, k: UInt) -> (r: UInt)
                pre ?(k == 0 && w(0) > w(1) && forall i: Int. w(i + 2) > w(i))
                post ?(r == n - 1)
            {{
                if n > 0 {{ r = h(store(l, 0, n - 1), k) }} else {{ r = {otherwise} }}
            }}"
        )
    };
    assert_eq!(*verify(&program(0), &[]).verdict("p"), Verdict::Verified);
    assert_ne!(*verify(&program(5), &["--timeout", "3"]).verdict("p"), Verdict::Verified);
}

#[test]
fn expanding_a_quantifier_leaves_its_stored_copy_alone() {
    let program = |pre: &str| {
        format!(
            "domain D {{ func w(i: UInt, j: UInt): Bool }}
            proc p() -> (b: Bool) pre ?(forall i: UInt, j: UInt. {pre}) post ?(b) {{
                b = true
                var n: UInt = 0
                @unroll(3, 0) while n < 2 {{
                    b = forall i: UInt, j: UInt. (n == 0 || i == 0 && j == 0) ==> b && w(i, j)
                    n = n + 1
                }}
            }}"
        )
    };
    check(&program("w(i, j)"), Verdict::Verified);
    check(&program("w(i, 0)"), Verdict::CounterexampleToVerification);
}

#[test]
fn quantifiers_stored_round_after_round_stay_shared() {
    let source = "domain D { func u(i: Int, n: UInt): Bool }
        proc p() -> (b: Bool) pre ?(forall i: Int, n: UInt. u(i, n)) post ?(b) {
            b = true
            var n: UInt = 0
            @unroll(41, 0) while n < 40 {
                b = (forall i: Int. b && u(i, n)) && (forall j: Int. b && u(j, n + 1))
                n = n + 1
            }
        }";
    let run = verify(source, &["--no-verify", "--print-smt"]);
    assert_eq!(run.stdout.matches("(forall").count() + run.stderr.matches("(forall").count(), 81);
}

#[test]
fn recursive_func_without_parameters_is_no_input() {
    let source = "domain D {
            func c(): UInt = g(2)
            func g(n: UInt): UInt = ite(n <= 2, 1, c() + 1)
            func f(n: UInt): UInt = ite(n == 0, 0, f(n - 1) + 1)
        }
        proc p(n: UInt) -> () pre ?(n < 4) post ?(g(n) <= 2 && f(n) == n) {}";
    assert_eq!(*verify(source, &[]).verdict("p"), Verdict::Verified);
}

#[test]
fn trigger_may_be_the_only_use_of_an_outer_variable() {
    let program = |least: u32| {
        format!(
            "domain D {{ func w(i: Int): Int  func v(i: Int, j: Int): Int }}
            proc p() -> ()
                pre ?(forall i: Int. forall j: Int @trigger(v(i, j)). w(j) > 0)
                post ?(w(1) >= {least}) {{}}"
        )
    };
    check(&program(1), Verdict::Verified);
    check(&program(2), Verdict::CounterexampleToProperty);
}

#[test]
fn definitions_hold_without_fuel() {
    let source = "domain D { func f(n: UInt): UInt = ite(n == 0, 0, f(n - 1)) }
        proc p(n: UInt) -> () pre ?(n == 0) post ?(f(n) == 0) {}";
    let run = verify(source, &["--function-encoding", "fuel-mono", "--max-fuel", "0"]);
    assert!(run.exit_code < Some(2), "{}", run.stdout);
    assert_ne!(*run.verdict("p"), Verdict::CounterexampleToProperty);
}

#[test]
fn model_that_tells_equal_lists_apart_refutes_no_property() {
    let source = "domain D { func f(l: []Int): Int  func head(l: []Int): Int }
        proc p(a: []Int, b: []Int) -> ()
            pre ?(a == b && forall l: []Int. len(l) > 0 ==> head(l) == select(l, 0))
            post ?(f(a) == f(b)) {}";
    assert_eq!(*verify(source, &[]).verdict("p"), Verdict::CounterexampleToVerification);
}

#[test]
fn stored_element_is_read_back_within_its_type() {
    let program = |element: &str, otherwise: u32| {
        format!(
            "coproc p(n: UInt, l: []{element}) -> (r: EUReal) pre n + 1 post r {{
                if n > 0 {{ r = inf i: UInt. select(store(l, 0, n - 1), i) + 1 }}
                else {{ r = {otherwise} }}
            }}"
        )
    };
    for element in ["UInt", "UReal", "EUReal"] {
        assert_eq!(*verify(&program(element, 1), &[]).verdict("p"), Verdict::Verified);
        let wrong = verify(&program(element, 5), &["--timeout", "1"]);
        assert_ne!(*wrong.verdict("p"), Verdict::Verified, "for {element}");
    }
}

#[test]
fn a_running_extreme_bounds_its_operands_and_nothing_else() {
    for (picks, bounds, other) in [(">", ">=", "<="), ("<=", "<=", ">=")] {
        let program = |claim: String| {
            format!(
                "proc p(a: Int, b: Int, c: Real, d: Int) -> (m: Real) post ?({claim}) {{
                    m = a
                    if b {picks} m {{ m = b }}
                    if c {picks} m {{ m = c }}
                }}"
            )
        };
        let verdict = |claim| verify(&program(claim), &[]).verdict("p").clone();
        assert_eq!(
            verdict(format!("m {bounds} a && 2 * m {bounds} 2 * b && m {bounds} c")),
            Verdict::Verified
        );
        for wrong in [
            format!("m {other} a"),
            format!("m {bounds} d"),
            "m != b".into(),
            format!("m {bounds} 2 * b"),
        ] {
            assert_eq!(verdict(wrong), Verdict::CounterexampleToProperty);
        }
    }
}

#[test]
fn a_sum_stays_simple_as_it_grows_wide() {
    let inputs: String = (0..140).map(|i| format!("x{i}: Int, ")).collect();
    let steps: String = (0..140).map(|i| format!("if x{i} > 0 {{ sum = sum + x{i} }}\n")).collect();
    let program = |least| {
        format!("proc p({inputs}) -> (sum: Int) post ?(sum >= {least}) {{ sum = 0 {steps} }}")
    };
    let run = verify(&program(0), &["--format", "json"]);
    assert!(
        run.exit_code == Some(0) && run.stdout.contains("\"solver_calls\": 0"),
        "{}",
        run.stdout
    );
    assert_eq!(*verify(&program(1), &[]).verdict("p"), Verdict::CounterexampleToProperty);
}
