//! `@cwp`, `observe` and `@evidence`.

use crate::support::Verdict::{CounterexampleToProperty, Unsound};
use crate::{expect, is_error, premise_fails, proof_fails, twin, verifies};

const DIE: &str = "
@cwp proc high() -> (face: UInt) pre 5 post face {
    face = unif(1, 6)
    observe(face > 3)
}";

#[test]
fn the_bound_is_on_the_quotient() {
    verifies(DIE);
    verifies(&twin(DIE, &[("proc", "coproc")]));
    expect(&twin(DIE, &[("pre 5", "pre 5.01")]), CounterexampleToProperty);
    expect(&twin(DIE, &[("proc", "coproc"), ("pre 5", "pre 4.99")]), CounterexampleToProperty);
}

#[test]
fn the_evidence_must_be_possible_unless_the_bound_is_trivial() {
    for (kind, trivial) in [("proc", "pre 0"), ("coproc", "pre ∞")] {
        let impossible = twin(DIE, &[("proc", kind), ("face > 3", "face > 6")]);
        premise_fails(&impossible, "the observations hold with a probability above 0");
        verifies(&twin(&impossible, &[("pre 5", trivial)]));
    }
}

#[test]
fn a_quotient_is_no_specification_for_a_caller() {
    let caller = format!("{DIE} proc caller() -> (x: UInt) pre 5 post x {{ x = high() }}");
    is_error(&caller, "a procedure under `@cwp` cannot be called");
    is_error(&twin(&caller, &[("proc caller", "@wp proc caller")]), "cannot call one under `@cwp`");
}

/// `N = D = 1/3`
const SURVIVOR: &str = "
@cwp coproc survivor() -> (go: Bool) pre 1 post 1 {
    go = true
    @evidence(ite(go, 1/3, 1))
    @invariant(ite(go, 1/3, 1))
    while go {
        var alive: Bool = flip(1/2)
        observe(alive)
        go = flip(1/2)
    }
}";

const EVIDENCE: &str = "@evidence(ite(go, 1/3, 1))";

#[test]
fn the_evidence_of_a_loop_is_inductive() {
    verifies(SURVIVOR);
    proof_fails(&twin(SURVIVOR, &[("pre 1", "pre 0.99")]));
    proof_fails(&twin(SURVIVOR, &[("pre 1", "pre 2/3"), (EVIDENCE, "@evidence(ite(go, 1/2, 1))")]));
    is_error(&twin(SURVIVOR, &[(EVIDENCE, "")]), "this loop needs `@evidence(J)`");
    is_error(&twin(SURVIVOR, &[("@cwp", "@wp")]), "`@evidence` needs a procedure under `@cwp`");
}

#[test]
fn runs_that_never_end_count_once_in_the_evidence() {
    let stuck = "
    @cwp coproc stuck() -> (go: Bool) pre 1/2 post 1 {
        go = flip(1/2)
        @evidence(1) @invariant([!go]) while go { }
    }";
    verifies(stuck);
    let inflated =
        twin(stuck, &[("pre 1/2", "pre 1/4"), ("@evidence(1)", "@evidence(ite(go, 3, 1))")]);
    premise_fails(&inflated, "the invariant is at most 1");
}

#[test]
fn a_proc_bounds_the_evidence_from_above() {
    // Unrolling gives `N ≥ 10/32` and `D ≤ 11/32`.
    let unrolled = twin(
        SURVIVOR,
        &[
            ("coproc", "proc"),
            ("pre 1", "pre 10/11"),
            ("@invariant(ite(go, 1/3, 1))", "@unroll(3)"),
        ],
    );
    assert!(expect(&unrolled, Unsound).stdout.contains("`@unroll(k)` alone"));
    let unrolled = twin(&unrolled, &[(EVIDENCE, "")]);
    verifies(&unrolled);
    proof_fails(&twin(&unrolled, &[("10/11", "0.91")]));
    let upper = twin(&unrolled, &[("proc", "coproc"), ("10/11", "1")]);
    assert!(expect(&upper, Unsound).stdout.contains("`@evidence(J)`"));
}

#[test]
fn optional_stopping_shows_that_a_later_observation_is_possible() {
    let source = |pre: &str| {
        format!(
            "@cwp proc p() -> (won: Bool) pre {pre} post [won] {{
                var go: Bool = true
                won = false
                @ost(ite(go, 0.5, [won]), 2 * [go], 1, [won])
                while go {{ go = flip(0.5) won = flip(0.5) }}
                observe(won)
            }}"
        )
    };
    let verdict = |pre| crate::support::verify(&source(pre), &[]).verdict("p").clone();
    assert_eq!(verdict("0.5"), crate::support::Verdict::Verified);
    assert_eq!(verdict("1.01"), crate::support::Verdict::CounterexampleToVerification);
}
