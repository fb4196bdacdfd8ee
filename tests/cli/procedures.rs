//! Specifications, calls and recursion.

use crate::checks::{assert_refuted, assert_rejected, assert_twins, assert_verified};

#[test]
fn clauses_combine_by_minimum_in_a_proc_and_maximum_in_a_coproc() {
    assert_twins("proc p() -> () pre 9 pre 2 post 2 post 7 {}", "post 7", "post 1");
    assert_twins("coproc p() -> () pre 1 pre 7 post 2 post 7 {}", "post 2", "post 8");
}

#[test]
fn a_missing_clause_is_infinite_in_a_proc_and_zero_in_a_coproc() {
    assert_twins("proc p() -> () { assert ∞ }", "∞", "1000");
    assert_twins("coproc p() -> () { reward 0 }", "reward 0", "reward 0.001");
}

#[test]
fn a_call_uses_the_specification_and_not_the_body() {
    let source = "
        proc next(a: UInt) -> (b: UInt) post ?(b > a) { b = a + 1 }
        proc user() -> (c: UInt) post ?(c > 3) { c = next(3) }";
    assert_twins(source, "c > 3", "c == 4");
}

#[test]
fn a_call_must_meet_the_pre() {
    let source = "
        proc trusted(a: UInt) -> () pre ?(a > 2)
        proc user() -> () { trusted(3) }";
    assert_twins(source, "trusted(3)", "trusted(2)");
}

#[test]
fn arguments_are_evaluated_before_any_target_is_written() {
    let source = "
        proc swap(a: Int, b: Int) -> (c: Int, d: Int) post ?(c == b && d == a)
        proc user() -> (x: Int, y: Int) post ?(x == 2 && y == 1) {
            x = 1; y = 2; x, y = swap(x, y)
        }";
    assert_twins(source, "= swap(x, y)", "= swap(y, x)");
}

#[test]
fn calls_carry_expected_values() {
    for (kind, beyond) in [("proc", "pre 2.01"), ("coproc", "pre 1.99")] {
        let source = format!(
            "{kind} user() -> (y: UInt) pre 2 post y {{ y = half(4) }}
             {kind} half(n: UInt) -> (x: UInt) pre n / 2 post x {{
                 var keep: Bool = flip(0.5); x = [keep] * n
             }}"
        );
        assert_twins(&source, "pre 2", beyond);
    }
}

#[test]
fn recursion_bounds_a_least_fixed_point_from_above() {
    let source = "@ert coproc retry() -> () pre 4 {
        reward 1
        var done: Bool = flip(0.25)
        if !done { retry() }
    }";
    assert_twins(source, "pre 4", "pre 3.99");
}

#[test]
fn mutual_recursion_bounds_a_greatest_fixed_point_from_below() {
    let source = "
        @wlp proc mine() -> (won: Bool) pre 2/3 post [won] {
            won = flip(0.5); if !won { won = yours() }
        }
        @wlp proc yours() -> (won: Bool) pre 1/3 post [won] {
            won = flip(0.5); if won { won = mine() }
        }";
    assert_verified(source, &[]);
    assert_refuted(&source.replace("2/3", "0.67"), &[]);
}

#[test]
fn a_call_cannot_change_direction() {
    assert_rejected("coproc upper() -> ()\nproc lower() -> () { upper() }", &[]);
    assert_rejected(
        "proc lower() -> (x: UInt)\ncoproc upper() -> () { var x: UInt = lower() }",
        &[],
    );
}
