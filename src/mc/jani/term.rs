//! JANI expressions, folded as they are built.

use std::rc::Rc;

use serde_json::{Value as Json, json};

use crate::base::{Rational, deep};

/// The largest comparison that is rewritten to integers; the rewriting repeats denominators.
const MAX_CROSS_MULTIPLIED: usize = 200;

#[derive(Clone, PartialEq)]
pub struct Term(Rc<Node>);

#[derive(PartialEq)]
struct Node {
    kind: Kind,
    /// When written out as a tree.
    size: usize,
    depth: usize,
    is_real: bool,
    /// Whether it might divide by zero or recurse.
    is_partial: bool,
}

#[derive(PartialEq)]
enum Kind {
    Bool(bool),
    Number(Rational),
    Name(String),
    Apply(&'static str, Vec<Term>),
    Call(String, Vec<Term>),
}

impl From<bool> for Term {
    fn from(value: bool) -> Term {
        Term::new(Kind::Bool(value), false, false)
    }
}

impl From<Rational> for Term {
    fn from(value: Rational) -> Term {
        let is_real = !value.is_integer();
        Term::new(Kind::Number(value), is_real, false)
    }
}

impl Term {
    fn new(kind: Kind, is_real: bool, is_partial: bool) -> Term {
        let operands = match &kind {
            Kind::Apply(_, operands) | Kind::Call(_, operands) => &operands[..],
            _ => &[],
        };
        let size = operands.iter().fold(1_usize, |size, term| size.saturating_add(term.size()));
        let depth = 1 + operands.iter().map(Term::depth).max().unwrap_or(0);
        let is_partial = is_partial || operands.iter().any(Term::is_partial);
        Term(Rc::new(Node { kind, size, depth, is_real, is_partial }))
    }

    fn apply(op: &'static str, operands: &[&Term]) -> Term {
        let is_real = match op {
            "/" => true,
            "+" | "-" | "*" | "min" | "max" | "ite" => operands.iter().any(|term| term.0.is_real),
            _ => false,
        };
        let divides = op == "/" && operands[1].as_number().is_none_or(Rational::is_zero);
        Term::new(Kind::Apply(op, operands.iter().copied().cloned().collect()), is_real, divides)
    }

    pub fn zero() -> Term {
        Rational::ZERO.into()
    }

    pub fn one() -> Term {
        Rational::ONE.into()
    }

    pub fn name(name: &str, is_real: bool) -> Term {
        Term::new(Kind::Name(name.into()), is_real, false)
    }

    pub fn call(name: &str, args: Vec<Term>, is_real: bool) -> Term {
        Term::new(Kind::Call(name.into(), args), is_real, true)
    }

    pub fn size(&self) -> usize {
        self.0.size
    }

    pub fn depth(&self) -> usize {
        self.0.depth
    }

    pub fn is_partial(&self) -> bool {
        self.0.is_partial
    }

    pub fn as_bool(&self) -> Option<bool> {
        if let Kind::Bool(value) = self.0.kind { Some(value) } else { None }
    }

    fn as_number(&self) -> Option<&Rational> {
        if let Kind::Number(value) = &self.0.kind { Some(value) } else { None }
    }

    pub fn is_zero(&self) -> bool {
        self.as_number().is_some_and(Rational::is_zero)
    }

    pub fn not(&self) -> Term {
        match &self.0.kind {
            Kind::Bool(value) => (!value).into(),
            Kind::Apply("¬", operands) => operands[0].clone(),
            _ => Term::apply("¬", &[self]),
        }
    }

    pub fn floor(&self) -> Term {
        self.as_number().map_or_else(|| Term::apply("floor", &[self]), |value| value.floor().into())
    }

    /// Storm evaluates both sides of `∧` and `∨`, but only one branch of `ite`.
    pub fn and(&self, other: &Term) -> Term {
        match (self.as_bool(), other.as_bool()) {
            (Some(true), _) | (_, Some(false)) => other.clone(),
            (Some(false), _) | (_, Some(true)) => self.clone(),
            _ if other.is_partial() => self.ite(other, &false.into()),
            _ => Term::apply("∧", &[self, other]),
        }
    }

    pub fn or(&self, other: &Term) -> Term {
        match (self.as_bool(), other.as_bool()) {
            (Some(false), _) | (_, Some(true)) => other.clone(),
            (Some(true), _) | (_, Some(false)) => self.clone(),
            _ if other.is_partial() => self.ite(&true.into(), other),
            _ => Term::apply("∨", &[self, other]),
        }
    }

    pub fn ite(&self, then: &Term, otherwise: &Term) -> Term {
        match self.as_bool() {
            Some(holds) => if holds { then } else { otherwise }.clone(),
            None if then.size() == 1 && then == otherwise => then.clone(),
            None => Term::apply("ite", &[self, then, otherwise]),
        }
    }

    /// For `+`, `-`, `*`, `/`, `min` and `max`.
    pub fn arithmetic(&self, op: &'static str, other: &Term) -> Term {
        match (op, self.as_number(), other.as_number()) {
            ("+", Some(a), Some(b)) => (a + b).into(),
            ("-", Some(a), Some(b)) => (a - b).into(),
            ("*", Some(a), Some(b)) => (a * b).into(),
            ("/", Some(a), Some(b)) if !b.is_zero() => (a / b).into(),
            ("min", Some(a), Some(b)) => a.min(b).clone().into(),
            ("max", Some(a), Some(b)) => a.max(b).clone().into(),
            ("+" | "-", _, Some(b)) if b.is_zero() => self.clone(),
            ("+", Some(a), _) if a.is_zero() => other.clone(),
            ("*", _, Some(b)) if b.is_one() => self.clone(),
            ("*", Some(a), _) if a.is_one() => other.clone(),
            ("*", ..) if self.is_zero() || other.is_zero() => Term::zero(),
            ("*", None, _) if other.is_partial() => self
                .compare("=", &Term::zero())
                .ite(&Term::zero(), &Term::apply(op, &[self, other])),
            _ => Term::apply(op, &[self, other]),
        }
    }

    /// For `=`, `<` and `≤`. Storm compares in floating point even in exact mode, so quotients
    /// are cross-multiplied.
    pub fn compare(&self, op: &'static str, other: &Term) -> Term {
        if let (Some(a), Some(b)) = (self.as_number(), other.as_number()) {
            return (if a == b { op != "<" } else { a < b && op != "=" }).into();
        }
        if let (Some(a), Some(b)) = (self.as_bool(), other.as_bool()) {
            return (a == b).into();
        }
        if (self.0.is_real || other.0.is_real)
            && self.size().saturating_add(other.size()) <= MAX_CROSS_MULTIPLIED
            && let (Some((a, b)), Some((c, d))) = (self.fraction(), other.fraction())
        {
            return Term::apply(op, &[&a.times(&d), &c.times(&b)]);
        }
        Term::apply(op, &[self, other])
    }

    fn times(&self, other: &Term) -> Term {
        self.arithmetic("*", other)
    }

    /// An integer numerator and a positive integer denominator, unless a real name occurs.
    fn fraction(&self) -> Option<(Term, Term)> {
        let (op, operands) = match &self.0.kind {
            _ if !self.0.is_real => return Some((self.clone(), Term::one())),
            Kind::Number(value) => return Some((value.numer().into(), value.denom().into())),
            Kind::Apply(op, operands) => (*op, &operands[..]),
            _ => return None,
        };
        let [.., left, right] = operands else { return None };
        let ((a, b), (c, d)) = (left.fraction()?, right.fraction()?);
        let (numer, denom) = match op {
            "ite" => (operands[0].ite(&a, &c), operands[0].ite(&b, &d)),
            "*" => (a.times(&c), b.times(&d)),
            "/" => {
                let sign =
                    c.compare("<", &Term::zero()).ite(&Rational::integer(-1).into(), &Term::one());
                (a.times(&d).times(&sign), b.times(&c).times(&sign))
            }
            _ => (a.times(&d).arithmetic(op, &c.times(&b)), b.times(&d)),
        };
        (numer.size() <= MAX_CROSS_MULTIPLIED.pow(2)).then_some((numer, denom))
    }

    pub fn json(&self) -> Json {
        deep(|| match &self.0.kind {
            Kind::Bool(value) => json!(value),
            Kind::Number(value) if value.is_integer() => integer(value),
            Kind::Number(value) => binary("/", integer(&value.numer()), integer(&value.denom())),
            Kind::Name(name) => json!(name),
            Kind::Call(name, args) => {
                let args = args.iter().map(Term::json).collect();
                object([("op", json!("call")), ("function", json!(name)), ("args", args)])
            }
            Kind::Apply(op, operands) => {
                let keys: &[_] = match operands.len() {
                    1 => &["exp"],
                    2 => &["left", "right"],
                    _ => &["if", "then", "else"],
                };
                let operands = keys.iter().copied().zip(operands.iter().map(Term::json));
                object([("op", json!(op))].into_iter().chain(operands))
            }
        })
    }
}

/// Unlike `json!`, this moves the parts instead of copying them.
pub fn object<'a>(fields: impl IntoIterator<Item = (&'a str, Json)>) -> Json {
    fields.into_iter().collect()
}

fn binary(op: &str, left: Json, right: Json) -> Json {
    object([("op", json!(op)), ("left", left), ("right", right)])
}

/// JSON numbers have any length, but those of `serde_json` do not. A long one travels as a string
/// that starts with a character that no name has, until [`unquote_integers`].
fn integer(value: &Rational) -> Json {
    value.to_i64().map_or_else(|| format!("\0{value}").into(), Json::from)
}

pub fn unquote_integers(text: &str) -> String {
    let mut parts = text.split("\"\\u0000");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| text + &part.replacen('"', "", 1))
}
