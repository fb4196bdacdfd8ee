//! The part of HeyVL in which every quantifier can be evaluated by trying finitely many values.

use num_bigint::BigUint;
use num_traits::Signed;

use crate::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Bool,
    UInt,
    Int,
    UReal,
    Real,
    EUReal,
    /// `[]UInt`, always of length [`LIST_LENGTH`].
    List,
}

pub const LIST_LENGTH: u32 = 2;

impl Type {
    pub const NUMBERS: [Type; 5] = [Type::UInt, Type::Int, Type::UReal, Type::Real, Type::EUReal];

    pub fn fits(self, wider: Type) -> bool {
        use Type::*;
        self == wider
            || matches!((self, wider), (UInt, Int | UReal | Real | EUReal) | (Int, Real))
            || matches!((self, wider), (UReal, Real | EUReal))
    }

    pub fn is_signed(self) -> bool {
        matches!(self, Type::Int | Type::Real)
    }

    fn join(self, other: Type) -> Type {
        let mut candidates = [self].into_iter().chain(Type::NUMBERS);
        candidates.find(|&ty| self.fits(ty) && other.fits(ty)).expect("a common type")
    }
}

/// Tells `proc` from `coproc`, `assert` from `coassert`, `inf` from `sup`, and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Plain,
    Co,
}

impl Side {
    pub fn pick<T>(self, plain: T, co: T) -> T {
        if self == Side::Plain { plain } else { co }
    }

    pub fn dual(self) -> Side {
        self.pick(Side::Co, Side::Plain)
    }

    /// The pre that claims nothing.
    pub fn trivial_bound(self) -> Value {
        self.pick(Value::integer(0), Value::Infinity)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Var {
    pub id: u32,
    pub ty: Type,
}

#[derive(Clone, Copy, Debug)]
pub enum Unary {
    Minus,
    Negate,
    Conegate,
    Embed,
    Iverson,
    Length,
}

#[derive(Clone, Copy, Debug)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Min,
    Max,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
    Implies,
    Coimplies,
    Compare,
    Cocompare,
    Select,
}

#[derive(Clone, Debug)]
pub enum Expr {
    Bool(bool),
    Natural(BigUint),
    /// A decimal literal with one digit after the point.
    Tenths(u32),
    Infinity,
    Var(Var),
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<[Expr; 2]>),
    Ite(Box<[Expr; 3]>),
    Store(Box<[Expr; 3]>),
    Let(Var, Box<[Expr; 2]>),
    /// `inf` or `sup`; with a Boolean body, `forall` or `exists`.
    Quantifier(Side, Box<Binder>, Box<Expr>),
    /// The operand, written as an infimum or supremum over the reals that is not attained.
    Limit(Side, Var, Box<Expr>),
}

impl Expr {
    pub fn natural(value: u32) -> Expr {
        Expr::Natural(value.into())
    }

    /// Has the narrowest type that holds `value`.
    pub fn constant(value: &Value) -> Expr {
        let number = match value {
            Value::Bool(value) => return Expr::Bool(*value),
            Value::Infinity => return Expr::Infinity,
            _ => value.finite(),
        };
        let mut expr = Expr::Natural(number.numer().magnitude().clone());
        if !number.is_integer() {
            expr = expr.binary(Binary::Divide, Expr::Natural(number.denom().magnitude().clone()));
        }
        if number.is_negative() { expr.unary(Unary::Minus) } else { expr }
    }

    pub fn unary(self, op: Unary) -> Expr {
        Expr::Unary(op, Box::new(self))
    }

    pub fn binary(self, op: Binary, right: Expr) -> Expr {
        Expr::Binary(op, Box::new([self, right]))
    }

    pub fn ite(self, then: Expr, otherwise: Expr) -> Expr {
        Expr::Ite(Box::new([self, then, otherwise]))
    }

    pub fn all(conditions: impl IntoIterator<Item = Expr>) -> Expr {
        conditions.into_iter().reduce(|a, b| a.binary(Binary::And, b)).unwrap_or(Expr::Bool(true))
    }

    pub fn any(conditions: impl IntoIterator<Item = Expr>) -> Expr {
        conditions.into_iter().reduce(|a, b| a.binary(Binary::Or, b)).unwrap_or(Expr::Bool(false))
    }

    /// Decided bottom-up. It says whether a difference is truncated.
    pub fn ty(&self) -> Type {
        let lattice = |ty| if ty == Type::Bool { Type::Bool } else { Type::EUReal };
        match self {
            Expr::Bool(_) => Type::Bool,
            Expr::Natural(_) => Type::UInt,
            Expr::Tenths(_) => Type::UReal,
            Expr::Infinity | Expr::Limit(..) => Type::EUReal,
            Expr::Var(var) => var.ty,
            Expr::Unary(Unary::Minus, operand) => operand.ty().join(Type::Int),
            Expr::Unary(Unary::Negate | Unary::Conegate, operand) => lattice(operand.ty()),
            Expr::Unary(Unary::Embed, _) => Type::EUReal,
            Expr::Unary(Unary::Iverson | Unary::Length, _) => Type::UInt,
            Expr::Binary(op, operands) => {
                use Binary::*;
                let common = || operands[0].ty().join(operands[1].ty());
                match op {
                    Add | Subtract | Multiply | Remainder | Min | Max => common(),
                    Divide => common().join(Type::UReal),
                    Less | AtMost | Greater | AtLeast | Equal | Unequal | And | Or => Type::Bool,
                    Implies | Coimplies | Compare | Cocompare => lattice(common()),
                    Select => Type::UInt,
                }
            }
            Expr::Ite(operands) => operands[1].ty().join(operands[2].ty()),
            Expr::Store(_) => Type::List,
            Expr::Let(_, operands) => operands[1].ty(),
            Expr::Quantifier(_, _, body) => lattice(body.ty()),
        }
    }
}

/// The values worth trying for a variable. They do not depend on the variable itself.
#[derive(Clone, Debug)]
pub enum Range {
    /// The whole type: the program cannot tell any other value from one of these.
    Represented(Vec<Value>),
    /// Integers, with both ends included.
    Between(Expr, Expr),
    OneOf(Vec<Expr>),
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub var: Var,
    pub range: Range,
}

impl Binder {
    /// The condition that keeps the variable in its range, if it needs one.
    pub fn guard(&self) -> Option<Expr> {
        let var = || Expr::Var(self.var);
        match &self.range {
            Range::Represented(_) => None,
            Range::Between(low, high) => Some(Expr::all([
                low.clone().binary(Binary::AtMost, var()),
                var().binary(Binary::AtMost, high.clone()),
            ])),
            Range::OneOf(values) => {
                Some(Expr::any(values.iter().map(|it| var().binary(Binary::Equal, it.clone()))))
            }
        }
    }
}

#[derive(Clone, Debug)]
pub enum Source {
    Expr(Expr),
    Flip(Expr),
    Bernoulli { successes: i64, failures: i64 },
    Uniform { low: i64, high: i64 },
    Binomial { trials: i64, successes: i64, failures: i64 },
    Hypergeometric { items: i64, successes: i64, draws: i64 },
}

#[derive(Clone, Copy, Debug)]
pub enum Choice {
    Demonic,
    Angelic,
    Additive,
}

pub type Block = Vec<Stmt>;

#[derive(Clone, Debug)]
pub enum Stmt {
    Declare(Var, Source),
    Assign(Var, Source),
    /// A declaration without a value, followed by the assumption of its range.
    DeclareUnset(Binder),
    /// Followed by the assumption of its range.
    Havoc(Side, Binder),
    Assert(Side, Expr),
    Assume(Side, Expr),
    Compare(Side, Expr),
    Validate(Side),
    Negate(Side),
    Reward(Expr),
    Weigh(Expr),
    Observe(Expr),
    If(Expr, Block, Block),
    Choose(Choice, Block, Block),
    While(Rule, Expr, Block),
    Call(Call),
}

#[derive(Clone, Debug)]
pub enum Rule {
    Unroll(u32, Terminator),
    /// `modified` is what the body writes. The invariant is trivial outside of those ranges.
    Induction {
        k: u32,
        invariant: Expr,
        modified: Vec<Binder>,
    },
}

#[derive(Clone, Debug)]
pub enum Terminator {
    Default,
    Zero,
    Infinity,
    /// Never one of the constants 0, 1 and ∞.
    Other(Expr),
}

/// A call, together with the bodiless procedure that it calls.
#[derive(Clone, Debug)]
pub struct Call {
    pub callee: String,
    /// Each parameter with its argument.
    pub inputs: Vec<(Var, Expr)>,
    /// Each result with its target. The post is trivial outside of the ranges.
    pub outputs: Vec<(Binder, Var)>,
    pub pre: Option<Expr>,
    pub post: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calculus {
    Wp,
    Ert,
    Wlp,
    Uwlp,
}

/// A set of values of one variable on which the program's value is constant.
#[derive(Clone, Debug)]
pub struct Cell {
    pub condition: Expr,
    pub sample: Value,
}

#[derive(Clone, Debug)]
pub struct Input {
    pub var: Var,
    /// Disjoint.
    pub cells: Vec<Cell>,
}

/// A procedure that still lacks its name and its pre.
#[derive(Clone, Debug)]
pub struct Program {
    pub side: Side,
    pub calculus: Option<Calculus>,
    pub inputs: Vec<Input>,
    pub outputs: Vec<Var>,
    /// The outputs that may be read before they are written.
    pub unset_outputs: Vec<Binder>,
    pub body: Block,
    pub post: Expr,
    /// Whether anything is quantified over an infinite type.
    pub has_quantifiers: bool,
}

impl Program {
    /// At any depth.
    pub fn statements(&self) -> Vec<&Stmt> {
        let mut found = Vec::new();
        let mut pending: Vec<&Stmt> = self.body.iter().collect();
        while let Some(stmt) = pending.pop() {
            match stmt {
                Stmt::If(_, left, right) | Stmt::Choose(_, left, right) => {
                    pending.extend(left.iter().chain(right));
                }
                Stmt::While(_, _, body) => pending.extend(body),
                _ => {}
            }
            found.push(stmt);
        }
        found
    }
}
