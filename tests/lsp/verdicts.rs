//! When procedures are verified, and how the results look.

use serde_json::{Value, json};

use crate::client::{Editor, list};
use crate::{TRUE_CLAIM, false_claim, opened};

#[test]
fn opening_and_saving_verify_and_an_edit_withdraws_the_verdict() {
    let mut editor = opened(TRUE_CLAIM);
    assert_eq!(editor.verdicts(), "coin: verified");
    assert_eq!(editor.diagnostics(), [""; 0]);
    editor.edit(&false_claim());
    assert_eq!(editor.statuses(), "coin: stale");
    editor.save();
    assert_eq!(editor.statuses(), "coin: running");
    assert_eq!(editor.statuses(), "coin: failed");
    let verdict = &editor.diagnostics()[0];
    assert!(verdict.starts_with("0:5-0:9 error Counter-example to property found\n"), "{verdict}");
    assert!(verdict.contains("2/3 > 1/2"), "{verdict}");
}

#[test]
fn on_command_nothing_else_verifies() {
    let mut editor = Editor::start(&[], json!({ "verifyOn": "command" }));
    editor.open(TRUE_CLAIM);
    editor.save();
    assert_eq!(editor.statuses(), "coin: stale");
    assert_eq!(editor.ask("codeLens", json!({}))[0]["command"]["title"], "○ Not checked");
    editor.verify();
    assert_eq!(editor.verdicts(), "coin: verified");

    let lens = editor.ask("codeLens", json!({}))[0]["command"].clone();
    assert_eq!(lens["title"], "✓ Verified");
    editor.edit(&false_claim());
    editor.request("workspace/executeCommand", lens);
    assert_eq!(editor.verdicts(), "coin: failed");
}

#[test]
fn errors_come_while_typing_and_suspend_every_verdict() {
    let mut editor = opened(TRUE_CLAIM);
    assert_eq!(editor.verdicts(), "coin: verified");
    let faults = [
        ("proc p() -> () { assert }", "6:24-6:25 error"),
        ("proc p() -> () { assert true }", "6:24-6:28 error"),
        ("proc p() -> () { while true {} }", "6:17-6:27 error"),
    ];
    for (fault, error) in faults {
        editor.edit(&format!("{TRUE_CLAIM}{fault}"));
        assert!(editor.statuses().starts_with("coin: stale"));
        assert!(editor.diagnostics()[0].starts_with(error), "{:?}", editor.diagnostics());
    }
    editor.edit(TRUE_CLAIM);
    assert_eq!(editor.statuses(), "coin: verified");
}

#[test]
fn a_slice_marks_the_failing_assertion_with_its_counterexample() {
    let mut editor =
        opened("proc p(x: UInt) -> () {\nassert ?(x >= 0)\nassert ?(x != 7)\nassert ?(true)\n}");
    assert_eq!(editor.verdicts(), "p: failed");
    let [_, blame] = &editor.diagnostics()[..] else { panic!("{:?}", editor.diagnostics()) };
    assert!(blame.starts_with("2:0-2:16 error") && blame.contains("inputs: x = 7"), "{blame}");
}

#[test]
fn slicing_flags_reach_the_workers() {
    let mut editor = Editor::start(&["--slice-verify-via", "mus"], Value::Null);
    editor.open(
        "proc p(x: UInt, y: UInt) -> () {\nassume ?(y > 0)\nassume ?(x > 1)\nassert ?(x > 0)\n}",
    );
    assert_eq!(editor.verdicts(), "p: verified");
    let [unneeded] = &editor.diagnostics()[..] else { panic!("{:?}", editor.diagnostics()) };
    assert!(unneeded.starts_with("1:0-1:15 information"), "{unneeded}");
    assert!(editor.log.iter().any(|each| each["params"]["diagnostics"][0]["tags"] == json!([1])));
}

#[test]
fn an_unsound_proof_fails_at_its_rule() {
    let mut editor = opened("@wp proc spin() -> () pre 1 post 1 {\n@invariant(1) while true {}\n}");
    assert_eq!(editor.verdicts(), "spin: failed");
    let diagnostics = editor.diagnostics();
    assert_eq!(diagnostics[0], "0:9-0:13 error Unsound verification");
    assert!(diagnostics[1].starts_with("1:0-") && diagnostics[1].contains("over-approximates"));
}

#[test]
fn a_proof_that_rests_on_a_failed_callee_says_so() {
    let caller = "proc user() -> (b: Bool) pre 2/3 post [b] { b = coin() }";
    let mut editor = opened(&format!("{}{caller}", false_claim()));
    assert_eq!(editor.verdicts(), "coin: failed, user: verified");
    let note = "6:5-6:9 information Verified\nnote: this rests on `coin`, which is not verified";
    assert_eq!(editor.diagnostics().last().unwrap(), note);
}

#[test]
fn files_are_independent() {
    let mut editor = opened(TRUE_CLAIM);
    assert_eq!(editor.verdicts(), "coin: verified");
    let uri = "untitled:Untitled-1";
    let item = json!({ "uri": uri, "languageId": "heyvl", "version": 50, "text": false_claim() });
    editor.notify("textDocument/didOpen", json!({ "textDocument": item }));
    let failed = editor.wait(|message| message["params"]["procedures"][0]["status"] == "failed");
    assert_eq!(failed["params"]["uri"], uri);
    assert_eq!(list(&editor.ask("codeLens", json!({})))[0]["command"]["title"], "✓ Verified");
}
