//! What the client can do, and what its user wants.

use lsp_types::{ClientCapabilities, MarkupKind};
use serde::Deserialize;
use serde_json::Value;

use super::positions::Encoding;

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum VerifyOn {
    Change,
    /// Opening a file counts as saving it.
    Save,
    Command,
}

#[derive(Clone, Copy)]
pub struct Options {
    pub verify_on: VerifyOn,
    pub explain: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { verify_on: VerifyOn::Save, explain: true }
    }
}

impl Options {
    /// Takes the options that `settings` names, at its top or in its section `caesar`.
    pub fn update(&mut self, settings: &Value) -> Result<(), String> {
        let settings = settings.get("caesar").unwrap_or(settings);
        let verify_on = set(&mut self.verify_on, settings, "verifyOn");
        set(&mut self.explain, settings, "explain").and(verify_on)
    }
}

fn set<'a, T: Deserialize<'a>>(to: &mut T, from: &'a Value, name: &str) -> Result<(), String> {
    if !from[name].is_null() {
        *to = T::deserialize(&from[name]).map_err(|error| format!("option {name}: {error}"))?;
    }
    Ok(())
}

#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub encoding: Encoding,
    /// Whether it wants `caesar/status`.
    pub status: bool,
    pub progress: bool,
    pub configuration: bool,
    pub refresh_lenses: bool,
    pub refresh_hints: bool,
    pub snippets: bool,
    pub markdown: bool,
    pub symbol_tree: bool,
}

impl Abilities {
    pub fn of(client: &ClientCapabilities) -> Abilities {
        let client = client.clone();
        let offered = client.general.and_then(|general| general.position_encodings);
        let workspace = client.workspace.unwrap_or_default();
        let text = client.text_document.unwrap_or_default();
        let yes = |flag: Option<bool>| flag == Some(true);
        let item = text.completion.and_then(|completion| completion.completion_item);
        let formats = text.hover.and_then(|hover| hover.content_format).unwrap_or_default();
        let symbols = text.document_symbol.unwrap_or_default();
        Abilities {
            encoding: Encoding::choose(&offered.unwrap_or_default()),
            status: client.experimental.is_some_and(|flags| flags["caesarStatus"] == true),
            progress: yes(client.window.and_then(|window| window.work_done_progress)),
            configuration: yes(workspace.configuration),
            refresh_lenses: yes(workspace.code_lens.and_then(|lens| lens.refresh_support)),
            refresh_hints: yes(workspace.inlay_hint.and_then(|hint| hint.refresh_support)),
            snippets: yes(item.and_then(|item| item.snippet_support)),
            markdown: formats.contains(&MarkupKind::Markdown),
            symbol_tree: yes(symbols.hierarchical_document_symbol_support),
        }
    }
}
