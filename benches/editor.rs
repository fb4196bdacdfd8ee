//! The time from an edit to the new verdict, in a file of 100 procedures, through the real server.

#[allow(dead_code)]
#[path = "../tests/lsp/client.rs"]
mod client;

use std::time::{Duration, Instant};

use client::Editor;
use serde_json::json;

const PROCEDURES: usize = 100;
const EDITS: usize = 40;
const TARGET: Duration = Duration::from_millis(300);

/// Each of `n` tries costs `cost` with probability 1/2. The claim holds if `bound ≥ cost / 2`.
/// Its pre is not linear, so that the proof needs Z3.
fn procedure(index: usize, cost: usize, bound: usize) -> String {
    format!(
        "@wp coproc tries{index}(n: UInt) -> (total: UInt)
    pre {bound} * (n * n + 1) / 2
    post total
{{
    total = 0
    var left: UInt = n
    @invariant(total + left * {cost} / 2)
    while left > 0 {{
        var pays: Bool = flip(1/2)
        if pays {{ total = total + {cost} }}
        left = left - 1
    }}
}}
"
    )
}

fn main() {
    let mut procedures: Vec<_> = (0..PROCEDURES).map(|index| procedure(index, 2, 1)).collect();
    let mut editor = Editor::start(&[], json!({ "verifyOn": "change" }));
    let start = Instant::now();
    editor.open(&procedures.concat());
    assert_eq!(editor.verdicts().matches("verified").count(), PROCEDURES);
    println!("open, to all {PROCEDURES} verdicts: {:.1?}", start.elapsed());

    for (verdict, shortfall) in [("verified", 0), ("failed", 1)] {
        let edit = |round: usize| {
            // Each text is new, so that no earlier verdict can be reused.
            let (index, bound) = (round * 37 % PROCEDURES, round + 3);
            procedures[index] = procedure(index, 2 * bound, bound - shortfall);
            let text = procedures.concat();
            let start = Instant::now();
            editor.edit(&text);
            let verdicts = editor.verdicts();
            let time = start.elapsed();
            assert!(verdicts.contains(&format!("tries{index}: {verdict}")), "{verdicts}");
            time
        };
        let mut times: Vec<Duration> = (0..EDITS).map(edit).collect();
        times.sort();
        let (median, slowest) = (times[EDITS / 2], times[EDITS - 1]);
        println!("edit, to {verdict}: median {median:.1?}, slowest of {EDITS} {slowest:.1?}");
        assert!(median < TARGET, "the target is {TARGET:?}");
    }
}
