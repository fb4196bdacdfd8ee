//! What an invariant is likely to mention: the expressions of the program, carried backwards.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::exprs::{self, gather};
use crate::base::{Budget, deep};
use crate::rules::combined;
use crate::source::Span;
use crate::syntax::{BinaryOp, UnaryOp};
use crate::types::{Distribution, Expr, ExprKind, Loop, Proc, Rule, Stmt, StmtKind, Var};

/// Expressions of each kind, and the nodes in one.
const MAX_HINTS: usize = 16;
const MAX_NODES: usize = 200;

/// About the rest of the program, in terms of the state at one point.
#[derive(Clone, Default)]
pub struct Hints {
    /// The variables that are read before they are written.
    pub live: IndexSet<Var>,
    /// From guards, rewards and posts.
    pub quantities: Vec<Expr>,
    /// The guards of the loops ahead, nearest first.
    pub guards: Vec<Expr>,
    /// From branches and posts.
    pub conditions: Vec<Expr>,
    /// The expectation of the rest, if that has no loop and is small.
    pub exact: Option<Expr>,
}

/// The hints at the head of a loop, and those after it.
#[derive(Clone, Default)]
pub struct LoopHints {
    pub head: Hints,
    pub exit: Hints,
}

/// The hints at the start of `proc`, and for each open loop by its head.
pub fn of(proc: &Proc, budget: &Budget) -> (Hints, FxHashMap<Span, LoopHints>) {
    let mut hints = Hints { exact: Some(combined(proc, &proc.posts)), ..Hints::default() };
    proc.posts.iter().for_each(|post| hints.expect(&post.expr));
    let mut walk = Walk { loops: FxHashMap::default(), recording: true, budget };
    let start = walk.block(proc.body.as_deref().unwrap_or_default(), hints);
    (start, walk.loops)
}

impl Hints {
    fn expect(&mut self, expectation: &Expr) {
        self.test(expectation);
        gather(&mut self.quantities, MAX_HINTS, exprs::quantities(expectation));
    }

    fn test(&mut self, expr: &Expr) {
        self.live.extend(expr.free_vars());
        if exprs::has_at_most(expr, MAX_NODES) {
            gather(&mut self.conditions, MAX_HINTS, exprs::conditions(expr));
        }
    }

    fn merge(&mut self, other: Hints) {
        self.live.extend(other.live);
        gather(&mut self.quantities, MAX_HINTS, other.quantities);
        gather(&mut self.guards, MAX_HINTS, other.guards);
        gather(&mut self.conditions, MAX_HINTS, other.conditions);
    }

    /// Rewrites every expression, and drops those for which that fails.
    fn rewrite(&mut self, change: impl Fn(&Expr) -> Option<Expr>) {
        let change = |expr: &Expr| change(expr).filter(|new| exprs::has_at_most(new, MAX_NODES));
        for list in [&mut self.quantities, &mut self.guards, &mut self.conditions] {
            let old = std::mem::take(list);
            gather(list, MAX_HINTS, old.iter().filter_map(change));
        }
        self.exact = self.exact.as_ref().and_then(change);
    }

    fn assign(&mut self, target: &Var, value: &Expr) {
        if self.live.shift_remove(target) {
            self.live.extend(value.free_vars());
            let replacement = FxHashMap::from_iter([(target.clone(), value.clone())]);
            self.rewrite(|expr| exprs::replace(expr, &replacement));
        }
    }

    fn forget(&mut self, target: &Var) {
        if self.live.shift_remove(target) {
            self.rewrite(|expr| (!expr.free_vars().contains(target)).then(|| expr.clone()));
        }
    }

    fn combine_exact(&mut self, other: Option<Expr>, combine: impl Fn(&Expr, &Expr) -> Expr) {
        let exact = self.exact.take().zip(other).map(|(own, other)| combine(&own, &other));
        self.exact = exact.filter(|exact| exprs::has_at_most(exact, MAX_NODES));
    }

    /// Only what the loop's variables in scope can express.
    fn within(mut self, scope: &[Var]) -> Hints {
        self.live = scope.iter().filter(|var| self.live.contains(*var)).cloned().collect();
        self.rewrite(|expr| exprs::is_within(expr, scope).then(|| expr.clone()));
        self
    }
}

struct Walk<'a> {
    loops: FxHashMap<Span, LoopHints>,
    /// Off while a body is only looked through for what it adds to the head of its loop.
    recording: bool,
    budget: &'a Budget,
}

impl Walk<'_> {
    fn block(&mut self, block: &[Stmt], after: Hints) -> Hints {
        block.iter().rev().fold(after, |hints, stmt| deep(|| self.stmt(stmt, hints)))
    }

    fn stmt(&mut self, stmt: &Stmt, mut hints: Hints) -> Hints {
        self.budget.check();
        if !matches!(stmt.kind, StmtKind::Assign(..)) {
            stmt.targets().iter().for_each(|target| hints.forget(target));
        }
        match &stmt.kind {
            StmtKind::Declare(local) => hints.forget(local),
            StmtKind::Assign(target, value) => hints.assign(target, value),
            StmtKind::Sample(_, Distribution::Flip(chance)) => {
                hints.live.extend(chance.free_vars())
            }
            StmtKind::Arbitrary(_) | StmtKind::Sample(..) | StmtKind::Havoc(..) => {}
            StmtKind::SampleReal { low, high, .. } => {
                hints.live.extend(low.free_vars().into_iter().chain(high.free_vars()))
            }
            StmtKind::Reward(reward) => {
                hints.expect(reward);
                hints
                    .combine_exact(Some(reward.clone()), |a, b| exprs::binary(a, BinaryOp::Add, b));
            }
            StmtKind::Observe(condition) => {
                hints.test(condition);
                let passes = Some(condition.unary(UnaryOp::Iverson));
                hints.combine_exact(passes, |a, b| exprs::binary(b, BinaryOp::Mul, a));
            }
            StmtKind::Check(_, _, operand) | StmtKind::Weigh(operand) => {
                hints.expect(operand);
                hints.exact = None;
            }
            StmtKind::Call { args, .. } => {
                args.iter().for_each(|arg| hints.expect(arg));
                hints.exact = None;
            }
            StmtKind::Validate(_) | StmtKind::Negate(_) => hints.exact = None,
            StmtKind::If(condition, then, otherwise) => {
                let [then, otherwise] = [then, otherwise].map(|arm| self.block(arm, hints.clone()));
                hints = Hints { exact: then.exact.clone(), ..Hints::default() };
                hints.combine_exact(otherwise.exact.clone(), |a, b| exprs::ite(condition, a, b));
                hints.test(condition);
                [then, otherwise].into_iter().for_each(|arm| hints.merge(arm));
            }
            StmtKind::Choice(_, left, right) => {
                let right = self.block(right, hints.clone());
                hints = Hints { exact: None, ..self.block(left, hints) };
                hints.merge(right);
            }
            StmtKind::While(looping) => hints = self.looping(looping, hints),
            StmtKind::Marked(_, block) => hints = self.block(block, hints),
        }
        hints
    }

    fn looping(&mut self, looping: &Loop, exit: Hints) -> Hints {
        let mut head = Hints { live: looping.guard.free_vars(), ..Hints::default() };
        gather(&mut head.guards, MAX_HINTS, [looping.guard.clone()]);
        gather(&mut head.quantities, MAX_HINTS, distances(&looping.guard, true));
        if let Some((Rule::Induction { invariant, .. }, _)) = &looping.rule {
            head.expect(invariant);
        }
        let recording = std::mem::replace(&mut self.recording, false);
        let live = head.live.union(&exit.live).cloned().collect();
        head.merge(self.block(&looping.body, Hints { live, ..Hints::default() }));
        head.merge(exit.clone());
        self.recording = recording;
        if recording {
            self.block(&looping.body, head.clone());
            let [head, exit] = [head.clone(), exit].map(|hints| hints.within(&looping.scope));
            self.loops.insert(looping.head, LoopHints { head, exit });
        }
        head
    }
}

/// How far `guard` is from no longer being `truth`.
fn distances(guard: &Expr, truth: bool) -> Vec<Expr> {
    deep(|| match &guard.kind {
        ExprKind::Unary(UnaryOp::Not, operand) => distances(operand, !truth),
        ExprKind::Binary(BinaryOp::And | BinaryOp::Or, a, b) => {
            [distances(a, truth), distances(b, truth)].concat()
        }
        _ => exprs::distances(guard, !truth),
    })
}
