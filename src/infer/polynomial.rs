//! Polynomials over terms, always multiplied out.

use std::collections::BTreeMap;

use smallvec::{SmallVec, smallvec};

use crate::base::Rational;
use crate::logic::Term;

/// Sorted. The empty one is 1.
pub type Monomial = SmallVec<[Term; 3]>;

/// No factor is 0.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Polynomial(BTreeMap<Monomial, Rational>);

impl Polynomial {
    pub fn constant(value: Rational) -> Polynomial {
        let mut constant = Polynomial::default();
        constant.add_monomial(Monomial::new(), &value);
        constant
    }

    pub fn atom(atom: Term) -> Polynomial {
        Polynomial(BTreeMap::from([(smallvec![atom], Rational::ONE)]))
    }

    pub fn parts(&self) -> impl ExactSizeIterator<Item = (&Monomial, &Rational)> {
        self.0.iter()
    }

    pub fn atoms(&self) -> impl Iterator<Item = Term> {
        self.0.keys().flatten().copied()
    }

    pub fn degree(&self) -> usize {
        self.0.keys().map(Monomial::len).max().unwrap_or(0)
    }

    pub fn take_constant(&mut self) -> Rational {
        self.0.remove(&Monomial::new()).unwrap_or(Rational::ZERO)
    }

    pub fn add_monomial(&mut self, monomial: Monomial, factor: &Rational) {
        let sum = self.0.get(&monomial).map_or(factor.clone(), |present| present + factor);
        match sum.is_zero() {
            true => self.0.remove(&monomial),
            false => self.0.insert(monomial, sum),
        };
    }

    /// Adds `factor · other`.
    pub fn add(&mut self, factor: &Rational, other: &Polynomial) {
        for (monomial, own) in other.parts() {
            self.add_monomial(monomial.clone(), &(factor * own));
        }
    }

    pub fn scaled(&self, factor: &Rational) -> Polynomial {
        let mut scaled = Polynomial::default();
        scaled.add(factor, self);
        scaled
    }

    pub fn minus(mut self, other: &Polynomial) -> Polynomial {
        self.add(&Rational::integer(-1), other);
        self
    }

    pub fn times(&self, other: &Polynomial) -> Polynomial {
        let mut product = Polynomial::default();
        for (left, a) in self.parts() {
            for (right, b) in other.parts() {
                let mut monomial: Monomial = left.iter().chain(right).copied().collect();
                monomial.sort_unstable();
                product.add_monomial(monomial, &(a * b));
            }
        }
        product
    }
}
