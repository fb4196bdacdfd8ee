//! For each premise, a false claim that nothing else stops, beside a true twin.

use crate::{premise_fails, proof_fails, twin, verifies};

/// A fair walk that stops at 0.
const WALK: &str = "
@wp proc walk(start: UInt) -> (x: UInt) pre 1 post 1 {
    x = start
    @ast(true, x, v, 1/2, 1)
    while x > 0 {
        var down: Bool = flip(1/2)
        if down { x = x - 1 } else { x = x + 1 }
    }
}";

const STANDS_STILL: (&str, &str) = ("if down { x = x - 1 } else { x = x + 1 }", "");

#[test]
fn ast_needs_a_positive_probability() {
    verifies(WALK);
    premise_fails(&twin(WALK, &[STANDS_STILL, ("v, 1/2", "v, 0")]), "the probability is above 0");
}

#[test]
fn ast_needs_a_positive_decrease() {
    premise_fails(&twin(WALK, &[STANDS_STILL, ("1/2, 1)", "1/2, 0)")]), "the decrease is above 0");
}

#[test]
fn ast_needs_progress() {
    premise_fails(&twin(WALK, &[STANDS_STILL]), "the variant drops by the decrease");
}

#[test]
fn ast_needs_a_supermartingale_and_shows_a_state() {
    let run = premise_fails(&twin(WALK, &[("x + 1", "x + 2")]), "the variant does not grow");
    assert!(run.stdout.contains("x = "), "{}", run.stdout);
}

#[test]
fn ast_premises_hold_for_every_choice() {
    let choice = |other: &str| {
        twin(WALK, &[("x = x + 1", &format!("if ⊓ {{ x = x + 1 }} else {{ {other} }}"))])
    };
    verifies(&choice("x = x"));
    premise_fails(&choice("x = x + 2"), "the variant does not grow");
    let havoc = twin(WALK, &[("if down", "havoc down; if down"), ("x + 1", "x")]);
    premise_fails(&havoc, "the variant drops by the decrease");
}

#[test]
fn ast_needs_a_decrease_that_does_not_fade() {
    let halving = "
    @wp proc halving() -> (x: UReal) pre 1 post 1 {
        x = 1
        @ast(true, x, v, 1, 1/8)
        while x > 1/4 { x = x / 2 }
    }";
    verifies(halving);
    let endless = twin(halving, &[("x > 1/4", "x > 0"), ("1/8", "ite(v > 0, v / 2, 1)")]);
    premise_fails(&endless, "the decrease does not grow");
}

/// The chances to stop are 1/2, 1/4, .., so some runs never do.
#[test]
fn ast_needs_a_probability_that_does_not_fade() {
    let fading = "
    @wp proc fading() -> (x: UReal) pre 1 post 1 {
        x = 1/2
        @ast(x <= 1/2, x, v, ite(v > 0, v ⊓ 1, 1), 1)
        while x > 0 {
            var stop: Bool = flip(x)
            if stop { x = 0 } else { x = x / 2 }
        }
    }";
    premise_fails(fading, "the probability does not grow");
    verifies(&twin(fading, &[("flip(x)", "flip(1/2)"), ("ite(v > 0, v ⊓ 1, 1)", "1/2")]));
}

const EVEN: &str = "
@wp proc even() -> (x: Int) pre 1 post [x == 0] {
    x = 6
    @ast(x >= 0, ite(x > 0, 1, 0), v, 1/2, 1)
    while x != 0 {
        var stop: Bool = flip(1/2)
        if stop { x = 0 } else { x = x + 2 }
    }
}";

#[test]
fn ast_needs_its_invariant_kept_and_established() {
    verifies(EVEN);
    let trap = ("if stop {", "if x < 0 { } else if stop {");
    verifies(&twin(EVEN, &[trap]));
    premise_fails(&twin(EVEN, &[trap, ("x + 2", "-1")]), "every iteration keeps the invariant");
    proof_fails(&twin(EVEN, &[trap, ("x = 6", "x = -6")]));
}

#[test]
fn a_terminating_loop_is_not_skip() {
    proof_fails(&twin(EVEN, &[("post [x == 0]", "post [x == 6]")]));
    verifies(&twin(COUNTDOWN, &[("post 1", "post [x == 0]")]));
    proof_fails(&twin(COUNTDOWN, &[("post 1", "post [x == start]")]));
}

const COUNTDOWN: &str = "
@wp proc countdown(start: UInt) -> (x: UInt) pre 1 post 1 {
    x = start
    @past(x, 1/2, 1)
    while x > 0 { x = x - 1 }
}";

#[test]
fn past_needs_a_finite_ranking_function() {
    let run = verifies(COUNTDOWN);
    assert!(run.stdout.contains("times in expectation"), "{}", run.stdout);
    let endless = twin(COUNTDOWN, &[("x = x - 1", ""), ("@past(x", "@past(?(x > 0)")]);
    premise_fails(&endless, "the ranking function is finite");
}

#[test]
fn past_needs_a_decrease_for_every_choice() {
    for choice in ["⊓", "⊔"] {
        let body = |other| format!("if {choice} {{ x = x - 1 }} else {{ x = x - {other} }}");
        verifies(&twin(COUNTDOWN, &[("x = x - 1", &body(2))]));
        premise_fails(&twin(COUNTDOWN, &[("x = x - 1", &body(0))]), "lowers the ranking function");
    }
}

#[test]
fn past_counts_rewards() {
    let edits = [("@wp proc", "@ert coproc"), ("pre 1 post 1", "pre start post 0")];
    let costing = |cost: &str| {
        twin(&twin(COUNTDOWN, &edits), &[("{ x =", &format!("{{ reward {cost}; x ="))])
    };
    verifies(&costing("1/2"));
    premise_fails(&costing("2"), "lowers the ranking function");
    proof_fails(&twin(&costing("1/2"), &[("pre start", "pre start / 4")]));
}

/// The theorem has these premises, although the bounds would follow without them.
#[test]
fn past_checks_its_threshold() {
    premise_fails(
        &twin(COUNTDOWN, &[("@past(x", "@past(x + 2")]),
        "at most K once the loop has ended",
    );
    premise_fails(&twin(COUNTDOWN, &[("1/2, 1)", "1/2, 2)")]), "at least K while the loop runs");
}

/// The expected number of tails before the first heads is 1.
const GEOMETRIC: &str = "
@wp proc tails() -> (n: UInt, go: Bool) pre 1 post n {
    n = 0; go = true
    @ost(n + [go], 2 * [go], 1, n)
    while go {
        go = flip(1/2)
        if go { n = n + 1 }
    }
}";

const CLAIMS_TWO: (&str, &str) = ("pre 1", "pre 2");

#[test]
fn ost_needs_a_submartingale_that_reaches_the_bound() {
    verifies(GEOMETRIC);
    proof_fails(&twin(GEOMETRIC, &[CLAIMS_TWO]));
    let larger = twin(GEOMETRIC, &[CLAIMS_TWO, ("n + [go]", "n + 2 * [go]"), ("1, n)", "9, n)")]);
    premise_fails(&larger, "the invariant does not shrink");
}

#[test]
fn ost_needs_the_invariant_below_what_follows() {
    let shifted = twin(GEOMETRIC, &[CLAIMS_TWO, ("n + [go]", "n + [go] + 1")]);
    premise_fails(&shifted, "the invariant is at most the post");
    let shifted = twin(&shifted, &[("1, n)", "1, n + 1)")]);
    proof_fails(&shifted);
    verifies(&twin(&shifted, &[("post n", "post n + 1")]));
}

/// A stake that doubles until it is lost is a martingale, but ends at 0.
#[test]
fn ost_needs_bounded_differences() {
    let doubling = twin(
        GEOMETRIC,
        &[("n = 0", "n = 1"), ("n + [go]", "n"), ("n + 1 }", "2 * n } else { n = 0 }")],
    );
    premise_fails(&doubling, "changes the invariant by at most c");
}

#[test]
fn ost_needs_a_finite_runtime() {
    let endless = twin(GEOMETRIC, &[("go = flip(1/2)", ""), ("if go { n = n + 1 }", "")]);
    premise_fails(&endless, "lowers the runtime bound by 1");
    premise_fails(&twin(&endless, &[("2 * [go]", "∞")]), "the runtime bound is finite");
}

#[test]
fn ost_checks_that_the_invariant_is_finite() {
    premise_fails(&twin(GEOMETRIC, &[("n + [go]", "n + ?(go)")]), "the invariant is finite");
}

#[test]
fn ost_counts_rewards() {
    let rewarded = twin(GEOMETRIC, &[("n = n + 1", "reward 1"), ("1, n)", "2, n)")]);
    verifies(&rewarded);
    premise_fails(
        &twin(&rewarded, &[("reward 1", "reward 9/10")]),
        "the invariant does not shrink",
    );
}

#[test]
fn strengthening_counts_only_real_exits() {
    let cut = twin(
        COUNTDOWN,
        &[("x = start", "x = 3"), ("@past(x, 1/2, 1)", "@strengthen(x < 4) @unroll(4)")],
    );
    verifies(&cut);
    proof_fails(&twin(&cut, &[("x - 1", "x + 1")]));
}

#[test]
fn strengthening_promises_no_runtime_for_the_whole_loop() {
    let cut = twin(COUNTDOWN, &[("@past", "@strengthen(true) @past")]);
    assert!(!verifies(&cut).stdout.contains("times in expectation"));
}

const DRAW: &str = "
proc draw(a: UReal) -> (x: UReal) pre a + 3/4 post x {
    @riemann(4) x = unif_real(a, a + 2)
}";

#[test]
fn riemann_sums_enclose_the_integral() {
    verifies(DRAW);
    proof_fails(&twin(DRAW, &[("3/4", "0.76")]));
    verifies(&twin(DRAW, &[("proc", "coproc"), ("3/4", "5/4")]));
    proof_fails(&twin(DRAW, &[("proc", "coproc"), ("3/4", "1.24")]));
}

#[test]
fn riemann_needs_ordered_ends() {
    let reversed = twin(DRAW, &[("(a, a + 2)", "(a + 2, a)")]);
    proof_fails(&twin(&reversed, &[("3/4", "100")]));
    proof_fails(&twin(&reversed, &[("proc", "coproc"), ("a + 3/4", "0")]));
}

#[test]
fn riemann_reads_the_ends_before_it_draws() {
    let shifted = twin(
        DRAW,
        &[("@riemann(4) x = unif_real(a, a + 2)", "x = a; @riemann(4) x = unif_real(x, x + 2)")],
    );
    verifies(&shifted);
    proof_fails(&twin(&shifted, &[("3/4", "0.76")]));
}

#[test]
fn induction_needs_an_invariant_that_holds_on_entry_and_is_kept() {
    let upper = twin(
        GEOMETRIC,
        &[("proc", "coproc"), ("@ost(n + [go], 2 * [go], 1, n)", "@invariant(n + [go])")],
    );
    verifies(&upper);
    let too_low = twin(&upper, &[("pre 1", "pre 0.9")]);
    proof_fails(&too_low);
    proof_fails(&twin(&too_low, &[("[go]", "0.9 * [go]")]));
}

#[test]
fn k_induction_looks_exactly_k_iterations_ahead() {
    let swapping = "
    @wp coproc swapping() -> (a: UInt, b: UInt, go: Bool) pre 1 post a {
        a = 1; b = 1; go = true
        @k_induction(2, ite(go, ite(a <= 1, 1, ∞), a))
        while go {
            var old: UInt = a
            a = b; b = old
            if a <= 1 { go = flip(1/2) }
        }
    }";
    verifies(swapping);
    proof_fails(&twin(swapping, &[("@k_induction(2", "@k_induction(1")]));
    proof_fails(&twin(swapping, &[("b = old", "b = old + 1"), ("a <= 1 {", "b <= 2 {")]));
}

#[test]
fn a_call_needs_the_pre_and_gives_only_the_post() {
    let caller = "
    proc halve(n: UInt) -> (half: UInt) pre ?(n % 2 == 0) post ?(2 * half == n)
    proc caller() -> (x: UInt) post ?(x == 3) { x = halve(6) }";
    verifies(caller);
    proof_fails(&twin(caller, &[("halve(6)", "halve(7)")]));
    proof_fails(&twin(caller, &[("x == 3", "x == 4")]));
}
