//! Errors and warnings with source excerpts.

use std::fmt::Write;

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};

use crate::source::{Diagnostic, Severity, Sources, Span};

/// No excerpt is shown of a longer line or span; generated files have lines of megabytes.
const MAX_EXCERPT_BYTES: usize = 2000;

/// More diagnostics of one severity are only counted.
const MAX_SHOWN: usize = 50;

/// In source order, errors last, where a reader of a terminal sees them.
pub fn render_diagnostics(sources: &Sources, diagnostics: &[Diagnostic], colour: bool) -> String {
    let mut cache = None;
    let mut out = String::new();
    for (severity, plural) in [(Severity::Warning, "warnings"), (Severity::Error, "errors")] {
        let mut chosen: Vec<_> =
            diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).collect();
        chosen.sort_by_key(|diagnostic| diagnostic.span);
        chosen.dedup();
        for diagnostic in chosen.iter().take(MAX_SHOWN) {
            let files = || {
                sources
                    .ids()
                    .map(|file| (sources.name(file).to_owned(), printable(sources.text(file))))
            };
            let cache = cache.get_or_insert_with(|| ariadne::sources(files()));
            out += &with_excerpt(sources, diagnostic, colour, cache)
                .unwrap_or_else(|| plain(sources, diagnostic));
        }
        if chosen.len() > MAX_SHOWN {
            let _ = writeln!(out, "... and {} more {plural}", chosen.len() - MAX_SHOWN);
        }
    }
    out
}

/// Keeps control characters from the terminal, and what ariadne would take for line ends from
/// shifting line numbers. Every byte offset stays.
pub(super) fn printable(text: &str) -> String {
    let replace = |character: char| match character {
        '\n' | '\t' => character,
        '\u{2028}' | '\u{2029}' => '\u{fffd}',
        _ if character.is_control() && character.is_ascii() => ' ',
        _ if character.is_control() => '¿',
        _ => character,
    };
    text.chars().map(replace).collect()
}

fn with_excerpt(
    sources: &Sources,
    diagnostic: &Diagnostic,
    colour: bool,
    cache: &mut impl ariadne::Cache<String>,
) -> Option<String> {
    let mut spans = diagnostic.related.iter().map(|(span, _)| *span).chain([diagnostic.span]);
    if spans.any(|span| {
        sources.lines_around(span).len() > MAX_EXCERPT_BYTES || sources.text(span.file).is_empty()
    }) {
        return None;
    }
    let located = |span: Span| (sources.name(span.file).to_owned(), span.range());
    let (kind, tint) = match diagnostic.severity {
        Severity::Error => (ReportKind::Error, Color::Red),
        Severity::Warning => (ReportKind::Warning, Color::Yellow),
    };
    let related = diagnostic.related.iter().map(|(span, message)| {
        Label::new(located(*span)).with_message(message).with_color(Color::Blue)
    });
    let mut report = Report::build(kind, located(diagnostic.span))
        .with_config(Config::default().with_color(colour).with_index_type(IndexType::Byte))
        .with_message(&diagnostic.message)
        .with_label(Label::new(located(diagnostic.span)).with_message("here").with_color(tint))
        .with_labels(related);
    if let Some(help) = &diagnostic.help {
        report = report.with_help(help);
    }
    let mut bytes = Vec::new();
    report.finish().write(cache, &mut bytes).ok()?;
    String::from_utf8(bytes).ok()
}

fn plain(sources: &Sources, diagnostic: &Diagnostic) -> String {
    let mut out = format!(
        "{:?}: {}\n    at {}\n",
        diagnostic.severity,
        diagnostic.message,
        sources.location(diagnostic.span)
    );
    for (span, message) in &diagnostic.related {
        let _ = writeln!(out, "    {}: {message}", sources.location(*span));
    }
    if let Some(help) = &diagnostic.help {
        let _ = writeln!(out, "    Help: {help}");
    }
    out
}
