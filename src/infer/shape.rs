//! The templates that are tried for an invariant, from plain to rich.

use super::counters::MAX_VALUES;
use super::draft::Hole;
use super::exprs::{self, gather};
use super::hints::Hints;
use super::template::{Coefficients, Template};
use crate::base::Rational;
use crate::syntax::{BinaryOp, Direction, UnaryOp};
use crate::types::{Expr, Type, Var};

/// In one piece: linear features, those that are multiplied, and all together.
const MAX_LINEAR: usize = 20;
const MAX_MULTIPLIED: usize = 7;
const MAX_FEATURES: usize = 56;

/// Conditions that split the states inside the guard, and those outside.
const MAX_SPLITS: usize = 3;
const MAX_EXIT_SPLITS: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pieces {
    /// The best value there is, as a Boolean invariant has where it holds.
    None,
    One,
    /// Inside and outside the guard.
    Guard,
    /// Those, with a jump at each condition.
    Jumps,
    /// A piece for each outcome of the first conditions.
    Branches,
    /// A piece for each value of the variables that take few.
    Values,
    BranchesAndValues,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    pub pieces: Pieces,
    pub quadratic: bool,
    /// Whether the invariant claims nothing where a fact fails.
    pub facts: bool,
}

const fn shape(pieces: Pieces, quadratic: bool, facts: bool) -> Shape {
    Shape { pieces, quadratic, facts }
}

pub const LINEAR: [Shape; 8] = [
    shape(Pieces::One, false, false),
    shape(Pieces::Guard, false, false),
    shape(Pieces::None, false, true),
    shape(Pieces::Guard, false, true),
    shape(Pieces::Jumps, false, true),
    shape(Pieces::Values, false, true),
    shape(Pieces::Branches, false, true),
    shape(Pieces::BranchesAndValues, false, true),
];

pub const QUADRATIC: [Shape; 4] = [
    shape(Pieces::One, true, false),
    shape(Pieces::Guard, true, false),
    shape(Pieces::Guard, true, true),
    shape(Pieces::Branches, true, true),
];

impl Shape {
    pub fn template(
        self,
        hole: &Hole,
        direction: Direction,
        coefficients: &mut Coefficients,
    ) -> Template {
        if self.pieces == Pieces::None {
            return Template::Fixed(Expr::neutral(direction, hole.span));
        }
        let (head, exit) = (&hole.hints.head, &hole.hints.exit);
        let specified: Vec<Expr> = hole.specification.iter().flat_map(exprs::conditions).collect();
        let inside = self.features(head, hole);
        if self.pieces == Pieces::One {
            return Template::Sum(coefficients.combination(&inside, true));
        }

        let mut splits = Vec::new();
        if matches!(self.pieces, Pieces::Branches | Pieces::BranchesAndValues) {
            let flags = head.live.iter().filter(|var| var.ty == Type::Bool).map(|var| var.expr());
            let in_guard = exprs::conditions(&hole.guard);
            let all = head.conditions.iter().chain(head.guards.iter().skip(1)).cloned();
            let all = all.chain(flags).chain(specified);
            let is_new = |split: &Expr| {
                in_guard.len() > 1 || !in_guard.iter().any(|known| exprs::same(known, split))
            };
            gather(&mut splits, if self.quadratic { 1 } else { MAX_SPLITS }, all.filter(is_new));
        }
        let values = if self.pieces >= Pieces::Values { small_variables(hole) } else { Vec::new() };
        if !values.is_empty() {
            let known: Vec<Var> = values.iter().flat_map(|tests| tests[0].free_vars()).collect();
            splits.retain(|split| !exprs::is_within(split, &known));
            splits.truncate(1);
        }
        let running = pieces(&values, &splits, &inside, coefficients);

        let ended = exit.exact.clone().map(Template::Fixed).unwrap_or_else(|| {
            let mut splits = Vec::new();
            let limit = if self.pieces >= Pieces::Branches { MAX_EXIT_SPLITS } else { 1 };
            gather(&mut splits, limit, exit.guards.iter().chain(&exit.conditions).cloned());
            pieces(&[], &splits, &self.features(exit, hole), coefficients)
        });
        Template::split(&hole.guard, running, ended)
    }

    fn features(self, hints: &Hints, hole: &Hole) -> Vec<Expr> {
        let mut features = linear_features(hints);
        if self.quadratic {
            let products = products(&features);
            gather(&mut features, MAX_FEATURES, products);
        }
        if self.pieces >= Pieces::Jumps {
            let live: Vec<_> = hints.live.iter().cloned().collect();
            let specified = hole.specification.iter().flat_map(exprs::quantities);
            let specified = specified.filter(|quantity| exprs::is_within(quantity, &live));
            gather(&mut features, MAX_FEATURES, specified);
        }
        if self.pieces == Pieces::Jumps {
            gather(&mut features, MAX_FEATURES, jumps(hints));
        }
        features.push(Expr::natural(1, hole.span));
        features
    }
}

/// The quantities, the variables, and the distances that conditions measure.
pub fn linear_features(hints: &Hints) -> Vec<Expr> {
    let variables = hints.live.iter().map(|var| var.expr()).filter(exprs::is_quantity);
    let distances = hints.conditions.iter().flat_map(|condition| exprs::distances(condition, true));
    let all = hints.quantities.iter().cloned().chain(variables).chain(distances);
    let mut features = Vec::new();
    gather(&mut features, MAX_LINEAR, all.filter(exprs::is_quantity));
    features
}

pub fn products(features: &[Expr]) -> Vec<Expr> {
    let linear = features.iter().filter(|feature| exprs::degree(feature) <= 1);
    let factors: Vec<Expr> = linear.take(MAX_MULTIPLIED).cloned().collect();
    let with_later = |(at, a): (usize, &Expr)| -> Vec<Expr> {
        factors[at..].iter().map(|b| a.binary(BinaryOp::Mul, b)).collect()
    };
    factors.iter().enumerate().flat_map(with_later).collect()
}

/// `[c]` for the guards and conditions.
pub fn jumps(hints: &Hints) -> impl Iterator<Item = Expr> {
    let in_guards = hints.guards.iter().flat_map(exprs::conditions);
    let all = hints.guards.iter().chain(&hints.conditions).cloned().chain(in_guards);
    all.map(|condition| condition.unary(UnaryOp::Iverson))
}

/// For each counter with few values, the tests `x == 0`, `x == 1`, and so on, for all but the last.
fn small_variables(hole: &Hole) -> Vec<Vec<Expr>> {
    let mut pieces = 1;
    let affordable = hole.counters.iter().filter(|(_, values)| {
        let fits = pieces * values.len() <= MAX_VALUES;
        pieces *= if fits { values.len() } else { 1 };
        fits
    });
    let tests = |(counter, values): &(Var, Vec<Rational>)| {
        let equals = |value: &Rational| {
            counter.expr().binary(BinaryOp::Eq, &Expr::number(value.clone(), hole.span))
        };
        values[..values.len() - 1].iter().map(equals).collect()
    };
    affordable.map(tests).collect()
}

/// A sum of `features` for each case of the `values` and each outcome of the `splits`.
fn pieces(
    values: &[Vec<Expr>],
    splits: &[Expr],
    features: &[Expr],
    coefficients: &mut Coefficients,
) -> Template {
    if let Some((tests, values)) = values.split_first() {
        // Where the counter is known, so is every feature that reads nothing else.
        let counter = Vec::from_iter(tests[0].free_vars());
        let varies =
            |feature: &&Expr| exprs::is_closed(feature) || !exprs::is_within(feature, &counter);
        let fewer: Vec<Expr> = features.iter().filter(varies).cloned().collect();
        let mut case = || pieces(values, splits, &fewer, coefficients);
        let last = case();
        return tests.iter().rfold(last, |rest, test| Template::split(test, case(), rest));
    }
    let Some((condition, splits)) = splits.split_first() else {
        return Template::Sum(coefficients.combination(features, true));
    };
    let [then, otherwise] = [(); 2].map(|()| pieces(&[], splits, features, coefficients));
    Template::split(condition, then, otherwise)
}
