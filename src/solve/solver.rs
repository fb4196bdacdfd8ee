//! The order in which a goal meets the methods that might decide it.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use super::case_analysis::{CaseAnalysis, Census, Finding};
use super::confirm::{self, Guesses};
use super::model::Model;
use super::options::Options;
use super::portfolio::{self, Attempt};
use super::task::Task;
use super::{instances, small_world};
use crate::logic::{Term, Terms};
use crate::smt::{Instantiation, Job, Outcome, Query, Script, Settings, Tactic, localised};
use crate::types::Program;
use crate::vc::{Optimisation, Theory};

/// Steps of case analysis before Z3 starts: about a fifth of what starting it costs.
const QUICK_STEPS: u64 = 30_000;

/// The same for a large linear goal with at most [`FEW_FORMS`], on which Z3 is usually slower.
const PATIENT_STEPS: u64 = 3_000_000;
const FEW_FORMS: usize = 16;
const LARGE_GOAL: usize = 150;

const QUICK_GUESSING_STEPS: u64 = 5000;
const QUICK_RLIMIT: u32 = 10_000;

pub const SKIPPED: &str = "verification skipped";

/// Whether `hypotheses ∧ violation` has a model.
#[derive(Debug, Clone, Copy)]
pub struct Problem<'a> {
    pub hypotheses: Term,
    pub violation: Term,
    /// More terms that a model should give values to.
    pub wanted: &'a [Term],
}

#[derive(Debug, Clone)]
pub enum Answer {
    Proved,
    /// Without `genuine`, the model may not respect the definitions.
    Refuted {
        model: Model,
        genuine: bool,
    },
    Unknown {
        reason: String,
        candidate: Option<Model>,
    },
}

#[derive(Debug, Clone)]
pub struct Decision {
    pub answer: Answer,
    /// How recursive funcs were treated, if the first way did not do.
    pub method: Option<String>,
}

pub struct Solver<'a> {
    program: &'a Program,
    pub(super) theory: &'a Theory,
    pub(super) options: &'a Options,
    pub queries: u64,
    /// With [`Options::keep_scripts`]: the query that gave the last answer, or is under way.
    pub script: Option<String>,
    /// What Z3 said about its work.
    pub inspected: Vec<String>,
}

impl<'a> Solver<'a> {
    pub fn new(program: &'a Program, theory: &'a Theory, options: &'a Options) -> Self {
        Solver { program, theory, options, queries: 0, script: None, inspected: Vec::new() }
    }

    /// Raises a [`Stop`] when the budget of `terms` ends.
    pub fn decide(&mut self, terms: &mut Terms, problem: Problem) -> Decision {
        let task = self.prepare(terms, problem);
        let attempts = portfolio::attempts(self.options, task.features);
        if self.options.keep_scripts {
            self.script_for(terms, &task, &attempts[0]);
        }
        let mut racing = false;
        if self.may_analyse_cases(terms, &task) {
            let census = Census::of(terms, task.violation);
            racing = census.is_linear && census.forms() <= FEW_FORMS && census.size >= LARGE_GOAL;
            let limit = if racing { PATIENT_STEPS } else { QUICK_STEPS };
            let finding = CaseAnalysis::run(terms, task.hypotheses, task.violation, &mut |steps| {
                steps < limit
            });
            racing &= matches!(finding, Finding::Abandoned);
            if let Some(answer) = self.accept_finding(terms, &task, finding) {
                return Decision { answer, method: None };
            }
        }
        if self.options.quick {
            return Decision { answer: self.try_once(terms, &task, attempts[0]), method: None };
        }
        self.run_portfolio(terms, &task, attempts, racing)
    }

    /// A guess is much cheaper than starting Z3, and most such questions have many models.
    fn try_once(&mut self, terms: &mut Terms, task: &Task, mut attempt: Attempt) -> Answer {
        let mut guesses = Guesses::new(terms, self.theory, &task.checkable);
        if let Some(model) =
            guesses.search(terms, self.theory, &task.checkable, QUICK_GUESSING_STEPS)
        {
            return self.refuted(terms, task, model);
        }
        attempt.settings.rlimit = Some(QUICK_RLIMIT);
        let script = self.script_for(terms, task, &attempt);
        let reply = self.start(script).finish(&terms.budget);
        self.interpret(terms, task, &attempt, reply)
    }

    /// Whether one short attempt shows that the theory has no model.
    pub fn finds_contradiction(&mut self, terms: &mut Terms) -> bool {
        let hypotheses = instances::axioms_at_small_values(terms, self.theory);
        let options = Options {
            quick: true,
            instantiation: Some(Instantiation::EMatching),
            encoding: None,
            ..self.options.clone()
        };
        let problem = Problem { hypotheses, violation: Term::TRUE, wanted: &[] };
        matches!(
            Solver::new(self.program, self.theory, &options).decide(terms, problem).answer,
            Answer::Proved
        )
    }

    /// Those of `assumptions` that suffice to make `formula` unsatisfiable, if Z3 finds that it is.
    pub fn unsatisfiable_core(
        &mut self,
        terms: &mut Terms,
        formula: Term,
        assumptions: &[Term],
    ) -> Option<Vec<Term>> {
        let task = self.prepare(
            terms,
            Problem { hypotheses: Term::TRUE, violation: formula, wanted: assumptions },
        );
        let attempt = portfolio::attempts(self.options, task.features)[0];
        let script = self.script_for(terms, &task, &attempt).assuming(terms, assumptions);
        let patience = terms.budget.remaining().map_or(Duration::MAX, |left| left / 2);
        let reply = self.start(script).wait(patience, &terms.budget)?;
        (reply.outcome == Outcome::Unsat).then_some(reply.core)
    }

    /// Builds the first query, for [`Solver::script`], and leaves it at that.
    pub fn skip(&mut self, terms: &mut Terms, problem: Problem) -> Decision {
        let task = self.prepare(terms, problem);
        self.script_for(terms, &task, &portfolio::attempts(self.options, task.features)[0]);
        Decision {
            answer: Answer::Unknown { reason: SKIPPED.into(), candidate: None },
            method: None,
        }
    }

    fn may_analyse_cases(&self, terms: &Terms, task: &Task) -> bool {
        let Options { optimisations, inspection, no_simplify, .. } = self.options;
        let has_binder = [task.hypotheses, task.violation]
            .iter()
            .any(|&formula| terms.has_bound_symbol(formula));
        optimisations.has(Optimisation::CaseAnalysis)
            && !inspection.is_active()
            && !no_simplify
            && !has_binder
    }

    pub(super) fn accept_finding(
        &mut self,
        terms: &mut Terms,
        task: &Task,
        finding: Finding,
    ) -> Option<Answer> {
        match finding {
            Finding::Unsatisfiable => Some(Answer::Proved),
            Finding::Satisfied(values) => {
                let mut model = Model::exact(values);
                model.complete(terms, &task.checkable);
                (confirm::residue(terms, self.theory, &task.checkable, &model)? == Term::TRUE)
                    .then(|| self.refuted(terms, task, model))
            }
            Finding::Undecided | Finding::Abandoned => None,
        }
    }

    pub(super) fn script_for(
        &mut self,
        terms: &mut Terms,
        task: &Task,
        attempt: &Attempt,
    ) -> Script {
        let (mut assertions, mut definitions) = (task.assertions.clone(), &self.theory.definitions);
        let none = BTreeMap::new();
        // Z3's complete procedures for quantified arithmetic have no use for hints or functions.
        if attempt.settings.tactic == Tactic::Alternation {
            assertions = task.checkable.iter().map(|&formula| localised(terms, formula)).collect();
        } else if attempt.settings.tactic == Tactic::ByLogic && !task.features.recursive {
            assertions = task.checkable.clone();
        }
        if attempt.small_world {
            assertions = small_world::restricted(terms, self.theory, &task.checkable);
        }
        if let Some(depth) = attempt.unfolding {
            assertions.extend(instances::unfoldings(terms, self.theory, &assertions, depth));
            definitions = &none;
        }
        self.script(
            terms,
            &Query { assertions: &assertions, definitions, wanted: task.wanted },
            &attempt.settings,
        )
    }

    pub(super) fn script(
        &mut self,
        terms: &mut Terms,
        query: &Query,
        settings: &Settings,
    ) -> Script {
        let script = Script::new(self.program, terms, query, settings);
        self.script = self.options.keep_scripts.then(|| script.text());
        script
    }

    pub(super) fn start(&mut self, script: Script) -> Job {
        self.queries += 1;
        Job::start(Arc::new(script), &self.options.inspection)
    }
}
