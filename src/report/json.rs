//! A run as one JSON document. `docs/results.md` describes the schema; fields are only ever added.

use serde_json::{Value as Json, json};

use crate::base::Stop;
use crate::slicing::Purpose;
use crate::source::{Diagnostic, Sources, Span};
use crate::verify::{Assignment, Blame, Counterexample, Outcome, Project, Verdict};

const SCHEMA_VERSION: u32 = 1;

#[derive(Default)]
pub struct JsonReport {
    procedures: Vec<Json>,
    diagnostics: Vec<Json>,
}

impl JsonReport {
    pub fn add_problem(&mut self, severity: &str, message: &str) {
        self.diagnostics.push(json!({ "severity": severity, "message": message, "span": null, "related": [], "help": null }));
    }

    pub fn add_diagnostic(&mut self, sources: &Sources, diagnostic: &Diagnostic) {
        let related = diagnostic.related.iter().map(|(at, message)| located(sources, *at, message));
        self.diagnostics.push(json!({
            "severity": if diagnostic.is_error() { "error" } else { "warning" },
            "message": diagnostic.message,
            "span": span(sources, diagnostic.span),
            "related": related.collect::<Json>(),
            "help": diagnostic.help,
        }));
    }

    pub fn add_outcome(&mut self, project: &Project, outcome: &Outcome) {
        let (sources, proc) = (&project.sources, &project.program[outcome.proc]);
        let (verdict, reason) = match &outcome.verdict {
            Verdict::Verified => ("verified", None),
            Verdict::Unsound(_) => ("unsound", None),
            Verdict::Refuted { of_property: true, .. } => ("counterexample_to_property", None),
            Verdict::Refuted { .. } => ("counterexample_to_verification", None),
            Verdict::Stopped(Stop::Timeout) => ("unknown", Some("timeout")),
            Verdict::Stopped(Stop::Memory) => ("unknown", Some("memory")),
            Verdict::Stopped(Stop::Interrupted) => ("unknown", Some("interrupted")),
            Verdict::Stopped(Stop::NumberTooLarge) => ("unknown", Some("too_large")),
            Verdict::Unknown(_) => ("unknown", Some("solver")),
            Verdict::Bug(_) => ("unknown", Some("internal_error")),
        };
        let approximations =
            if let Verdict::Unsound(all) = &outcome.verdict { &all[..] } else { &[] };
        let approximations = approximations.iter().map(|approximation| {
            json!({
                "span": span(sources, approximation.span),
                "direction": approximation.side.map_or("unknown", |side| side.pick("under", "over")),
                "message": approximation.explanation,
                "help": approximation.advice,
            })
        });
        let slice = outcome.slice.as_ref().map(|slice| {
            json!({
                "kind": if slice.purpose == Purpose::Error { "error" } else { "verification" },
                "complete": slice.complete,
                "statements": blame(sources, &slice.statements),
            })
        });
        let found = outcome.found.iter().map(
            |found| json!({ "span": span(sources, found.span), "annotation": found.annotation }),
        );
        let refutation = if let Verdict::Refuted { counterexample, .. } = &outcome.verdict {
            Some(&**counterexample)
        } else {
            None
        };
        self.procedures.push(json!({
            "file": sources.name(proc.span.file),
            "name": proc.name,
            "kind": proc.direction.pick("proc", "coproc"),
            "span": span(sources, proc.span),
            "verdict": verdict,
            "reason": reason,
            "message": outcome.verdict.line(),
            "seconds": outcome.time.as_secs_f64(),
            "counterexample": refutation.map(|found| counterexample(sources, found)),
            "guess": outcome.guess.as_ref().map(|guess| counterexample(sources, guess)),
            "slice": slice,
            "approximations": approximations.collect::<Json>(),
            "found": found.collect::<Json>(),
            "notes": outcome.notes,
            "statistics": { "states": outcome.states, "solver_calls": outcome.queries },
        }));
    }

    pub fn finish(self, verified: usize, failed: usize) -> String {
        let document = json!({
            "schema_version": SCHEMA_VERSION,
            "caesar_version": env!("CARGO_PKG_VERSION"),
            "procedures": self.procedures,
            "diagnostics": self.diagnostics,
            "summary": { "verified": verified, "failed": failed },
        });
        format!("{document:#}\n")
    }
}

fn span(sources: &Sources, span: Span) -> Json {
    let [start, end] = [span.start, span.end].map(|offset| {
        let (line, column) = sources.line_and_column(span.file, offset);
        json!({ "line": line, "column": column })
    });
    json!({ "file": sources.name(span.file), "start": start, "end": end })
}

fn located(sources: &Sources, at: Span, message: &str) -> Json {
    json!({ "span": span(sources, at), "message": message })
}

fn blame(sources: &Sources, all: &[Blame]) -> Json {
    all.iter().map(|blame| located(sources, blame.span, &blame.message)).collect()
}

fn counterexample(sources: &Sources, found: &Counterexample) -> Json {
    let assignments = |all: &[Assignment]| {
        all.iter().map(|one| json!({ "name": one.name, "value": one.value })).collect::<Json>()
    };
    let inequality = found.sides.as_ref().map(|sides| {
        let [left, right] = [&sides.bound, &sides.value]
            .map(|(name, value)| json!({ "name": name, "value": value.to_string() }));
        json!({ "left": left, "required": sides.direction.pick("<=", ">="), "right": right })
    });
    json!({
        "blame": blame(sources, &found.blame),
        "in_premise": found.in_premise,
        "inputs": assignments(&found.inputs),
        "funcs": assignments(&found.functions),
        "state": assignments(&found.state),
        "in_loop": found.in_loop,
        "inequality": inequality,
        "rounded": found.rounded,
    })
}
