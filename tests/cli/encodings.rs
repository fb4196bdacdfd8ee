//! `--function-encoding` and its companions.

use std::collections::BTreeSet;

use crate::checks::{assert_contains, assert_unproved, assert_verified, claim, output};
use crate::support::{ENCODINGS, Verdict, verify};

const SUM: &str = "domain Sum { func sum(n: UInt): UInt = ite(n == 0, 0, n + sum(n - 1)) }\n";
pub const ONE_STEP: &str = "sum(n + 1) == sum(n) + n + 1";
const FOUR_STEPS: &str = "sum(n + 4) == sum(n) + 4 * n + 10";

pub fn about_sum(formula: &str) -> String {
    format!("{SUM}{}", claim("n: UInt", formula))
}

fn proves(source: &str, flags: &[&str]) -> bool {
    let run = verify(source, &[&["--qi", "e-matching", "--rlimit", "500000"], flags].concat());
    assert!(matches!(run.exit_code, Some(0 | 1)), "{flags:?}: {}", output(&run));
    *run.verdict("claim") == Verdict::Verified
}

fn proving_encodings(source: &str) -> Vec<&'static str> {
    ENCODINGS.into_iter().filter(|encoding| proves(source, &["--fe", encoding])).collect()
}

fn smt(encoding: &str) -> String {
    let flags = ["--function-encoding", encoding, "--print-smt", "--no-verify"];
    verify(&about_sum(ONE_STEP), &flags).stdout
}

#[test]
fn every_encoding_proves_one_unfolding_and_nothing_false() {
    assert_eq!(proving_encodings(&about_sum(ONE_STEP)), ENCODINGS);
    assert_eq!(proving_encodings(&about_sum("sum(n + 1) == sum(n) + n")), [""; 0]);
}

#[test]
fn only_encodings_without_fuel_unfold_open_calls_at_will() {
    let expected = ["axiomatic", "decreasing", "define-fun-rec"];
    assert_eq!(proving_encodings(&about_sum(FOUR_STEPS)), expected);
}

#[test]
fn computation_unfolds_closed_calls_without_fuel() {
    let source = about_sum("sum(9) == 45");
    for plain in ["fuel-param", "fuel-mono"] {
        assert!(!proves(&source, &["--fe", plain]), "{plain}");
        assert!(proves(&source, &["--fe", &format!("{plain}-computation")]), "{plain}");
    }
}

#[test]
fn axiomatic_leaves_the_pattern_of_the_definition_to_z3() {
    // The goal has no call `total(n)`, so only a pattern from the body leads to it.
    let source = claim("n: UInt", "total(0) == 0 ==> step(n) < 5")
        + "domain D {
            func step(n: UInt): UInt
            func total(n: UInt): UInt = step(n) + ite(n == 0, 0, total(n - 1))
            axiom small forall n: UInt @trigger(total(n)). total(n) < 5
        }";
    assert!(proves(&source, &["--fe", "axiomatic"]));
    assert!(!proves(&source, &["--fe", "decreasing"]));
    let patterns = |encoding| smt(encoding).matches(":pattern").count();
    assert_eq!(patterns("axiomatic") + 1, patterns("decreasing"));
}

#[test]
fn each_encoding_has_its_own_smt_text() {
    let signs = ["(define-funs-rec", "sort.Fuel", "func.sum.2", "Lit."];
    let expected: [&[&str]; 7] = [
        &[],
        &[],
        &["sort.Fuel"],
        &["func.sum.2"],
        &["sort.Fuel", "Lit."],
        &["func.sum.2", "Lit."],
        &["(define-funs-rec"],
    ];
    let texts = ENCODINGS.map(smt);
    for (text, expected) in texts.iter().zip(expected) {
        let found: Vec<_> = signs.into_iter().filter(|sign| text.contains(sign)).collect();
        assert_eq!(found, expected, "{text}");
    }
    assert_eq!(BTreeSet::from_iter(&texts).len(), ENCODINGS.len());
    assert_eq!(smt("recfun"), smt("define-fun-rec"));
}

#[test]
fn max_fuel_is_the_number_of_unfoldings() {
    for encoding in ["fuel-param", "fuel-mono"] {
        let source = about_sum("n == 3 ==> sum(n) == 6");
        assert!(proves(&source, &["--fe", encoding, "--max-fuel", "4"]), "{encoding}");
        assert!(!proves(&source, &["--fe", encoding, "--max-fuel", "3"]), "{encoding}");
    }
}

#[test]
fn computable_lets_an_uninterpreted_call_count_as_closed() {
    let source = format!(
        "{}domain Size {{ func size(): UInt @computable  axiom nine size() == 9 }}",
        about_sum("sum(size()) == 45")
    );
    for encoding in ["fuel-param-computation", "fuel-mono-computation"] {
        assert!(proves(&source, &["--fe", encoding]), "{encoding}");
        assert!(!proves(&source.replace("@computable", ""), &["--fe", encoding]), "{encoding}");
    }
}

#[test]
fn without_the_synonym_axiom_a_true_claim_may_fail_but_is_not_refuted() {
    for encoding in ["fuel-param", "fuel-mono"] {
        let flags = ["--fe", encoding, "--max-fuel", "1", "--no-synonym-axiom"];
        assert!(proves(&about_sum(ONE_STEP), &flags[..4]));
        let run =
            assert_unproved(&about_sum(ONE_STEP), &[&flags[..], &["--qi", "e-matching"]].concat());
        assert_ne!(*run.verdict("claim"), Verdict::CounterexampleToProperty);
    }
}

#[test]
fn each_way_of_instantiating_proves_its_own_claims() {
    let domain = |trigger| {
        format!(
            "domain D {{
                func f(x: Int): Int  func never(x: Int): Int
                axiom grows forall x: Int @trigger({trigger}(x)). f(x) > x
            }}{}",
            claim("a: Int", "f(a) > a")
        )
    };
    for (how, by_pattern, by_model) in [
        ("all", true, true),
        ("e-matching", true, false),
        ("mbqi", true, true),
        ("none", false, false),
    ] {
        let proved = ["f", "never"].map(|trigger| proves(&domain(trigger), &["--qi", how]));
        assert_eq!(proved, [by_pattern, by_model], "{how}");
    }
    let run = assert_verified(&domain("f"), &["--quantifier-instantiation", "mbqi", "--print-smt"]);
    assert_contains(&run.stdout, ":ematching false");
}
