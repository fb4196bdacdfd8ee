//! The values of a counterexample, and what terms come to under them.

use super::calls::Computation;
use crate::logic::{Expectation, Node, Term, TermMap, Terms};
use crate::types::{Interpretation, Value};
use crate::vc::Theory;

#[derive(Debug, Clone, Default)]
pub struct Model {
    /// For symbols, and for other terms that the solver had to choose a value for.
    pub values: TermMap<Value>,
    /// Terms with a value that could not be read, such as a very long list.
    pub unread: Vec<Term>,
    /// Whether an irrational value was rounded.
    pub rounded: bool,
}

impl Model {
    pub fn exact(values: TermMap<Value>) -> Model {
        Model { values, ..Model::default() }
    }

    /// Gives the symbols in `roots` that play no part the simplest value of their type.
    pub fn complete(&mut self, terms: &Terms, roots: &[Term]) {
        for part in terms.reachable(roots, |_| true) {
            if let Node::Symbol { ty, bound: false, .. } = &terms[part]
                && !self.unread.contains(&part)
            {
                self.values.entry(part).or_insert_with(|| Value::default_of(ty));
            }
        }
    }

    /// The values that `keep` selects, as terms.
    pub(super) fn constants(
        &self,
        terms: &mut Terms,
        keep: impl Fn(&Node) -> bool,
    ) -> TermMap<Term> {
        let mut kept: Vec<_> =
            self.values.iter().filter(|(term, _)| keep(&terms[**term])).collect();
        kept.sort_unstable_by_key(|(term, _)| **term);
        let constant = |(&term, value): (&Term, &Value)| {
            Some((term, terms.constant(value, &terms.ty(term).clone())?))
        };
        kept.into_iter().filter_map(constant).collect()
    }

    /// The value of each term, where it can be computed. Definitions go before the solver's word.
    pub fn evaluate(
        &self,
        terms: &mut Terms,
        theory: &Theory,
        wanted: &[Term],
    ) -> Vec<Option<Value>> {
        let tables =
            [self.constants(terms, |node| !theory.defines(node)), self.constants(terms, |_| true)];
        let mut computations = tables.each_ref().map(|table| Computation::new(theory, table));
        let value = |&term: &Term| {
            let computed = computations.iter_mut().find_map(|computation| {
                let result = computation.rewrite(terms, term);
                terms.value(result, terms.ty(term))
            });
            computed.or_else(|| self.values.get(&term).cloned())
        };
        wanted.iter().map(value).collect()
    }

    pub fn expectation(&self, terms: &mut Terms, theory: &Theory, a: Expectation) -> Option<Value> {
        let [infinite, value] =
            <[_; 2]>::try_from(self.evaluate(terms, theory, &[a.infinite, a.value])).ok()?;
        if infinite?.as_bool()? { Some(Value::Infinity) } else { value }
    }

    /// The points at which the model fixes uninterpreted funcs. `None` if it tells equal lists apart.
    pub fn interpretation(&self, terms: &mut Terms, theory: &Theory) -> Option<Interpretation> {
        let mut interpretation = Interpretation::default();
        for (&call, result) in &self.values {
            if let Node::Apply(func, _, args) = terms[call].clone()
                && !theory.definitions.contains_key(&func)
                && let Some(args) = self.evaluate(terms, theory, &args).into_iter().collect()
                && interpretation
                    .insert((func, args), result.clone())
                    .is_some_and(|other| other != *result)
            {
                return None;
            }
        }
        Some(interpretation)
    }
}
