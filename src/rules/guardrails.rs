//! Which way each encoding errs, and the calls that a calculus forbids.

use rustc_hash::FxHashSet;

use super::lowering::{Lowering, Pass};
use crate::source::{Diagnostic, Span};
use crate::syntax::Direction;
use crate::types::{Calculus, Proc, ProcId, Program, Rule, Stmt, StmtKind, statements};

/// A statement whose encoding may differ from its true value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Approximation {
    pub span: Span,
    /// `Lower` if the encoding is at most the true value, `Upper` if at least; `None` if unknown.
    pub side: Option<Direction>,
    pub explanation: String,
    /// What would do for a bound from the other side.
    pub advice: String,
}

impl Approximation {
    pub(super) fn unknown(span: Span, explanation: impl Into<String>, advice: &str) -> Self {
        Approximation { span, side: None, explanation: explanation.into(), advice: advice.into() }
    }
}

impl Calculus {
    pub fn annotation(self) -> &'static str {
        match self {
            Calculus::Wp => "@wp",
            Calculus::Ert => "@ert",
            Calculus::Wlp => "@wlp",
            Calculus::Uwlp => "@uwlp",
            Calculus::Cwp => "@cwp",
        }
    }

    /// The side from which induction bounds this fixed point: a least one from above, a greatest
    /// one from below. Iterating from the start bounds it from the other.
    pub fn induction_side(self) -> Direction {
        match self {
            Calculus::Wp | Calculus::Ert | Calculus::Cwp => Direction::Upper,
            Calculus::Wlp | Calculus::Uwlp => Direction::Lower,
        }
    }
}

impl Lowering<'_> {
    /// Without a calculus, the fixed point is the one for which induction is a proof.
    pub(super) fn induction_side(&self) -> Direction {
        self.calculus.map_or(self.direction, Calculus::induction_side)
    }

    /// Records that `what` is at most (`Lower`) or at least (`Upper`) the true value.
    pub(super) fn approximates(&mut self, span: Span, what: &str, side: Direction) {
        let verb = side.pick("under-approximates", "over-approximates");
        let calculus = self.calculus.map(|calculus| format!(" under `{}`", calculus.annotation()));
        let explanation = format!("{what} {verb}{}", calculus.unwrap_or_default());
        let advice = self.rules_for(side.dual()).into();
        self.approximate(Approximation { span, side: Some(side), explanation, advice });
    }

    pub(super) fn approximate(&mut self, mut approximation: Approximation) {
        match self.pass {
            Pass::Value => {}
            // The evidence is a divisor: too little of it makes the quotient too large.
            Pass::Evidence => approximation.side = approximation.side.map(Direction::dual),
            // These are encoded from the side they need, or like the value.
            Pass::Iteration { .. } | Pass::Possibility => return,
        }
        self.approximations.push(approximation);
    }

    /// The loop rules that give a bound from `side`.
    pub(super) fn rules_for(&self, side: Direction) -> &'static str {
        match (side, self.induction_side() == side) {
            _ if self.pass == Pass::Evidence => side.pick(
                "a coproc bounds the evidence by `@evidence(J)`",
                "a proc bounds the evidence by `@unroll(k)` alone",
            ),
            (Direction::Upper, true) => {
                "an upper bound needs `@invariant`, `@k_induction` or `@past`"
            }
            (Direction::Lower, true) => {
                "a lower bound needs `@invariant` or `@k_induction`, or a rule that proves termination"
            }
            (Direction::Upper, false) => "an upper bound needs `@unroll(k)` or `@omega_invariant`",
            (Direction::Lower, false) => {
                "a lower bound needs `@unroll(k)`, `@omega_invariant`, `@ost`, `@ast` or `@past`"
            }
        }
    }
}

/// The calls in a procedure's body.
pub(super) fn calls(proc: &Proc) -> impl Iterator<Item = (&Stmt, ProcId)> {
    statements(proc.body.as_deref().unwrap_or_default()).filter_map(|stmt| match stmt.kind {
        StmtKind::Call { callee, .. } => Some((stmt, callee)),
        _ => None,
    })
}

/// The rules of the loops in a procedure's body.
pub(super) fn loop_rules(proc: &Proc) -> impl Iterator<Item = &Rule> {
    // `caesar infer` reads a missing rule as `@auto`.
    proc.loops().map(|looping| looping.rule.as_ref().map_or(&Rule::Auto, |(rule, _)| rule))
}

/// `start` and the procedures it calls, directly or not.
pub(super) fn reachable(program: &Program, start: ProcId) -> Vec<ProcId> {
    let mut seen = FxHashSet::from_iter([start]);
    let mut found = vec![start];
    let mut next = 0;
    while let Some(&caller) = found.get(next) {
        next += 1;
        found.extend(
            calls(&program[caller]).map(|(_, callee)| callee).filter(|&id| seen.insert(id)),
        );
    }
    found
}

/// Reports calls across calculi, and recursion where it is no proof.
pub(super) fn check_calls(program: &Program, id: ProcId, diagnostics: &mut Vec<Diagnostic>) {
    let proc = &program[id];
    let calculus = match proc.calculus {
        // `@cwp` forbids every call, and says so itself.
        Some(Calculus::Cwp) => return,
        Some(calculus) => calculus,
        None => return diagnostics.extend(conditional_calls(program, proc)),
    };
    let name = calculus.annotation();
    for (call, callee_id) in calls(proc) {
        let callee = &program[callee_id];
        if let Some(other) = callee.calculus.filter(|&other| other != calculus) {
            let other = other.annotation();
            let message = format!("a procedure under `{name}` cannot call one under `{other}`");
            let note = format!("`{}` is declared under `{other}`", callee.name);
            diagnostics
                .push(Diagnostic::error(call.span, message).with_related(callee.name_span, note));
        } else if calculus.induction_side() != proc.direction
            && reachable(program, callee_id).contains(&id)
        {
            let bound = proc.direction.pick("lower", "upper");
            let message = format!("recursion proves no {bound} bound under `{name}`");
            let help = format!(
                "this call leads back to `{}`, and assumes the bound even if it never returns",
                proc.name
            );
            diagnostics.push(Diagnostic::error(call.span, message).with_help(help));
        }
    }
}

/// A bound on the quotient `wp / wlp` is none on `wp`, which is what a call stands for.
fn conditional_calls(program: &Program, proc: &Proc) -> impl Iterator<Item = Diagnostic> {
    calls(proc).filter(|&(_, id)| program[id].calculus == Some(Calculus::Cwp)).map(|(call, id)| {
        let callee = &program[id];
        Diagnostic::error(call.span, "a procedure under `@cwp` cannot be called")
            .with_related(callee.name_span, format!("`{}` is declared under `@cwp`", callee.name))
            .with_help("its specification bounds a quotient, which does not carry over to a caller")
    })
}
