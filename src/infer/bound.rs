//! `caesar infer`: an upper bound for each coproc, with the invariants that prove it.

use std::time::Duration;

use rustc_hash::FxHashSet;

use super::draft::{Draft, leave_to_auto};
use super::exprs::{self, degree};
use super::invariants::{self, Invariant, Synthesiser};
use super::pre::{Pre, Priority};
use super::search::limited;
use super::shape::{LINEAR, QUADRATIC, Shape};
use super::template::Coefficients;
use crate::base::{Budget, Rational, Stop, deep};
use crate::rules;
use crate::source::Diagnostic;
use crate::syntax::{BinaryOp, Direction, UnaryOp};
use crate::types::{
    Clause, Expr, ExprKind, ProcId, Program, Rule, StmtKind, Type, quote, statements,
};
use crate::verify::{Outcome, Project, Settings, Verdict};

/// The time for one template, and for one that can only improve on a bound.
const PATIENCE: Duration = Duration::from_secs(8);
const PATIENCE_TO_IMPROVE: Duration = Duration::from_millis(1500);

pub struct Inferred {
    /// The clause, if the outcome is that it verifies.
    pub pre: Option<String>,
    pub outcome: Outcome,
}

/// Infers bounds one coproc at a time. Callers rest on what was found for their callees.
pub struct Bounds<'a> {
    project: &'a Project,
    /// Each coproc in `order` has the pre ∞ until it has a better one.
    program: Program,
    /// The selected coprocs and the coprocs that they call, callees first.
    pub order: Vec<ProcId>,
}

struct Bound {
    pre: Expr,
    invariants: Vec<Invariant>,
    cost: Vec<Rational>,
}

impl<'a> Bounds<'a> {
    /// Reports what the proof rules object to, whatever the invariants.
    pub fn new(
        project: &'a Project,
        selected: &[ProcId],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut bounds = Bounds { project, program: project.program.clone(), order: Vec::new() };
        let mut seen = FxHashSet::default();
        selected.iter().for_each(|&id| bounds.schedule(id, &mut seen));
        for id in bounds.order.clone() {
            let infinity = Expr::infinity(project.program[id].name_span);
            bounds.program.procs[id.0].pres = pres(&project.program, id, Some(&infinity));
            leave_to_auto(&mut bounds.program.procs[id.0]);
            // A constant that is too large stops the search too, which then says so.
            let _ = Stop::catch(|| rules::plan(&bounds.program, id, diagnostics));
        }
        bounds
    }

    fn schedule(&mut self, id: ProcId, seen: &mut FxHashSet<ProcId>) {
        let proc = &self.project.program[id];
        let Some(body) = &proc.body else { return };
        if proc.direction == Direction::Upper && seen.insert(id) {
            for stmt in statements(body) {
                if let StmtKind::Call { callee, .. } = stmt.kind {
                    deep(|| self.schedule(callee, seen));
                }
            }
            self.order.push(id);
        }
    }

    pub fn infer(&mut self, id: ProcId, settings: &Settings, budget: &Budget) -> Inferred {
        let written = &self.project.program;
        let mut found = None;
        let outcome = limited(id, settings, budget, |budget| {
            let mut program = self.program.clone();
            program.procs[id.0].pres = pres(written, id, None);
            let draft = Draft::new(self.project, program, id, settings, budget);
            let mut search = Search { written, draft, synthesiser: Synthesiser::default(), budget };
            let Some((pre, outcome)) = search.run() else {
                budget.check();
                let reason = "no linear or quadratic bound was found".into();
                return Outcome::new(id, Verdict::Unknown(reason));
            };
            found = Some(pre);
            outcome
        });
        if found.is_some() {
            self.program.procs[id.0].pres = pres(written, id, found.as_ref());
        }
        Inferred { pre: found.map(|pre| format!("pre {}", quote(written, &pre))), outcome }
    }
}

/// The written pres that are conditions, such as `!?(n > 0)`, and `bound` in place of the others.
fn pres(written: &Program, id: ProcId, bound: Option<&Expr>) -> Vec<Clause> {
    let is_condition = |clause: &&Clause| {
        let mut parts = clause.expr.walk().map(|part| &part.kind);
        let first =
            parts.find(|kind| !matches!(kind, ExprKind::Unary(UnaryOp::Not | UnaryOp::CoNot, _)));
        matches!(first, Some(ExprKind::Unary(UnaryOp::Embed, _)))
    };
    let proc = &written[id];
    let bound = bound.map(|expr| Clause { expr: expr.clone(), span: proc.name_span });
    proc.pres.iter().filter(is_condition).cloned().chain(bound).collect()
}

struct Search<'a> {
    written: &'a Program,
    draft: Draft<'a>,
    synthesiser: Synthesiser,
    budget: &'a Budget,
}

impl Search<'_> {
    /// A pre, and the outcome that verifies it.
    fn run(&mut self) -> Option<(Expr, Outcome)> {
        let linear = self.best(&LINEAR, Priority::Growth, PATIENCE);
        let best = linear.or_else(|| self.best(&QUADRATIC, Priority::Growth, PATIENCE))?;
        let (pre, rules) = self.polished(best);
        // A probability is at most 1, but for small inputs `n / 1000` says more. The minimum of
        // two inductive invariants is inductive, so both can be had.
        if degree(&pre) == 0 && self.draft.proc().inputs.iter().any(|input| input.ty != Type::Bool)
        {
            let other = self.best(&LINEAR, Priority::Constant, PATIENCE_TO_IMPROVE);
            if let Some((other_pre, other_rules)) =
                other.filter(|other| degree(&other.pre) > 0).map(|other| self.polished(other))
            {
                let both: Vec<Rule> =
                    rules.iter().zip(&other_rules).map(|(a, b)| minimum(a, b)).collect();
                if let Some(proof) = self.proof(other_pre.binary(BinaryOp::Min, &pre), &both) {
                    return Some(proof);
                }
            }
        }
        self.proof(pre, &rules)
    }

    fn claim(&mut self, pre: &Expr) {
        self.draft.proc_mut().pres = pres(self.written, self.draft.id, Some(pre));
    }

    fn proof(&mut self, pre: Expr, rules: &[Rule]) -> Option<(Expr, Outcome)> {
        self.claim(&pre);
        let outcome = self.draft.check(rules, self.budget);
        outcome.verdict.is_verified().then_some((pre, outcome))
    }

    fn polished(&mut self, bound: Bound) -> (Expr, Vec<Rule>) {
        self.claim(&bound.pre);
        let share = self.share(PATIENCE_TO_IMPROVE);
        (bound.pre, invariants::with_fewer_facts(&mut self.draft, bound.invariants, &share))
    }

    /// At most `time`, and never so much that the final proof gets none.
    fn share(&self, time: Duration) -> Budget {
        self.budget.at_most(self.budget.remaining().map_or(time, |left| time.min(left / 2)))
    }

    /// The cheapest bound over all `shapes`. A later shape counts only if it does better.
    fn best(&mut self, shapes: &[Shape], priority: Priority, patience: Duration) -> Option<Bound> {
        let mut best: Option<Bound> = None;
        let useful = if self.draft.holes.is_empty() { 1 } else { shapes.len() };
        for &shape in &shapes[..useful] {
            let share = self.share(if best.is_some() { PATIENCE_TO_IMPROVE } else { patience });
            let ceiling = best.as_ref().map(|best| &best.cost[..]);
            let better = Stop::catch(|| self.attempt(shape, priority, ceiling, &share));
            best = better.ok().flatten().or(best);
        }
        best
    }

    fn attempt(
        &mut self,
        shape: Shape,
        priority: Priority,
        ceiling: Option<&[Rational]>,
        budget: &Budget,
    ) -> Option<Bound> {
        let mut coefficients = Coefficients::default();
        let mut pre = Pre::new(
            self.draft.proc(),
            &self.draft.hints,
            shape.quadratic,
            priority,
            &mut coefficients,
        );
        self.claim(&pre.template.symbolic(&coefficients));
        pre.aim.ceiling = ceiling.map(<[_]>::to_vec);
        let (invariants, values) =
            self.synthesiser.solve(&mut self.draft, shape, coefficients, &pre.aim, budget)?;
        let instance = pre.template.instance(&values, self.draft.proc().name_span);
        Some(Bound { pre: instance, invariants, cost: pre.aim.cost(&values) })
    }
}

fn minimum(a: &Rule, b: &Rule) -> Rule {
    match (a, b) {
        (Rule::Induction { k, invariant: a }, Rule::Induction { invariant: b, .. })
            if !exprs::same(a, b) =>
        {
            Rule::Induction { k: *k, invariant: b.binary(BinaryOp::Min, a) }
        }
        _ => a.clone(),
    }
}
