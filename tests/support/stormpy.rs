//! A Python with the real Storm, installed under the target folder on first use.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

pub const VERSION: &str = "2.0.0";

pub static PYTHON: LazyLock<PathBuf> = LazyLock::new(|| {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let home = target.join(format!("stormpy-{VERSION}"));
    let python = |environment: &Path| environment.join("bin/python");
    if !home.exists() {
        // Built aside and renamed, so that no other process sees half an environment.
        std::fs::create_dir_all(target).unwrap();
        let draft = tempfile::tempdir_in(target).unwrap();
        succeed(Command::new("python3").args(["-m", "venv"]).arg(draft.path()));
        let package = format!("stormpy=={VERSION}");
        succeed(Command::new(python(draft.path())).args(["-m", "pip", "install", "-q", &package]));
        let renamed = std::fs::rename(draft.path(), &home);
        assert!(home.exists(), "cannot create {}: {renamed:?}", home.display());
    }
    python(&home)
});

fn succeed(command: &mut Command) {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
}
