//! `caesar to-jani` and `caesar mc`, and the model-checking flags of `caesar verify`.

use super::args::{InputArgs, LimitArgs};
use super::files::{FileNames, file_name_part, write_whole};
use super::model_args::{ModelArgs, ModelCommandArgs};
use super::output::{Format, Output};
use super::terminal::{Status, err, out};
use super::{inputs, logging, watchdog};
use crate::base::{Budget, Stop};
use crate::mc::engine::{self, Answer, Claim};
use crate::mc::{self, Automaton, jani, storm};
use crate::report;
use crate::source::{Diagnostic, Severity};
use crate::types::{Calculus, ProcId};
use crate::verify::Project;

/// What to do with a procedure if neither `--jani-dir` nor `--run-storm` is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fallback {
    PrintJani,
    RunEngine,
}

pub fn run(args: &ModelCommandArgs, fallback: Fallback) -> Status {
    if args.limits.rlimit.is_some() {
        err(
            "Error: `--rlimit` is for Z3, which model checking does not use; try `--state-limit`\n",
        );
        return Status::Usage;
    }
    args.model.warn_of_idle_flags(Some(fallback));
    logging::start(&args.log);
    let budget = watchdog::start(&args.limits);
    let mut output = Output::new(Format::Text, args.input.werr);
    let projects = inputs::well_formed(&args.input, &mut output);
    let procs = selected(&args.input, &projects);
    if procs.is_empty() && output.status == Status::Success {
        output.problem(Severity::Warning, &args.input.lacks("checked", "procedure with a body"));
    }
    check(&procs, &args.model, &args.limits, fallback, &budget, &mut output);
    output.status
}

/// The procedures with a body that the filter lets through.
pub fn selected<'a>(
    input: &InputArgs,
    projects: impl IntoIterator<Item = &'a Project>,
) -> Vec<(&'a Project, ProcId)> {
    let procs = |project| input.selected(project).into_iter().map(move |id| (project, id));
    let all = projects.into_iter().flat_map(procs);
    all.filter(|(project, id)| project.program[*id].body.is_some()).collect()
}

pub fn check(
    procs: &[(&Project, ProcId)],
    args: &ModelArgs,
    limits: &LimitArgs,
    fallback: Fallback,
    budget: &Budget,
    output: &mut Output,
) {
    let fallback = (args.jani_dir.is_none() && args.storm().is_none()).then_some(fallback);
    if let Some((status, problem)) = objection(procs, args, fallback) {
        output.error(&problem);
        output.status = output.status.max(status);
        return;
    }
    let limit = args.storm_timeout.or(limits.per_procedure()).filter(|limit| !limit.is_zero());
    let mut checker = Checker { args, fallback, output, file_names: FileNames::default() };
    for &(project, id) in procs {
        let budget = limit.map_or(budget.clone(), |limit| budget.at_most(limit));
        match Stop::catch(|| checker.procedure(project, id, &budget)) {
            Ok(Ok(())) => {}
            Ok(Err(errors)) => _ = checker.output.diagnostics(&project.sources, &errors),
            Err(stop) => {
                let line = format!("{}: Unknown result: {stop}\n", project.title(id));
                match fallback {
                    Some(Fallback::PrintJani) => err(&line),
                    _ => checker.output.inspected(&line),
                }
                checker.output.status = checker.output.status.max(stop.into());
            }
        }
    }
}

/// Why the flags do not fit each other or the procedures.
fn objection(
    procs: &[(&Project, ProcId)],
    args: &ModelArgs,
    fallback: Option<Fallback>,
) -> Option<(Status, String)> {
    let procs: Vec<_> = procs.iter().map(|(project, id)| &project.program[*id]).collect();
    let options = args.jani();
    if fallback == Some(Fallback::RunEngine)
        && (options.inputs_are_variables || options.free_outputs)
    {
        let problem =
            "`--jani-no-constants` and `--jani-uninit-outputs` need `--jani-dir` or `--run-storm`";
        return Some((Status::Usage, problem.into()));
    }
    if fallback == Some(Fallback::PrintJani) && procs.len() > 1 {
        let names: Vec<_> = procs.iter().map(|proc| format!("`{}`", proc.name)).collect();
        let problem = format!(
            "standard output takes one model; choose one of {} with `--filter`, or pass `--jani-dir`",
            names.join(", ")
        );
        return Some((Status::Failure, problem));
    }
    let inputs: indexmap::IndexSet<_> =
        procs.iter().flat_map(|proc| &proc.inputs).map(|input| input.name.as_str()).collect();
    let unknown =
        args.constants.iter().find(|constant| !inputs.contains(constant.name.as_str()))?;
    let known = match Vec::from_iter(inputs).join("`, `") {
        none if none.is_empty() => "there are none".into(),
        names => format!("the inputs are `{names}`"),
    };
    let problem =
        format!("the constant `{}` is not an input; {known}", unknown.name.escape_debug());
    (!procs.is_empty()).then_some((Status::Failure, problem))
}

struct Checker<'a> {
    args: &'a ModelArgs,
    fallback: Option<Fallback>,
    output: &'a mut Output,
    file_names: FileNames,
}

impl Checker<'_> {
    fn procedure(
        &mut self,
        project: &Project,
        id: ProcId,
        budget: &Budget,
    ) -> Result<(), Vec<Diagnostic>> {
        budget.check();
        let (proc, title, options) = (&project.program[id], project.title(id), self.args.jani());
        let uses_engine = self.fallback == Some(Fallback::RunEngine);
        let needs_inputs =
            uses_engine || self.args.storm().is_some() && !options.inputs_are_variables;
        let automaton = Automaton::new(&project.program, proc, options.free_outputs, budget);
        let (automaton, inputs) =
            match (automaton, mc::bind(proc, &self.args.constants, needs_inputs)) {
                (Ok(automaton), Ok(inputs)) => (automaton, inputs),
                (automaton, inputs) => {
                    return Err(inputs
                        .err()
                        .into_iter()
                        .chain(automaton.err())
                        .flatten()
                        .collect());
                }
            };
        if uses_engine {
            let answer = engine::check(&automaton, &inputs, self.args.engine_limits(), budget)
                .map_err(|error| vec![error])?;
            self.output.inspected(&report::render_answer(&title, proc, &answer));
            if let Answer::Solved(solution) = answer
                && !matches!(solution.claim, Claim::Absent | Claim::Holds(_))
            {
                self.output.status = self.output.status.max(Status::Failure);
            }
            return Ok(());
        }

        let model =
            jani::export(&automaton, &inputs, options, budget).map_err(|error| vec![error])?;
        if self.output.diagnostics(&project.sources, &model.warnings) {
            return Ok(());
        }
        if self.fallback == Some(Fallback::PrintJani) {
            out(&model.text);
        }
        if let Some(folder) = &self.args.jani_dir {
            let path = folder.join(self.file_name(&proc.name));
            write_whole(&path, &model.text).unwrap_or_else(|problem| self.output.error(&problem));
        }
        if let Some(options) = self.args.storm() {
            let _phase = tracing::info_span!("storm").entered();
            match storm::check(&model, proc.calculus.unwrap_or(Calculus::Wp), options, budget) {
                Ok(results) => self
                    .output
                    .inspected(&report::render_storm_results(&title, proc, options, &results)),
                Err(problem) => self.output.error(&format!("{title}: {problem}")),
            }
        }
        Ok(())
    }

    fn file_name(&mut self, proc: &str) -> String {
        let stem = file_name_part(proc);
        self.file_names.fresh(|number| match number {
            1 => format!("{stem}.jani"),
            _ => format!("{stem}.{number}.jani"),
        })
    }
}
