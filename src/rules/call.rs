//! Calls, by the callee's specification alone.

use rustc_hash::FxHashMap;

use super::core::Block;
use super::guardrails::{self, Approximation};
use super::lowering::Lowering;
use super::origin::Role;
use super::plan::combined;
use crate::base::deep;
use crate::source::Span;
use crate::syntax::{BinaryOp, Direction};
use crate::types::{
    Calculus, Evaluator, Expr, ExprKind, Interpretation, Proc, ProcId, Program, Rule, Stmt,
    StmtKind, Type, Value, Var,
};

impl Lowering<'_> {
    /// `ins = args; assert pre; havoc outs; compare post; targets = outs`, or its dual. The fresh
    /// `ins` and `outs` keep arguments and targets from seeing each other.
    pub(super) fn call(&mut self, span: Span, targets: &[Var], id: ProcId, args: &[Expr]) -> Block {
        let callee = &self.program[id];
        let copy =
            |var: &Var| Var::new(format!("{}_{}", callee.name, var.name), var.ty.clone(), span);
        let ins: Vec<Var> = callee.inputs.iter().map(copy).collect();
        let outs: Vec<Var> = callee.outputs.iter().map(copy).collect();
        let formals = callee.inputs.iter().chain(&callee.outputs).cloned();
        let renaming: FxHashMap<_, _> =
            formals.zip(ins.iter().chain(&outs).map(Var::expr)).collect();

        let generated = self.origin(span, Role::Generated);
        let pre = self.origin(span, Role::CalleePre(callee.name.as_str().into()));
        let post = self.origin(span, Role::CalleePost(callee.name.as_str().into()));
        let mut block: Block =
            ins.iter().zip(args).map(|(var, arg)| generated.assign(var, arg)).collect();
        block.extend([
            pre.assert(self.direction, &combined(callee, &callee.pres).substitute(&renaming)),
            generated.havoc(self.direction, &outs),
            post.compare(self.direction, &combined(callee, &callee.posts).substitute(&renaming)),
        ]);
        block.extend(
            targets.iter().zip(&outs).map(|(target, out)| generated.assign(target, &out.expr())),
        );
        self.record_call(span, id);
        block
    }

    fn record_call(&mut self, span: Span, id: ProcId) {
        let program = self.program;
        let name = &program[id].name;
        let first_call = !self.callees.contains(&id);
        if first_call {
            self.callees.push(id);
        }
        if let Some(calculus) = self.calculus {
            let used = guardrails::reachable(program, id);
            let inductive: Vec<ProcId> =
                used.iter().copied().filter(|&id| rests_on_induction(program, id)).collect();
            let method = if calculus.induction_side() != self.direction && !inductive.is_empty() {
                Some("by induction")
            } else if (calculus, self.direction) == (Calculus::Uwlp, Direction::Upper)
                && used.iter().any(|&id| counts_divergence_as_finite(&program[id]))
            {
                Some("with a finite value for runs that never end")
            } else {
                None
            };
            if let Some(method) = method {
                let calculus = calculus.annotation();
                let explanation = format!(
                    "`{name}` is proved {method}, which does not bound its value under `{calculus}` from this side"
                );
                let advice = format!("annotate `{name}` with `{calculus}`");
                return self.approximate(Approximation::unknown(span, explanation, &advice));
            }
            if first_call && calculus == Calculus::Wlp {
                inductive.into_iter().for_each(|id| self.require_unit_induction(span, id));
            }
        }
        self.approximates(span, &format!("the call of `{name}`"), self.direction);
    }
}

/// Whether the upper bound proved of `proc` may be below its value under `@uwlp`.
fn counts_divergence_as_finite(proc: &Proc) -> bool {
    guardrails::loop_rules(proc).any(|rule| match rule {
        Rule::Past { .. } => true,
        Rule::Auto | Rule::Unroll { .. } | Rule::Omega { .. } => {
            proc.calculus == Some(Calculus::Wlp)
        }
        _ => false,
    })
}

/// Whether the proof of `id` holds only for the fixed point that suits induction: the greatest in
/// a proc, the least in a coproc. A caller under another calculus cannot use it.
fn rests_on_induction(program: &Program, id: ProcId) -> bool {
    let proc = &program[id];
    if proc.calculus.is_some_and(|calculus| calculus.induction_side() != proc.direction) {
        return false;
    }
    let open_ended = guardrails::loop_rules(proc).any(|rule| match rule {
        Rule::Auto | Rule::Induction { .. } => true,
        Rule::Unroll { terminator: Some(t), .. } | Rule::Omega { terminator: Some(t), .. } => {
            Evaluator::constant(program, t)
                != Some(proc.direction.pick(Value::ZERO, Value::Infinity))
        }
        _ => false,
    });
    let leads_back = |callee| guardrails::reachable(program, callee).contains(&id);
    let cycles: Vec<ProcId> = guardrails::calls(proc)
        .map(|(_, callee)| callee)
        .filter(|&callee| leads_back(callee))
        .collect();
    let body = proc.body.as_deref().unwrap_or_default();
    let counts_down = |position| CountDown { program, id, position }.holds_in(body, false);
    open_ended
        || cycles.iter().any(|&callee| callee != id)
        || (!cycles.is_empty() && !(0..proc.inputs.len()).any(counts_down))
}

/// That a procedure calls itself only with a smaller natural number at one position, as lemmas do.
/// Such recursion ends, so both fixed points agree.
struct CountDown<'a> {
    program: &'a Program,
    id: ProcId,
    position: usize,
}

impl CountDown<'_> {
    /// `positive` says that the block is not reached when the counter is 0.
    fn holds_in(&self, block: &[Stmt], positive: bool) -> bool {
        let counter = &self.program[self.id].inputs[self.position];
        let at_zero = |expr: &Expr| {
            let state = |var: &Var| (var == counter).then_some(Value::ZERO);
            Evaluator::new(self.program, Interpretation::default()).eval(expr, &state)?.as_bool()
        };
        let is_smaller = |arg: &Expr| match &arg.kind {
            ExprKind::Binary(BinaryOp::Sub, from, step) => {
                matches!(&from.kind, ExprKind::Var(var) if var == counter && var.ty == Type::UInt)
                    && matches!(&step.kind, ExprKind::Number(step) if step.is_positive())
            }
            _ => false,
        };
        block.iter().all(|stmt| {
            deep(|| match &stmt.kind {
                StmtKind::Call { callee, args, .. } if *callee == self.id => {
                    positive && is_smaller(&args[self.position])
                }
                StmtKind::If(condition, then, otherwise) => {
                    let taken = at_zero(condition);
                    self.holds_in(then, positive || taken == Some(false))
                        && self.holds_in(otherwise, positive || taken == Some(true))
                }
                _ => stmt.blocks().into_iter().all(|block| self.holds_in(block, positive)),
            })
        })
    }
}
