//! Annotations on statements: proof rules, `@riemann`, and marks for slicing.

use rustc_hash::FxHashMap;

use super::declarations::CALCULI;
use super::names::{lookup, names};
use super::scopes::Role;
use super::{Checker, count};
use crate::base::limits;
use crate::source::{Diagnostic, Span};
use crate::syntax::ast;
use crate::types::{Block, Clause, Expr, ExprKind, Loop, Mark, Rule, Stmt, StmtKind, Type, Var};

/// Each annotation with its parameters, as errors show them. An optional one is in brackets.
const SIGNATURES: [(&str, (Kind, &[&str])); 15] = [
    ("auto", (Kind::Auto, &[])),
    ("invariant", (Kind::Invariant, &["invariant: EUReal"])),
    ("k_induction", (Kind::KInduction, &["k: constant UInt", "invariant: EUReal"])),
    ("unroll", (Kind::Unroll, &["depth: constant UInt", "[terminator: EUReal]"])),
    (
        "omega_invariant",
        (Kind::Omega, &["index: name", "invariant: EUReal", "[terminator: EUReal]"]),
    ),
    (
        "ast",
        (
            Kind::Ast,
            &[
                "invariant: Bool",
                "variant: UReal",
                "level: name",
                "probability: UReal",
                "decrease: UReal",
            ],
        ),
    ),
    (
        "past",
        (Kind::Past, &["ranking: EUReal", "epsilon: constant UReal", "threshold: constant UReal"]),
    ),
    (
        "ost",
        (
            Kind::Ost,
            &["invariant: EUReal", "runtime: EUReal", "difference: constant UReal", "post: EUReal"],
        ),
    ),
    ("strengthen", (Kind::Strengthen, &["guard: Bool"])),
    ("evidence", (Kind::Evidence, &["invariant: EUReal"])),
    ("riemann", (Kind::Riemann, &["cells: constant UInt"])),
    ("slice_error", (Kind::SliceError, &[])),
    ("slice_verify", (Kind::SliceVerify, &[])),
    ("error_msg", (Kind::ErrorMessage, &["message: string"])),
    ("success_msg", (Kind::SuccessMessage, &["message: string"])),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Auto,
    Invariant,
    KInduction,
    Unroll,
    Omega,
    Ast,
    Past,
    Ost,
    Strengthen,
    Evidence,
    Riemann,
    SliceError,
    SliceVerify,
    ErrorMessage,
    SuccessMessage,
}

impl Kind {
    /// What a loop has only one of. `None` for the annotations that fit any statement.
    fn loop_slot(self) -> Option<&'static str> {
        use Kind::*;
        match self {
            Auto | Invariant | KInduction | Unroll | Omega | Ast | Past | Ost => Some("proof rule"),
            Strengthen => Some("`@strengthen`"),
            Evidence => Some("`@evidence`"),
            Riemann | SliceError | SliceVerify | ErrorMessage | SuccessMessage => None,
        }
    }
}

/// What the annotations before one statement say together.
#[derive(Default)]
struct Stack {
    rule: Option<(Rule, Span)>,
    strengthen: Option<Clause>,
    evidence: Option<Clause>,
    /// Outermost first.
    marks: Vec<(Mark, Span)>,
    filled_slots: FxHashMap<&'static str, Span>,
}

impl<'a> Checker<'a> {
    pub fn annotated(&mut self, whole: &'a ast::Stmt, out: &mut Block) {
        let (mut annotations, mut inner) = (Vec::new(), whole);
        while let ast::StmtKind::Annotated(annotation, next) = &inner.kind {
            annotations.push(annotation);
            inner = next;
        }
        let outer_cells = self.place.cells;
        let mut stack = Stack::default();
        for annotation in annotations {
            self.annotation(annotation, inner, &mut stack);
        }

        // Without marks the statements go straight to `out`, so nested blocks are not moved again.
        let mut marked = Vec::new();
        let target = if stack.marks.is_empty() { &mut *out } else { &mut marked };
        if let ast::StmtKind::While(guard, body) = &inner.kind {
            let mut looping = self.looping(guard, body, inner.span, stack.rule);
            (looping.strengthen, looping.evidence) = (stack.strengthen, stack.evidence);
            self.require_steady_progress(&looping);
            target.push(Stmt { kind: StmtKind::While(looping), span: inner.span });
        } else {
            self.stmt(inner, target);
        }
        self.place.cells = outer_cells;

        for (mark, span) in stack.marks.into_iter().rev() {
            marked = vec![Stmt { kind: StmtKind::Marked(mark, marked), span: span.to(inner.span) }];
        }
        out.append(&mut marked);
    }

    fn annotation(&mut self, annotation: &'a ast::Annotation, on: &ast::Stmt, stack: &mut Stack) {
        let ast::Annotation { name, args, span } = annotation;
        let Some((kind, params)) = lookup(&SIGNATURES, &name.text) else {
            return self.unknown_annotation(name);
        };
        if let Some(slot) = kind.loop_slot() {
            if !matches!(on.kind, ast::StmtKind::While(..)) {
                self.report(Diagnostic::error(
                    *span,
                    format!("`@{name}` must stand before a `while` loop"),
                ));
            } else if let Some(earlier) = stack.filled_slots.insert(slot, *span) {
                self.report(
                    Diagnostic::error(*span, format!("a loop takes only one {slot}"))
                        .with_related(earlier, "it already has this one"),
                );
            }
        }
        if kind == Kind::Riemann {
            // Even a broken `@riemann` covers the draws inside it.
            self.place.cells = Some(1);
        }

        let first_new = self.diagnostics.len();
        let required = params.iter().filter(|param| !param.starts_with('[')).count();
        if (required..=params.len()).contains(&args.len()) {
            self.apply(kind, args, *span, stack);
        } else {
            let fewest =
                if required < params.len() { format!("{required} or ") } else { String::new() };
            let most = count(params.len(), "argument");
            self.report(Diagnostic::error(
                *span,
                format!("`@{name}` takes {fewest}{most}, found {}", args.len()),
            ));
        }
        for error in
            self.diagnostics[first_new..].iter_mut().filter(|diagnostic| diagnostic.is_error())
        {
            let signature = match params {
                [] => format!("its signature is `@{name}`"),
                _ => format!("its signature is `@{name}({})`", params.join(", ")),
            };
            match error.help {
                None => error.help = Some(signature),
                Some(_) => error.related.push((name.span, signature)),
            }
        }
    }

    fn unknown_annotation(&mut self, name: &ast::Name) {
        let error = match lookup(&CALCULI, &name.text) {
            Some(_) => Diagnostic::error(
                name.span,
                format!("`@{name}` must stand before a `proc` or `coproc`"),
            ),
            None => self.unknown("annotation", &name.text, name.span, names(&SIGNATURES)),
        };
        self.report(error);
    }

    /// The number of `args` suits `kind`.
    fn apply(
        &mut self,
        kind: Kind,
        args: &'a [ast::Expr],
        span: Span,
        stack: &mut Stack,
    ) -> Option<()> {
        match kind {
            Kind::Auto => stack.rule = Some((Rule::Auto, span)),
            Kind::Invariant => {
                stack.rule =
                    Some((Rule::Induction { k: 1, invariant: self.expectation(&args[0])? }, span));
            }
            Kind::KInduction => stack.rule = Some((self.k_induction(args)?, span)),
            Kind::Unroll => stack.rule = Some((self.unroll(args)?, span)),
            Kind::Omega => stack.rule = Some((self.omega(args)?, span)),
            Kind::Ast => stack.rule = Some((self.ast(args)?, span)),
            Kind::Past => stack.rule = Some((self.past(args)?, span)),
            Kind::Ost => stack.rule = Some((self.ost(args)?, span)),
            Kind::Strengthen => {
                stack.strengthen = Some(Clause { expr: self.condition(&args[0])?, span })
            }
            Kind::Evidence => {
                stack.evidence = Some(Clause { expr: self.expectation(&args[0])?, span })
            }
            Kind::Riemann => {
                self.place.cells =
                    Some(self.constant_in(&args[0], 1..=limits::OUTCOMES, "cells")?)
            }
            Kind::SliceError => stack.marks.push((Mark::SliceError, span)),
            Kind::SliceVerify => stack.marks.push((Mark::SliceVerify, span)),
            Kind::ErrorMessage => {
                stack.marks.push((Mark::ErrorMessage(self.text(&args[0])?), span))
            }
            Kind::SuccessMessage => {
                stack.marks.push((Mark::SuccessMessage(self.text(&args[0])?), span))
            }
        }
        Some(())
    }

    fn k_induction(&mut self, args: &'a [ast::Expr]) -> Option<Rule> {
        let k = self.constant_in(&args[0], 1..=limits::UNROLLING, "iterations");
        let invariant = self.expectation(&args[1])?;
        Some(Rule::Induction { k: k?, invariant })
    }

    fn unroll(&mut self, args: &'a [ast::Expr]) -> Option<Rule> {
        let depth = self.constant_in(&args[0], 0..=limits::UNROLLING, "iterations");
        let terminator = args.get(1).and_then(|terminator| self.expectation(terminator));
        Some(Rule::Unroll { depth: depth?, terminator })
    }

    fn omega(&mut self, args: &'a [ast::Expr]) -> Option<Rule> {
        let terminator = args.get(2).and_then(|terminator| self.expectation(terminator));
        self.scoped(|this| {
            let index = this.binder(&args[0], Type::UInt)?;
            Some(Rule::Omega { index, invariant: this.expectation(&args[1])?, terminator })
        })
    }

    fn ast(&mut self, args: &'a [ast::Expr]) -> Option<Rule> {
        let invariant = self.condition(&args[0]);
        let variant = self.expr_as(&args[1], &Type::UReal);
        self.scoped(|this| {
            let level = this.binder(&args[2], Type::UReal)?;
            let probability = this.expr_as(&args[3], &Type::UReal);
            let decrease = this.expr_as(&args[4], &Type::UReal)?;
            Some(Rule::Ast {
                invariant: invariant?,
                variant: variant?,
                level,
                probability: probability?,
                decrease,
            })
        })
    }

    fn past(&mut self, args: &'a [ast::Expr]) -> Option<Rule> {
        let ranking = self.expectation(&args[0]);
        let [epsilon, threshold] = [1, 2].map(|index| self.constant(&args[index], &Type::UReal));
        let (epsilon, threshold) = (epsilon?, threshold?);
        if epsilon.is_zero() || epsilon >= threshold {
            return self
                .error(args[1].span.to(args[2].span), "`@past` needs `0 < epsilon < threshold`");
        }
        Some(Rule::Past { ranking: ranking?, epsilon, threshold })
    }

    fn ost(&mut self, args: &'a [ast::Expr]) -> Option<Rule> {
        let [invariant, runtime, post] = [0, 1, 3].map(|index| self.expectation(&args[index]));
        let difference = self.constant(&args[2], &Type::UReal)?;
        Some(Rule::Ost { invariant: invariant?, runtime: runtime?, difference, post: post? })
    }

    /// The probability and the decrease of `@ast` are functions of the level alone while the loop runs.
    fn require_steady_progress(&mut self, looping: &Loop) {
        let Some((Rule::Ast { probability, decrease, level, .. }, _)) = &looping.rule else {
            return;
        };
        let modified: rustc_hash::FxHashSet<Var> = looping.modified().into_iter().collect();
        for (what, expr) in [("probability", probability), ("decrease", decrease)] {
            let changing = |part: &Expr| match &part.kind {
                ExprKind::Var(var) if modified.contains(var) => Some((var.clone(), part.span)),
                _ => None,
            };
            if let Some((var, span)) = expr.walk().find_map(changing) {
                let message = format!(
                    "the {what} of `@ast` cannot mention `{}`, which the loop modifies",
                    var.name
                );
                let help =
                    format!("state it in terms of `{}`, the value of the variant", level.name);
                self.report(Diagnostic::error(span, message).with_help(help));
            }
        }
    }

    /// Declares the variable that an annotation binds.
    fn binder(&mut self, arg: &'a ast::Expr, ty: Type) -> Option<Var> {
        match &arg.kind {
            ast::ExprKind::Var(name) => self.declare(name, arg.span, Some(ty), Role::Local),
            _ => self.error(arg.span, "expected a name for the variable that the annotation binds"),
        }
    }

    fn text(&mut self, arg: &ast::Expr) -> Option<String> {
        match &arg.kind {
            ast::ExprKind::Text(text) => Some(text.clone()),
            _ => self.error(arg.span, "expected a string"),
        }
    }
}
