//! Terms as HeyVL syntax, for people to read. Differences are meant untruncated, except that
//! `max(a - b, 0)` is written as the truncated `a - b` it came from.

use super::{Expectation, Node, Relation, Term, TermMap, Terms};
use crate::base::{Rational, deep};
use crate::syntax::ast::{self, Expr};
use crate::syntax::{BinaryOp, Direction, Quantifier, UnaryOp};
use crate::types::{Program, Type, quote_number, quote_type};

/// A subterm of at least this size gets a name if it occurs more than once.
const NAMING_SIZE: u32 = 24;

struct Quoter<'a> {
    terms: &'a Terms,
    program: &'a Program,
    names: TermMap<String>,
}

impl Terms {
    /// Writes `a` out as a tree, so check its size first.
    pub fn quote_expectation(&self, program: &Program, a: Expectation) -> Expr {
        Quoter::new(self, program, &[a.infinite, a.value]).expectation(a)
    }

    /// Definitions for the large shared subterms, and the term over them.
    pub fn quote_shared(&self, program: &Program, term: Term) -> (Vec<(String, Expr)>, Expr) {
        let mut quoter = Quoter::new(self, program, &[term]);
        let parts = self.reachable(&[term], |_| true);
        let mut uses = TermMap::<u32>::default();
        for child in parts.iter().flat_map(|&part| self[part].children()) {
            *uses.entry(child).or_default() += 1;
        }
        let mut definitions = Vec::new();
        for part in parts {
            if uses.get(&part).is_some_and(|&uses| uses > 1) && self.size(part) >= NAMING_SIZE {
                let name = format!("_{}", definitions.len() + 1);
                definitions.push((name.clone(), quoter.term(part)));
                quoter.names.insert(part, name);
            }
        }
        (definitions, quoter.term(term))
    }
}

impl<'a> Quoter<'a> {
    /// Symbols that share a name are told apart by primes.
    fn new(terms: &'a Terms, program: &'a Program, roots: &[Term]) -> Self {
        let mut names = TermMap::default();
        let mut seen = rustc_hash::FxHashMap::<&str, usize>::default();
        for part in terms.reachable(roots, |_| true) {
            if let Node::Symbol { name, .. } = &terms[part] {
                let count = seen.entry(name).or_default();
                let suffix = if *count <= 2 { "'".repeat(*count) } else { format!("'{count}") };
                names.insert(part, format!("{name}{suffix}"));
                *count += 1;
            }
        }
        Quoter { terms, program, names }
    }

    fn expectation(&self, a: Expectation) -> Expr {
        match (a.infinite, a.value) {
            (Term::FALSE, value) => self.term(value),
            (Term::TRUE, _) => ast::ExprKind::Infinity.into(),
            (infinite, Term::ZERO) => Expr::unary(UnaryOp::Embed, self.term(infinite)),
            (infinite, value) => {
                Expr::ite(self.term(infinite), ast::ExprKind::Infinity.into(), self.term(value))
            }
        }
    }

    fn term(&self, term: Term) -> Expr {
        if let Some(name) = self.names.get(&term) {
            return Expr::var(name);
        }
        let binary = |op, a: &Term, b: &Term| Expr::binary(op, self.term(*a), self.term(*b));
        let call = |name: &str| {
            Expr::call(
                name,
                self.terms[term].children().iter().map(|&arg| self.term(arg)).collect(),
            )
        };
        deep(|| match &self.terms[term] {
            Node::Bool(value) => ast::ExprKind::Bool(*value).into(),
            Node::Number(value) => quote_number(value),
            Node::Symbol { name, .. } => Expr::var(&**name),
            Node::Not(_) | Node::And(_) | Node::Bound(..) | Node::Equal(..) | Node::Forall(_) => {
                self.condition(term, true)
            }
            Node::Ite(condition, Term::ONE, Term::ZERO) => {
                Expr::unary(UnaryOp::Iverson, self.term(*condition))
            }
            Node::Ite(condition, a, b) => {
                Expr::ite(self.term(*condition), self.term(*a), self.term(*b))
            }
            Node::Sum(constant, parts) => self.sum(constant, parts),
            Node::Product(factors) => {
                joined(BinaryOp::Mul, factors.iter().map(|&factor| self.term(factor)))
            }
            Node::Extreme(Direction::Upper, Term::ZERO, inner)
                if self.is_plainly_unsigned(*inner) =>
            {
                self.term(*inner)
            }
            Node::Extreme(direction, a, b) => {
                binary(direction.pick(BinaryOp::Min, BinaryOp::Max), b, a)
            }
            Node::Quotient(_, a, b) => binary(BinaryOp::Div, a, b),
            Node::Remainder(_, a, b) => binary(BinaryOp::Mod, a, b),
            Node::Apply(func, ..) => call(&self.program[*func].name),
            Node::List(..) => call("list"),
            Node::Len(_) => call("len"),
            Node::Select(..) => call("select"),
            Node::Store(..) => call("store"),
            Node::Extremum(extremum) => self.binder(
                Quantifier::Extremum(extremum.direction),
                &extremum.symbols,
                self.expectation(extremum.body),
            ),
        })
    }

    /// Whether HeyVL would truncate the difference that `term` is written as.
    fn is_plainly_unsigned(&self, term: Term) -> bool {
        let unsigned = |atom: Term| {
            self.terms.range(atom).is_non_negative() || *self.terms.ty(atom) == Type::EUReal
        };
        match &self.terms[term] {
            Node::Sum(_, parts) => parts.iter().all(|(atom, _)| unsigned(*atom)),
            _ => unsigned(term),
        }
    }

    /// `term` or its negation, with the negation pushed inwards.
    fn condition(&self, term: Term, truth: bool) -> Expr {
        let direction = if truth { Direction::Lower } else { Direction::Upper };
        let named = self.names.contains_key(&term);
        deep(|| match &self.terms[term] {
            Node::Not(inner) if !named => self.condition(*inner, !truth),
            Node::And(operands) if !named => {
                let op = direction.pick(BinaryOp::And, BinaryOp::Or);
                joined(op, operands.iter().map(|&operand| self.condition(operand, truth)))
            }
            Node::Bound(relation, form, k) if !named => self.comparison(*relation, truth, *form, k),
            Node::Equal(a, b) if !named => Expr::binary(
                direction.pick(BinaryOp::Eq, BinaryOp::Ne),
                self.term(*a),
                self.term(*b),
            ),
            Node::Forall(binder) if !named => self.binder(
                Quantifier::Boolean(direction),
                &binder.symbols,
                self.condition(binder.body, truth),
            ),
            _ if truth => self.term(term),
            _ => Expr::unary(UnaryOp::Not, self.term(term)),
        })
    }

    /// Moves what is negative to the other side.
    fn comparison(&self, relation: Relation, truth: bool, form: Term, k: &Rational) -> Expr {
        let equality = if truth { BinaryOp::Eq } else { BinaryOp::Ne };
        if *self.terms.ty(form) == Type::EUReal && relation == Relation::Lt && k.is_zero() {
            return Expr::binary(equality, self.term(form), ast::ExprKind::Infinity.into());
        }
        let (relation, k) = match relation {
            Relation::Le if self.terms.range(form).is_above(k, true) => (Relation::Eq, k.clone()),
            Relation::Le if self.terms.is_integer(form) && k.is_negative() => {
                (Relation::Lt, k + &Rational::ONE)
            }
            _ => (relation, k.clone()),
        };
        let op = match (relation, truth) {
            (Relation::Le, true) => BinaryOp::Le,
            (Relation::Le, false) => BinaryOp::Gt,
            (Relation::Lt, true) => BinaryOp::Lt,
            (Relation::Lt, false) => BinaryOp::Ge,
            (Relation::Eq, _) => equality,
        };
        let (left, right) = match &self.terms[form] {
            Node::Sum(constant, parts) if !self.names.contains_key(&form) => {
                self.sides(&(constant - &k), parts)
            }
            _ => self.sides(&-&k, &[(form, Rational::ONE)]),
        };
        let zero = || quote_number(&Rational::ZERO);
        Expr::binary(op, left.unwrap_or_else(zero), right.unwrap_or_else(zero))
    }

    fn sum(&self, constant: &Rational, parts: &[(Term, Rational)]) -> Expr {
        // `k - k · [c]` reads better as `k · [!c]`.
        if let [(atom, coefficient)] = parts
            && let Node::Ite(condition, Term::ONE, Term::ZERO) = self.terms[*atom]
            && (constant + coefficient).is_zero()
        {
            return scaled(
                constant,
                Expr::unary(UnaryOp::Iverson, self.condition(condition, false)),
            );
        }
        match self.sides(constant, parts) {
            (Some(added), Some(subtracted)) => Expr::binary(BinaryOp::Sub, added, subtracted),
            (None, Some(subtracted)) => Expr::unary(UnaryOp::Negative, subtracted),
            (added, None) => added.unwrap_or_else(|| quote_number(constant)),
        }
    }

    /// The positive summands, and the negative ones without their sign.
    fn sides(
        &self,
        constant: &Rational,
        parts: &[(Term, Rational)],
    ) -> (Option<Expr>, Option<Expr>) {
        let side = |wanted: fn(&Rational) -> bool| {
            let atoms = parts.iter().filter(|part| wanted(&part.1));
            let atoms =
                atoms.map(|(atom, coefficient)| scaled(&coefficient.abs(), self.term(*atom)));
            let constant = wanted(constant).then(|| quote_number(&constant.abs()));
            atoms.chain(constant).reduce(|a, b| Expr::binary(BinaryOp::Add, a, b))
        };
        (side(Rational::is_positive), side(Rational::is_negative))
    }

    fn binder(&self, quantifier: Quantifier, symbols: &[Term], body: Expr) -> Expr {
        let param = |&symbol: &Term| ast::Param {
            name: self.term(symbol).to_string().into(),
            ty: quote_type(self.terms.ty(symbol)),
        };
        let vars = symbols.iter().map(param).collect();
        ast::ExprKind::Quantified { quantifier, vars, triggers: Vec::new(), body: body.into() }
            .into()
    }
}

fn scaled(factor: &Rational, expr: Expr) -> Expr {
    if factor.is_one() { expr } else { Expr::binary(BinaryOp::Mul, quote_number(factor), expr) }
}

fn joined(op: BinaryOp, operands: impl Iterator<Item = Expr>) -> Expr {
    operands.reduce(|a, b| Expr::binary(op, a, b)).expect("there are operands")
}
