//! The template for an inferred bound, and what makes one bound smaller than another.

use super::exprs::{self, degree, gather};
use super::hints::Hints;
use super::shape;
use super::simplex::Row;
use super::template::{Aim, Coefficients, Template};
use crate::base::{Rational, deep};
use crate::syntax::{BinaryOp, UnaryOp};
use crate::types::{Expr, ExprKind, Proc};

const MAX_FEATURES: usize = 64;

/// Higher degrees count as this one.
const MAX_DEGREE: usize = 2;

/// What is minimised first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Priority {
    /// The coefficients of the highest degree, then those below.
    Growth,
    /// What does not grow with the inputs.
    Constant,
}

/// A non-negative combination of features of the inputs.
pub struct Pre {
    pub template: Template,
    pub aim: Aim,
}

impl Pre {
    pub fn new(
        proc: &Proc,
        hints: &Hints,
        quadratic: bool,
        priority: Priority,
        coefficients: &mut Coefficients,
    ) -> Pre {
        let mut hints = hints.clone();
        hints.live = proc.inputs.iter().cloned().collect();
        let mut all = shape::linear_features(&hints);
        all.retain(|feature| exprs::is_within(feature, &proc.inputs));
        if quadratic {
            all.extend(shape::products(&all));
        }
        all.extend(shape::jumps(&hints).filter(|jump| exprs::is_within(jump, &proc.inputs)));
        let mut features = Vec::new();
        gather(&mut features, MAX_FEATURES, all);
        features.push(Expr::natural(1, proc.name_span));
        let parts = coefficients.combination(&features, false);

        let (mut objectives, mut rows) = (Vec::new(), Vec::new());
        for wanted in (1..=MAX_DEGREE).rev() {
            let level =
                || parts.iter().filter(|(_, feature)| degree(feature).min(MAX_DEGREE) == wanted);
            let sum = level().map(|(at, _)| (*at, Rational::ONE)).collect();
            // At the same sum, `n - x` is below `n`. Products differ too much in size for a sum.
            let size = level().map(|(at, feature)| (*at, fullness(feature))).collect();
            objectives.extend(if wanted == 1 { [sum, size] } else { [size, sum] });
            // Among bounds that are still level, `m + n` is fairer than `2 * n`.
            let largest = coefficients.fresh(false, proc.name_span);
            for input in &proc.inputs {
                let own = level()
                    .filter(|(_, feature)| exprs::is_within(feature, std::slice::from_ref(input)));
                let factors = own
                    .map(|(at, _)| (*at, Rational::integer(-1)))
                    .chain([(largest, Rational::ONE)]);
                rows.push(Row { constant: Rational::ZERO, factors: factors.collect() });
            }
            objectives.push(vec![(largest, Rational::ONE)]);
        }
        let bounded = parts.iter().filter(|(_, feature)| degree(feature) == 0);
        let constant = bounded.map(|(at, feature)| (*at, fullness(feature))).collect();
        objectives
            .insert(if priority == Priority::Growth { objectives.len() } else { 0 }, constant);
        Pre { template: Template::Sum(parts), aim: Aim { objectives, rows, ceiling: None } }
    }
}

/// A rough size of `feature` among those of its degree. A difference is a third on average.
fn fullness(feature: &Expr) -> Rational {
    let of = |part: &Expr| deep(|| fullness(part));

    match &feature.kind {
        ExprKind::Number(value) => value.abs(),
        ExprKind::Unary(UnaryOp::Iverson, _) => Rational::integer(2).recip(),
        ExprKind::Binary(BinaryOp::Sub, a, b) if degree(b) > 0 => &of(a) / &Rational::integer(3),
        ExprKind::Binary(BinaryOp::Sub, a, _) => of(a),
        // Factors that grow together, as in `n * (n - x)`, are large at the same time.
        ExprKind::Binary(BinaryOp::Mul, a, b) if exprs::same(minuend(a), minuend(b)) => {
            &(&of(a) * &of(b)) * &Rational::integer(2)
        }
        ExprKind::Binary(BinaryOp::Mul, a, b) => &of(a) * &of(b),
        ExprKind::Binary(BinaryOp::Add, a, b) if degree(a) == degree(b) => &of(a) + &of(b),
        _ => Rational::ONE,
    }
}

fn minuend(feature: &Expr) -> &Expr {
    match &feature.kind {
        ExprKind::Binary(BinaryOp::Sub, minuend, _) => minuend,
        _ => feature,
    }
}
