//! Premises about one iteration of a loop, and the bodies for which they mean what they should.

use super::core::Block;
use super::lowering::{Lowering, Pass, Site};
use super::origin::Role;
use super::plan::{Obligation, Premise};
use crate::source::Diagnostic;
use crate::syntax::{BinaryOp, Choice, Direction};
use crate::types::{Expr, Stmt, StmtKind, Type, Var, describe, head_of, statements};

/// An expression, and what a counterexample calls it.
pub(super) type Named<'a> = (&'static str, &'a Expr);

/// That `bound` is at most (`Lower`) or at least (`Upper`) the expected value of `after` one
/// iteration later, however choices are resolved.
pub(super) struct Step<'a> {
    pub direction: Direction,
    pub bound: Named<'a>,
    pub after: Named<'a>,
    /// Whether the iteration's rewards count.
    pub rewards: bool,
    /// Variables of `after` that hold values from before the iteration.
    pub remembered: Option<(&'a Var, &'a Expr)>,
}

/// The premises of one rule, in the states where `given` holds.
pub(super) struct Premises<'l, 'a> {
    pub lowering: &'l mut Lowering<'a>,
    pub site: &'l Site<'l>,
    pub rule: &'static str,
    pub given: Expr,
}

impl Premises<'_, '_> {
    fn add(&mut self, name: &str, direction: Direction, rest: Block) {
        let span = self.site.span;
        let given = self
            .lowering
            .origin(span, Role::Generated)
            .assume(direction, &self.given.condition(direction));
        let body = [vec![given], rest].concat();
        let obligation = Obligation { direction, bound: None, body, inputs: Vec::new() };
        let name = format!("for `{}`, {name}", self.rule);
        self.lowering.premises.push(Premise { name, span, obligation, lenient: false });
    }

    pub fn holds(&mut self, name: &str, fact: &Expr) {
        let origin = self.lowering.origin(self.site.span, Role::Generated);
        self.add(name, Direction::Lower, vec![origin.value(&fact.condition(Direction::Lower))]);
    }

    pub fn finite(&mut self, name: &str, expr: &Expr) {
        self.holds(name, &expr.binary(BinaryOp::Lt, &Expr::infinity(expr.span)));
    }

    pub fn at_most(&mut self, name: &str, small: Named, large: Named) {
        let side = |name| self.lowering.origin(self.site.span, Role::Side(name));
        let rest =
            vec![side(small.0).assume(Direction::Lower, small.1), side(large.0).value(large.1)];
        self.add(name, Direction::Lower, rest);
    }

    pub fn step(&mut self, name: &str, step: Step) {
        let Step { direction, bound, after, rewards, remembered } = step;
        let origin = |role| self.lowering.origin(self.site.span, role);
        let mut rest = vec![origin(Role::Side(bound.0)).assume(direction, bound.1)];
        rest.extend(remembered.map(|(var, value)| origin(Role::Generated).assign(var, value)));
        let end = origin(Role::Side(after.0)).value(after.1);
        let pass = Pass::Iteration { rewards };
        rest.extend(
            self.lowering.in_pass(pass, direction, |lowering| lowering.block(self.site.body)),
        );
        rest.push(end);
        self.add(name, direction, rest);
    }
}

impl Lowering<'_> {
    /// Reports the statements that `rule` does not cover. It covers assignments, sampling,
    /// branches, rewards, and finite choices in the directions `choices`.
    pub(super) fn covers_body(&mut self, site: &Site, rule: &str, choices: &[Direction]) -> bool {
        let mut covered = true;
        for stmt in statements(site.body) {
            let finite = |vars: &[Var]| vars.iter().all(|var| var.ty == Type::Bool);
            let allowed = match &stmt.kind {
                StmtKind::Choice(Choice::Extreme(direction), ..) => choices.contains(direction),
                StmtKind::Havoc(direction, vars) => choices.contains(direction) && finite(vars),
                StmtKind::Arbitrary(_) => !choices.is_empty() && finite(stmt.targets()),
                _ => is_probabilistic(stmt),
            };
            if !allowed {
                covered = false;
                let message =
                    format!("`{rule}` does not cover {} in the loop body", describe(stmt));
                let kinds = match choices {
                    [] => "and rewards",
                    [_] => "rewards, `if ⊓` and `havoc` of Booleans",
                    _ => "rewards, `if ⊓`, `if ⊔` and `havoc` or `cohavoc` of Booleans",
                };
                let error = Diagnostic::error(head_of(stmt), message)
                    .with_related(site.span, "the rule is applied here")
                    .with_help(format!("it covers assignments, sampling, branches, {kinds}"));
                self.report(error);
            }
        }
        covered
    }
}

fn is_probabilistic(stmt: &Stmt) -> bool {
    use StmtKind::*;
    matches!(
        stmt.kind,
        Declare(_) | Assign(..) | Sample(..) | SampleReal { .. } | Reward(_) | If(..) | Marked(..)
    )
}
