//! Each procedure's status, above it. A click verifies the file.

use lsp_types::{CodeLens, Command};

use super::VERIFY_COMMAND;
use crate::lsp::document::Document;
use crate::lsp::findings::Status;

pub fn all(document: &Document) -> Vec<CodeLens> {
    let lenses = document.analysis.procedures.iter().map(|procedure| {
        let (status, message) = document.status(procedure);
        let mark = match status {
            Status::Verified => '✓',
            Status::Failed => '✗',
            Status::Unknown => '?',
            Status::Pending | Status::Running => '…',
            Status::Stale => '○',
        };
        let arguments = Some(vec![document.uri.as_str().into()]);
        CodeLens {
            range: document.analysis.lines.range(procedure.name_span),
            command: Some(Command::new(
                format!("{mark} {message}"),
                VERIFY_COMMAND.into(),
                arguments,
            )),
            data: None,
        }
    });
    lenses.collect()
}
