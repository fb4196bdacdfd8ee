//! Assertions and file listings that the topics share.

use std::path::{Path, PathBuf};

use crate::support::{Run, Verdict, verify};

/// The path and text of each file with this extension at or below `place` in the repository.
/// The examples for model checking have no invariants, and tests of their own.
pub fn repository_files(place: &str, extension: &str) -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(place);
    let paths = walkdir::WalkDir::new(root).sort_by_file_name().into_iter();
    paths
        .filter_entry(|entry| entry.file_name() != "model-checking")
        .map(|entry| entry.unwrap().into_path())
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
        .collect()
}

pub fn has_counterexample(run: &Run) -> bool {
    use Verdict::{CounterexampleToProperty, CounterexampleToVerification};
    let refutes =
        |verdict| matches!(verdict, &CounterexampleToProperty | &CounterexampleToVerification);
    run.exit_code == Some(1) && run.verdicts.values().any(refutes)
}

pub fn output(run: &Run) -> String {
    format!("exit code {:?}\n{}{}", run.exit_code, run.stdout, run.stderr)
}

#[track_caller]
pub fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}

#[track_caller]
pub fn assert_verified(source: &str, flags: &[&str]) -> Run {
    let run = verify(source, flags);
    assert_eq!(run.exit_code, Some(0), "{source}\n{flags:?}: {}", output(&run));
    run
}

#[track_caller]
pub fn assert_refuted(source: &str, flags: &[&str]) -> Run {
    let run = verify(source, flags);
    assert!(has_counterexample(&run), "{source}\n{flags:?}: {}", output(&run));
    run
}

/// For false claims on which the solver may give up. `--rlimit` makes it do so at a fixed point.
#[track_caller]
pub fn assert_unproved(source: &str, flags: &[&str]) -> Run {
    let run = verify(source, &[&["--rlimit", "200000"], flags].concat());
    let unproved = run.verdicts.values().any(|verdict| *verdict != Verdict::Verified);
    assert!(unproved && run.exit_code == Some(1), "{source}\n{flags:?}: {}", output(&run));
    run
}

/// The input has an error, so that nothing gets a verdict.
#[track_caller]
pub fn assert_rejected(source: &str, flags: &[&str]) -> Run {
    let run = verify(source, flags);
    assert!(run.exit_code == Some(1) && run.verdicts.is_empty(), "{source}\n{}", output(&run));
    assert_contains(&run.stderr, "Error");
    run
}

/// The source verifies, and has a counterexample once its first `old` is `new`.
#[track_caller]
pub fn assert_twins(source: &str, old: &str, new: &str) {
    assert_contains(source, old);
    assert_verified(source, &[]);
    assert_refuted(&source.replacen(old, new, 1), &[]);
}

/// A proc `claim` that verifies if `formula` holds for all values of `params`.
pub fn claim(params: &str, formula: &str) -> String {
    format!("proc claim({params}) -> () {{ assert ?({formula}) }}\n")
}

/// `vp[body](post)` is the positive number `value`: both bounds hold, and neither can be moved.
#[track_caller]
pub fn assert_value(body: &str, post: &str, value: &str) {
    let bounds = [
        ("proc lower", "", Verdict::Verified),
        ("coproc upper", "", Verdict::Verified),
        ("proc too_high", " + 0.000001", Verdict::CounterexampleToProperty),
        ("coproc too_low", " - 0.000001", Verdict::CounterexampleToProperty),
    ];
    let procs = bounds.iter().map(|(head, shift, _)| {
        format!("{head}() -> (x: UInt) pre ({value}){shift} post {post} {{ x = 0; {body} }}\n")
    });
    let run = verify(&procs.collect::<String>(), &[]);
    let expected = bounds.iter().map(|(.., verdict)| verdict);
    assert!(run.verdicts.values().eq(expected), "{body}: {}", output(&run));
}

pub const FACTORIAL: &str =
    "domain Factorial { func fac(n: UInt): UInt = ite(n == 0, 1, n * fac(n - 1)) }\n";

pub const COIN: &str = "proc coin() -> (heads: Bool) pre 0.5 post [heads] { heads = flip(0.5) }\n";

/// True by Fermat's last theorem, and beyond any solver.
pub const ENDLESS: &str = "proc endless(a: UInt, b: UInt, c: UInt) -> () pre ?(a > 0 && b > 0) {
    assert ?(a*a*a*a*a + b*b*b*b*b != c*c*c*c*c)
}\n";
