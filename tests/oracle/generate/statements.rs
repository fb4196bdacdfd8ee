//! Statements of every kind.

use super::{Generator, Role};
use crate::syntax::Binary::*;
use crate::syntax::*;
use crate::value::Value;

impl Generator {
    pub fn block(&mut self, length: u32, depth: u32) -> Block {
        self.scoped(|this| (0..length).map(|_| this.statement(depth)).collect())
    }

    fn branch(&mut self, depth: u32) -> Block {
        let length = self.rng.u32(..3);
        self.block(length, depth)
    }

    pub fn statement(&mut self, depth: u32) -> Stmt {
        match self.rng.u32(..if depth == 0 { 14 } else { 20 }) {
            0..=4 => self.assignment(),
            5 | 6 => self.declaration(),
            7 | 8 => self.havoc(),
            9..=13 => self.verification_statement(),
            14..=17 => Stmt::If(self.condition(1), self.branch(depth - 1), self.branch(depth - 1)),
            _ => {
                let choice = self.pick(&[Choice::Demonic, Choice::Angelic, Choice::Additive]);
                Stmt::Choose(choice, self.branch(depth - 1), self.branch(depth - 1))
            }
        }
    }

    pub fn assignment(&mut self) -> Stmt {
        match self.variable(|_, role| role == Role::Writable) {
            Some(var) => Stmt::Assign(var, self.source(var.ty)),
            None => self.declaration(),
        }
    }

    fn declaration(&mut self) -> Stmt {
        if self.one_in(4) {
            return Stmt::DeclareUnset(self.declare_binder(true));
        }
        let has_list = self.readable(Type::List).is_some();
        let ty = if has_list && self.rng.bool() { Type::List } else { self.scalar_type() };
        let source = self.source(ty);
        Stmt::Declare(self.declare(ty, Role::Writable), source)
    }

    pub fn havoc(&mut self) -> Stmt {
        let allows_numbers = self.allows_quantifiers;
        let target = self.variable(|var, role| {
            matches!(role, Role::Writable | Role::Compared { writable: true })
                && (var.ty == Type::Bool || allows_numbers && var.ty != Type::List)
        });
        match target {
            Some(var) => Stmt::Havoc(self.any_side(), self.binder(var)),
            None => self.assignment(),
        }
    }

    pub fn verification_statement(&mut self) -> Stmt {
        let side = self.any_side();
        match self.rng.u32(..24) {
            0..=4 => Stmt::Assert(side, self.operand(side)),
            5..=8 => Stmt::Assume(side, self.operand(side)),
            9 | 10 => Stmt::Compare(side, self.expectation(1)),
            11 => Stmt::Validate(side),
            12 => Stmt::Negate(side),
            13 => Stmt::Observe(self.condition(1)),
            14..=17 => Stmt::Weigh(self.expectation(1)),
            _ => Stmt::Reward(self.expectation(2)),
        }
    }

    /// For an assertion or an assumption.
    fn operand(&mut self, side: Side) -> Expr {
        if self.rng.bool() {
            return self.expectation(2);
        }
        let embedded = self.condition(1).unary(Unary::Embed);
        side.pick(embedded.clone(), embedded.unary(Unary::Negate))
    }

    pub fn source(&mut self, ty: Type) -> Source {
        match ty {
            Type::Bool if !self.one_in(3) => self.coin(),
            _ if Type::UInt.fits(ty) && self.one_in(4) => self.integer_distribution(),
            _ => {
                let depth = self.rng.u32(1..3);
                Source::Expr(self.expr(ty, depth))
            }
        }
    }

    pub fn constant_coin(&mut self) -> Source {
        if self.rng.bool() {
            return Source::Flip(Expr::Tenths(self.pick(&[0, 1, 3, 5, 5, 5, 8, 10])));
        }
        let (successes, failures) = self.pick(&[(1, 1), (1, 2), (3, 1), (2, 5), (0, 1), (2, 0)]);
        Source::Bernoulli { successes, failures }
    }

    fn coin(&mut self) -> Source {
        match (self.rng.u32(..5), self.readable(Type::UReal)) {
            // This may exceed 1, which is allowed only if it is not a constant.
            (0, Some(var)) => Source::Flip(Expr::Var(var).binary(Divide, Expr::natural(2))),
            (1, _) => Source::Flip(self.expr(Type::UReal, 1).binary(Min, Expr::Tenths(9))),
            _ => self.constant_coin(),
        }
    }

    fn integer_distribution(&mut self) -> Source {
        match self.rng.u32(..4) {
            0 => {
                let (successes, failures) = self.pick(&[(1, 1), (1, 2), (3, 2), (0, 1), (2, 0)]);
                Source::Binomial { trials: self.rng.i64(0..4), successes, failures }
            }
            1 => {
                let items = self.rng.i64(1..6);
                let (successes, draws) = (self.rng.i64(0..=items), self.rng.i64(0..=items));
                Source::Hypergeometric { items, successes, draws }
            }
            _ => {
                let low = self.rng.i64(0..3);
                Source::Uniform { low, high: low + self.rng.i64(0..3) }
            }
        }
    }

    pub fn unrolling(&mut self, max_depth: u32) -> Rule {
        let terminator = match self.rng.u32(..6) {
            0 => Terminator::Zero,
            1 => Terminator::Infinity,
            2 | 3 => Terminator::Other(self.expr(Type::UReal, 1).binary(Add, Expr::natural(2))),
            _ => Terminator::Default,
        };
        Rule::Unroll(self.rng.u32(..=max_depth), terminator)
    }

    pub fn call(&mut self) -> Stmt {
        let mut arguments = Vec::new();
        for _ in 0..self.rng.u32(..3) {
            let ty = self.scalar_type();
            arguments.push((ty, self.expr(ty, 1)));
        }
        let mut targets: Vec<Var> = Vec::new();
        for _ in 0..self.rng.u32(..3) {
            let target = self.variable(|var, role| {
                role == Role::Writable && var.ty != Type::List && !targets.contains(&var)
            });
            targets.extend(target);
        }
        self.scoped(|this| {
            this.scope.clear();
            Stmt::Call(this.specify_callee(arguments, &targets))
        })
    }

    fn specify_callee(&mut self, arguments: Vec<(Type, Expr)>, targets: &[Var]) -> Call {
        self.next_id += 1;
        let callee = format!("{}_callee{}", self.name, self.next_id);
        let inputs =
            arguments.into_iter().map(|(ty, it)| (self.declare(ty, Role::ReadOnly), it)).collect();
        let pre = (!self.one_in(5)).then(|| self.expectation(2));
        let mut outputs = Vec::new();
        for &target in targets {
            let is_widened = Type::UInt.fits(target.ty) && self.one_in(3);
            let result = self.fresh(if is_widened { Type::UInt } else { target.ty });
            outputs.push((self.binder(result), target));
        }
        self.scope.extend(outputs.iter().map(|(result, _)| (result.var, Role::ReadOnly)));
        // Scaled to the weak side, or the comparison with the caller's post would nearly always fail.
        let scale = self.side.pick(Value::fraction(1, 2), Value::integer(4));
        let promise = self.expectation(1).binary(Multiply, Expr::constant(&scale));
        let in_range = Expr::all(outputs.iter().filter_map(|(result, _)| result.guard()));
        let post = in_range.ite(promise, Expr::constant(&self.side.trivial_bound()));
        Call { callee, inputs, outputs, pre, post }
    }
}
