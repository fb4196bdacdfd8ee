//! `vp` as a graph: each node is a statement that points to its continuation.
//!
//! A repeated body exists once. It is a cycle whose remaining rounds are counted in the store.

use indexmap::IndexSet;

use crate::base::deep;
use crate::rules::core::{self, Repeat, Stmt, StmtKind};
use crate::syntax::{Check, Choice};
use crate::types::{Distribution, Evaluator, Expr, ExprKind, Program, Type, Value, Var};

/// The position of a variable in a store.
pub type Slot = u32;

pub type NodeId = usize;

#[derive(Debug, Clone, Copy)]
pub enum Op<'a> {
    Assign(Slot, &'a Expr, NodeId),
    Havoc(NodeId),
    /// A statement that changes the value of its continuation, but not the state.
    Wrap(NodeId),
    Value(&'a Expr),
    Sample(Slot, &'a Distribution, NodeId),
    /// With `join`, both arms run straight to that node.
    Branch {
        condition: &'a Expr,
        then: NodeId,
        otherwise: NodeId,
        join: Option<NodeId>,
    },
    Choice(Choice, NodeId, NodeId),
    StartCount(Slot, u64, NodeId),
    /// Goes to `last` at 0, else counts down and goes to `again`.
    CountDown {
        counter: Slot,
        again: NodeId,
        last: NodeId,
    },
}

#[derive(Debug)]
pub struct Node<'a> {
    pub op: Op<'a>,
    pub stmt: &'a Stmt,
    pub reads: Vec<Slot>,
    pub writes: Vec<Slot>,
    /// Whether the operand has an `inf` or `sup`.
    pub quantified: bool,
}

impl Op<'_> {
    pub fn successors(&self) -> impl Iterator<Item = NodeId> + use<> {
        let (first, second) = match *self {
            Op::Value(_) => (None, None),
            Op::Assign(.., next) | Op::Havoc(next) | Op::Wrap(next) => (Some(next), None),
            Op::Sample(.., next) | Op::StartCount(.., next) => (Some(next), None),
            Op::Branch { then: a, otherwise: b, .. }
            | Op::Choice(_, a, b)
            | Op::CountDown { again: a, last: b, .. } => (Some(a), Some(b)),
        };
        first.into_iter().chain(second)
    }
}

/// Except around a cycle, a node comes after its successors.
pub struct Graph<'a> {
    program: &'a Program,
    pub nodes: Vec<Node<'a>>,
    pub vars: IndexSet<Var>,
    /// Whether branches are to be joined where possible.
    joining: bool,
}

impl<'a> Graph<'a> {
    pub fn new(program: &'a Program, joining: bool) -> Self {
        Graph { program, nodes: Vec::new(), vars: IndexSet::new(), joining }
    }

    /// Adds a block that ends in a value, and returns its entry.
    pub fn add_program(&mut self, block: &'a [Stmt]) -> NodeId {
        self.block(block, NodeId::MAX).0
    }

    pub fn slot(&mut self, var: &Var) -> Slot {
        self.vars.insert_full(var.clone()).0 as Slot
    }

    /// Whether unfolding may visit far more states than there are statements.
    pub fn is_heavy(&self) -> bool {
        let weight = |node: &Node| match node.op {
            Op::CountDown { .. } => 8,
            Op::Sample(..) => 1,
            _ => 0,
        };
        self.nodes.iter().map(weight).sum::<usize>() >= 8
    }

    /// The entry of the block, and whether it runs straight to `next`.
    fn block(&mut self, block: &'a [Stmt], next: NodeId) -> (NodeId, bool) {
        block.iter().rev().fold((next, true), |(next, straight), stmt| {
            let (entry, also_straight) = deep(|| self.stmt(stmt, next));
            (entry, straight && also_straight)
        })
    }

    fn stmt(&mut self, stmt: &'a Stmt, next: NodeId) -> (NodeId, bool) {
        let (op, straight) = match &stmt.kind {
            StmtKind::Assign(target, value) => (Op::Assign(self.slot(target), value, next), true),
            StmtKind::Sample(target, from) => (Op::Sample(self.slot(target), from, next), false),
            StmtKind::Havoc(..) => (Op::Havoc(next), true),
            StmtKind::Check(Check::Assume, direction, operand) => {
                let cut = direction.pick(Value::ZERO, Value::Infinity);
                (Op::Wrap(next), Evaluator::constant(self.program, operand) != Some(cut))
            }
            StmtKind::Check(..) | StmtKind::Validate(_) | StmtKind::Reward(_) => {
                (Op::Wrap(next), true)
            }
            StmtKind::Negate(_) | StmtKind::Weigh(_) => (Op::Wrap(next), false),
            StmtKind::Value(value) => (Op::Value(value), false),
            StmtKind::If(condition, then, otherwise) => {
                let [(then, first), (otherwise, second)] =
                    [then, otherwise].map(|arm| self.block(arm, next));
                let join = (first && second && self.joining).then_some(next);
                (Op::Branch { condition, then, otherwise, join }, join.is_some())
            }
            StmtKind::Choice(choice, left, right) => {
                (Op::Choice(*choice, self.block(left, next).0, self.block(right, next).0), false)
            }
            StmtKind::Repeat(repeat) => return (self.repeat(stmt, repeat, next), false),
        };
        (self.push(op, stmt, stmt.operand()), straight)
    }

    fn repeat(&mut self, stmt: &'a Stmt, repeat: &'a Repeat, next: NodeId) -> NodeId {
        let counter = self.slot(&Var::new("", Type::UInt, stmt.origin.span));
        let last = self.block(&repeat.last, next).0;
        let count_down = self.push(Op::CountDown { counter, again: last, last }, stmt, None);

        // Joined values differ from path to path, so the rounds of a random loop could share none.
        let samples =
            core::statements(&repeat.body).any(|stmt| matches!(stmt.kind, StmtKind::Sample(..)));
        let joining = self.joining;
        self.joining &= !samples;
        let then = self.block(&repeat.body, count_down).0;
        self.joining = joining;

        let condition = &repeat.guard;
        let guard = self.push(
            Op::Branch { condition, then, otherwise: next, join: None },
            stmt,
            Some(condition),
        );
        self.nodes[count_down].op =
            Op::CountDown { counter, again: self.block(&repeat.head, guard).0, last };
        self.push(Op::StartCount(counter, repeat.count, count_down), stmt, None)
    }

    fn push(&mut self, op: Op<'a>, stmt: &'a Stmt, operand: Option<&Expr>) -> NodeId {
        let mut reads: Vec<Slot> =
            operand.into_iter().flat_map(Expr::free_vars).map(|var| self.slot(&var)).collect();
        let mut writes: Vec<Slot> = stmt.targets().iter().map(|var| self.slot(var)).collect();
        match op {
            Op::StartCount(counter, ..) => writes.push(counter),
            Op::CountDown { counter, .. } => reads.push(counter),
            _ => {}
        }
        let is_extremum =
            |expr: &Expr| matches!(expr.kind, ExprKind::Quantified { .. }) && expr.ty != Type::Bool;
        let quantified = operand.is_some_and(|operand| operand.walk().any(is_extremum));
        self.nodes.push(Node { op, stmt, reads, writes, quantified });
        self.nodes.len() - 1
    }
}
