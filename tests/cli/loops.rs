//! Induction and unrolling, for upper and lower bounds.

use crate::checks::{assert_refuted, assert_twins};
use crate::support::{Verdict, verify};

/// Each round ends with `won` with probability 1/4, and without it with probability 1/4.
fn game(head: &str, pre: &str, rule: &str) -> String {
    format!(
        "{head} game() -> (won: Bool) pre {pre} post [won] {{
            won = false
            var over: Bool = false
            {rule} while !over {{ over = flip(0.5); won = flip(0.5) }}
        }}"
    )
}

#[test]
fn induction_proves_the_exact_bound() {
    let rule = "@invariant(ite(over, [won], 0.5))";
    for (head, beyond) in
        [("@wp coproc", "0.49"), ("coproc", "0.49"), ("@wlp proc", "0.51"), ("proc", "0.51")]
    {
        let source = game(head, "0.5", rule);
        assert_twins(&source, "pre 0.5", &format!("pre {beyond}"));
        let wrong = game(head, beyond, &rule.replace("0.5", beyond));
        let run = assert_refuted(&wrong, &[]);
        assert_eq!(*run.verdict("game"), Verdict::CounterexampleToVerification);
    }
}

#[test]
fn k_induction_proves_what_plain_induction_cannot() {
    // The invariant says nothing about odd rounds, so one step of induction is not enough.
    for (head, pre, post) in [("@wp coproc", 0, "[x != 0]"), ("@wlp proc", 1, "[x == 0]")] {
        let source = format!(
            "{head} swap(rounds: UInt) -> (x: UInt) pre {pre} post {post} {{
                x = 0
                var left: UInt = 2 * rounds
                var next: UInt = 0
                @k_induction(2, ite(left % 2 == 0, {post}, 1 - {pre}))
                while left > 0 {{ var old: UInt = x; x = next; next = old; left = left - 1 }}
            }}"
        );
        assert_twins(&source, "@k_induction(2", "@k_induction(1");
    }
}

#[test]
fn unrolling_bounds_from_the_other_side() {
    // The third copy of the loop finds the runs that ended in two rounds.
    assert_twins(&game("@wp proc", "3/8", "@unroll(3)"), "3/8", "0.376");
    assert_twins(&game("@wlp coproc", "5/8", "@unroll(3)"), "5/8", "0.624");
}

#[test]
fn unrolling_refutes_a_false_bound_once_it_is_deep_enough() {
    for (head, pre) in [("@wp coproc", "0.4"), ("@wlp proc", "0.6")] {
        let run = assert_refuted(&game(head, pre, "@unroll(4)"), &[]);
        assert_eq!(*run.verdict("game"), Verdict::CounterexampleToProperty);
        let run = verify(&game(head, pre, "@unroll(3)"), &[]);
        assert_eq!(*run.verdict("game"), Verdict::Unsound);
    }
}
