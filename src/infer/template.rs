//! Expectations with unknown coefficients.

use super::exprs;
use crate::base::Rational;
use crate::rules::{Obligation, Origin, Role};
use crate::source::Span;
use crate::syntax::{BinaryOp, Direction, UnaryOp};
use crate::types::{Expr, ExprKind, Type, Var};

/// The coefficients of all templates in one search.
#[derive(Default)]
pub struct Coefficients {
    pub vars: Vec<Var>,
    /// Whether each may be negative.
    pub signed: Vec<bool>,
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
        features.iter().map(|feature| (self.fresh(signed, feature.span), feature.clone())).collect()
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
                        exprs::binary(
                            &Expr::number(values[*at].abs(), span),
                            BinaryOp::Mul,
                            feature,
                        )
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

fn sum(summands: impl Iterator<Item = Expr>) -> Option<Expr> {
    summands.reduce(|a, b| a.binary(BinaryOp::Add, &b))
}
