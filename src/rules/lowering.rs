//! The walk over a typed body that hands each loop and call to its rule.

use std::sync::Arc;

use super::core::{Block, StmtKind as Core};
use super::guardrails::Approximation;
use super::origin::{Marks, Origin, Role};
use super::plan::{Obligation, Plan, Premise};
use crate::base::deep;
use crate::source::{Diagnostic, Span};
use crate::syntax::{Choice, Direction};
use crate::types::{self, Calculus, Loop, Mark, Proc, ProcId, Program, Rule, Stmt, StmtKind};

/// Which quantity the statements are being encoded for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Pass {
    /// The expected value of the post, with rewards.
    Value,
    /// One iteration in a premise: every choice goes against the bound.
    Iteration { rewards: bool },
    /// Under `@cwp`: `wlp(1)`.
    Evidence,
    /// Under `@cwp`: something that is positive only if a run ends and passes every `observe`.
    Possibility,
}

pub(super) struct Lowering<'a> {
    pub program: &'a Program,
    pub id: ProcId,
    pub proc: &'a Proc,
    /// The side from which the statements at hand are bounded.
    pub direction: Direction,
    pub calculus: Option<Calculus>,
    pub pass: Pass,
    pub premises: Vec<Premise>,
    pub approximations: Vec<Approximation>,
    pub callees: Vec<ProcId>,
    pub corollaries: Vec<String>,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    marks: Arc<Marks>,
}

impl<'a> Lowering<'a> {
    pub fn new(program: &'a Program, id: ProcId, diagnostics: &'a mut Vec<Diagnostic>) -> Self {
        let proc = &program[id];
        Lowering {
            program,
            id,
            proc,
            direction: proc.direction,
            calculus: proc.calculus,
            pass: Pass::Value,
            premises: Vec::new(),
            approximations: Vec::new(),
            callees: Vec::new(),
            corollaries: Vec::new(),
            diagnostics,
            marks: Arc::default(),
        }
    }

    pub fn into_plan(self, claim: Obligation) -> Plan {
        let Lowering { id, premises, approximations, callees, corollaries, .. } = self;
        Plan { proc: id, claim, premises, approximations, unbounded: None, callees, corollaries }
    }

    pub fn origin(&self, span: Span, role: Role) -> Origin {
        Origin { span, role, marks: self.marks.clone() }
    }

    /// Reports a diagnostic once, however many passes come by.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        if !self.diagnostics.iter().rev().take(1000).any(|earlier| *earlier == diagnostic) {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Runs `lower` for another quantity or from another side.
    pub fn in_pass<T>(
        &mut self,
        pass: Pass,
        direction: Direction,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = (self.pass, self.direction);
        (self.pass, self.direction) = (pass, direction);
        let result = lower(self);
        (self.pass, self.direction) = outer;
        result
    }

    pub fn typed_body(&self) -> &'a [Stmt] {
        self.proc.body.as_deref().unwrap_or_default()
    }

    pub fn body(&mut self) -> Block {
        self.block(self.typed_body())
    }

    pub fn block(&mut self, block: &[Stmt]) -> Block {
        let mut lowered = Block::new();
        for stmt in block {
            deep(|| self.stmt(stmt, &mut lowered));
        }
        lowered
    }

    fn stmt(&mut self, stmt: &Stmt, out: &mut Block) {
        let written = self.origin(stmt.span, Role::Written);
        let bounded_side = self.direction;
        let adversarial = matches!(self.pass, Pass::Iteration { .. });
        let resolved = |direction: &Direction| if adversarial { bounded_side } else { *direction };
        let kind = match &stmt.kind {
            StmtKind::Declare(_) => return,
            StmtKind::Arbitrary(var) => Core::Havoc(self.direction, vec![var.clone()]),
            StmtKind::Assign(target, value) => Core::Assign(target.clone(), value.clone()),
            StmtKind::Sample(target, from) => Core::Sample(target.clone(), from.clone()),
            StmtKind::SampleReal { target, low, high, cells } => {
                return out.extend(self.riemann(stmt.span, target, low, high, *cells));
            }
            StmtKind::Call { targets, callee, args } => {
                return out.extend(self.call(stmt.span, targets, *callee, args));
            }
            StmtKind::Havoc(direction, vars) => Core::Havoc(resolved(direction), vars.clone()),
            StmtKind::Check(check, direction, operand) => {
                Core::Check(*check, *direction, operand.clone())
            }
            StmtKind::Validate(direction) => Core::Validate(*direction),
            StmtKind::Negate(direction) => {
                self.approximate(Approximation::unknown(
                    stmt.span,
                    "negation is not monotone, so it turns approximations around",
                    "state the claim with `assume` and `assert` or their `co` forms",
                ));
                Core::Negate(*direction)
            }
            StmtKind::Reward(reward) => match self.pass {
                Pass::Value | Pass::Iteration { rewards: true } => Core::Reward(reward.clone()),
                _ => return,
            },
            StmtKind::Weigh(factor) => Core::Weigh(factor.clone()),
            StmtKind::Observe(condition) => {
                return out.push(
                    written.assert(Direction::Lower, &condition.condition(Direction::Lower)),
                );
            }
            StmtKind::If(condition, then, otherwise) => {
                Core::If(condition.clone(), self.block(then).into(), self.block(otherwise).into())
            }
            StmtKind::Choice(choice, left, right) => {
                let choice = match choice {
                    Choice::Extreme(direction) => Choice::Extreme(resolved(direction)),
                    Choice::Sum => Choice::Sum,
                };
                Core::Choice(choice, self.block(left).into(), self.block(right).into())
            }
            StmtKind::While(looping) => return out.extend(self.looping(looping)),
            StmtKind::Marked(mark, block) => return out.extend(self.marked(mark, block)),
        };
        out.push(written.stmt(kind));
    }

    fn marked(&mut self, mark: &Mark, block: &[Stmt]) -> Block {
        let outer = self.marks.clone();
        let marks = Arc::make_mut(&mut self.marks);
        match mark {
            Mark::SliceError => marks.slice_error = true,
            Mark::SliceVerify => marks.slice_verify = true,
            Mark::ErrorMessage(text) => marks.error_message = Some(text.clone()),
            Mark::SuccessMessage(text) => marks.success_message = Some(text.clone()),
        }
        let lowered = self.block(block);
        self.marks = outer;
        lowered
    }

    fn looping(&mut self, looping: &Loop) -> Block {
        if let Some(evidence) = &looping.evidence
            && self.proc.calculus != Some(Calculus::Cwp)
        {
            self.report(Diagnostic::error(
                evidence.span,
                "`@evidence` needs a procedure under `@cwp`",
            ));
        }
        let Some((rule, span)) = &looping.rule else {
            self.report(missing_rule(looping.head));
            return self.block(&looping.body);
        };
        if self.pass == Pass::Evidence {
            return self.evidence(looping, rule, *span);
        }
        match &looping.strengthen {
            Some(strengthening) => self.strengthen(looping, strengthening, rule, *span),
            None => self.apply_rule(&Site::new(looping, *span), rule),
        }
    }

    pub fn apply_rule(&mut self, site: &Site, rule: &Rule) -> Block {
        match rule {
            // Until a search has replaced it, all that is known is the trivial bound.
            Rule::Auto => {
                self.unroll(site, 0, Some(&types::Expr::neutral(self.direction.dual(), site.span)))
            }
            Rule::Induction { k, invariant } => self.induction(site, *k, invariant),
            Rule::Unroll { depth, terminator } => self.unroll(site, *depth, terminator.as_ref()),
            Rule::Omega { index, invariant, terminator } => {
                self.omega(site, index, invariant, terminator.as_ref())
            }
            Rule::Ast { invariant, variant, level, probability, decrease } => {
                self.almost_sure_termination(site, invariant, variant, level, probability, decrease)
            }
            Rule::Past { ranking, epsilon, threshold } => {
                self.past(site, ranking, epsilon, threshold)
            }
            Rule::Ost { invariant, runtime, difference, post } => {
                self.optional_stopping(site, invariant, runtime, difference, post)
            }
        }
    }
}

/// A loop as its rule sees it: `while guard { body }`.
pub(super) struct Site<'a> {
    /// The annotation.
    pub span: Span,
    pub guard: types::Expr,
    pub body: &'a [Stmt],
    pub modified: Vec<types::Var>,
}

impl<'a> Site<'a> {
    pub fn new(looping: &'a Loop, span: Span) -> Self {
        Site {
            span,
            guard: looping.guard.clone(),
            body: &looping.body,
            modified: looping.modified(),
        }
    }

    pub fn exit(&self) -> types::Expr {
        self.guard.unary(crate::syntax::UnaryOp::Not)
    }
}

fn missing_rule(head: Span) -> Diagnostic {
    Diagnostic::error(head, "this loop has no proof rule").with_help(
        "put one before `while`: `@invariant(I)`, `@k_induction(k, I)`, `@unroll(k)`, \
         `@omega_invariant(n, I)`, `@ast(I, V, v, p, d)`, `@past(I, eps, K)` or `@ost(I, T, c, f)`; \
         `@auto` searches for one",
    )
}
