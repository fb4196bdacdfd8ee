//! What must be proved of one procedure.

use super::Role;
use super::core::Block;
use super::guardrails::{self, Approximation};
use super::lowering::Lowering;
use crate::source::{Diagnostic, Span};
use crate::syntax::Direction;
use crate::types::{Calculus, Clause, Expr, Proc, ProcId, Program, Var};

/// That `bound ≤ vp[body]` (`Lower`) or `bound ≥ vp[body]` (`Upper`) in every state. Both blocks
/// end in a value, so neither needs a post.
#[derive(Debug, Clone)]
pub struct Obligation {
    pub direction: Direction,
    /// A program and its name. Without one the bound is ∞ (`Lower`) or 0 (`Upper`), and
    /// assumptions in the body weaken it.
    pub bound: Option<(Block, &'static str)>,
    pub body: Block,
    /// Variables that a counterexample shows even if they play no part.
    pub inputs: Vec<Var>,
}

/// A side condition of a proof rule.
#[derive(Debug, Clone)]
pub struct Premise {
    /// What is required, as a sentence for the user.
    pub name: String,
    pub span: Span,
    pub obligation: Obligation,
    /// If a short attempt cannot settle it, warn and go on.
    pub lenient: bool,
}

#[derive(Debug, Clone)]
pub struct Plan {
    pub proc: ProcId,
    pub claim: Obligation,
    pub premises: Vec<Premise>,
    /// The statements whose encoding is not exact.
    pub approximations: Vec<Approximation>,
    /// Under `@wlp`: that the post is at most 1, and the plan to follow if it is not.
    pub unbounded: Option<Box<(Premise, Plan)>>,
    /// The procedures whose specification the proof uses.
    pub callees: Vec<ProcId>,
    /// Further results that hold once everything is proved.
    pub corollaries: Vec<String>,
}

/// Applies the proof rules. A procedure without a body has no plan. Neither has one with errors.
pub fn plan(program: &Program, id: ProcId, diagnostics: &mut Vec<Diagnostic>) -> Option<Plan> {
    let proc = &program[id];
    proc.body.as_ref()?;
    let known = diagnostics.len();
    diagnostics.extend(super::slips::in_specification(proc));
    guardrails::check_calls(program, id, diagnostics);
    let mut lowering = Lowering::new(program, id, diagnostics);
    let claim = if proc.calculus == Some(Calculus::Cwp) {
        lowering.conditional_claim()
    } else {
        lowering.claim()
    };
    let mut plan = lowering.into_plan(claim);
    plan.unbounded = super::wlp::unbounded_reading(program, &plan).map(Box::new);
    diagnostics[known..].iter().all(|diagnostic| !diagnostic.is_error()).then_some(plan)
}

impl Lowering<'_> {
    pub(super) fn claim(&mut self) -> Obligation {
        let body = self.specified_body();
        Obligation {
            direction: self.direction,
            bound: None,
            body,
            inputs: self.proc.inputs.clone(),
        }
    }

    /// `assume pre; body; assert post` with the value ∞, or its dual.
    pub(super) fn specified_body(&mut self) -> Block {
        let assume =
            |pre: &Clause| self.origin(pre.span, Role::Pre).assume(self.direction, &pre.expr);
        let mut block: Block = self.proc.pres.iter().map(assume).collect();
        block.extend(self.body());
        block.extend(self.posts());
        block
    }

    pub(super) fn posts(&self) -> Block {
        let direction = self.proc.direction;
        let assert =
            |post: &Clause| self.origin(post.span, Role::Post).assert(direction, &post.expr);
        let span = self.proc.name_span;
        let end = self.origin(span, Role::Generated).value(&Expr::neutral(direction, span));
        self.proc.posts.iter().map(assert).chain([end]).collect()
    }
}

/// Several clauses as one: their minimum in a proc, their maximum in a coproc.
pub fn combined(proc: &Proc, clauses: &[Clause]) -> Expr {
    let op = proc.direction.pick(crate::syntax::BinaryOp::Min, crate::syntax::BinaryOp::Max);
    let all = clauses.iter().map(|clause| clause.expr.clone()).reduce(|a, b| a.binary(op, &b));
    all.unwrap_or_else(|| Expr::neutral(proc.direction, proc.name_span))
}

impl Obligation {
    /// Every expression in the obligation.
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.statements().filter_map(super::core::Stmt::operand)
    }

    pub fn statements(&self) -> impl Iterator<Item = &super::core::Stmt> {
        let blocks = self.bound.iter().map(|(block, _)| block).chain([&self.body]);
        blocks.flat_map(|block| super::core::statements(block))
    }
}
