//! `@strengthen`: lower bounds for loops that may diverge, after Feng et al. (OOPSLA 2023).

use super::core::Block;
use super::guardrails::Approximation;
use super::lowering::{Lowering, Site};
use super::origin::Role;
use crate::source::Span;
use crate::syntax::{BinaryOp, Direction};
use crate::types::{Clause, Loop, Rule};

const REAL_EXIT: Role = Role::InPlace {
    operand: "exit condition",
    failure: "runs that leave only through the strengthened guard count 0",
};

impl Lowering<'_> {
    /// `while G && H { B }; assert ?(!G)`, with `rule` applied to that loop.
    pub(super) fn strengthen(
        &mut self,
        looping: &Loop,
        strengthening: &Clause,
        rule: &Rule,
        span: Span,
    ) -> Block {
        self.approximate(Approximation {
            span: strengthening.span,
            side: Some(Direction::Lower),
            explanation: "`@strengthen` under-approximates".into(),
            advice: format!("{}, without `@strengthen`", self.rules_for(Direction::Upper)),
        });
        let mut site = Site::new(looping, span);
        let exit = site.exit().condition(Direction::Lower);
        site.guard = site.guard.binary(BinaryOp::And, &strengthening.expr);
        let known = self.corollaries.len();
        let mut block = self.apply_rule(&site, rule);
        // What the rule proves in passing is about the strengthened loop.
        self.corollaries.truncate(known);
        block.push(self.origin(strengthening.span, REAL_EXIT).assert(Direction::Lower, &exit));
        block
    }
}
