//! A goal with its theory, prepared for the methods that might decide it.

use super::calls::Computation;
use super::portfolio::Features;
use super::solver::{Problem, Solver};
use super::{confirm, instances};
use crate::base::Stop;
use crate::logic::{Node, Term, TermMap, Terms};
use crate::vc::Optimisation;

/// A goal, prepared.
pub(super) struct Task<'a> {
    pub hypotheses: Term,
    pub violation: Term,
    /// The goal, the axioms and helpful instances.
    pub assertions: Vec<Term>,
    /// What a counterexample must be checked against.
    pub checkable: Vec<Term>,
    pub wanted: &'a [Term],
    pub features: Features,
}

impl Solver<'_> {
    pub(super) fn prepare<'p>(&self, terms: &mut Terms, problem: Problem<'p>) -> Task<'p> {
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
        let checkable: Vec<Term> = formulas.iter().chain(constraining).copied().collect();
        let assertions = [&quantified[..], &helpful, &formulas].concat();
        Task {
            hypotheses,
            violation,
            features: Features::of(terms, theory, &assertions, &checkable),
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
            if let Node::Apply(func, _, args) = &terms[call]
                && args.iter().all(|&arg| terms.is_constant(arg))
                && let Some(&Some(value)) = computation.results.get(&(*func, args.to_vec()))
            {
                equations.push(terms.equal(call, value));
            }
        }
        equations
    }
}
