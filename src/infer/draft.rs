//! A copy of a procedure in which annotations can be tried out.

use rustc_hash::FxHashMap;

use super::hints::{self, Hints, LoopHints};
use super::{counters, exprs};
use crate::base::{Budget, Rational, deep};
use crate::rules::{self, Plan, combined};
use crate::source::Span;
use crate::types::{
    Block, Expr, ExprKind, Loop, Proc, ProcId, Program, Rule, StmtKind, Var, quote, statements,
};
use crate::verify::{self, Found, Outcome, Project, Settings, Verdict};

/// A loop that needs a rule.
pub struct Hole {
    /// The `@auto`, or else the head of the loop.
    pub span: Span,
    pub head: Span,
    pub guard: Expr,
    pub modified: Vec<Var>,
    /// The variables with few values, and those values.
    pub counters: Vec<(Var, Vec<Rational>)>,
    pub hints: LoopHints,
    /// The pre, with each input replaced by the variable that it was copied into.
    pub specification: Option<Expr>,
}

pub struct Draft<'a> {
    project: &'a Project,
    /// For questions along the way: no slices, warnings or inspection.
    pub settings: Settings,
    pub program: Program,
    pub id: ProcId,
    /// In source order.
    pub holes: Vec<Hole>,
    /// At the start of the body.
    pub hints: Hints,
}

impl<'a> Draft<'a> {
    /// `program` is that of the project, but for its pres.
    pub fn new(
        project: &'a Project,
        program: Program,
        id: ProcId,
        settings: &Settings,
        budget: &Budget,
    ) -> Self {
        let proc = &program[id];
        let (hints, mut loop_hints) = hints::of(proc, budget);
        let hole = |looping: &Loop| {
            budget.check();
            let hints = loop_hints.remove(&looping.head).unwrap_or_default();
            Hole {
                span: looping.rule.as_ref().map_or(looping.head, |(_, span)| *span),
                head: looping.head,
                guard: looping.guard.clone(),
                modified: looping.modified(),
                counters: counters::of(&program, proc, looping, &hints.head),
                hints,
                specification: specification(proc, looping),
            }
        };
        let holes = proc.loops().filter(|looping| looping.is_open()).map(hole).collect();
        let mut solver = settings.solver.clone();
        (solver.keep_scripts, solver.inspection) = (false, Default::default());
        let settings = Settings { solver, ..Settings::default() };
        Draft { project, settings, program, id, holes, hints }
    }

    pub fn proc(&self) -> &Proc {
        &self.program[self.id]
    }

    pub fn proc_mut(&mut self) -> &mut Proc {
        &mut self.program.procs[self.id.0]
    }

    /// The plan with one of `rules` in each hole.
    pub fn plan(&mut self, rules: &[Rule]) -> Option<Plan> {
        let filled = self.holes.iter().zip(rules);
        let filled = filled.map(|(hole, rule)| (hole.head, (rule.clone(), hole.span))).collect();
        fill(self.proc_mut().body.as_mut()?, &filled);
        rules::plan(&self.program, self.id, &mut Vec::new())
    }

    /// The verdict for these rules. Raises a `Stop` if the budget ends first.
    pub fn check(&mut self, rules: &[Rule], budget: &Budget) -> Outcome {
        let outcome = self.check_with(rules, &self.settings.clone(), budget);
        match outcome.verdict {
            Verdict::Stopped(stop) => stop.raise(),
            _ => outcome,
        }
    }

    pub fn check_with(&mut self, rules: &[Rule], settings: &Settings, budget: &Budget) -> Outcome {
        let Some(plan) = self.plan(rules) else {
            return Outcome::new(self.id, Verdict::Unknown("the rule does not apply".into()));
        };
        let mut outcome = verify::verify(self.project, &plan, settings, budget);
        let found =
            |(hole, rule): (&Hole, &Rule)| Found { span: hole.span, annotation: self.show(rule) };
        outcome.found = self.holes.iter().zip(rules).map(found).collect();
        outcome
    }

    fn show(&self, rule: &Rule) -> String {
        let text = |expr| quote(&self.program, expr);
        match rule {
            Rule::Induction { k: 1, invariant } => format!("@invariant({})", text(invariant)),
            Rule::Induction { k, invariant } => format!("@k_induction({k}, {})", text(invariant)),
            Rule::Unroll { depth, terminator: Some(last) } => {
                format!("@unroll({depth}, {})", text(last))
            }
            Rule::Unroll { depth, terminator: None } => format!("@unroll({depth})"),
            _ => unreachable!("the search proposes only induction and unrolling"),
        }
    }
}

/// Puts `@auto` before the loops that have no rule.
pub fn leave_to_auto(proc: &mut Proc) {
    let bare = proc.loops().filter(|looping| looping.rule.is_none());
    let rules = bare.map(|looping| (looping.head, (Rule::Auto, looping.head))).collect();
    proc.body.iter_mut().for_each(|body| fill(body, &rules));
}

fn fill(block: &mut Block, rules: &FxHashMap<Span, (Rule, Span)>) {
    for stmt in block {
        if let StmtKind::While(looping) = &mut stmt.kind
            && let Some(rule) = rules.get(&looping.head)
        {
            looping.rule = Some(rule.clone());
        }
        stmt.blocks_mut().into_iter().for_each(|inner| deep(|| fill(inner, rules)));
    }
}

fn specification(proc: &Proc, looping: &Loop) -> Option<Expr> {
    let earlier = statements(proc.body.as_ref()?).take_while(|stmt| match &stmt.kind {
        StmtKind::While(other) => other.head != looping.head,
        _ => true,
    });
    let modified = looping.modified();
    let mut copies = FxHashMap::default();
    for stmt in earlier {
        if let StmtKind::Assign(copy, value) = &stmt.kind
            && let ExprKind::Var(input) = &value.kind
            && looping.scope.contains(copy)
            && copy.ty == input.ty
            && (modified.contains(copy) || !copies.contains_key(input))
        {
            copies.insert(input.clone(), copy.expr());
        }
    }
    let renamed = exprs::replace(&combined(proc, &proc.pres), &copies)?;
    exprs::is_within(&renamed, &looping.scope).then_some(renamed)
}
