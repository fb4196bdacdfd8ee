//! A procedure's text with expectations between its statements.

use std::fmt::Write;

use super::diagnostics::printable;
use crate::source::{Sources, Span};

/// Each expectation becomes a comment line above the place it belongs to, so the result is HeyVL.
pub fn render_explanation(
    sources: &Sources,
    proc: Span,
    expectations: &[(Span, String)],
) -> String {
    let text = sources.text(proc.file);
    let mut out = String::new();
    let mut done = proc.start as usize;
    for (span, expectation) in expectations {
        let at = span.start as usize;
        if at < done {
            continue;
        }
        let line = sources.lines_around(Span { end: span.start, ..*span });
        let indentation = &line[..line.len() - line.trim_start().len()];
        let indentation = &indentation[..indentation.floor_char_boundary(200)];
        let inner = if text[at..].starts_with('}') { "    " } else { "" };
        let before = text[done..at].trim_end_matches([' ', '\t']);
        let line_break =
            if before.ends_with('\n') || (before.is_empty() && out.is_empty()) { "" } else { "\n" };
        let _ = write!(
            out,
            "{before}{line_break}{indentation}{inner}// ▷ {expectation}\n{indentation}"
        );
        done = at;
    }
    printable(&(out + &text[done..proc.end as usize] + "\n"))
}
