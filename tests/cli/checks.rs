//! Assertions and file listings that the topics share.

use std::path::{Path, PathBuf};

use crate::support::{Run, Verdict};

/// The path and text of each file with this extension at or below `place` in the repository.
pub fn repository_files(place: &str, extension: &str) -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(place);
    let paths = walkdir::WalkDir::new(root).sort_by_file_name().into_iter();
    paths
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
