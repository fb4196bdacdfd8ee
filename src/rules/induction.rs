//! `@invariant` and `@k_induction`.

use std::sync::Arc;

use super::core::{Block, Repeat, StmtKind};
use super::lowering::{Lowering, Site};
use super::origin::Role;
use crate::types::{Calculus, Expr};

impl Lowering<'_> {
    /// For a greatest fixed point, and dually for a least one:
    ///
    /// ```text
    /// assert I; havoc M; compare I; if G { B; step(k - 1) }
    /// step(0) = value I
    /// step(j) = coassert I; if G { B; step(j - 1) }
    /// ```
    pub(super) fn induction(&mut self, site: &Site, k: u64, invariant: &Expr) -> Block {
        let side = self.induction_side();
        self.approximates(site.span, "induction", side);
        if self.calculus == Some(Calculus::Wlp) {
            self.require_at_most_one(site.span, "invariant", invariant);
        }
        let origin = |role| self.origin(site.span, role);
        let [generated, entry, assumed, kept, guard] = [
            Role::Generated,
            Role::InvariantOnEntry,
            Role::InvariantAssumed,
            Role::InvariantKept,
            Role::InductionGuard,
        ]
        .map(origin);

        let mut iteration = self.block(site.body);
        let last = vec![kept.value(invariant)];
        if k == 1 {
            iteration.extend(last);
        } else {
            let (head, body) =
                (vec![generated.assert(side.dual(), invariant)], Arc::new(iteration.clone()));
            let repeat = Repeat { count: k - 1, head, guard: site.guard.clone(), body, last };
            iteration.push(generated.stmt(StmtKind::Repeat(repeat.into())));
        }
        vec![
            entry.assert(side, invariant),
            generated.havoc(side, &site.modified),
            assumed.compare(side, invariant),
            guard.branch(&site.guard, iteration, Block::new()),
        ]
    }
}
