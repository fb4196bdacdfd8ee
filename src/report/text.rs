//! Verdicts for people: one line that scripts can match, and details indented below it.

use std::fmt::Write;

use super::diagnostics::printable;
use crate::base::Rational;
use crate::infer::Inferred;
use crate::slicing::Purpose;
use crate::source::{Sources, Span};
use crate::types::Value;
use crate::verify::{Assignment, Blame, Counterexample, Found, Outcome, Project, Sides, Verdict};

/// Characters of a source line shown before and from the start of a span.
const CONTEXT_BEFORE: usize = 40;
const CONTEXT_FROM: usize = 100;

pub fn summary(verified: usize, failed: usize) -> String {
    format!("{verified} verified, {failed} failed.")
}

pub fn render_outcome(project: &Project, outcome: &Outcome, colour: bool) -> String {
    render_under(project, outcome, outcome.verdict.line(), colour)
}

/// The bound stands in place of the verdict.
pub fn render_inferred(project: &Project, inferred: &Inferred, colour: bool) -> String {
    let line = inferred.pre.clone().unwrap_or_else(|| inferred.outcome.verdict.line());
    render_under(project, &inferred.outcome, line, colour)
}

fn render_under(project: &Project, outcome: &Outcome, line: String, colour: bool) -> String {
    let tint = match outcome.verdict {
        Verdict::Verified => 32,
        Verdict::Refuted { .. } | Verdict::Bug(_) => 31,
        _ => 33,
    };
    let line = if colour { format!("\x1b[1;{tint}m{line}\x1b[0m") } else { line };
    let mut out = format!("{}: {line}\n", project.title(outcome.proc));
    for detail in details(project, outcome).lines() {
        let _ = writeln!(out, "    {detail}");
    }
    out
}

/// Everything below the verdict line, without indentation.
pub fn details(project: &Project, outcome: &Outcome) -> String {
    let sources = &project.sources;
    let mut out = String::new();
    match &outcome.verdict {
        Verdict::Unsound(approximations) => {
            let side = project.program[outcome.proc].direction.pick("a lower", "an upper");
            let _ =
                writeln!(out, "The proof goes through, but it does not establish {side} bound:");
            for approximation in approximations {
                out += &located(sources, approximation.span, &approximation.explanation);
                let _ = writeln!(out, "help: {}", approximation.advice);
            }
        }
        Verdict::Refuted { counterexample, .. } => {
            out += &all_located(sources, &counterexample.blame);
            out += &values(counterexample);
        }
        Verdict::Bug(message) => {
            let _ = writeln!(out, "{message}");
        }
        _ => {}
    }
    if let Some(guess) = &outcome.guess {
        out += "This is only a guess, from the state at which the solver gave up:\n";
        out += &(all_located(sources, &guess.blame) + &values(guess));
    }
    if let Some(slice) = &outcome.slice {
        if slice.purpose == Purpose::Verification {
            out += &all_located(sources, &slice.statements);
        }
        if !slice.complete {
            out += "note: slicing ran out of time; this is the best slice it found\n";
        }
    }
    for Found { span, annotation } in &outcome.found {
        let _ = writeln!(out, "{}: {annotation}", sources.location(*span));
    }
    for note in &outcome.notes {
        let _ = writeln!(out, "note: {note}");
    }
    out
}

fn all_located(sources: &Sources, all: &[Blame]) -> String {
    all.iter().map(|blame| located(sources, blame.span, &blame.message)).collect()
}

/// `FILE:LINE:COLUMN: message`, and the span's first line with a mark under it.
fn located(sources: &Sources, span: Span, message: &str) -> String {
    let (line, column) = sources.line_and_column(span.file, span.start);
    let text = sources.lines_around(span).lines().next().unwrap_or_default();
    let indentation =
        text.chars().take(column - 1).take_while(|character| character.is_whitespace()).count();
    let skipped = indentation.max((column - 1).saturating_sub(CONTEXT_BEFORE));
    let offset = column - 1 - skipped;
    let cut = |character| std::iter::repeat_n(character, usize::from(skipped > indentation));
    let shown: String =
        cut('…').chain(text.chars().skip(skipped).take(offset + CONTEXT_FROM)).collect();
    let marked = sources
        .snippet(span)
        .chars()
        .take_while(|&character| character != '\n')
        .take(CONTEXT_FROM)
        .count();
    let gutter = " ".repeat(line.to_string().len());
    format!(
        "{}: {}\n  {line} | {}\n  {gutter} | {}{}\n",
        sources.location(span),
        printable(message).replace('\n', " "),
        printable(&shown).replace('\t', " ").trim_end(),
        " ".repeat(offset + cut(' ').count()),
        "^".repeat(marked.max(1))
    )
}

/// The state and the failed inequality, a labelled line each.
pub fn values(counterexample: &Counterexample) -> String {
    let mut out = String::new();
    let mut row = |label: &str, text: String| {
        if !text.is_empty() {
            let _ = writeln!(out, "{:<12}{text}", format!("{label}:"));
        }
    };
    let Counterexample { inputs, functions, state, in_loop, in_premise, .. } = counterexample;
    row(if *in_premise { "state" } else { "inputs" }, Assignment::list(inputs));
    row("funcs", Assignment::list(functions));
    let caveat = if *in_loop && !state.is_empty() { " (may be unreachable)" } else { "" };
    row(if *in_loop { "loop state" } else { "there" }, Assignment::list(state) + caveat);
    if let Some(Sides { direction, bound, value }) = &counterexample.sides {
        row("required", format!("{} {} {}", bound.0, direction.pick("≤", "≥"), value.0));
        let gap = match (&bound.1, &value.1) {
            (Value::Number(a), Value::Number(b)) => format!(", off by {}", number(&(a - b).abs())),
            _ => String::new(),
        };
        let show = |value: &Value| value.as_number().map_or(value.to_string(), number);
        row(
            "found",
            format!("{} {} {}{gap}", show(&bound.1), direction.pick(">", "<"), show(&value.1)),
        );
    }
    if counterexample.rounded {
        row("note", "irrational values are rounded to nine places".into());
    }
    out
}

/// Exact, and with a decimal beside it where the fraction is hard to read.
pub fn number(value: &Rational) -> String {
    let approximate = value.to_f64();
    if value.denom() <= Rational::integer(16) || !approximate.is_normal() {
        return value.to_string();
    }
    let decimal = if (1e-4..1e9).contains(&approximate.abs()) {
        format!("{approximate:.6}")
    } else {
        format!("{approximate:.4e}")
    };
    let decimal = if decimal.contains('e') {
        &decimal
    } else {
        decimal.trim_end_matches('0').trim_end_matches('.')
    };
    format!("{value} (≈ {decimal})")
}
