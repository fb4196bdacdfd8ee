//! Counterexample-guided synthesis of coefficients, after Batz et al. (TACAS 2023).

use super::parametric::Parametric;
use super::region::Requirement;
use super::simplex::{Row, Simplex};
use super::trace::{Lesson, lesson};
use crate::base::Rational;
use crate::types::Value;

/// Candidates that the verifier sees.
const MAX_ROUNDS: usize = 150;

/// Counterexamples that tell of nothing but their own state. These may converge for ever.
const MAX_LONE_STATES: usize = 40;

/// The best coefficients in `space` for which all goals hold. Only those that cost less than
/// `ceiling` count.
pub fn synthesise(
    goals: &mut Parametric,
    space: &mut Simplex,
    ceiling: Option<&[Rational]>,
) -> Option<Vec<Rational>> {
    let budget = goals.terms.budget.clone();
    let mut requirements: Vec<Requirement> = Vec::new();
    let mut lone_states = 0;
    for _ in 0..MAX_ROUNDS {
        let candidate = loop {
            let candidate = space.solve(&budget)?;
            if ceiling.is_some_and(|ceiling| space.cost() >= ceiling) {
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
            let Lesson { at_state, around_state } = lesson(goals, failure)?;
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
