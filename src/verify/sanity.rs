//! Warnings about proofs that hold for the wrong reason, and about values out of range.
//!
//! Each check has a small budget that is counted in steps, and stays quiet when it is undecided.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::counterexample::{Assignment, Counterexample};
use super::obligation::Checker;
use super::switchboard::{Status, Switchboard};
use crate::logic::Terms;
use crate::rules::{Obligation, Plan};
use crate::slicing::{Concern, probed};
use crate::solve::Solver;
use crate::source::{Diagnostic, Span};
use crate::types::dependencies;
use crate::vc::Theory;

const STEPS: u64 = 300_000;

/// Only a backstop, for work that Z3 does not count.
const TIME: Duration = Duration::from_secs(2);

/// For each set of axioms checked so far, whether it is contradictory.
#[derive(Debug, Default)]
pub struct Consistency(Mutex<FxHashMap<Vec<usize>, bool>>);

impl Checker<'_> {
    /// Vacuity is of interest only if the procedure is `verified`.
    pub(super) fn sanity_warnings(
        &mut self,
        plan: &Plan,
        verified: bool,
        consistency: &Consistency,
    ) -> Vec<Diagnostic> {
        if let Some(warning) =
            verified.then(|| self.contradictory_axioms(plan, consistency)).flatten()
        {
            return vec![warning];
        }
        let mut warnings = Vec::new();
        let iterations = plan
            .premises
            .iter()
            .filter(|premise| !premise.lenient)
            .map(|premise| (&premise.obligation, false));
        for (obligation, vacuity) in [(&plan.claim, verified)].into_iter().chain(iterations) {
            self.aside(TIME, true, |checker| checker.probe(obligation, vacuity, &mut warnings));
        }
        warnings
    }

    fn contradictory_axioms(
        &mut self,
        plan: &Plan,
        consistency: &Consistency,
    ) -> Option<Diagnostic> {
        let program = self.program;
        let exprs = || {
            plan.premises
                .iter()
                .map(|premise| &premise.obligation)
                .chain([&plan.claim])
                .flat_map(Obligation::exprs)
        };
        let axioms = dependencies(program, exprs()).axioms;
        let (first, others) = axioms.split_first()?;
        let checked = || consistency.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = checked().get(&axioms).copied();
        let contradictory = known.unwrap_or_else(|| {
            let answer = self.aside(TIME, true, |checker| {
                let mut terms = Terms::new(checker.budget.clone());
                let theory = Theory::of(
                    program,
                    &mut terms,
                    axioms.iter().map(|&axiom| &program.axioms[axiom].fact),
                );
                Solver::new(program, &theory, &checker.settings.solver)
                    .finds_contradiction(&mut terms)
            });
            answer == Some(true)
        });
        checked().insert(axioms.clone(), contradictory);

        let axiom = &program.axioms[*first];
        let message = match others {
            [] => format!("the axiom `{}` is contradictory", axiom.name),
            _ => "these axioms are contradictory".into(),
        };
        let warning = Diagnostic::warning(axiom.name_span, message)
            .with_help("every procedure that uses their funcs verifies, whatever it claims");
        let with_others = |warning: Diagnostic, &other: &usize| {
            warning.with_related(program.axioms[other].name_span, "together with this one")
        };
        contradictory.then(|| others.iter().take(8).fold(warning, with_others))
    }

    fn probe(&mut self, obligation: &Obligation, vacuity: bool, warnings: &mut Vec<Diagnostic>) {
        let (shadow, probes) = probed(self.program, obligation);
        let is_range = |concern: Concern| {
            matches!(concern, Concern::DivisorZero | Concern::ProbabilityAboveOne)
        };
        if !probes.keys().any(|(concern, _)| vacuity || is_range(*concern)) {
            return;
        }
        let mut conditions = self.conditions(&shadow);
        conditions.terms.limit_steps(STEPS);
        let mut board = Switchboard::new(conditions, probes.values());
        let mut ask = |board: &mut Switchboard, key: (Concern, Span)| {
            board.status(self, &probes.keys().map(|other| *other == key).collect::<Vec<_>>())
        };

        for &(concern, span) in probes.keys() {
            if concern == Concern::AssumptionReached
                || !(vacuity || is_range(concern))
                || warnings.iter().any(|warning| warning.span == span)
            {
                continue;
            }
            let warning = match (concern, ask(&mut board, (concern, span))) {
                (Concern::PresPassed, Status::Holds) => {
                    let message = format!(
                        "the pre is {} in every state, so nothing is claimed",
                        obligation.direction.pick("0", "∞")
                    );
                    return warnings.push(Diagnostic::warning(span, message));
                }
                (Concern::AssumptionPassed, Status::Holds)
                    if matches!(
                        ask(&mut board, (Concern::AssumptionReached, span)),
                        Status::Fails(..)
                    ) =>
                {
                    Diagnostic::warning(span, "no run passes this assumption")
                        .with_help("what follows it is not checked")
                }
                (
                    Concern::DivisorZero | Concern::ProbabilityAboveOne,
                    Status::Fails(goal, model),
                ) => {
                    let (message, effect) = match concern {
                        Concern::DivisorZero => {
                            ("this divisor can be 0", "the result is then unspecified")
                        }
                        _ => ("this probability can exceed 1", "`flip` then uses 1"),
                    };
                    let state =
                        Counterexample::new(&mut board.conditions, &board.goals[goal], &model);
                    let shown =
                        Assignment::list(&[state.inputs, state.functions, state.state].concat());
                    let example =
                        if shown.is_empty() { shown } else { format!(", as for {shown}") };
                    Diagnostic::warning(span, message).with_help(format!("{effect}{example}"))
                }
                _ => continue,
            };
            warnings.push(warning);
        }
    }
}
