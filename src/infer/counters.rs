//! Integer variables that seem to take only a few values while a loop runs.

use super::exprs;
use super::hints::Hints;
use crate::base::{Rational, deep};
use crate::syntax::BinaryOp;
use crate::types::{
    Evaluator, Expr, ExprKind, Interpretation, Loop, Proc, Program, StmtKind, Type, Value, Var,
    statements,
};

/// Of one counter, and of all together.
pub const MAX_VALUES: usize = 32;

/// Each counter with the values that the guard admits, between the least and the greatest constant
/// that it is set to or compared with. There are at least two. The guard's own counters come first.
pub fn of(
    program: &Program,
    proc: &Proc,
    looping: &Loop,
    hints: &Hints,
) -> Vec<(Var, Vec<Rational>)> {
    let branches = statements(&looping.body).filter_map(|stmt| match &stmt.kind {
        StmtKind::If(expr, ..) | StmtKind::Assign(_, expr) => Some(expr),
        _ => None,
    });
    let conditions: Vec<Expr> =
        branches.chain([&looping.guard]).flat_map(exprs::conditions).collect();
    let compared =
        conditions.iter().filter_map(exprs::comparison).flat_map(|(a, _, b)| [(a, b), (b, a)]);
    let compared = compared.filter_map(|(side, other)| match &side.kind {
        ExprKind::Var(var) => Some((var, other)),
        _ => None,
    });
    let body = statements(proc.body.as_deref().unwrap_or_default());
    let assigned = body.filter_map(|stmt| match &stmt.kind {
        StmtKind::Assign(var, value) => Some((var, value)),
        _ => None,
    });
    let constant =
        |(var, expr)| Some((var, Evaluator::constant(program, expr)?.as_number()?.floor()));
    let constants: Vec<(&Var, Rational)> = compared.chain(assigned).filter_map(constant).collect();

    let guarded = looping.guard.free_vars();
    let counter = |var: Var| {
        let own = constants.iter().filter(|(other, _)| **other == var).map(|(_, value)| value);
        let high = own.clone().max()?;
        let low = if var.ty == Type::UInt { Rational::ZERO } else { own.min()?.clone() };
        let width = (high - &low).to_u64().filter(|&width| width <= MAX_VALUES as u64 + 1)?;
        // Without a limit in the guard, one more value stands for all others.
        let all = (0..=width + u64::from(!guarded.contains(&var))).map(|step| &low + &step.into());
        let values: Vec<_> =
            all.filter(|value| admits(program, &looping.guard, &var, value)).collect();
        (values.len() > 1).then_some((var, values))
    };
    let integers = hints.live.iter().filter(|var| var.ty.is_integer());
    let mut counters: Vec<_> = integers.cloned().filter_map(counter).collect();

    counters.sort_by_key(|(var, values)| (!guarded.contains(var), values.len()));
    counters
}

/// Whether no conjunct of `guard` rules out this value by itself.
fn admits(program: &Program, guard: &Expr, var: &Var, value: &Rational) -> bool {
    if let ExprKind::Binary(BinaryOp::And, a, b) = &guard.kind {
        return [a, b].into_iter().all(|part| deep(|| admits(program, part, var, value)));
    }
    let state = |other: &Var| (other == var).then(|| Value::Number(value.clone()));
    Evaluator::new(program, Interpretation::default()).eval(guard, &state)
        != Some(Value::Bool(false))
}
