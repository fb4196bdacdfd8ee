//! The life of a server, and clients that break the rules.

use serde_json::{Value, json};

use crate::client::{Editor, URI, text};
use crate::{TRUE_CLAIM, false_claim, opened};

#[test]
fn requests_are_served_only_between_initialize_and_shutdown() {
    let mut editor = Editor::spawn(&["lsp", "--stdio"]);
    assert_eq!(editor.request("shutdown", Value::Null)["error"]["code"], -32002);
    assert_eq!(editor.request("initialize", json!(7))["error"]["code"], -32602);
    editor.initialize(json!({}), Value::Null);
    assert_eq!(editor.request("initialize", json!({}))["error"]["code"], -32600);
    assert_eq!(editor.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(editor.request("textDocument/codeLens", json!({}))["error"]["code"], -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
}

#[test]
fn an_end_without_shutdown_is_a_failure() {
    let mut editor = opened(TRUE_CLAIM);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));
    assert_eq!(opened(TRUE_CLAIM).hang_up(), Some(1));

    let mut editor = opened(TRUE_CLAIM);
    editor.send_bytes(b"Content-Length: 99999999999999999\r\n\r\n{");
    assert_eq!(editor.hang_up(), Some(1));
}

#[test]
fn the_flag_starts_the_server_too() {
    for args in [&["--language-server"][..], &["verify", "--timeout", "600", "--language-server"]] {
        let mut editor = Editor::spawn(args);
        editor.initialize(json!({}), Value::Null);
        editor.open(TRUE_CLAIM);
        assert_eq!(editor.verdicts(), "coin: verified");
    }
}

#[test]
fn malformed_messages_get_errors_and_the_server_goes_on() {
    let mut editor = Editor::start(&[], Value::Null);
    let bodies = [
        ("{ not json", -32700),
        ("", -32700),
        (&"[".repeat(100_000), -32700),
        ("[1, 2]", -32600),
        (r#"{"id": 1.5, "method": "shutdown"}"#, -32600),
        (r#"{"id": 90, "method": 7}"#, -32600),
        (r#"{"id": 91, "method": "no/such"}"#, -32601),
        (r#"{"id": 92, "method": "textDocument/codeLens", "params": 3}"#, -32602),
        (r#"{"id": 93, "method": "workspace/executeCommand", "params": {"command": "x"}}"#, -32602),
    ];
    for (body, code) in bodies {
        editor.send_body(body);
        assert_eq!(editor.wait(|message| message["error"].is_object())["error"]["code"], code);
    }
    editor.send_bytes(b"stray \xff line\r\nContent-Length: many\r\n\r\n{\"a\": 1}");
    editor.notify("$/unknown", Value::Null);
    editor.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    let warning = editor.wait(|message| message["method"] == "window/showMessage");
    assert!(text(&warning["params"]["message"]).contains("malformed textDocument/didOpen"));

    editor.edit("a file that is not open");
    editor.save();
    let params = json!({ "command": "caesar.verify", "arguments": [URI] });
    assert_eq!(editor.request("workspace/executeCommand", params)["error"]["code"], -32602);
    assert_eq!(editor.ask("codeLens", json!({})), Value::Null);
    editor.open(TRUE_CLAIM);
    assert_eq!(editor.verdicts(), "coin: verified");
}

#[test]
fn a_plain_client_gets_only_standard_messages_and_sees_verified_as_a_hint() {
    let mut editor = Editor::spawn(&["lsp"]);
    editor.initialize(json!({ "experimental": {} }), Value::Null);
    editor.open(TRUE_CLAIM);
    editor.wait(|message| message["params"]["diagnostics"][0].is_object());
    assert_eq!(editor.diagnostics(), ["0:5-0:9 hint Verified"]);
    editor.request("shutdown", Value::Null);
    let mut methods = editor.log.iter().filter_map(|message| message["method"].as_str());
    assert!(methods.all(|method| method == "textDocument/publishDiagnostics"));
}

#[test]
fn a_uri_that_is_not_fully_escaped_still_names_its_file() {
    let mut editor = Editor::spawn(&["lsp"]);
    editor.request("initialize", json!({ "rootUri": "file:///[ü]", "capabilities": {} }));
    let uri = "file:///[ü]/a%20b.heyvl";
    let item = json!({ "uri": uri, "languageId": "heyvl", "version": 1, "text": TRUE_CLAIM });
    editor.notify("textDocument/didOpen", json!({ "textDocument": item }));
    let verified = editor.wait(|message| message["params"]["diagnostics"][0].is_object());
    assert_eq!(verified["params"]["uri"], "file:///%5B%C3%BC%5D/a%20b.heyvl");
    let params = json!({ "command": "caesar.verify", "arguments": [uri] });
    assert_eq!(editor.request("workspace/executeCommand", params).get("error"), None);
}

#[test]
fn closing_a_file_clears_its_diagnostics() {
    let mut editor = opened(&false_claim());
    assert_eq!(editor.verdicts(), "coin: failed");
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": URI } }));
    editor.wait(|message| {
        message["params"]["diagnostics"] == json!([]) && message["params"]["version"].is_null()
    });
}

#[test]
fn settings_are_pushed_or_fetched_and_a_wrong_one_is_reported() {
    let mut editor = Editor::spawn(&["lsp"]);
    let capabilities = json!({ "workspace": { "configuration": true } });
    editor.initialize(capabilities, json!({ "verifyOn": "command" }));
    editor.open(TRUE_CLAIM);
    assert_eq!(editor.statuses(), "coin: stale");

    let settings = json!({ "settings": { "caesar": { "verifyOn": "sometimes" } } });
    editor.notify("workspace/didChangeConfiguration", settings);
    let warning = editor.wait(|message| message["method"] == "window/showMessage");
    assert!(text(&warning["params"]["message"]).contains("verifyOn"));

    editor.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    let question = editor.wait(|message| message["method"] == "workspace/configuration");
    assert_eq!(question["params"]["items"][0]["section"], "caesar");
    editor.send(json!({ "id": question["id"], "result": [{ "verifyOn": "change" }] }));
    assert_eq!(editor.verdicts(), "coin: verified");
}

#[test]
fn columns_count_what_the_client_chose_under_every_line_end() {
    let line = "    /* 🎲 */ assert ∞ ⊓ missing";
    let before = line.strip_suffix("missing").unwrap();
    let cases = [
        (json!(null), "utf-16", before.encode_utf16().count(), "\r\n"),
        (json!(["ebcdic", "utf-8", "utf-16"]), "utf-8", before.len(), "\r"),
        (json!(["utf-32"]), "utf-32", before.chars().count(), "\n"),
    ];
    for (offered, chosen, start, line_end) in cases {
        let mut editor = Editor::spawn(&["lsp"]);
        let capabilities = json!({ "general": { "positionEncodings": offered } });
        let served = editor.initialize(capabilities, json!({ "verifyOn": "change" }));
        assert_eq!(served["positionEncoding"], chosen);
        editor.open(&["// ⊔", "proc p() -> () {", line, "}"].join(line_end));
        editor.statuses();
        let error = format!("2:{start}-2:{} error unknown variable `missing`", start + 7);
        assert_eq!(editor.diagnostics(), [error]);

        // A column past the end of the line means its end.
        let [from, to] = [start, 999].map(|column| json!({ "line": 2, "character": column }));
        editor.change(json!([{ "range": { "start": from, "end": to }, "text": "1" }]));
        assert_eq!(editor.verdicts(), "p: failed");
        let assertion = format!("-2:{} error", start + 1);
        assert!(editor.diagnostics()[1].contains(&assertion), "{:?}", editor.diagnostics());
    }
}
