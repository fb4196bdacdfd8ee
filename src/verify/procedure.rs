//! One procedure: its premises, its claim, and the guardrails that turn answers into a verdict.

use std::panic::{self, AssertUnwindSafe};
use std::time::{Duration, Instant};

use super::counterexample::Blame;
use super::obligation::{Checker, Finding};
use super::project::Project;
use super::slices::SliceOptions;
use super::verdict::{Outcome, Verdict};
use crate::base::{Budget, Stop, panic_message};
use crate::rules::{Plan, Premise, Role, slips};
use crate::solve;
use crate::source::Diagnostic;

/// A premise that may stay open gets one short attempt. This is a backstop for that.
const LENIENT_TIME: Duration = Duration::from_secs(2);

#[derive(Debug, Clone, Default)]
pub struct Settings {
    pub solver: solve::Options,
    /// The time for one procedure.
    pub time_limit: Option<Duration>,
    pub slicing: SliceOptions,
    /// Whether to warn of vacuous proofs and values out of range.
    pub sanity_checks: bool,
    pub keep_theorems: bool,
    /// Build the goals, but decide none.
    pub skip_solving: bool,
}

/// Never panics, and ends soon after `budget` does.
pub fn verify(project: &Project, plan: &Plan, settings: &Settings, budget: &Budget) -> Outcome {
    let program = &project.program;
    let _phase = tracing::info_span!("verify", procedure = program[plan.proc].name).entered();
    let start = Instant::now();
    let budget = settings.time_limit.map_or(budget.clone(), |limit| budget.at_most(limit));
    let mut outcome = Outcome::new(plan.proc, Verdict::Verified);
    let mut checker = Checker { program, settings, budget, outcome: &mut outcome };
    let verdict = panic::catch_unwind(AssertUnwindSafe(|| {
        let decided = Stop::catch(|| {
            let plan = checker.reading(plan);
            (plan, checker.verdict(plan))
        });
        decided.map_or_else(Verdict::Stopped, |(plan, mut verdict)| {
            checker.elaborate(project, plan, &mut verdict, start.elapsed());
            verdict
        })
    }));
    outcome.verdict = verdict.unwrap_or_else(|payload| Verdict::Bug(panic_message(&*payload)));
    outcome.callees = plan.callees.clone();
    outcome.time = start.elapsed();
    tracing::info!(states = outcome.states, queries = outcome.queries, "decided");
    outcome
}

impl Checker<'_> {
    fn verdict(&mut self, plan: &Plan) -> Verdict {
        self.budget.check();
        let mut open_premise = None;
        for premise in &plan.premises {
            match self.premise(premise) {
                Finding::Holds => {}
                Finding::Fails { mut counterexample, .. } => {
                    let message = format!("a premise fails: {}", premise.name);
                    counterexample.blame = vec![Blame { span: premise.span, message }];
                    counterexample.in_premise = true;
                    // A premise that is a plain fact has no sides.
                    let is_inequality = premise
                        .obligation
                        .body
                        .iter()
                        .any(|stmt| matches!(stmt.origin.role, Role::Side(_)));
                    counterexample.sides.take_if(|_| !is_inequality);
                    return Verdict::Refuted { of_property: false, counterexample };
                }
                Finding::Unknown(_) if premise.lenient && !self.settings.skip_solving => {
                    let warning = Diagnostic::warning(
                        premise.span,
                        format!("could not check that, {}", premise.name),
                    );
                    self.outcome.warnings.push(warning.with_help("the result holds only if it is"));
                }
                Finding::Unknown(reason) => {
                    self.outcome.notes.push(format!("this premise is open: {}", premise.name));
                    open_premise = Some(reason);
                }
            }
        }

        let direction = plan.claim.direction;
        let erring_not = |side| {
            plan.approximations.iter().filter(move |approximation| approximation.side != Some(side))
        };
        match (self.check(&plan.claim), open_premise) {
            (Finding::Fails { counterexample, genuine }, open_premise) => {
                let of_property = genuine
                    && open_premise.is_none()
                    && erring_not(direction.dual()).next().is_none();
                Verdict::Refuted { of_property, counterexample }
            }
            (Finding::Unknown(reason), _) | (_, Some(reason)) => Verdict::Unknown(reason),
            _ if erring_not(direction).next().is_some() => {
                Verdict::Unsound(erring_not(direction).cloned().collect())
            }
            _ => {
                self.outcome.notes.extend(plan.corollaries.iter().cloned());
                Verdict::Verified
            }
        }
    }

    /// Adds slices and warnings. None of this can change or lose the verdict.
    fn elaborate(
        &mut self,
        project: &Project,
        plan: &Plan,
        verdict: &mut Verdict,
        spent: Duration,
    ) {
        let Settings { slicing, sanity_checks, skip_solving, .. } = self.settings;
        if *skip_solving {
            return;
        }
        match verdict {
            Verdict::Refuted { counterexample, .. }
                if slicing.errors && !counterexample.in_premise =>
            {
                if let Some((slice, shown)) = self.error_slice(&plan.claim, spent, false) {
                    **counterexample = shown.unwrap_or_else(|| std::mem::take(counterexample));
                    counterexample.blame_slice(&slice.statements);
                    self.outcome.slice = Some(slice);
                }
            }
            Verdict::Unknown(_) if slicing.errors && slicing.guess => {
                if let Some((slice, Some(mut guess))) = self.error_slice(&plan.claim, spent, true) {
                    guess.blame_slice(&slice.statements);
                    (self.outcome.slice, self.outcome.guess) = (Some(slice), Some(guess));
                }
            }
            Verdict::Verified => {
                self.outcome.slice =
                    slicing.verification.map(|method| self.verification_slice(&plan.claim, method))
            }
            _ => {}
        }
        if matches!(verdict, Verdict::Refuted { .. }) {
            self.outcome.warnings.extend(slips::in_body(&self.program[plan.proc]));
        }
        if *sanity_checks {
            let warnings = self.sanity_warnings(plan, verdict.is_verified(), &project.consistency);
            self.outcome.warnings.extend(warnings);
        }
    }

    /// Runs `work` for at most `time`, without inspection output. With `quick`, each goal gets one
    /// short attempt.
    pub(super) fn aside<T>(
        &mut self,
        time: Duration,
        quick: bool,
        work: impl FnOnce(&mut Checker) -> T,
    ) -> Option<T> {
        let solver = solve::Options {
            quick,
            keep_scripts: false,
            inspection: Default::default(),
            ..self.settings.solver.clone()
        };
        let settings = &Settings { solver, keep_theorems: false, ..self.settings.clone() };
        let outcome = &mut Outcome::new(self.outcome.proc, Verdict::Verified);
        let result = Stop::catch(|| {
            work(&mut Checker {
                program: self.program,
                settings,
                budget: self.budget.at_most(time),
                outcome,
            })
        });
        self.outcome.queries += outcome.queries;
        result.ok()
    }

    /// A procedure under `@wlp` whose post can exceed 1 is read as `@uwlp`.
    fn reading<'p>(&mut self, plan: &'p Plan) -> &'p Plan {
        let Some((bounded_post, unbounded)) = plan.unbounded.as_deref() else { return plan };
        let span = bounded_post.span;
        match self.premise(bounded_post) {
            Finding::Fails { .. } => {
                let warning = Diagnostic::warning(
                    span,
                    "this post can exceed 1, so `@wlp` is read as `@uwlp`",
                );
                self.outcome.warnings.push(warning.with_help(
                    "a run that never ends then counts ∞; write `@uwlp` if that is meant",
                ));
                unbounded
            }
            Finding::Unknown(_) if !self.settings.skip_solving => {
                self.outcome.warnings.push(Diagnostic::warning(
                    span,
                    format!("could not check that, {}", bounded_post.name),
                ));
                plan
            }
            _ => plan,
        }
    }

    fn premise(&mut self, premise: &Premise) -> Finding {
        if !premise.lenient {
            return self.check(&premise.obligation);
        }
        let finding = self.aside(LENIENT_TIME, true, |checker| checker.check(&premise.obligation));
        self.budget.check();
        finding.unwrap_or_else(|| Finding::Unknown(Stop::Timeout.to_string()))
    }

    /// Runs `work` for at most `time`. The end of the procedure's own budget still raises.
    pub(super) fn within<T>(
        &mut self,
        time: Duration,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        let whole = self.budget.clone();
        self.budget = whole.at_most(time);
        let result = Stop::catch(|| work(self));
        self.budget = whole;
        result.inspect_err(|_| self.budget.check()).ok()
    }
}
