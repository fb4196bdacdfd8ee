//! `EUReal` as a pair. Most flags fold to `false`, and `?(b)` stays the Boolean `b`.

use super::{Term, Terms};
use crate::base::Rational;
use crate::syntax::{Check, Direction};

/// ∞ where `infinite` holds, else `value`, which is never negative.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Expectation {
    pub infinite: Term,
    pub value: Term,
}

impl Expectation {
    pub const ZERO: Expectation = Expectation::finite(Term::ZERO);
    pub const INFINITY: Expectation = Expectation::embed(Term::TRUE);

    pub fn new(infinite: Term, value: Term) -> Expectation {
        Expectation { infinite, value: if infinite == Term::TRUE { Term::ZERO } else { value } }
    }

    pub const fn finite(value: Term) -> Expectation {
        Expectation { infinite: Term::FALSE, value }
    }

    /// `?(condition)`
    pub const fn embed(condition: Term) -> Expectation {
        Expectation { infinite: condition, value: Term::ZERO }
    }

    /// What makes any claim in this direction true: ∞ under a lower bound, 0 under an upper one.
    pub fn best(direction: Direction) -> Expectation {
        direction.pick(Expectation::INFINITY, Expectation::ZERO)
    }

    pub fn is_finite(self) -> bool {
        self.infinite == Term::FALSE
    }
}

impl Terms {
    /// One real for an expectation: -1 for ∞.
    pub fn pack(&mut self, a: Expectation) -> Term {
        let infinity = self.number(Rational::integer(-1));
        self.ite(a.infinite, infinity, a.value)
    }

    pub fn unpack(&mut self, packed: Term) -> Expectation {
        Expectation::new(self.lt(packed, Term::ZERO), self.monus(packed, Term::ZERO))
    }

    pub fn is_positive(&mut self, a: Expectation) -> Term {
        let positive = self.lt(Term::ZERO, a.value);
        self.or(a.infinite, positive)
    }

    /// `a ≤ b`
    pub fn at_most(&mut self, a: Expectation, b: Expectation) -> Term {
        if a == b || b.infinite == Term::TRUE {
            return Term::TRUE;
        }
        let ordered = if a.value == Term::ZERO { Term::TRUE } else { self.le(a.value, b.value) };
        let finite = self.not(a.infinite);
        let below = self.and(finite, ordered);
        self.or(b.infinite, below)
    }

    /// `bound ≤ value` for a lower bound, `value ≤ bound` for an upper one.
    pub fn bounds(&mut self, direction: Direction, bound: Expectation, value: Expectation) -> Term {
        let (small, large) = direction.pick((bound, value), (value, bound));
        self.at_most(small, large)
    }

    pub fn same(&mut self, a: Expectation, b: Expectation) -> Term {
        let flags = self.equal(a.infinite, b.infinite);
        let values = self.equal(a.value, b.value);
        let values = self.or(a.infinite, values);
        self.and(flags, values)
    }

    pub fn either(&mut self, condition: Term, a: Expectation, b: Expectation) -> Expectation {
        let value = match (a, b) {
            (Expectation::INFINITY, other) | (other, Expectation::INFINITY) => other.value,
            _ => self.ite(condition, a.value, b.value),
        };
        Expectation::new(self.ite(condition, a.infinite, b.infinite), value)
    }

    /// `Σ weight · summand`, for positive weights.
    pub fn weighted_sum<'a>(
        &mut self,
        summands: impl IntoIterator<Item = (&'a Rational, Expectation)>,
    ) -> Expectation {
        let mut value = super::Linear::default();
        let mut flags = Vec::new();
        for (weight, summand) in summands {
            value.add(self, weight, summand.value);
            flags.extend((!summand.is_finite()).then_some(summand.infinite));
        }
        Expectation::new(self.any(flags), self.sum(value))
    }

    pub fn plus(&mut self, a: Expectation, b: Expectation) -> Expectation {
        Expectation::new(self.or(a.infinite, b.infinite), self.add(a.value, b.value))
    }

    /// `a · b`, with `0 · ∞ = 0`.
    pub fn times(&mut self, a: Expectation, b: Expectation) -> Expectation {
        let [left, right] = [(a, b), (b, a)].map(|(factor, other)| {
            if factor.is_finite() {
                return Term::FALSE;
            }
            let positive = self.is_positive(other);
            self.and(factor.infinite, positive)
        });
        Expectation::new(self.or(left, right), self.mul(a.value, b.value))
    }

    /// `a - b`, truncated, with `a - ∞ = 0`.
    pub fn minus(&mut self, a: Expectation, b: Expectation) -> Expectation {
        let difference = Expectation::new(a.infinite, self.monus(a.value, b.value));
        self.either(b.infinite, Expectation::ZERO, difference)
    }

    /// `a ⊓ b` (`Lower`) or `a ⊔ b` (`Upper`).
    pub fn lattice(&mut self, direction: Direction, a: Expectation, b: Expectation) -> Expectation {
        let value = match (a.value, b.value) {
            (Term::ZERO, other) | (other, Term::ZERO) => direction.pick(Term::ZERO, other),
            _ => self.extreme(direction, a.value, b.value),
        };
        if direction == Direction::Upper {
            return Expectation::new(self.or(a.infinite, b.infinite), value);
        }
        let value = self.ite(b.infinite, a.value, value);
        Expectation::new(self.and(a.infinite, b.infinite), self.ite(a.infinite, b.value, value))
    }

    /// `⊓`, `→` or `↘`, or the dual: what the statement with operand `a` makes of `b`.
    pub fn check(
        &mut self,
        check: Check,
        direction: Direction,
        a: Expectation,
        b: Expectation,
    ) -> Expectation {
        if check == Check::Assert {
            return self.lattice(direction, a, b);
        }
        let holds = self.bounds(direction, a, b);
        match (check, direction) {
            (Check::Assume, Direction::Lower) => Expectation::new(holds, b.value),
            (Check::Assume, Direction::Upper) => {
                let finite = self.not(a.infinite);
                Expectation::new(self.and(finite, b.infinite), self.ite(holds, Term::ZERO, b.value))
            }
            _ => Expectation::embed(self.literal(holds, direction == Direction::Lower)),
        }
    }

    /// `validate` (`Lower`) or `covalidate` (`Upper`).
    pub fn validate(&mut self, direction: Direction, a: Expectation) -> Expectation {
        match direction {
            Direction::Lower => Expectation::embed(a.infinite),
            Direction::Upper => Expectation::embed(self.is_positive(a)),
        }
    }

    /// `!a` (`Lower`) or `~a` (`Upper`).
    pub fn negate(&mut self, direction: Direction, a: Expectation) -> Expectation {
        let validated = self.validate(direction.dual(), a);
        Expectation::embed(self.not(validated.infinite))
    }
}
