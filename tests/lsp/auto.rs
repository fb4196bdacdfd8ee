//! `@auto` in the editor.

use serde_json::json;

use crate::client::{URI, list, text};
use crate::{everything, opened, span};

const PHASES: &str = "@ert coproc phases(n: UInt) -> () pre 3 * n post 0 {
    var x: UInt = n
    /* ∞ */ @auto while x > 0 { x = x - 1; tick 1 }
    var y: UInt = 0
    @auto
    while y < n { y = y + 1; tick 2 }
}
";

#[test]
fn a_code_action_replaces_auto_with_annotations_that_verify() {
    let mut editor = opened(PHASES);
    assert_eq!(editor.verdicts(), "phases: verified");
    // The result moves with its procedure.
    let source = format!("\n{PHASES}");
    editor.edit(&source);
    let mut params = everything();
    params["context"] = json!({ "diagnostics": [] });
    let actions = editor.ask("codeAction", params.clone());
    let [action] = list(&actions) else { panic!("{actions}") };
    let edits = list(&action["edit"]["changes"][URI]);
    let places: Vec<String> = edits.iter().map(|edit| span(&edit["range"])).collect();
    assert_eq!(places, ["3:12-3:17", "5:4-5:9"]);

    let mut elsewhere = params.clone();
    elsewhere["range"]["end"]["line"] = 2.into();
    assert_eq!(editor.ask("codeAction", elsewhere), json!([]));

    let paste = |source: String, edit: &serde_json::Value| {
        source.replacen("@auto", text(&edit["newText"]), 1)
    };
    editor.edit(&edits.iter().fold(source, paste));
    editor.verify();
    assert_eq!(editor.verdicts(), "phases: verified");
    assert_eq!(editor.ask("codeAction", params), json!([]));
}

#[test]
fn a_false_claim_is_refuted() {
    let mut editor = opened(&PHASES.replace("3 * n", "2.9 * n"));
    assert_eq!(editor.verdicts(), "phases: failed");
    assert!(editor.diagnostics().iter().any(|line| line.contains("Counter-example to property")));
}
