//! `@omega_invariant`: a sequence that follows the iteration towards the fixed point.

use super::core::Block;
use super::lowering::{Lowering, Site};
use super::origin::Role;
use crate::syntax::{BinaryOp, Choice, Quantifier};
use crate::types::{Expr, ExprKind, Type, Var};

const START: Role = Role::InPlace {
    operand: "invariant at index 0",
    failure: "the ω-invariant may not start within one iteration of the terminator",
};
const STEP: Role = Role::InPlace {
    operand: "invariant at the next index",
    failure: "the ω-invariant may advance faster than the loop",
};
const LIMIT: Role = Role::InPlace {
    operand: "limit of the invariant",
    failure: "the limit of the ω-invariant may not reach the bound on entry",
};

impl Lowering<'_> {
    /// For a least fixed point, and dually for a greatest one:
    ///
    /// ```text
    /// assert sup n. I[n]; havoc M
    /// if ⊓ { compare I[0]; if G { B; value t } }
    /// else { havoc n; compare I[n + 1]; if G { B; value I[n] } }
    /// ```
    pub(super) fn omega(
        &mut self,
        site: &Site,
        index: &Var,
        invariant: &Expr,
        terminator: Option<&Expr>,
    ) -> Block {
        let span = site.span;
        let terminator = terminator.cloned().unwrap_or_else(|| self.default_terminator(span));
        let start_side = self.terminator_side(&terminator);
        let side = match self.calculus {
            Some(calculus) => calculus.induction_side().dual(),
            None => start_side.unwrap_or(self.direction),
        };
        if start_side == Some(side) {
            self.approximates(span, "the ω-invariant", side);
        } else {
            self.reject_terminator(span, &terminator);
        }

        let limit = ExprKind::Quantified {
            quantifier: Quantifier::Extremum(side.dual()),
            vars: vec![index.clone()],
            triggers: Vec::new(),
            body: invariant.clone(),
        };
        let n = Var::new(&index.name, Type::UInt, index.span);
        let at = |position: &Expr| invariant.with(index, position);
        let generated = self.origin(span, Role::Generated);
        let body = self.block(site.body);
        let iteration = |then: &Expr| {
            generated.branch(
                &site.guard,
                [&body[..], &[generated.value(then)]].concat(),
                Block::new(),
            )
        };
        let start = vec![
            self.origin(span, START).compare(side, &at(&Expr::natural(0, span))),
            iteration(&terminator),
        ];
        let step = vec![
            generated.havoc(side, std::slice::from_ref(&n)),
            self.origin(span, STEP)
                .compare(side, &at(&n.expr().binary(BinaryOp::Add, &Expr::natural(1, span)))),
            iteration(&at(&n.expr())),
        ];
        vec![
            self.origin(span, LIMIT).assert(side, &Expr::new(limit, Type::EUReal, invariant.span)),
            generated.havoc(side, &site.modified),
            self.origin(span, Role::Premises).choice(Choice::Extreme(side), start, step),
        ]
    }
}
