//! Well-typed expressions whose value is specified: no division by zero, no index out of range.

use super::{Generator, Role, THRESHOLDS, threshold_samples};
use crate::syntax::Binary::*;
use crate::syntax::*;
use crate::value::Value;

pub const COMPARISONS: [Binary; 6] = [Less, AtMost, Greater, AtLeast, Equal, Unequal];

impl Generator {
    /// Its type fits `ty`.
    pub fn expr(&mut self, ty: Type, depth: u32) -> Expr {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(ty) };
        match (self.rng.u32(..16), ty) {
            (0, _) => self.leaf(ty),
            (1, _) => self.condition(depth).ite(self.expr(ty, depth), self.expr(ty, depth)),
            (2, _) => self.let_binding(ty, depth),
            (3, Type::Bool | Type::EUReal) => self.quantifier(ty, depth),
            (_, Type::Bool) => self.logical(depth),
            (_, Type::List) => {
                let operands = [self.expr(ty, depth), self.index(), self.expr(Type::UInt, depth)];
                Expr::Store(Box::new(operands))
            }
            (4..=7, Type::EUReal) => self.lattice_operation(ty, depth),
            _ => self.arithmetic(ty, depth),
        }
    }

    pub fn condition(&mut self, depth: u32) -> Expr {
        self.expr(Type::Bool, depth)
    }

    /// Mostly finite and positive, since 0 and ∞ absorb whatever else a program does.
    pub fn expectation(&mut self, depth: u32) -> Expr {
        match self.rng.u32(..4) {
            0 => self.expr(Type::EUReal, depth),
            1 => self.expr(Type::UReal, depth),
            _ => self.expr(Type::UReal, depth).binary(Add, self.positive_constant(Type::UReal)),
        }
    }

    fn leaf(&mut self, ty: Type) -> Expr {
        if ty == Type::Bool && !self.one_in(3) {
            return self.comparison(0);
        }
        if Type::UInt.fits(ty)
            && let Some(list) = self.readable(Type::List)
            && self.one_in(3)
        {
            return Expr::Var(list).binary(Select, self.index());
        }
        match self.readable(ty) {
            Some(var) if ty == Type::List || !self.one_in(4) => Expr::Var(var),
            _ => self.constant(ty),
        }
    }

    fn index(&mut self) -> Expr {
        self.leaf(Type::UInt).binary(Remainder, Expr::natural(LIST_LENGTH))
    }

    pub fn constant(&mut self, ty: Type) -> Expr {
        match ty {
            Type::Bool => Expr::Bool(self.rng.bool()),
            _ if self.one_in(5) => Expr::natural(0),
            Type::EUReal if self.one_in(4) => Expr::Infinity,
            _ => self.nonzero_constant(ty),
        }
    }

    fn nonzero_constant(&mut self, ty: Type) -> Expr {
        let magnitude = self.positive_constant(ty);
        if ty.is_signed() && self.rng.bool() { magnitude.unary(Unary::Minus) } else { magnitude }
    }

    pub fn positive_constant(&mut self, ty: Type) -> Expr {
        match self.rng.u32(..4) {
            0 if Type::UReal.fits(ty) => Expr::Tenths(self.pick(&[5, 10, 15, 25])),
            1 if Type::UReal.fits(ty) => Expr::constant(&Value::fraction(self.rng.i64(1..5), 3)),
            _ => Expr::natural(self.rng.u32(1..4)),
        }
    }

    fn let_binding(&mut self, ty: Type, depth: u32) -> Expr {
        let bound_type = self.scalar_type();
        let value = self.expr(bound_type, depth);
        self.scoped(|this| {
            let var = this.declare(value.ty(), Role::ReadOnly);
            Expr::Let(var, Box::new([value, this.expr(ty, depth)]))
        })
    }

    fn logical(&mut self, depth: u32) -> Expr {
        match self.rng.u32(..8) {
            0..=2 => {
                let op = self.pick(&[And, And, Or, Or, Equal, Unequal]);
                self.condition(depth).binary(op, self.condition(depth))
            }
            3 | 4 => self.lattice_operation(Type::Bool, depth),
            _ => self.comparison(depth + 1),
        }
    }

    fn comparison(&mut self, depth: u32) -> Expr {
        if let Some(var) = self.variable(|_, role| matches!(role, Role::Compared { .. }))
            && !self.one_in(3)
        {
            return self.threshold_comparison(var);
        }
        if self.allows_quantifiers && self.readable(Type::List).is_some() && self.one_in(6) {
            self.has_quantifiers = true;
            return self.expr(Type::List, 1).binary(Equal, self.expr(Type::List, 1));
        }
        let (ty, op) = (self.pick(&Type::NUMBERS), self.pick(&COMPARISONS));
        self.expr(ty, depth).binary(op, self.expr(ty, depth.saturating_sub(1)))
    }

    /// Both sides go through the same injective map, which leaves the threshold where it is.
    fn threshold_comparison(&mut self, var: Var) -> Expr {
        let threshold = Expr::constant(&Value::integer(self.pick(&THRESHOLDS)));
        let mut sides = [Expr::Var(var), threshold];
        for _ in 0..self.rng.u32(..3) {
            let (op, operand) =
                (self.pick(&[Add, Multiply, Divide]), self.nonzero_constant(Type::Real));
            sides = sides.map(|side| side.binary(op, operand.clone()));
        }
        if self.rng.bool() {
            sides.reverse();
        }
        Expr::Binary(self.pick(&COMPARISONS), Box::new(sides))
    }

    fn lattice_operation(&mut self, ty: Type, depth: u32) -> Expr {
        match self.rng.u32(..8) {
            0 => self.expr(ty, depth).unary(Unary::Negate),
            1 => self.expr(ty, depth).unary(Unary::Conegate),
            2 if ty != Type::Bool => self.condition(depth).unary(Unary::Embed),
            _ => {
                let op = self.pick(&[Implies, Implies, Coimplies, Coimplies, Compare, Cocompare]);
                self.expr(ty, depth).binary(op, self.expr(ty, depth))
            }
        }
    }

    fn arithmetic(&mut self, ty: Type, depth: u32) -> Expr {
        let finite = if ty == Type::EUReal { Type::UReal } else { ty };
        let integer = if ty.is_signed() { Type::Int } else { Type::UInt };
        match self.rng.u32(..16) {
            0 => self.condition(depth).unary(Unary::Iverson),
            1 | 2 => {
                self.condition(depth).unary(Unary::Iverson).binary(Multiply, self.expr(ty, depth))
            }
            3 | 4 => self.constant(ty).binary(Multiply, self.expr(ty, depth)),
            5 => self.expr(ty, depth).binary(Multiply, self.leaf(ty)),
            6 => self.division(Remainder, integer, depth),
            7 if Type::UReal.fits(ty) => self.division(Divide, finite, depth),
            8 if ty.is_signed() => self.expr(ty, depth).unary(Unary::Minus),
            _ => {
                let op = self.pick(&[Add, Add, Subtract, Subtract, Min, Max]);
                self.expr(ty, depth).binary(op, self.expr(ty, depth))
            }
        }
    }

    fn division(&mut self, op: Binary, ty: Type, depth: u32) -> Expr {
        let dividend = self.expr(ty, depth);
        if !self.one_in(4) {
            return dividend.binary(op, self.nonzero_constant(ty));
        }
        let divisor = self.leaf(ty);
        let is_zero = divisor.clone().binary(Equal, Expr::natural(0));
        is_zero.ite(self.constant(ty), dividend.binary(op, divisor))
    }

    pub fn quantifier(&mut self, ty: Type, depth: u32) -> Expr {
        let side = self.any_side();
        if ty == Type::EUReal && self.allows_quantifiers && self.one_in(4) {
            self.has_quantifiers = true;
            let limit = self.expr(Type::UReal, 0);
            return Expr::Limit(side, self.fresh(Type::UReal), Box::new(limit));
        }
        self.scoped(|this| {
            let binder = this.declare_binder(false);
            Expr::Quantifier(side, Box::new(binder), Box::new(this.expr(ty, depth.max(1))))
        })
    }

    /// Brings a new variable with an arbitrary value into scope.
    pub fn declare_binder(&mut self, writable: bool) -> Binder {
        let ty = if self.allows_quantifiers { self.scalar_type() } else { Type::Bool };
        let role = match ty {
            Type::UInt | Type::Int | Type::UReal | Type::Real if self.one_in(4) => {
                Role::Compared { writable }
            }
            _ if writable => Role::Writable,
            _ => Role::ReadOnly,
        };
        let var = self.declare(ty, role);
        self.binder(var)
    }

    /// A range for `var`, which is in scope.
    pub fn binder(&mut self, var: Var) -> Binder {
        self.has_quantifiers |= var.ty != Type::Bool;
        let is_compared =
            |&(it, role): &(Var, Role)| it == var && matches!(role, Role::Compared { .. });
        if self.scope.iter().any(is_compared) {
            return Binder { var, range: Range::Represented(threshold_samples(var.ty)) };
        }
        let range = self.scoped(|this| {
            this.scope.retain(|(other, _)| *other != var);
            this.range(var.ty)
        });
        Binder { var, range }
    }

    fn range(&mut self, ty: Type) -> Range {
        match ty {
            Type::Bool => Range::Represented(vec![Value::Bool(false), Value::Bool(true)]),
            // This one is empty in some states.
            Type::UInt | Type::Int if self.one_in(3) => {
                let low = Expr::natural(self.rng.u32(..2));
                Range::Between(low, self.leaf(ty).binary(Min, Expr::natural(2)))
            }
            Type::UInt | Type::Int => {
                let low = self.leaf(ty);
                Range::Between(low.clone(), low.binary(Add, Expr::natural(self.rng.u32(..3))))
            }
            _ => Range::OneOf(vec![self.leaf(ty), self.constant(ty)]),
        }
    }
}
