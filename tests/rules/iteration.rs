//! `@unroll` and `@omega_invariant`, towards both fixed points.

use crate::support::Verdict::{CounterexampleToProperty, Unsound};
use crate::{expect, premise_fails, proof_fails, twin, verifies};

const TICKS: &str = "
@ert proc ticks(start: UInt) -> (x: UInt) pre 2 * start post 0 {
    x = start
    @omega_invariant(n, 2 * (x ⊓ n))
    while x > 0 { reward 2; x = x - 1 }
}";

const DRAINS: &str = "
@wlp coproc drains(start: UInt) -> (x: UInt) pre 1/2 post 1/2 {
    x = start
    @omega_invariant(n, ite(x <= n, 1/2, 1))
    while x > 0 { x = x - 1 }
}";

#[test]
fn a_witness_is_found_for_the_least_fixed_point() {
    verifies(TICKS);
    verifies(&twin(
        TICKS,
        &[("x = start", "x = start + 7"), ("pre 2 * start", "pre 2 * start + 14")],
    ));
    proof_fails(&twin(TICKS, &[("pre 2 * start", "pre 2 * start + 1")]));
}

#[test]
fn a_witness_is_found_for_the_greatest_fixed_point() {
    verifies(DRAINS);
    verifies(&twin(DRAINS, &[("@wlp", "@uwlp"), ("1/2, 1)", "1/2, ∞)")]));
    proof_fails(&twin(DRAINS, &[("pre 1/2", "pre 0.49")]));
}

/// Every constant is a fixed point of a loop that stands still.
#[test]
fn the_sequence_starts_at_the_terminator() {
    proof_fails(&twin(TICKS, &[("reward 2; x = x - 1", ""), ("2 * (x ⊓ n)", "2 * x")]));
    proof_fails(&twin(DRAINS, &[("x = x - 1", ""), ("ite(x <= n, 1/2, 1)", "1/2")]));
}

#[test]
fn the_sequence_is_no_faster_than_the_loop() {
    proof_fails(&twin(TICKS, &[("reward 2", "reward 1")]));
    proof_fails(&twin(DRAINS, &[("x = x - 1", "")]));
}

#[test]
fn the_premises_hold_beyond_the_entry_state() {
    let from_three = twin(TICKS, &[("x = start", "x = 3"), ("pre 2 * start", "pre 6")]);
    verifies(&from_three);
    proof_fails(&twin(&from_three, &[("reward 2", "reward 2 * [x == 3]")]));
}

const RETRY: &str = "
@wp proc retry() -> (go: Bool) pre 3/4 post 1 {
    go = true
    @unroll(3) while go { go = flip(1/2) }
}";

#[test]
fn unrolling_proves_from_one_side_and_refutes_from_the_other() {
    verifies(RETRY);
    proof_fails(&twin(RETRY, &[("3/4", "0.76")]));
    expect(&twin(RETRY, &[("proc", "coproc"), ("3/4", "0.74")]), CounterexampleToProperty);
    expect(&twin(RETRY, &[("proc", "coproc")]), Unsound);
}

#[test]
fn under_wlp_unrolling_ends_in_one() {
    let liberal = twin(RETRY, &[("@wp proc", "@wlp coproc"), ("pre 3/4 post 1", "pre 1/4 post 0")]);
    verifies(&liberal);
    proof_fails(&twin(&liberal, &[("1/4", "0.24")]));
    expect(&twin(&liberal, &[("coproc", "proc"), ("1/4", "0.26")]), CounterexampleToProperty);
}

#[test]
fn another_terminator_is_unknown_under_a_calculus_and_trusted_without() {
    let guessed = twin(RETRY, &[("@unroll(3)", "@unroll(3, 1/2)")]);
    expect(&guessed, Unsound);
    proof_fails(&twin(&guessed, &[("3/4", "1")]));
    assert!(verifies(&twin(&guessed, &[("@wp", "")])).stderr.contains("taken on trust"));
}

#[test]
fn the_terminator_one_bounds_no_larger_post() {
    let doubled =
        twin(RETRY, &[("@wp", ""), ("@unroll(3)", "@unroll(3, 1)"), ("post 1", "post 2")]);
    premise_fails(&twin(&doubled, &[("proc", "coproc"), ("3/4", "7/4")]), "the post is at most 1");
    premise_fails(&twin(&doubled, &[("3/4", "2")]), "the post is at most 1");
}

#[test]
fn the_terminator_one_bounds_nothing_that_grows() {
    let followed_by = |statement: &str| {
        format!(
            "coproc pay() -> () pre 6 post 1 {{ reward 5 }}
            coproc opaque() -> () pre 6 post 1
            coproc idle() -> () pre 1 post 1 {{ }}
            @wlp coproc main() -> (go: Bool) pre 1 post 1 {{
                go = true
                @unroll(1) while go {{ go = false }}
                {statement}
            }}"
        )
    };
    for growing in ["reward 5", "weigh 2", "if + { } else { }", "coassert 2", "pay()", "opaque()"] {
        expect(&followed_by(growing), Unsound);
    }
    for harmless in ["weigh 1/2", "assert 1/2", "idle()"] {
        verifies(&followed_by(harmless));
    }
}
