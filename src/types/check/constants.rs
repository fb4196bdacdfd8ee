//! Arguments whose values must be known before verification.

use std::ops::RangeInclusive;

use super::Checker;
use crate::base::{Rational, Stop, limits};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast;
use crate::types::{Evaluator, Expr, ExprKind, Program, Type, Value};

impl<'a> Checker<'a> {
    /// Runs arithmetic, and reports at `span` if it outgrows the limit.
    pub fn compute<T>(&mut self, span: Span, work: impl FnOnce(&Program) -> T) -> Option<T> {
        match Stop::catch(|| work(&self.program)) {
            Ok(result) => Some(result),
            Err(Stop::NumberTooLarge) => {
                self.fail(Diagnostic::error(span, "this number is too large").with_help(format!(
                    "numerators and denominators have at most {} bits",
                    limits::NUMBER_BITS
                )))
            }
            Err(other) => other.raise(),
        }
    }

    /// The value of a constant of the finite number type `ty`.
    pub fn constant(&mut self, expr: &'a ast::Expr, ty: &Type) -> Option<Rational> {
        let expr = self.expr_as(expr, ty)?;
        if let Some(Value::Number(value)) =
            self.compute(expr.span, |program| Evaluator::constant(program, &expr))?
        {
            return Some(value);
        }
        let help = match expr.free_vars().first() {
            Some(var) => format!("it depends on the variable `{}`", var.name),
            None if self.has_broken_func && calls_func(&expr) => return None,
            None => "its value is unspecified or cannot be computed".into(),
        };
        self.fail(Diagnostic::error(expr.span, "expected a constant").with_help(help))
    }

    pub fn constant_in(
        &mut self,
        expr: &'a ast::Expr,
        range: RangeInclusive<u64>,
        what: &str,
    ) -> Option<u64> {
        let value = self.constant(expr, &Type::UInt)?.to_u64();
        value.filter(|value| range.contains(value)).or_else(|| {
            let (least, greatest) = range.into_inner();
            self.error(
                expr.span,
                format!("the number of {what} must be from {least} to {greatest}"),
            )
        })
    }
}

fn calls_func(expr: &Expr) -> bool {
    expr.walk().any(|part| matches!(part.kind, ExprKind::Call(..)))
}
