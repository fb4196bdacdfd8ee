//! A verdict lasts exactly as long as the text it depends on.

use crate::{TRUE_CLAIM, false_claim, opened};

const LIBRARY: &str = "
domain Things {
    func base(): UInt = 2
    func limit(): UInt = base() + 1
    func sides(): UInt = 3
    func weight(x: UInt): UInt
    axiom heavy forall x: UInt. weight(x) >= 5
}
domain Unit {
    func one(): Unit
    axiom single forall u: Unit. u == one()
}
proc by_func() -> () { assert ?(limit() == 3) }
proc by_constant() -> (x: UInt) pre 1/3 post [x == 1] { x = unif(1, sides()) }
proc by_axiom() -> () { assert ?(weight(0) >= 5) }
proc by_type(a: Unit, b: Unit) -> () { assert ?(a == b) }
proc trusted() -> (x: UInt) post ?(x > 4)
proc by_call() -> (x: UInt) post ?(x > 4) { x = trusted() }
proc inner() -> () pre 1 post 1 { }
proc middle() -> () pre 1 post 1 { inner() }
@wp proc outer() -> () pre 1 post 1 { middle() }
";

fn with_status(statuses: &str, status: &str) -> Vec<String> {
    let named =
        statuses.split(", ").filter_map(|each| each.strip_suffix(status)?.strip_suffix(": "));
    named.map(str::to_owned).collect()
}

#[test]
fn an_edit_withdraws_the_verdicts_that_depend_on_it_and_no_others() {
    let mut editor = opened(LIBRARY);
    let all_verified = editor.verdicts();
    assert_eq!(with_status(&all_verified, "verified").len(), 8, "{all_verified}");
    // The edit, the procedures that it makes stale, and the one that then fails.
    let edits: [(&str, &str, &[&str], &str); 7] = [
        ("UInt = 2", "UInt = 1", &["by_func"], "by_func"),
        ("UInt = 3", "UInt = 4", &["by_constant"], "by_constant"),
        ("weight(x) >= 5", "weight(x) >= 4", &["by_axiom"], "by_axiom"),
        ("axiom heavy", "// axiom heavy", &["by_axiom"], "by_axiom"),
        ("u == one()", "u == u", &["by_type"], "by_type"),
        ("(x > 4)\n", "(x > 3)\n", &["by_call"], "by_call"),
        ("{ }", "{ @invariant(1) while true {} }", &["inner", "middle", "outer"], "outer"),
    ];
    for (old, new, stale, failing) in edits {
        editor.edit(&LIBRARY.replace(old, new));
        assert_eq!(with_status(&editor.statuses(), "stale"), stale, "{new}");
        editor.save();
        assert_eq!(with_status(&editor.verdicts(), "failed"), [failing], "{new}");
        editor.edit(LIBRARY);
        assert_eq!(editor.statuses(), all_verified, "undoing needs no proof");
    }
}

#[test]
fn a_new_axiom_in_another_domain_withdraws_a_counterexample() {
    let source = "domain A { func f(): UInt }\nproc p() -> () { assert ?(f() == 1) }\n";
    let mut editor = opened(source);
    assert_eq!(editor.verdicts(), "p: failed");
    editor
        .edit(&format!("{source}domain B {{ func g(): UInt = f() axiom a g() == 1 && f() < 2 }}"));
    assert_eq!(editor.statuses(), "p: stale");
    editor.save();
    assert_eq!(editor.verdicts(), "p: verified");
}

#[test]
fn saving_verifies_only_what_changed() {
    let other = TRUE_CLAIM.replace("coin", "other");
    let mut editor = opened(&format!("{other}{TRUE_CLAIM}"));
    assert_eq!(editor.verdicts(), "other: verified, coin: verified");
    editor.edit(&format!("{other}{}", false_claim()));
    assert_eq!(editor.statuses(), "other: verified, coin: stale");
    editor.save();
    assert_eq!(editor.statuses(), "other: verified, coin: running");
    assert_eq!(editor.statuses(), "other: verified, coin: failed");
}

#[test]
fn kept_diagnostics_move_with_their_declarations() {
    let domain = "domain D { func f(): UInt axiom odd f() < f() }\n";
    let vacuous = "proc vacuous() -> () { assert ?(f() == 1) }\n";
    let failing = "proc failing() -> () { assert ?(false) }\n";
    let mut editor = opened(&format!("{domain}{vacuous}{failing}"));
    assert_eq!(editor.verdicts(), "vacuous: verified, failing: failed");
    let spans = |all: Vec<String>| -> Vec<String> {
        all.iter().map(|each| each.split(' ').next().unwrap().to_owned()).collect()
    };
    assert_eq!(spans(editor.diagnostics()), ["0:32-0:35", "2:5-2:12", "2:23-2:38"]);
    editor.edit(&format!("/*🎲*/{failing}{vacuous}\r\n {domain}"));
    assert_eq!(editor.statuses(), "failing: failed, vacuous: verified");
    assert_eq!(spans(editor.diagnostics()), ["0:11-0:18", "0:29-0:44", "3:33-3:36"]);
}
