//! The five verdicts, and the guardrails that choose among them.

use crate::checks::{
    COIN, ENDLESS, assert_contains, assert_refuted, assert_rejected, assert_verified,
};
use crate::support::{Verdict, verify};

const FOREVER: &str = "@invariant(1) while true {}";

#[test]
fn each_procedure_gets_one_of_five_verdicts_in_source_order() {
    let source = format!(
        "{COIN}
        @wp proc unsound() -> () pre 1 post 1 {{ {FOREVER} }}
        proc wrong() -> () pre 2 post 1 {{}}
        @wp coproc weak() -> () pre 0 post 1 {{ {FOREVER} }}
        {ENDLESS}"
    );
    let run = verify(&source, &["--rlimit", "10000"]);
    assert!(run.verdicts.keys().eq(["coin", "unsound", "wrong", "weak", "endless"]));
    assert_eq!(*run.verdict("coin"), Verdict::Verified);
    assert_eq!(*run.verdict("unsound"), Verdict::Unsound);
    assert_eq!(*run.verdict("wrong"), Verdict::CounterexampleToProperty);
    assert_eq!(*run.verdict("weak"), Verdict::CounterexampleToVerification);
    assert!(matches!(run.verdict("endless"), Verdict::Unknown(_)));
    assert_eq!(run.stdout.lines().last(), Some("1 verified, 4 failed."));
    assert_eq!(run.exit_code, Some(1));
}

#[test]
fn a_counterexample_shows_the_inputs_and_both_sides_exactly() {
    let source = "proc p(n: UInt) -> (b: Bool) pre [n == 5] * 3/7 post [b] { b = flip(1/3) }";
    let run = assert_refuted(source, &[]);
    for value in ["n = 5", "3/7", "1/3"] {
        assert_contains(&run.stdout, value);
    }
}

#[test]
fn a_counterexample_shows_the_loop_state() {
    let source =
        "proc p() -> (i: UInt) { i = 0; @invariant(?(i < 42)) while i < 50 { i = i + 1 } }";
    assert_contains(&assert_refuted(source, &[]).stdout, "i = 41");
}

#[test]
fn an_unsound_proof_fails_the_run() {
    for head in ["@wp proc", "@ert proc", "@wlp coproc", "@uwlp coproc"] {
        let run = verify(&format!("{head} p() -> () pre 1 post 1 {{ {FOREVER} }}"), &[]);
        assert_eq!((run.verdict("p"), run.exit_code), (&Verdict::Unsound, Some(1)), "{head}");
    }
    for head in ["@wp coproc", "@ert coproc", "@wlp proc", "@uwlp proc"] {
        assert_verified(&format!("{head} p() -> () pre 1 post 1 {{ {FOREVER} }}"), &[]);
    }
}

#[test]
fn a_call_cannot_change_the_calculus() {
    let source = "@wlp proc callee() -> () {}\n@wp proc caller() -> () { callee() }";
    assert_contains(&assert_rejected(source, &[]).stderr, "test.heyvl:2:");
    assert_verified(&source.replace("@wlp", "@wp"), &[]);
}

#[test]
fn recursion_on_the_wrong_side_of_the_fixed_point_is_an_error() {
    for head in ["@wp proc", "@ert proc", "@wlp coproc", "@uwlp coproc"] {
        assert_rejected(&format!("{head} p() -> () pre 1 post 1 {{ p() }}"), &[]);
        assert_rejected(&format!("{head} p() -> () {{ q() }}\n{head} q() -> () {{ p() }}"), &[]);
    }
}

#[test]
fn a_caller_is_said_to_rest_on_a_callee_that_failed() {
    let source = "proc caller() -> () { callee() }\nproc callee() -> () { assert 0 }";
    let run = assert_refuted(source, &[]);
    assert_eq!(*run.verdict("caller"), Verdict::Verified);
    assert_contains(&run.stdout, "rests on `callee`");
}

#[test]
fn an_unannotated_callee_cannot_smuggle_induction_into_a_wp_proc() {
    let source = format!(
        "proc spin() -> () pre 1 post 1 {{ {FOREVER} }}
        proc relay() -> () pre 1 post 1 {{ spin() }}
        @wp proc direct() -> () pre 1 post 1 {{ spin() }}
        @wp proc indirect() -> () pre 1 post 1 {{ relay() }}"
    );
    let run = verify(&source, &[]);
    assert_eq!(*run.verdict("spin"), Verdict::Verified);
    assert_eq!(*run.verdict("direct"), Verdict::Unsound);
    assert_eq!(*run.verdict("indirect"), Verdict::Unsound);
    assert_verified(&source.replace(FOREVER, ""), &[]);
}
