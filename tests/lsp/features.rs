//! Hints, hover, definitions, the outline and completion.

use serde_json::{Value, json};

use crate::client::{Editor, URI, list, text};
use crate::{TRUE_CLAIM, everything, position, span};

const SOURCE: &str = "domain Box {
    func size(b: Box): UInt
    axiom small forall b: Box. size(b) < 9
}
// Halves ```n```.
@wp proc half(n: UInt) -> (x: UReal) pre n / 2 post x { x = n / 2 }
proc user(n: UInt, size: Box) -> (x: UReal) {
    x = half(size(size))
    { var n: UInt = n + 1; x = n ⊓ 3 }
    x = let(m, n / 3, m)
    @omega_invariant(n, n + x) while n > 0 {}
}
";

/// A client that takes every optional form, with `source` open and not verified.
fn rich(source: &str) -> Editor {
    let mut editor = Editor::spawn(&["lsp"]);
    let text_document = json!({
        "hover": { "contentFormat": ["markdown"] },
        "completion": { "completionItem": { "snippetSupport": true } },
        "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
    });
    let refresh = json!({ "refreshSupport": true });
    let workspace = json!({ "inlayHint": refresh, "codeLens": refresh });
    let capabilities = json!({ "textDocument": text_document, "workspace": workspace });
    editor.initialize(capabilities, json!({ "verifyOn": "command" }));
    editor.open(source);
    editor
}

fn plain(source: &str) -> Editor {
    let mut editor = Editor::start(&[], json!({ "verifyOn": "command" }));
    editor.open(source);
    editor
}

/// The position of the `|` in `marked`, whose other text occurs in `source`.
fn cursor(source: &str, marked: &str) -> Value {
    let start = source.find(&marked.replace('|', "")).expect(marked);
    let before = &source[..start + marked.find('|').unwrap()];
    let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
    json!({ "position": { "line": before.matches('\n').count(), "character": column } })
}

fn hints(editor: &mut Editor, range: Value) -> Vec<String> {
    let show = |hint: &Value| format!("{} {}", position(&hint["position"]), text(&hint["label"]));
    list(&editor.ask("inlayHint", range)).iter().map(show).collect()
}

#[test]
fn hints_show_the_expectations_and_follow_edits_and_the_option() {
    let mut editor = rich(TRUE_CLAIM);
    assert_eq!(hints(&mut editor, everything()), ["3:1 ▷ 0.5", "4:21 ▷ [heads]"]);
    editor.edit(&format!("\n{}", TRUE_CLAIM.replace("flip(1/2)", "flip(1/4)")));
    assert_eq!(hints(&mut editor, everything()), ["4:1 ▷ 0.25", "5:21 ▷ [heads]"]);
    let mut from_line_5 = everything();
    from_line_5["range"]["start"]["line"] = 5.into();
    assert_eq!(hints(&mut editor, from_line_5), ["5:21 ▷ [heads]"]);

    let settings = json!({ "settings": { "caesar": { "explain": false } } });
    editor.notify("workspace/didChangeConfiguration", settings);
    editor.wait(|message| message["method"] == "workspace/inlayHint/refresh");
    assert_eq!(hints(&mut editor, everything()), [""; 0]);
}

#[test]
fn a_waiting_request_for_hints_is_answered_when_it_is_cancelled_or_outdated() {
    // Far more procedures than could be explained before the next message is read.
    let source: String = (0..1000).map(|n| TRUE_CLAIM.replace("coin", &format!("p{n}"))).collect();
    let mut editor = plain(&source);
    let mut params = everything();
    params["textDocument"] = json!({ "uri": URI });
    for id in ["a", "b"] {
        editor.send(json!({ "id": id, "method": "textDocument/inlayHint", "params": params }));
    }
    editor.notify("$/cancelRequest", json!({ "id": "a" }));
    editor.edit("");
    assert_eq!(editor.wait(|message| message["id"] == "a")["error"]["code"], -32800);
    assert_eq!(editor.wait(|message| message["id"] == "b")["error"]["code"], -32801);
}

#[test]
fn a_new_status_refreshes_the_lenses() {
    let mut editor = rich(TRUE_CLAIM);
    let is_refresh = |message: &Value| message["method"] == "workspace/codeLens/refresh";
    editor.wait(is_refresh);
    editor.verify();
    while editor.ask("codeLens", json!({}))[0]["command"]["title"] != "✓ Verified" {
        editor.wait(is_refresh);
    }
}

#[test]
fn definitions_respect_scopes_and_namespaces_despite_type_errors() {
    let cases = [
        ("x = ha|lf(", "5:9-5:13"),
        ("half(|size(", "1:9-1:13"),
        ("size(size|))", "6:19-6:23"),
        ("size: |Box", "0:7-0:10"),
        ("size(|b) <", "2:23-2:24"),
        ("UInt = |n + 1", "6:10-6:11"),
        ("x = |n ⊓", "8:10-8:11"),
        ("m, |n / 3", "6:10-6:11"),
        ("3, |m)", "9:12-9:13"),
        ("n, |n + x", "10:21-10:22"),
        ("while |n", "6:10-6:11"),
        ("post |x", "5:27-5:28"),
    ];
    for source in [SOURCE.to_owned(), SOURCE.replace("n > 0", "n && 1") + "proc broken("] {
        let mut editor = plain(&source);
        for (marked, expected) in cases {
            let found = editor.ask("definition", cursor(&source, marked));
            assert_eq!(span(&found["range"]), expected, "{marked}");
        }
        assert_eq!(editor.ask("definition", cursor(&source, "|while")), Value::Null);
    }
}

#[test]
fn hover_shows_types_specifications_and_meanings() {
    let mut editor = plain(SOURCE);
    let cases = [
        ("post |x", "x: UReal\n\nAn output."),
        ("3, |m)", "m: UReal\n\nA bound variable."),
        ("n |⊓ 3", "n ⊓ 3: UInt\n\nThe minimum."),
        ("n |+ x", "n + x: UReal"),
        ("half(|size", "func size(b: Box): UInt\n\nOnly axioms"),
        ("|@omega", "@omega_invariant(n, invariant)\n\nBounds the"),
        ("@w|p", "@wp\n\nLoops and recursion are least"),
        ("|while", "while condition\n\nA loop."),
        ("b: Box): |UInt", "UInt\n\nThe natural numbers"),
    ];
    for (marked, start) in cases {
        let hover = editor.ask("hover", cursor(SOURCE, marked));
        assert!(text(&hover["contents"]["value"]).starts_with(start), "{marked}: {hover}");
    }
    assert_eq!(editor.ask("hover", cursor(SOURCE, "Hal|ves")), Value::Null);

    let hover = rich(SOURCE).ask("hover", cursor(SOURCE, "= |half"));
    let expected = "````heyvl\n// Halves ```n```.\n@wp\nproc half(n: UInt) -> (x: UReal)\n    \
                    pre n / 2\n    post x\n````\n\nA lower bound. Not checked.";
    assert_eq!(hover["contents"], json!({ "kind": "markdown", "value": expected }));
}

#[test]
fn the_outline_is_a_tree_or_a_list() {
    let names = |all: &Value| {
        list(all).iter().map(|each| text(&each["name"]).to_owned()).collect::<Vec<_>>()
    };
    let tree = rich(SOURCE).ask("documentSymbol", json!({}));
    assert_eq!(names(&tree), ["Box", "half", "user"]);
    assert_eq!(names(&tree[0]["children"]), ["size", "small"]);
    assert_eq!(
        [span(&tree[2]["range"]), span(&tree[2]["selectionRange"])],
        ["6:0-11:1", "6:5-6:9"]
    );
    let flat = plain(SOURCE).ask("documentSymbol", json!({}));
    assert_eq!(names(&flat), ["Box", "size", "small", "half", "user"]);
    assert_eq!(flat[2]["containerName"], "Box");
}

/// The completions at the end of a procedure that is cut off after `typed`.
fn completions(open: fn(&str) -> Editor, typed: &str) -> Vec<Value> {
    let source =
        format!("{SOURCE}proc new(k: []Int) -> () {{ {{ var gone: Int }} var kept: Bool\n{typed}");
    let at = json!({ "position": { "line": 13, "character": 999 } });
    list(&open(&source).ask("completion", at)).to_vec()
}

#[test]
fn completion_offers_what_fits_in_a_declaration_that_does_not_parse() {
    let labels = |typed| -> Vec<String> {
        completions(rich, typed).iter().map(|item| text(&item["label"]).to_owned()).collect()
    };
    let anywhere = labels("assert ?(k");
    assert_eq!(anywhere[..6], ["k", "kept", "size", "half", "user", "new"]);
    assert!(
        ["flip", "while", "@invariant"].iter().all(|word| anywhere.contains(&word.to_string()))
    );
    assert_eq!(labels("var l: []"), ["Box", "Bool", "UInt", "Int", "UReal", "Real", "EUReal"]);
    assert!(labels("@").iter().all(|label| label.starts_with('@')));
    for typed in ["// a", "/* a", "@error_msg(\"a"] {
        assert_eq!(labels(typed), [""; 0]);
    }
}

#[test]
fn rules_complete_to_snippets_only_where_the_client_takes_them() {
    let edit = |open| {
        let items = completions(open, "/*🎲*/ @k_i");
        items.iter().find(|item| item["label"] == "@k_induction").unwrap()["textEdit"].clone()
    };
    assert_eq!(edit(rich)["newText"], "@k_induction(${1:k}, ${2:invariant})");
    assert_eq!(edit(plain)["newText"], "@k_induction");
    assert_eq!(span(&edit(rich)["range"]), "13:7-13:11");
}

#[test]
fn every_offered_rule_is_one_that_the_checker_knows_with_that_many_arguments() {
    let mut editor = plain("");
    let elsewhere = ["@wp", "@ert", "@wlp", "@uwlp", "@cwp", "@trigger", "@computable"];
    for item in
        completions(rich, "@").iter().filter(|item| !elsewhere.contains(&text(&item["label"])))
    {
        editor.edit(&format!("proc p() -> () {{ {} while true {{}} }}", text(&item["detail"])));
        editor.statuses();
        let errors = editor.diagnostics().concat();
        let complaints = ["unknown annotation", ", found", "expected"];
        assert!(!complaints.iter().any(|each| errors.contains(each)), "{errors}");
    }
}

#[test]
fn no_position_in_a_half_typed_file_makes_a_request_fail() {
    let mut rng = fastrand::Rng::with_seed(8);
    let mut editor = rich("");
    for _ in 0..60 {
        let mut characters: Vec<char> = SOURCE.chars().collect();
        for _ in 0..rng.usize(..3) {
            let at = rng.usize(..characters.len());
            characters[at] =
                rng.choice(['🎲', '∞', '\r', '"', '@', ':', '{', '}', ')', ' ']).unwrap();
        }
        editor.edit(&characters.iter().collect::<String>());
        editor.ask("documentSymbol", json!({}));
        for method in ["hover", "definition", "completion"].repeat(5) {
            let at = json!({ "line": rng.u32(..14), "character": rng.u32(..50) });
            editor.ask(method, json!({ "position": at }));
        }
    }
}
