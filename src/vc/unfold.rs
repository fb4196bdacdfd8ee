//! Unfolding: runs the graph forwards on symbolic values, and builds `vp` on the way back.

use rustc_hash::FxHashMap;

use super::goals::{Inequality, Side};
use super::graph::{Graph, NodeId, Op, Slot};
use super::liveness::Liveness;
use super::optimisations::{Optimisation, Optimisations};
use super::path_facts::PathFacts;
use super::sharing::{Sharing, SummaryTooLarge};
use super::translate::{self, Polarity, Translator};
use crate::base::{Rational, deep};
use crate::logic::{Context, Expectation, Rewriter, Term, TermMap, Terms};
use crate::rules::Role;
use crate::rules::core::{Stmt, StmtKind};
use crate::syntax::{Check, Choice, Direction};
use crate::types::{Distribution, Expr, Program, Var};

/// The value of each slot. Only live slots mean anything.
pub type Store = Vec<Term>;

pub type Unfolded = Result<Expectation, SummaryTooLarge>;

/// A `havoc`, and the symbol for each of its targets that is read later.
pub type Chosen<'a> = (&'a Stmt, Vec<Option<Term>>);

/// An expression over the slots' generic symbols, and the symbols of its eliminated quantifiers.
type Template = (Expectation, Vec<Term>);

/// A statement that waits for the value of its continuation.
enum Pending<'a> {
    /// Acts only where `guard` holds.
    Wrap {
        stmt: &'a Stmt,
        operand: Expectation,
        guard: Term,
        noted: Option<Box<Inequality>>,
    },
    Quantify {
        direction: Direction,
        polarity: Polarity,
        symbols: Vec<Term>,
    },
}

/// The straight part of a run.
struct Run<'a> {
    store: Store,
    polarity: Polarity,
    pending: Vec<Pending<'a>>,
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
    translator: Translator<'a>,
    templates: FxHashMap<(usize, Option<Polarity>), Template>,
}

/// Reads generic symbols from a store.
struct InState<'s> {
    first_generic: usize,
    store: &'s [Term],
    renamed: TermMap<Term>,
    facts: &'s mut PathFacts,
}

impl Context for InState<'_> {
    fn replace(&mut self, _: &mut Terms, term: Term) -> Option<Term> {
        let stored = self.store.get(term.index().wrapping_sub(self.first_generic));
        stored.or_else(|| self.renamed.get(&term)).copied()
    }

    fn has_facts(&self) -> bool {
        !self.facts.is_empty()
    }

    fn decide(&mut self, terms: &mut Terms, literal: Term) -> Option<bool> {
        self.facts.decide(terms, literal)
    }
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

    /// `as_pair` is the polarity if an expectation is wanted. A plain term comes as its `value`.
    fn instantiate(
        &mut self,
        terms: &mut Terms,
        expr: &Expr,
        store: &[Term],
        as_pair: Option<Polarity>,
    ) -> Expectation {
        let (template, eliminated) =
            self.templates.entry((expr.id(), as_pair)).or_insert_with(|| {
                let template = match as_pair {
                    Some(polarity) => self.translator.expectation(terms, expr, polarity),
                    None => Expectation::finite(self.translator.term(terms, expr)),
                };
                (template, std::mem::take(&mut self.translator.eliminated))
            });
        // Each use chooses its own values.
        let renamed =
            eliminated.iter().map(|&symbol| (symbol, terms.copy_symbol(symbol))).collect();
        let first_generic = self.generic.first().map_or(0, |symbol| symbol.index());
        Rewriter::new(InState { first_generic, store, renamed, facts: &mut self.facts })
            .expectation(terms, *template)
    }

    pub fn term(&mut self, terms: &mut Terms, expr: &Expr, store: &[Term]) -> Term {
        self.instantiate(terms, expr, store, None).value
    }

    pub fn expectation(
        &mut self,
        terms: &mut Terms,
        expr: &Expr,
        store: &[Term],
        polarity: Polarity,
    ) -> Expectation {
        self.instantiate(terms, expr, store, Some(polarity))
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

    fn havoc(&mut self, terms: &mut Terms, at: NodeId, run: &mut Run<'a>) {
        let StmtKind::Havoc(direction, _) = self.graph.nodes[at].stmt.kind else { return };
        if run.polarity == Some(direction) {
            return self.choose_freely(terms, at, &mut run.store);
        }
        self.kept_quantifier = true;
        let symbols = self
            .overwrite(terms, at, &mut run.store, Terms::bound_symbol)
            .into_iter()
            .flatten()
            .collect();
        run.pending.push(Pending::Quantify { direction, polarity: run.polarity.take(), symbols });
    }

    /// Runs a `havoc` whose quantifier can be eliminated.
    pub fn choose_freely(&mut self, terms: &mut Terms, at: NodeId, store: &mut Store) {
        let symbols = self.overwrite(terms, at, store, Terms::symbol);
        self.choices.push((self.graph.nodes[at].stmt, symbols));
    }

    /// Puts new symbols into those targets of a `havoc` that are read later.
    fn overwrite(
        &self,
        terms: &mut Terms,
        at: NodeId,
        store: &mut Store,
        new: fn(&mut Terms, &str, &crate::types::Type) -> Term,
    ) -> Vec<Option<Term>> {
        let node = &self.graph.nodes[at];
        let is_live = |slot: Slot| node.op.successors().any(|next| self.live.contains(next, slot));
        let mut fill = |slot: Slot| {
            let var = &self.graph.vars[slot as usize];
            store[slot as usize] = new(terms, &var.name, &var.ty);
            store[slot as usize]
        };
        node.writes.iter().map(|&slot| is_live(slot).then(|| fill(slot))).collect()
    }

    /// Starts a statement that wraps its continuation. Answers its value if that is known already.
    fn wrap(
        &mut self,
        terms: &mut Terms,
        at: NodeId,
        run: &mut Run<'a>,
        guard: Term,
    ) -> Option<Expectation> {
        let stmt = self.graph.nodes[at].stmt;
        let (inside, after) = match stmt.kind {
            StmtKind::Check(check, direction, _) => {
                translate::polarities_under(check, direction, run.polarity)
            }
            StmtKind::Validate(direction) => {
                translate::polarities_under(Check::Compare, direction, run.polarity)
            }
            StmtKind::Negate(direction) => {
                (None, translate::polarity_under_negation(direction, run.polarity))
            }
            StmtKind::Reward(_) => (run.polarity, run.polarity),
            _ => (None, run.polarity),
        };
        let operand = stmt
            .operand()
            .map_or(Expectation::ZERO, |expr| self.expectation(terms, expr, &run.store, inside));
        let regardless = match stmt.kind {
            StmtKind::Check(check, direction, _)
                if operand == Expectation::best(direction.dual()) =>
            {
                Some(terms.check(check, direction, operand, operand))
            }
            StmtKind::Weigh(_) if operand == Expectation::ZERO => Some(operand),
            _ => None,
        };
        if regardless.is_some() && guard == Term::TRUE {
            return regardless;
        }
        let infinite_factor = matches!(stmt.kind, StmtKind::Weigh(_)) && !operand.is_finite();
        run.polarity = after.filter(|_| !infinite_factor);
        let noted = match stmt.kind {
            StmtKind::Check(Check::Compare, direction, _) => {
                Some(Box::new(self.inequality_at(terms, at, direction, operand, &run.store)))
            }
            _ => None,
        };
        run.pending.push(Pending::Wrap { stmt, operand, guard, noted });
        None
    }

    /// What the statement at `at` demands of its continuation, whose value is not known yet.
    pub fn inequality_at(
        &mut self,
        terms: &mut Terms,
        at: NodeId,
        direction: Direction,
        bound: Expectation,
        store: &Store,
    ) -> Inequality {
        let origin = &self.graph.nodes[at].stmt.origin;
        let next = self.graph.nodes[at].op.successors().next().map(|next| &self.graph.nodes[next]);
        let loop_guard = next
            .filter(|next| next.stmt.origin.role == Role::InductionGuard)
            .and_then(|next| next.stmt.operand());
        let state = self
            .live
            .at(at)
            .iter()
            .map(|&slot| (self.graph.vars[slot as usize].clone(), store[slot as usize]));
        Inequality {
            direction,
            bound: Side { value: bound, origin: Some(origin.clone()) },
            value: Side { value: bound, origin: None },
            state: state.collect(),
            loop_guard: loop_guard.map(|guard| self.term(terms, guard, store)),
        }
    }

    fn finish(&mut self, terms: &mut Terms, pending: Pending, after: Expectation) -> Expectation {
        let (stmt, operand, guard) = match pending {
            Pending::Quantify { direction, polarity, symbols } => {
                return translate::extremum(terms, direction, polarity, &symbols, after);
            }
            Pending::Wrap { stmt, operand, guard, noted } => {
                if let Some(mut inequality) = noted {
                    inequality.bound.value = terms.either(guard, operand, after);
                    inequality.value.value = after;
                    self.comparisons.push(*inequality);
                }
                (stmt, operand, guard)
            }
        };
        let validated = |terms: &mut Terms, direction, value| {
            let validated = terms.validate(direction, value);
            terms.either(guard, validated, value)
        };
        match stmt.kind {
            StmtKind::Check(check, direction, _) if guard == Term::TRUE => {
                terms.check(check, direction, operand, after)
            }
            // Guarding the operand keeps the continuation from occurring twice.
            StmtKind::Check(check, direction, _) => {
                let operand = terms.either(guard, operand, Expectation::best(direction));
                if check != Check::Compare {
                    return terms.check(check, direction, operand, after);
                }
                let assumed = terms.check(Check::Assume, direction, operand, after);
                validated(terms, direction, assumed)
            }
            StmtKind::Validate(direction) => validated(terms, direction, after),
            StmtKind::Negate(direction) => terms.negate(direction, after),
            StmtKind::Weigh(_) => terms.times(operand, after),
            _ => {
                let reward = terms.either(guard, operand, Expectation::ZERO);
                terms.plus(reward, after)
            }
        }
    }
}
