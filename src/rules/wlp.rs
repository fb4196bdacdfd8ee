//! What `@wlp` adds to a greatest fixed point: expectations are at most 1.

use super::guardrails::{self, Approximation};
use super::lowering::{Lowering, Pass};
use super::origin::Role;
use super::plan::{Obligation, Plan, Premise, combined};
use crate::base::Rational;
use crate::source::Span;
use crate::syntax::{BinaryOp, Check, Choice, Direction, UnaryOp};
use crate::types::{
    Calculus, Evaluator, Expr, ExprKind, ProcId, Program, Rule, Stmt, StmtKind, Value, statements,
};

impl Lowering<'_> {
    fn at_most_one(&self, span: Span, what: &'static str, expr: &Expr) -> Premise {
        let body = vec![
            self.origin(span, Role::Side("limit"))
                .assume(Direction::Upper, &Expr::natural(1, span)),
            self.origin(span, Role::Side(what)).value(expr),
        ];
        let obligation =
            Obligation { direction: Direction::Upper, bound: None, body, inputs: Vec::new() };
        Premise {
            name: format!("under `@wlp`, the {what} is at most 1"),
            span,
            obligation,
            lenient: !is_decidable(expr),
        }
    }

    pub(super) fn require_at_most_one(&mut self, span: Span, what: &'static str, expr: &Expr) {
        self.premises.push(self.at_most_one(span, what, expr));
    }

    /// A callee proved by induction stands in for an invariant, so the same limit applies to it.
    /// Its own invariants count too: ½ · 2 is at most 1, but no probability of diverging.
    pub(super) fn require_unit_induction(&mut self, span: Span, id: ProcId) {
        let callee = &self.program[id];
        self.require_at_most_one(span, "callee's pre", &combined(callee, &callee.pres));
        self.require_at_most_one(span, "callee's post", &combined(callee, &callee.posts));
        // A callee under `@wlp` whose post is at most 1 checks its invariants itself.
        if callee.calculus == Some(Calculus::Wlp) {
            return;
        }
        for rule in guardrails::loop_rules(callee) {
            match rule {
                Rule::Induction { invariant, .. } => {
                    self.require_at_most_one(span, "callee's invariant", invariant)
                }
                Rule::Auto => self.approximate(Approximation::unknown(
                    span,
                    format!("the invariant that `@auto` finds in `{}` may exceed 1", callee.name),
                    &format!("annotate `{}` with `@wlp`", callee.name),
                )),
                _ => {}
            }
        }
    }

    /// For a terminator 1 that selects `@wlp` in a procedure without a calculus.
    pub(super) fn require_unit_post(&mut self, span: Span) {
        self.require_at_most_one(span, "post", &combined(self.proc, &self.proc.posts));
    }

    /// Whether every statement, here and in the callees, maps expectations that are at most 1 to
    /// such expectations. If not, 1 is no upper bound for what follows a loop.
    pub(super) fn stays_within_one(&self) -> bool {
        let keeps_limit = |stmt: &Stmt| match &stmt.kind {
            StmtKind::Reward(_) => self.pass == Pass::Evidence,
            StmtKind::Check(check, direction, _) => matches!(
                (check, direction),
                (Check::Assert, Direction::Lower) | (Check::Assume, Direction::Upper)
            ),
            StmtKind::Weigh(factor) => Evaluator::constant(self.program, factor)
                .is_some_and(|factor| factor <= Value::Number(Rational::ONE)),
            StmtKind::Choice(Choice::Sum, ..) | StmtKind::Validate(Direction::Upper) => false,
            _ => true,
        };
        guardrails::reachable(self.program, self.id).into_iter().all(|id| {
            let proc = &self.program[id];
            match &proc.body {
                Some(body) => statements(body).all(keeps_limit),
                None => proc.calculus == Some(Calculus::Wlp),
            }
        })
    }
}

/// Whether `expr` is piecewise linear, so that the solver settles a bound on it given time.
fn is_decidable(expr: &Expr) -> bool {
    let is_constant = |expr: &Expr| expr.walk().all(|part| !matches!(part.kind, ExprKind::Var(_)));
    let is_indicator = |expr: &Expr| matches!(expr.kind, ExprKind::Unary(UnaryOp::Iverson, _));
    expr.walk().all(|part| match &part.kind {
        ExprKind::Call(..) | ExprKind::Builtin(..) | ExprKind::Quantified { .. } => false,
        ExprKind::Binary(BinaryOp::Mul, a, b) => {
            [a, b].into_iter().any(|factor| is_indicator(factor) || is_constant(factor))
        }
        ExprKind::Binary(BinaryOp::Div | BinaryOp::Mod, _, divisor) => is_constant(divisor),
        _ => true,
    })
}

/// For a procedure under `@wlp` that can diverge: the check that its post is at most 1, and its
/// plan under `@uwlp`.
pub(super) fn unbounded_reading(program: &Program, bounded: &Plan) -> Option<(Premise, Plan)> {
    let proc = &program[bounded.proc];
    let has_loop = || {
        statements(proc.body.as_deref().unwrap_or_default())
            .any(|stmt| matches!(stmt.kind, StmtKind::While(_)))
    };
    if proc.calculus != Some(Calculus::Wlp)
        || !(has_loop() || guardrails::calls(proc).next().is_some())
    {
        return None;
    }
    let mut repeated_diagnostics = Vec::new();
    let mut lowering = Lowering::new(program, bounded.proc, &mut repeated_diagnostics);
    lowering.calculus = Some(Calculus::Uwlp);
    let span = proc.posts.first().map_or(proc.name_span, |post| post.span);
    let check = lowering.at_most_one(span, "post", &combined(proc, &proc.posts));
    let claim = lowering.claim();
    Some((check, lowering.into_plan(claim)))
}
