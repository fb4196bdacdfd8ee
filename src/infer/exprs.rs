//! Building expressions whose printed text has the same type and value.

use rustc_hash::FxHashMap;

use crate::base::{Rational, deep};
use crate::syntax::{BinaryOp, UnaryOp};
use crate::types::{Expr, ExprKind, Type, Value, Var};

pub fn number(expr: &Expr) -> Option<&Rational> {
    match &expr.kind {
        ExprKind::Number(value) => Some(value),
        _ => None,
    }
}

pub fn is_closed(expr: &Expr) -> bool {
    expr.walk().all(|part| !matches!(part.kind, ExprKind::Var(_)))
}

pub fn is_within(expr: &Expr, scope: &[Var]) -> bool {
    expr.free_vars().iter().all(|var| scope.contains(var))
}

pub fn has_at_most(expr: &Expr, nodes: usize) -> bool {
    expr.walk().nth(nodes).is_none()
}

/// Whether `expr` is finite and can stand in an expectation. HeyVL has no cast from signed types.
pub fn is_quantity(expr: &Expr) -> bool {
    matches!(expr.ty, Type::UInt | Type::UReal)
}

/// Whether two expressions are written alike. Binders are alike only if they are the same.
pub fn same(a: &Expr, b: &Expr) -> bool {
    use ExprKind::*;
    let alike = |(a, b): (&Expr, &Expr)| match (&a.kind, &b.kind) {
        (Bool(a), Bool(b)) => a == b,
        (Number(a), Number(b)) => a == b,
        (Var(a), Var(b)) => a == b,
        (Unary(a, _), Unary(b, _)) => a == b,
        (Binary(a, ..), Binary(b, ..)) => a == b,
        (Call(a, _), Call(b, _)) => a == b,
        (Builtin(a, _), Builtin(b, _)) => a == b,
        (Infinity, Infinity) | (Ite(..), Ite(..)) => true,
        _ => a.id() == b.id(),
    };
    a.walk().zip(b.walk()).all(alike)
}

/// Adds those of `new` that are not constant and not there yet, while there are fewer than `limit`.
pub fn gather(all: &mut Vec<Expr>, limit: usize, new: impl IntoIterator<Item = Expr>) {
    for expr in new {
        if all.len() < limit && !is_closed(&expr) && !all.iter().any(|known| same(known, &expr)) {
            all.push(expr);
        }
    }
}

/// `a op b`, with constants folded.
pub fn binary(a: &Expr, op: BinaryOp, b: &Expr) -> Expr {
    let whole = a.binary(op, b);
    let (left, right) = (number(a), number(b));
    let folded = left.zip(right).and_then(|(left, right)| {
        op.apply(&Value::Number(left.clone()), &Value::Number(right.clone()), &whole.ty)
    });
    let is = |side: Option<&Rational>, value| side == Some(&Rational::integer(value));
    match (op, folded) {
        (_, Some(Value::Number(value))) => Expr::number(value, whole.span),
        (_, Some(Value::Bool(value))) => Expr::bool(value, whole.span),
        (BinaryOp::Add | BinaryOp::Sub, _) if is(right, 0) => a.clone(),
        (BinaryOp::Sub, _) if is(left, 0) && whole.ty.is_unsigned() => a.clone(),
        (BinaryOp::Add, _) if is(left, 0) => b.clone(),
        (BinaryOp::Mul, _) if is(left, 0) || is(right, 1) => a.clone(),
        (BinaryOp::Mul, _) if is(left, 1) || is(right, 0) => b.clone(),
        _ => whole,
    }
}

/// `ite(condition, then, otherwise)`, unless there is no choice.
pub fn ite(condition: &Expr, then: &Expr, otherwise: &Expr) -> Expr {
    match &condition.kind {
        ExprKind::Bool(holds) => if *holds { then } else { otherwise }.clone(),
        _ if same(then, otherwise) => then.clone(),
        _ => condition.ite(then, otherwise),
    }
}

/// Replaces variables. A type may narrow, so a signed difference becomes a sum where it would
/// otherwise be read as truncated. `None` if a binder could capture a name.
pub fn replace(expr: &Expr, replacements: &FxHashMap<Var, Expr>) -> Option<Expr> {
    let one = |expr: &Expr| deep(|| replace(expr, replacements));
    let all = |exprs: &[Expr]| exprs.iter().map(one).collect::<Option<Vec<Expr>>>();
    let rebuilt = |kind| Expr::new(kind, expr.ty.clone(), expr.span);
    Some(match &expr.kind {
        ExprKind::Bool(_) | ExprKind::Number(_) | ExprKind::Infinity => expr.clone(),
        ExprKind::Var(var) => replacements.get(var).unwrap_or(expr).clone(),
        ExprKind::Unary(op, operand) => one(operand)?.unary(*op),
        ExprKind::Binary(op, a, b) => {
            let (a, b) = (one(a)?, one(b)?);
            let narrowed = !expr.ty.is_unsigned() && a.ty.is_unsigned() && b.ty.is_unsigned();
            match op {
                BinaryOp::Sub if narrowed => a.binary(BinaryOp::Add, &b.unary(UnaryOp::Negative)),
                _ => binary(&a, *op, &b),
            }
        }
        ExprKind::Ite(condition, a, b) => ite(&one(condition)?, &one(a)?, &one(b)?),
        ExprKind::Call(func, args) => rebuilt(ExprKind::Call(*func, all(args)?)),
        ExprKind::Builtin(builtin, args) => rebuilt(ExprKind::Builtin(*builtin, all(args)?)),
        ExprKind::Let(..) | ExprKind::Quantified { .. } => {
            let untouched = expr.free_vars().iter().all(|var| !replacements.contains_key(var));
            untouched.then(|| expr.clone())?
        }
    })
}

/// The comparisons, Boolean variables and predicates in `expr`, outside of binders.
pub fn conditions(expr: &Expr) -> Vec<Expr> {
    let is_connective = |part: &Expr| part.children().iter().any(|child| child.ty == Type::Bool);
    let free = expr.free_vars();
    let atoms = expr.walk().filter(|part| part.ty == Type::Bool && !is_connective(part));
    atoms.filter(|atom| atom.free_vars().is_subset(&free)).cloned().collect()
}

/// A comparison of numbers as `(small, op, large)`, where `op` is `<`, `<=`, `==` or `!=`.
pub fn comparison(condition: &Expr) -> Option<(&Expr, BinaryOp, &Expr)> {
    use BinaryOp::*;
    match &condition.kind {
        ExprKind::Binary(op @ (Lt | Le | Eq | Ne), a, b) if a.ty.is_number() => Some((a, *op, b)),
        ExprKind::Binary(Gt, a, b) => Some((b, Lt, a)),
        ExprKind::Binary(Ge, a, b) => Some((b, Le, a)),
        _ => None,
    }
}

/// `x` for `x + 3`.
pub fn without_offset(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Binary(BinaryOp::Add | BinaryOp::Sub, a, b) if number(b).is_some() => a,
        ExprKind::Binary(BinaryOp::Add, a, b) if number(a).is_some() => b,
        _ => expr,
    }
}

/// How far the sides of a comparison are apart, by truncated subtraction: how much `large` exceeds
/// `small`, and the reverse too if `both_ways`.
pub fn distances(condition: &Expr, both_ways: bool) -> Vec<Expr> {
    let Some((small, op, large)) = comparison(condition) else { return Vec::new() };
    let mut pairs = vec![(without_offset(small), without_offset(large)), (small, large)];
    pairs.retain(|(a, b)| is_quantity(a) && is_quantity(b));
    if both_ways || matches!(op, BinaryOp::Eq | BinaryOp::Ne) {
        pairs.extend(pairs.first().map(|&(small, large)| (large, small)));
    }
    pairs.into_iter().map(|(small, large)| binary(large, BinaryOp::Sub, small)).collect()
}

/// The finite summands and factors of an expectation.
pub fn quantities(expr: &Expr) -> Vec<Expr> {
    use BinaryOp::{Add, Div, Mul};
    let parts: Vec<&Expr> = match &expr.kind {
        ExprKind::Binary(Add, a, b) => vec![a, b],
        ExprKind::Binary(Mul, a, b) if is_closed(a) => vec![b],
        ExprKind::Binary(Mul | Div, a, b) if is_closed(b) => vec![a],
        _ if is_quantity(expr) => return vec![expr.clone()],
        _ if expr.ty == Type::EUReal
            && !matches!(expr.kind, ExprKind::Let(..) | ExprKind::Quantified { .. }) =>
        {
            expr.children().to_vec()
        }
        _ => Vec::new(),
    };
    parts.into_iter().flat_map(|part| deep(|| quantities(part))).collect()
}

/// The power of the variables that bounds `expr`.
pub fn degree(expr: &Expr) -> usize {
    let of = |part: &Expr| deep(|| degree(part));
    match &expr.kind {
        ExprKind::Bool(_) | ExprKind::Number(_) | ExprKind::Unary(UnaryOp::Iverson, _) => 0,
        ExprKind::Binary(BinaryOp::Sub | BinaryOp::Div, a, _) => of(a),
        ExprKind::Binary(BinaryOp::Mod, _, b) => of(b),
        ExprKind::Binary(BinaryOp::Mul, a, b) => of(a) + of(b),
        ExprKind::Binary(BinaryOp::Min, a, b) => of(a).min(of(b)),
        ExprKind::Binary(_, a, b) | ExprKind::Ite(_, a, b) => of(a).max(of(b)),
        _ => 1,
    }
}
