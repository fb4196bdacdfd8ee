//! The results of a run, in the format that was asked for.

use std::io;

use rustc_hash::FxHashSet;

use super::terminal::{Status, err, out, wants_colour};
use crate::report::{self, JsonReport, JunitReport};
use crate::source::{Diagnostic, Severity, Sources};
use crate::verify::{Outcome, Project};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Junit,
}

enum Document {
    /// Text is printed as it comes.
    None,
    Json(JsonReport),
    Junit(JunitReport),
}

/// Errors and warnings go to standard error in every format.
pub struct Output {
    document: Document,
    warnings_are_errors: bool,
    /// Several procedures may warn of the same axiom.
    reported: FxHashSet<(String, Diagnostic)>,
    pub status: Status,
}

impl Output {
    pub fn new(format: Format, warnings_are_errors: bool) -> Output {
        let document = match format {
            Format::Text => Document::None,
            Format::Json => Document::Json(JsonReport::default()),
            Format::Junit => Document::Junit(JunitReport::default()),
        };
        Output {
            document,
            warnings_are_errors,
            reported: FxHashSet::default(),
            status: Status::Success,
        }
    }

    /// Something without a place in the source that makes the run fail.
    pub fn problem(&mut self, severity: Severity, message: &str) {
        err(&format!("{severity:?}: {message}\n"));
        self.status = self.status.max(Status::Failure);
        match &mut self.document {
            Document::None => {}
            Document::Json(json) => {
                json.add_problem(&format!("{severity:?}").to_lowercase(), message)
            }
            Document::Junit(junit) => junit.add_error("caesar", "input", message),
        }
    }

    pub fn error(&mut self, message: &str) {
        self.problem(Severity::Error, message);
    }

    /// Says whether there were errors.
    pub fn diagnostics(&mut self, sources: &Sources, diagnostics: &[Diagnostic]) -> bool {
        let mut new = diagnostics.to_vec();
        new.retain(|diagnostic| {
            self.reported.insert((sources.name(diagnostic.span.file).into(), diagnostic.clone()))
        });
        for diagnostic in &mut new {
            if self.warnings_are_errors {
                diagnostic.severity = Severity::Error;
            }
            match &mut self.document {
                Document::Json(json) => json.add_diagnostic(sources, diagnostic),
                Document::Junit(junit) if diagnostic.is_error() => {
                    junit.add_error(
                        sources.name(diagnostic.span.file),
                        &sources.location(diagnostic.span),
                        &diagnostic.message,
                    );
                }
                _ => {}
            }
        }
        if !new.is_empty() {
            err(&report::render_diagnostics(sources, &new, wants_colour(&io::stderr())));
        }
        let failed =
            diagnostics.iter().any(|diagnostic| self.warnings_are_errors || diagnostic.is_error());
        if failed {
            self.status = self.status.max(Status::Failure);
        }
        failed
    }

    pub fn outcome(&mut self, project: &Project, outcome: &Outcome) {
        self.diagnostics(&project.sources, &outcome.warnings);
        self.status = self.status.max((&outcome.verdict).into());
        match &mut self.document {
            Document::None => {
                out(&report::render_outcome(project, outcome, wants_colour(&io::stdout())))
            }
            Document::Json(json) => json.add_outcome(project, outcome),
            Document::Junit(junit) => junit.add_outcome(project, outcome),
        }
    }

    /// What an inspection flag prints. It keeps out of a document's way.
    pub fn inspected(&self, text: &str) {
        if matches!(self.document, Document::None) { out(text) } else { err(text) }
    }

    /// Text ends in a summary only if `summarise`.
    pub fn finish(self, verified: usize, failed: usize, summarise: bool) -> Status {
        match self.document {
            Document::None if summarise => out(&format!("{}\n", report::summary(verified, failed))),
            Document::None => {}
            Document::Json(json) => out(&json.finish(verified, failed)),
            Document::Junit(junit) => out(&junit.finish()),
        }
        self.status
    }
}
