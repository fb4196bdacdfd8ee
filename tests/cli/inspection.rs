//! Flags that show what happens on the way to a verdict.

use crate::checks::{
    COIN, FACTORIAL, assert_contains, assert_refuted, assert_verified, claim, output,
    repository_files,
};
use crate::folder::Folder;
use crate::support::{FILE_NAME, Verdict, verify};

const COUNT: &str = "@wp coproc count(n: UInt) -> (x: UInt) pre n / 2 post x {
    x = 0
    var left: UInt = n
    @invariant(x + left / 2)
    while left > 0 { var hit: Bool = flip(0.5); x = x + [hit]; left = left - 1 }
}\n";

/// Z3 needs both patterns and models for this.
const QUANTIFIED: &str = "
    domain D { func f(x: Int): Int  axiom grows forall x: Int @trigger(f(x)). f(x) > x }
    proc p(y: Int) -> () { assert ?(f(f(y)) > y + 1) }";

/// What a flag prints before the verdicts.
fn printed(source: &str, flag: &str) -> String {
    let stdout = verify(source, &[flag, "--no-verify"]).stdout;
    stdout[..stdout.find(&format!("{FILE_NAME}::")).expect("a verdict")].to_owned()
}

#[test]
fn print_parsed_gives_the_same_program() {
    let text = printed(COUNT, "--print-parsed");
    assert_verified(&text, &[]);
    assert_eq!(printed(&text, "--print-parsed"), text);
}

#[test]
fn print_core_has_no_loops() {
    let text = printed(COUNT, "--print-core");
    assert_contains(&text, "cohavoc");
    assert!(!text.contains("while") && !text.contains("coproc"), "{text}");
}

#[test]
fn core_procs_verify_exactly_when_the_original_does() {
    let recursive = "@ert coproc retry(n: UInt) -> (m: UInt) pre n + 2 post m {
        var done: Bool = flip(0.5)
        if done { m = n + 1 } else { m = retry(n + 1) }
    }";
    let unrolled = "@wp proc two() -> (x: UInt) pre 2 post x {
        x = 0; @unroll(3) while x < 2 { var x': UInt = x; { var x: UInt = 1; x' = x' + x }; x = x' }
    }";
    let with_func = format!("{FACTORIAL}{}", claim("", "fac(3) == 6"));
    for (source, old, new) in [
        (COUNT, "pre n / 2", "pre n / 3"),
        (COUNT, "flip(0.5)", "flip(0.6)"),
        (&COUNT.replace("@invariant(", "@k_induction(2, "), "flip(0.5)", "flip(0.6)"),
        (recursive, "n + 2", "n + 1.9"),
        (unrolled, "@unroll(3)", "@unroll(2)"),
        (&with_func, "== 6", "== 7"),
    ] {
        assert_verified(&printed(source, "--print-core-procs"), &[]);
        assert_refuted(&printed(&source.replace(old, new), "--print-core-procs"), &[]);
    }
}

#[test]
fn the_core_procs_of_the_examples_are_well_formed() {
    for (path, source) in repository_files("examples", "heyvl") {
        let run = verify(&printed(&source, "--print-core-procs"), &["--no-verify"]);
        assert!(!run.verdicts.is_empty(), "{}: {}", path.display(), output(&run));
    }
}

#[test]
fn print_theorem_shows_the_goal() {
    assert_contains(&printed(QUANTIFIED, "--print-theorem"), "f(f(y))");
}

#[test]
fn print_smt_is_the_same_from_run_to_run() {
    let text = printed(QUANTIFIED, "--print-smt");
    assert_contains(&text, "(check-sat");
    assert_eq!(printed(QUANTIFIED, "--print-smt"), text);
}

#[test]
fn no_pretty_smtlib_puts_each_command_on_a_line() {
    let source = format!("{FACTORIAL}{}", claim("n: UInt", "fac(n + 1) >= fac(n)"));
    let is_compact = |flags: &[&str]| {
        let run = verify(&source, &[&["--print-smt", "--no-verify"], flags].concat());
        let mut lines = run.stdout.lines();
        lines.all(|line| line.matches('(').count() == line.matches(')').count())
    };
    assert!(is_compact(&["--no-pretty-smtlib"]));
    assert!(!is_compact(&[]));
}

#[test]
fn no_verify_proves_nothing() {
    let run = verify(COIN, &["--no-verify"]);
    assert!(matches!(run.verdict("coin"), Verdict::Unknown(_)));
    assert_eq!(run.exit_code, Some(1));
}

#[test]
fn switching_an_optimisation_off_keeps_the_verdicts() {
    for flag in ["--no-qelim", "--strict", "--no-boolify", "--no-simplify"] {
        assert_verified(COUNT, &[flag]);
        assert_refuted(&COUNT.replace("pre n / 2", "pre n / 3"), &[flag]);
    }
}

#[test]
fn the_log_is_silent_unless_asked_for() {
    assert_eq!(assert_verified(QUANTIFIED, &[]).stderr, "");
    assert_contains(&assert_verified(QUANTIFIED, &["--timing"]).stderr, "time.busy");
    assert_contains(&assert_verified(COIN, &["-d"]).stderr, env!("CARGO_PKG_VERSION"));
}

#[test]
fn json_makes_each_log_line_an_object() {
    let log = assert_verified(QUANTIFIED, &["--json", "--timing"]).stderr;
    assert!(!log.is_empty());
    for line in log.lines() {
        assert!(serde_json::from_str::<serde_json::Value>(line).unwrap().is_object());
    }
}

#[test]
fn z3_reports_on_its_work() {
    for (flags, sign) in [
        (&["--z3-stats"][..], ":rlimit-count"),
        (&["--z3-probe"], "has-quantifiers"),
        (&["--z3-verbose", "10"], "(smt."),
        (&["--z3-qi-profile"], "[quantifier_instances]"),
        (&["--z3-mbqi-trace", "--qi", "mbqi"], "(smt.mbqi"),
    ] {
        assert_contains(&assert_verified(QUANTIFIED, flags).stderr, sign);
    }
    let run = assert_verified(QUANTIFIED, &["--z3-seed", "77", "--print-smt"]);
    assert_contains(&run.stdout, ":random_seed 77");
}

#[test]
fn z3_trace_logs_the_instantiations() {
    let folder = Folder::with(&[("a.heyvl", QUANTIFIED)]);
    assert_eq!(folder.run(&["--z3-trace", "a.heyvl"]).exit_code, Some(0));
    assert_contains(&std::fs::read_to_string(folder.path("z3-1.log")).unwrap(), "[mk-quant]");
}
