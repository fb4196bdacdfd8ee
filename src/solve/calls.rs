//! Evaluating calls of recursive funcs by their definitions.

use rustc_hash::FxHashMap;

use crate::logic::{Context, Rewriter, Term, TermMap, Terms};
use crate::types::FuncId;
use crate::vc::Theory;

/// Unfoldings after which a computation is taken not to end.
const MAX_UNFOLDINGS: usize = 20_000;

/// Rewrites with values for some terms, and computes the calls that this makes computable.
pub struct Computation<'a> {
    theory: &'a Theory,
    known: &'a TermMap<Term>,
    /// `None` for a call that is under way or has failed.
    pub results: FxHashMap<(FuncId, Vec<Term>), Option<Term>>,
    unfoldings_left: usize,
    /// The arguments of the call whose body is being rewritten.
    arguments: TermMap<Term>,
    /// Whether a call had to stay.
    stuck: bool,
}

impl<'a> Computation<'a> {
    pub fn new(theory: &'a Theory, known: &'a TermMap<Term>) -> Self {
        let (results, arguments) = Default::default();
        Computation {
            theory,
            known,
            results,
            unfoldings_left: MAX_UNFOLDINGS,
            arguments,
            stuck: false,
        }
    }

    pub fn with_at_most(self, unfoldings: usize) -> Self {
        Computation { unfoldings_left: unfoldings, ..self }
    }

    pub fn rewrite(&mut self, terms: &mut Terms, term: Term) -> Term {
        Rewriter::new(self).term(terms, term)
    }

    fn unfold(&mut self, terms: &mut Terms, func: FuncId, args: &[Term]) -> Option<Term> {
        let definition = &self.theory.definitions[&func];
        self.unfoldings_left = self.unfoldings_left.checked_sub(1)?;
        // A branch that is never taken may hold arguments outside of their types.
        if definition.admits(terms, args) == Term::FALSE {
            return None;
        }
        // With symbolic arguments, go on only while they do not steer the recursion.
        if !args.iter().all(|&arg| terms.is_constant(arg)) {
            let steered = !args.iter().any(|&arg| terms.is_constant(arg)) || {
                let instance = definition.instance(terms, args);
                terms.is_piecewise(instance) && terms.called_funcs(&[instance]).contains(&func)
            };
            if steered {
                return None;
            }
        }
        let arguments = definition.params.iter().copied().zip(args.iter().copied()).collect();
        let outer =
            (std::mem::replace(&mut self.arguments, arguments), std::mem::take(&mut self.stuck));
        let value = self.rewrite(terms, definition.body);
        let stuck = self.stuck;
        (self.arguments, self.stuck) = outer;
        (!stuck).then_some(value)
    }
}

impl Context for &mut Computation<'_> {
    fn replace(&mut self, _: &mut Terms, term: Term) -> Option<Term> {
        self.arguments.get(&term).or_else(|| self.known.get(&term)).copied()
    }

    fn call(&mut self, terms: &mut Terms, func: FuncId, args: &[Term]) -> Option<Term> {
        self.theory.definitions.get(&func)?;
        let key = (func, args.to_vec());
        // Once one call in a body is stuck the others need not be tried. Bound symbols stay out of
        // bodies, whose own binders could capture them.
        let hopeless = (self.stuck && !self.arguments.is_empty())
            || args.iter().any(|&arg| terms.has_bound_symbol(arg));
        let result = match self.results.get(&key) {
            Some(known) => *known,
            None if hopeless => None,
            None => {
                self.results.insert(key.clone(), None);
                let result = self.unfold(terms, func, args);
                self.results.insert(key, result);
                result
            }
        };
        self.stuck |= result.is_none();
        result
    }
}
