//! Rebuilding a term under a substitution and known facts. This one traversal serves to run an
//! assignment, to enter a case of a proof, to unfold a definition and to evaluate in a model.

use smallvec::SmallVec;

use super::{Binder, Expectation, Extremum, Facts, Linear, Node, Term, TermMap, Terms};
use crate::base::deep;
use crate::syntax::Direction;
use crate::types::{FuncId, Type};

/// How far facts are looked for inside a Boolean that a substitution brought in.
const PRUNING_DEPTH: u32 = 4;

/// What a [`Rewriter`] knows.
pub trait Context {
    /// What stands for `term`. The result is not rewritten again.
    fn replace(&mut self, terms: &mut Terms, term: Term) -> Option<Term>;

    /// Whether [`Context::decide`] ever has an answer.
    fn has_facts(&self) -> bool {
        false
    }

    fn decide(&mut self, _terms: &mut Terms, _literal: Term) -> Option<bool> {
        None
    }

    /// The `inf` or `sup` of a rewritten body without a binder, if there is such a term.
    fn expand(
        &mut self,
        _terms: &mut Terms,
        _direction: Direction,
        _symbols: &[Term],
        _body: Expectation,
    ) -> Option<Expectation> {
        None
    }

    /// The value of a call whose arguments have been rewritten.
    fn call(&mut self, _terms: &mut Terms, _func: FuncId, _args: &[Term]) -> Option<Term> {
        None
    }
}

/// Replaces terms all at once.
pub struct Substitution<'a>(pub &'a TermMap<Term>);

impl Context for Substitution<'_> {
    fn replace(&mut self, _: &mut Terms, term: Term) -> Option<Term> {
        self.0.get(&term).copied()
    }
}

impl Context for &Facts {
    fn replace(&mut self, terms: &mut Terms, term: Term) -> Option<Term> {
        let is_leaf = matches!(terms[term], Node::Symbol { .. });
        is_leaf.then(|| self.fixed_value(term)).flatten().map(|value| terms.number(value.clone()))
    }

    fn has_facts(&self) -> bool {
        !self.is_empty()
    }

    fn decide(&mut self, terms: &mut Terms, literal: Term) -> Option<bool> {
        Facts::decide(self, terms, literal)
    }
}

pub struct Rewriter<C> {
    pub context: C,
    done: TermMap<Term>,
}

impl<C: Context> Rewriter<C> {
    pub fn new(context: C) -> Self {
        Rewriter { context, done: TermMap::default() }
    }

    pub fn expectation(&mut self, terms: &mut Terms, a: Expectation) -> Expectation {
        match self.term(terms, a.infinite) {
            Term::TRUE => Expectation::INFINITY,
            infinite => Expectation::new(infinite, self.term(terms, a.value)),
        }
    }

    pub fn term(&mut self, terms: &mut Terms, term: Term) -> Term {
        if matches!(terms[term], Node::Bool(_) | Node::Number(_)) {
            return term;
        }
        if let Some(&done) = self.done.get(&term) {
            return done;
        }
        terms.step();
        let replaced = self.context.replace(terms, term);
        let mut result = replaced.unwrap_or_else(|| deep(|| self.rebuild(terms, term)));
        if self.context.has_facts() && *terms.ty(result) == Type::Bool {
            // The operands of a connective that was rebuilt have been pruned already.
            let connective = matches!(terms[term], Node::And(_) | Node::Not(_));
            result = self.prune(terms, result, if connective { 0 } else { PRUNING_DEPTH });
        }
        if !matches!(terms[term], Node::Symbol { .. }) {
            self.done.insert(term, result);
        }
        result
    }

    fn prune(&mut self, terms: &mut Terms, condition: Term, depth: u32) -> Term {
        if condition.as_bool().is_some() {
            return condition;
        }
        if let Some(truth) = self.context.decide(terms, condition) {
            return Term::from_bool(truth);
        }
        let (atom, truth) = terms.atom_and_truth(condition);
        if depth == 0 || !matches!(terms[atom], Node::And(_)) {
            return condition;
        }
        let mut operands = terms[atom].children();
        operands.iter_mut().for_each(|operand| *operand = self.prune(terms, *operand, depth - 1));
        let pruned = terms.all(operands);
        terms.literal(pruned, truth)
    }

    fn all(&mut self, terms: &mut Terms, parts: &[Term]) -> Vec<Term> {
        parts.iter().map(|&part| self.term(terms, part)).collect()
    }

    /// Branches that a condition rules out are not visited, so recursive definitions can end.
    fn rebuild(&mut self, terms: &mut Terms, term: Term) -> Term {
        // Only a copy of the very binder being instantiated can bind a replaced symbol again. It
        // came in through a variable's value, so nothing in it refers to the outer one.
        let bound = terms[term].binds().to_vec();
        if bound.iter().any(|&symbol| self.context.replace(terms, symbol).is_some()) {
            return term;
        }
        let before = terms[term].children();
        let mut after = SmallVec::<[Term; 4]>::new();
        for &child in &before {
            let child = self.term(terms, child);
            match (&terms[term], child.as_bool()) {
                (&Node::Ite(_, then, otherwise), Some(truth)) if after.is_empty() => {
                    return self.term(terms, if truth { then } else { otherwise });
                }
                (Node::And(_), Some(false)) => return Term::FALSE,
                _ => after.push(child),
            }
        }
        match terms[term] {
            Node::Apply(func, ..) => {
                if let Some(value) = self.context.call(terms, func, &after) {
                    return value;
                }
            }
            Node::Extreme(direction, ..) => {
                if let Some(value) = self.settle_extreme(terms, direction, after[0], after[1]) {
                    return value;
                }
            }
            Node::Forall(_) => {
                let body = Expectation::embed(after[0]);
                if let Some(expanded) = self.context.expand(terms, Direction::Lower, &bound, body) {
                    return expanded.infinite;
                }
            }
            Node::Extremum(ref extremum) => {
                let (direction, body) = (extremum.direction, Expectation::new(after[0], after[1]));
                if let Some(expanded) = self.context.expand(terms, direction, &bound, body) {
                    return terms.pack(expanded);
                }
            }
            _ => {}
        }
        if before == after && bound.is_empty() {
            return term;
        }
        self.construct(terms, term, &after)
    }

    fn settle_extreme(
        &mut self,
        terms: &mut Terms,
        direction: Direction,
        a: Term,
        b: Term,
    ) -> Option<Term> {
        if !self.context.has_facts() || terms.is_piecewise(a) || terms.is_piecewise(b) {
            return None;
        }
        [(a, b), (b, a)].into_iter().find_map(|(small, large)| {
            let ordered = terms.le(small, large);
            let ordered = self.prune(terms, ordered, 0).as_bool()?;
            Some(if ordered { direction.pick(small, large) } else { direction.pick(large, small) })
        })
    }

    /// A term like `original` with other children.
    fn construct(&mut self, terms: &mut Terms, original: Term, children: &[Term]) -> Term {
        match &terms[original] {
            Node::Bool(_) | Node::Number(_) | Node::Symbol { .. } => original,
            Node::Not(_) => terms.not(children[0]),
            Node::And(_) => terms.all(children.iter().copied()),
            Node::Ite(..) => terms.ite(children[0], children[1], children[2]),
            Node::Sum(constant, parts) => {
                let mut sum = Linear { constant: constant.clone(), ..Linear::default() };
                for ((_, coefficient), child) in parts.iter().zip(children) {
                    sum.add(terms, coefficient, *child);
                }
                terms.sum(sum)
            }
            Node::Product(_) => children[1..].iter().fold(children[0], |a, &b| terms.mul(a, b)),
            &Node::Extreme(direction, ..) => terms.extreme(direction, children[0], children[1]),
            Node::Quotient(ty, ..) => terms.quotient(&ty.clone(), children[0], children[1]),
            Node::Remainder(ty, ..) => terms.remainder(&ty.clone(), children[0], children[1]),
            Node::Bound(relation, _, k) => terms.bound(*relation, children[0], &k.clone()),
            Node::Equal(..) => terms.equal(children[0], children[1]),
            Node::Apply(func, ty, _) => terms.apply(*func, &ty.clone(), children),
            Node::List(ty, _) => terms.intern(Node::List(ty.clone(), children.into())),
            Node::Len(_) => terms.len(children[0]),
            Node::Select(..) => terms.select(children[0], children[1]),
            Node::Store(..) => terms.store(children[0], children[1], children[2]),
            Node::Forall(binder) => {
                let Binder { symbols, triggers, .. } = (**binder).clone();
                let triggers = triggers.iter().map(|trigger| self.all(terms, trigger)).collect();
                terms.quantify(Direction::Lower, Binder { symbols, triggers, body: children[0] })
            }
            Node::Extremum(extremum) => {
                let body = Expectation::new(children[0], children[1]);
                if body == extremum.body {
                    return original;
                }
                let rebuilt = terms.extremum(Extremum { body, ..(**extremum).clone() });
                terms.pack(rebuilt)
            }
        }
    }
}

impl Terms {
    pub fn substitute(&mut self, term: Term, replacements: &TermMap<Term>) -> Term {
        Rewriter::new(Substitution(replacements)).term(self, term)
    }
}
