//! The HeyVL blocks in `README.md` and `docs/` do what their fences say.

use crate::checks::{output, repository_files};
use crate::support::{Verdict, verify};

/// The place and text of each block that opens with this line.
fn blocks(fence: &str) -> Vec<(String, String)> {
    let mut blocks = Vec::new();
    for (path, page) in ["README.md", "docs"].iter().flat_map(|at| repository_files(at, "md")) {
        let mut lines = page.lines().zip(1..);
        while let Some((_, number)) = lines.find(|(line, _)| line.trim() == fence) {
            let code = lines.by_ref().map(|(line, _)| line).take_while(|line| line.trim() != "```");
            let place = format!("{}:{number}", path.display());
            blocks.push((place, code.collect::<Vec<_>>().join("\n")));
        }
    }
    assert!(!blocks.is_empty(), "no block opens with {fence}");
    blocks
}

#[test]
fn plain_blocks_verify() {
    for (place, source) in blocks("```heyvl") {
        let run = verify(&source, &[]);
        assert_eq!(run.exit_code, Some(0), "{place}: {}", output(&run));
    }
}

/// A block must reach a verdict, so that a typing mistake does not pass for the failure it shows.
#[test]
fn failing_blocks_get_a_failing_verdict() {
    for (place, source) in blocks("```heyvl fails") {
        let run = verify(&source, &[]);
        let failed = run.verdicts.values().any(|verdict| *verdict != Verdict::Verified);
        assert!(failed && run.exit_code == Some(1), "{place}: {}", output(&run));
    }
}
