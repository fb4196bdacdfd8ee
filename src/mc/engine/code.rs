//! Expressions compiled for a store that is indexed by slot.

use crate::base::deep;
use crate::mc::Automaton;
use crate::mc::automaton::Slot;
use crate::mc::constants::Inputs;
use crate::source::{Diagnostic, Span};
use crate::syntax::{BinaryOp, Direction, UnaryOp};
use crate::types::{Evaluator, Expr, ExprKind, Interpretation, Type, Value};

/// `None` for a variable that has no value yet.
pub type Store = [Option<Value>];

/// An index into the instructions of a [`Code`].
pub type CodeId = usize;

enum Instruction {
    Constant(Value),
    Load(Slot),
    Unary(UnaryOp, CodeId),
    Binary(BinaryOp, CodeId, CodeId, Type),
    Ite(CodeId, CodeId, CodeId),
    /// A call or `let`, left to the [`Evaluator`].
    Interpret(Expr),
}

pub struct Code<'a> {
    automaton: &'a Automaton<'a>,
    inputs: &'a Inputs,
    instructions: Vec<(Instruction, Span)>,
}

impl<'a> Code<'a> {
    pub fn new(automaton: &'a Automaton<'a>, inputs: &'a Inputs) -> Self {
        Code { automaton, inputs, instructions: Vec::new() }
    }

    pub fn compile(&mut self, expr: &Expr) -> CodeId {
        let start = self.instructions.len();
        let mut inner = |expr| deep(|| self.compile(expr));
        let instruction = match &expr.kind {
            ExprKind::Bool(value) => Instruction::Constant(Value::Bool(*value)),
            ExprKind::Number(value) => Instruction::Constant(Value::Number(value.clone())),
            ExprKind::Infinity => Instruction::Constant(Value::Infinity),
            ExprKind::Unary(op, a) => Instruction::Unary(*op, inner(a)),
            ExprKind::Binary(op, a, b) => {
                Instruction::Binary(*op, inner(a), inner(b), expr.ty.clone())
            }
            ExprKind::Ite(a, b, c) => Instruction::Ite(inner(a), inner(b), inner(c)),
            ExprKind::Var(var) => match self.automaton.variables.get_index_of(var) {
                Some(slot) => Instruction::Load(slot),
                None => Instruction::Constant(self.inputs[var].clone()),
            },
            _ => Instruction::Interpret(expr.clone()),
        };
        let is_constant =
            |(operand, _): &(Instruction, _)| matches!(operand, Instruction::Constant(_));
        let closed = match &instruction {
            Instruction::Load(_) => false,
            Instruction::Interpret(_) => {
                expr.free_vars().iter().all(|var| self.inputs.contains_key(var))
            }
            _ => self.instructions[start..].iter().rev().all(is_constant),
        };
        self.instructions.push((instruction, expr.span));
        if closed && let Ok(value) = self.run(self.instructions.len() - 1, &[]) {
            self.instructions.truncate(start);
            self.instructions.push((Instruction::Constant(value), expr.span));
        }
        self.instructions.len() - 1
    }

    /// Fails with the instruction that has no value. It is as lazy as the [`Evaluator`].
    pub fn run(&self, id: CodeId, store: &Store) -> Result<Value, CodeId> {
        match &self.instructions[id].0 {
            Instruction::Constant(value) => Ok(value.clone()),
            Instruction::Load(slot) => store[*slot].clone().ok_or(id),
            Instruction::Unary(op, a) => op.apply(&deep(|| self.run(*a, store))?).ok_or(id),
            Instruction::Binary(op, a, b, ty) => deep(|| {
                let left = self.run(*a, store)?;
                match (op, &left) {
                    (BinaryOp::And, Value::Bool(false)) | (BinaryOp::Or, Value::Bool(true)) => {
                        Ok(left)
                    }
                    (BinaryOp::Implies(Direction::Lower), Value::Bool(false)) => {
                        Ok(Value::Bool(true))
                    }
                    (BinaryOp::Mul, zero) if *zero == Value::ZERO => Ok(left),
                    _ => op.apply(&left, &self.run(*b, store)?, ty).ok_or(id),
                }
            }),
            Instruction::Ite(condition, then, otherwise) => deep(|| {
                let holds = self.run(*condition, store)? == Value::Bool(true);
                self.run(*if holds { then } else { otherwise }, store)
            }),
            Instruction::Interpret(expr) => {
                Evaluator::new(self.automaton.program, Interpretation::default())
                    .eval(expr, &|var| match self.automaton.variables.get_index_of(var) {
                        Some(slot) => store[slot].clone(),
                        None => self.inputs.get(var).cloned(),
                    })
                    .ok_or(id)
            }
        }
    }

    /// Why [`Code::run`] failed at this instruction.
    pub fn explain(&self, id: CodeId) -> Diagnostic {
        let (instruction, span) = &self.instructions[id];
        match instruction {
            Instruction::Load(slot) => {
                let name = &self.automaton.variables[*slot].name;
                Diagnostic::error(*span, format!("a run reads `{name}` before it has a value"))
                    .with_help("assign it first; the engine cannot try every number")
            }
            Instruction::Interpret(_) => {
                Diagnostic::error(*span, "a run reaches this expression where it has no value").with_help(
                    "look for a division by zero, a variable without a value, or a recursion that goes too deep",
                )
            }
            _ => Diagnostic::error(*span, "a run reaches a division by zero"),
        }
    }
}
