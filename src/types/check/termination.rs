//! Warns of recursive funcs that may not end: `f(x) = f(x) + 1` is an axiom that proves anything.
//!
//! This looks for the usual patterns. It is no proof of termination.

use crate::base::{Stop, deep};
use crate::source::{Diagnostic, Span};
use crate::syntax::{BinaryOp, Direction, UnaryOp};
use crate::types::{
    Evaluator, Expr, ExprKind, Func, FuncId, Interpretation, Program, Type, Value, Var,
};

#[derive(Clone, Copy, PartialEq)]
enum Change {
    Smaller,
    Same,
    Unknown,
}

/// A call within a cycle, and what it does to each parameter of its caller.
struct Call {
    caller: usize,
    callee: usize,
    span: Span,
    changes: Vec<Change>,
}

/// A condition on the way to a call, and its truth there.
type Guard<'a> = (&'a Expr, bool);

/// `cycle` holds funcs that all lead to each other.
pub fn warning(program: &Program, cycle: &[usize]) -> Option<Diagnostic> {
    let mut calls = Vec::new();
    for &caller in cycle {
        let mut finder = Finder {
            program,
            cycle,
            caller,
            guards: Vec::new(),
            lets: Vec::new(),
            calls: &mut calls,
        };
        let body = program.funcs[caller].body.as_ref()?;
        Stop::catch(|| finder.visit(body)).ok()?;
    }
    // Lexicographic descent: a position that never grows settles the calls in which it shrinks.
    let positions = calls.iter().map(|call| call.changes.len()).max().unwrap_or(0);
    let at = |call: &Call, position: usize| {
        call.changes.get(position).copied().unwrap_or(Change::Unknown)
    };
    while let Some(position) = (0..positions).find(|&position| {
        calls.iter().all(|call| at(call, position) != Change::Unknown)
            && calls.iter().any(|call| at(call, position) == Change::Smaller)
    }) {
        calls.retain(|call| at(call, position) == Change::Same);
        // What is left may no longer close a cycle.
        while let Some(dead_end) =
            calls.iter().position(|call| calls.iter().all(|next| next.caller != call.callee))
        {
            calls.remove(dead_end);
        }
    }
    let call =
        calls.iter().find(|call| !call.changes.contains(&Change::Smaller)).or(calls.first())?;
    let Func { name, name_span, .. } = &program.funcs[call.caller];
    let warning = Diagnostic::warning(
        call.span,
        format!("no argument evidently decreases in this recursive call of `{name}`"),
    )
    .with_related(*name_span, "its definition is taken as an axiom")
    .with_help(
        "if the recursion does not end, the definition may be contradictory and prove anything",
    );
    Some(warning)
}

struct Finder<'a> {
    program: &'a Program,
    cycle: &'a [usize],
    caller: usize,
    guards: Vec<Guard<'a>>,
    lets: Vec<(&'a Var, &'a Expr)>,
    calls: &'a mut Vec<Call>,
}

impl<'a> Finder<'a> {
    fn visit(&mut self, expr: &'a Expr) {
        deep(|| match &expr.kind {
            ExprKind::Ite(condition, then, otherwise) => {
                self.visit(condition);
                self.visit_under((condition, true), then);
                self.visit_under((condition, false), otherwise);
            }
            ExprKind::Binary(
                op @ (BinaryOp::And | BinaryOp::Or | BinaryOp::Implies(Direction::Lower)),
                left,
                right,
            ) if expr.ty == Type::Bool => {
                self.visit(left);
                self.visit_under((left, *op != BinaryOp::Or), right);
            }
            ExprKind::Binary(BinaryOp::Mul, left, right)
                if matches!(left.kind, ExprKind::Unary(UnaryOp::Iverson, _)) =>
            {
                self.visit(left);
                self.visit_under((left.children()[0], true), right);
            }
            kind => {
                match kind {
                    ExprKind::Let(var, value, _) => self.lets.push((var, value)),
                    ExprKind::Call(FuncId(callee), args) if self.cycle.contains(callee) => {
                        let params = self.program.funcs[self.caller].params.iter();
                        let changes =
                            params.zip(args).map(|(param, arg)| self.change(param, arg)).collect();
                        self.calls.push(Call {
                            caller: self.caller,
                            callee: *callee,
                            span: expr.span,
                            changes,
                        });
                    }
                    _ => {}
                }
                expr.children().into_iter().for_each(|child| self.visit(child));
            }
        })
    }

    fn visit_under(&mut self, guard: Guard<'a>, expr: &'a Expr) {
        self.guards.push(guard);
        self.visit(expr);
        self.guards.pop();
    }

    fn resolved(&self, expr: &'a Expr) -> &'a Expr {
        let bound = self
            .lets
            .iter()
            .find(|(var, _)| matches!(&expr.kind, ExprKind::Var(other) if other == *var));
        bound.map_or(expr, |(_, value)| deep(|| self.resolved(value)))
    }

    fn change(&self, param: &Var, arg: &'a Expr) -> Change {
        let is_param = |expr: &'a Expr| matches!(&self.resolved(expr).kind, ExprKind::Var(var) if var == param);
        let constant = |expr: &Expr| Evaluator::constant(self.program, expr);
        let is_step =
            |expr: &Expr| constant(expr).map_or(expr.ty.is_unsigned(), |step| step > Value::ZERO);
        let arg = self.resolved(arg);
        let shrinks = match &arg.kind {
            _ if is_param(arg) => return Change::Same,
            ExprKind::Binary(BinaryOp::Sub, from, step) if is_param(from) && is_step(step) => {
                // At 0 a truncated difference stands still.
                if !param.ty.is_unsigned() {
                    self.is_bounded(param)
                } else if self.may_be_zero(param) {
                    return Change::Same;
                } else {
                    true
                }
            }
            ExprKind::Binary(BinaryOp::Add, a, b) => {
                ((is_param(a) && is_step(b)) || (is_param(b) && is_step(a)))
                    && self.is_bounded(param)
            }
            ExprKind::Binary(BinaryOp::Mod, _, divisor) => {
                is_param(divisor) && !self.may_be_zero(param)
            }
            // An uninterpreted func of a tree or list is taken to return a part of it.
            ExprKind::Call(..) | ExprKind::Builtin(..) => {
                !param.ty.is_number()
                    && arg.free_vars().contains(param)
                    && self.guards_on(param).next().is_some()
            }
            _ => false,
        };
        if shrinks { Change::Smaller } else { Change::Unknown }
    }

    fn guards_on(&self, param: &Var) -> impl Iterator<Item = &Guard<'a>> {
        let mentions = move |expr: &'a Expr| {
            expr.walk().any(|part| self.resolved(part).free_vars().contains(param))
        };
        self.guards.iter().filter(move |(condition, _)| mentions(condition))
    }

    fn may_be_zero(&self, param: &Var) -> bool {
        let mut evaluator = Evaluator::new(self.program, Interpretation::default());
        self.guards_on(param).all(|(condition, truth)| {
            evaluator.eval(condition, &|var| (var == param).then_some(Value::ZERO))
                == Some(Value::Bool(*truth))
        })
    }

    /// Whether an inequality stops the parameter, which an equation could miss.
    fn is_bounded(&self, param: &Var) -> bool {
        use BinaryOp::{Ge, Gt, Le, Lt};
        let is_inequality =
            |part: &Expr| matches!(part.kind, ExprKind::Binary(Lt | Le | Gt | Ge, ..));
        self.guards_on(param).any(|(condition, _)| condition.walk().any(is_inequality))
    }
}
