//! One obligation: its goals, small ones first.

use std::time::Duration;

use super::counterexample::{self, Counterexample};
use super::procedure::Settings;
use super::verdict::{Artifact, Outcome};
use crate::base::{Budget, Stop};
use crate::logic::{Term, Terms};
use crate::rules::Obligation;
use crate::solve::{Answer, Problem, Solver};
use crate::types::Program;
use crate::vc::{Goal, Goals, Theory};

/// A goal of at most this size is tried at once, for [`FIRST_TRY`]. The others wait, so that a
/// hard goal cannot hide an easy counterexample.
const SMALL_GOAL: u32 = 1000;
const FIRST_TRY: Duration = Duration::from_secs(3);

pub(super) enum Finding {
    Holds,
    /// Without `genuine`, the counterexample may not respect the definitions of funcs.
    Fails {
        counterexample: Box<Counterexample>,
        genuine: bool,
    },
    Unknown(String),
}

pub(super) struct Checker<'a> {
    pub program: &'a Program,
    pub settings: &'a Settings,
    pub budget: Budget,
    pub outcome: &'a mut Outcome,
}

/// An obligation as formulas.
pub(super) struct Conditions<'a> {
    pub program: &'a Program,
    pub obligation: &'a Obligation,
    pub terms: Terms,
    pub theory: Theory,
    pub goals: Goals<'a>,
}

impl<'a> Checker<'a> {
    pub fn conditions<'o>(&self, obligation: &'o Obligation) -> Conditions<'o>
    where
        'a: 'o,
    {
        let program = self.program;
        let mut terms = Terms::new(self.budget.clone());
        let theory = Theory::of(program, &mut terms, obligation.exprs());
        let goals = Goals::new(program, &mut terms, obligation, self.settings.solver.optimisations);
        Conditions { program, obligation, terms, theory, goals }
    }

    pub fn check(&mut self, obligation: &Obligation) -> Finding {
        let mut conditions = self.conditions(obligation);
        let finding = Stop::catch(|| self.check_goals(&mut conditions));
        self.outcome.states += conditions.goals.states();
        finding.unwrap_or_else(|stop| stop.raise())
    }

    fn check_goals(&mut self, conditions: &mut Conditions) -> Finding {
        let mut overall = Finding::Holds;
        let mut waiting = Vec::new();
        let mut any_goal = false;
        while let Some(goal) =
            tracing::info_span!("unfold").in_scope(|| conditions.goals.next(&mut conditions.terms))
        {
            any_goal = true;
            self.keep_theorem(conditions, goal.hypotheses, goal.violation);
            let tried = match conditions.terms.size(goal.violation) <= SMALL_GOAL
                && conditions.goals.has_more()
            {
                true => self.within(FIRST_TRY, |checker| checker.check_goal(conditions, &goal)),
                false => None,
            };
            match tried {
                Some(Finding::Holds) => {}
                Some(unknown @ Finding::Unknown(_)) => overall = unknown,
                Some(failure) => return failure,
                None => waiting.push(goal),
            }
            conditions.terms.budget = self.budget.clone();
        }
        if !any_goal {
            self.keep_theorem(conditions, Term::TRUE, Term::FALSE);
            let trivial = "(set-info :status unsat)\n(assert false)\n(check-sat)\n";
            self.outcome.artifacts.extend(
                self.settings.solver.keep_scripts.then(|| Artifact::Script(trivial.into())),
            );
            return if self.settings.skip_solving { skipped() } else { Finding::Holds };
        }
        waiting.sort_by_key(|goal| conditions.terms.size(goal.violation));
        for goal in waiting {
            match self.check_goal(conditions, &goal) {
                Finding::Holds => {}
                unknown @ Finding::Unknown(_) => overall = unknown,
                failure => return failure,
            }
        }
        overall
    }

    fn check_goal(&mut self, conditions: &mut Conditions, goal: &Goal) -> Finding {
        let wanted = counterexample::wanted_terms(conditions, goal);
        match self.decide(
            conditions,
            Problem { hypotheses: goal.hypotheses, violation: goal.violation, wanted: &wanted },
        ) {
            Answer::Proved => Finding::Holds,
            Answer::Refuted { mut model, genuine } => {
                model.complete(&conditions.terms, &wanted);
                // Z3 is not always told that a func agrees on equal lists.
                let genuine =
                    genuine && !counterexample::tells_equal_lists_apart(conditions, &model);
                if genuine {
                    counterexample::replay(conditions, &model);
                }
                Finding::Fails {
                    counterexample: Box::new(Counterexample::new(conditions, goal, &model)),
                    genuine,
                }
            }
            Answer::Unknown { reason, .. } => Finding::Unknown(reason),
        }
    }

    pub fn decide(&mut self, conditions: &mut Conditions, problem: Problem) -> Answer {
        let _phase = tracing::info_span!("solve").entered();
        let Conditions { terms, theory, .. } = conditions;
        terms.budget = self.budget.clone();
        let mut solver = Solver::new(self.program, theory, &self.settings.solver);
        let decision = Stop::catch(|| match self.settings.skip_solving {
            true => solver.skip(terms, problem),
            false => solver.decide(terms, problem),
        });

        let outcome = &mut *self.outcome;
        outcome.queries += solver.queries;
        let status = match decision.as_ref().map(|decision| &decision.answer) {
            Ok(Answer::Proved) => "unsat",
            Ok(Answer::Refuted { .. }) => "sat",
            _ => "unknown",
        };
        outcome.artifacts.extend(
            solver
                .script
                .map(|text| Artifact::Script(format!("(set-info :status {status})\n{text}"))),
        );
        outcome.artifacts.extend(solver.inspected.into_iter().map(Artifact::Inspected));
        let decision = decision.unwrap_or_else(|stop| stop.raise());
        let note = decision.method.map(|method| format!("decided with {method}"));
        outcome.notes.extend(note.filter(|note| !outcome.notes.contains(note)));
        decision.answer
    }

    fn keep_theorem(&mut self, conditions: &mut Conditions, hypotheses: Term, violation: Term) {
        if self.settings.keep_theorems {
            let terms = &mut conditions.terms;
            let counterexample = terms.and(hypotheses, violation);
            let theorem = terms.not(counterexample);
            let (definitions, theorem) = terms.quote_shared(self.program, theorem);
            let definitions =
                definitions.iter().map(|(name, value)| format!("{name} := {value}\n"));
            self.outcome
                .artifacts
                .push(Artifact::Theorem(format!("{}{theorem}", definitions.collect::<String>())));
        }
    }
}

fn skipped() -> Finding {
    Finding::Unknown(crate::solve::SKIPPED.into())
}
