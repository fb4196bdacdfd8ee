//! `@cwp`: conditional expectations `N / D`, with `N = wp(post)` and `D = wlp(1)`, after Olmedo et
//! al. (TOPLAS 2018).

use super::core::{Block, StmtKind as Core};
use super::lowering::{Lowering, Pass, Site};
use super::origin::Role;
use super::plan::{Obligation, Premise, combined};
use crate::source::{Diagnostic, Span};
use crate::syntax::{BinaryOp, Choice, Direction};
use crate::types::{Calculus, Expr, Loop, Rule, Stmt, StmtKind, describe, head_of, statements};

impl Lowering<'_> {
    /// `pre · D ≤ N` in a proc and `N ≤ pre · D` in a coproc, wherever `pre` is not trivial.
    pub(super) fn conditional_claim(&mut self) -> Obligation {
        self.reject_nondeterminism();
        let (direction, span) = (self.direction, self.proc.name_span);
        let generated = self.origin(span, Role::Generated);
        let pre = combined(self.proc, &self.proc.pres);
        let trivial = Expr::neutral(direction.dual(), span);
        let claims = pre.binary(BinaryOp::Ne, &trivial);
        let one = generated.value(&Expr::natural(1, span));

        let numerator = [self.body(), self.posts()].concat();
        let evidence =
            [self.in_pass(Pass::Evidence, direction.dual(), Self::body), vec![one.clone()]]
                .concat();
        let possibility = match direction {
            Direction::Upper => evidence.clone(),
            Direction::Lower => {
                let known = (self.premises.len(), self.corollaries.len());
                let mut body = self.in_pass(Pass::Possibility, direction, Self::body);
                self.premises.truncate(known.0);
                self.corollaries.truncate(known.1);
                // An ω-invariant is written for the post, and may prove nothing about 1.
                body.push(generated.choice(
                    Choice::Extreme(Direction::Upper),
                    vec![one],
                    self.posts(),
                ));
                // Without rewards, only a run that ends and passes can make `N` positive.
                let is_reward = |stmt: &Stmt| matches!(stmt.kind, StmtKind::Reward(_));
                match statements(self.typed_body()).any(is_reward) {
                    true => body,
                    false => vec![generated.choice(
                        Choice::Extreme(Direction::Upper),
                        body,
                        numerator.clone(),
                    )],
                }
            }
        };
        let positive = vec![
            generated.assume(Direction::Lower, &claims.condition(Direction::Lower)),
            generated.stmt(Core::Validate(Direction::Upper)),
        ];
        let inputs = self.proc.inputs.clone();
        let body = [positive, possibility].concat();
        let obligation =
            Obligation { direction: Direction::Lower, bound: None, body, inputs: inputs.clone() };
        let name = "for `@cwp`, the observations hold with a probability above 0".into();
        self.premises.push(Premise { name, span, obligation, lenient: false });

        let scaled = [vec![generated.stmt(Core::Weigh(pre))], evidence].concat();
        let bound =
            vec![generated.branch(&claims, scaled, Block::new()), generated.value(&trivial)];
        Obligation {
            direction,
            bound: Some((bound, "pre times the evidence")),
            body: numerator,
            inputs,
        }
    }

    /// A loop's share in `D`.
    pub(super) fn evidence(&mut self, looping: &Loop, rule: &Rule, span: Span) -> Block {
        let outer = self.calculus.replace(Calculus::Wlp);
        let block = match (&looping.evidence, rule) {
            (Some(evidence), _) => {
                self.induction(&Site::new(looping, evidence.span), 1, &evidence.expr)
            }
            (None, Rule::Unroll { depth, .. }) => {
                self.unroll(&Site::new(looping, span), *depth, None)
            }
            // Without more to go on, the evidence is at most 1.
            (None, _) if self.direction == Direction::Upper => {
                self.unroll(&Site::new(looping, span), 0, None)
            }
            (None, _) => {
                let error = Diagnostic::error(looping.head, "under `@cwp`, this loop needs `@evidence(J)`")
                    .with_help("`J` is an invariant below the probability that no `observe` fails from here on");
                self.report(error);
                Block::new()
            }
        };
        self.calculus = outer;
        block
    }

    /// Choices in `N` and `D` would be resolved apart, which gives no quotient of one run.
    fn reject_nondeterminism(&mut self) {
        for stmt in statements(self.typed_body()) {
            use StmtKind::{Arbitrary, Call, Choice, Havoc};
            if matches!(stmt.kind, Arbitrary(_) | Call { .. } | Choice(..) | Havoc(..)) {
                self.report(Diagnostic::error(
                    head_of(stmt),
                    format!("`@cwp` does not cover {}", describe(stmt)),
                ));
            }
        }
    }
}
