//! Comparisons of numbers, as bounds on normalised linear forms: `x + 1 < n` and `2 * n <= 2 * x`
//! both speak of `x - n`, so that one decides the other.

use super::{Linear, Node, Relation, Term, Terms};
use crate::base::{Rational, deep};

impl Terms {
    pub fn le(&mut self, a: Term, b: Term) -> Term {
        self.compare(Relation::Le, a, b)
    }

    pub fn lt(&mut self, a: Term, b: Term) -> Term {
        self.compare(Relation::Lt, a, b)
    }

    pub fn compare(&mut self, relation: Relation, a: Term, b: Term) -> Term {
        self.compare_with_zero(relation, Linear::difference(self, a, b))
    }

    /// `term relation k`
    pub fn bound(&mut self, relation: Relation, term: Term, k: &Rational) -> Term {
        let mut difference = Linear::of(self, term);
        difference.constant = &difference.constant - k;
        self.compare_with_zero(relation, difference)
    }

    fn compare_with_zero(&mut self, relation: Relation, mut linear: Linear) -> Term {
        let Some((_, leading)) = linear.parts.first() else {
            return Term::from_bool(match relation {
                Relation::Le => !linear.constant.is_positive(),
                Relation::Lt => linear.constant.is_negative(),
                Relation::Eq => linear.constant.is_zero(),
            });
        };
        // A form over integers gets coprime coefficients; any other starts with 1.
        let flipped = leading.is_negative();
        let mut unit = leading.abs();
        if linear.parts.iter().all(|(atom, _)| self.is_integer(*atom)) {
            unit = linear.parts[1..].iter().fold(unit, |unit, (_, next)| unit.gcd(next));
        }
        linear.scale(&if flipped { -&unit } else { unit }.recip());
        let k = -&std::mem::replace(&mut linear.constant, Rational::ZERO);
        let form = self.sum(linear);
        match relation {
            Relation::Le if flipped => self.negated_bound(Relation::Lt, form, k),
            Relation::Lt if flipped => self.negated_bound(Relation::Le, form, k),
            _ => self.bound_on_form(relation, form, k),
        }
    }

    fn negated_bound(&mut self, relation: Relation, form: Term, k: Rational) -> Term {
        let positive = self.bound_on_form(relation, form, k);
        self.not(positive)
    }

    fn bound_on_form(&mut self, relation: Relation, form: Term, k: Rational) -> Term {
        let (relation, k) = match relation {
            _ if !self.is_integer(form) => (relation, k),
            Relation::Le => (Relation::Le, k.floor()),
            Relation::Lt => (Relation::Le, &k.ceil() - &Rational::ONE),
            Relation::Eq if k.is_integer() => (Relation::Eq, k),
            Relation::Eq => return Term::FALSE,
        };
        let range = self.range(form);
        if let Some(truth) = range.decide(relation, &k) {
            return Term::from_bool(truth);
        }
        if relation == Relation::Eq && range.is_above(&k, true) {
            return self.bound_on_form(Relation::Le, form, k);
        }
        if relation == Relation::Eq && range.is_below(&k, true) {
            return self.negated_bound(Relation::Lt, form, k);
        }
        // The range left it open, so the constant of a minimum or maximum has no say.
        if let Some((_, inner, _)) = self.as_clamp(form) {
            return deep(|| self.bound(relation, inner, &k));
        }
        match self[form] {
            Node::Ite(condition, a, b) if a == Term::ZERO || b == Term::ZERO => {
                let [a, b] = [a, b].map(|branch| deep(|| self.bound(relation, branch, &k)));
                self.ite(condition, a, b)
            }
            _ => self.intern(Node::Bound(relation, form, k)),
        }
    }
}
