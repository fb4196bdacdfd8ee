//! The values of expressions and distributions in one state.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::binomial;
use num_rational::BigRational;
use num_traits::Euclid;

use crate::syntax::*;
use crate::value::Value;

/// By variable id.
pub type State = BTreeMap<u32, Value>;

pub fn updated(state: &State, var: Var, value: Value) -> State {
    let mut state = state.clone();
    state.insert(var.id, value);
    state
}

/// The infimum on the plain side, the supremum on the other.
pub fn extremum(side: Side, values: impl IntoIterator<Item = Value>) -> Value {
    match side {
        Side::Plain => values.into_iter().min().unwrap_or(Value::Infinity),
        Side::Co => values.into_iter().max().unwrap_or(Value::integer(0)),
    }
}

/// Every way to give the variables values from their ranges.
pub fn assignments<'a>(binders: impl IntoIterator<Item = &'a Binder>, state: &State) -> Vec<State> {
    binders.into_iter().fold(vec![state.clone()], |states, binder| {
        let values = binder.range.values(state);
        let extend = |state| values.iter().map(move |it| updated(state, binder.var, it.clone()));
        states.iter().flat_map(extend).collect()
    })
}

impl Range {
    fn values(&self, state: &State) -> Vec<Value> {
        match self {
            Range::Represented(values) => values.clone(),
            Range::Between(low, high) => {
                let [low, high] = [low, high].map(|end| end.value(state).as_integer());
                (low..=high).map(Value::integer).collect()
            }
            Range::OneOf(values) => values.iter().map(|expr| expr.value(state)).collect(),
        }
    }
}

impl Expr {
    pub fn value(&self, state: &State) -> Value {
        match self {
            Expr::Bool(value) => Value::Bool(*value),
            Expr::Natural(value) => Value::Number(BigInt::from(value.clone()).into()),
            Expr::Tenths(tenths) => Value::fraction((*tenths).into(), 10),
            Expr::Infinity => Value::Infinity,
            Expr::Var(var) => state[&var.id].clone(),
            Expr::Unary(op, operand) => unary(*op, operand.value(state)),
            Expr::Binary(op, operands) => {
                let [left, right] = operands.each_ref().map(|operand| operand.value(state));
                binary(*op, left, right, || self.ty())
            }
            Expr::Ite(operands) => {
                let [condition, then, otherwise] = &**operands;
                if condition.value(state).is_true() { then } else { otherwise }.value(state)
            }
            Expr::Store(operands) => {
                let [list, index, value] = operands.each_ref().map(|operand| operand.value(state));
                let mut elements = list.elements().to_vec();
                elements[index.as_integer() as usize] = value;
                Value::List(elements)
            }
            Expr::Let(var, operands) => {
                operands[1].value(&updated(state, *var, operands[0].value(state)))
            }
            Expr::Quantifier(side, binder, body) => {
                let mut values =
                    assignments([&**binder], state).into_iter().map(|it| body.value(&it));
                match (body.ty(), side) {
                    (Type::Bool, Side::Plain) => Value::Bool(values.all(|it| it.is_true())),
                    (Type::Bool, Side::Co) => Value::Bool(values.any(|it| it.is_true())),
                    _ => extremum(*side, values),
                }
            }
            Expr::Limit(_, _, limit) => limit.value(state),
        }
    }
}

fn unary(op: Unary, operand: Value) -> Value {
    match op {
        Unary::Minus => Value::Number(-operand.finite()),
        Unary::Negate => operand.negate(),
        Unary::Conegate => operand.conegate(),
        Unary::Embed if operand.is_true() => Value::Infinity,
        Unary::Embed => Value::integer(0),
        Unary::Iverson => Value::integer(operand.is_true().into()),
        Unary::Length => Value::integer(operand.elements().len() as i64),
    }
}

fn binary(op: Binary, left: Value, right: Value, ty: impl Fn() -> Type) -> Value {
    match op {
        Binary::Add => left + right,
        Binary::Subtract if ty().is_signed() => Value::Number(left.finite() - right.finite()),
        Binary::Subtract => left.truncated_minus(&right),
        Binary::Multiply => left * right,
        Binary::Divide => Value::Number(left.finite() / right.finite()),
        Binary::Remainder => {
            Value::Number(left.finite().numer().rem_euclid(right.finite().numer()).into())
        }
        Binary::Min | Binary::And => left.min(right),
        Binary::Max | Binary::Or => left.max(right),
        Binary::Less => Value::Bool(left < right),
        Binary::AtMost => Value::Bool(left <= right),
        Binary::Greater => Value::Bool(left > right),
        Binary::AtLeast => Value::Bool(left >= right),
        Binary::Equal => Value::Bool(left == right),
        Binary::Unequal => Value::Bool(left != right),
        Binary::Implies => left.implies(&right),
        Binary::Coimplies => left.coimplies(&right),
        Binary::Compare => left.compare(&right),
        Binary::Cocompare => left.cocompare(&right),
        Binary::Select => left.elements()[right.as_integer() as usize].clone(),
    }
}

impl Source {
    /// Each value with its probability.
    pub fn outcomes(&self, state: &State) -> Vec<(Value, Value)> {
        let coin = |heads: Value| {
            let tails = Value::integer(1).truncated_minus(&heads);
            vec![(Value::Bool(true), heads), (Value::Bool(false), tails)]
        };
        let weighted = |low: i64, high: i64, weight: &dyn Fn(i64) -> i64| {
            let total: i64 = (low..=high).map(weight).sum();
            let probability = |k| Value::Number(BigRational::new(weight(k).into(), total.into()));
            (low..=high).map(|k| (Value::integer(k), probability(k))).collect()
        };
        match *self {
            Source::Expr(ref expr) => vec![(expr.value(state), Value::integer(1))],
            Source::Flip(ref probability) => coin(probability.value(state).min(Value::integer(1))),
            Source::Bernoulli { successes, failures } => {
                coin(Value::fraction(successes, successes + failures))
            }
            Source::Uniform { low, high } => weighted(low, high, &|_| 1),
            Source::Binomial { trials, successes, failures } => weighted(0, trials, &|k| {
                binomial(trials, k) * successes.pow(k as u32) * failures.pow((trials - k) as u32)
            }),
            Source::Hypergeometric { items, successes, draws } => weighted(0, draws, &|k| {
                binomial(successes, k) * binomial(items - successes, draws - k)
            }),
        }
    }
}
