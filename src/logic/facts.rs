//! What is known in one case of a proof: intervals for linear forms, and the truth of other atoms.

use super::{End, Interval, Node, Relation, Term, TermMap, Terms};
use crate::base::Rational;

/// A conjunction of literals that can be undone in the reverse order of assuming them.
#[derive(Debug, Clone, Default)]
pub struct Facts {
    intervals: TermMap<Interval>,
    truths: TermMap<bool>,
    trail: Vec<Undo>,
}

#[derive(Debug, Clone)]
enum Undo {
    Interval(Term, Option<Interval>),
    Truth(Term),
}

impl Facts {
    pub fn is_empty(&self) -> bool {
        self.trail.is_empty()
    }

    /// The point to which [`Facts::undo`] returns.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for undo in self.trail.drain(mark..).rev() {
            match undo {
                Undo::Interval(form, Some(before)) => drop(self.intervals.insert(form, before)),
                Undo::Interval(form, None) => drop(self.intervals.remove(&form)),
                Undo::Truth(atom) => drop(self.truths.remove(&atom)),
            }
        }
    }

    /// Adds a fact. Answers `false` if it contradicts the others in a way that is plain to see.
    pub fn assume(&mut self, terms: &Terms, fact: Term) -> bool {
        if matches!(terms[fact], Node::And(_)) {
            return terms.conjuncts(fact).into_iter().all(|part| self.assume(terms, part));
        }
        let (atom, truth) = terms.atom_and_truth(fact);
        if let Some(known) = self.decide(terms, atom) {
            return known == truth;
        }
        let Node::Bound(relation, form, k) = &terms[atom] else {
            self.record(atom, truth);
            return true;
        };
        let end = |open| Some(End { value: k.clone(), open });
        let current = self.interval(terms, *form);
        let added = match (relation, truth) {
            (Relation::Eq, true) => Interval::point(k.clone()),
            (Relation::Eq, false) if current.is_above(k, true) => {
                Interval { low: end(true), high: None }
            }
            (Relation::Eq, false) if current.is_below(k, true) => {
                Interval { low: None, high: end(true) }
            }
            (Relation::Eq, false) => {
                self.record(atom, false);
                return true;
            }
            (_, true) => Interval { low: None, high: end(*relation == Relation::Lt) },
            (_, false) => Interval { low: end(*relation == Relation::Le), high: None },
        };
        let mut narrowed = current.intersect(&added);
        if terms.is_integer(*form) {
            narrowed = narrowed.integers();
        }
        let possible = !narrowed.is_empty();
        self.trail.push(Undo::Interval(*form, self.intervals.insert(*form, narrowed)));
        possible
    }

    fn record(&mut self, atom: Term, truth: bool) {
        self.truths.insert(atom, truth);
        self.trail.push(Undo::Truth(atom));
    }

    /// The truth of a literal, if the facts settle it without case analysis.
    pub fn decide(&self, terms: &Terms, literal: Term) -> Option<bool> {
        let (atom, truth) = terms.atom_and_truth(literal);
        let known = match &terms[atom] {
            Node::Bool(value) => Some(*value),
            _ if self.is_empty() => None,
            Node::Bound(relation, form, k) => self.interval(terms, *form).decide(*relation, k),
            _ => None,
        };
        known.or_else(|| self.truths.get(&atom).copied()).map(|known| known == truth)
    }

    pub fn interval(&self, terms: &Terms, form: Term) -> Interval {
        let stated = self.intervals.get(&form);
        let Node::Sum(constant, parts) = &terms[form] else {
            return stated.unwrap_or_else(|| terms.range(form)).clone();
        };
        let mut derived = Interval::point(constant.clone());
        for (atom, coefficient) in parts {
            let range = self.intervals.get(atom).unwrap_or_else(|| terms.range(*atom));
            derived.add_scaled(coefficient, range);
        }
        stated.map(|stated| stated.intersect(&derived)).unwrap_or(derived)
    }

    /// The only value that the facts leave for a form they speak of.
    pub fn fixed_value(&self, form: Term) -> Option<&Rational> {
        self.intervals.get(&form)?.as_point()
    }

    /// The forms with an interval, sorted.
    pub fn intervals(&self) -> Vec<(Term, &Interval)> {
        let mut all: Vec<_> = self.intervals.iter().map(|(form, range)| (*form, range)).collect();
        all.sort_unstable_by_key(|(form, _)| *form);
        all
    }

    /// The other atoms with a known truth, sorted.
    pub fn truths(&self) -> Vec<(Term, bool)> {
        let mut all: Vec<_> = self.truths.iter().map(|(atom, truth)| (*atom, *truth)).collect();
        all.sort_unstable();
        all
    }
}
