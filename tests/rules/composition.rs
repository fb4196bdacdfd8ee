//! Rules in branches, in sequence, nested, and before other code.

use crate::support::Verdict;
use crate::{expect, proof_fails, twin, verifies};

/// Each proves that its loop leaves `go` false with a probability of at least 3/4.
const LOWER_RULES: [&str; 6] = [
    "@unroll(3)",
    "@omega_invariant(i, ite(go, ite(i == 0, 0, ite(i == 1, 1/2, 3/4)), 1) * F)",
    "@ast(true, [go], v, 1/2, 1)",
    "@past(2 * [go], 1/2, 1)",
    "@ost(F, 2 * [go], 1, F)",
    "@strengthen(true) @unroll(3)",
];

/// `following` is a lower bound on the value after the loop.
fn retry(rule: &str, following: &str) -> String {
    format!("go = true; {} while go {{ go = flip(1/2) }}", rule.replace('F', following))
}

/// `body` is worth at least `bound`, and exactly `value`.
#[track_caller]
fn encloses(body: &str, bound: &str, value: &str) {
    let claim = |pre: &str| {
        format!(
            "@wp proc main() -> (go: Bool, n: UInt) pre {pre} post [!go] * n {{ n = 0; {body} }}"
        )
    };
    verifies(&claim(bound));
    proof_fails(&claim(&format!("{value} + 1/100")));
}

#[test]
fn code_after_the_loop_counts() {
    for rule in LOWER_RULES {
        encloses(&format!("{}; n = unif(0, 4); reward 1", retry(rule, "3")), "3 * 3/4", "3");
    }
}

#[test]
fn a_loop_in_a_branch_counts_by_its_probability() {
    for rule in LOWER_RULES {
        let body = format!("go = flip(1/2); if go {{ n = 2; {} }}", retry(rule, "n"));
        encloses(&body, "3/4", "1");
    }
}

#[test]
fn each_rule_follows_itself_and_another() {
    for (index, first) in LOWER_RULES.into_iter().enumerate() {
        for second in [first, LOWER_RULES[(index + 1) % LOWER_RULES.len()]] {
            let body = format!("{}; n = n + 1; {}", retry(first, "(3/4)"), retry(second, "n"));
            encloses(&body, "9/16", "1");
        }
    }
}

#[test]
fn each_rule_works_inside_an_unrolled_loop() {
    for rule in LOWER_RULES {
        let inner = retry(rule, "ite(n == 0, 3/2, ite(n == 1, 2, 0))");
        encloses(
            &format!("go = false; @unroll(3) while n < 2 {{ {inner}; n = n + 1 }}"),
            "9/8",
            "2",
        );
    }
}

#[test]
fn a_premise_of_the_second_loop_is_checked_too() {
    let [good, bad] =
        ["@past(2 * [go], 1/2, 1)", "@past([go], 3/4, 1)"].map(|rule| retry(rule, ""));
    proof_fails(&format!("proc main() -> (go: Bool) pre 1 post 1 {{ {good}; {bad} }}"));
}

const NESTED: &str = "
@ert coproc rounds(count: UInt) -> (left: UInt) pre 3 * count post 0 {
    left = count
    @invariant(3 * left)
    while left > 0 {
        var go: Bool = true
        @past(3 * [go], 1/2, 1)
        while go { reward 1; go = flip(1/2) }
        left = left - 1
    }
}";

#[test]
fn upper_bounds_nest() {
    verifies(NESTED);
    proof_fails(&twin(NESTED, &[("3 * count", "1.9 * count"), ("3 * left", "1.9 * left")]));
    let inductive = ("@past(3 * [go], 1/2, 1)", "@invariant(2 * [go] + 3 * (left - 1))");
    verifies(&twin(NESTED, &[inductive]));
    proof_fails(&twin(NESTED, &[inductive, ("reward 1", "reward 2")]));
}

#[test]
fn one_rule_from_the_wrong_side_spoils_the_nest() {
    expect(&twin(NESTED, &[("@past(3 * [go], 1/2, 1)", "@unroll(2)")]), Verdict::Unsound);
}

#[test]
fn the_outer_loop_forgets_what_an_inner_loop_or_call_writes() {
    for write in ["@unroll(2, 0) while n == 0 { n = 1 }", "n = one()"] {
        let source = format!(
            "proc one() -> (r: UInt) pre 1 post [r == 1] {{ r = 1 }}
            @wlp proc main() -> (n: UInt, go: Bool) pre 1 post [n <= 1] {{
                n = 0; go = true
                @invariant([n <= 1]) while go {{ {write}; go = flip(1/2) }}
            }}"
        );
        verifies(&source);
        proof_fails(&twin(
            &source,
            &[("post [n <= 1]", "post [n == 0]"), ("([n <= 1])", "([go || n == 0])")],
        ));
    }
}
