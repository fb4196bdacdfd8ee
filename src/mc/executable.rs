//! Which expressions can be run, and which expectations are conditions in disguise.

use rustc_hash::FxHashSet;

use crate::base::deep;
use crate::source::{Diagnostic, Span};
use crate::syntax::{BinaryOp, Direction, UnaryOp};
use crate::types::{Clause, Expr, ExprKind, FuncId, Program, Type, Var};

pub fn refusal(span: Span, what: &str) -> Diagnostic {
    Diagnostic::error(span, format!("model checking does not cover {what}"))
}

pub fn check_variable(var: &Var) -> Result<(), Diagnostic> {
    if var.ty == Type::Bool || var.ty.is_number() {
        return Ok(());
    }
    Err(refusal(var.span, &format!("`{}`, a variable of type `{}`", var.name, var.ty)))
}

/// Looks through calls, except into the funcs in `seen`.
pub fn check_expr(
    program: &Program,
    expr: &Expr,
    seen: &mut FxHashSet<FuncId>,
) -> Result<(), Diagnostic> {
    for part in expr.walk() {
        match &part.kind {
            ExprKind::Quantified { .. } => return Err(refusal(part.span, "quantifiers")),
            ExprKind::Builtin(..) => return Err(refusal(part.span, "lists")),
            ExprKind::Call(id, _) => {
                let func = &program[*id];
                let Some(body) = &func.body else {
                    return Err(refusal(
                        part.span,
                        &format!("`{}`, a func without a body", func.name),
                    )
                    .with_help("define it with `= ...`; axioms are not used"));
                };
                if seen.insert(*id) {
                    deep(|| check_expr(program, body, seen))?;
                }
            }
            _ => {}
        }
    }
    Ok(())
}

/// Whether the expression has a value in every state.
pub fn is_total(expr: &Expr) -> bool {
    expr.walk().all(|part| match &part.kind {
        ExprKind::Binary(BinaryOp::Div | BinaryOp::Mod, _, divisor) => {
            matches!(&divisor.kind, ExprKind::Number(number) if !number.is_zero())
        }
        ExprKind::Call(..) => false,
        _ => true,
    })
}

/// The `b` for which `expectation` is `?(b)`.
pub fn as_condition(expectation: &Expr) -> Option<Expr> {
    let inner = |expr| deep(|| as_condition(expr));
    match &expectation.kind {
        ExprKind::Infinity => Some(Expr::bool(true, expectation.span)),
        ExprKind::Number(number) if number.is_zero() => Some(Expr::bool(false, expectation.span)),
        ExprKind::Unary(UnaryOp::Embed, condition) => Some(condition.clone()),
        ExprKind::Unary(op @ (UnaryOp::Not | UnaryOp::CoNot), operand) => {
            Some(inner(operand)?.unary(*op))
        }
        ExprKind::Binary(op @ (BinaryOp::Min | BinaryOp::Max), left, right) => {
            Some(inner(left)?.binary(*op, &inner(right)?))
        }
        _ => None,
    }
}

/// The inputs that a Boolean `pre` makes a claim about. A literal is a bound, not a restriction.
pub fn restriction(pre: &Clause, direction: Direction) -> Option<Expr> {
    if matches!(pre.expr.kind, ExprKind::Number(_) | ExprKind::Infinity) {
        return None;
    }
    let infinite = as_condition(&pre.expr)?;
    Some(direction.pick(infinite.clone(), infinite.unary(UnaryOp::Not)))
}
