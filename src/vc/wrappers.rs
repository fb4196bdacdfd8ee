//! Statements that act on the value of their continuation: `havoc`, the checks, `reward`, `weigh`.

use super::goals::{Inequality, Side};
use super::graph::{NodeId, Slot};
use super::translate::{self, Polarity};
use super::unfold::{Run, Store, Unfolder};
use crate::logic::{Expectation, Term, Terms};
use crate::rules::Role;
use crate::rules::core::{Stmt, StmtKind};
use crate::syntax::{Check, Direction};
use crate::types::Type;

/// A statement that waits for the value of its continuation.
pub enum Pending<'a> {
    /// Acts only where `guard` holds.
    Wrap {
        stmt: &'a Stmt,
        operand: Expectation,
        guard: Term,
        noted: Option<Box<Inequality>>,
    },
    Quantify {
        direction: Direction,
        polarity: Polarity,
        symbols: Vec<Term>,
    },
}

impl<'a> Unfolder<'a> {
    pub fn havoc(&mut self, terms: &mut Terms, at: NodeId, run: &mut Run<'a>) {
        let StmtKind::Havoc(direction, _) = self.graph.nodes[at].stmt.kind else { return };
        if run.polarity == Some(direction) {
            return self.choose_freely(terms, at, &mut run.store);
        }
        self.kept_quantifier = true;
        let symbols = self
            .overwrite(terms, at, &mut run.store, Terms::bound_symbol)
            .into_iter()
            .flatten()
            .collect();
        run.pending.push(Pending::Quantify { direction, polarity: run.polarity.take(), symbols });
    }

    /// Runs a `havoc` whose quantifier can be eliminated.
    pub fn choose_freely(&mut self, terms: &mut Terms, at: NodeId, store: &mut Store) {
        let symbols = self.overwrite(terms, at, store, Terms::symbol);
        self.choices.push((self.graph.nodes[at].stmt, symbols));
    }

    /// Puts new symbols into those targets of a `havoc` that are read later.
    fn overwrite(
        &self,
        terms: &mut Terms,
        at: NodeId,
        store: &mut Store,
        new: fn(&mut Terms, &str, &Type) -> Term,
    ) -> Vec<Option<Term>> {
        let node = &self.graph.nodes[at];
        let is_live = |slot: Slot| node.op.successors().any(|next| self.live.contains(next, slot));
        let mut fill = |slot: Slot| {
            let var = &self.graph.vars[slot as usize];
            store[slot as usize] = new(terms, &var.name, &var.ty);
            store[slot as usize]
        };
        node.writes.iter().map(|&slot| is_live(slot).then(|| fill(slot))).collect()
    }

    /// Starts a statement that wraps its continuation. Answers its value if that is known already.
    pub fn wrap(
        &mut self,
        terms: &mut Terms,
        at: NodeId,
        run: &mut Run<'a>,
        guard: Term,
    ) -> Option<Expectation> {
        let stmt = self.graph.nodes[at].stmt;
        let (inside, after) = match stmt.kind {
            StmtKind::Check(check, direction, _) => {
                translate::polarities_under(check, direction, run.polarity)
            }
            StmtKind::Validate(direction) => {
                translate::polarities_under(Check::Compare, direction, run.polarity)
            }
            StmtKind::Negate(direction) => {
                (None, translate::polarity_under_negation(direction, run.polarity))
            }
            StmtKind::Reward(_) => (run.polarity, run.polarity),
            _ => (None, run.polarity),
        };
        let operand = stmt
            .operand()
            .map_or(Expectation::ZERO, |expr| self.expectation(terms, expr, &run.store, inside));
        let regardless = match stmt.kind {
            StmtKind::Check(check, direction, _)
                if operand == Expectation::best(direction.dual()) =>
            {
                Some(terms.check(check, direction, operand, operand))
            }
            StmtKind::Weigh(_) if operand == Expectation::ZERO => Some(operand),
            _ => None,
        };
        if regardless.is_some() && guard == Term::TRUE {
            return regardless;
        }
        let infinite_factor = matches!(stmt.kind, StmtKind::Weigh(_)) && !operand.is_finite();
        run.polarity = after.filter(|_| !infinite_factor);
        let noted = match stmt.kind {
            StmtKind::Check(Check::Compare, direction, _) => {
                Some(Box::new(self.inequality_at(terms, at, direction, operand, &run.store)))
            }
            _ => None,
        };
        run.pending.push(Pending::Wrap { stmt, operand, guard, noted });
        None
    }

    /// What the statement at `at` demands of its continuation, whose value is not known yet.
    pub fn inequality_at(
        &mut self,
        terms: &mut Terms,
        at: NodeId,
        direction: Direction,
        bound: Expectation,
        store: &Store,
    ) -> Inequality {
        let origin = &self.graph.nodes[at].stmt.origin;
        let next = self.graph.nodes[at].op.successors().next().map(|next| &self.graph.nodes[next]);
        let loop_guard = next
            .filter(|next| next.stmt.origin.role == Role::InductionGuard)
            .and_then(|next| next.stmt.operand());
        let state = self
            .live
            .at(at)
            .iter()
            .map(|&slot| (self.graph.vars[slot as usize].clone(), store[slot as usize]));
        Inequality {
            direction,
            bound: Side { value: bound, origin: Some(origin.clone()) },
            value: Side { value: bound, origin: None },
            state: state.collect(),
            loop_guard: loop_guard.map(|guard| self.term(terms, guard, store)),
        }
    }

    pub fn finish(
        &mut self,
        terms: &mut Terms,
        pending: Pending,
        after: Expectation,
    ) -> Expectation {
        let (stmt, operand, guard) = match pending {
            Pending::Quantify { direction, polarity, symbols } => {
                return translate::extremum(terms, direction, polarity, &symbols, after);
            }
            Pending::Wrap { stmt, operand, guard, noted } => {
                if let Some(mut inequality) = noted {
                    inequality.bound.value = terms.either(guard, operand, after);
                    inequality.value.value = after;
                    self.comparisons.push(*inequality);
                }
                (stmt, operand, guard)
            }
        };
        let validated = |terms: &mut Terms, direction, value| {
            let validated = terms.validate(direction, value);
            terms.either(guard, validated, value)
        };
        match stmt.kind {
            StmtKind::Check(check, direction, _) if guard == Term::TRUE => {
                terms.check(check, direction, operand, after)
            }
            // Guarding the operand keeps the continuation from occurring twice.
            StmtKind::Check(check, direction, _) => {
                let operand = terms.either(guard, operand, Expectation::best(direction));
                if check != Check::Compare {
                    return terms.check(check, direction, operand, after);
                }
                let assumed = terms.check(Check::Assume, direction, operand, after);
                validated(terms, direction, assumed)
            }
            StmtKind::Validate(direction) => validated(terms, direction, after),
            StmtKind::Negate(direction) => terms.negate(direction, after),
            StmtKind::Weigh(_) => terms.times(operand, after),
            _ => {
                let reward = terms.either(guard, operand, Expectation::ZERO);
                terms.plus(reward, after)
            }
        }
    }
}
