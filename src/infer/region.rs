//! A set of states on which a goal is one polynomial inequality, and what that asks of a template.
//!
//! By Farkas' lemma, a linear `margin` is at least 0 on `{p₁ ≥ 0, …, pₙ ≥ 0}` exactly if it is a
//! non-negative combination of 1 and the `pᵢ`. For a quadratic one, the products `pᵢ · pⱼ` join in
//! (Handelman). If a candidate's margin is no such combination, some linear functional is negative
//! on it and on none of those. In the linear case that is a point of the region or a direction in
//! which it is unbounded, so no candidate can creep towards a limit for ever.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;

use super::polynomial::{Monomial, Polynomial};
use super::simplex::{Row, Simplex};
use crate::base::{Budget, Rational};
use crate::logic::{Term, Terms};

/// Bounds that are multiplied with one another.
const MAX_MULTIPLIED: usize = 24;

/// The states in which each form is at least its bound.
#[derive(Debug, Default)]
pub struct Region(BTreeMap<Polynomial, Rational>);

impl Region {
    /// Adds `value ≥ 0`. With `strict` it is `value > 0`, which tells only among integers: a
    /// polynomial that is at least 0 on a set is so on its closure.
    pub fn restrict(&mut self, terms: &Terms, mut value: Polynomial, strict: bool) {
        let constant = value.take_constant();
        let factors = value.parts().map(|(_, factor)| factor.abs());
        let Some(unit) = factors.reduce(|a, b| a.gcd(&b)) else { return };
        let bound = -&(&constant / &unit);
        let bound = match value.atoms().all(|atom| terms.is_integer(atom)) {
            true if strict => &bound.floor() + &Rational::ONE,
            true => bound.ceil(),
            false => bound,
        };
        let known = self.0.entry(value.scaled(&unit.recip())).or_insert(bound.clone());
        *known = bound.max(known.clone());
    }

    /// Polynomials of at most this degree that are not negative in the region.
    fn generators(&self, terms: &Terms, degree: usize) -> Vec<Polynomial> {
        let slack = |(form, bound): (&Polynomial, &Rational)| {
            form.clone().minus(&Polynomial::constant(bound.clone()))
        };
        let mut all: Vec<Polynomial> = self.0.iter().map(slack).collect();
        if degree > 1 {
            let linear = all.iter().filter(|slack| slack.degree() == 1).take(MAX_MULTIPLIED);
            let linear: Vec<Polynomial> = linear.cloned().collect();
            for (position, slack) in linear.iter().enumerate() {
                all.extend(linear[position..].iter().map(|other| slack.times(other)));
                // No integer lies between 0 and 1.
                if slack.atoms().all(|atom| terms.is_integer(atom)) {
                    all.push(slack.times(slack).minus(slack));
                }
            }
        }
        all.push(Polynomial::constant(Rational::ONE));
        all
    }
}

/// That `fixed + Σ coefficient · part` is at least 0.
#[derive(Debug, Default)]
pub struct Margin {
    pub fixed: Polynomial,
    pub parts: BTreeMap<usize, Polynomial>,
}

impl Margin {
    pub fn polynomials(&self) -> impl Iterator<Item = &Polynomial> {
        self.parts.values().chain([&self.fixed])
    }

    pub fn degree(&self) -> usize {
        self.polynomials().map(Polynomial::degree).max().unwrap_or(0)
    }

    /// The condition on the coefficients if each monomial has this value.
    pub fn at(&self, value: impl Fn(&Monomial) -> Rational) -> Row {
        let apply = |polynomial: &Polynomial| {
            let summands = polynomial.parts().map(|(monomial, factor)| factor * &value(monomial));
            summands.fold(Rational::ZERO, |sum, summand| &sum + &summand)
        };
        let factors = self.parts.iter().map(|(&coefficient, part)| (coefficient, apply(part)));
        let factors = factors.filter(|(_, factor)| !factor.is_zero()).collect();
        Row { constant: apply(&self.fixed), factors }
    }
}

/// That a margin is at least 0 throughout a region.
pub struct Requirement {
    margin: Margin,
    monomials: IndexSet<Monomial>,
    /// Over the values that a functional gives to the monomials.
    generators: Vec<Row>,
    /// The margin when it was last found to hold.
    met_by: Option<Polynomial>,
}

impl Requirement {
    /// The margin has degree at most 2.
    pub fn new(terms: &Terms, mut region: Region, margin: Margin) -> Requirement {
        let mentioned = region.0.keys().chain(margin.polynomials()).flat_map(Polynomial::atoms);
        for atom in mentioned.collect::<BTreeSet<Term>>() {
            let (range, value) = (terms.range(atom), Polynomial::atom(atom));
            if let Some(low) = &range.low {
                let slack = value.clone().minus(&Polynomial::constant(low.value.clone()));
                region.restrict(terms, slack, low.open);
            }
            if let Some(high) = &range.high {
                let slack = Polynomial::constant(high.value.clone()).minus(&value);
                region.restrict(terms, slack, high.open);
            }
        }
        let generators = region.generators(terms, margin.degree());
        let parts = generators.iter().chain(margin.polynomials()).flat_map(Polynomial::parts);
        let monomials = parts.map(|(monomial, _)| monomial.clone()).collect();
        let generators = generators.iter().map(|generator| row(&monomials, generator)).collect();
        Requirement { margin, monomials, generators, met_by: None }
    }

    /// A condition on the coefficients that follows from the requirement and that `candidate`
    /// violates, if there is one.
    pub fn cut(&mut self, candidate: &[Rational], budget: &Budget) -> Option<Row> {
        let mut margin = self.margin.fixed.clone();
        for (&coefficient, part) in &self.margin.parts {
            margin.add(&candidate[coefficient], part);
        }
        if self.met_by.as_ref() == Some(&margin) {
            return None;
        }
        let mut functional = Simplex::new(&vec![true; self.monomials.len()], &[]);
        self.generators.iter().for_each(|generator| functional.require(generator));
        let minus_one = Rational::integer(-1);
        let negated = row(&self.monomials, &margin.scaled(&minus_one));
        functional.require(&Row { constant: minus_one, ..negated });
        let Some(values) = functional.solve(budget) else {
            self.met_by = Some(margin);
            return None;
        };
        // Whole values keep the candidate's own fractions out of the cut.
        let sizes = values.iter().filter(|value| !value.is_zero()).map(Rational::abs);
        let unit = sizes.reduce(|a, b| a.gcd(&b))?;
        Some(self.margin.at(|monomial| &values[position(&self.monomials, monomial)] / &unit))
    }
}

fn position(monomials: &IndexSet<Monomial>, monomial: &Monomial) -> usize {
    monomials.get_index_of(monomial).expect("all monomials were collected")
}

fn row(monomials: &IndexSet<Monomial>, polynomial: &Polynomial) -> Row {
    let factors =
        polynomial.parts().map(|(part, factor)| (position(monomials, part), factor.clone()));
    Row { constant: Rational::ZERO, factors: factors.collect() }
}
