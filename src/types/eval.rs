//! The meaning of expressions, as a plain interpreter over exact values.
//!
//! It shares no code with the symbolic pipeline, so that each can check the other.

use rustc_hash::FxHashMap;

use super::{Builtin, Expr, ExprKind, FuncId, Program, Type, Value, Var};
use crate::base::{Rational, deep};
use crate::syntax::{BinaryOp, Direction, Quantifier, UnaryOp};

/// Values of uninterpreted funcs, as far as they are known.
pub type Interpretation = FxHashMap<(FuncId, Vec<Value>), Value>;

/// Calls of defined funcs that one evaluator follows before it gives up.
const CALL_LIMIT: usize = 20_000;

/// Answers `None` where a value is unspecified (`1 / 0`), unknown, or needs a quantifier over
/// infinitely many values.
pub struct Evaluator<'a> {
    program: &'a Program,
    calls: Interpretation,
    calls_left: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(program: &'a Program, interpretation: Interpretation) -> Self {
        Evaluator { program, calls: interpretation, calls_left: CALL_LIMIT }
    }

    /// The value of an expression without free variables.
    pub fn constant(program: &Program, expr: &Expr) -> Option<Value> {
        Evaluator::new(program, Interpretation::default()).eval(expr, &|_| None)
    }

    pub fn eval(&mut self, expr: &Expr, state: &dyn Fn(&Var) -> Option<Value>) -> Option<Value> {
        deep(|| match &expr.kind {
            ExprKind::Bool(value) => Some(Value::Bool(*value)),
            ExprKind::Number(value) => Some(Value::Number(value.clone())),
            ExprKind::Infinity => Some(Value::Infinity),
            ExprKind::Var(var) => state(var),
            ExprKind::Unary(op, operand) => op.apply(&self.eval(operand, state)?),
            ExprKind::Binary(op, left, right) => {
                let left = self.eval(left, state)?;
                match (op, &left) {
                    (BinaryOp::And, Value::Bool(false)) | (BinaryOp::Or, Value::Bool(true)) => {
                        Some(left)
                    }
                    (BinaryOp::Implies(Direction::Lower), Value::Bool(false)) => {
                        Some(Value::Bool(true))
                    }
                    (BinaryOp::Mul, zero) if *zero == Value::ZERO => Some(left),
                    _ => op.apply(&left, &self.eval(right, state)?, &expr.ty),
                }
            }
            ExprKind::Ite(condition, then, otherwise) => {
                let taken = if self.eval(condition, state)?.as_bool()? { then } else { otherwise };
                self.eval(taken, state)
            }
            ExprKind::Let(var, value, body) => {
                let value = self.eval(value, state)?;
                self.eval(body, &|other| {
                    if other == var { Some(value.clone()) } else { deep(|| state(other)) }
                })
            }
            ExprKind::Call(func, args) => {
                let args = self.eval_all(args, state)?;
                self.call(*func, args)
            }
            ExprKind::Builtin(builtin, args) => {
                list_operation(*builtin, &self.eval_all(args, state)?)
            }
            ExprKind::Quantified { quantifier, vars, body, .. } => {
                let (Quantifier::Boolean(direction) | Quantifier::Extremum(direction)) = quantifier;
                self.enumerate(*direction, vars, body, state)
            }
        })
    }

    fn eval_all(
        &mut self,
        exprs: &[Expr],
        state: &dyn Fn(&Var) -> Option<Value>,
    ) -> Option<Vec<Value>> {
        exprs.iter().map(|expr| self.eval(expr, state)).collect()
    }

    fn call(&mut self, id: FuncId, args: Vec<Value>) -> Option<Value> {
        let key = (id, args);
        if let Some(known) = self.calls.get(&key) {
            return Some(known.clone());
        }
        self.calls_left = self.calls_left.checked_sub(1)?;
        let func = self.program.funcs.get(id.0)?;
        let argument = |var: &Var| Some(key.1[func.params.iter().position(|p| p == var)?].clone());
        let result = self.eval(func.body.as_ref()?, &argument)?;
        self.calls.insert(key, result.clone());
        Some(result)
    }

    /// The least or greatest value of `body` over Boolean variables.
    fn enumerate(
        &mut self,
        direction: Direction,
        vars: &[Var],
        body: &Expr,
        state: &dyn Fn(&Var) -> Option<Value>,
    ) -> Option<Value> {
        let Some((var, rest)) = vars.split_first() else { return self.eval(body, state) };
        if var.ty != Type::Bool {
            return None;
        }
        self.calls_left = self.calls_left.checked_sub(1)?;
        let mut at = |value| {
            let state = |other: &Var| {
                if other == var { Some(Value::Bool(value)) } else { deep(|| state(other)) }
            };
            deep(|| self.enumerate(direction, rest, body, &state))
        };
        let (first, second) = (at(false)?, at(true)?);
        direction.pick(BinaryOp::Min, BinaryOp::Max).apply(&first, &second, &body.ty)
    }
}

/// The least and greatest element of the lattice that `value` lies in.
fn extremes(value: &Value) -> (Value, Value) {
    match value {
        Value::Bool(_) => (Value::Bool(false), Value::Bool(true)),
        _ => (Value::ZERO, Value::Infinity),
    }
}

impl UnaryOp {
    pub fn apply(self, operand: &Value) -> Option<Value> {
        let (bottom, top) = extremes(operand);
        Some(match self {
            UnaryOp::Not if *operand == bottom => top,
            UnaryOp::Not => bottom,
            UnaryOp::CoNot if *operand == top => bottom,
            UnaryOp::CoNot => top,
            UnaryOp::Embed if operand.as_bool()? => Value::Infinity,
            UnaryOp::Embed => Value::ZERO,
            UnaryOp::Iverson => Value::Number(u64::from(operand.as_bool()?).into()),
            UnaryOp::Negative => Value::Number(operand.as_number().map(|n| -n)?),
        })
    }
}

impl BinaryOp {
    /// `a op b`, where `ty` is the type of the result.
    pub fn apply(self, a: &Value, b: &Value, ty: &Type) -> Option<Value> {
        use Direction::{Lower, Upper};
        let (bottom, top) = extremes(a);
        let divisor = || b.as_number().filter(|divisor| !divisor.is_zero());
        Some(match self {
            BinaryOp::Add => a.plus(b),
            BinaryOp::Mul => a.times(b),
            BinaryOp::Sub if ty.is_unsigned() && a <= b => Value::ZERO,
            BinaryOp::Sub => a.plus(&Value::Number(b.as_number().map(|n| -n)?)),
            BinaryOp::Div => Value::Number(a.as_number()? / divisor()?),
            BinaryOp::Mod => Value::Number(a.as_number()?.rem_euclid(divisor()?)),
            BinaryOp::Min | BinaryOp::And => a.min(b).clone(),
            BinaryOp::Max | BinaryOp::Or => a.max(b).clone(),
            BinaryOp::Lt => Value::Bool(a < b),
            BinaryOp::Le => Value::Bool(a <= b),
            BinaryOp::Gt => Value::Bool(a > b),
            BinaryOp::Ge => Value::Bool(a >= b),
            BinaryOp::Eq => Value::Bool(a == b),
            BinaryOp::Ne => Value::Bool(a != b),
            BinaryOp::Implies(Lower) | BinaryOp::Compare(Lower) if a <= b => top,
            BinaryOp::Implies(Upper) | BinaryOp::Compare(Upper) if a >= b => bottom,
            BinaryOp::Implies(_) => b.clone(),
            BinaryOp::Compare(direction) => direction.pick(bottom, top),
        })
    }
}

fn list_operation(builtin: Builtin, args: &[Value]) -> Option<Value> {
    let Value::List(list) = args.first()? else { return None };
    let index = || usize::try_from(args.get(1)?.as_number()?.to_u64()?).ok();
    match builtin {
        Builtin::Len => Some(Value::Number(Rational::from(list.len() as u64))),
        Builtin::Select => list.get(index()?).cloned(),
        Builtin::Store => {
            let mut changed = list.to_vec();
            *changed.get_mut(index()?)? = args.get(2)?.clone();
            Some(Value::List(changed.into()))
        }
    }
}
