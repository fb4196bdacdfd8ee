//! The order in which a goal meets the methods that might decide it.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use super::calls::Computation;
use super::case_analysis::{CaseAnalysis, Census, Finding};
use super::confirm::{self, Guesses};
use super::model::Model;
use super::options::Options;
use super::portfolio::{self, Attempt, Features};
use super::{instances, small_world};
use crate::base::Stop;
use crate::logic::{Term, TermMap, Terms};
use crate::smt::{FunctionEncoding, Job, Outcome, Query, Reply, Script, Settings};
use crate::types::Program;
use crate::vc::{Optimisation, Theory};

/// Steps of case analysis before Z3 starts: about a fifth of what starting it costs.
const QUICK_STEPS: u64 = 30_000;

/// The same for a large linear goal with at most [`FEW_FORMS`], on which Z3 is usually slower.
const PATIENT_STEPS: u64 = 3_000_000;
const FEW_FORMS: usize = 16;
const LARGE_GOAL: usize = 150;

/// Each attempt's time in the first round. It triples from round to round.
const FIRST_SLICE: Duration = Duration::from_millis(150);
const FIRST_GUESSING_STEPS: u64 = 100_000;

const QUICK_GUESSING_STEPS: u64 = 5000;
const QUICK_RLIMIT: u32 = 20_000;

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
    theory: &'a Theory,
    options: &'a Options,
    pub queries: u64,
    /// With [`Options::keep_scripts`]: the query that gave the last answer, or is under way.
    pub script: Option<String>,
    /// What Z3 said about its work.
    pub inspected: Vec<String>,
}

/// A goal, prepared.
struct Task<'a> {
    hypotheses: Term,
    violation: Term,
    /// The goal, the axioms and helpful instances.
    assertions: Vec<Term>,
    /// What a counterexample must be checked against.
    checkable: Vec<Term>,
    wanted: &'a [Term],
    features: Features,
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

    fn prepare<'p>(&self, terms: &mut Terms, problem: Problem<'p>) -> Task<'p> {
        let theory = self.theory;
        let (quantified, ground): (Vec<Term>, Vec<Term>) =
            theory.axioms.iter().partition(|&&axiom| terms.has_bound_symbol(axiom));
        let mut formulas =
            [terms.all(ground.into_iter().chain([problem.hypotheses])), problem.violation];
        let mut helpful = self.compute(terms, &mut formulas);
        let [hypotheses, violation] = formulas;
        if formulas.iter().any(|&formula| terms.has_bound_symbol(formula)) {
            let whole = terms.and(hypotheses, violation);
            helpful.extend(instances::witnesses(terms, theory, whole));
        }
        let constraining =
            quantified.iter().filter(|&&axiom| !confirm::is_lemma(terms, theory, axiom));
        let checkable = formulas.iter().chain(constraining).copied().collect();
        let assertions = [&quantified[..], &helpful, &formulas].concat();
        Task {
            hypotheses,
            violation,
            features: Features::of(terms, theory, &assertions),
            assertions,
            checkable,
            wanted: problem.wanted,
        }
    }

    /// Replaces closed calls and finite quantifiers by their values, and returns the equations that
    /// axioms may need as triggers.
    fn compute(&self, terms: &mut Terms, formulas: &mut [Term; 2]) -> Vec<Term> {
        let calls = self.options.leaves_encoding_open() && !self.theory.definitions.is_empty();
        let quantifiers = self.options.optimisations.has(Optimisation::QuantifierElimination)
            && formulas.iter().any(|&formula| terms.has_bound_symbol(formula));
        if !calls && !quantifiers {
            return Vec::new();
        }
        let nothing = TermMap::default();
        let mut computation = Computation::new(self.theory, &nothing);
        if !calls {
            computation = computation.with_at_most(0);
        }
        if !quantifiers {
            computation = computation.without_expansion();
        }
        let before = *formulas;
        match Stop::catch(|| before.map(|formula| computation.rewrite(terms, formula))) {
            Ok(computed) => *formulas = computed,
            Err(Stop::NumberTooLarge) => return Vec::new(),
            Err(stop) => stop.raise(),
        }
        let mut equations = Vec::new();
        for call in terms.reachable(&before, |_| !self.theory.axioms.is_empty()) {
            if let crate::logic::Node::Apply(func, _, args) = &terms[call]
                && args.iter().all(|&arg| terms.is_constant(arg))
                && let Some(&Some(value)) = computation.results.get(&(*func, args.to_vec()))
            {
                equations.push(terms.equal(call, value));
            }
        }
        equations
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

    fn accept_finding(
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

    /// Gives each attempt a slice of time, round after round, until one decides or all give up.
    fn run_portfolio(
        &mut self,
        terms: &mut Terms,
        task: &Task,
        mut attempts: Vec<Attempt>,
        mut racing: bool,
    ) -> Decision {
        let first = attempts[0];
        let Features { recursive, nonlinear, .. } = task.features;
        let mut guesses =
            (recursive || nonlinear).then(|| Guesses::new(terms, self.theory, &task.checkable));
        let mut unknown = Answer::Unknown { reason: String::new(), candidate: None };
        let mut growth = 1_u32;
        while !attempts.is_empty() {
            let mut position = 0;
            while let Some(&attempt) = attempts.get(position) {
                let patience = if attempts.len() == 1 && guesses.is_none() {
                    Duration::MAX
                } else {
                    FIRST_SLICE * growth
                };
                let script = self.script_for(terms, task, &attempt);
                let mut job = self.start(script);
                let mut reply = None;
                if std::mem::take(&mut racing) {
                    let budget = terms.budget.clone();
                    let finding =
                        CaseAnalysis::run(terms, task.hypotheses, task.violation, &mut |_| {
                            reply = job.wait(Duration::ZERO, &budget);
                            reply.is_none()
                        });
                    if let Some(answer) = self.accept_finding(terms, task, finding) {
                        return Decision { answer, method: None };
                    }
                }
                let reply = reply.or_else(|| job.wait(patience, &terms.budget));
                drop(job);
                tracing::debug!(?attempt, outcome = ?reply.as_ref().map(|reply| &reply.outcome), "Z3 attempt");
                match reply.map(|reply| self.interpret(terms, task, &attempt, reply)) {
                    Some(gave_up @ Answer::Unknown { .. }) => {
                        if attempts.remove(position) == first {
                            unknown = gave_up;
                        }
                    }
                    Some(answer) => {
                        let method = Some(attempt.describe())
                            .filter(|method| recursive && *method != first.describe());
                        return Decision { answer, method };
                    }
                    None => position += 1,
                }
                let leads_round =
                    attempts.first().is_none_or(|&leader| leader == attempt) || attempt == first;
                if let Some(guesses) = guesses.as_mut().filter(|_| leads_round)
                    && let Some(model) = guesses.search(
                        terms,
                        self.theory,
                        &task.checkable,
                        FIRST_GUESSING_STEPS * u64::from(growth),
                    )
                {
                    return Decision { answer: self.refuted(terms, task, model), method: None };
                }
            }
            growth = growth.saturating_mul(3);
            // Nonlinear and quantified search is erratic, so a restart should take another path.
            attempts
                .iter_mut()
                .skip(1)
                .for_each(|attempt| attempt.settings.seed = attempt.settings.seed.wrapping_add(1));
        }
        Decision { answer: unknown, method: None }
    }

    fn script_for(&mut self, terms: &mut Terms, task: &Task, attempt: &Attempt) -> Script {
        let (mut assertions, mut definitions) = (task.assertions.clone(), &self.theory.definitions);
        let none = BTreeMap::new();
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

    fn script(&mut self, terms: &mut Terms, query: &Query, settings: &Settings) -> Script {
        let script = Script::new(self.program, terms, query, settings);
        self.script = self.options.keep_scripts.then(|| script.text());
        script
    }

    fn start(&mut self, script: Script) -> Job {
        self.queries += 1;
        Job::start(Arc::new(script), &self.options.inspection)
    }

    /// A proof counts unless the goal was restricted. A model counts only if Z3 saw the whole definitions.
    fn interpret(
        &mut self,
        terms: &mut Terms,
        task: &Task,
        attempt: &Attempt,
        reply: Reply,
    ) -> Answer {
        let Reply { outcome, values, unread, exact, inspected, .. } = reply;
        self.inspected.extend(Some(inspected).filter(|text| !text.is_empty()));
        let model = Model { values, unread, rounded: !exact };
        let complete = attempt.unfolding.is_none()
            && (attempt.settings.synonyms || !attempt.settings.encoding.uses_fuel());
        match outcome {
            Outcome::Unsat if attempt.small_world => {
                return Answer::Unknown {
                    reason: "there is no small counterexample".into(),
                    candidate: None,
                };
            }
            Outcome::Unsat => return Answer::Proved,
            Outcome::Sat if complete || !task.features.recursive => {
                return Answer::Refuted { model: self.simplest(terms, task, model), genuine: true };
            }
            _ => {}
        }
        if let Some(confirmed) = self.confirm(terms, task, &model) {
            return confirmed;
        }
        let reason = match outcome {
            Outcome::Unknown(reason) => explain(&reason),
            _ if attempt.unfolding.is_none() => return Answer::Refuted { model, genuine: false },
            _ => "the definitions were not unfolded far enough".into(),
        };
        Answer::Unknown { reason, candidate: Some(model).filter(|model| !model.values.is_empty()) }
    }

    /// Keeps the inputs of a candidate, computes the calls, and leaves the rest to Z3.
    fn confirm(&mut self, terms: &mut Terms, task: &Task, candidate: &Model) -> Option<Answer> {
        let mut model = Model::exact(candidate.values.clone());
        model.values.retain(|term, _| {
            confirm::is_input(&terms[*term]) && terms.ty(*term).domain().is_none()
        });
        let residue = confirm::residue(terms, self.theory, &task.checkable, &model)?;
        if residue == Term::TRUE {
            let model = confirm::shrunk(terms, self.theory, &task.checkable, model);
            return Some(self.refuted(terms, task, model));
        }
        if !task.features.recursive || self.options.quick {
            return None;
        }
        let query =
            Query { assertions: &[residue], definitions: &BTreeMap::new(), wanted: task.wanted };
        let attempted = self.script.take();
        let script = self.script(terms, &query, &portfolio::base_settings(self.options));
        let Some(Reply { outcome: Outcome::Sat, values, exact, .. }) =
            self.start(script).wait(FIRST_SLICE, &terms.budget)
        else {
            self.script = attempted;
            return None;
        };
        // What Z3 chose for terms with inputs in them belongs to other values of those.
        let has_input = |term: Term| {
            terms.reachable(&[term], |_| true).iter().any(|part| model.values.contains_key(part))
        };
        let chosen: Vec<_> = values.into_iter().filter(|(term, _)| !has_input(*term)).collect();
        model.values.extend(chosen);
        model.rounded = !exact;
        Some(Answer::Refuted { model, genuine: true })
    }

    /// Z3's model, or a smaller one if evaluation alone can check that.
    fn simplest(&self, terms: &mut Terms, task: &Task, model: Model) -> Model {
        if model.rounded
            || confirm::residue(terms, self.theory, &task.checkable, &model) != Some(Term::TRUE)
        {
            return model;
        }
        confirm::shrunk(terms, self.theory, &task.checkable, model)
    }

    /// For inputs that satisfy the goal by evaluation.
    fn refuted(&mut self, terms: &mut Terms, task: &Task, mut model: Model) -> Answer {
        if self.options.keep_scripts && task.features.recursive {
            let mut pins: Vec<(Term, Term)> =
                model.constants(terms, confirm::is_input).into_iter().collect();
            pins.sort_unstable();
            let mut assertions = task.checkable.clone();
            assertions.extend(pins.into_iter().map(|(input, value)| terms.equal(input, value)));
            let settings = Settings {
                encoding: FunctionEncoding::DefineFunRec,
                ..portfolio::base_settings(self.options)
            };
            self.script(
                terms,
                &Query {
                    assertions: &assertions,
                    definitions: &self.theory.definitions,
                    wanted: &[],
                },
                &settings,
            );
        }
        model.complete(terms, task.wanted);
        Answer::Refuted { model, genuine: true }
    }
}

/// Z3's reason for giving up, in plainer words.
fn explain(reason: &str) -> String {
    // That is all it says when it also hands over a candidate.
    let reason = if reason == "unknown" { "quantifiers" } else { reason };
    let known = [
        (
            "quantifiers",
            "the solver could neither prove nor refute it with the quantifiers and recursive funcs at hand",
        ),
        ("arithmetic", "the solver gave up on nonlinear arithmetic"),
        ("resource", "the solver used up its --rlimit"),
        ("canceled", "the solver used up its --rlimit"),
    ];
    let plain = known.into_iter().find(|(keyword, _)| reason.contains(keyword));
    plain.map_or_else(|| format!("the solver gave up ({reason})"), |(_, words)| words.into())
}
