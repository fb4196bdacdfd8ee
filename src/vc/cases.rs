//! Narrowing a claim before a costly unfolding.
//!
//! A bound such as `[v == 1 && c == 0] * 0.2 + [..] * 1` is interesting in one case only, and that
//! case fixes variables. Unfolding from those values meets a fraction of the states.

use rustc_hash::FxHashSet;

use super::goals::{Claim, Goals};
use super::graph::Op;
use crate::base::Rational;
use crate::logic::{
    Expectation, Linear, Node, Relation, Rewriter, Substitution, Term, TermMap, Terms,
};
use crate::rules::core::StmtKind;
use crate::syntax::{Check, Choice, Direction};
use crate::types::Expr;

const MAX_SPLITS: u32 = 3;

/// Equations solved per claim, and the largest term they are substituted into.
const MAX_EQUATIONS: usize = 64;
const MAX_SUBSTITUTED_SIZE: u32 = 10_000;

impl Goals<'_> {
    /// The first case of the claim, with its equations solved. `None` if it is plainly true.
    pub(super) fn narrow(&mut self, terms: &mut Terms, mut claim: Claim) -> Option<Claim> {
        loop {
            let bound = &mut claim.inequality.bound.value;
            *bound = Rewriter::new(self.unfolder.facts.hypotheses()).expectation(terms, *bound);
            let bound = *bound;
            if let Some(worst) = self.worst_value(terms, &claim)
                && terms.bounds(self.direction, bound, worst) == Term::TRUE
            {
                return None;
            }
            let Some(condition) =
                first_condition(terms, bound).filter(|_| claim.splits < MAX_SPLITS)
            else {
                break;
            };
            claim.splits += 1;
            let negated = terms.not(condition);
            self.postpone(terms, claim.clone(), negated);
            self.suppose(terms, &mut claim, condition)?;
        }
        self.solve_equations(terms, claim)
    }

    /// A constant that the value cannot fall below (`Lower`) or exceed (`Upper`), in any state.
    fn worst_value(&mut self, terms: &mut Terms, claim: &Claim) -> Option<Expectation> {
        let direction = self.direction;
        let mut limits = Vec::new();
        let mut seen = FxHashSet::from_iter([claim.at]);
        let mut pending = vec![claim.at];
        while let Some(at) = pending.pop() {
            let node = &self.unfolder.graph.nodes[at];
            let (op, stmt) = (node.op, node.stmt);
            match (op, &stmt.kind) {
                (Op::Value(operand), _) => limits.extend(self.worst_of(terms, operand)?),
                (Op::Wrap(_), StmtKind::Check(Check::Assert, side, operand)) => {
                    match (self.worst_of(terms, operand), *side == direction) {
                        (limit, true) => limits.extend(limit?),
                        // The operand caps the value, whatever follows.
                        (Some(limit), false) => {
                            limits.extend(limit);
                            continue;
                        }
                        (None, false) => {}
                    }
                }
                (Op::Wrap(_), StmtKind::Check(Check::Assume, side, _)) if *side == direction => {}
                (Op::Wrap(_) | Op::Choice(Choice::Sum, ..), _) => return None,
                _ => {}
            }
            pending.extend(op.successors().filter(|&next| seen.insert(next)));
        }
        let worst = direction.pick(limits.iter().min(), limits.iter().max());
        Some(worst.map_or(Expectation::best(direction), |worst| {
            Expectation::finite(terms.number(worst.clone()))
        }))
    }

    /// The same for one expression; the inner `None` is the best value.
    fn worst_of(&mut self, terms: &mut Terms, operand: &Expr) -> Option<Option<Rational>> {
        let generic = self.unfolder.generic.clone();
        let value = self.unfolder.expectation(terms, operand, &generic, None);
        let range = terms.range(value.value);
        match self.direction {
            _ if value == Expectation::best(self.direction) => Some(None),
            Direction::Lower => range
                .low
                .as_ref()
                .filter(|low| low.value.is_positive())
                .map(|low| Some(low.value.clone())),
            Direction::Upper => range
                .high
                .as_ref()
                .filter(|_| value.is_finite())
                .map(|high| Some(high.value.clone())),
        }
    }

    /// Eliminates symbols that the hypotheses define. The equations stay, for the model's sake.
    fn solve_equations(&mut self, terms: &mut Terms, mut claim: Claim) -> Option<Claim> {
        let mut remaining = terms.all(claim.hypotheses.iter().copied());
        let live: Vec<usize> =
            self.unfolder.live.at(claim.at).iter().map(|&slot| slot as usize).collect();
        if live
            .iter()
            .map(|&slot| claim.store[slot])
            .chain([remaining])
            .any(|term| terms.size(term) > MAX_SUBSTITUTED_SIZE)
        {
            return Some(claim);
        }
        let mut solved = false;
        for _ in 0..MAX_EQUATIONS {
            let Some(solution) =
                terms.conjuncts(remaining).into_iter().find_map(|fact| solve(terms, fact))
            else {
                break;
            };
            let solution = TermMap::from_iter([solution]);
            let mut rewriter = Rewriter::new(Substitution(&solution));
            remaining = rewriter.term(terms, remaining);
            live.iter()
                .for_each(|&slot| claim.store[slot] = rewriter.term(terms, claim.store[slot]));
            claim.inequality.bound.value =
                rewriter.expectation(terms, claim.inequality.bound.value);
            solved = true;
        }
        if solved {
            self.suppose(terms, &mut claim, remaining)?;
        }
        Some(claim)
    }
}

/// A condition on which the bound depends at its top.
fn first_condition(terms: &Terms, bound: Expectation) -> Option<Term> {
    if bound.infinite.as_bool().is_none() {
        return Some(bound.infinite);
    }
    Linear::of(terms, bound.value).parts.iter().find_map(|(atom, _)| match terms[*atom] {
        Node::Ite(condition, ..) => Some(condition),
        _ => None,
    })
}

/// A symbol and the term that `fact` makes it equal to.
fn solve(terms: &mut Terms, fact: Term) -> Option<(Term, Term)> {
    let (atom, truth) = terms.atom_and_truth(fact);
    let is_symbol = |term: Term| matches!(terms[term], Node::Symbol { .. });
    let (form, k) = match &terms[atom] {
        Node::Symbol { .. } => return Some((atom, Term::from_bool(truth))),
        Node::Bound(Relation::Eq, form, k) if truth => (*form, k),
        Node::Bound(Relation::Le, form, k) if truth && terms.range(*form).is_above(k, true) => {
            (*form, k)
        }
        _ => return None,
    };
    let mut rest = Linear::of(terms, form);
    // An integer must stay one, or it could not be an index or argument.
    let solvable = |(atom, coefficient): &(Term, Rational)| {
        !terms.is_integer(*atom) || (terms.is_integer(form) && coefficient.abs().is_one())
    };
    let position = rest
        .parts
        .iter()
        .rposition(solvable)
        .filter(|_| rest.parts.iter().all(|part| is_symbol(part.0)))?;
    let (symbol, coefficient) = rest.parts.remove(position);
    rest.constant = &rest.constant - k;
    rest.scale(&-&coefficient.recip());
    Some((symbol, terms.sum(rest)))
}
