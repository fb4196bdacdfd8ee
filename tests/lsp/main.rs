//! Drives `caesar lsp` over standard input and output.

mod auto;
mod client;
mod features;
mod limits;
mod protocol;
mod reuse;
mod verdicts;

use client::{Editor, URI, list, text};
use serde_json::{Value, json};

const TRUE_CLAIM: &str = "proc coin() -> (heads: Bool)
    pre 1/2
    post [heads]
{
    heads = flip(1/2)
}
";

fn false_claim() -> String {
    TRUE_CLAIM.replace("pre 1/2", "pre 2/3")
}

/// The default server, with `source` open.
fn opened(source: &str) -> Editor {
    let mut editor = Editor::start(&[], Value::Null);
    editor.open(source);
    editor
}

/// `LINE:COLUMN-LINE:COLUMN`
fn span(range: &Value) -> String {
    let [start, end] = ["start", "end"].map(|at| position(&range[at]));
    format!("{start}-{end}")
}

fn position(at: &Value) -> String {
    format!("{}:{}", at["line"], at["character"])
}

impl Editor {
    /// The diagnostics that came last before the messages read so far, as `SPAN SEVERITY MESSAGE`.
    fn diagnostics(&self) -> Vec<String> {
        let is_diagnostics = |each: &&Value| each["method"] == "textDocument/publishDiagnostics";
        let last = self.log.iter().rfind(is_diagnostics).expect("diagnostics have come");
        let show = |each: &Value| {
            let severities = ["error", "warning", "information", "hint"];
            let severity = severities[each["severity"].as_u64().unwrap() as usize - 1];
            format!("{} {severity} {}", span(&each["range"]), text(&each["message"]))
        };
        list(&last["params"]["diagnostics"]).iter().map(show).collect()
    }

    fn verify(&mut self) {
        let params = json!({ "command": "caesar.verify", "arguments": [URI] });
        assert_eq!(self.request("workspace/executeCommand", params).get("error"), None);
    }

    /// The result of `textDocument/METHOD`.
    fn ask(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": URI });
        let response = self.request(&format!("textDocument/{method}"), params);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }
}

/// The parameters that ask for the hints of a whole file.
fn everything() -> Value {
    let [start, end] = [0, 9999].map(|line| json!({ "line": line, "character": 0 }));
    json!({ "range": { "start": start, "end": end } })
}
