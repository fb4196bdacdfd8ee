//! An obligation in which statements can be switched off by Boolean inputs.
//!
//! A switch acts on the operand, as in `assert ite(on, e, ∞)`, so no continuation is copied. All
//! copies of a source statement share one switch.

use std::sync::Arc;

use indexmap::IndexMap;

use crate::base::deep;
use crate::rules::core::{Block, Repeat, Stmt, StmtKind};
use crate::rules::{Obligation, Origin, Role};
use crate::source::Span;
use crate::syntax::{BinaryOp, Check, Choice, Direction};
use crate::types::{Expr, ExprKind, Type, Var};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The statements with which a proof still fails.
    Error,
    /// The statements with which it still succeeds.
    Verification,
}

/// Which statements get a switch, besides assertions or assumptions and those that are marked.
#[derive(Debug, Clone, Copy)]
pub struct Candidates {
    pub purpose: Purpose,
    pub rewards: bool,
    /// Marked sampling too.
    pub sampling: bool,
}

#[derive(Debug, Clone)]
pub struct Switch {
    /// It has no name, so no counterexample shows it.
    pub var: Var,
    pub origin: Origin,
    /// What the statement is called.
    pub noun: &'static str,
    /// Whether switching it on can only help the purpose.
    pub monotone: bool,
    /// For a branch of a choice, the switch of the other one. They are never both off.
    pub sibling: Option<usize>,
}

pub fn switched(obligation: &Obligation, candidates: Candidates) -> (Obligation, Vec<Switch>) {
    let negates = obligation.statements().any(|stmt| matches!(stmt.kind, StmtKind::Negate(_)));
    let direction = obligation.direction;
    // An error slice keeps what works against the bound, and a verification slice what works for it.
    let kept = if candidates.purpose == Purpose::Error { direction } else { direction.dual() };
    let mut switcher = Switcher {
        candidates,
        direction,
        kept,
        negates,
        in_repeat: false,
        switches: IndexMap::new(),
    };
    let body = switcher.block(&obligation.body);
    (Obligation { body, ..obligation.clone() }, switcher.switches.into_values().collect())
}

struct Switcher {
    candidates: Candidates,
    direction: Direction,
    /// Statements that lower (`Lower`) or raise (`Upper`) the value are candidates.
    kept: Direction,
    negates: bool,
    in_repeat: bool,
    switches: IndexMap<(Span, Role, &'static str), Switch>,
}

impl Switcher {
    fn block(&mut self, block: &[Stmt]) -> Block {
        block.iter().flat_map(|stmt| deep(|| self.stmt(stmt))).collect()
    }

    /// `effect` is the way in which the statement moves the value, if it always moves it one way.
    fn switch(&mut self, origin: &Origin, noun: &'static str, effect: Option<Direction>) -> Expr {
        let monotone = effect == Some(self.kept) && !self.negates;
        let new = || Switch {
            var: Var::new("", Type::Bool, origin.span),
            origin: origin.clone(),
            noun,
            monotone,
            sibling: None,
        };
        self.switches.entry((origin.span, origin.role.clone(), noun)).or_insert_with(new).var.expr()
    }

    fn stmt(&mut self, stmt: &Stmt) -> Block {
        let Stmt { kind, origin } = stmt;
        let span = origin.span;
        let error = self.candidates.purpose == Purpose::Error;
        let marked = origin.role == Role::Written
            && if error { origin.marks.slice_error } else { origin.marks.slice_verify };
        let explained = if error { origin.role.can_fail() } else { origin.role.can_be_needless() };

        let kind = match kind {
            StmtKind::Check(check, side, operand) if !is_neutral(operand, *side) => {
                let effect = if *check == Check::Assert { *side } else { side.dual() };
                // Without its operand a comparison still validates, so that is no removal.
                if *check == Check::Compare && marked {
                    return self.conditional(stmt, "comparison");
                }
                if !marked
                    && !(explained
                        && effect == self.kept
                        && (*check != Check::Compare || origin.role != Role::Written))
                {
                    return vec![stmt.clone()];
                }
                let on = self.switch(
                    origin,
                    if *check == Check::Assert { "assertion" } else { "assumption" },
                    Some(effect),
                );
                StmtKind::Check(*check, *side, on.ite(operand, &Expr::neutral(*side, span)))
            }
            StmtKind::Value(value) if error && explained && !is_neutral(value, self.direction) => {
                let on = self.switch(origin, "assertion", Some(self.direction));
                StmtKind::Value(on.ite(value, &Expr::neutral(self.direction, span)))
            }
            // If the proof survives running on after one iteration, the loop could be an `if`.
            StmtKind::Value(value)
                if !error && origin.role == Role::InvariantKept && !self.in_repeat =>
            {
                return self.conditional(stmt, "loop");
            }
            StmtKind::Reward(reward)
                if marked || (self.candidates.rewards && self.kept == Direction::Upper) =>
            {
                StmtKind::Reward(
                    self.switch(origin, "reward", Some(Direction::Upper))
                        .ite(reward, &Expr::natural(0, span)),
                )
            }
            StmtKind::Weigh(factor) if marked => StmtKind::Weigh(
                self.switch(origin, "weight", None).ite(factor, &Expr::natural(1, span)),
            ),
            StmtKind::Assign(target, value) if marked => StmtKind::Assign(
                target.clone(),
                self.switch(origin, "assignment", None).ite(value, &target.expr()),
            ),
            StmtKind::Sample(target, from) if marked && self.candidates.sampling => {
                let drawn = Var::new("", target.ty.clone(), span);
                let value =
                    self.switch(origin, "sampling", None).ite(&drawn.expr(), &target.expr());
                return vec![
                    origin.stmt(StmtKind::Sample(drawn, from.clone())),
                    origin.assign(target, &value),
                ];
            }
            StmtKind::Havoc(..) | StmtKind::Validate(_) | StmtKind::Negate(_) if marked => {
                return self.conditional(stmt, "statement");
            }
            StmtKind::If(condition, then, otherwise) => StmtKind::If(
                condition.clone(),
                self.block(then).into(),
                self.block(otherwise).into(),
            ),
            StmtKind::Choice(choice, left, right) => {
                let [mut left, mut right] = [left, right].map(|branch| self.block(branch));
                if marked {
                    self.switch_branches(origin, *choice, [&mut left, &mut right]);
                }
                StmtKind::Choice(*choice, left.into(), right.into())
            }
            StmtKind::Repeat(repeat) => {
                let (head, body) = (self.block(&repeat.head), self.block(&repeat.body).into());
                let outer = std::mem::replace(&mut self.in_repeat, true);
                let last = self.block(&repeat.last);
                self.in_repeat = outer;
                StmtKind::Repeat(Arc::new(Repeat {
                    count: repeat.count,
                    head,
                    guard: repeat.guard.clone(),
                    body,
                    last,
                }))
            }
            other => other.clone(),
        };
        vec![origin.stmt(kind)]
    }

    /// For statements without an operand to switch. The unfolder joins the branch again.
    fn conditional(&mut self, stmt: &Stmt, noun: &'static str) -> Block {
        vec![stmt.origin.branch(
            &self.switch(&stmt.origin, noun, None),
            vec![stmt.clone()],
            Block::new(),
        )]
    }

    /// A branch that is off takes the value that the choice ignores.
    fn switch_branches(&mut self, origin: &Origin, choice: Choice, branches: [&mut Block; 2]) {
        let ignored = if let Choice::Extreme(side) = choice { side } else { Direction::Upper };
        let nouns = ["first branch", "second branch"];
        for (branch, noun) in branches.into_iter().zip(nouns) {
            let off = self
                .switch(origin, noun, None)
                .binary(BinaryOp::Eq, &Expr::bool(false, origin.span));
            branch.insert(
                0,
                origin.branch(
                    &off,
                    vec![origin.value(&Expr::neutral(ignored, origin.span))],
                    Block::new(),
                ),
            );
        }
        let [first, second] =
            nouns.map(|noun| self.switches.get_index_of(&(origin.span, origin.role.clone(), noun)));
        if let Some(first) = first {
            self.switches[first].sibling = second;
        }
    }
}

fn is_neutral(operand: &Expr, side: Direction) -> bool {
    match &operand.kind {
        ExprKind::Infinity => side == Direction::Lower,
        ExprKind::Number(value) => side == Direction::Upper && value.is_zero(),
        _ => false,
    }
}

impl Switch {
    /// What it means that the statement is in an error slice, `alone` or with others.
    pub fn failure(&self, alone: bool) -> String {
        match self.origin.role {
            Role::InvariantOnEntry if !alone && self.origin.marks.error_message.is_none() => {
                "the invariant's value on entry is part of the error".into()
            }
            Role::Written if self.origin.marks.error_message.is_none() => {
                format!("this {} is part of the error", self.noun)
            }
            _ => self.origin.failure().unwrap_or_default(),
        }
    }

    /// What it means that the statement is outside of a verification slice.
    pub fn needlessness(&self) -> String {
        self.origin.marks.success_message.clone().unwrap_or_else(|| match &self.origin.role {
            Role::InvariantKept => "the proof would also hold if this loop were an `if`".into(),
            Role::InvariantAssumed => "the invariant is not needed as an assumption".into(),
            Role::Pre => "this pre is not needed".into(),
            Role::CalleePost(callee) => format!("the post of `{callee}` is not needed"),
            _ => format!("this {} is not needed", self.noun),
        })
    }
}
