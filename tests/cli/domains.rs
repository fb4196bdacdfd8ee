//! Uninterpreted types, funcs, axioms and triggers.

use crate::checks::{
    FACTORIAL, assert_contains, assert_refuted, assert_rejected, assert_twins, assert_unproved,
    assert_verified, claim,
};

fn with(declarations: &str, params: &str, formula: &str) -> String {
    format!("{}domain D {{ {declarations} }}", claim(params, formula))
}

#[test]
fn a_domain_has_equality_and_any_number_of_values() {
    let source = with("func f(d: D): Int", "a: D, b: D", "a == b ==> f(a) == f(b)");
    assert_twins(&source, "a == b ==> f(a) == f(b)", "f(a) == f(b) ==> a == b");
    assert_refuted(&with("", "a: D", "exists b: D. a != b"), &[]);
}

#[test]
fn axioms_constrain_funcs() {
    let source = with("func c(): UInt  axiom large c() > 4", "", "c() >= 5");
    assert_twins(&source, ">= 5", ">= 6");
    let involution = "func f(d: D): D  axiom twice forall d: D. f(f(d)) == d";
    assert_twins(&with(involution, "a: D", "f(f(f(a))) == f(a)"), "== f(a)", "== a");
}

#[test]
fn a_query_gets_only_the_axioms_it_depends_on() {
    let declarations = "func f(): Int  func g(): Int  func h(): Int  func alone(): Int
        func viaBody(): Int = f()
        axiom link f() == g()  axiom value g() == 3  axiom absurd h() != h()";
    assert_twins(&with(declarations, "", "viaBody() == 3"), "viaBody() ==", "alone() ==");
    assert_verified(&with(declarations, "", "h() == 3"), &[]);
}

#[test]
fn an_axiom_about_nothing_is_an_error() {
    assert_rejected(&with("axiom idle 1 == 1", "", "true"), &[]);
}

#[test]
fn a_trigger_decides_when_an_axiom_is_used() {
    let declarations = "func f(x: Int): Int  func hint(x: Int): Bool
        axiom grows forall x: Int @trigger(hint(x)). f(x) > x";
    let flags = ["--qi", "e-matching"];
    assert_verified(&with(declarations, "a: Int", "hint(a) ==> f(a) > a"), &flags);
    assert_unproved(&with(declarations, "a: Int", "f(a) > a"), &flags);
}

#[test]
fn a_trigger_must_mention_every_bound_variable() {
    let declarations =
        "func f(x: Int): Int  axiom a forall x: Int, y: Int @trigger(f(x)). f(x) > y";
    assert_rejected(&with(declarations, "", "true"), &[]);
}

#[test]
fn unsigned_results_are_not_negative() {
    for (unsigned, signed) in [("UInt", "Int"), ("UReal", "Real")] {
        let func = format!("func f(x: Int): {unsigned}");
        assert_twins(&with(&func, "a: Int", "f(a) >= 0"), unsigned, signed);
        assert_twins(&with(&func, "", "!(exists a: Int. f(a) < 0)"), unsigned, signed);
    }
}

#[test]
fn funcs_take_and_give_infinity() {
    let func = "func f(x: EUReal): EUReal";
    assert_twins(&with(func, "a: EUReal", "a == ∞ ==> f(a + 1) == f(a)"), "a == ∞", "true");
    assert_twins(&with(func, "a: EUReal", "f(a) <= ∞"), "<=", "<");
    let doubling = "func f(x: EUReal, n: UInt): EUReal = ite(n == 0, x, 2 * f(x, n - 1))";
    assert_twins(&with(doubling, "a: EUReal", "f(a, 1) >= a"), ">=", ">");
}

#[test]
fn a_definition_holds_only_for_arguments_of_its_types() {
    // At -1, this would read f(-1) = f(-1) + 1.
    let func = "func f(n: UInt): Int = ite(n == 0, 0, f(n - 1) + 1)";
    for encoding in crate::support::ENCODINGS {
        let flags = ["--fe", encoding, "--no-partial-strengthening"];
        assert_unproved(&with(func, "n: UInt", "f(n) == 1"), &flags);
    }
}

#[test]
fn closed_calls_are_evaluated_without_flags() {
    let source = format!("{FACTORIAL}{}", claim("", "fac(25) == 15511210043330985984000000"));
    assert_twins(&source, "984000000", "984000001");
    let parity = "func even(n: UInt): Bool = ite(n == 0, true, odd(n - 1))
        func odd(n: UInt): Bool = ite(n == 0, false, even(n - 1))";
    assert_twins(&with(parity, "", "even(300)"), "300", "301");
}

#[test]
fn the_output_says_which_encoding_worked() {
    let sum = "func sum(n: UInt): UInt = ite(n == 0, 0, n + sum(n - 1))";
    let source = with(sum, "n: UInt", "sum(n + 4) == sum(n) + 4 * n + 10");
    assert_unproved(&source, &["--fe", "fuel-param", "--qi", "e-matching"]);
    assert_contains(&assert_verified(&source, &[]).stdout, "decided with");
}

#[test]
fn a_false_claim_about_a_recursive_func_gets_a_concrete_counterexample() {
    let run = assert_refuted(&format!("{FACTORIAL}{}", claim("n: UInt", "fac(n) <= 100")), &[]);
    assert_contains(&run.stdout, "Counter-example to property found");
    assert_contains(&run.stdout, "n = 5");
}
