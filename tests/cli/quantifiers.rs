//! Quantifiers that reach the solver.

use crate::checks::{assert_twins, assert_unproved, assert_verified, claim};

#[test]
fn alternating_quantifiers() {
    assert_twins(&claim("", "forall a: Int. exists b: Int. b < a"), "b: Int", "b: UInt");
    assert_twins(&claim("", "exists a: UInt. forall b: UInt. a <= b"), "<=", "<");
    let dense = "forall a: Real, c: Real. a < c ==> (exists b: Real. a < b && b < c)";
    assert_twins(&claim("", dense), "b: Real", "b: Int");
}

#[test]
fn quantifiers_in_hypotheses() {
    assert_twins(
        &claim("x: UReal", "(forall e: UReal. e > 0 ==> x < e) ==> x == 0"),
        "e > 0",
        "e > 1",
    );
    assert_twins(&claim("n: Int", "(exists k: Int. n == 2 * k) ==> n != 7"), "7", "8");
}

#[test]
fn a_binder_ranges_over_its_type() {
    assert_twins(&claim("", "forall x: UReal. x + 1 > x"), "UReal", "EUReal");
    assert_twins(&claim("", "exists x: EUReal. forall y: EUReal. y <= x"), "<=", "<");
    assert_twins(&claim("", "(sup b: Bool. 2 + [b]) == 3"), "sup", "inf");
}

#[test]
fn attained_extrema_on_both_sides_of_an_inequality() {
    for (extremum, value) in [("inf x: UInt. x + n", "n"), ("sup x: UInt. x ⊓ n", "n")] {
        assert_twins(&claim("n: UInt", &format!("({extremum}) <= {value}")), "<=", "<");
        assert_twins(&claim("n: UInt", &format!("({extremum}) >= {value}")), ">=", ">");
    }
}

#[test]
fn extrema_need_not_be_attained() {
    assert_twins(&claim("", "(sup x: UReal. [x < 1] * x) == 1"), "== 1", "< 1");
    assert_twins(&claim("", "(inf x: UReal. ite(x > 2, x, 5)) == 2"), "== 2", "> 2");
    assert_twins(&claim("", "(sup x: UReal. x) == ∞"), "==", "<");
}

#[test]
fn infinity_does_not_distribute_over_an_infimum_that_is_not_attained() {
    let source = "proc p() -> () pre 1 post ∞ * (inf x: UReal. ite(x > 0, x, 1) + 0.1) {}";
    assert_twins(source, " + 0.1", "");
    let source = "proc p() -> () post !(inf x: UReal. ite(x > 0, x, 1)) {}";
    assert_twins(source, "x > 0", "x > 0.1");
}

#[test]
fn nested_extrema_do_not_commute() {
    let game = |outer, inner| claim("", &format!("({outer}. {inner}. [a == b]) == 1"));
    assert_verified(&game("inf a: UInt", "sup b: UInt"), &[]);
    assert_unproved(&game("sup b: UInt", "inf a: UInt"), &[]);
    assert_verified(&game("sup b: UInt", "inf a: UInt").replace("== 1", "== 0"), &[]);
}

#[test]
fn each_outcome_of_a_coin_gets_its_own_choice() {
    let source = "proc p() -> (x: UInt, y: UInt) pre 1 post [x == y] { x = unif(0, 1); cohavoc y }";
    assert_twins(source, "x = unif(0, 1); cohavoc y", "cohavoc y; x = unif(0, 1)");
    let source =
        "coproc p() -> (x: UInt, y: UInt) pre 0.5 post [x == y] { cohavoc y; x = unif(0, 1) }";
    assert_twins(source, "cohavoc y; x = unif(0, 1)", "x = unif(0, 1); cohavoc y");
}

#[test]
fn limits_that_are_approached_at_infinity() {
    assert_twins(&claim("", "(sup n: UInt. n) == ∞"), "n) ==", "n ⊓ 5) ==");
    for (true_claim, false_claim) in [
        (
            "coproc p() -> () pre 0 post inf n: UInt. 1 / (n + 1) {}",
            "coproc p() -> () pre 0 post inf n: UInt. 1 / (n + 1) + 0.001 {}",
        ),
        (
            "proc p() -> () pre 1 post sup n: UInt. n / (n + 1) {}",
            "proc p() -> () pre 1 post sup n: UInt. n / (2 * n + 1) {}",
        ),
    ] {
        assert_verified(true_claim, &[]);
        assert_unproved(false_claim, &["--timeout", "1"]);
    }
}

#[test]
fn nested_linear_extrema_are_decided() {
    assert_twins(&claim("", "(inf x: UReal. sup y: UReal. [y < x] * y + 1) == 1"), "== 1", "== 2");
    let attained = "forall x: UInt. (sup y: UInt. [y < x] * (y + 1)) == x";
    assert_twins(&claim("", attained), "== x", "== x + 1");
}
