//! Boolean simplification: an obligation as independent goals under hypotheses.
//!
//! The walk follows the start of the program for as long as one of these applies, or its dual:
//!
//! ```text
//! a ≤ e ⊓ φ        iff  a ≤ e  and  a ≤ φ
//! a ≤ e → φ        iff  a ⊓ e ≤ φ
//! a ≤ validate(φ)  iff  a > 0 implies ∞ ≤ φ
//! a ≤ inf x. φ     iff  a ≤ φ for every x
//! ```

use super::graph::{Graph, NodeId, Op};
use super::optimisations::{Optimisation, Optimisations};
use super::path_facts::PathFacts;
use super::translate::Polarity;
use super::unfold::{Chosen, Store, Unfolder};
use crate::logic::{Expectation, Facts, Term, Terms};
use crate::rules::core::StmtKind;
use crate::rules::{Obligation, Origin, Role};
use crate::syntax::{Check, Choice, Direction};
use crate::types::{Program, Var};

/// Beyond this many goals, one query for the rest is cheaper than many that repeat hypotheses.
const MAX_GOALS: usize = 48;

#[derive(Debug, Clone)]
pub struct Side {
    pub value: Expectation,
    /// The statement whose operand this is. Without one it is the value of a program.
    pub origin: Option<Origin>,
}

/// `bound ≤ value` (`Lower`) or `bound ≥ value` (`Upper`), with what is needed to explain it.
#[derive(Debug, Clone)]
pub struct Inequality {
    pub direction: Direction,
    pub bound: Side,
    pub value: Side,
    /// The live variables where the bound was set.
    pub state: Vec<(Var, Term)>,
    /// For an invariant: the loop's guard in that state.
    pub loop_guard: Option<Term>,
}

/// A model of `hypotheses ∧ violation` is a counterexample to the obligation.
#[derive(Debug, Clone)]
pub struct Goal {
    pub hypotheses: Term,
    pub violation: Term,
    pub inequality: Inequality,
    /// The comparisons within the value, innermost first.
    pub comparisons: Vec<Inequality>,
}

/// What is left to prove: `inequality`, for the value from `at` on.
#[derive(Clone)]
pub(super) struct Claim {
    pub at: NodeId,
    pub store: Store,
    pub hypotheses: Vec<Term>,
    pub inequality: Inequality,
    /// How often the bound has been split into cases.
    pub splits: u32,
}

/// Produces the goals one by one, so that an early counterexample saves the rest of the work.
pub struct Goals<'a> {
    pub(super) unfolder: Unfolder<'a>,
    pub(super) direction: Direction,
    pub(super) heavy: bool,
    /// The claims not yet looked at, each with what its hypotheses say.
    pub(super) claims: Vec<(Claim, Facts)>,
    /// The variables that start with an arbitrary value.
    pub inputs: Vec<(Var, Term)>,
    /// The comparisons within a bound that is a program.
    bound_comparisons: Vec<Inequality>,
    produced: usize,
}

impl<'a> Goals<'a> {
    pub fn new(
        program: &'a Program,
        terms: &mut Terms,
        obligation: &'a Obligation,
        optimisations: Optimisations,
    ) -> Self {
        let mut graph = Graph::new(program, optimisations.has(Optimisation::Joining));
        let mut free: Vec<_> = obligation.inputs.iter().map(|input| graph.slot(input)).collect();
        let bound_entry = obligation.bound.as_ref().map(|(block, _)| graph.add_program(block));
        let entry = graph.add_program(&obligation.body);
        let heavy = graph.is_heavy();
        let unfolder = Unfolder::new(program, terms, graph, optimisations);

        free.extend(
            bound_entry.into_iter().chain([entry]).flat_map(|entry| unfolder.live.at(entry)),
        );
        free.sort_unstable();
        free.dedup();
        let mut store = unfolder.generic.clone();
        let mut inputs = Vec::new();
        for slot in free.into_iter().map(|slot| slot as usize) {
            store[slot] = terms.copy_symbol(store[slot]);
            inputs.push((unfolder.graph.vars[slot].clone(), store[slot]));
        }

        let direction = obligation.direction;
        let (claims, bound_comparisons) = (Vec::new(), Vec::new());
        let mut goals =
            Goals { unfolder, direction, heavy, claims, inputs, bound_comparisons, produced: 0 };
        let bound = bound_entry.map_or(Expectation::best(direction), |at| {
            goals.value_from(terms, at, store.clone(), direction.dual())
        });
        goals.bound_comparisons = std::mem::take(&mut goals.unfolder.comparisons);
        let side = Side { value: bound, origin: None };
        let inequality = Inequality {
            direction,
            bound: side.clone(),
            value: side,
            state: Vec::new(),
            loop_guard: None,
        };
        goals.claims.push((
            Claim { at: entry, store, hypotheses: Vec::new(), inequality, splits: 0 },
            Facts::default(),
        ));
        goals
    }

    /// The states unfolded so far.
    pub fn states(&self) -> u64 {
        self.unfolder.sharing.states
    }

    /// The symbols of each `havoc` so far, or `None` if one of them became a quantifier.
    pub fn choices(&self) -> Option<&[Chosen<'a>]> {
        (!self.unfolder.kept_quantifier).then_some(&self.unfolder.choices)
    }

    /// Whether [`Goals::next`] has anything left to look at.
    pub fn has_more(&self) -> bool {
        !self.claims.is_empty()
    }

    /// The next goal that is not plainly true.
    pub fn next(&mut self, terms: &mut Terms) -> Option<Goal> {
        while let Some((claim, facts)) = self.claims.pop() {
            self.unfolder.facts = PathFacts::new(facts);
            if let Some(goal) = self.walk(terms, claim) {
                self.produced += 1;
                return Some(goal);
            }
        }
        None
    }

    pub(super) fn has(&self, optimisation: Optimisation) -> bool {
        self.unfolder.optimisations.has(optimisation)
    }

    fn polarity(&self, direction: Direction) -> Polarity {
        self.has(Optimisation::QuantifierElimination).then_some(direction)
    }

    fn value_from(
        &mut self,
        terms: &mut Terms,
        at: NodeId,
        store: Store,
        side: Direction,
    ) -> Expectation {
        self.unfolder.sharing.reset();
        let value = self.unfolder.unfold(terms, at, store, self.polarity(side));
        value.expect("only a summary can be too large")
    }

    /// Follows a claim to its first goal, and leaves what remains of it for later.
    fn walk(&mut self, terms: &mut Terms, mut claim: Claim) -> Option<Goal> {
        let direction = self.direction;
        while self.has(Optimisation::Boolification) && self.produced < MAX_GOALS {
            terms.step();
            if claim.inequality.bound.value == Expectation::best(direction.dual()) {
                return None;
            }
            if let Some(next) = self.unfolder.step(terms, claim.at, &mut claim.store) {
                claim.at = next;
                continue;
            }
            let node = &self.unfolder.graph.nodes[claim.at];
            let (stmt, role) = (node.stmt, &node.stmt.origin.role);
            claim.at = match (node.op, &stmt.kind) {
                (Op::Havoc(next), StmtKind::Havoc(side, _))
                    if self.polarity(direction) == Some(*side) =>
                {
                    self.unfolder.choose_freely(terms, claim.at, &mut claim.store);
                    next
                }
                (Op::Wrap(next), StmtKind::Validate(side)) if *side == direction => {
                    self.validate(terms, &mut claim)?;
                    next
                }
                (Op::Wrap(next), StmtKind::Check(Check::Assert, side, operand))
                    if *side == direction =>
                {
                    let value = self.unfolder.expectation(
                        terms,
                        operand,
                        &claim.store,
                        self.polarity(direction),
                    );
                    if let Some(goal) =
                        self.goal(terms, &claim, Side { value, origin: Some(stmt.origin.clone()) })
                    {
                        self.postpone(terms, Claim { at: next, ..claim }, Term::TRUE);
                        return Some(goal);
                    }
                    next
                }
                (Op::Wrap(next), StmtKind::Check(check, side, operand)) if *side == direction => {
                    if *check == Check::Compare {
                        self.validate(terms, &mut claim)?;
                    }
                    self.assume(terms, &mut claim, operand)?;
                    next
                }
                (Op::Branch { condition, then, otherwise, .. }, _) => {
                    let condition = self.unfolder.term(terms, condition, &claim.store);
                    match condition.as_bool() {
                        Some(truth) => [otherwise, then][usize::from(truth)],
                        None if *role == Role::InductionGuard => {
                            let exit = terms.not(condition);
                            self.postpone(terms, Claim { at: otherwise, ..claim.clone() }, exit);
                            self.suppose(terms, &mut claim, condition)?;
                            then
                        }
                        None => break,
                    }
                }
                (Op::Choice(choice, left, right), _)
                    if *role == Role::Premises && choice == Choice::Extreme(direction) =>
                {
                    self.postpone(terms, Claim { at: right, ..claim.clone() }, Term::TRUE);
                    left
                }
                _ => break,
            };
        }
        let claim = if self.heavy && self.has(Optimisation::BoundCases) {
            self.narrow(terms, claim)?
        } else {
            claim
        };
        let node = &self.unfolder.graph.nodes[claim.at];
        let origin = matches!(node.op, Op::Value(_)).then(|| node.stmt.origin.clone());
        let value = self.value_from(terms, claim.at, claim.store.clone(), direction);
        self.goal(terms, &claim, Side { value, origin })
    }

    fn goal(&mut self, terms: &mut Terms, claim: &Claim, value: Side) -> Option<Goal> {
        let mut comparisons = std::mem::take(&mut self.unfolder.comparisons);
        let holds = terms.bounds(self.direction, claim.inequality.bound.value, value.value);
        if self.unfolder.facts.decide(terms, holds) == Some(true) {
            return None;
        }
        comparisons.extend(self.bound_comparisons.iter().cloned());
        Some(Goal {
            hypotheses: terms.all(claim.hypotheses.iter().copied()),
            violation: terms.not(holds),
            inequality: Inequality { value, ..claim.inequality.clone() },
            comparisons,
        })
    }

    /// Leaves `claim` for later, under one more hypothesis.
    pub(super) fn postpone(&mut self, terms: &Terms, mut claim: Claim, hypothesis: Term) {
        let mut facts = self.unfolder.facts.hypotheses().clone();
        if !self.has(Optimisation::Pruning) || facts.assume(terms, hypothesis) {
            claim.hypotheses.push(hypothesis);
            self.claims.push((claim, facts));
        }
    }

    /// Adds a hypothesis. Answers `None` if no state is left.
    pub(super) fn suppose(
        &mut self,
        terms: &Terms,
        claim: &mut Claim,
        hypothesis: Term,
    ) -> Option<()> {
        claim.hypotheses.push(hypothesis);
        (!self.has(Optimisation::Pruning) || self.unfolder.facts.suppose(terms, hypothesis))
            .then_some(())
    }

    fn validate(&mut self, terms: &mut Terms, claim: &mut Claim) -> Option<()> {
        let best = Expectation::best(self.direction);
        let bound =
            std::mem::replace(&mut claim.inequality.bound, Side { value: best, origin: None });
        let positive_or_infinite = terms.validate(self.direction.dual(), bound.value).infinite;
        let nontrivial = terms.literal(positive_or_infinite, self.direction == Direction::Lower);
        self.suppose(terms, claim, nontrivial)
    }

    fn assume(
        &mut self,
        terms: &mut Terms,
        claim: &mut Claim,
        operand: &crate::types::Expr,
    ) -> Option<()> {
        let direction = self.direction;
        let assumed = self.unfolder.expectation(
            terms,
            operand,
            &claim.store,
            self.polarity(direction.dual()),
        );
        // What is Boolean about the operand moves into the hypotheses.
        let (hypothesis, assumed) = match direction {
            Direction::Lower if assumed.value == Term::ZERO => {
                (assumed.infinite, Expectation::INFINITY)
            }
            Direction::Lower => (Term::TRUE, assumed),
            Direction::Upper => (terms.not(assumed.infinite), Expectation::finite(assumed.value)),
        };
        let best = Expectation::best(direction);
        let bound = terms.lattice(direction, claim.inequality.bound.value, assumed);
        let is_generated = self.unfolder.graph.nodes[claim.at].stmt.origin.role == Role::Generated;
        if claim.inequality.bound.value == best && (assumed != best || !is_generated) {
            claim.inequality =
                self.unfolder.inequality_at(terms, claim.at, direction, bound, &claim.store);
        }
        claim.inequality.bound.value = bound;
        self.suppose(terms, claim, hypothesis)
    }
}
