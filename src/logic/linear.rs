//! Linear combinations of terms, while they are being computed.

use smallvec::SmallVec;

use super::{Node, Term, Terms};
use crate::base::Rational;

/// A wider sum stays one atom inside others, so that adding to it takes constant time.
const MAX_FLATTENED: usize = 64;

/// `constant + Σ coefficient · atom`
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Linear {
    pub constant: Rational,
    pub parts: SmallVec<[(Term, Rational); 4]>,
}

impl Default for Linear {
    fn default() -> Linear {
        Linear { constant: Rational::ZERO, parts: SmallVec::new() }
    }
}

impl Linear {
    pub fn of(terms: &Terms, term: Term) -> Linear {
        let mut linear = Linear::default();
        linear.add(terms, &Rational::ONE, term);
        linear
    }

    /// `a - b`, merged.
    pub fn difference(terms: &Terms, a: Term, b: Term) -> Linear {
        let (mut linear, subtracted) = Linear::pair(terms, a, b);
        linear.add_parts(&Rational::integer(-1), &subtracted.constant, &subtracted.parts);
        linear.merge();
        linear
    }

    /// Two terms to be compared. A sum that has just outgrown flattening is opened all the same,
    /// or nothing would cancel between `s` and `s + x` at that width.
    pub(super) fn pair(terms: &Terms, a: Term, b: Term) -> (Linear, Linear) {
        let (left, right) = (Linear::of(terms, a), Linear::of(terms, b));
        let opened = |term: Term, other: &Linear| match &terms[term] {
            Node::Sum(constant, parts)
                if (MAX_FLATTENED + 1..=2 * MAX_FLATTENED).contains(&parts.len())
                    && other.coefficient(term).is_none() =>
            {
                Some(Linear { constant: constant.clone(), parts: parts.iter().cloned().collect() })
            }
            _ => None,
        };
        let (open_left, open_right) = (opened(a, &right), opened(b, &left));
        (open_left.unwrap_or(left), open_right.unwrap_or(right))
    }

    /// Adds `factor · term`. Atoms may repeat until [`Linear::merge`].
    pub fn add(&mut self, terms: &Terms, factor: &Rational, term: Term) {
        match &terms[term] {
            Node::Number(value) => self.constant = &self.constant + &(factor * value),
            Node::Sum(constant, parts) if parts.len() <= MAX_FLATTENED => {
                self.add_parts(factor, constant, parts);
            }
            _ => self.parts.push((term, factor.clone())),
        }
    }

    /// Adds `factor · (constant + Σ parts)`.
    pub fn add_parts(
        &mut self,
        factor: &Rational,
        constant: &Rational,
        parts: &[(Term, Rational)],
    ) {
        self.constant = &self.constant + &(factor * constant);
        self.parts.extend(parts.iter().map(|(atom, coefficient)| (*atom, factor * coefficient)));
    }

    /// Sorts the atoms, adds up those that repeat, and drops those that cancel.
    pub fn merge(&mut self) {
        self.parts.sort_unstable_by_key(|(atom, _)| *atom);
        self.parts.dedup_by(|later, earlier| {
            let repeated = later.0 == earlier.0;
            if repeated {
                earlier.1 = &earlier.1 + &later.1;
            }
            repeated
        });
        self.parts.retain(|(_, coefficient)| !coefficient.is_zero());
    }

    pub fn scale(&mut self, factor: &Rational) {
        if !factor.is_one() {
            self.constant = &self.constant * factor;
            self.parts
                .iter_mut()
                .for_each(|(_, coefficient)| *coefficient = &*coefficient * factor);
        }
    }

    pub fn coefficient(&self, atom: Term) -> Option<&Rational> {
        self.parts.iter().find(|part| part.0 == atom).map(|part| &part.1)
    }

    /// Removes the parts that both have, and returns their sum.
    pub(super) fn take_common(&mut self, other: &mut Linear) -> Linear {
        let mut common = Linear::default();
        common.parts.extend(self.parts.iter().filter(|part| other.parts.contains(part)).cloned());
        for side in [self, other] {
            side.parts.retain(|part| !common.parts.contains(part));
        }
        common
    }
}
