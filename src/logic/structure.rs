//! Constructors for calls, lists, binders and concrete values.

use super::{Binder, Expectation, Extremum, Node, Term, Terms};
use crate::base::Rational;
use crate::syntax::Direction;
use crate::types::{FuncId, Type, Value};

impl Extremum {
    /// The body, made non-negative even in states where the extremum is never used. Facts about
    /// the extremum are stated for all states, and must not rule those out.
    pub fn total_body(&self, terms: &mut Terms) -> Expectation {
        Expectation::new(self.body.infinite, terms.monus(self.body.value, Term::ZERO))
    }
}

impl Terms {
    pub fn called_funcs(&self, roots: &[Term]) -> std::collections::BTreeSet<FuncId> {
        let called =
            |part: Term| if let Node::Apply(func, ..) = self[part] { Some(func) } else { None };
        self.reachable(roots, |_| true).into_iter().filter_map(called).collect()
    }

    pub fn apply(&mut self, func: FuncId, result: &Type, args: &[Term]) -> Term {
        self.intern(Node::Apply(func, result.clone(), args.into()))
    }

    pub fn len(&mut self, mut list: Term) -> Term {
        while let Node::Store(inner, ..) = self[list] {
            list = inner;
        }
        match &self[list] {
            Node::List(_, elements) => self.number((elements.len() as u64).into()),
            _ => self.intern(Node::Len(list)),
        }
    }

    pub fn select(&mut self, mut list: Term, index: Term) -> Term {
        while let Node::Store(inner, written, value) = self[list] {
            match self.equal(index, written).as_bool() {
                Some(true) => {
                    let element = self.ty(list).element().expect("a list").clone();
                    return self.read_back(value, &element);
                }
                Some(false) => list = inner,
                None => break,
            }
        }
        match self.position_in(list, index) {
            Some((elements, position)) => elements[position],
            None => self.intern(Node::Select(list, index)),
        }
    }

    pub fn store(&mut self, list: Term, index: Term, value: Term) -> Term {
        let Some((elements, position)) = self.position_in(list, index) else {
            return self.intern(Node::Store(list, index, value));
        };
        let mut elements: Box<[Term]> = elements.into();
        elements[position] = value;
        self.intern(Node::List(self.ty(list).clone(), elements))
    }

    /// What reading a stored `value` gives. A `select` is of its type in every state, even in one
    /// where it is not used and `value` is out of range.
    fn read_back(&mut self, value: Term, ty: &Type) -> Term {
        match ty {
            Type::UInt | Type::UReal => self.monus(value, Term::ZERO),
            Type::EUReal if *self.ty(value) != Type::EUReal => {
                let unpacked = self.unpack(value);
                self.pack(unpacked)
            }
            _ => value,
        }
    }

    fn position_in(&self, list: Term, index: Term) -> Option<(&[Term], usize)> {
        let Node::List(_, elements) = &self[list] else { return None };
        let position = usize::try_from(self.as_number(index)?.to_u64()?).ok()?;
        (position < elements.len()).then_some((elements, position))
    }

    /// `forall` (`Lower`) or `exists` (`Upper`). Every type has a value, so unused symbols go.
    pub fn quantify(&mut self, direction: Direction, mut binder: Binder) -> Term {
        let used = self.loose_symbols(binder.body);
        binder.symbols.retain(|symbol| used.contains(symbol));
        if binder.symbols.is_empty() {
            return binder.body;
        }
        // A symbol that occurs only in a trigger loses its binder, here or further out.
        let is_unused = |part: &Term| self.loose_symbols(*part).iter().any(|s| !used.contains(s));
        binder.triggers.retain(|trigger| !trigger.iter().any(is_unused));
        let universal = direction == Direction::Lower;
        binder.body = self.literal(binder.body, universal);
        let forall = self.intern(Node::Forall(Box::new(binder)));
        self.literal(forall, universal)
    }

    pub fn extremum(&mut self, mut extremum: Extremum) -> Expectation {
        let Extremum { direction, body, .. } = extremum;
        let is_bound = |symbol: &Term| extremum.symbols.contains(symbol);
        let symbols = extremum.symbols.clone();
        let varies = self.loose_symbols(body.value).iter().any(is_bound);
        let infinite =
            self.quantify(direction, Binder { symbols, triggers: Vec::new(), body: body.infinite });
        if !varies {
            return Expectation::new(infinite, body.value);
        }
        let used = [body.infinite, body.value].map(|part| self.loose_symbols(part)).concat();
        extremum.symbols.retain(|symbol| used.contains(symbol));
        let packed = self.intern(Node::Extremum(Box::new(extremum)));
        let unpacked = self.unpack(packed);
        // An infimum is finite as soon as one value is.
        if direction == Direction::Lower && infinite == Term::FALSE {
            return Expectation::finite(unpacked.value);
        }
        unpacked
    }

    /// The term for a value of type `ty`. Elements of domains have none.
    pub fn constant(&mut self, value: &Value, ty: &Type) -> Option<Term> {
        Some(match value {
            Value::Bool(truth) => Term::from_bool(*truth),
            Value::Number(number) => self.number(number.clone()),
            Value::Infinity => self.number(Rational::integer(-1)),
            Value::List(values) => {
                let elements = values.iter().map(|value| self.constant(value, ty.element()?));
                let elements = elements.collect::<Option<_>>()?;
                self.intern(Node::List(ty.clone(), elements))
            }
            Value::Element(..) => return None,
        })
    }

    /// The inverse of [`Terms::constant`].
    pub fn value(&self, term: Term, ty: &Type) -> Option<Value> {
        Some(match &self[term] {
            Node::Bool(truth) => Value::Bool(*truth),
            Node::Number(number) if number.is_negative() && *ty == Type::EUReal => Value::Infinity,
            Node::Number(number) => Value::Number(number.clone()),
            Node::List(_, elements) => {
                let values = elements.iter().map(|&element| self.value(element, ty.element()?));
                Value::List(values.collect::<Option<_>>()?)
            }
            _ => return None,
        })
    }

    pub fn is_constant(&self, term: Term) -> bool {
        self.value(term, self.ty(term)).is_some()
    }
}
