//! The code action that writes down what `@auto` found.

use lsp_types::{CodeAction, CodeActionKind, CodeActionOrCommand, Range, TextEdit, WorkspaceEdit};

use crate::lsp::analysis::Procedure;
use crate::lsp::document::Document;

/// One action for each procedure that has an `@auto` on these lines. It replaces all of them,
/// since the annotations were checked together.
pub fn within(document: &Document, range: Range) -> Vec<CodeActionOrCommand> {
    let analysis = &document.analysis;
    let action = |procedure: &Procedure| {
        let edit = |(anchor, annotation): &(Option<_>, String)| {
            let span = analysis.parts.locate((*anchor)?)?;
            Some(TextEdit::new(analysis.lines.range(span), annotation.clone()))
        };
        let edits: Vec<TextEdit> =
            document.findings(procedure)?.found.iter().map(edit).collect::<Option<_>>()?;
        let lines = range.start.line..=range.end.line;
        edits.iter().find(|edit| lines.contains(&edit.range.start.line))?;
        let which = if edits.len() > 1 { "each " } else { "" };
        let action = CodeAction {
            title: format!("Replace {which}@auto in `{}` with what was found", procedure.name),
            kind: Some(CodeActionKind::QUICKFIX),
            edit: Some(WorkspaceEdit::new([(document.uri.clone(), edits)].into())),
            ..CodeAction::default()
        };
        Some(action.into())
    };
    analysis.procedures.iter().filter_map(action).collect()
}
