//! Constructors for connectives and `ite`.

use smallvec::SmallVec;

use super::{Node, Term, Terms};
use crate::types::Type;

/// A wider conjunction stays one operand inside others, so that adding to it takes constant time.
const MAX_FLATTENED: usize = 32;

impl Terms {
    pub fn not(&mut self, term: Term) -> Term {
        match self[term] {
            Node::Bool(value) => Term::from_bool(!value),
            Node::Not(positive) => positive,
            _ => self.intern(Node::Not(term)),
        }
    }

    /// `term` if `truth`, else its negation.
    pub fn literal(&mut self, term: Term, truth: bool) -> Term {
        if truth { term } else { self.not(term) }
    }

    /// The inverse of [`Terms::literal`].
    pub fn atom_and_truth(&self, literal: Term) -> (Term, bool) {
        match self[literal] {
            Node::Not(atom) => (atom, false),
            _ => (literal, true),
        }
    }

    pub fn all(&mut self, operands: impl IntoIterator<Item = Term>) -> Term {
        let mut flat = SmallVec::<[Term; 8]>::new();
        for operand in operands {
            match &self[operand] {
                Node::Bool(true) => {}
                Node::Bool(false) => return Term::FALSE,
                Node::And(inner) if inner.len() <= MAX_FLATTENED => flat.extend_from_slice(inner),
                _ => flat.push(operand),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        let present = |term: &Term| flat.binary_search(term).is_ok();
        let contradicted = |operand: &Term| match &self[*operand] {
            Node::Not(negated) => match &self[*negated] {
                Node::And(inner) if inner.len() <= MAX_FLATTENED => inner.iter().all(present),
                _ => present(negated),
            },
            _ => false,
        };
        match flat[..] {
            [] => Term::TRUE,
            [only] => only,
            _ if flat.iter().any(contradicted) => Term::FALSE,
            _ => self.intern(Node::And(flat.into_boxed_slice())),
        }
    }

    pub fn any(&mut self, operands: impl IntoIterator<Item = Term>) -> Term {
        let negated: SmallVec<[Term; 8]> =
            operands.into_iter().map(|term| self.not(term)).collect();
        let none = self.all(negated);
        self.not(none)
    }

    pub fn and(&mut self, a: Term, b: Term) -> Term {
        match (a, b) {
            (Term::TRUE, other) | (other, Term::TRUE) => other,
            _ => self.all([a, b]),
        }
    }

    pub fn or(&mut self, a: Term, b: Term) -> Term {
        match (a, b) {
            (Term::FALSE, other) | (other, Term::FALSE) => other,
            _ => self.any([a, b]),
        }
    }

    pub fn implies(&mut self, a: Term, b: Term) -> Term {
        let unless = self.not(a);
        self.or(unless, b)
    }

    /// The operands of a conjunction, at any depth; any other term is its own only operand.
    pub fn conjuncts(&self, term: Term) -> Vec<Term> {
        let is_conjunction = |node: &Node| matches!(node, Node::And(_));
        let mut parts = self.reachable(&[term], is_conjunction);
        parts.retain(|&part| part != Term::TRUE && !is_conjunction(&self[part]));
        parts
    }

    pub fn ite(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        match self[condition] {
            Node::Bool(truth) => return if truth { then } else { otherwise },
            Node::Not(positive) => return self.ite(positive, otherwise, then),
            _ => {}
        }
        let given = |branch: Term, truth: bool| match self[branch] {
            Node::Ite(inner, a, b) if inner == condition => [b, a][usize::from(truth)],
            _ if branch == condition => Term::from_bool(truth),
            _ => branch,
        };
        let (then, otherwise) = (given(then, true), given(otherwise, false));
        match (then, otherwise) {
            _ if then == otherwise => then,
            (Term::TRUE, _) => self.or(condition, otherwise),
            (_, Term::FALSE) => self.and(condition, then),
            (_, Term::TRUE) => self.implies(condition, then),
            (Term::FALSE, _) => {
                let unless = self.not(condition);
                self.and(unless, otherwise)
            }
            _ if self.ty(then).is_number() => self.numeric_ite(condition, then, otherwise),
            _ => self.intern(Node::Ite(condition, then, otherwise)),
        }
    }

    /// Equality at any type.
    pub fn equal(&mut self, a: Term, b: Term) -> Term {
        let (a, b) = (a.min(b), a.max(b));
        match (&self[a], &self[b]) {
            _ if a == b => Term::TRUE,
            _ if self.ty(a).is_number() => self.compare(super::Relation::Eq, a, b),
            (&Node::Bool(truth), _) => self.literal(b, truth),
            (_, &Node::Not(positive)) if positive == a => Term::FALSE,
            (Node::List(_, left), Node::List(_, right)) if left.len() != right.len() => Term::FALSE,
            (Node::List(_, left), Node::List(_, right)) => {
                let pairs: Vec<_> = left.iter().copied().zip(right.iter().copied()).collect();
                let equalities: Vec<_> = pairs.into_iter().map(|(a, b)| self.equal(a, b)).collect();
                self.all(equalities)
            }
            _ => self.intern(Node::Equal(a, b)),
        }
    }

    /// That `term` is a value of `ty`, given that it is of the right sort.
    pub fn is_member(&mut self, term: Term, ty: &Type) -> Term {
        if !ty.is_unsigned() {
            return Term::TRUE;
        }
        let finite = self.le(Term::ZERO, term);
        if *ty != Type::EUReal {
            return finite;
        }
        let successor = self.add(term, Term::ONE);
        let infinite = self.equal(successor, Term::ZERO);
        self.or(finite, infinite)
    }
}
