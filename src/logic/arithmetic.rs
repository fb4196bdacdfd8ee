//! Constructors for numbers. They keep polynomials expanded and pull what two alternatives have in
//! common out of them, so that equal values mostly become equal terms.

use super::{Interval, Linear, Node, Relation, Term, Terms};
use crate::base::{Rational, deep};
use crate::syntax::Direction;
use crate::types::Type;

/// A product of sums is multiplied out while that gives at most this many monomials.
const MAX_EXPANSION: usize = 64;

/// A monomial with more factors stays one factor inside others.
const MAX_FACTORS: usize = 256;

impl Terms {
    pub fn number(&mut self, value: Rational) -> Term {
        self.intern(Node::Number(value))
    }

    pub fn sum(&mut self, mut linear: Linear) -> Term {
        linear.merge();
        match &linear.parts[..] {
            [] => self.number(linear.constant),
            [(atom, coefficient)] if coefficient.is_one() && linear.constant.is_zero() => *atom,
            _ => self.intern(Node::Sum(linear.constant, linear.parts.into_boxed_slice())),
        }
    }

    pub fn add(&mut self, a: Term, b: Term) -> Term {
        if a == Term::ZERO || b == Term::ZERO {
            return if a == Term::ZERO { b } else { a };
        }
        let mut linear = Linear::of(self, a);
        linear.add(self, &Rational::ONE, b);
        self.sum(linear)
    }

    /// `a - b`, not truncated.
    pub fn sub(&mut self, a: Term, b: Term) -> Term {
        self.sum(Linear::difference(self, a, b))
    }

    /// `max(a - b, 0)`
    pub fn monus(&mut self, a: Term, b: Term) -> Term {
        let difference = self.sub(a, b);
        self.extreme(Direction::Upper, difference, Term::ZERO)
    }

    pub fn scale(&mut self, factor: &Rational, term: Term) -> Term {
        let mut linear = Linear::default();
        linear.add(self, factor, term);
        self.sum(linear)
    }

    /// `[condition]`. Since `[!c] = 1 - [c]`, each condition gives one atom.
    pub fn indicator(&mut self, condition: Term) -> Term {
        match self[condition] {
            Node::Bool(true) => Term::ONE,
            Node::Bool(false) => Term::ZERO,
            Node::Not(positive) => {
                let indicator = self.indicator(positive);
                self.sub(Term::ONE, indicator)
            }
            _ => self.intern(Node::Ite(condition, Term::ONE, Term::ZERO)),
        }
    }

    pub fn mul(&mut self, a: Term, b: Term) -> Term {
        let (left, right) = (Linear::of(self, a), Linear::of(self, b));
        for (factor, other) in [(&left, b), (&right, a)] {
            if factor.parts.is_empty() {
                return self.scale(&factor.constant, other);
            }
        }
        for (factor, other) in [(&left, b), (&right, a)] {
            if let Some(product) = deep(|| self.mul_by_cases(factor, other)) {
                return product;
            }
        }
        if (left.parts.len() + 1) * (right.parts.len() + 1) > MAX_EXPANSION {
            return self.monomial(a, b);
        }
        let mut product = Linear::default();
        product.add(self, &left.constant, b);
        for (x, factor) in &left.parts {
            product.add(self, &(factor * &right.constant), *x);
            for (y, coefficient) in &right.parts {
                let monomial = self.monomial(*x, *y);
                product.add(self, &(factor * coefficient), monomial);
            }
        }
        self.sum(product)
    }

    /// `(k + m · ite(c, x, 0)) · other = ite(c, (k + m · x) · other, k · other)`, which keeps
    /// products with Iverson brackets linear.
    fn mul_by_cases(&mut self, factor: &Linear, other: Term) -> Option<Term> {
        let [(atom, coefficient)] = &factor.parts[..] else { return None };
        let Node::Ite(condition, then, otherwise) = self[*atom] else { return None };
        if then != Term::ZERO && otherwise != Term::ZERO || self.size(then.max(otherwise)) > 64 {
            return None;
        }
        let [then, otherwise] = [then, otherwise].map(|branch| {
            let mut value = Linear { constant: factor.constant.clone(), ..Linear::default() };
            value.add(self, coefficient, branch);
            let value = self.sum(value);
            self.mul(value, other)
        });
        Some(self.ite(condition, then, otherwise))
    }

    fn monomial(&mut self, a: Term, b: Term) -> Term {
        for (indicator, other) in [(a, b), (b, a)] {
            if let Node::Ite(condition, Term::ONE, Term::ZERO) = self[indicator] {
                return self.ite(condition, other, Term::ZERO);
            }
        }
        let mut factors = Vec::new();
        for term in [a, b] {
            match &self[term] {
                Node::Product(inner) if inner.len() <= MAX_FACTORS => factors.extend(inner),
                _ => factors.push(term),
            }
        }
        factors.sort_unstable();
        self.intern(Node::Product(factors.into()))
    }

    /// `ite(c, t + a, t + b) = t + ite(c, a, b)`
    pub(super) fn numeric_ite(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        if let Some(direction) = self.picks_extreme(condition, then, otherwise) {
            return self.extreme(direction, then, otherwise);
        }
        let (mut a, mut b) = Linear::pair(self, then, otherwise);
        let mut result = a.take_common(&mut b);
        // A branch that is constant becomes 0, so that other rules recognise it.
        let offset = if a.parts.is_empty() && !b.parts.is_empty() { &a } else { &b };
        result.constant = offset.constant.clone();
        a.constant = &a.constant - &result.constant;
        b.constant = &b.constant - &result.constant;
        if a.parts.is_empty() && b.parts.is_empty() {
            let indicator = self.indicator(condition);
            result.add(self, &a.constant, indicator);
        } else {
            let (then, otherwise) = (self.sum(a), self.sum(b));
            result.parts.push((self.intern(Node::Ite(condition, then, otherwise)), Rational::ONE));
        }
        self.sum(result)
    }

    /// `ite(a ≤ b, a, b)` is a minimum, whose range and order are known, and likewise a maximum.
    fn picks_extreme(&mut self, condition: Term, a: Term, b: Term) -> Option<Direction> {
        let Node::Bound(Relation::Le | Relation::Lt, form, _) = self[condition] else {
            return None;
        };
        let (compared, gap) = (Linear::of(self, form), Linear::difference(self, a, b));
        if !compared.parts.iter().map(|part| part.0).eq(gap.parts.iter().map(|part| part.0)) {
            return None;
        }
        let orders = [(Direction::Lower, a, b), (Direction::Upper, b, a)];
        let matching = orders.into_iter().find(|&(_, small, large)| {
            self.le(small, large) == condition || self.lt(small, large) == condition
        });
        matching.map(|(direction, ..)| direction)
    }

    /// The minimum (`Lower`) or maximum (`Upper`).
    pub fn extreme(&mut self, direction: Direction, a: Term, b: Term) -> Term {
        let gap = self.range_of(&Linear::difference(self, a, b));
        if gap.is_below(&Rational::ZERO, true) {
            return direction.pick(a, b);
        }
        if gap.is_non_negative() {
            return direction.pick(b, a);
        }
        for (nested, other) in [(a, b), (b, a)] {
            if let Some(simpler) = self.without_inner_extreme(direction, nested, other) {
                return deep(|| self.extreme(direction, simpler, other));
            }
        }
        let (mut left, mut right) = Linear::pair(self, a, b);
        let mut result = left.take_common(&mut right);
        let (a, b) = (self.sum(left), self.sum(right));
        let atom = self.intern(Node::Extreme(direction, a.min(b), a.max(b)));
        result.parts.push((atom, Rational::ONE));
        self.sum(result)
    }

    /// `max(max(u, k) + r, other) = max(u + r, other)` if `k + r ≤ other`, and dually. For
    /// truncated subtraction this is `(x - a) - b = x - (a + b)`.
    fn without_inner_extreme(
        &mut self,
        direction: Direction,
        nested: Term,
        other: Term,
    ) -> Option<Term> {
        let linear = Linear::of(self, nested);
        let (position, kept, limit) =
            linear.parts.iter().enumerate().find_map(|(position, part)| {
                let (inner, kept, limit) = self.as_clamp(part.0)?;
                (inner == direction && part.1.is_positive()).then_some((position, kept, limit))
            })?;
        let mut rest = linear;
        let (_, coefficient) = rest.parts.remove(position);
        let mut gap = rest.clone();
        gap.add(self, &coefficient, limit);
        gap.add(self, &Rational::integer(-1), other);
        gap.merge();
        let gap = self.range_of(&gap);
        direction.pick(gap.is_non_negative(), gap.is_below(&Rational::ZERO, true)).then(|| {
            rest.add(self, &coefficient, kept);
            self.sum(rest)
        })
    }

    /// The parts of `min(u, k)` or `max(u, k)` with a constant `k`.
    pub(super) fn as_clamp(&self, term: Term) -> Option<(Direction, Term, Term)> {
        let Node::Extreme(direction, a, b) = self[term] else { return None };
        let (inner, limit) = if self.as_number(a).is_some() { (b, a) } else { (a, b) };
        self.as_number(limit).map(|_| (direction, inner, limit))
    }

    fn range_of(&self, linear: &Linear) -> Interval {
        let mut range = Interval::point(linear.constant.clone());
        for (atom, coefficient) in &linear.parts {
            range.add_scaled(coefficient, self.range(*atom));
        }
        range
    }

    /// `a / b`, whose value for `b = 0` is unspecified within `ty`.
    pub fn quotient(&mut self, ty: &Type, a: Term, b: Term) -> Term {
        match self.as_number(b).filter(|divisor| !divisor.is_zero()) {
            Some(divisor) => self.scale(&divisor.recip(), a),
            None => self.intern(Node::Quotient(ty.clone(), a, b)),
        }
    }

    /// `a % b`, whose value for `b = 0` is unspecified within `ty`.
    pub fn remainder(&mut self, ty: &Type, a: Term, b: Term) -> Term {
        let Some(modulus) =
            self.as_number(b).filter(|modulus| !modulus.is_zero()).map(Rational::abs)
        else {
            return self.intern(Node::Remainder(ty.clone(), a, b));
        };
        let mut reduced = Linear::of(self, a);
        reduced.constant = reduced.constant.rem_euclid(&modulus);
        reduced.parts.retain(|(_, coefficient)| !coefficient.rem_euclid(&modulus).is_zero());
        let reduced = self.sum(reduced);
        let range = self.range(reduced);
        if range.is_non_negative() && range.is_below(&modulus, false) {
            return reduced;
        }
        let modulus = self.number(modulus);
        self.intern(Node::Remainder(Type::UInt, reduced, modulus))
    }
}
