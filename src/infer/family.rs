//! The kinds of proof and refutation that `@auto` tries, each as a sequence of attempts.

use std::collections::VecDeque;

use super::draft::Draft;
use super::invariants::{self, Synthesiser};
use super::shape::{LINEAR, QUADRATIC, Shape};
use super::template::{Aim, Coefficients};
use crate::base::Budget;
use crate::syntax::Direction;
use crate::types::{Calculus, Expr, Rule};
use crate::verify::{Outcome, Verdict};

const MAX_K: u64 = 64;
const MAX_DEPTH: u64 = 1000;

#[derive(Debug, Clone, Copy)]
enum Attempt {
    /// k-induction on the specification.
    Induction(u64),
    /// Unrolling to this depth, as an approximation from this side.
    Unrolling(u64, Direction),
    Template(Shape),
}

pub struct Family {
    /// What a report calls it, before the number that was reached.
    name: &'static str,
    /// Of the time, relative to the others.
    pub share: u32,
    attempts: VecDeque<Attempt>,
    reached: u64,
}

/// Rules that decide the procedure, and their outcome.
pub type Decision = (Vec<Rule>, Outcome);

/// 1, 2, 3, …, with steps that grow to a `1 / divisor` of the value.
fn growing(divisor: u64, limit: u64) -> impl Iterator<Item = u64> {
    let next =
        move |&value: &u64| (value < limit).then(|| limit.min(value + (value / divisor).max(1)));
    std::iter::successors(Some(1), next)
}

impl Family {
    /// The families that can decide this procedure, cheapest first.
    pub fn all(draft: &Draft) -> Vec<Family> {
        let proc = draft.proc();
        let direction = proc.direction;
        let inducts = proc.calculus.is_none_or(|calculus| calculus.induction_side() == direction);
        let specified = draft.holes.iter().all(|hole| hole.specification.is_some());
        let family = |name, share, attempts: Vec<Attempt>| Family {
            name,
            share,
            attempts: attempts.into(),
            reached: 0,
        };
        let unrolling =
            |side| growing(2, MAX_DEPTH).map(|depth| Attempt::Unrolling(depth, side)).collect();
        let templates = LINEAR.into_iter().chain(QUADRATIC).map(Attempt::Template).collect();
        let induction = growing(4, MAX_K).map(Attempt::Induction).collect();
        let families = [
            (inducts && specified, family("k-induction on the pre, up to k =", 3, induction)),
            (inducts, family("linear and quadratic templates:", 6, templates)),
            (
                true,
                family(
                    "unrolling for a counterexample, up to depth",
                    3,
                    unrolling(direction.dual()),
                ),
            ),
            (true, family("unrolling for a proof, up to depth", 1, unrolling(direction))),
        ];
        families.into_iter().filter_map(|(applies, family)| applies.then_some(family)).collect()
    }

    pub fn is_exhausted(&self) -> bool {
        self.attempts.is_empty()
    }

    pub fn summary(&self) -> String {
        format!("tried {} {}", self.name, self.reached)
    }

    /// Makes the next attempt. If the budget ends first, that raises a `Stop` and the attempt stays.
    pub fn advance(
        &mut self,
        draft: &mut Draft,
        synthesiser: &mut Synthesiser,
        budget: &Budget,
    ) -> Option<Decision> {
        let attempt = *self.attempts.front()?;
        let checked = attempt.rules(draft, synthesiser, budget).map(|rules| {
            let outcome = draft.check(&rules, budget);
            (rules, outcome)
        });
        self.attempts.pop_front();
        self.reached = match attempt {
            Attempt::Induction(size) | Attempt::Unrolling(size, _) => size,
            Attempt::Template(_) => self.reached + 1,
        };
        let (rules, outcome) = checked?;
        match (&outcome.verdict, attempt) {
            (
                Verdict::Verified | Verdict::Refuted { of_property: true, .. } | Verdict::Bug(_),
                _,
            ) => {
                return Some((rules, outcome));
            }
            // Something else in the procedure errs on the wrong side, at any depth.
            (Verdict::Refuted { .. }, Attempt::Unrolling(_, side))
                if side != draft.proc().direction =>
            {
                self.attempts.clear()
            }
            _ => {}
        }
        None
    }

    /// After an attempt ran out of time. The next template may be easier; a larger depth is not.
    pub fn postpone(&mut self) {
        if matches!(self.attempts.front(), Some(Attempt::Template(_))) {
            self.attempts.rotate_left(1);
        }
    }

    /// After an attempt met a limit that more time does not lift.
    pub fn skip(&mut self) {
        if !matches!(self.attempts.pop_front(), Some(Attempt::Template(_))) {
            self.attempts.clear();
        }
    }
}

impl Attempt {
    fn rules(
        self,
        draft: &mut Draft,
        synthesiser: &mut Synthesiser,
        budget: &Budget,
    ) -> Option<Vec<Rule>> {
        let holes = draft.holes.iter();
        match self {
            Attempt::Induction(k) => holes
                .map(|hole| Some(Rule::Induction { k, invariant: hole.specification.clone()? }))
                .collect(),
            Attempt::Unrolling(depth, side) => {
                // Under `@wlp`, the default is 1, or ∞ if that is read as `@uwlp`.
                let is_default =
                    (draft.proc().calculus, side) == (Some(Calculus::Wlp), Direction::Upper);
                let terminator = |span| (!is_default).then(|| Expr::neutral(side.dual(), span));
                Some(
                    holes
                        .map(|hole| Rule::Unroll { depth, terminator: terminator(hole.span) })
                        .collect(),
                )
            }
            Attempt::Template(shape) => {
                let (found, _) = synthesiser.solve(
                    draft,
                    shape,
                    Coefficients::default(),
                    &Aim::default(),
                    budget,
                )?;
                Some(invariants::with_fewer_facts(draft, found, budget))
            }
        }
    }
}
