//! Expectations with unknown coefficients.

use super::exprs;
use super::simplex::{Objective, Row, Simplex};
use crate::base::Rational;
use crate::rules::{Obligation, Origin, Role};
use crate::source::Span;
use crate::syntax::{BinaryOp, Direction, UnaryOp};
use crate::types::{Expr, ExprKind, Type, Var};

/// The coefficients of all templates in one search.
#[derive(Clone, Default)]
pub struct Coefficients {
    pub vars: Vec<Var>,
    /// Whether each may be negative.
    signed: Vec<bool>,
    /// For the signed ones: the coefficient, the degree of its feature, and its place in its sum.
    ranks: Vec<(usize, usize, usize)>,
}

impl Coefficients {
    pub fn fresh(&mut self, signed: bool, span: Span) -> usize {
        self.vars.push(Var::new(
            "coefficient",
            if signed { Type::Real } else { Type::UReal },
            span,
        ));
        self.signed.push(signed);
        self.vars.len() - 1
    }

    /// A template with a new coefficient for each of the `features`, which are finite and unsigned.
    pub fn combination(&mut self, features: &[Expr], signed: bool) -> Vec<(usize, Expr)> {
        let mut parts = Vec::new();
        for (place, feature) in features.iter().enumerate() {
            let at = self.fresh(signed, feature.span);
            // `x` is plainer than `100 - x`, although it is unbounded.
            let rank = match exprs::degree(feature) {
                0 => (at, 1, place + features.len()),
                degree => (at, degree, place),
            };
            self.ranks.extend((signed && !exprs::is_closed(feature)).then_some(rank));
            parts.push((at, feature.clone()));
        }
        parts
    }

    /// All values, ordered by `aim` and then by how plain they make the invariants: small
    /// coefficients for the highest degree first, and early features before late ones.
    pub fn space(&self, aim: &Aim) -> Simplex {
        let mut objectives = aim.objectives.clone();
        for degrees in [2..=usize::MAX, 1..=1] {
            let level = || self.ranks.iter().filter(|(_, degree, _)| degrees.contains(degree));
            objectives.push(level().map(|(at, ..)| (*at, Rational::ONE)).collect());
            objectives
                .push(level().map(|(at, _, place)| (*at, Rational::from(*place as u64))).collect());
        }
        let mut space = Simplex::new(&self.signed, &objectives);
        aim.rows.iter().for_each(|row| space.require(row));
        space
    }
}

/// What a search wants of the coefficients, beyond a proof.
#[derive(Default)]
pub struct Aim {
    /// To be minimised in this order.
    pub objectives: Vec<Objective>,
    pub rows: Vec<Row>,
    /// What the objectives must stay below.
    pub ceiling: Option<Vec<Rational>>,
}

impl Aim {
    /// The objectives at these values.
    pub fn cost(&self, values: &[Rational]) -> Vec<Rational> {
        let row = |factors: &Objective| Row { constant: Rational::ZERO, factors: factors.clone() };
        self.objectives.iter().map(|weights| row(weights).at(values)).collect()
    }
}

pub enum Template {
    Fixed(Expr),
    /// `Σ coefficient · feature`, which is not empty.
    Sum(Vec<(usize, Expr)>),
    Split(Expr, Box<[Template; 2]>),
}

impl Template {
    pub fn split(condition: &Expr, then: Template, otherwise: Template) -> Template {
        Template::Split(condition.clone(), Box::new([then, otherwise]))
    }

    /// With the coefficients as variables. Sums are not truncated, so the goals stay linear in them.
    pub fn symbolic(&self, coefficients: &Coefficients) -> Expr {
        match self {
            Template::Fixed(expr) => expr.clone(),
            Template::Sum(parts) => {
                let product = |(at, feature): &(usize, Expr)| {
                    exprs::binary(&coefficients.vars[*at].expr(), BinaryOp::Mul, feature)
                };
                sum(parts.iter().map(product)).expect("a sum is not empty")
            }
            Template::Split(condition, arms) => {
                let [then, otherwise] = arms.each_ref().map(|arm| arm.symbolic(coefficients));
                let kind = ExprKind::Ite(condition.clone(), then, otherwise);
                Expr::new(kind, Type::EUReal, condition.span)
            }
        }
    }

    /// That no sum is negative where it applies and `given` holds, so that truncation changes none.
    pub fn non_negative(&self, coefficients: &Coefficients, given: &Expr) -> Vec<Obligation> {
        match self {
            Template::Fixed(_) => Vec::new(),
            Template::Sum(_) => {
                let (lower, span) = (Direction::Lower, given.span);
                let origin = Origin { span, role: Role::Generated, marks: Default::default() };
                let holds =
                    Expr::natural(0, span).binary(BinaryOp::Le, &self.symbolic(coefficients));
                let body = vec![
                    origin.assume(lower, &given.condition(lower)),
                    origin.value(&holds.condition(lower)),
                ];
                vec![Obligation { direction: lower, bound: None, body, inputs: Vec::new() }]
            }
            Template::Split(condition, arms) => {
                let cases = arms.iter().zip([condition.clone(), condition.unary(UnaryOp::Not)]);
                let within = |(arm, case): (&Template, Expr)| {
                    arm.non_negative(coefficients, &given.binary(BinaryOp::And, &case))
                };
                cases.flat_map(within).collect()
            }
        }
    }

    /// As ordinary HeyVL: each sum is what it adds, less what it takes away.
    pub fn instance(&self, values: &[Rational], span: Span) -> Expr {
        match self {
            Template::Fixed(expr) => expr.clone(),
            Template::Sum(parts) => {
                let side = |is_wanted: fn(&Rational) -> bool| {
                    let wanted = parts.iter().filter(|(at, _)| is_wanted(&values[*at]));
                    let products = wanted.map(|(at, feature)| {
                        scaled(&Expr::number(values[*at].abs(), span), feature)
                    });
                    sum(products).unwrap_or_else(|| Expr::natural(0, span))
                };
                exprs::binary(
                    &side(Rational::is_positive),
                    BinaryOp::Sub,
                    &side(Rational::is_negative),
                )
            }
            Template::Split(condition, arms) => {
                let [then, otherwise] = arms.each_ref().map(|arm| arm.instance(values, span));
                exprs::ite(condition, &then, &otherwise)
            }
        }
    }
}

/// `2 * a * b` reads better than `2 * (a * b)`.
fn scaled(factor: &Expr, feature: &Expr) -> Expr {
    match &feature.kind {
        ExprKind::Binary(BinaryOp::Mul, a, b) => {
            exprs::binary(factor, BinaryOp::Mul, a).binary(BinaryOp::Mul, b)
        }
        _ => exprs::binary(factor, BinaryOp::Mul, feature),
    }
}

fn sum(summands: impl Iterator<Item = Expr>) -> Option<Expr> {
    summands.reduce(|a, b| a.binary(BinaryOp::Add, &b))
}
