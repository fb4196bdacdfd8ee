//! The files of `--smt-dir` give their recorded answer in the `z3` command.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::checks::{COIN, FACTORIAL, claim};
use crate::encodings::{ONE_STEP, about_sum};
use crate::folder::Folder;
use crate::support::ENCODINGS;

fn z3() -> PathBuf {
    option_env!("CAESAR_Z3_WHEEL").map_or("z3".into(), |wheel| Path::new(wheel).join("bin/z3"))
}

/// The answers that occur, each checked against its file's `:status`.
#[track_caller]
fn replay(source: &str, flags: &[&str]) -> BTreeSet<String> {
    let folder = Folder::with(&[("a.heyvl", source)]);
    folder.run(&[&["a.heyvl", "--smt-dir", "queries"], flags].concat());
    let mut answers = BTreeSet::new();
    for entry in fs::read_dir(folder.path("queries")).unwrap() {
        let path = entry.unwrap().path();
        let query = fs::read_to_string(&path).unwrap();
        let (_, rest) = query.split_once("(set-info :status ").expect("a recorded answer");
        let (status, _) = rest.split_once(')').unwrap();
        let z3 = Command::new(z3()).arg("-T:60").arg(&path).output().expect("the z3 command");
        assert_eq!(String::from_utf8_lossy(&z3.stdout).trim(), status, "{query}");
        answers.insert(status.to_owned());
    }
    answers
}

#[track_caller]
fn assert_replays(source: &str, old: &str, new: &str) {
    assert!(replay(source, &[]).iter().eq(["unsat"]));
    assert!(replay(&source.replace(old, new), &[]).contains("sat"));
}

#[test]
fn goals_that_needed_no_solver() {
    assert_replays(COIN, "pre 0.5", "pre 0.6");
    assert_replays(&claim("a: UInt, b: EUReal", "a + b >= a"), ">=", ">");
}

#[test]
fn lists_and_quantifiers() {
    assert_replays(&claim("l: [][]UInt", "select(select(l, 0), 1) >= 0"), "UInt", "Int");
    assert_replays(&claim("a: UInt", "exists b: UInt. b > a"), "b > a", "b < a");
}

#[test]
fn recursive_funcs() {
    assert_replays(&format!("{FACTORIAL}{}", claim("", "fac(6) == 720")), "720", "721");
    assert_replays(&format!("{FACTORIAL}{}", claim("n: UInt", "n < 5 ==> fac(n) < 99")), "5", "6");
}

#[test]
fn every_encoding() {
    let source = about_sum(ONE_STEP);
    for encoding in ENCODINGS {
        assert!(replay(&source, &["--fe", encoding]).iter().eq(["unsat"]), "{encoding}");
    }
}

#[test]
fn names_that_mean_something_in_smt_lib() {
    let source = "domain Array { func and(not: Int): Array }
        proc exit'(as: Int, div': Int) -> () { assert ?(as == div' ==> and(as) == and(div')) }";
    assert_replays(source, "as == div'", "true");
}
