//! Concrete values.

use std::fmt;
use std::sync::Arc;

use super::Type;
use crate::base::Rational;

/// Among numbers, and among Booleans, the derived order is the natural one.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Bool(bool),
    Number(Rational),
    Infinity,
    List(Arc<[Value]>),
    /// An element of a domain, known only by its number.
    Element(Arc<str>, u32),
}

impl Value {
    pub const ZERO: Value = Value::Number(Rational::ZERO);

    /// The simplest value of a type.
    pub fn default_of(ty: &Type) -> Value {
        match ty {
            Type::Bool => Value::Bool(false),
            Type::List(_) => Value::List(Arc::new([])),
            Type::Domain(name) => Value::Element(name.clone(), 0),
            _ => Value::ZERO,
        }
    }

    pub fn as_bool(&self) -> Option<bool> {
        match self {
            Value::Bool(value) => Some(*value),
            _ => None,
        }
    }

    pub fn as_number(&self) -> Option<&Rational> {
        match self {
            Value::Number(value) => Some(value),
            _ => None,
        }
    }

    /// The sum of two numbers, either of which may be ∞.
    pub fn plus(&self, other: &Value) -> Value {
        match (self, other) {
            (Value::Number(a), Value::Number(b)) => Value::Number(a + b),
            _ => Value::Infinity,
        }
    }

    /// The product of two numbers, with `0 · ∞ = 0`.
    pub fn times(&self, other: &Value) -> Value {
        match (self, other) {
            (Value::Number(a), Value::Number(b)) => Value::Number(a * b),
            _ if *self == Value::ZERO || *other == Value::ZERO => Value::ZERO,
            _ => Value::Infinity,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Bool(value) => write!(f, "{value}"),
            Value::Number(value) => write!(f, "{value}"),
            Value::Infinity => f.write_str("∞"),
            Value::List(elements) => {
                let elements: Vec<String> = elements.iter().map(Value::to_string).collect();
                write!(f, "[{}]", elements.join(", "))
            }
            Value::Element(domain, number) => write!(f, "{domain}#{number}"),
        }
    }
}
