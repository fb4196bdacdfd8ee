//! Typed expressions back to syntax, for printing.

use super::{Builtin, Expr, ExprKind, Program, Type, Var};
use crate::base::{Rational, deep};
use crate::syntax::{BinaryOp, UnaryOp, ast};

/// Digits after the point up to which a decimal reads better than a fraction.
const DECIMAL_PLACES: usize = 6;

/// Variables keep their names, even where two of them share one.
pub fn quote(program: &Program, expr: &Expr) -> ast::Expr {
    let one = |expr: &Expr| deep(|| quote(program, expr));
    let all = |exprs: &[Expr]| exprs.iter().map(one).collect();
    let quoted = match &expr.kind {
        ExprKind::Bool(value) => ast::ExprKind::Bool(*value).into(),
        ExprKind::Number(value) => quote_number(value),
        ExprKind::Infinity => ast::ExprKind::Infinity.into(),
        ExprKind::Var(var) => ast::Expr::var(&var.name),
        ExprKind::Unary(op, operand) => ast::Expr::unary(*op, one(operand)),
        ExprKind::Binary(op, left, right) => ast::Expr::binary(*op, one(left), one(right)),
        ExprKind::Ite(condition, then, otherwise) => {
            ast::Expr::ite(one(condition), one(then), one(otherwise))
        }
        ExprKind::Let(var, value, body) => {
            ast::ExprKind::Let(var.name.as_str().into(), one(value).into(), one(body).into()).into()
        }
        ExprKind::Call(func, args) => ast::Expr::call(program[*func].name.as_str(), all(args)),
        ExprKind::Builtin(builtin, args) => ast::Expr::call(builtin.name(), all(args)),
        ExprKind::Quantified { quantifier, vars, triggers, body } => {
            let trigger = |terms: &Vec<Expr>| ast::Trigger { terms: all(terms), span: expr.span };
            ast::Expr::from(ast::ExprKind::Quantified {
                quantifier: *quantifier,
                vars: vars.iter().map(quote_param).collect(),
                triggers: triggers.iter().map(trigger).collect(),
                body: one(body).into(),
            })
        }
    };
    quoted.at(expr.span)
}

/// `3`, `0.25` or `-1 / 3`.
pub fn quote_number(value: &Rational) -> ast::Expr {
    let literal = |text: String| ast::Expr::from(ast::ExprKind::Number(text));
    let signed = |text: String| match value.is_negative() {
        true => ast::Expr::unary(UnaryOp::Negative, literal(text)),
        false => literal(text),
    };
    let magnitude = value.abs();
    match short_decimal(&magnitude) {
        Some(text) => signed(text),
        None => {
            let (numer, denom) = (magnitude.numer().to_string(), magnitude.denom().to_string());
            ast::Expr::binary(BinaryOp::Div, signed(numer), literal(denom))
        }
    }
}

fn short_decimal(magnitude: &Rational) -> Option<String> {
    if magnitude.is_integer() {
        return Some(magnitude.to_string());
    }
    let scale = 10_u64.pow(DECIMAL_PLACES as u32);
    magnitude.denom().to_u64().filter(|denom| scale.is_multiple_of(*denom))?;
    let whole = magnitude.floor();
    let fraction = (&(magnitude - &whole) * &scale.into()).to_u64()?;
    Some(format!("{whole}.{fraction:0DECIMAL_PLACES$}").trim_end_matches('0').to_owned())
}

pub fn quote_type(ty: &Type) -> ast::Type {
    let (mut innermost, mut list_depth) = (ty, 0);
    while let Some(element) = innermost.element() {
        (innermost, list_depth) = (element, list_depth + 1);
    }
    ast::Type { list_depth, name: innermost.to_string().into() }
}

/// `name: Type`
pub fn quote_param(var: &Var) -> ast::Param {
    ast::Param { name: var.name.as_str().into(), ty: quote_type(&var.ty) }
}

impl Builtin {
    pub fn name(self) -> &'static str {
        match self {
            Builtin::Len => "len",
            Builtin::Select => "select",
            Builtin::Store => "store",
        }
    }
}
