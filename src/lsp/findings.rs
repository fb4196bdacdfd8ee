//! What a worker found out about one procedure, in the words that the editor shows.

use lsp_types::DiagnosticSeverity;
use serde::{Deserialize, Serialize};

use crate::report::values;
use crate::slicing::Purpose;
use crate::source::{Diagnostic, Span};
use crate::verify::{Blame, Counterexample, Found, Outcome, Verdict};

/// Bytes of the text that the worker was given.
pub type Offsets = (usize, usize);

pub fn offsets(span: Span) -> Offsets {
    (span.range().start, span.range().end)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Pending,
    Running,
    Verified,
    Failed,
    Unknown,
    /// The present text has no verdict, and none is asked for.
    Stale,
}

/// A message about a place.
#[derive(Clone, Serialize, Deserialize)]
pub struct Remark<Place> {
    pub place: Place,
    pub severity: DiagnosticSeverity,
    pub message: String,
    pub related: Vec<(Place, String)>,
    /// Whether the proof does without the text there.
    pub unnecessary: bool,
}

impl<Place> Remark<Place> {
    pub fn new(place: Place, severity: DiagnosticSeverity, message: String) -> Self {
        Remark { place, severity, message, related: Vec::new(), unnecessary: false }
    }

    pub fn map<To>(self, convert: impl Fn(Place) -> To) -> Remark<To> {
        let Remark { place, severity, message, related, unnecessary } = self;
        let related = related.into_iter().map(|(place, text)| (convert(place), text)).collect();
        Remark { place: convert(place), severity, message, related, unnecessary }
    }
}

impl From<&Diagnostic> for Remark<Span> {
    fn from(diagnostic: &Diagnostic) -> Self {
        let severity = match diagnostic.is_error() {
            true => DiagnosticSeverity::ERROR,
            false => DiagnosticSeverity::WARNING,
        };
        let help = diagnostic.help.iter().map(|help| format!("\nhelp: {help}"));
        let message = diagnostic.message.clone() + &help.collect::<String>();
        let related = diagnostic.related.clone();
        Remark { related, ..Remark::new(diagnostic.span, severity, message) }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Findings<Place> {
    pub status: Status,
    /// The verdict line.
    pub verdict: String,
    /// Lines that go with it: the counterexample, and notes.
    pub details: Vec<String>,
    pub remarks: Vec<Remark<Place>>,
    /// Each `@auto`, and the annotation that was found for it.
    pub found: Vec<(Place, String)>,
    /// Whether a limit or a fault ended the work, so that another try may do better.
    pub cut_short: bool,
}

impl<Place> Findings<Place> {
    /// The verdict alone.
    pub fn bare(verdict: &Verdict) -> Self {
        let status = match verdict {
            Verdict::Verified => Status::Verified,
            Verdict::Unsound(_) | Verdict::Refuted { .. } => Status::Failed,
            Verdict::Unknown(_) | Verdict::Stopped(_) | Verdict::Bug(_) => Status::Unknown,
        };
        let details = match verdict {
            Verdict::Bug(message) => vec![message.clone()],
            _ => Vec::new(),
        };
        let cut_short = matches!(verdict, Verdict::Stopped(_) | Verdict::Bug(_));
        Findings {
            status,
            verdict: verdict.line(),
            details,
            remarks: Vec::new(),
            found: Vec::new(),
            cut_short,
        }
    }

    pub fn map<To>(self, convert: impl Fn(Place) -> To) -> Findings<To> {
        let Findings { status, verdict, details, remarks, found, cut_short } = self;
        let found = found.into_iter().map(|(place, text)| (convert(place), text)).collect();
        let remarks = remarks.into_iter().map(|remark| remark.map(&convert)).collect();
        Findings { status, verdict, details, remarks, found, cut_short }
    }
}

impl Findings<Span> {
    pub fn of(outcome: &Outcome) -> Self {
        let mut findings = Findings::bare(&outcome.verdict);
        match &outcome.verdict {
            Verdict::Refuted { counterexample, .. } => {
                findings.add_counterexample(counterexample, DiagnosticSeverity::ERROR, "")
            }
            Verdict::Unsound(approximations) => {
                findings.remarks.extend(approximations.iter().map(|approximation| {
                    let error = Diagnostic::error(approximation.span, &approximation.explanation);
                    Remark::from(&error.with_help(&approximation.advice))
                }))
            }
            _ => {}
        }
        if let Some(guess) = &outcome.guess {
            findings.details.push("a guess, from the state at which the solver gave up:".into());
            findings.add_counterexample(guess, DiagnosticSeverity::WARNING, "a guess: ");
        }
        if let Some(slice) = &outcome.slice {
            let unneeded = slice.statements.iter().map(|Blame { span, message }| Remark {
                unnecessary: true,
                ..Remark::new(*span, DiagnosticSeverity::INFORMATION, message.clone())
            });
            findings.remarks.extend(unneeded.filter(|_| slice.purpose == Purpose::Verification));
            findings
                .details
                .extend((!slice.complete).then(|| "note: slicing ran out of time".into()));
        }
        for Found { span, annotation } in &outcome.found {
            let message = format!("found `{annotation}`");
            findings.remarks.push(Remark::new(*span, DiagnosticSeverity::INFORMATION, message));
            findings.found.push((*span, annotation.clone()));
        }
        findings.details.extend(outcome.notes.iter().map(|note| format!("note: {note}")));
        findings.remarks.extend(outcome.warnings.iter().map(Remark::from));
        findings
    }

    fn add_counterexample(
        &mut self,
        counterexample: &Counterexample,
        severity: DiagnosticSeverity,
        prefix: &str,
    ) {
        // Editors show messages in a proportional font, where padding aligns nothing.
        let unpadded = |row: &str| row.split_whitespace().collect::<Vec<_>>().join(" ");
        let rows: Vec<String> = values(counterexample).lines().map(unpadded).collect();
        for Blame { span, message } in &counterexample.blame {
            let lines = [&[format!("{prefix}{message}")], &rows[..]].concat();
            self.remarks.push(Remark::new(*span, severity, lines.join("\n")));
        }
        self.details.extend(rows);
    }
}
