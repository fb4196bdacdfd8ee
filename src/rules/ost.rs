//! `@ost`: lower bounds by optional stopping, after Hark, Kaminski, Giesl and Katoen (POPL 2020).

use super::core::Block;
use super::lowering::{Lowering, Pass, Site};
use super::origin::Role;
use super::premise::{Premises, Step};
use crate::base::Rational;
use crate::syntax::BinaryOp::{Add, Sub};
use crate::syntax::Direction::{Lower, Upper};
use crate::types::{Expr, Type, Var};

const POST: Role = Role::InPlace {
    operand: "post of `@ost`",
    failure: "the post of `@ost` may exceed the value of what follows the loop",
};

impl Lowering<'_> {
    /// `assert I; havoc M; assume ?(!G); compare f`
    pub(super) fn optional_stopping(
        &mut self,
        site: &Site,
        invariant: &Expr,
        runtime: &Expr,
        difference: &Rational,
        post: &Expr,
    ) -> Block {
        if !self.covers_body(site, "@ost", &[]) {
            return Block::new();
        }
        self.approximates(site.span, "`@ost`", Lower);
        let given = Expr::bool(true, site.span);
        let mut premises = Premises { lowering: self, site, rule: "@ost", given };
        premises.finite("the invariant is finite", invariant);
        premises.finite("the runtime bound is finite", runtime);

        premises.given = site.guard.clone();
        let step = |direction, bound, after| Step {
            direction,
            bound,
            after,
            rewards: true,
            remembered: None,
        };
        let one_more = runtime.binary(Add, &Expr::natural(1, site.span));
        premises.step(
            "an iteration lowers the runtime bound by 1 in expectation",
            Step {
                rewards: false,
                ..step(
                    Upper,
                    ("runtime bound", runtime),
                    ("1 plus its expected next value", &one_more),
                )
            },
        );
        premises.step(
            "the invariant does not shrink in expectation",
            step(Lower, ("invariant", invariant), ("expected reward and next value", invariant)),
        );
        let before = Var::new("invariant_before", Type::EUReal, site.span);
        let distance = invariant
            .binary(Sub, &before.expr())
            .binary(Add, &before.expr().binary(Sub, invariant));
        let limit = Expr::number(difference.clone(), site.span);
        premises.step(
            "an iteration changes the invariant by at most c in expectation",
            Step {
                remembered: Some((&before, invariant)),
                ..step(Upper, ("c", &limit), ("expected reward and change", &distance))
            },
        );
        premises.given = site.exit();
        premises.at_most(
            "the invariant is at most the post once the loop has ended",
            ("invariant", invariant),
            ("post of `@ost`", post),
        );

        let exit = self.any_exit_state(site, Lower);
        // The invariant may be positive through rewards alone, so it shows no possibility.
        if self.pass == Pass::Possibility {
            return exit;
        }
        let entry = self.origin(site.span, Role::InvariantOnEntry).assert(Lower, invariant);
        [vec![entry], exit, vec![self.origin(site.span, POST).compare(Lower, post)]].concat()
    }
}
