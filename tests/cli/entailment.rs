//! `caesar entailment`.

use crate::checks::{assert_contains, has_counterexample, output};
use crate::support::{Run, Verdict, run};

/// The left side has the value `n / 2`.
fn entailment(right_side: &str) -> Run {
    let left_side = "coproc left(n: UInt) -> (x: UInt) post x {
        var keep: Bool = flip(0.5); x = [keep] * n
    }";
    run("entailment", &format!("{left_side}\n{right_side}"), &[])
}

#[test]
fn the_coproc_must_not_exceed_the_proc() {
    let right = "proc right(m: UInt) -> (y: UInt) post y { y = m; weigh 0.5 }";
    let equal = entailment(right);
    assert!(equal.verdicts.iter().eq([(&"left".to_owned(), &Verdict::Verified)]));
    assert_eq!(equal.exit_code, Some(0));
    let smaller = entailment(&right.replace("0.5", "0.49"));
    assert!(has_counterexample(&smaller), "{}", output(&smaller));
}

#[test]
fn the_pre_of_the_proc_is_assumed() {
    let right = "proc right(n: UInt) -> (x: UInt) pre ?(n <= 6) post 3 {}";
    assert_eq!(entailment(right).exit_code, Some(0));
    assert_contains(&entailment(&right.replace('6', "7")).stdout, "n = 7");
}

#[test]
fn both_sides_start_with_the_same_outputs() {
    let source = "coproc a() -> (x: UInt) post x {}\nproc b() -> (y: UInt) post y {}";
    assert_eq!(run("entailment", source, &[]).exit_code, Some(0));
    assert!(has_counterexample(&run("entailment", &source.replace("post x", "post x + 1"), &[])));
}

#[test]
fn a_loop_rule_must_approximate_its_side_safely() {
    let right = "@wp proc right(n: UInt) -> (x: UInt) post x { @invariant(n) while true {} }";
    assert_eq!(*entailment(right).verdict("left"), Verdict::Unsound);
}

#[test]
fn a_coproc_needs_a_partner_with_its_signature() {
    for (right, word) in [("proc right(n: Int) -> (x: UInt) {}", "signature"), ("", "no proc")] {
        let run = entailment(right);
        assert!(run.verdicts.is_empty() && run.exit_code == Some(1), "{}", output(&run));
        assert_contains(&run.stderr, word);
    }
}

#[test]
fn a_file_without_a_pair_is_told_what_it_lacks() {
    let run = run("entailment", "proc alone() -> () {}", &[]);
    assert_eq!(run.exit_code, Some(1));
    assert_contains(&run.stderr, "there is no coproc that a proc follows");
}
