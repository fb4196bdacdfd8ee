//! Calculi: which proofs count, and what a caller may take from a callee.

use crate::support::Verdict::{CounterexampleToProperty, Unsound};
use crate::{expect, is_error, premise_fails, proof_fails, twin, verifies};

/// A loop that never ends, on line 3.
fn endless(head: &str, pre: &str, rule: &str) -> String {
    format!("{head} endless() -> () pre {pre} post 0\n{{\n{rule} while true {{ }}\n}}\n")
}

#[test]
fn an_unsound_proof_names_statement_direction_and_remedy() {
    for (head, pre, rule, direction, remedy) in [
        ("@wp proc", "1", "@invariant(1)", "over-approximates", "`@omega_invariant`"),
        ("@ert proc", "1", "@k_induction(2, 1)", "over-approximates", "`@ost`"),
        ("@wlp coproc", "0", "@invariant(0)", "under-approximates", "`@unroll(k)`"),
        ("@uwlp coproc", "0", "@invariant(0)", "under-approximates", "`@omega_invariant`"),
        ("@wp coproc", "0", "@unroll(2)", "under-approximates", "`@invariant`"),
        ("@wlp proc", "1", "@unroll(2)", "over-approximates", "`@invariant`"),
        ("@wp coproc", "0", "@omega_invariant(n, 0)", "under-approximates", "`@k_induction`"),
        ("proc", "1", "@unroll(2, ∞)", "over-approximates", "`@invariant`"),
        ("coproc", "0", "@ast(false, 0, v, 1, 1)", "under-approximates", "`@past`"),
        (
            "coproc",
            "0",
            "@strengthen(false) @invariant(0)",
            "under-approximates",
            "without `@strengthen`",
        ),
    ] {
        let stdout = expect(&endless(head, pre, rule), Unsound).stdout;
        for part in ["test.heyvl:3:1", direction, remedy] {
            assert!(stdout.contains(part), "no `{part}` in:\n{stdout}");
        }
    }
}

#[test]
fn each_calculus_gives_divergence_its_value() {
    verifies(&endless("@wp coproc", "0", "@invariant(0)"));
    verifies(&endless("@wlp proc", "1", "@invariant(1)"));
    verifies(&endless("@uwlp proc", "∞", "@invariant(∞)"));
    verifies(&endless("proc", "∞", "@invariant(∞)"));
    verifies(&endless("coproc", "0", "@invariant(0)"));
}

#[test]
fn an_approximation_counts_in_every_kind_of_branch() {
    for branch in ["true", "⊓", "⊔", "+"] {
        let inner = "@invariant(1) while true { }";
        let source =
            format!("@wp proc p() -> () pre 1 post 1 {{ if {branch} {{ {inner} }} else {{ }} }}");
        expect(&source, Unsound);
    }
}

#[test]
fn negation_gives_neither_proof_nor_refutation() {
    let negated = "proc p() -> () pre 1 post 0 { negate }";
    expect(negated, Unsound);
    proof_fails(&twin(negated, &[("post 0", "post 1")]));
}

#[test]
fn a_failed_invariant_refutes_nothing_but_a_sound_one_from_the_other_side_does() {
    proof_fails(&endless("@wlp proc", "1", "@invariant(1/2)"));
    expect(&endless("@wp proc", "1", "@invariant(1/2)"), CounterexampleToProperty);
}

#[test]
fn under_wlp_an_invariant_is_at_most_one() {
    for rule in ["@invariant(2)", "@k_induction(2, 2)"] {
        premise_fails(&endless("@wlp proc", "2", rule), "the invariant is at most 1");
    }
}

#[test]
fn a_post_above_one_is_read_as_uwlp() {
    let embedded = twin(&endless("@wlp proc", "∞", "@invariant(∞)"), &[("post 0", "post ?(true)")]);
    assert!(verifies(&embedded).stderr.contains("`@wlp` is read as `@uwlp`"));
    let upper = endless("@wlp coproc", "1", "@unroll(1)");
    assert_eq!(verifies(&upper).stderr, "");
    proof_fails(&twin(&upper, &[("post 0", "post 2")]));
}

#[test]
fn a_limit_that_needs_induction_is_a_warning() {
    let source = "
    domain Powers { func halves(n: UInt): UReal = ite(n == 0, 1, halves(n - 1) / 2) }
    @wlp proc p(n: UInt) -> () pre halves(n) post 0 { @invariant(halves(n)) while true { } }";
    let run = verifies(source);
    assert!(run.stderr.contains("could not check"), "{}", run.stderr);
}

#[test]
fn past_is_no_upper_bound_under_uwlp() {
    let retry = "@wp coproc retry() -> (go: Bool) pre 2 post 0 {
        go = true
        @past(2 * [go], 1/2, 1) while go { go = flip(1/2) }
    }";
    verifies(retry);
    expect(&twin(retry, &[("@wp", "@uwlp")]), Unsound);
    let caller = "@uwlp coproc caller() -> (go: Bool) pre 2 post 0 { go = retry() }";
    let called = twin(retry, &[("@wp", "")]) + caller;
    expect(&called, Unsound);
    verifies(&twin(&called, &[("@uwlp", "@wp")]));
}

#[test]
fn recursion_is_a_proof_from_the_side_of_induction_only() {
    let recursive = |head| format!("{head} p() -> () pre 1 post 1 {{ p() }}");
    for head in ["@wp coproc", "@ert coproc", "@wlp proc", "@uwlp proc", "proc", "coproc"] {
        verifies(&recursive(head));
    }
    for head in ["@wp proc", "@ert proc", "@wlp coproc", "@uwlp coproc"] {
        is_error(&recursive(head), "recursion proves no");
    }
    is_error("@wp proc p() -> () { q() } proc q() -> () { p() }", "recursion proves no");
    premise_fails("@wlp proc p() -> () pre 2 post 1 { p() }", "the callee's pre is at most 1");
}

#[test]
fn calculi_do_not_mix_even_through_a_procedure_without_one() {
    let through = |callee: String, kind: &str, calculus: &str, pre: &str| {
        format!(
            "{callee} {kind} between() -> () pre {pre} post 0 {{ endless() }}
            {calculus} {kind} caller() -> () pre {pre} post 0 {{ between() }}"
        )
    };
    let liberal = through(endless("@wlp proc", "1", "@invariant(1)"), "proc", "@wlp", "1");
    verifies(&liberal);
    let strict = twin(&liberal, &[("@wlp proc caller", "@wp proc caller")]);
    expect(&strict, Unsound);
    is_error(&twin(&strict, &[("{ between() }", "{ endless() }")]), "cannot call one under `@wlp`");

    let bounded = through(endless("@wlp coproc", "1", "@unroll(1)"), "coproc", "@wlp", "1");
    verifies(&bounded);
    expect(&twin(&bounded, &[("@wlp coproc caller", "@uwlp coproc caller")]), Unsound);
}

#[test]
fn under_wlp_a_callee_counts_divergence_at_most_once() {
    let source = "
    proc half() -> () pre 1/2 post 0 {
        var stuck: Bool = flip(1/2)
        @invariant([stuck]) while stuck { }
    }
    @wlp proc caller() -> () pre 1/2 post 0 { half() }";
    verifies(source);
    let doubled = twin(source, &[("pre 1/2", "pre 1"), ("[stuck]", "2 * [stuck]")]);
    premise_fails(&doubled, "the callee's invariant is at most 1");
}

/// Such a callee is itself read as `@uwlp`, so nothing limits its invariants.
#[test]
fn under_wlp_a_callee_has_a_post_of_at_most_one() {
    let source = "
    @wlp proc half() -> (stuck: Bool) pre 1 post 2 * [stuck] {
        stuck = flip(1/2)
        @invariant(2 * [stuck]) while stuck { }
    }
    @wlp proc caller() -> (stuck: Bool) pre 1 post 0 {
        stuck = half()
        assume ?(!stuck)
    }";
    premise_fails(source, "the callee's post is at most 1");
}

#[test]
fn a_lemma_that_counts_down_suits_every_calculus() {
    let source = "
    proc lemma(n: UInt) -> () pre 1 post 1 { if n > 0 { lemma(n - 1) } }
    @wp proc caller() -> () pre 1 post 1 { lemma(3) }";
    verifies(source);
    expect(&twin(source, &[("n - 1", "n")]), Unsound);
    expect(&twin(source, &[("n > 0", "n >= 0")]), Unsound);
}
