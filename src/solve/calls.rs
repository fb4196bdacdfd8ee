//! Computing what can be computed: calls of recursive funcs, and quantifiers over few values.

use rustc_hash::FxHashMap;

use crate::logic::{Context, Expectation, Rewriter, Term, TermMap, Terms};
use crate::syntax::Direction;
use crate::types::FuncId;
use crate::vc::Theory;

/// Unfoldings after which a computation is taken not to end.
const MAX_UNFOLDINGS: usize = 20_000;

/// The size to which quantifiers may be written out in one computation.
const MAX_EXPANSION: u64 = 200_000;

/// Rewrites with values for some terms, and computes the calls that this makes computable.
pub struct Computation<'a> {
    theory: &'a Theory,
    known: &'a TermMap<Term>,
    /// `None` for a call that is under way or has failed.
    pub results: FxHashMap<(FuncId, Vec<Term>), Option<Term>>,
    /// That the arguments of the unfolded calls are of their types. A result holds only where these
    /// do, which includes all states in which the rewritten term is used.
    pub provisos: Vec<Term>,
    unfoldings_left: usize,
    expansion_left: u64,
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
            provisos: Vec::new(),
            unfoldings_left: MAX_UNFOLDINGS,
            expansion_left: MAX_EXPANSION,
            arguments,
            stuck: false,
        }
    }

    pub fn with_at_most(self, unfoldings: usize) -> Self {
        Computation { unfoldings_left: unfoldings, ..self }
    }

    pub fn without_expansion(self) -> Self {
        Computation { expansion_left: 0, ..self }
    }

    pub fn rewrite(&mut self, terms: &mut Terms, term: Term) -> Term {
        Rewriter::new(self).term(terms, term)
    }

    fn unfold(&mut self, terms: &mut Terms, func: FuncId, args: &[Term]) -> Option<Term> {
        let definition = &self.theory.definitions[&func];
        self.unfoldings_left = self.unfoldings_left.checked_sub(1)?;
        // A branch that is never taken may hold arguments outside of their types.
        let admitted = definition.admits(terms, args);
        if admitted == Term::FALSE {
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
        self.provisos.extend((!stuck && admitted != Term::TRUE).then_some(admitted));
        (!stuck).then_some(value)
    }
}

impl Context for &mut Computation<'_> {
    fn replace(&mut self, _: &mut Terms, term: Term) -> Option<Term> {
        self.arguments.get(&term).or_else(|| self.known.get(&term)).copied()
    }

    fn expand(
        &mut self,
        terms: &mut Terms,
        direction: Direction,
        symbols: &[Term],
        body: Expectation,
    ) -> Option<Expectation> {
        if symbols.is_empty() {
            return Some(body);
        }
        // Elsewhere the body has the value that the quantifier ignores.
        let validated = terms.validate(direction, body).infinite;
        let relevant = terms.literal(validated, direction == Direction::Upper);
        let (symbol, values) = symbols
            .iter()
            .find_map(|&symbol| Some((symbol, terms.values_where(symbol, relevant)?)))?;
        let size = u64::from(terms.size(body.infinite)) + u64::from(terms.size(body.value));
        self.expansion_left =
            self.expansion_left.checked_sub(size * (values.len() as u64).max(1))?;

        let others: Vec<Term> = symbols.iter().copied().filter(|&other| other != symbol).collect();
        let mut extreme = Expectation::best(direction);
        for value in values {
            let outer =
                std::mem::replace(&mut self.arguments, TermMap::from_iter([(symbol, value)]));
            let instance = Rewriter::new(&mut **self).expectation(terms, body);
            self.arguments = outer;
            let instance = self.expand(terms, direction, &others, instance)?;
            extreme = terms.lattice(direction, extreme, instance);
        }
        Some(extreme)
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
