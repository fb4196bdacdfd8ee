//! The types that the checker found.

use crate::source::Span;
use crate::types::{
    Distribution, Expr, ExprKind, Loop, Program, Rule, Stmt, StmtKind, Type, statements,
};

/// The type of the smallest expression around `span`, or of the `let` variable declared there.
pub fn type_around(program: &Program, span: Span) -> Option<(Span, &Type)> {
    let covers = |outer: Span| outer.start <= span.start && span.end <= outer.end;
    let mut roots: Vec<&Expr> = program.funcs.iter().flat_map(|func| &func.body).collect();
    roots.extend(program.axioms.iter().map(|axiom| &axiom.fact));
    for proc in program.procs.iter().filter(|proc| covers(proc.span)) {
        roots.extend(proc.pres.iter().chain(&proc.posts).map(|clause| &clause.expr));
        roots.extend(statements(proc.body.as_deref().unwrap_or_default()).flat_map(operands));
    }
    let around = roots.into_iter().filter(|root| covers(root.span)).flat_map(Expr::walk);
    let typed = around.map(|expr| match &expr.kind {
        ExprKind::Let(var, ..) if var.span == span => (span, &var.ty),
        _ => (expr.span, &expr.ty),
    });
    typed.filter(|&(outer, _)| covers(outer)).min_by_key(|(outer, _)| outer.range().len())
}

fn operands(stmt: &Stmt) -> Vec<&Expr> {
    match &stmt.kind {
        StmtKind::Assign(_, expr)
        | StmtKind::Sample(_, Distribution::Flip(expr))
        | StmtKind::Check(_, _, expr)
        | StmtKind::Reward(expr)
        | StmtKind::Weigh(expr)
        | StmtKind::Observe(expr)
        | StmtKind::If(expr, ..) => vec![expr],
        StmtKind::SampleReal { low, high, .. } => vec![low, high],
        StmtKind::Call { args, .. } => args.iter().collect(),
        StmtKind::While(looping) => {
            let Loop { guard, rule, strengthen, evidence, .. } = &**looping;
            let extras = strengthen.iter().chain(evidence).map(|clause| &clause.expr);
            rule.iter().flat_map(|(rule, _)| arguments(rule)).chain(extras).chain([guard]).collect()
        }
        _ => Vec::new(),
    }
}

fn arguments(rule: &Rule) -> Vec<&Expr> {
    match rule {
        Rule::Auto => Vec::new(),
        Rule::Induction { invariant, .. } => vec![invariant],
        Rule::Unroll { terminator, .. } => terminator.iter().collect(),
        Rule::Omega { invariant, terminator, .. } => terminator.iter().chain([invariant]).collect(),
        Rule::Ast { invariant, variant, probability, decrease, .. } => {
            vec![invariant, variant, probability, decrease]
        }
        Rule::Past { ranking, .. } => vec![ranking],
        Rule::Ost { invariant, runtime, post, .. } => vec![invariant, runtime, post],
    }
}
