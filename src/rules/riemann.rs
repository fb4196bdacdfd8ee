//! `@riemann`: lower and upper sums for `unif_real`, after Batz, Katoen, Randone and Winkler
//! (OOPSLA 2025).

use super::core::{Block, StmtKind};
use super::lowering::Lowering;
use super::origin::Role;
use crate::base::Rational;
use crate::source::Span;
use crate::syntax::BinaryOp::{Add, And, Le, Mul, Sub};
use crate::types::{Distribution, Expr, Type, Var};

const ORDERED: Role = Role::InPlace {
    operand: "order of the interval's ends",
    failure: "the lower end of `unif_real` may exceed the upper end",
};

impl Lowering<'_> {
    /// `assert ?(a <= b); j = unif(0, N - 1); havoc x; assume ?(x in cell j)`, or its dual.
    pub(super) fn riemann(
        &mut self,
        span: Span,
        target: &Var,
        low: &Expr,
        high: &Expr,
        cells: u64,
    ) -> Block {
        let side = self.direction;
        self.approximates(span, "the Riemann sum", side);
        let local =
            |name: &str, ty: &Type| Var::new(format!("{}_{name}", target.name), ty.clone(), span);
        let (a, b, cell) =
            (local("low", &Type::Real), local("high", &Type::Real), local("cell", &Type::UInt));
        let drawn = local("drawn", if low.ty.is_unsigned() { &Type::UReal } else { &Type::Real });

        let share = Rational::from(cells).recip();
        let uniform = Distribution::Table((0..cells).map(|j| (j.into(), share.clone())).collect());
        let width = b.expr().binary(Sub, &a.expr()).binary(Mul, &Expr::number(share, span));
        let start = a.expr().binary(Add, &cell.expr().binary(Mul, &width));
        let x = drawn.expr();
        let inside = start.binary(Le, &x).binary(And, &x.binary(Le, &start.binary(Add, &width)));

        let generated = self.origin(span, Role::Generated);
        vec![
            generated.assign(&a, low),
            generated.assign(&b, high),
            self.origin(span, ORDERED)
                .assert(side, &a.expr().binary(Le, &b.expr()).condition(side)),
            generated.stmt(StmtKind::Sample(cell, uniform)),
            generated.havoc(side, std::slice::from_ref(&drawn)),
            generated.assume(side, &inside.condition(side)),
            generated.assign(target, &x),
        ]
    }
}
