//! `vp` in one concrete state, straight from its defining equations.
//!
//! This is slow and plain on purpose. It shares nothing with the symbolic pipeline, whose
//! counterexamples it checks.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::core::{Repeat, Stmt, StmtKind};
use super::plan::Obligation;
use crate::base::{Rational, deep};
use crate::syntax::{BinaryOp, Check, Choice, Direction, UnaryOp};
use crate::types::{Distribution, Evaluator, Expr, Interpretation, Program, Type, Value, Var};

/// Statements that one replay runs before it gives up.
const STEP_LIMIT: usize = 20_000;

/// What a counterexample says about a run. Whatever it leaves out plays no part.
#[derive(Debug, Default)]
pub struct Witness {
    pub inputs: Vec<(Var, Value)>,
    pub functions: Interpretation,
    /// For each `havoc` that goes against the bound, by address, the values worth trying.
    pub choices: FxHashMap<usize, Vec<Vec<Value>>>,
}

type State = BTreeMap<usize, Value>;

/// What remains to be run.
enum Rest<'a> {
    Nothing,
    Block(&'a [Stmt], &'a Rest<'a>),
    /// So many more copies, and then the last block.
    Copies(&'a Repeat, u64, &'a Rest<'a>),
    /// The guard of a copy whose head has run.
    Guard(&'a Repeat, u64, &'a Rest<'a>),
}

pub struct Replay<'a> {
    evaluator: Evaluator<'a>,
    witness: &'a Witness,
    slots: FxHashMap<Var, usize>,
    steps_left: usize,
}

impl<'a> Replay<'a> {
    /// Whether the obligation holds in the witness's state, or `None` if that is not computable.
    /// Each `havoc` tries only the witness's choices, which can make it hold but never fail.
    pub fn holds(
        program: &'a Program,
        obligation: &Obligation,
        witness: &'a Witness,
    ) -> Option<bool> {
        let evaluator = Evaluator::new(program, witness.functions.clone());
        let mut replay =
            Replay { evaluator, witness, slots: FxHashMap::default(), steps_left: STEP_LIMIT };
        let mut state = State::new();
        for (var, value) in &witness.inputs {
            state = replay.with(&state, var, value.clone());
        }
        let bound = match &obligation.bound {
            Some((block, _)) => replay.vp(&Rest::Block(block, &Rest::Nothing), &state)?,
            None => obligation.direction.pick(Value::Infinity, Value::ZERO),
        };
        let value = replay.vp(&Rest::Block(&obligation.body, &Rest::Nothing), &state)?;
        Some(obligation.direction.pick(bound <= value, value <= bound))
    }

    fn with(&mut self, state: &State, var: &Var, value: Value) -> State {
        let unused = self.slots.len();
        let mut changed = state.clone();
        changed.insert(*self.slots.entry(var.clone()).or_insert(unused), value);
        changed
    }

    fn eval(&mut self, expr: &Expr, state: &State) -> Option<Value> {
        let known = |var: &Var| state.get(self.slots.get(var)?).cloned();
        self.evaluator.eval(expr, &|var| known(var).or_else(|| Some(Value::default_of(&var.ty))))
    }

    fn vp(&mut self, rest: &Rest, state: &State) -> Option<Value> {
        self.steps_left = self.steps_left.checked_sub(1 + state.len() / 16)?;
        deep(|| match *rest {
            Rest::Nothing => None,
            Rest::Block([], after) => self.vp(after, state),
            Rest::Block([first, others @ ..], after) => {
                self.stmt(first, &Rest::Block(others, after), state)
            }
            Rest::Copies(repeat, 0, after) => self.vp(&Rest::Block(&repeat.last, after), state),
            Rest::Copies(repeat, count, after) => {
                self.vp(&Rest::Block(&repeat.head, &Rest::Guard(repeat, count - 1, after)), state)
            }
            Rest::Guard(repeat, count, after) if self.eval(&repeat.guard, state)?.as_bool()? => {
                self.vp(&Rest::Block(&repeat.body, &Rest::Copies(repeat, count, after)), state)
            }
            Rest::Guard(_, _, after) => self.vp(after, state),
        })
    }

    fn stmt(&mut self, stmt: &Stmt, rest: &Rest, state: &State) -> Option<Value> {
        let apply = |op: BinaryOp, a: Value, b: Value| op.apply(&a, &b, &Type::EUReal);
        let lattice = |direction: &Direction| direction.pick(BinaryOp::Min, BinaryOp::Max);
        match &stmt.kind {
            StmtKind::Assign(target, value) => {
                let value = self.eval(value, state)?;
                let next = self.with(state, target, value);
                self.vp(rest, &next)
            }
            StmtKind::Sample(target, distribution) => {
                let mut total = Value::ZERO;
                for (outcome, probability) in self.outcomes(distribution, state)? {
                    let next = self.with(state, target, outcome);
                    total = total.plus(&Value::Number(probability).times(&self.vp(rest, &next)?));
                }
                Some(total)
            }
            StmtKind::Havoc(direction, vars) => {
                let mut extreme = direction.pick(Value::Infinity, Value::ZERO);
                let simplest = vec![vars.iter().map(|var| Value::default_of(&var.ty)).collect()];
                for values in self.witness.choices.get(&stmt.address()).unwrap_or(&simplest) {
                    let mut next = state.clone();
                    for (var, value) in vars.iter().zip(values) {
                        next = self.with(&next, var, value.clone());
                    }
                    extreme = apply(lattice(direction), extreme, self.vp(rest, &next)?)?;
                }
                Some(extreme)
            }
            StmtKind::Check(check, direction, operand) => {
                let op = match check {
                    Check::Assert => lattice(direction),
                    Check::Assume => BinaryOp::Implies(*direction),
                    Check::Compare => BinaryOp::Compare(*direction),
                };
                let operand = self.eval(operand, state)?;
                // With this operand the result does not depend on what follows.
                let absorbing = operand == direction.pick(Value::ZERO, Value::Infinity);
                apply(op, operand, if absorbing { Value::ZERO } else { self.vp(rest, state)? })
            }
            StmtKind::Validate(direction) => {
                let best = direction.pick(Value::Infinity, Value::ZERO);
                apply(BinaryOp::Compare(*direction), best, self.vp(rest, state)?)
            }
            StmtKind::Negate(direction) => {
                direction.pick(UnaryOp::Not, UnaryOp::CoNot).apply(&self.vp(rest, state)?)
            }
            StmtKind::Reward(reward) => {
                Some(self.eval(reward, state)?.plus(&self.vp(rest, state)?))
            }
            StmtKind::Weigh(factor) => {
                Some(self.eval(factor, state)?.times(&self.vp(rest, state)?))
            }
            StmtKind::Value(value) => self.eval(value, state),
            StmtKind::If(condition, then, otherwise) => {
                let taken = if self.eval(condition, state)?.as_bool()? { then } else { otherwise };
                self.vp(&Rest::Block(taken, rest), state)
            }
            StmtKind::Choice(choice, left, right) => {
                let op = match choice {
                    Choice::Extreme(direction) => lattice(direction),
                    Choice::Sum => BinaryOp::Add,
                };
                apply(
                    op,
                    self.vp(&Rest::Block(left, rest), state)?,
                    self.vp(&Rest::Block(right, rest), state)?,
                )
            }
            StmtKind::Repeat(repeat) => self.vp(&Rest::Copies(repeat, repeat.count, rest), state),
        }
    }

    fn outcomes(
        &mut self,
        distribution: &Distribution,
        state: &State,
    ) -> Option<Vec<(Value, Rational)>> {
        let mut outcomes = match distribution {
            Distribution::Flip(probability) => {
                let heads = self.eval(probability, state)?.as_number()?.min(&Rational::ONE).clone();
                vec![(Value::Bool(false), &Rational::ONE - &heads), (Value::Bool(true), heads)]
            }
            Distribution::Table(table) => table
                .iter()
                .map(|(value, weight)| (Value::Number(value.clone()), weight.clone()))
                .collect(),
        };
        outcomes.retain(|(_, probability)| probability.is_positive());
        Some(outcomes)
    }
}
