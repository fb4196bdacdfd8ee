//! The core language: HeyVL without loops, calls and annotations.

use std::sync::Arc;

use super::Origin;
use crate::base::deep;
use crate::syntax::{Check, Choice, Direction};
use crate::types::{Distribution, Expr, Var};

pub type Block = Vec<Stmt>;

#[derive(Debug, Clone)]
pub struct Stmt {
    pub kind: StmtKind,
    pub origin: Origin,
}

#[derive(Debug, Clone)]
pub enum StmtKind {
    Assign(Var, Expr),
    Sample(Var, Distribution),
    Havoc(Direction, Vec<Var>),
    Check(Check, Direction, Expr),
    Validate(Direction),
    Negate(Direction),
    Reward(Expr),
    Weigh(Expr),
    /// `assert e; assume 0`: the value is `e`, whatever follows.
    Value(Expr),
    If(Expr, Arc<Block>, Arc<Block>),
    Choice(Choice, Arc<Block>, Arc<Block>),
    Repeat(Arc<Repeat>),
}

/// `count` nested copies of `head; if guard { body; .. }` around the value `last`.
#[derive(Debug, Clone)]
pub struct Repeat {
    pub count: u64,
    pub head: Block,
    pub guard: Expr,
    pub body: Arc<Block>,
    /// Ends in a [`StmtKind::Value`].
    pub last: Block,
}

impl Drop for Stmt {
    fn drop(&mut self) {
        let kind = std::mem::replace(&mut self.kind, StmtKind::Validate(Direction::Lower));
        deep(|| drop(kind));
    }
}

impl Stmt {
    /// Tells this statement from its copies.
    pub fn address(&self) -> usize {
        std::ptr::from_ref(self) as usize
    }

    /// The expression that this statement itself evaluates.
    pub fn operand(&self) -> Option<&Expr> {
        match &self.kind {
            StmtKind::Assign(_, expr)
            | StmtKind::Sample(_, Distribution::Flip(expr))
            | StmtKind::Check(_, _, expr)
            | StmtKind::Reward(expr)
            | StmtKind::Weigh(expr)
            | StmtKind::Value(expr)
            | StmtKind::If(expr, ..) => Some(expr),
            StmtKind::Repeat(repeat) => Some(&repeat.guard),
            _ => None,
        }
    }

    pub fn targets(&self) -> &[Var] {
        match &self.kind {
            StmtKind::Assign(target, _) | StmtKind::Sample(target, _) => {
                std::slice::from_ref(target)
            }
            StmtKind::Havoc(_, targets) => targets,
            _ => &[],
        }
    }

    fn blocks(&self) -> Vec<&Block> {
        match &self.kind {
            StmtKind::If(_, then, otherwise) | StmtKind::Choice(_, then, otherwise) => {
                vec![then, otherwise]
            }
            StmtKind::Repeat(repeat) => vec![&repeat.head, &repeat.body, &repeat.last],
            _ => Vec::new(),
        }
    }
}

/// Every statement of `block`, at any depth, in order. A block that is shared comes once.
pub fn statements(block: &[Stmt]) -> impl Iterator<Item = &Stmt> {
    let mut pending: Vec<&Stmt> = block.iter().rev().collect();
    let mut seen = rustc_hash::FxHashSet::default();
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        let new = next.blocks().into_iter().filter(|block| seen.insert(std::ptr::from_ref(*block)));
        pending.extend(new.flatten().rev());
        Some(next)
    })
}

/// Shorthands for the encodings of the rules.
impl Origin {
    pub fn stmt(&self, kind: StmtKind) -> Stmt {
        Stmt { kind, origin: self.clone() }
    }

    pub fn assign(&self, target: &Var, value: &Expr) -> Stmt {
        self.stmt(StmtKind::Assign(target.clone(), value.clone()))
    }

    pub fn assert(&self, direction: Direction, operand: &Expr) -> Stmt {
        self.stmt(StmtKind::Check(Check::Assert, direction, operand.clone()))
    }

    pub fn assume(&self, direction: Direction, operand: &Expr) -> Stmt {
        self.stmt(StmtKind::Check(Check::Assume, direction, operand.clone()))
    }

    pub fn compare(&self, direction: Direction, operand: &Expr) -> Stmt {
        self.stmt(StmtKind::Check(Check::Compare, direction, operand.clone()))
    }

    pub fn havoc(&self, direction: Direction, vars: &[Var]) -> Stmt {
        self.stmt(StmtKind::Havoc(direction, vars.to_vec()))
    }

    pub fn value(&self, value: &Expr) -> Stmt {
        self.stmt(StmtKind::Value(value.clone()))
    }

    pub fn branch(&self, condition: &Expr, then: Block, otherwise: Block) -> Stmt {
        self.stmt(StmtKind::If(condition.clone(), then.into(), otherwise.into()))
    }

    pub fn choice(&self, choice: Choice, left: Block, right: Block) -> Stmt {
        self.stmt(StmtKind::Choice(choice, left.into(), right.into()))
    }
}
