//! Where programs come from, and what bad input and bad usage get.

use crate::checks::{COIN, assert_contains, assert_refuted, assert_rejected, assert_verified};
use crate::folder::Folder;
use crate::support::verify;

const WRONG: &str = "proc wrong() -> () { assert 0 }\n";

#[test]
fn a_missing_file_is_named() {
    let output = Folder::with(&[]).run(&["verify", "absent.heyvl"]);
    assert_eq!(output.exit_code, Some(1));
    assert_contains(&output.stderr, "absent.heyvl");
}

#[test]
fn errors_are_located() {
    for (statement, column, word) in [
        ("assert 1 + )", 12, "expected"),
        ("/* a /* b */", 1, "comment"),
        ("var x: Bool = 3", 15, "Bool"),
        ("assert nowhere", 8, "nowhere"),
        ("while true {}", 1, "@invariant"),
    ] {
        let run = assert_rejected(&format!("proc p() -> () {{\n{statement}\n}}"), &[]);
        assert_contains(&run.stderr, &format!("test.heyvl:2:{column}"));
        assert_contains(&run.stderr, word);
    }
}

#[test]
fn one_run_reports_independent_errors() {
    let run = assert_rejected("proc p() -> () { assert a }\nproc q() -> () { assert b }", &[]);
    assert_contains(&run.stderr, "test.heyvl:1:25");
    assert_contains(&run.stderr, "test.heyvl:2:25");
}

#[test]
fn wrong_usage_exits_with_64() {
    for flags in [&["--no-such-flag"][..], &["--timeout", "soon"], &["-j", "0"], &["-f", "("]] {
        let run = verify(COIN, flags);
        assert_eq!((run.exit_code, &*run.stdout), (Some(64), ""), "{flags:?}");
    }
    assert_eq!(Folder::with(&[]).run(&["verify"]).exit_code, Some(64));
    assert_eq!(Folder::with(&[]).run(&["--help"]).exit_code, Some(0));
}

#[test]
fn verify_is_the_default_command() {
    let output = Folder::with(&[("a.heyvl", COIN)]).run(&["a.heyvl"]);
    assert_eq!(output.stdout, "a.heyvl::coin: Verified\n1 verified, 0 failed.\n");
    assert_eq!(output.exit_code, Some(0));
}

#[test]
fn a_dash_is_standard_input() {
    let folder = Folder::with(&[("good", COIN), ("bad", WRONG)]);
    let output = folder.run_with_stdin(&["verify", "-"], "good");
    assert_contains(&output.stdout, "<stdin>::coin: Verified");
    assert_eq!(folder.run_with_stdin(&["verify", "-"], "bad").exit_code, Some(1));
}

#[test]
fn named_files_share_a_namespace_and_those_in_a_folder_do_not() {
    let caller = "proc caller() -> (b: Bool) pre 0.5 post [b] { b = coin() }";
    let folder = Folder::with(&[("d/a.heyvl", COIN), ("d/e/b.heyvl", COIN), ("c.heyvl", caller)]);
    assert_eq!(folder.run(&["c.heyvl", "d/a.heyvl"]).exit_code, Some(0));
    assert_eq!(folder.run(&["c.heyvl"]).exit_code, Some(1));
    assert_eq!(folder.run(&["d/a.heyvl", "d/e/b.heyvl"]).exit_code, Some(1));
    assert_contains(&folder.run(&["d"]).stdout, "2 verified, 0 failed.");
}

#[test]
fn a_filter_selects_procedures() {
    let source = format!("{COIN}{WRONG}");
    for filter in ["^coin$", "heyvl::co"] {
        assert!(assert_verified(&source, &["--filter", filter]).verdicts.keys().eq(["coin"]));
    }
    assert_refuted(&source, &["-f", "wrong"]);
}

#[test]
fn verifying_nothing_is_no_success() {
    for run in [verify("", &[]), verify(COIN, &["--filter", "dice"])] {
        assert_eq!(run.exit_code, Some(1));
        assert_contains(&run.stderr, "nothing was verified");
    }
}

#[test]
fn a_raw_file_is_the_body_of_a_proc() {
    let source = "var x: UInt = 3; assert ?(x <= 3)";
    assert_verified(source, &["--raw"]);
    assert_refuted(&source.replace("<=", "<"), &["-r"]);
    assert_rejected(source, &[]);
}

#[test]
fn werr_makes_a_warning_an_error() {
    let source = "proc p() -> () { var d: Int = 4 - 9 }";
    assert_contains(&assert_verified(source, &[]).stderr, "Warning");
    assert_rejected(source, &["--werr"]);
    assert_verified(COIN, &["--werr"]);
}

#[test]
fn only_the_old_parser_is_refused() {
    assert_verified(COIN, &["--parser", "new"]);
    assert_verified(COIN, &["--parser", "both"]);
    let run = verify(COIN, &["--parser", "old"]);
    assert_eq!(run.exit_code, Some(64));
    assert_contains(&run.stderr, "parentheses");
}

#[test]
fn completions_know_the_flags_and_the_version_names_z3() {
    let stdout = |args: &[&str]| {
        let output = std::process::Command::new(env!("CARGO_BIN_EXE_caesar")).args(args).output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    };
    for shell in ["bash", "zsh", "fish"] {
        assert!(stdout(&["shell-completions", shell]).contains("slice-verify-via"), "{shell}");
    }
    assert!(stdout(&["--version"]).contains("(Z3 "));
}

#[test]
fn a_flag_we_do_not_offer_names_the_alternative() {
    let run = crate::support::verify("", &["--smt-solver", "cvc5"]);
    assert_eq!(run.exit_code, Some(64));
    assert!(run.stderr.contains("--smt-dir"), "{}", run.stderr);
}

#[test]
fn a_flag_of_another_command_is_named_as_such() {
    let folder = Folder::with(&[("a.heyvl", COIN)]);
    for command in ["mc", "infer"] {
        let output = folder.run(&[command, "a.heyvl", "--format", "json"]);
        assert_eq!(output.exit_code, Some(64));
        assert_contains(&output.stderr, "`--format` is a flag of `caesar verify`");
    }
    assert_contains(&folder.run(&["a.heyvl", "--format", "xml"]).stderr, "invalid value");
}

#[test]
fn each_command_has_examples_whose_flags_it_takes() {
    let folder = Folder::with(&[]);
    for command in ["verify", "entailment", "infer", "lsp", "shell-completions", "to-jani", "mc"] {
        let help = folder.run(&[command, "--help"]).stdout;
        let (flags, examples) = help.split_once("Examples:").expect(command);
        assert_contains(examples, &format!("caesar {command} "));
        for flag in examples.split_whitespace().filter(|word| word.starts_with('-')) {
            assert_contains(flags, flag);
        }
    }
}
