//! Slices of generated programs, checked by deleting lines from the source and verifying again.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::Value;

use crate::support::{Verdict, verify};

const PROGRAMS: u64 = 120;

/// A procedure with one statement or clause on each line.
struct Generated {
    keyword: &'static str,
    /// Each line, and what it is a candidate for.
    lines: Vec<(String, Option<Kind>)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Error,
    Verification,
}

fn condition(rng: &mut Rng) -> String {
    let variable = ["n", "x", "y", "x + y"][rng.usize(..4)];
    format!("{variable} {} {}", ["<", ">=", "!=", "!="][rng.usize(..4)], rng.u8(..4))
}

fn generate(seed: u64) -> Generated {
    let rng = &mut Rng::with_seed(seed);
    let lower = rng.bool();
    let (co, not) = if lower { ("", "") } else { ("co", "!") };
    let operand = |rng: &mut Rng| match rng.u8(..3) {
        0 => format!("{not}?({})", condition(rng)),
        _ => format!("ite({}, {}, 0.{})", condition(rng), u8::from(lower), rng.u8(..9)),
    };
    let mut lines = vec![
        (format!("pre {}", if lower { "0.7" } else { "0.3" }), Some(Kind::Verification)),
        (format!("pre {not}?(n < {})", rng.u8(1..5)), Some(Kind::Verification)),
        (format!("post {}", operand(rng)), Some(Kind::Error)),
        ("{ x = 0 y = n var b: Bool = false".into(), None),
    ];
    let mut open = 0;
    for _ in 0..rng.usize(3..10) {
        lines.push(match rng.u8(..10) {
            0..=2 => (format!("{co}assert {}", operand(rng)), Some(Kind::Error)),
            3 | 4 => (format!("{co}assume {not}?({})", condition(rng)), Some(Kind::Verification)),
            5 => ("x = unif(0, 3)".into(), None),
            6 => ("@slice_error y = y + 1".into(), Some(Kind::Error)),
            7 => ("@slice_verify x = x + 1".into(), Some(Kind::Verification)),
            8 if open > 0 => {
                open -= 1;
                ("}".into(), None)
            }
            _ => {
                open += 1;
                (["b = flip(0.4) if b {", "if x < y {"][rng.usize(..2)].into(), None)
            }
        });
    }
    lines.push(("}".repeat(open + 1), None));
    Generated { keyword: if lower { "proc" } else { "coproc" }, lines }
}

impl Generated {
    /// Without the lines at the positions `removed`. Line `i` is `i + 1` lines below the header.
    fn text(&self, name: &str, removed: &BTreeSet<usize>) -> String {
        let kept = self
            .lines
            .iter()
            .enumerate()
            .map(|(position, (line, _))| if removed.contains(&position) { "" } else { line });
        format!(
            "{} {name}(n: UInt) -> (x: UInt, y: UInt)\n{}\n",
            self.keyword,
            kept.collect::<Vec<_>>().join("\n")
        )
    }

    fn candidates(&self, kind: Kind) -> BTreeSet<usize> {
        (0..self.lines.len()).filter(|&position| self.lines[position].1 == Some(kind)).collect()
    }
}

/// The programs that have a slice of this kind, each with the positions that the slice lists.
fn sliced(kind: &str, flags: &[&str]) -> Vec<(Generated, BTreeSet<usize>)> {
    let programs: Vec<Generated> = (0..PROGRAMS).map(generate).collect();
    let source: String = programs
        .iter()
        .enumerate()
        .map(|(seed, program)| program.text(&format!("p{seed}"), &BTreeSet::new()))
        .collect();
    let run = verify(
        &source,
        &[flags, &["--format", "json", "--no-sanity-checks", "--timeout", "0"]].concat(),
    );
    assert_eq!(run.exit_code, Some(1), "{}", run.stderr);
    let document: Value = serde_json::from_str(&run.stdout).unwrap();
    let line = |node: &Value| node["span"]["start"]["line"].as_u64().unwrap() as usize;
    let results = programs.into_iter().zip(document["procedures"].as_array().unwrap());
    let found: Vec<_> = results
        .filter(|(_, result)| {
            result["slice"]["kind"] == kind && result["slice"]["complete"] == true
        })
        .map(|(program, result)| {
            (
                program,
                result["slice"]["statements"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|listed| line(listed) - line(result) - 1)
                    .collect(),
            )
        })
        .collect();
    assert!(found.len() as u64 > PROGRAMS / 5, "only {} slices", found.len());
    found
}

/// Each variant is a program, the lines to remove, and whether it must then verify.
fn check_variants(variants: Vec<(&Generated, BTreeSet<usize>, bool)>) {
    let texts: Vec<String> = variants
        .iter()
        .enumerate()
        .map(|(number, (program, removed, _))| program.text(&format!("v{number}"), removed))
        .collect();
    let run = verify(&texts.concat(), &["--no-slice-error", "--no-sanity-checks"]);
    for (number, (_, _, verifies)) in variants.iter().enumerate() {
        let expected =
            if *verifies { Verdict::Verified } else { Verdict::CounterexampleToProperty };
        assert_eq!(*run.verdict(&format!("v{number}")), expected, "{}", texts[number]);
    }
}

fn with(set: &BTreeSet<usize>, extra: usize) -> BTreeSet<usize> {
    set.iter().copied().chain([extra]).collect()
}

#[test]
fn an_error_slice_fails_and_needs_each_of_its_statements() {
    let [smallest, first] = [&[][..], &["--slice-error-first"]].map(|flags| sliced("error", flags));
    assert!(smallest.iter().any(|(_, slice)| slice.len() > 1));
    assert!(smallest.iter().zip(&first).all(|(smallest, first)| smallest.1.len() <= first.1.len()));
    let mut variants = Vec::new();
    for (program, slice) in smallest.iter().chain(&first) {
        let outside = &program.candidates(Kind::Error) - slice;
        variants.extend(slice.iter().map(|&position| (program, with(&outside, position), true)));
        variants.push((program, outside, false));
    }
    check_variants(variants);
}

#[test]
fn a_verification_slice_verifies() {
    let [core, minimal, smallest, quantified] = ["core", "mus", "sus", "exists-forall"]
        .map(|method| sliced("verification", &["--no-slice-error", "--slice-verify-via", method]));
    let sizes = |slices: &[(Generated, BTreeSet<usize>)]| {
        slices.iter().map(|(_, needless)| needless.len()).collect::<Vec<_>>()
    };
    assert_eq!(sizes(&smallest), sizes(&quantified));
    assert!(sizes(&core).iter().sum::<usize>() > 0);

    let all = [&core, &minimal, &smallest, &quantified].into_iter().flatten();
    let mut variants: Vec<_> =
        all.map(|(program, needless)| (program, needless.clone(), true)).collect();
    for (program, needless) in minimal.iter().chain(&smallest) {
        let needed = &program.candidates(Kind::Verification) - needless;
        variants
            .extend(needed.into_iter().map(|position| (program, with(needless, position), false)));
    }
    check_variants(variants);
}
