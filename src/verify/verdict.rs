//! The result for one procedure, as a value that every front end renders.

use std::time::Duration;

use super::counterexample::Counterexample;
use super::slices::Slice;
use crate::base::{Stop, limits};
use crate::rules::Approximation;
use crate::source::{Diagnostic, Span};
use crate::types::ProcId;

#[derive(Debug, Clone)]
pub enum Verdict {
    Verified,
    /// There is a proof, but these statements err on the wrong side.
    Unsound(Vec<Approximation>),
    Refuted {
        /// Whether the claim itself is false, and not just this proof of it.
        of_property: bool,
        counterexample: Box<Counterexample>,
    },
    Unknown(String),
    Stopped(Stop),
    /// We contradicted ourselves or panicked.
    Bug(String),
}

impl Verdict {
    /// What follows `FILE::NAME: `. Scripts match on these words.
    pub fn line(&self) -> String {
        let reason = match self {
            Verdict::Verified => return "Verified".into(),
            Verdict::Unsound(_) => return "Unsound verification".into(),
            Verdict::Refuted { of_property: true, .. } => {
                return "Counter-example to property found".into();
            }
            Verdict::Refuted { .. } => return "Counter-example to verification found".into(),
            Verdict::Unknown(reason) => reason.clone(),
            Verdict::Stopped(stop) => stop.to_string(),
            Verdict::Bug(_) => "internal error".into(),
        };
        format!("Unknown result: {reason}")
    }

    pub fn is_verified(&self) -> bool {
        matches!(self, Verdict::Verified)
    }
}

impl std::fmt::Display for Stop {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Stop::Timeout => f.write_str("timeout"),
            Stop::Memory => f.write_str("out of memory"),
            Stop::Interrupted => f.write_str("interrupted"),
            Stop::NumberTooLarge => write!(
                f,
                "a computed number has more than {} bits, or a polynomial a degree above {}",
                limits::NUMBER_BITS,
                limits::DEGREE
            ),
        }
    }
}

/// Something that an inspection flag asked for.
#[derive(Debug, Clone)]
pub enum Artifact {
    /// A goal as a formula.
    Theorem(String),
    /// A goal as SMT-LIB.
    Script(String),
    /// Z3's statistics and probes.
    Inspected(String),
}

/// An annotation that a search found, and the `@auto` or the loop that it is for.
#[derive(Debug, Clone)]
pub struct Found {
    pub span: Span,
    pub annotation: String,
}

#[derive(Debug, Clone)]
pub struct Outcome {
    pub proc: ProcId,
    pub verdict: Verdict,
    pub slice: Option<Slice>,
    /// For an unknown result: the state at which the solver gave up.
    pub guess: Option<Counterexample>,
    /// The rules that gave this verdict in place of `@auto`.
    pub found: Vec<Found>,
    pub notes: Vec<String>,
    pub warnings: Vec<Diagnostic>,
    /// The procedures whose specifications were taken for granted.
    pub callees: Vec<ProcId>,
    pub artifacts: Vec<Artifact>,
    pub time: Duration,
    /// States unfolded.
    pub states: u64,
    /// Calls of Z3.
    pub queries: u64,
}

impl Outcome {
    pub fn new(proc: ProcId, verdict: Verdict) -> Outcome {
        Outcome {
            proc,
            verdict,
            slice: None,
            guess: None,
            found: Vec::new(),
            notes: Vec::new(),
            warnings: Vec::new(),
            callees: Vec::new(),
            artifacts: Vec::new(),
            time: Duration::ZERO,
            states: 0,
            queries: 0,
        }
    }
}
