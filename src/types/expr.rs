//! Typed expressions. They are immutable and cheap to clone, so proof rules can combine them.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{FuncId, Type};
use crate::base::{Rational, deep};
use crate::source::Span;
use crate::syntax::{BinaryOp, Direction, Quantifier, UnaryOp};

/// A variable. Two are equal only if they stem from the same declaration.
#[derive(Debug, Clone)]
pub struct Var(Arc<VarDecl>);

#[derive(Debug)]
pub struct VarDecl {
    pub name: String,
    pub ty: Type,
    /// The name in its declaration.
    pub span: Span,
}

impl Var {
    pub fn new(name: impl Into<String>, ty: Type, span: Span) -> Var {
        Var(Arc::new(VarDecl { name: name.into(), ty, span }))
    }

    pub fn expr(&self) -> Expr {
        Expr::new(ExprKind::Var(self.clone()), self.ty.clone(), self.span)
    }
}

impl Deref for Var {
    type Target = VarDecl;

    fn deref(&self) -> &VarDecl {
        &self.0
    }
}

impl PartialEq for Var {
    fn eq(&self, other: &Var) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Var {}

impl Hash for Var {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

/// An expression with its own, narrowest type. Widening leaves no trace in the tree, since it
/// changes no value. An operator works at the join of its operands' types, so a difference is
/// truncated exactly if its type is unsigned.
#[derive(Debug, Clone)]
pub struct Expr(Arc<ExprNode>);

#[derive(Debug)]
pub struct ExprNode {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum ExprKind {
    Bool(bool),
    Number(Rational),
    Infinity,
    Var(Var),
    Unary(UnaryOp, Expr),
    Binary(BinaryOp, Expr, Expr),
    Ite(Expr, Expr, Expr),
    Let(Var, Expr, Expr),
    Call(FuncId, Vec<Expr>),
    Builtin(Builtin, Vec<Expr>),
    Quantified { quantifier: Quantifier, vars: Vec<Var>, triggers: Vec<Vec<Expr>>, body: Expr },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Builtin {
    Len,
    Select,
    Store,
}

impl Deref for Expr {
    type Target = ExprNode;

    fn deref(&self) -> &ExprNode {
        &self.0
    }
}

impl Drop for ExprNode {
    fn drop(&mut self) {
        let kind = std::mem::replace(&mut self.kind, ExprKind::Infinity);
        deep(|| drop(kind));
    }
}

impl UnaryOp {
    /// The type of the result, if the operator applies to `operand`.
    pub fn result_type(self, operand: &Type) -> Option<Type> {
        let boolean = *operand == Type::Bool;
        match self {
            UnaryOp::Not | UnaryOp::CoNot if boolean => Some(Type::Bool),
            UnaryOp::Not | UnaryOp::CoNot => operand.is_unsigned().then_some(Type::EUReal),
            UnaryOp::Embed => boolean.then_some(Type::EUReal),
            UnaryOp::Iverson => boolean.then_some(Type::UInt),
            UnaryOp::Negative => operand.join(&Type::Int),
        }
    }
}

impl BinaryOp {
    /// The type of the result, if the operator applies to `left` and `right`.
    pub fn result_type(self, left: &Type, right: &Type) -> Option<Type> {
        use BinaryOp::*;
        let common = left.join(right)?;
        let boolean = common == Type::Bool;
        match self {
            Eq | Ne => Some(Type::Bool),
            And | Or | Min | Max | Implies(_) | Compare(_) if boolean => Some(Type::Bool),
            And | Or => None,
            Implies(_) | Compare(_) => common.is_unsigned().then_some(Type::EUReal),
            Lt | Le | Gt | Ge => common.is_number().then_some(Type::Bool),
            Add | Sub | Mul | Min | Max => common.is_number().then_some(common),
            Div => [Type::UReal, Type::Real].into_iter().find(|ty| common.fits(ty)),
            Mod => common.is_integer().then_some(common),
        }
    }
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type, span: Span) -> Expr {
        Expr(Arc::new(ExprNode { kind, ty, span }))
    }

    pub fn bool(value: bool, span: Span) -> Expr {
        Expr::new(ExprKind::Bool(value), Type::Bool, span)
    }

    /// A number, at the narrowest type that holds it.
    pub fn number(value: Rational, span: Span) -> Expr {
        let ty = match (value.is_integer(), value.is_negative()) {
            (true, false) => Type::UInt,
            (true, true) => Type::Int,
            (false, false) => Type::UReal,
            (false, true) => Type::Real,
        };
        Expr::new(ExprKind::Number(value), ty, span)
    }

    pub fn natural(value: u64, span: Span) -> Expr {
        Expr::number(value.into(), span)
    }

    pub fn infinity(span: Span) -> Expr {
        Expr::new(ExprKind::Infinity, Type::EUReal, span)
    }

    /// The operand with which an assertion or assumption does nothing: ∞, or 0 for the `co` forms.
    pub fn neutral(direction: Direction, span: Span) -> Expr {
        direction.pick(Expr::infinity(span), Expr::natural(0, span))
    }

    /// A condition as an operand of an assertion or assumption: `?(b)`, or `!?(b)` for the `co` forms.
    pub fn condition(&self, direction: Direction) -> Expr {
        let embedded = self.unary(UnaryOp::Embed);
        direction.pick(embedded.clone(), embedded.unary(UnaryOp::Not))
    }

    /// Panics unless the operator applies: for building from checked parts.
    pub fn unary(&self, op: UnaryOp) -> Expr {
        let ty = op.result_type(&self.ty).expect("the operand is well typed");
        Expr::new(ExprKind::Unary(op, self.clone()), ty, self.span)
    }

    /// Panics unless the operator applies: for building from checked parts.
    pub fn binary(&self, op: BinaryOp, right: &Expr) -> Expr {
        let ty = op.result_type(&self.ty, &right.ty).expect("the operands are well typed");
        Expr::new(ExprKind::Binary(op, self.clone(), right.clone()), ty, self.span)
    }

    /// Panics unless the branches have a common type: for building from checked parts.
    pub fn ite(&self, then: &Expr, otherwise: &Expr) -> Expr {
        let ty = then.ty.join(&otherwise.ty).expect("the branches are well typed");
        Expr::new(ExprKind::Ite(self.clone(), then.clone(), otherwise.clone()), ty, then.span)
    }

    /// Identifies this node among all that are alive.
    pub fn id(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// The direct subexpressions, triggers included.
    pub fn children(&self) -> SmallVec<[&Expr; 3]> {
        match &self.kind {
            ExprKind::Bool(_) | ExprKind::Number(_) | ExprKind::Infinity | ExprKind::Var(_) => {
                SmallVec::new()
            }
            ExprKind::Unary(_, a) => smallvec![a],
            ExprKind::Binary(_, a, b) | ExprKind::Let(_, a, b) => smallvec![a, b],
            ExprKind::Ite(a, b, c) => smallvec![a, b, c],
            ExprKind::Call(_, args) | ExprKind::Builtin(_, args) => args.iter().collect(),
            ExprKind::Quantified { triggers, body, .. } => {
                triggers.iter().flatten().chain([body]).collect()
            }
        }
    }

    /// This expression and all below it, parents first and from left to right.
    pub fn walk(&self) -> impl Iterator<Item = &Expr> {
        let mut pending: SmallVec<[&Expr; 8]> = smallvec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.children().into_iter().rev());
            Some(next)
        })
    }

    /// The variables that occur free, in order of first occurrence.
    pub fn free_vars(&self) -> indexmap::IndexSet<Var> {
        // A bound variable is declared by its binder, so it cannot also occur outside of it.
        let mut bound = rustc_hash::FxHashSet::default();
        let mut free = indexmap::IndexSet::new();
        for expr in self.walk() {
            match &expr.kind {
                ExprKind::Let(var, ..) => bound.extend([var]),
                ExprKind::Quantified { vars, .. } => bound.extend(vars),
                ExprKind::Var(var) if !bound.contains(var) => free.extend([var.clone()]),
                _ => {}
            }
        }
        free
    }

    /// Replaces variables all at once. Operators keep their types, and so their meaning.
    pub fn substitute(&self, replacements: &FxHashMap<Var, Expr>) -> Expr {
        let one = |expr: &Expr| deep(|| expr.substitute(replacements));
        let all = |exprs: &Vec<Expr>| exprs.iter().map(one).collect();
        let kind = match &self.kind {
            ExprKind::Bool(_) | ExprKind::Number(_) | ExprKind::Infinity => return self.clone(),
            ExprKind::Var(var) => return replacements.get(var).unwrap_or(self).clone(),
            ExprKind::Unary(op, a) => ExprKind::Unary(*op, one(a)),
            ExprKind::Binary(op, a, b) => ExprKind::Binary(*op, one(a), one(b)),
            ExprKind::Ite(a, b, c) => ExprKind::Ite(one(a), one(b), one(c)),
            ExprKind::Let(var, value, body) => ExprKind::Let(var.clone(), one(value), one(body)),
            ExprKind::Call(func, args) => ExprKind::Call(*func, all(args)),
            ExprKind::Builtin(builtin, args) => ExprKind::Builtin(*builtin, all(args)),
            ExprKind::Quantified { quantifier, vars, triggers, body } => ExprKind::Quantified {
                quantifier: *quantifier,
                vars: vars.clone(),
                triggers: triggers.iter().map(all).collect(),
                body: one(body),
            },
        };
        Expr::new(kind, self.ty.clone(), self.span)
    }

    /// `self[var := replacement]`
    pub fn with(&self, var: &Var, replacement: &Expr) -> Expr {
        self.substitute(&[(var.clone(), replacement.clone())].into_iter().collect())
    }
}
