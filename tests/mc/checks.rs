//! Ways to run the engine and Storm that the topics share.

use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;

use indexmap::IndexMap;

use crate::stormpy::PYTHON;
use crate::support::{FILE_NAME, Run, command, finish, run};

pub fn mc(source: &str, flags: &[&str]) -> Run {
    run("mc", source, flags)
}

/// `caesar mc --run-storm python`
pub fn mc_with_storm(source: &str, flags: &[&str]) -> Run {
    let (mut command, _folder) =
        command("mc", source, &[&["--run-storm", "python"], flags].concat());
    finish(command.env("CAESAR_PYTHON", &*PYTHON))
}

#[track_caller]
pub fn assert_shows(run: &Run, exit_code: i32, part: &str) {
    let all = format!("{}{}", run.stdout, run.stderr);
    assert!(
        run.exit_code == Some(exit_code) && all.contains(part),
        "no `{part}` or {exit_code}: {:?}\n{all}",
        run.exit_code
    );
}

/// The exact value printed for each procedure.
pub fn values(run: &Run) -> IndexMap<String, String> {
    let value = |line: &str| {
        let (name, result) = line.strip_prefix(FILE_NAME)?.strip_prefix("::")?.split_once(": ")?;
        Some((name.to_owned(), result.split_once(" = ")?.1.split(' ').next()?.to_owned()))
    };
    run.stdout.lines().filter_map(value).collect()
}

pub struct StormValues {
    pub states: u64,
    pub reward: String,
    pub divergence: String,
}

/// Pipes the JANI of each procedure into stormpy.
pub fn storm_values(source: &str, constants: Option<&str>) -> IndexMap<String, StormValues> {
    let folder = tempfile::tempdir().unwrap();
    let flags = ["--jani-skip-quant-pre", "--jani-dir", folder.path().to_str().unwrap()];
    assert_shows(&run("to-jani", source, &flags), 0, "");
    let mut models = tempfile::tempfile().unwrap();
    for file in std::fs::read_dir(folder.path()).unwrap() {
        let text = std::fs::read_to_string(file.unwrap().path()).unwrap();
        writeln!(models, "{}", text.replace('\n', "")).unwrap();
    }
    models.rewind().unwrap();
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/mc/storm_values.py");
    let storm = finish(Command::new(&*PYTHON).arg(script).args(constants).stdin(models));
    assert_shows(&storm, 0, "");
    let row = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
        ["model", name, states, reward, divergence] => {
            let (reward, divergence) = (reward.replace("inf", "∞"), divergence.into());
            Some((name.into(), StormValues { states: states.parse().unwrap(), reward, divergence }))
        }
        _ => None,
    };
    storm.stdout.lines().filter_map(row).collect()
}

/// Rows of a header such as `@wp proc`, a post over `x: UInt`, a body, and the value.
pub type Cases<'a> = [(&'a str, &'a str, &'a str, &'a str)];

fn procedures(cases: &Cases) -> String {
    let procedure = |(index, (head, post, body, _))| {
        format!("{head} p{index}() -> (x: UInt) post {post} {{ x = 0; {body} }}\n")
    };
    cases.iter().copied().enumerate().map(procedure).collect()
}

#[track_caller]
pub fn assert_engine_values(prelude: &str, cases: &Cases) {
    let run = mc(&(procedures(cases) + prelude), &[]);
    assert_shows(&run, 0, "");
    let values = values(&run);
    for (index, case) in cases.iter().enumerate() {
        assert_eq!(values[&format!("p{index}")], case.3, "{case:?}");
    }
}

/// The engine and Storm's `reward` both give these values.
#[track_caller]
pub fn assert_values(prelude: &str, cases: &Cases) {
    assert_engine_values(prelude, cases);
    let values = storm_values(&(procedures(cases) + prelude), None);
    for (index, case) in cases.iter().enumerate() {
        assert_eq!(values[&format!("p{index}")].reward, case.3, "Storm on {case:?}");
    }
}

pub const GEOMETRIC: &str = "@wp proc tails() -> (x: UInt) post x {
    x = 0
    var going: Bool = flip(1/2)
    while going { x = x + 1; going = flip(1/2) }
}";

/// Worth `n / 2`.
pub const COINS: &str = "@wp coproc coins(n: UInt) -> (x: UInt) post x {
    x = 0
    var i: UInt = 0
    while i < n { var heads: Bool = flip(1/2); if heads { x = x + 1 }; i = i + 1 }
}";
