//! Goals that are built once, over parameters, and decided for many values of those.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::Budget;
use crate::logic::{Rewriter, Substitution, Term, TermMap, Terms};
use crate::rules::Obligation;
use crate::solve::{self, Answer, Model, Problem, Solver};
use crate::syntax::Direction;
use crate::types::{Program, Value, Var};
use crate::vc::{Goals, Theory};

pub struct Parametric<'a> {
    program: &'a Program,
    options: &'a solve::Options,
    pub terms: Terms,
    theory: Theory,
    /// Hypotheses and violation.
    goals: Vec<[Term; 2]>,
    /// The position of the parameter that each of these symbols stands for.
    parameters: TermMap<usize>,
    proved: FxHashSet<[Term; 2]>,
}

/// A goal as it was built, and values for its state and its parameters at which it fails.
pub struct Failure {
    pub hypotheses: Term,
    pub violation: Term,
    pub model: Model,
}

impl<'a> Parametric<'a> {
    /// The obligations read the `parameters` and never write them.
    pub fn new(
        program: &'a Program,
        options: &'a solve::Options,
        obligations: &[&Obligation],
        parameters: &[Var],
        budget: &Budget,
    ) -> Self {
        let mut terms = Terms::new(budget.clone());
        let exprs = obligations.iter().flat_map(|obligation| obligation.exprs());
        let theory = Theory::of(program, &mut terms, exprs);
        let positions: FxHashMap<&Var, usize> = parameters.iter().zip(0..).collect();
        let (mut goals, mut parameters) = (Vec::new(), TermMap::default());
        for obligation in obligations {
            let mut source = Goals::new(program, &mut terms, obligation, options.optimisations);
            let inputs = source.inputs.iter();
            parameters
                .extend(inputs.filter_map(|(var, symbol)| Some((*symbol, *positions.get(var)?))));
            while let Some(goal) = source.next(&mut terms) {
                // A lower bound of 0 holds even where a template, which is not truncated, is below 0.
                let matters = match goal.inequality.direction {
                    Direction::Lower => terms.is_positive(goal.inequality.bound.value),
                    Direction::Upper => Term::TRUE,
                };
                goals.push([terms.and(goal.hypotheses, matters), goal.violation]);
            }
        }
        let proved = FxHashSet::default();
        Parametric { program, options, terms, theory, goals, parameters, proved }
    }

    pub fn parameter(&self, symbol: Term) -> Option<usize> {
        self.parameters.get(&symbol).copied()
    }

    pub fn evaluate(&mut self, model: &Model, term: Term) -> Option<Value> {
        let known = model.values.get(&term).cloned();
        known.or_else(|| model.evaluate(&mut self.terms, &self.theory, &[term]).pop()?)
    }

    /// Gives the parameters these values in `model`.
    pub fn assign(&self, model: &mut Model, values: &[Value]) {
        let assigned = self.parameters.iter().map(|(&symbol, &at)| (symbol, values[at].clone()));
        model.values.extend(assigned);
    }

    /// A counterexample for each goal that has one. `None` if there is none, but a goal is open.
    pub fn failures(&mut self, values: &[Value]) -> Option<Vec<Failure>> {
        let Parametric { program, options, terms, theory, .. } = self;
        let constant = |(&symbol, &at): (&Term, &usize)| {
            Some((symbol, terms.constant(&values[at], &terms.ty(symbol).clone())?))
        };
        let constants: TermMap<Term> = self.parameters.iter().filter_map(constant).collect();
        let mut instantiate = Rewriter::new(Substitution(&constants));
        let (mut failures, mut open) = (Vec::new(), false);
        for goal in &self.goals {
            let instance = goal.map(|formula| instantiate.term(terms, formula));
            if instance.contains(&Term::FALSE) || self.proved.contains(&instance) {
                continue;
            }
            let problem = Problem { hypotheses: instance[0], violation: instance[1], wanted: &[] };
            match Solver::new(program, theory, options).decide(terms, problem).answer {
                Answer::Proved => _ = self.proved.insert(instance),
                Answer::Refuted { mut model, .. } => {
                    model.complete(terms, goal);
                    failures.push(Failure { hypotheses: goal[0], violation: goal[1], model });
                }
                Answer::Unknown { .. } => open = true,
            }
        }
        failures.iter_mut().for_each(|failure| self.assign(&mut failure.model, values));
        (!open || !failures.is_empty()).then_some(failures)
    }
}
