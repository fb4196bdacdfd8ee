//! Every file in `examples/` verifies, and its false twins do not.
//!
//! A comment line `// false twin: OLD => NEW` stands for the file with the first `OLD` outside of
//! such lines replaced by `NEW`.

use crate::checks::{has_counterexample, output, repository_files};
use crate::support::verify;

const TWIN_MARKER: &str = "// false twin: ";

#[test]
fn examples_verify_without_warnings() {
    let examples = repository_files("examples", "heyvl");
    assert!(!examples.is_empty());
    for (path, source) in examples {
        let run = verify(&source, &[]);
        let clean = run.exit_code == Some(0) && run.stderr.is_empty();
        assert!(clean, "{}: {}", path.display(), output(&run));
    }
}

#[test]
fn false_twins_have_counterexamples() {
    for (path, source) in repository_files("examples", "heyvl") {
        let path = path.display();
        let (twins, code): (Vec<_>, Vec<_>) =
            source.lines().partition(|line| line.trim_start().starts_with(TWIN_MARKER));
        let code = code.join("\n");
        assert!(!twins.is_empty(), "{path} has no false twin");
        for twin in twins {
            let change = twin.trim_start().trim_start_matches(TWIN_MARKER);
            let (old, new) = change.split_once(" => ").expect("a twin reads `OLD => NEW`");
            assert!(code.contains(old), "{path} does not contain `{old}`");
            let run = verify(&code.replacen(old, new, 1), &[]);
            assert!(has_counterexample(&run), "{path} with {change}: {}", output(&run));
        }
    }
}
