//! Unfolding: runs the graph forwards on symbolic values, and builds `vp` on the way back.

use rustc_hash::FxHashMap;

use super::goals::Inequality;
use super::graph::{Graph, NodeId, Op, Slot};
use super::instantiate::Template;
use super::liveness::Liveness;
use super::optimisations::{Optimisation, Optimisations};
use super::path_facts::PathFacts;
use super::sharing::{Sharing, SummaryTooLarge};
use super::translate::{Polarity, Translator};
use super::wrappers::Pending;
use crate::base::{Rational, deep};
use crate::logic::{Expectation, Term, Terms};
use crate::rules::core::Stmt;
use crate::syntax::{Choice, Direction};
use crate::types::{Distribution, Program, Var};

/// The value of each slot. Only live slots mean anything.
pub type Store = Vec<Term>;

pub type Unfolded = Result<Expectation, SummaryTooLarge>;

/// A `havoc`, and the symbol for each of its targets that is read later.
pub type Chosen<'a> = (&'a Stmt, Vec<Option<Term>>);

/// The straight part of a run.
pub struct Run<'a> {
    pub store: Store,
    pub polarity: Polarity,
    pub pending: Vec<Pending<'a>>,
}

pub struct Unfolder<'a> {
    pub graph: Graph<'a>,
    pub live: Liveness,
    pub optimisations: Optimisations,
    pub facts: PathFacts,
    pub sharing: Sharing,
    /// A symbol for each slot. They are consecutive terms.
    pub generic: Store,
    /// The symbols that each eliminated `havoc` introduced.
    pub choices: Vec<Chosen<'a>>,
    /// Whether a `havoc` became a quantifier.
    pub kept_quantifier: bool,
    /// Each `compare` that was met, innermost first.
    pub comparisons: Vec<Inequality>,
    pub translator: Translator<'a>,
    pub templates: FxHashMap<(usize, Option<Polarity>), Template>,
}

impl<'a> Unfolder<'a> {
    pub fn new(
        program: &'a Program,
        terms: &mut Terms,
        graph: Graph<'a>,
        optimisations: Optimisations,
    ) -> Self {
        let mut translator = Translator::new(program);
        let vars: Vec<Var> = graph.vars.iter().cloned().collect();
        let generic = translator.bind_symbols(terms, &vars, Terms::symbol);
        let live = Liveness::of_values(&graph, &terms.budget);
        Unfolder {
            sharing: Sharing::new(&graph, &live, optimisations, &terms.budget),
            graph,
            live,
            optimisations,
            facts: PathFacts::default(),
            generic,
            choices: Vec::new(),
            kept_quantifier: false,
            comparisons: Vec::new(),
            translator,
            templates: FxHashMap::default(),
        }
    }

    /// Makes the unfolder usable again after a `Stop` went through it.
    pub fn recover(&mut self) {
        self.facts = PathFacts::default();
        self.sharing.reset();
    }

    /// `vp` from `at` on.
    pub fn unfold(
        &mut self,
        terms: &mut Terms,
        mut at: NodeId,
        store: Store,
        polarity: Polarity,
    ) -> Unfolded {
        let mut run = Run { store, polarity, pending: Vec::new() };
        let mut value = loop {
            terms.step();
            at = match self.graph.nodes[at].op {
                Op::Value(value) => break self.expectation(terms, value, &run.store, run.polarity),
                Op::Wrap(next) => match self.wrap(terms, at, &mut run, Term::TRUE) {
                    Some(regardless) => break regardless,
                    None => next,
                },
                _ => match self.advance(terms, at, &mut run, Term::TRUE) {
                    Some(next) => next,
                    None => break deep(|| self.shared(terms, at, run.store, run.polarity))?,
                },
            };
        };
        for pending in run.pending.into_iter().rev() {
            value = self.finish(terms, pending, value);
        }
        Ok(value)
    }

    /// Runs a node that only changes the store and has one way on. Otherwise answers `None`.
    pub fn step(&mut self, terms: &mut Terms, at: NodeId, store: &mut Store) -> Option<NodeId> {
        match self.graph.nodes[at].op {
            Op::Assign(target, value, next) => {
                if self.live.contains(next, target) {
                    store[target as usize] = self.term(terms, value, store);
                }
                Some(next)
            }
            Op::StartCount(counter, count, next) => {
                store[counter as usize] = terms.number(count.into());
                Some(next)
            }
            Op::CountDown { counter, last, .. } if store[counter as usize] == Term::ZERO => {
                Some(last)
            }
            Op::CountDown { counter, again, .. } => {
                store[counter as usize] = terms.sub(store[counter as usize], Term::ONE);
                Some(again)
            }
            Op::Havoc(next) | Op::Sample(.., next) => {
                let matters = |&slot: &Slot| self.live.contains(next, slot);
                (!self.graph.nodes[at].writes.iter().any(matters)).then_some(next)
            }
            _ => None,
        }
    }

    /// Like [`Unfolder::step`], and also passes branches that are decided or can be joined.
    fn advance(
        &mut self,
        terms: &mut Terms,
        at: NodeId,
        run: &mut Run<'a>,
        guard: Term,
    ) -> Option<NodeId> {
        let Op::Branch { condition, then, otherwise, join } = self.graph.nodes[at].op else {
            return self.step(terms, at, &mut run.store);
        };
        let condition = self.term(terms, condition, &run.store);
        if let Some(truth) = condition.as_bool() {
            return Some(if truth { then } else { otherwise });
        }
        let join = join?;
        let before = run.store.clone();
        deep(|| self.arm(terms, condition, (then, join), run, guard));
        let after_then = std::mem::replace(&mut run.store, before);
        let negated = terms.not(condition);
        deep(|| self.arm(terms, negated, (otherwise, join), run, guard));
        for &slot in self.live.at(join) {
            let (first, second) = (after_then[slot as usize], &mut run.store[slot as usize]);
            if first != *second {
                *second = terms.ite(condition, first, *second);
            }
        }
        Some(join)
    }

    fn arm(
        &mut self,
        terms: &mut Terms,
        condition: Term,
        (mut at, join): (NodeId, NodeId),
        run: &mut Run<'a>,
        outer: Term,
    ) {
        if at == join {
            return;
        }
        let guard = terms.and(outer, condition);
        self.under(terms, condition, |this, terms| {
            while at != join {
                at = this.advance(terms, at, run, guard).unwrap_or_else(|| {
                    match this.graph.nodes[at].op {
                        Op::Havoc(_) => this.havoc(terms, at, run),
                        _ => drop(this.wrap(terms, at, run, guard)),
                    }
                    this.graph.nodes[at].op.successors().next().expect("a joined arm is straight")
                });
            }
        });
    }

    /// Runs `work`, whose result is used only where `condition` holds.
    fn under<T>(
        &mut self,
        terms: &mut Terms,
        condition: Term,
        work: impl FnOnce(&mut Self, &mut Terms) -> T,
    ) -> T {
        if !self.optimisations.has(Optimisation::Pruning) {
            return work(self, terms);
        }
        let branch = self.facts.enter_branch(terms, condition);
        let result = work(self, terms);
        self.facts.leave_branch(terms, branch);
        result
    }

    /// Unfolds a node that has several ways on.
    pub fn fork(
        &mut self,
        terms: &mut Terms,
        at: NodeId,
        mut store: Store,
        polarity: Polarity,
    ) -> Unfolded {
        match self.graph.nodes[at].op {
            Op::Branch { condition, then, otherwise, .. } => {
                let condition = self.term(terms, condition, &store);
                let negated = terms.not(condition);
                let a = self.under(terms, condition, |this, terms| {
                    this.unfold(terms, then, store.clone(), polarity)
                })?;
                let b = self.under(terms, negated, |this, terms| {
                    this.unfold(terms, otherwise, store, polarity)
                })?;
                Ok(terms.either(condition, a, b))
            }
            Op::Choice(choice, left, right) => {
                let (a, b) = (
                    self.unfold(terms, left, store.clone(), polarity)?,
                    self.unfold(terms, right, store, polarity)?,
                );
                Ok(match choice {
                    Choice::Extreme(direction) => terms.lattice(direction, a, b),
                    Choice::Sum => terms.plus(a, b),
                })
            }
            Op::Sample(target, Distribution::Flip(probability), next) => {
                let probability = self.term(terms, probability, &store);
                let heads = terms.extreme(Direction::Lower, probability, Term::ONE);
                let mut total = Expectation::ZERO;
                for (outcome, weight) in
                    [(Term::TRUE, heads), (Term::FALSE, terms.sub(Term::ONE, heads))]
                {
                    if weight != Term::ZERO {
                        store[target as usize] = outcome;
                        let value = self.unfold(terms, next, store.clone(), polarity)?;
                        let weighted = terms.times(Expectation::finite(weight), value);
                        total = terms.plus(total, weighted);
                    }
                }
                Ok(total)
            }
            Op::Sample(target, Distribution::Table(table), next) => {
                let mut summands: Vec<(&Rational, Expectation)> = Vec::with_capacity(table.len());
                for (outcome, weight) in table.iter() {
                    store[target as usize] = terms.number(outcome.clone());
                    summands.push((weight, self.unfold(terms, next, store.clone(), polarity)?));
                }
                Ok(terms.weighted_sum(summands))
            }
            Op::Havoc(next) => {
                let mut run = Run { store, polarity, pending: Vec::new() };
                self.havoc(terms, at, &mut run);
                let value = self.unfold(terms, next, run.store, run.polarity)?;
                Ok(run
                    .pending
                    .pop()
                    .map_or(value, |quantifier| self.finish(terms, quantifier, value)))
            }
            _ => self.unfold(terms, at, store, polarity),
        }
    }
}
