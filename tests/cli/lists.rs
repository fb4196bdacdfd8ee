//! Lists.

use crate::checks::{
    assert_contains, assert_refuted, assert_twins, assert_unproved, assert_verified, claim,
};

#[test]
fn store_changes_one_element_and_keeps_the_length() {
    let params = "l: []Int, i: UInt, j: UInt";
    assert_twins(&claim(params, "select(store(l, i, 7), i) == 7"), "), i)", "), j)");
    let elsewhere = "i != j ==> select(store(l, i, 7), j) == select(l, j)";
    assert_twins(&claim(params, elsewhere), "i != j", "true");
    assert_twins(&claim(params, "len(store(l, i, 7)) == len(l)"), "==", ">");
}

#[test]
fn lists_with_the_same_elements_are_equal() {
    let formula = "len(a) == 1 && len(b) == 1 && select(a, 0) == select(b, 0) ==> a == b";
    assert_twins(&claim("a: []Int, b: []Int", formula), "len(b) == 1", "len(b) == 2");
    assert_twins(&claim("l: []Int, i: UInt", "i >= len(l) ==> store(l, i, 7) == l"), ">=", "<");
}

#[test]
fn a_func_cannot_tell_equal_lists_apart() {
    let formula = "len(a) == 0 && len(b) == 0 ==> f(a) == f(b)";
    let source = claim("a: []Int, b: []Int", formula) + "domain D { func f(l: []Int): Int }";
    assert_twins(&source, "len(b) == 0", "len(b) == 1");
}

#[test]
fn equal_lists_may_differ_beyond_their_ends() {
    let formula = "a == b && f(a) > 0 && len(a) == 1 ==> select(a, 0) == select(b, 0)";
    let source = claim("a: []Int, b: []Int", formula) + "domain D { func f(l: []Int): Int }";
    assert_twins(&source, "len(a) == 1", "len(a) == 0");
}

#[test]
fn a_func_ignores_a_store_that_changes_nothing() {
    let formula = "i >= len(l) ==> f(store(l, i, 7)) == f(l)";
    let source = claim("l: []Int, i: UInt", formula) + "domain D { func f(l: []Int): Int }";
    assert_twins(&source, "i >= len(l)", "i + 1 >= len(l)");
}

#[test]
fn an_axiom_that_reads_beyond_the_end_proves_nothing_false() {
    let source = claim("l: []Int", "head(store(l, 0, 1)) < head(store(l, 0, 2))")
        + "domain D {
            func head(l: []Int): Int
            axiom first forall l: []Int. head(l) == select(l, 0)
        }";
    assert_verified(&source, &[]);
    assert_unproved(&source.replace("2)))", "2)) ==> len(l) > 0)"), &[]);
}

#[test]
fn nested_lists_are_equal_by_their_inner_elements() {
    let formula = "len(a) == 1 && len(b) == 1 && len(select(a, 0)) == 0 && len(select(b, 0)) == 0
        ==> a == b";
    assert_twins(&claim("a: [][]Int, b: [][]Int", formula), "0)) == 0", "0)) <= 1");
    let written = "select(select(store(m, 1, store(select(m, 1), 2, 9)), 1), 2) == 9";
    assert_twins(&claim("m: [][]Int", written), "1), 2) ==", "0), 2) ==");
}

#[test]
fn lengths_and_unsigned_elements_are_not_negative() {
    assert_verified(&claim("m: [][]Int, i: UInt", "len(select(m, i)) > -1"), &[]);
    assert_twins(&claim("l: []UReal, i: UInt", "select(l, i) >= 0"), "UReal", "Real");
    assert_twins(&claim("m: [][]UInt", "select(select(m, 3), 4) >= 0"), "UInt", "Int");
    assert_twins(&claim("", "forall l: []UInt. select(l, 0) >= 0"), "UInt", "Int");
    let source = claim("", "select(f(), 0) >= 0") + "domain D { func f(): []UInt }";
    assert_twins(&source, "UInt", "Int");
}

#[test]
fn an_element_may_be_infinite() {
    assert_twins(&claim("l: []EUReal", "select(l, 0) + 1 >= select(l, 0)"), ">=", ">");
    assert_twins(&claim("l: []EUReal, i: UInt", "select(store(l, 0, ∞), 0) > 9"), "∞), 0", "∞), i");
}

#[test]
fn counterexamples_show_the_elements() {
    for (ty, facts, shown) in [
        ("[]Int", "len(l) == 2 && select(l, 0) == -4 && select(l, 1) == 9", "l = [-4, 9]"),
        ("[]EUReal", "len(l) == 1 && select(l, 0) == ∞", "l = [∞]"),
        (
            "[][]Bool",
            "len(l) == 1 && len(select(l, 0)) == 1 && select(select(l, 0), 0)",
            "[[true]]",
        ),
    ] {
        let run = assert_refuted(&claim(&format!("l: {ty}"), &format!("!({facts})")), &[]);
        assert_contains(&run.stdout, shown);
    }
}

#[test]
fn a_func_on_equal_lists_under_a_quantifier_refutes_no_true_claim() {
    let source = "domain D { func g(l: []Int, i: Int): Int }
        proc p(a: []Int, b: []Int) -> () pre ?(a == b && forall i: Int. g(a, i) > 0) post ?(g(b, 0) > 0) {}";
    let run = crate::support::verify(source, &["--timeout", "5"]);
    assert_ne!(*run.verdict("p"), crate::support::Verdict::CounterexampleToProperty);
}
