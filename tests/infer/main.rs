//! `@auto` and `caesar infer`, through the binary. Whatever they print is pasted back and verified.

#[path = "../support/mod.rs"]
mod support;

mod auto;
mod bounds;
mod walks;

use support::{FILE_NAME, Run, Verdict, verify};

/// Only turns a hang into a failure.
const PATIENCE: [&str; 2] = ["--timeout", "300"];

/// `source` with each annotation that `run` printed in its place.
fn with_annotations(source: &str, run: &Run) -> String {
    let printed = run.stdout.lines().filter_map(|line| {
        let (place, annotation) = line.trim().strip_prefix(FILE_NAME)?.split_once(": @")?;
        let (line, column) = place.strip_prefix(':')?.split_once(':')?;
        Some((line.parse::<usize>().ok()?, column.parse::<usize>().ok()?, annotation))
    });
    let mut printed: Vec<_> = printed.collect();
    printed.sort_unstable();
    let mut lines: Vec<String> = source.lines().map(String::from).collect();
    for (line, column, annotation) in printed.into_iter().rev() {
        let text = &mut lines[line - 1];
        let start = text.char_indices().nth(column - 1).expect("a place in the file").0;
        let replaced = if text[start..].starts_with("@auto") { "@auto".len() } else { 0 };
        text.replace_range(start..start + replaced, &format!("@{annotation} "));
    }
    let pasted = lines.join("\n");
    assert!(!pasted.contains("@auto"), "{source}\n{}", run.stdout);
    pasted
}

/// Every procedure gets `verdict`, both from the search and with what it printed.
#[track_caller]
fn decides(source: &str, verdict: &Verdict) -> Run {
    let expect = |source: &str| {
        let run = verify(source, &PATIENCE);
        let all = !run.verdicts.is_empty() && run.verdicts.values().all(|each| each == verdict);
        assert!(all, "{source}\n{}{}", run.stdout, run.stderr);
        run
    };
    let run = expect(source);
    expect(&with_annotations(source, &run));
    run
}

/// `source` verifies with `tight` for `BOUND`, and is refuted with `beyond`.
#[track_caller]
fn tight(source: &str, tight: &str, beyond: &str) -> Run {
    decides(&source.replace("BOUND", beyond), &Verdict::CounterexampleToProperty);
    decides(&source.replace("BOUND", tight), &Verdict::Verified)
}

#[track_caller]
fn prints(run: &Run, text: &str) {
    assert!(run.stdout.contains(text), "no `{text}` in:\n{}{}", run.stdout, run.stderr);
}
