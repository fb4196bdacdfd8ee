//! `caesar verify` and `caesar entailment`.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::args::VerifyArgs;
use super::artifacts::Inspector;
use super::model_checking::{self, Fallback};
use super::output::Output;
use super::terminal::Status;
use super::{inputs, logging, progress, watchdog};
use crate::base::Budget;
use crate::rules::{self, Plan};
use crate::source::Severity;
use crate::types::ProcId;
use crate::verify::{self, Outcome, Project, Verdict};
use crate::{infer, smt};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Job {
    Procedures,
    Entailments,
}

/// A procedure: the position of its project, and its place there.
type Key = (usize, ProcId);

#[derive(Default)]
struct Work {
    projects: Vec<Project>,
    plans: Vec<(usize, Plan)>,
}

struct Run<'a> {
    args: &'a VerifyArgs,
    inspector: Inspector<'a>,
    output: Output,
    budget: Budget,
    undecided: FxHashSet<Key>,
    /// Whether each procedure decided so far is verified.
    decided: FxHashMap<Key, bool>,
    /// Outcomes that wait for those of their callees, or for their turn.
    waiting: VecDeque<(usize, Outcome)>,
    /// Groups of files that had errors.
    rejected: usize,
}

pub fn run(args: &VerifyArgs, job: Job) -> Status {
    logging::start(&args.log);
    let budget = watchdog::start(&args.limits);
    let (settings, jobs) = (args.settings(), args.limits.jobs());
    crate::base::parallel::use_threads(jobs);
    smt::configure(&settings.solver.inspection);
    let mut run = Run {
        args,
        inspector: Inspector::new(&args.inspection),
        output: Output::new(args.results.format, args.input.werr),
        budget: budget.clone(),
        undecided: FxHashSet::default(),
        decided: FxHashMap::default(),
        waiting: VecDeque::new(),
        rejected: 0,
    };
    let work = Arc::new(run.prepare(job));
    args.model.warn_of_idle_flags(args.model.are_given().then_some(Fallback::RunEngine));
    if args.model.are_given() {
        let sound = work.projects.iter().filter(|project| !project.has_errors());
        let procs = model_checking::selected(&args.input, sound);
        model_checking::check(
            &procs,
            &args.model,
            &args.limits,
            Fallback::RunEngine,
            &budget,
            &mut run.output,
        );
    }
    run.undecided = work.plans.iter().map(|(project, plan)| (*project, plan.proc)).collect();

    let (shared, shared_budget) = (work.clone(), budget.clone());
    let decide = move |index: usize| {
        let (project, plan) = &shared.plans[index];
        infer::verify(&shared.projects[*project], plan, &settings, &shared_budget)
    };
    let title = |index: usize| {
        work.plans
            .get(index)
            .map(|(project, plan)| work.projects[*project].title(plan.proc))
            .unwrap_or_default()
    };
    let deliver = |index: usize, outcome: Result<Outcome, _>| {
        let (project, plan) = &work.plans[index];
        run.receive(
            &work,
            *project,
            outcome.unwrap_or_else(|stop| Outcome::new(plan.proc, Verdict::Stopped(stop))),
        );
        progress::update(index + 1, || title(index + 1));
    };
    progress::start(work.plans.len());
    progress::update(0, || title(0));
    verify::run_in_order(work.plans.len(), jobs, &budget, decide, deliver);
    progress::finish();
    // The process is about to end, which frees everything faster.
    std::mem::forget(work);
    run.finish(job)
}

impl Run<'_> {
    fn prepare(&mut self, job: Job) -> Work {
        let mut work = Work::default();
        let folder = self.args.inspection.smt_dir.as_ref();
        let created = folder.map_or(Ok(()), |folder| {
            std::fs::create_dir_all(folder)
                .map_err(|error| format!("cannot create {}: {error}", folder.display()))
        });
        let groups =
            created.and_then(|()| inputs::groups(&self.args.input)).unwrap_or_else(|problem| {
                self.output.error(&problem);
                Vec::new()
            });
        for paths in groups {
            match inputs::load(&paths, self.args.input.raw) {
                Ok(project) => self.plan(project, job, &mut work),
                Err(problems) => {
                    problems.iter().for_each(|problem| self.output.error(problem));
                    self.rejected += 1;
                }
            }
        }
        work
    }

    fn plan(&mut self, mut project: Project, job: Job, work: &mut Work) {
        self.inspector.parsed(&self.output, &project);
        let selected = self.args.input.selected(&project);
        let plans = match job {
            _ if project.has_errors() => Vec::new(),
            Job::Procedures => project.plans(&selected),
            Job::Entailments => rules::plan_entailments(
                &project.program,
                |id| selected.contains(&id),
                &mut project.diagnostics,
            ),
        };
        if self.output.diagnostics(&project.sources, &project.diagnostics) {
            self.rejected += 1;
        } else {
            plans.iter().for_each(|plan| {
                self.inspector.planned(&self.output, &project, plan, &self.budget)
            });
            work.plans.extend(plans.into_iter().map(|plan| (work.projects.len(), plan)));
        }
        work.projects.push(project);
    }

    fn receive(&mut self, work: &Work, project: usize, outcome: Outcome) {
        self.undecided.remove(&(project, outcome.proc));
        self.decided.insert((project, outcome.proc), outcome.verdict.is_verified());
        self.waiting.push_back((project, outcome));
        while let Some((project, outcome)) = self.waiting.pop_front() {
            if outcome.verdict.is_verified()
                && outcome.callees.iter().any(|&callee| self.undecided.contains(&(project, callee)))
            {
                return self.waiting.push_front((project, outcome));
            }
            self.show(&work.projects[project], project, outcome);
        }
    }

    fn show(&mut self, project: &Project, position: usize, mut outcome: Outcome) {
        if outcome.verdict.is_verified() {
            let failed = outcome
                .callees
                .iter()
                .filter(|&&callee| self.decided.get(&(position, callee)) == Some(&false));
            outcome.notes.extend(failed.map(|&callee| {
                format!("this rests on `{}`, which is not verified", project.program[callee].name)
            }));
        }
        if let Err(problem) = self.inspector.decided(&self.output, project, &outcome) {
            self.output.error(&problem);
        }
        self.output.outcome(project, &outcome);
    }

    fn finish(mut self, job: Job) -> Status {
        let stopped_at_errors = self.decided.is_empty() && self.output.status != Status::Success;
        if self.decided.is_empty() && !stopped_at_errors {
            let wanted = match job {
                Job::Procedures => "procedure with a body",
                Job::Entailments => "coproc that a proc follows",
            };
            self.output.problem(Severity::Warning, &self.args.input.lacks("verified", wanted));
        }
        let verified = self.decided.values().filter(|&&verified| verified).count();
        self.output.finish(
            verified,
            self.decided.len() - verified + self.rejected,
            !stopped_at_errors,
        )
    }
}
