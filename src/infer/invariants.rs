//! Invariants of one shape for all holes of a procedure.

use super::draft::Draft;
use super::parametric::Parametric;
use super::shape::Shape;

use super::synthesis::synthesise;
use super::template::{Aim, Coefficients, Template};
use super::{exprs, facts};
use crate::base::{Budget, Rational, Stop};
use crate::rules::{Obligation, Plan};
use crate::source::Span;
use crate::syntax::{BinaryOp, Direction};
use crate::types::{Expr, Rule};

/// The tableau is quadratic in this.
const MAX_COEFFICIENTS: usize = 600;

/// An expectation that applies where the facts hold, and claims nothing elsewhere.
#[derive(Clone)]
pub struct Invariant {
    pub facts: Vec<Expr>,
    pub value: Expr,
}

impl Invariant {
    fn rule(&self, direction: Direction) -> Rule {
        let span = self.value.span;
        let nothing = Expr::neutral(direction.dual(), span);
        Rule::Induction {
            k: 1,
            invariant: exprs::ite(&all(&self.facts, span), &self.value, &nothing),
        }
    }
}

fn all(facts: &[Expr], span: Span) -> Expr {
    let joined = facts.iter().cloned().reduce(|a, b| a.binary(BinaryOp::And, &b));
    joined.unwrap_or_else(|| Expr::bool(true, span))
}

pub fn rules(draft: &Draft, invariants: &[Invariant]) -> Vec<Rule> {
    invariants.iter().map(|invariant| invariant.rule(draft.proc().direction)).collect()
}

/// The same proof without the facts that it does not need, as far as the budget lasts.
pub fn with_fewer_facts(
    draft: &mut Draft,
    mut invariants: Vec<Invariant>,
    budget: &Budget,
) -> Vec<Rule> {
    let mut keep_if_proof = |invariants: &mut Vec<Invariant>, change: &dyn Fn(&mut [Invariant])| {
        let mut fewer = invariants.clone();
        change(&mut fewer);
        let proves = || draft.check(&rules(draft, &fewer), budget).verdict.is_verified();
        if Stop::catch(proves) == Ok(true) {
            *invariants = fewer;
        }
    };
    if invariants.iter().any(|invariant| invariant.facts.len() > 1) {
        keep_if_proof(&mut invariants, &|all| all.iter_mut().for_each(|one| one.facts.clear()));
    }
    // An inner or later loop goes first, since its facts may rest on those before it.
    for hole in (0..invariants.len()).rev() {
        for fact in (0..invariants[hole].facts.len()).rev() {
            keep_if_proof(&mut invariants, &|all| drop(all[hole].facts.remove(fact)));
        }
    }
    rules(draft, &invariants)
}

/// What the searches for one procedure share.
#[derive(Default)]
pub struct Synthesiser {
    /// For each hole, once they are needed.
    facts: Option<Vec<Vec<Expr>>>,
}

/// The invariants, and the values of all coefficients.
pub type Solution = (Vec<Invariant>, Vec<Rational>);

impl Synthesiser {
    /// `coefficients` has those that the procedure mentions already.
    pub fn solve(
        &mut self,
        draft: &mut Draft,
        shape: Shape,
        mut coefficients: Coefficients,
        aim: &Aim,
        budget: &Budget,
    ) -> Option<Solution> {
        let facts = match shape.facts {
            true => self.facts(draft, budget),
            false => vec![Vec::new(); draft.holes.len()],
        };
        let direction = draft.proc().direction;
        let templates: Vec<Template> = draft
            .holes
            .iter()
            .map(|hole| shape.template(hole, direction, &mut coefficients))
            .collect();
        if coefficients.vars.len() > MAX_COEFFICIENTS {
            return None;
        }

        let (mut symbolic, mut sides) = (Vec::new(), Vec::new());
        for ((hole, template), facts) in draft.holes.iter().zip(&templates).zip(&facts) {
            let given = all(facts, hole.span);
            let nothing = Template::Fixed(Expr::neutral(direction.dual(), hole.span));
            let invariant =
                Template::split(&given, Template::Fixed(template.symbolic(&coefficients)), nothing);
            symbolic.push(Rule::Induction { k: 1, invariant: invariant.symbolic(&coefficients) });
            // A lower bound only gains from truncation: `L ≤ Φ(L)` gives `max(L, 0) ≤ Φ(max(L, 0))`.
            if direction == Direction::Upper {
                sides.extend(template.non_negative(&coefficients, &given));
            }
        }
        let plan = reading(draft.plan(&symbolic)?, draft, budget);
        let premises = plan.premises.iter().map(|premise| &premise.obligation);
        let obligations: Vec<&Obligation> = premises.chain(&sides).chain([&plan.claim]).collect();
        let options = &draft.settings.solver;
        let mut goals =
            Parametric::new(&draft.program, options, &obligations, &coefficients.vars, budget);
        let values = synthesise(&mut goals, &coefficients, aim, direction.dual())?;

        let span = draft.proc().name_span;
        let invariant = |(template, facts): (&Template, _)| Invariant {
            facts,
            value: template.instance(&values, span),
        };
        Some((templates.iter().zip(facts).map(invariant).collect(), values))
    }

    fn facts(&mut self, draft: &mut Draft, budget: &Budget) -> Vec<Vec<Expr>> {
        // If the search for them runs out of time, later shapes do without.
        let known = self.facts.replace(vec![Vec::new(); draft.holes.len()]);
        self.facts.insert(known.unwrap_or_else(|| facts::find(draft, budget))).clone()
    }
}

/// The plan that `verify` will follow: under `@wlp`, that of `@uwlp` if the post can exceed 1.
fn reading(mut plan: Plan, draft: &Draft, budget: &Budget) -> Plan {
    let Some((bounded_post, unbounded)) = plan.unbounded.take().map(|both| *both) else {
        return plan;
    };
    let obligations = [&bounded_post.obligation];
    let mut goals =
        Parametric::new(&draft.program, &draft.settings.solver, &obligations, &[], budget);
    if goals.failures(&[]).is_some_and(|failures| !failures.is_empty()) { unbounded } else { plan }
}
