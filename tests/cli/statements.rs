//! Each statement, distribution and operator has the value that the manual gives it.

use crate::checks::{
    assert_refuted, assert_rejected, assert_twins, assert_value, assert_verified, claim,
};
use crate::support::{Verdict, verify};

#[test]
fn assignments_and_blocks() {
    assert_value("var y: UInt = 3; x = y + 1; x = x * y", "x", "12");
    assert_value("var y: UInt = 3; { var y: UInt = 5; x = y }; label here; x = x + y", "x", "8");
}

#[test]
fn assertions_take_the_minimum_or_maximum() {
    assert_value("assert 2", "3", "2");
    assert_value("assert 4", "3", "3");
    assert_value("coassert 2", "3", "3");
    assert_value("coassert 4", "3", "4");
}

#[test]
fn assumptions_are_implications() {
    assert_value("assume 4", "3", "3");
    assert_value("assert 9; assume 3", "3", "9");
    assert_value("coassume 2", "3", "3");
    assert_value("reward 1; coassume 3", "3", "1");
}

#[test]
fn comparisons_and_validations_give_zero_or_infinity() {
    let capped = |statement| format!("reward 1; assert 8; {statement}");
    for statement in ["compare 3", "cocompare 2", "covalidate", "validate; assume 0"] {
        assert_value(&capped(statement), "3", "9");
    }
    for statement in ["compare 4", "cocompare 3", "validate", "covalidate; assert 0"] {
        assert_value(&capped(statement), "3", "1");
    }
}

#[test]
fn negations_flip_the_value_and_prove_nothing() {
    for (statement, to_infinity, to_zero) in [("negate", "0", "1"), ("conegate", "1", "∞")] {
        let verdict = |post| {
            let source = format!("proc p() -> () post {post} {{ {statement} }}");
            verify(&source, &[]).verdict("p").clone()
        };
        assert_eq!(verdict(to_infinity), Verdict::Unsound);
        assert_eq!(verdict(to_zero), Verdict::CounterexampleToVerification);
    }
}

#[test]
fn havoc_takes_the_worst_or_best_value() {
    assert_value("x = 7; havoc x", "x + 2", "2");
    assert_value("cohavoc x", "x ⊓ 5", "5");
}

#[test]
fn a_variable_without_a_value_works_against_the_claim() {
    assert_twins("proc p() -> (x: UInt) pre 1 post x + 1 { var y: UInt; x = y }", "x + 1", "x");
    assert_twins("coproc p() -> (x: Bool) pre 1 post [x] {}", "pre 1", "pre 0.9");
}

#[test]
fn rewards_and_weights() {
    assert_value("reward 2; tick 0.5", "1", "3.5");
    assert_value("reward 1; weigh 1/3; reward 1", "5", "3");
    assert_value("reward 1; weigh 0", "∞", "1");
}

#[test]
fn observations_drop_runs() {
    assert_value("x = unif(1, 4); observe(x > 2)", "x", "7/4");
}

#[test]
fn branches_and_choices() {
    assert_value("if x == 1 { x = 5 } else if x == 0 { x = 6 } else { x = 7 }", "x", "6");
    for (choice, value) in [("⊓", "2"), ("\\cup", "3"), ("+", "5")] {
        assert_value(&format!("if {choice} {{ x = 2 }} else {{ x = 3 }}"), "x", value);
    }
}

#[test]
fn distributions() {
    assert_value("var b: Bool = flip(0.3); x = [b]", "x", "0.3");
    assert_value("x = 2; var b: Bool = flip(x / 5); x = [b]", "x", "0.4");
    assert_value("var b: Bool = ber(2, 5); x = [b]", "x", "2/7");
    assert_value("x = unif(2, 5)", "x * x", "54/4");
    assert_value("x = binom(4, 1, 2)", "[x == 1]", "32/81");
    assert_value("x = hyper(7, 3, 2)", "[x == 1]", "4/7");
}

#[test]
fn a_computed_probability_is_capped_at_one() {
    let source = "coproc p(q: UReal) -> (b: Bool) pre q ⊓ 1 post [b] { b = flip(q) }";
    assert_twins(source, "⊓ 1", "⊓ 0.9");
}

#[test]
fn impossible_distributions_are_errors() {
    for draw in
        ["Bool = flip(1.5)", "Bool = ber(0, 0)", "UInt = unif(3, 1)", "UInt = hyper(2, 3, 1)"]
    {
        assert_rejected(&format!("var x: {draw}"), &["--raw"]);
    }
}

#[test]
fn unsigned_subtraction_stops_at_zero() {
    assert_twins(&claim("a: Int, b: Int", "(a - b) + b == a"), "Int, b: Int", "UInt, b: UInt");
    assert_twins(&claim("a: EUReal", "a - ∞ == 0"), "a - ∞", "∞ - a");
}

#[test]
fn remainders_are_euclidean() {
    assert_twins(&claim("a: Int, b: Int", "b != 0 ==> a % b >= 0"), ">= 0", "> 0");
    assert_twins(&claim("", "-7 % 3 == 2"), "== 2", "== -1");
}

#[test]
fn division_by_zero_gives_some_value_of_the_type() {
    assert_twins(&claim("x: Real", "x != 0 ==> x / x == 1"), "x != 0", "true");
    assert_twins(&claim("x: Real", "x != 0 ==> 0 / x == 0"), "x != 0", "true");
    assert_twins(&claim("x: UReal", "x / 0 >= 0"), "UReal", "Real");
    assert_twins(&claim("x: UInt", "x % 0 >= 0"), "UInt", "Int");
    assert_twins(&claim("x: UReal, y: UReal", "x == y ==> x / 0 == y / 0"), "x == y", "true");
    assert_refuted(&claim("", "1 / 0 == 0"), &[]);
    assert_refuted(&claim("", "1 / 0 != 0"), &[]);
    assert_verified(&claim("x: UReal", "x == 0 ==> 1 / x == 1 / 0"), &[]);
}
