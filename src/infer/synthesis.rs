//! Counterexample-guided synthesis of coefficients, after Batz et al. (TACAS 2023).

use super::parametric::Parametric;
use super::region::Requirement;
use super::simplex::{Row, Simplex};
use super::template::{Aim, Coefficients};
use super::trace::{Lesson, Pick, Policy, lesson};
use crate::base::Rational;
use crate::syntax::Direction;
use crate::types::Value;

/// Candidates that the verifier sees.
const MAX_ROUNDS: usize = 150;

/// Counterexamples that tell of nothing but their own state. These may converge for ever.
const MAX_LONE_STATES: usize = 40;

/// The best coefficients for which all goals hold. The extremum `favourable` helps the bound.
pub fn synthesise(
    goals: &mut Parametric,
    coefficients: &Coefficients,
    aim: &Aim,
    favourable: Direction,
) -> Option<Vec<Rational>> {
    for pick in [Pick::Best, Pick::First, Pick::Second] {
        let mut policy = Policy { favourable, pick, used: false };
        let found = refine(goals, coefficients.space(aim), aim.ceiling.as_deref(), &mut policy);
        if found.is_some() || !policy.used {
            return found;
        }
    }
    None
}

fn refine(
    goals: &mut Parametric,
    mut space: Simplex,
    ceiling: Option<&[Rational]>,
    policy: &mut Policy,
) -> Option<Vec<Rational>> {
    let budget = goals.terms.budget.clone();
    let mut requirements: Vec<Requirement> = Vec::new();
    let mut lone_states = 0;
    for _ in 0..MAX_ROUNDS {
        let candidate = loop {
            let candidate = space.solve(&budget)?;
            if ceiling.is_some_and(|ceiling| space.cost()[..ceiling.len()] >= *ceiling) {
                return None;
            }
            let cuts = requirements.iter_mut().filter_map(|known| known.cut(&candidate, &budget));
            let cuts: Vec<Row> = cuts.collect();
            if cuts.is_empty() {
                break candidate;
            }
            cuts.iter().for_each(|cut| space.require(cut));
        };

        let values: Vec<Value> = candidate.iter().cloned().map(Value::Number).collect();
        let failures = goals.failures(&values)?;
        if failures.is_empty() {
            return Some(candidate);
        }
        let mut excluded = false;
        for failure in &failures {
            let Lesson { at_state, around_state } = lesson(goals, failure, policy)?;
            excluded |= at_state.at(&candidate).is_negative();
            space.require(&at_state);
            lone_states += usize::from(around_state.is_none());
            requirements.extend(around_state);
        }
        if !excluded || lone_states > MAX_LONE_STATES {
            return None;
        }
    }
    None
}
