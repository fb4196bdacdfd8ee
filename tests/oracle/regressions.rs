//! Minimised programs on which the verifier once disagreed with the oracle.

use crate::check::CONFIGURATIONS;
use crate::support::{Verdict, verify};

#[track_caller]
fn check(source: &str, expected: Verdict) {
    for flags in CONFIGURATIONS {
        let run = verify(source, flags);
        assert_eq!(*run.verdict("p"), expected, "with {flags:?}:\n{}", run.stdout);
    }
}

#[test]
fn counterexample_needs_an_infinite_input() {
    check("proc p(x: EUReal) -> () pre [x == ∞] post 0 {}", Verdict::CounterexampleToProperty);
}
