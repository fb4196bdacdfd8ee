//! `@ast`: almost-sure termination, after McIver, Morgan, Kaminski and Katoen (POPL 2018).

use super::core::Block;
use super::lowering::{Lowering, Site};
use super::origin::Role;
use super::premise::{Premises, Step};
use crate::syntax::BinaryOp::{Add, And, Implies, Le, Lt, Mul, Or};
use crate::syntax::Direction::{Lower, Upper};
use crate::syntax::UnaryOp::Iverson;
use crate::types::{Expr, Type, Var};

impl Lowering<'_> {
    /// `assert ?(I); havoc M; assume ?(I && !G)`
    pub(super) fn almost_sure_termination(
        &mut self,
        site: &Site,
        invariant: &Expr,
        variant: &Expr,
        level: &Var,
        probability: &Expr,
        decrease: &Expr,
    ) -> Block {
        if !self.covers_body(site, "@ast", &[Lower]) {
            return Block::new();
        }
        self.approximates(site.span, "`@ast`", Lower);
        let given = invariant.binary(And, &site.guard);
        let mut premises = Premises { lowering: self, site, rule: "@ast", given };
        let [zero, one] = [0, 1].map(|value| Expr::natural(value, site.span));

        let in_range = zero.binary(Lt, probability).binary(And, &probability.binary(Le, &one));
        premises.holds("the probability is above 0 and at most 1", &in_range);
        premises.holds("the decrease is above 0", &zero.binary(Lt, decrease));
        let larger = Var::new(format!("{}'", level.name), Type::UReal, level.span).expr();
        let ordered = zero.binary(Lt, &level.expr()).binary(And, &level.expr().binary(Le, &larger));
        for (name, function) in [("probability", probability), ("decrease", decrease)] {
            let antitone =
                ordered.binary(Implies(Lower), &function.with(level, &larger).binary(Le, function));
            premises.holds(&format!("the {name} does not grow with `{}`", level.name), &antitone);
        }

        let step = |direction, bound, after| Step {
            direction,
            bound,
            after,
            rewards: false,
            remembered: None,
        };
        let kept = invariant.unary(Iverson);
        premises.step(
            "every iteration keeps the invariant",
            step(Lower, ("required probability", &one), ("probability of keeping it", &kept)),
        );
        let running_variant = site.guard.unary(Iverson).binary(Mul, variant);
        premises.step(
            "the variant does not grow in expectation",
            step(
                Upper,
                ("variant", variant),
                ("expected variant after one iteration", &running_variant),
            ),
        );
        let before = Var::new("variant_before", Type::UReal, site.span);
        let dropped =
            variant.binary(Add, &decrease.with(level, &before.expr())).binary(Le, &before.expr());
        let progress = site.exit().binary(Or, &dropped).unary(Iverson);
        let required = probability.with(level, variant);
        premises.step(
            "the loop ends or the variant drops by the decrease, with at least the given probability",
            Step {
                remembered: Some((&before, variant)),
                ..step(Lower, ("required probability", &required), ("probability of progress", &progress))
            },
        );

        let generated = self.origin(site.span, Role::Generated);
        vec![
            self.origin(site.span, Role::InvariantOnEntry)
                .assert(Lower, &invariant.condition(Lower)),
            generated.havoc(Lower, &site.modified),
            generated.assume(Lower, &invariant.binary(And, &site.exit()).condition(Lower)),
        ]
    }
}
