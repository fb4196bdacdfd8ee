//! Expressions, typed bottom-up.

use rustc_hash::FxHashSet;

use super::scopes::Role;
use super::widening::conversion_advice;
use super::{Checker, all};
use crate::base::{Rational, deep};
use crate::source::{Diagnostic, Span};
use crate::syntax::{BinaryOp, Quantifier, UnaryOp, ast};
use crate::types::{Expr, ExprKind, Type, Var};

impl<'a> Checker<'a> {
    pub fn expr(&mut self, expr: &'a ast::Expr) -> Option<Expr> {
        let span = expr.span;
        deep(|| match &expr.kind {
            ast::ExprKind::Bool(value) => Some(Expr::bool(*value, span)),
            ast::ExprKind::Number(text) => self.number(text, span),
            ast::ExprKind::Infinity => Some(Expr::infinity(span)),
            ast::ExprKind::Text(_) => {
                self.error(span, "a string can stand only in `@error_msg` and `@success_msg`")
            }
            ast::ExprKind::Var(name) => {
                let var = self.read(name, span)?;
                Some(Expr::new(ExprKind::Var(var.clone()), var.ty.clone(), span))
            }
            ast::ExprKind::Unary(op, operand) => self.unary(*op, operand, span),
            ast::ExprKind::Binary(op, left, right) => {
                let (left, right) = (self.expr(left), self.expr(right));
                self.binary(*op, left?, right?, span)
            }
            ast::ExprKind::Ite(condition, then, otherwise) => {
                let condition = self.condition(condition);
                let (then, otherwise) = (self.expr(then), self.expr(otherwise));
                self.ite(condition, then?, otherwise?, span)
            }
            ast::ExprKind::Let(name, value, body) => self.let_in(name, value, body, span),
            ast::ExprKind::Call(callee, args) => self.call_in_expr(callee, args, span),
            ast::ExprKind::Quantified { quantifier, vars, triggers, body } => {
                self.scoped(|this| this.quantified(*quantifier, vars, triggers, body, span))
            }
        })
    }

    fn number(&mut self, text: &str, span: Span) -> Option<Expr> {
        let Some(value) = self.compute(span, |_| Rational::from_decimal(text))? else {
            return self.error(span, format!("`{text}` is not a number"));
        };
        let ty = if text.contains('.') { Type::UReal } else { Type::UInt };
        Some(Expr::new(ExprKind::Number(value), ty, span))
    }

    fn unary(&mut self, op: UnaryOp, operand: &'a ast::Expr, span: Span) -> Option<Expr> {
        let operand = self.expr(operand)?;
        let Some(ty) = op.result_type(&operand.ty) else {
            let needed = match op {
                UnaryOp::Not | UnaryOp::CoNot => "a `Bool` or an unsigned number",
                UnaryOp::Embed | UnaryOp::Iverson => "a `Bool`",
                UnaryOp::Negative => "a finite number",
            };
            return self.error(span, format!("`{op}` needs {needed}, found `{}`", operand.ty));
        };
        self.warn_of_truncation(&operand, &ty);
        Some(Expr::new(ExprKind::Unary(op, operand), ty, span))
    }

    fn binary(&mut self, op: BinaryOp, left: Expr, right: Expr, span: Span) -> Option<Expr> {
        let Some(ty) = op.result_type(&left.ty, &right.ty) else {
            let message = format!("`{op}` does not apply to `{}` and `{}`", left.ty, right.ty);
            let help = operand_advice(op, &left.ty, &right.ty);
            return self.fail(Diagnostic { help, ..Diagnostic::error(span, message) });
        };
        self.widen_both(&left, &right);
        Some(Expr::new(ExprKind::Binary(op, left, right), ty, span))
    }

    fn ite(
        &mut self,
        condition: Option<Expr>,
        then: Expr,
        otherwise: Expr,
        span: Span,
    ) -> Option<Expr> {
        let Some(ty) = self.widen_both(&then, &otherwise) else {
            let (first, second) = (&then.ty, &otherwise.ty);
            return self.error(
                span,
                format!("the branches have no common type: `{first}` and `{second}`"),
            );
        };
        Some(Expr::new(ExprKind::Ite(condition?, then, otherwise), ty, span))
    }

    /// The common type, if there is one.
    fn widen_both(&mut self, left: &Expr, right: &Expr) -> Option<Type> {
        let common = left.ty.join(&right.ty)?;
        self.warn_of_truncation(left, &common);
        self.warn_of_truncation(right, &common);
        Some(common)
    }

    fn let_in(
        &mut self,
        name: &'a ast::Name,
        value: &'a ast::Expr,
        body: &'a ast::Expr,
        span: Span,
    ) -> Option<Expr> {
        let value = self.expr(value);
        self.scoped(|this| {
            let ty = value.as_ref().map(|value| value.ty.clone());
            let var = this.declare(&name.text, name.span, ty, Role::Local);
            let body = this.expr(body)?;
            let ty = body.ty.clone();
            Some(Expr::new(ExprKind::Let(var?, value?, body), ty, span))
        })
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        params: &'a [ast::Param],
        triggers: &'a [ast::Trigger],
        body: &'a ast::Expr,
        span: Span,
    ) -> Option<Expr> {
        let vars = all(params.iter().map(|ast::Param { name, ty }| {
            let ty = self.resolve_type(ty);
            self.declare(&name.text, name.span, ty, Role::Local)
        }));
        let bound = vars.as_deref().unwrap_or_default();
        let triggers = all(triggers.iter().map(|trigger| self.trigger(trigger, bound)));
        let ty = match quantifier {
            Quantifier::Boolean(_) => Type::Bool,
            Quantifier::Extremum(_) => Type::EUReal,
        };
        let body = self.expr_as(body, &ty)?;
        let kind = ExprKind::Quantified { quantifier, vars: vars?, triggers: triggers?, body };
        Some(Expr::new(kind, ty, span))
    }

    fn trigger(&mut self, trigger: &'a ast::Trigger, bound: &[Var]) -> Option<Vec<Expr>> {
        let terms = all(trigger.terms.iter().map(|term| self.expr(term)))?;
        if let Some(bare) = terms.iter().find(|term| matches!(term.kind, ExprKind::Var(_))) {
            return self.fail(
                Diagnostic::error(bare.span, "a variable alone is no pattern")
                    .with_help("a trigger is a term such as `f(x)`"),
            );
        }
        let mentioned: FxHashSet<Var> = terms.iter().flat_map(Expr::free_vars).collect();
        match bound.iter().find(|var| !mentioned.contains(var)) {
            Some(missing) => self.fail(
                Diagnostic::error(
                    trigger.span,
                    format!("this trigger does not mention `{}`", missing.name),
                )
                .with_help("each trigger must mention all variables that its quantifier binds"),
            ),
            None => Some(terms),
        }
    }
}

fn operand_advice(op: BinaryOp, left: &Type, right: &Type) -> Option<String> {
    let advice = match (op, left.join(right)) {
        (BinaryOp::And | BinaryOp::Or, _) => "both sides must be `Bool`; numbers have `⊓` and `⊔`",
        (BinaryOp::Mod, _) => "both sides must be integers",
        (BinaryOp::Div, Some(Type::EUReal)) => {
            "both sides must be finite, so neither can be an `EUReal`"
        }
        (BinaryOp::Implies(_) | BinaryOp::Compare(_), _) => {
            "both sides must be `Bool`, or both unsigned numbers"
        }
        (_, None) if left.is_number() && right.is_number() => {
            "no type has both negative numbers and ∞"
        }
        _ if *left == Type::Bool => return conversion_advice(left, right),
        _ if *right == Type::Bool => return conversion_advice(right, left),
        _ => return None,
    };
    Some(advice.into())
}
