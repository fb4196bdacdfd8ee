//! `@past`: finite expected runtime, after Chakarov and Sankaranarayanan (CAV 2013).

use super::core::{Block, StmtKind};
use super::guardrails::Approximation;
use super::lowering::{Lowering, Site};
use super::origin::Role;
use super::premise::{Premises, Step};
use crate::base::Rational;
use crate::syntax::BinaryOp::Add;
use crate::syntax::Direction::{self, Lower, Upper};
use crate::types::{Calculus, Expr};

impl Lowering<'_> {
    /// In a proc `havoc M; assume ?(!G)`; in a coproc `reward I` and then the dual.
    pub(super) fn past(
        &mut self,
        site: &Site,
        ranking: &Expr,
        epsilon: &Rational,
        threshold: &Rational,
    ) -> Block {
        if !self.covers_body(site, "@past", &[Lower, Upper]) {
            return Block::new();
        }
        if self.direction == Upper && self.calculus == Some(Calculus::Uwlp) {
            let explanation =
                "under `@uwlp` a run that never ends counts ∞, even with probability 0";
            self.approximate(Approximation::unknown(site.span, explanation, self.rules_for(Upper)));
        } else {
            self.approximates(site.span, "`@past`", self.direction);
        }
        let [epsilon, threshold] =
            [epsilon, threshold].map(|value| Expr::number(value.clone(), site.span));
        let named_ranking = ("ranking function", ranking);

        let given = Expr::bool(true, site.span);
        let mut premises = Premises { lowering: self, site, rule: "@past", given };
        premises.finite("the ranking function is finite", ranking);
        premises.given = site.exit();
        premises.at_most(
            "the ranking function is at most K once the loop has ended",
            named_ranking,
            ("K", &threshold),
        );
        premises.given = site.guard.clone();
        premises.at_most(
            "the ranking function is at least K while the loop runs",
            ("K", &threshold),
            named_ranking,
        );
        premises.step(
            "an iteration lowers the ranking function by ε more than its reward, in expectation",
            Step {
                direction: Upper,
                bound: named_ranking,
                after: ("ε plus the expected reward and next rank", &ranking.binary(Add, &epsilon)),
                rewards: true,
                remembered: None,
            },
        );
        let (rank, step) = (self.show(ranking), self.show(&epsilon));
        self.corollaries
            .push(format!("the loop runs at most {rank} / {step} times in expectation"));

        let reward =
            self.origin(site.span, Role::Generated).stmt(StmtKind::Reward(ranking.clone()));
        let mut block = self.direction.pick(Block::new(), vec![reward]);
        block.extend(self.any_exit_state(site, self.direction));
        block
    }

    /// What is left of a loop that surely ends: `havoc M; assume ?(!G)`, or its dual.
    pub(super) fn any_exit_state(&self, site: &Site, side: Direction) -> Block {
        let generated = self.origin(site.span, Role::Generated);
        vec![
            generated.havoc(side, &site.modified),
            generated.assume(side, &site.exit().condition(side)),
        ]
    }
}
