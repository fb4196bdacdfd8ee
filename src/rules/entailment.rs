//! `caesar entailment`: that a coproc's value is at most that of the proc after it.

use super::core::Block;
use super::guardrails;
use super::lowering::Lowering;
use super::origin::Role;
use super::plan::{Obligation, Plan};
use crate::source::Diagnostic;
use crate::syntax::Direction;
use crate::types::{Calculus, Proc, ProcId, Program, Rule, StmtKind, Var};

/// A plan for each coproc with a body, under its name.
pub fn plan_entailments(
    program: &Program,
    selected: impl Fn(ProcId) -> bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Plan> {
    let with_body: Vec<ProcId> =
        (0..program.procs.len()).map(ProcId).filter(|&id| program[id].body.is_some()).collect();
    let mut plans = Vec::new();
    for (position, &left) in with_body.iter().enumerate() {
        let coproc = &program[left];
        if coproc.direction != Direction::Upper || !selected(left) {
            continue;
        }
        match with_body
            .get(position + 1)
            .filter(|&&next| program[next].direction == Direction::Lower)
        {
            Some(&right) => match obstacle(coproc, &program[right]) {
                Some(error) => diagnostics.push(error),
                None => plans.push(entailment(program, left, right, diagnostics)),
            },
            None => {
                let message =
                    format!("`{}` is not checked, because no proc follows it", coproc.name);
                diagnostics.push(Diagnostic::warning(coproc.name_span, message));
            }
        }
    }
    plans
}

fn obstacle(coproc: &Proc, proc: &Proc) -> Option<Diagnostic> {
    let same_types =
        |a: &[Var], b: &[Var]| a.iter().map(|var| &var.ty).eq(b.iter().map(|var| &var.ty));
    if !same_types(&coproc.inputs, &proc.inputs) || !same_types(&coproc.outputs, &proc.outputs) {
        let message = format!("`{}` needs the same signature as `{}`", proc.name, coproc.name);
        return Some(
            Diagnostic::error(proc.name_span, message)
                .with_related(coproc.name_span, "it is compared with this coproc"),
        );
    }
    let mut rules = coproc.loops().chain(proc.loops()).filter_map(|looping| looping.rule.as_ref());
    if let Some((_, span)) = rules.find(|(rule, _)| matches!(rule, Rule::Auto)) {
        return Some(Diagnostic::error(*span, "an entailment needs a written rule, not `@auto`"));
    }
    let conditional =
        [coproc, proc].into_iter().find(|side| side.calculus == Some(Calculus::Cwp))?;
    Some(Diagnostic::error(conditional.name_span, "an entailment cannot be under `@cwp`"))
}

fn entailment(
    program: &Program,
    left: ProcId,
    right: ProcId,
    diagnostics: &mut Vec<Diagnostic>,
) -> Plan {
    let state: Vec<Var> =
        program[left].inputs.iter().chain(&program[left].outputs).cloned().collect();
    let mut side = |id: ProcId| {
        guardrails::check_calls(program, id, diagnostics);
        let mut lowering = Lowering::new(program, id, diagnostics);
        let mut claim = lowering.claim();
        claim.body = starting_in(&lowering, &state, claim.body);
        lowering.into_plan(claim)
    };
    let (mut plan, proc) = (side(left), side(right));
    // The claim is an upper bound on the coproc's side, so the proc's side counts the other way.
    plan.approximations.extend(proc.approximations.into_iter().map(|mut approximation| {
        approximation.side = approximation.side.map(Direction::dual);
        approximation
    }));
    plan.premises.extend(proc.premises);
    plan.callees.extend(proc.callees);
    let bound = Some((proc.claim.body, "value of the proc"));
    Plan { claim: Obligation { bound, inputs: state, ..plan.claim }, ..plan }
}

/// Both sides start in the same state, outputs included.
fn starting_in(lowering: &Lowering, state: &[Var], mut body: Block) -> Block {
    let proc = lowering.proc;
    let sets_output = |stmt: &&crate::types::Stmt| matches!(&stmt.kind, StmtKind::Arbitrary(var) if proc.outputs.contains(var));
    let arbitrary_outputs = lowering.typed_body().iter().take_while(sets_output).count();
    body.drain(proc.pres.len()..proc.pres.len() + arbitrary_outputs);
    let generated = lowering.origin(proc.name_span, Role::Generated);
    let own = proc.inputs.iter().chain(&proc.outputs);
    let copies = own.zip(state).filter(|(own, shared)| own != shared);
    copies.map(|(own, shared)| generated.assign(own, &shared.expr())).chain(body).collect()
}
