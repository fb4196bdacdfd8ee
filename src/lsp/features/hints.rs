//! The expectation before each statement, as an inlay hint.

use lsp_types::{InlayHint, InlayHintLabel, InlayHintTooltip, Range};

use crate::lsp::analysis::Procedure;
use crate::lsp::document::Document;

/// Characters of an expectation in the line. Its tooltip has them all.
const LABEL_LENGTH: usize = 80;

fn touching(document: &Document, range: Range) -> impl Iterator<Item = &Procedure> {
    let [start, end] = [range.start, range.end].map(|at| document.analysis.lines.offset(at));
    let procedures = document.analysis.procedures.iter();
    procedures.filter(move |procedure| procedure.span.start <= end && start <= procedure.span.end)
}

/// A procedure in `range` whose expectations are yet to be computed.
pub fn unexplained(document: &Document, range: Range) -> Option<&Procedure> {
    touching(document, range).find(|procedure| {
        procedure.fingerprint.is_some_and(|own| !document.explanations.contains_key(&own))
    })
}

pub fn within(document: &Document, range: Range) -> Vec<InlayHint> {
    let (analysis, text) = (&document.analysis, document.analysis.text());
    let explained = touching(document, range)
        .filter_map(|procedure| document.explanations.get(&procedure.fingerprint?));
    let hints = explained.flatten().filter_map(|(anchor, expectation)| {
        // After the text before the statement, so that the hint does not push code aside.
        let before = text[..analysis.parts.locate(*anchor)?.range().start].trim_end();
        let position = analysis.lines.position(before.len() as u32);
        let mut label: String = expectation.chars().take(LABEL_LENGTH).collect();
        label.extend((label.len() < expectation.len()).then_some('…'));
        let tooltip = format!("The expected value from here on: {expectation}");
        (range.start <= position && position <= range.end).then(|| InlayHint {
            position,
            label: InlayHintLabel::String(format!("▷ {label}")),
            kind: None,
            text_edits: None,
            tooltip: Some(InlayHintTooltip::String(tooltip)),
            padding_left: Some(true),
            padding_right: Some(true),
            data: None,
        })
    });
    hints.collect()
}
