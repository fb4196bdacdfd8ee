//! Runs the `caesar` binary on source text.

// Each test binary includes this file and uses a part of it.
#![allow(dead_code)]

use std::process::Command;

use indexmap::IndexMap;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Verified,
    Unsound,
    CounterexampleToProperty,
    CounterexampleToVerification,
    Unknown(String),
}

impl Verdict {
    fn parse(text: &str) -> Option<Verdict> {
        if let Some(reason) = text.strip_prefix("Unknown result: ") {
            return Some(Verdict::Unknown(reason.to_owned()));
        }
        [
            ("Verified", Verdict::Verified),
            ("Unsound verification", Verdict::Unsound),
            ("Counter-example to property found", Verdict::CounterexampleToProperty),
            ("Counter-example to verification found", Verdict::CounterexampleToVerification),
        ]
        .into_iter()
        .find_map(|(words, verdict)| text.starts_with(words).then_some(verdict))
    }
}

#[derive(Debug)]
pub struct Run {
    /// `None` if a signal ended the process.
    pub exit_code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
    /// By procedure name, in the order printed.
    pub verdicts: IndexMap<String, Verdict>,
}

impl Run {
    #[track_caller]
    pub fn verdict(&self, procedure: &str) -> &Verdict {
        let Some(verdict) = self.verdicts.get(procedure) else {
            panic!("no verdict for `{procedure}`:\n{}{}", self.stdout, self.stderr);
        };
        verdict
    }
}

/// Relative to the working folder of the run, so that the output holds no temporary path.
pub const FILE_NAME: &str = "test.heyvl";

/// Runs `caesar verify FLAGS test.heyvl`.
pub fn verify(source: &str, flags: &[&str]) -> Run {
    run("verify", source, flags)
}

/// Runs `caesar SUBCOMMAND FLAGS test.heyvl`.
pub fn run(subcommand: &str, source: &str, flags: &[&str]) -> Run {
    let (mut command, _folder) = command(subcommand, source, flags);
    finish(&mut command)
}

/// The command that [`run`] runs, and its working folder.
pub fn command(subcommand: &str, source: &str, flags: &[&str]) -> (Command, tempfile::TempDir) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    std::fs::write(folder.path().join(FILE_NAME), source).expect("a writable temporary folder");
    let mut command = Command::new(env!("CARGO_BIN_EXE_caesar"));
    command.current_dir(folder.path()).env_remove("RUST_LOG");
    command.arg(subcommand).args(flags).arg(FILE_NAME);
    (command, folder)
}

pub fn finish(command: &mut Command) -> Run {
    let output = command.output().expect("the program starts");
    let stdout = String::from_utf8_lossy(&output.stdout).into_owned();
    Run {
        exit_code: output.status.code(),
        verdicts: stdout.lines().filter_map(verdict_line).collect(),
        stdout,
        stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
    }
}

fn verdict_line(line: &str) -> Option<(String, Verdict)> {
    let (name, text) = line.strip_prefix(FILE_NAME)?.strip_prefix("::")?.split_once(": ")?;
    Some((name.to_owned(), Verdict::parse(text)?))
}

/// The values of `--function-encoding`.
pub const ENCODINGS: [&str; 7] = [
    "axiomatic",
    "decreasing",
    "fuel-param",
    "fuel-mono",
    "fuel-param-computation",
    "fuel-mono-computation",
    "define-fun-rec",
];
