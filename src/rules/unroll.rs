//! `@unroll`, and the terminators it shares with `@omega_invariant`.

use super::core::{Block, Repeat, StmtKind};
use super::guardrails::Approximation;
use super::lowering::{Lowering, Site};
use super::origin::Role;
use crate::base::Rational;
use crate::source::{Diagnostic, Span};
use crate::syntax::Direction;
use crate::types::{Calculus, Evaluator, Expr, Value};

impl Lowering<'_> {
    /// `depth` nested copies of `if G { B; .. }` around the value of the terminator.
    pub(super) fn unroll(&mut self, site: &Site, depth: u64, terminator: Option<&Expr>) -> Block {
        let terminator = terminator.cloned().unwrap_or_else(|| self.default_terminator(site.span));
        match self.terminator_side(&terminator) {
            Some(side) => {
                let what = format!("unrolling that ends in {}", self.show(&terminator));
                self.approximates(site.span, &what, side);
            }
            None => self.reject_terminator(site.span, &terminator),
        }
        let generated = self.origin(site.span, Role::Generated);
        let repeat = Repeat {
            count: depth,
            head: Block::new(),
            guard: site.guard.clone(),
            body: self.block(site.body).into(),
            last: vec![self.origin(site.span, Role::Terminator).value(&terminator)],
        };
        vec![generated.stmt(StmtKind::Repeat(repeat.into()))]
    }

    /// Where the iteration towards the fixed point starts.
    pub(super) fn default_terminator(&self, span: Span) -> Expr {
        match self.calculus {
            Some(Calculus::Wlp) => Expr::natural(1, span),
            Some(calculus) => Expr::neutral(calculus.induction_side(), span),
            None => Expr::neutral(self.direction.dual(), span),
        }
    }

    /// The side from which iterating from `terminator` approximates the loop, if that is known.
    pub(super) fn terminator_side(&mut self, terminator: &Expr) -> Option<Direction> {
        let value = Evaluator::constant(self.program, terminator);
        let is_one = value == Some(Value::Number(Rational::ONE));
        match (value, self.calculus) {
            (Some(Value::Number(zero)), _) if zero.is_zero() => Some(Direction::Lower),
            (Some(Value::Infinity), _) => Some(Direction::Upper),
            (_, Some(Calculus::Wlp)) if is_one => {
                self.stays_within_one().then_some(Direction::Upper)
            }
            (_, Some(_)) => None,
            (_, None) if is_one => {
                self.require_unit_post(terminator.span);
                self.stays_within_one().then_some(Direction::Upper)
            }
            (_, None) => {
                let warning = Diagnostic::warning(
                    terminator.span,
                    "this terminator is taken on trust",
                )
                .with_help(
                    "nothing checks that it bounds the remaining iterations; `@k_induction` would",
                );
                self.report(warning);
                Some(self.direction)
            }
        }
    }

    pub(super) fn reject_terminator(&mut self, span: Span, terminator: &Expr) {
        let explanation = format!(
            "the terminator {} may be above or below the value of the remaining iterations",
            self.show(terminator)
        );
        self.approximate(Approximation::unknown(span, explanation, self.rules_for(self.direction)));
    }

    pub(super) fn show(&self, expr: &Expr) -> String {
        format!("`{}`", crate::types::quote(self.program, expr))
    }
}
