//! Every loop rule against the exact value of random finite-state loops.
//!
//! `CAESAR_SEEDS=a..b` runs other seeds.

mod annotation;
mod case;
mod chain;
mod model;

use std::collections::BTreeMap;
use std::ops::Range;

use crate::support::{Verdict, verify};
use case::Case;

const CASES_PER_SEED: usize = 200;
const DEFAULT_SEEDS: Range<u64> = 0..5;

/// One for each rule, for `@strengthen`, and for each calculus in each direction.
const LABELS: usize = annotation::RULES.len() + 1 + 6 * 2;

fn seeds() -> Range<u64> {
    let Ok(text) = std::env::var("CAESAR_SEEDS") else { return DEFAULT_SEEDS };
    let range = text.split_once("..").and_then(|(a, b)| Some(a.parse().ok()?..b.parse().ok()?));
    range.expect("CAESAR_SEEDS has the form a..b")
}

#[derive(Debug, Default)]
struct Tally {
    cases: usize,
    proved: usize,
}

#[test]
fn no_false_bound_verifies_and_no_true_one_is_refuted() {
    let mut tallies = BTreeMap::<String, Tally>::new();
    let mut refuted = 0;
    for seed in seeds() {
        let mut rng = fastrand::Rng::with_seed(seed);
        let names: Vec<_> = (0..CASES_PER_SEED).map(|index| format!("case{index}")).collect();
        let cases: Vec<_> = names.iter().map(|name| Case::random(&mut rng, name)).collect();
        let source: String = cases.iter().map(|case| &*case.text).collect();
        // About one case in a thousand leaves a quantifier that the solver cannot settle.
        let run = verify(&source, &["--proc-timeout", "3"]);
        assert_eq!(run.exit_code, Some(1), "seed {seed}: {}", run.stderr);
        for (name, case) in names.iter().zip(&cases) {
            let verdict = run.verdict(name);
            let right = match verdict {
                Verdict::Verified => case.holds().unwrap_or(case.is_trivial()),
                Verdict::CounterexampleToProperty => case.holds() != Some(true),
                _ => true,
            };
            assert!(
                right,
                "seed {seed}: {verdict:?}, but the value is {:?}\n{}",
                case.truth, case.text
            );
            refuted += usize::from(*verdict == Verdict::CounterexampleToProperty);
            for label in &case.labels {
                let tally = tallies.entry(label.clone()).or_default();
                tally.cases += 1;
                tally.proved += usize::from(*verdict == Verdict::Verified && !case.is_trivial());
            }
        }
    }
    println!("{refuted} refuted; {tallies:?}");

    // A verifier that accepts nothing would pass all of the above.
    if seeds().count() >= DEFAULT_SEEDS.count() {
        assert_eq!(tallies.len(), LABELS);
        for (label, tally) in &tallies {
            let one_in = if label.ends_with("proc") { 100 } else { 20 };
            assert!(tally.proved * one_in >= tally.cases, "{label}: {tally:?}");
        }
        assert!(refuted * 100 >= seeds().count() * CASES_PER_SEED);
    }
}
