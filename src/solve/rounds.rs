//! Gives each attempt a slice of time, round after round, until one decides or all give up.

use std::time::Duration;

use super::case_analysis::CaseAnalysis;
use super::confirm::Guesses;
use super::portfolio::{Attempt, Features};
use super::solver::{Answer, Decision, Solver};
use super::task::Task;
use crate::logic::Terms;
use crate::smt::Settings;

/// Each attempt's time in the first round. It triples from round to round.
const SLICE: Duration = Duration::from_millis(150);

/// The first attempt is the most likely to succeed, and gets so many slices.
const LEADER_SLICES: u32 = 3;

const GUESSING_STEPS: u64 = 100_000;

impl Solver<'_> {
    /// With `racing`, case analysis goes on beside the first query.
    pub(super) fn run_portfolio(
        &mut self,
        terms: &mut Terms,
        task: &Task,
        mut attempts: Vec<Attempt>,
        racing: bool,
    ) -> Decision {
        let first = attempts[0];
        if racing && let Some(answer) = self.race(terms, task, &first) {
            return Decision { answer, method: None };
        }
        let Features { recursive, nonlinear, .. } = task.features;
        let mut guesses =
            (recursive || nonlinear).then(|| Guesses::new(terms, self.theory, &task.checkable));
        let mut unknown = Answer::Unknown { reason: String::new(), candidate: None };
        let mut growth = 1_u32;
        while !attempts.is_empty() {
            let alone = attempts.len() == 1 && guesses.is_none();
            for (position, mut attempt) in std::mem::take(&mut attempts).into_iter().enumerate() {
                let leads = Attempt {
                    settings: Settings { seed: first.settings.seed, ..attempt.settings },
                    ..attempt
                } == first;
                let slices = growth.saturating_mul(if leads { LEADER_SLICES } else { 1 });
                let patience = if alone { Duration::MAX } else { SLICE * slices };
                let script = self.script_for(terms, task, &attempt);
                let reply = self.start(script).wait(patience, &terms.budget);
                tracing::debug!(?attempt, outcome = ?reply.as_ref().map(|reply| &reply.outcome), "Z3 attempt");
                match reply.map(|reply| self.interpret(terms, task, &attempt, reply)) {
                    Some(gave_up @ Answer::Unknown { .. }) if leads => unknown = gave_up,
                    Some(Answer::Unknown { .. }) => {}
                    Some(answer) => {
                        let method = Some(attempt.describe()).filter(|method| {
                            recursive && !attempt.small_world && *method != first.describe()
                        });
                        return Decision { answer, method };
                    }
                    None => {
                        // Nonlinear and quantified search is erratic, so a restart takes another path.
                        attempt.settings.seed = attempt.settings.seed.wrapping_add(1);
                        attempts.push(attempt);
                    }
                }
                let steps = GUESSING_STEPS * u64::from(growth);
                if let Some(guesses) = guesses.as_mut().filter(|_| position == 0)
                    && let Some(model) = guesses.search(terms, self.theory, &task.checkable, steps)
                {
                    return Decision { answer: self.refuted(terms, task, model), method: None };
                }
            }
            growth = growth.saturating_mul(3);
        }
        Decision { answer: unknown, method: None }
    }

    /// `None` if neither side decides.
    fn race(&mut self, terms: &mut Terms, task: &Task, attempt: &Attempt) -> Option<Answer> {
        let script = self.script_for(terms, task, attempt);
        let (mut job, mut reply, budget) = (self.start(script), None, terms.budget.clone());
        let finding = CaseAnalysis::run(terms, task.hypotheses, task.violation, &mut |_| {
            reply = job.wait(Duration::ZERO, &budget);
            reply.is_none()
        });
        let answer = self.accept_finding(terms, task, finding).unwrap_or_else(|| {
            let reply = reply.unwrap_or_else(|| job.finish(&budget));
            self.interpret(terms, task, attempt, reply)
        });
        Some(answer).filter(|answer| !matches!(answer, Answer::Unknown { .. }))
    }
}
