//! Using a value where a type is expected.

use super::Checker;
use crate::source::Diagnostic;
use crate::syntax::{BinaryOp, ast};
use crate::types::{Expr, ExprKind, Type, Var};

impl<'a> Checker<'a> {
    pub fn expr_as(&mut self, expr: &'a ast::Expr, expected: &Type) -> Option<Expr> {
        self.expr_as_known(expr, Some(expected))
    }

    /// `expected` is `None` where that type has an error of its own.
    pub fn expr_as_known(&mut self, expr: &'a ast::Expr, expected: Option<&Type>) -> Option<Expr> {
        let (expr, expected) = (self.expr(expr)?, expected?);
        if !expr.ty.fits(expected) {
            let message = format!("expected `{expected}`, found `{}`", expr.ty);
            let help = conversion_advice(&expr.ty, expected);
            return self.fail(Diagnostic { help, ..Diagnostic::error(expr.span, message) });
        }
        self.warn_of_truncation(&expr, expected);
        Some(expr)
    }

    pub fn condition(&mut self, expr: &'a ast::Expr) -> Option<Expr> {
        self.expr_as(expr, &Type::Bool)
    }

    pub fn expectation(&mut self, expr: &'a ast::Expr) -> Option<Expr> {
        self.expr_as(expr, &Type::EUReal)
    }

    /// Requires that `target` can take a result of `callee`.
    pub fn receive(
        &mut self,
        target: &Var,
        name: &ast::Name,
        result: &Type,
        callee: &ast::Name,
    ) -> Option<()> {
        if result.fits(&target.ty) {
            return Some(());
        }
        let message = format!("`{name}` has type `{}`, but `{callee}` gives `{result}`", target.ty);
        self.fail(Diagnostic::error(name.span, message).with_related(target.span, "declared here"))
    }

    /// Whoever widens a difference to a signed type probably expects it to go below zero.
    pub fn warn_of_truncation(&mut self, expr: &Expr, wider: &Type) {
        if !matches!(wider, Type::Int | Type::Real) || !expr.ty.is_unsigned() {
            return;
        }
        if let Some(difference) = truncated_difference(expr) {
            let message = format!(
                "this `{}` difference is truncated at 0 before it is widened to `{wider}`",
                difference.ty
            );
            self.report(Diagnostic::warning(difference.span, message).with_help(
                "for a signed difference, write `a + -b`, or give an operand a signed type",
            ));
        }
    }
}

/// The first difference whose value flows into that of the unsigned `expr`.
fn truncated_difference(expr: &Expr) -> Option<&Expr> {
    let mut pending = vec![expr];
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            ExprKind::Binary(BinaryOp::Sub, left, right) => match (&left.kind, &right.kind) {
                (ExprKind::Number(left), ExprKind::Number(right)) if left >= right => {}
                _ => return Some(expr),
            },
            ExprKind::Binary(_, left, right) | ExprKind::Ite(_, left, right) => {
                pending.extend([right, left])
            }
            ExprKind::Let(_, _, body) => pending.push(body),
            _ => {}
        }
    }
    None
}

pub fn conversion_advice(found: &Type, expected: &Type) -> Option<String> {
    let advice = match (found, expected) {
        (Type::Bool, Type::EUReal) => "`[b]` is 1 or 0, and `?(b)` is ∞ or 0",
        (Type::Bool, _) if expected.is_number() => "`[b]` is 1 or 0",
        (Type::Int | Type::Real, _) if expected.is_unsigned() => {
            return Some(format!("a value of type `{found}` may be negative"));
        }
        (Type::EUReal, _) if expected.is_number() => "a value of type `EUReal` may be ∞",
        _ => return None,
    };
    Some(advice.into())
}
