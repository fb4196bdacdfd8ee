//! Exact values, and the lattice operations on them.

use std::ops::{Add, Mul};

use num_rational::BigRational;
use num_traits::Zero;

/// The derived order is HeyVL's: `false < true`, and ∞ lies above every number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Bool(bool),
    Number(BigRational),
    Infinity,
    List(Vec<Value>),
}

impl Value {
    pub fn integer(value: i64) -> Value {
        Value::fraction(value, 1)
    }

    pub fn fraction(numerator: i64, denominator: i64) -> Value {
        Value::Number(BigRational::new(numerator.into(), denominator.into()))
    }

    pub fn is_true(&self) -> bool {
        let Value::Bool(value) = self else { panic!("{self:?} is not a Boolean") };
        *value
    }

    pub fn finite(&self) -> &BigRational {
        let Value::Number(value) = self else { panic!("{self:?} is not a finite number") };
        value
    }

    pub fn as_integer(&self) -> i64 {
        assert!(self.finite().is_integer());
        self.finite().numer().try_into().expect("a small integer")
    }

    pub fn elements(&self) -> &[Value] {
        let Value::List(elements) = self else { panic!("{self:?} is not a list") };
        elements
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Value::Number(value) if value.is_zero())
    }

    pub fn truncated_minus(&self, other: &Value) -> Value {
        match self {
            _ if self <= other => Value::integer(0),
            Value::Infinity => Value::Infinity,
            _ => Value::Number(self.finite() - other.finite()),
        }
    }

    /// The greatest element of the lattice that `self` lives in.
    fn top(&self) -> Value {
        if matches!(self, Value::Bool(_)) { Value::Bool(true) } else { Value::Infinity }
    }

    fn bottom(&self) -> Value {
        if matches!(self, Value::Bool(_)) { Value::Bool(false) } else { Value::integer(0) }
    }

    /// `→`
    pub fn implies(&self, other: &Value) -> Value {
        if self <= other { self.top() } else { other.clone() }
    }

    /// `←`
    pub fn coimplies(&self, other: &Value) -> Value {
        if self >= other { self.bottom() } else { other.clone() }
    }

    /// `↘`
    pub fn compare(&self, other: &Value) -> Value {
        if self <= other { self.top() } else { self.bottom() }
    }

    /// `↖`
    pub fn cocompare(&self, other: &Value) -> Value {
        if self >= other { self.bottom() } else { self.top() }
    }

    /// `!`
    pub fn negate(&self) -> Value {
        if *self == self.bottom() { self.top() } else { self.bottom() }
    }

    /// `~`
    pub fn conegate(&self) -> Value {
        if *self == self.top() { self.bottom() } else { self.top() }
    }
}

impl Add for Value {
    type Output = Value;

    fn add(self, other: Value) -> Value {
        match (self, other) {
            (Value::Infinity, _) | (_, Value::Infinity) => Value::Infinity,
            (left, right) => Value::Number(left.finite() + right.finite()),
        }
    }
}

impl Mul for Value {
    type Output = Value;

    fn mul(self, other: Value) -> Value {
        match (self, other) {
            (left, right) if left.is_zero() || right.is_zero() => Value::integer(0),
            (Value::Infinity, _) | (_, Value::Infinity) => Value::Infinity,
            (left, right) => Value::Number(left.finite() * right.finite()),
        }
    }
}
