//! `?(b)` in a coproc, where `!?(b)` was meant.

use crate::source::Diagnostic;
use crate::syntax::{Direction, UnaryOp};
use crate::types::{Expr, ExprKind, Proc, Rule, StmtKind, statements};

/// Those who write `?(!b)` or `?(true)` know which way round it is.
fn is_suspect(operand: &Expr) -> bool {
    let is_deliberate = |condition: &Expr| {
        matches!(condition.kind, ExprKind::Bool(_) | ExprKind::Unary(UnaryOp::Not, _))
    };
    matches!(&operand.kind, ExprKind::Unary(UnaryOp::Embed, condition) if !is_deliberate(condition))
}

fn warning(operand: &Expr) -> Diagnostic {
    Diagnostic::warning(operand.span, "in a coproc, `?(b)` says that `b` is false").with_help(
        "0 plays the part of true there; write `!?(b)` for `b`, or `?(!b)` if this is meant",
    )
}

/// In a specification the slip can go unnoticed, so it is always reported.
pub fn in_specification(proc: &Proc) -> impl Iterator<Item = Diagnostic> {
    let clauses = proc.pres.iter().chain(&proc.posts).map(|clause| &clause.expr);
    clauses.filter(|operand| proc.direction == Direction::Upper && is_suspect(operand)).map(warning)
}

/// Hand-made encodings use it on purpose in a body, so these are for a proof that has failed.
pub fn in_body(proc: &Proc) -> impl Iterator<Item = Diagnostic> {
    let operands =
        statements(proc.body.as_deref().unwrap_or_default()).filter_map(|stmt| match &stmt.kind {
            StmtKind::Check(_, Direction::Upper, operand) => Some(operand),
            StmtKind::While(looping) => match &looping.rule {
                Some((Rule::Induction { invariant, .. }, _)) => Some(invariant),
                _ => None,
            },
            _ => None,
        });
    operands
        .filter(|operand| proc.direction == Direction::Upper && is_suspect(operand))
        .map(warning)
}
