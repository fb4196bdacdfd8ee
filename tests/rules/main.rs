//! The proof rules, their premises and the guardrails, through the binary.

#[path = "../support/mod.rs"]
mod support;

mod bodies;
mod composition;
mod conditioning;
mod ground_truth;
mod guardrails;
mod iteration;
mod premises;

use support::{Run, Verdict, verify};

/// The verdict of the last procedure, once all before it have verified.
#[track_caller]
fn last_verdict(run: &Run) -> &Verdict {
    let verdicts: Vec<_> = run.verdicts.values().collect();
    let (last, others) = verdicts.split_last().unwrap_or_else(|| panic!("{}", run.stderr));
    assert!(others.iter().all(|&verdict| *verdict == Verdict::Verified), "{}", run.stdout);
    last
}

#[track_caller]
fn expect(source: &str, verdict: Verdict) -> Run {
    let run = verify(source, &[]);
    assert_eq!(*last_verdict(&run), verdict, "{source}\n{}{}", run.stdout, run.stderr);
    run
}

#[track_caller]
fn verifies(source: &str) -> Run {
    expect(source, Verdict::Verified)
}

/// The proof fails, which says nothing about the claim.
#[track_caller]
fn proof_fails(source: &str) -> Run {
    expect(source, Verdict::CounterexampleToVerification)
}

#[track_caller]
fn premise_fails(source: &str, premise: &str) -> Run {
    let run = proof_fails(source);
    assert!(run.stdout.contains(premise), "no `{premise}` in:\n{}", run.stdout);
    run
}

#[track_caller]
fn is_error(source: &str, message: &str) {
    let run = verify(source, &[]);
    assert_eq!(run.exit_code, Some(1), "{source}\n{}{}", run.stdout, run.stderr);
    assert!(run.stderr.contains(message), "no `{message}` in:\n{}", run.stderr);
}

/// `source` with each `(old, new)` replaced wherever it occurs.
#[track_caller]
fn twin(source: &str, edits: &[(&str, &str)]) -> String {
    edits.iter().fold(source.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "no `{old}` in:\n{text}");
        text.replace(old, new)
    })
}
