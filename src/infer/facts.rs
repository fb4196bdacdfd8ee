//! Conditions that hold whenever a loop is reached, such as `i <= n`.
//!
//! Guesses are assumed and asserted all at once, and those that fail are dropped until the rest is
//! inductive (Houdini). Where a fact fails, an invariant need not claim anything.

use rustc_hash::FxHashMap;

use super::draft::{Draft, Hole};
use super::exprs::{self, gather};
use super::parametric::Parametric;
use crate::base::{Budget, Stop, deep};
use crate::rules::{self, combined};
use crate::source::Span;
use crate::syntax::{BinaryOp, Check, Choice, Direction, UnaryOp};
use crate::types::{
    Block, Clause, Expr, ExprKind, Loop, Proc, Stmt, StmtKind, Type, Value, Var, statements,
};

/// For each loop.
const MAX_GUESSES: usize = 64;

const UPPER: Direction = Direction::Upper;

/// The facts for each hole.
pub fn find(draft: &mut Draft, budget: &Budget) -> Vec<Vec<Expr>> {
    let mut guessed: Vec<Vec<Expr>> =
        draft.holes.iter().map(|hole| guesses(draft.proc(), hole)).collect();
    let holding = inductive(draft, &guessed, budget).unwrap_or_default();
    let mut holding = holding.into_iter();
    guessed.iter_mut().for_each(|facts| facts.retain(|_| holding.next() == Some(true)));
    guessed
}

fn guesses(proc: &Proc, hole: &Hole) -> Vec<Expr> {
    use BinaryOp::{Add, Le, Lt};
    let live: Vec<Var> = hole.hints.head.live.iter().cloned().collect();
    let mut all = Vec::new();
    for condition in hole.specification.iter().flat_map(exprs::conditions) {
        all.extend([condition.unary(UnaryOp::Not), condition]);
    }
    // What is wanted at the end may hold all along, or with the counter in place of its limit.
    for wanted in &hole.hints.exit.conditions {
        all.push(wanted.clone());
        for condition in exprs::conditions(&hole.guard) {
            let Some((a, _, b)) = exprs::comparison(&condition) else { continue };
            for (counter, limit) in [(a, b), (b, a)] {
                if let ExprKind::Var(limit) = &limit.kind
                    && counter.ty.fits(&limit.ty)
                    && !hole.modified.contains(limit)
                {
                    all.extend(exprs::replace(
                        wanted,
                        &FxHashMap::from_iter([(limit.clone(), counter.clone())]),
                    ));
                }
            }
        }
    }
    let tested = hole.hints.head.guards.iter().flat_map(exprs::conditions);
    for condition in tested.chain(hole.hints.head.conditions.iter().cloned()) {
        if let Some((a, _, b)) = exprs::comparison(&condition) {
            let (a, b) = (exprs::without_offset(a), exprs::without_offset(b));
            let overshot = exprs::binary(b, Add, &Expr::natural(1, hole.span));
            all.extend([a.binary(Le, b), b.binary(Le, a), a.binary(Le, &overshot)]);
        }
    }
    for stmt in statements(proc.body.as_deref().unwrap_or_default()) {
        if let StmtKind::Assign(target, value) = &stmt.kind
            && target.ty.is_number()
            && !value.free_vars().contains(target)
        {
            all.extend([target.expr().binary(Le, value), value.binary(Le, &target.expr())]);
        }
    }
    let numbers = || live.iter().filter(|var| var.ty.is_number());
    for changed in numbers().filter(|var| hole.modified.contains(var)) {
        for other in
            numbers().filter(|&other| other != changed && other.ty.join(&changed.ty).is_some())
        {
            let (a, b) = (changed.expr(), other.expr());
            all.extend([Le, Lt].into_iter().flat_map(|op| [a.binary(op, &b), b.binary(op, &a)]));
        }
    }
    let is_trivial = |guess: &Expr| {
        matches!(&guess.kind, ExprKind::Binary(Le, small, large)
            if large.ty.is_unsigned() && exprs::number(small).is_some_and(|small| small.is_zero()))
    };
    all.retain(|guess| exprs::is_within(guess, &live) && !is_trivial(guess));
    let mut guesses = Vec::new();
    gather(&mut guesses, MAX_GUESSES, all);
    guesses
}

/// For each guess in turn, whether it is in the largest inductive set.
fn inductive(draft: &mut Draft, guessed: &[Vec<Expr>], budget: &Budget) -> Option<Vec<bool>> {
    // Guess `i` is assumed if switch `2i` is on, and asserted if switch `2i + 1` is.
    let mut switches = Vec::new();
    let mut reach = Reachability { direction: draft.proc().direction, facts: FxHashMap::default() };
    for (hole, guesses) in draft.holes.iter().zip(guessed) {
        let mut both = [(); 2].map(|()| Expr::bool(true, hole.span));
        for guess in guesses {
            for all in &mut both {
                let switch = Var::new("switch", Type::Bool, hole.span);
                let off = switch.expr().unary(UnaryOp::Not);
                *all = all.binary(BinaryOp::And, &off.binary(BinaryOp::Or, guess));
                switches.push(switch);
            }
        }
        reach.facts.insert(hole.head, both);
    }
    let abstracted = reach.procedure(draft.proc());
    let original = std::mem::replace(draft.proc_mut(), abstracted);
    let plan = Stop::catch(|| rules::plan(&draft.program, draft.id, &mut Vec::new()));
    *draft.proc_mut() = original;
    let claim = plan.ok()??.claim;

    let mut goals =
        Parametric::new(&draft.program, &draft.settings.solver, &[&claim], &switches, budget);
    let mut holding = vec![true; switches.len() / 2];
    let setting = |assumed: &[bool], asserted: &dyn Fn(usize) -> bool| -> Vec<Value> {
        let pairs = assumed.iter().enumerate().flat_map(|(guess, &on)| [on, on && asserted(guess)]);
        pairs.map(Value::Bool).collect()
    };
    loop {
        let assumed = holding.clone();
        let failures = goals.failures(&setting(&assumed, &|_| true))?;
        if failures.is_empty() {
            return Some(holding);
        }
        for mut failure in failures {
            for (guess, holds) in holding.iter_mut().enumerate().filter(|(_, holds)| **holds) {
                goals.assign(&mut failure.model, &setting(&assumed, &|other| other == guess));
                *holds = goals.evaluate(&failure.model, failure.violation)? == Value::Bool(false);
            }
        }
        if holding == assumed {
            return None;
        }
    }
}

/// Turns a procedure into a coproc that is 0 exactly if no run violates an asserted fact.
struct Reachability {
    /// Of the original.
    direction: Direction,
    /// What is assumed and what is asserted, by the head of the loop.
    facts: FxHashMap<Span, [Expr; 2]>,
}

impl Reachability {
    fn procedure(&self, proc: &Proc) -> Proc {
        let expr = self.claims_something(&combined(proc, &proc.pres)).condition(UPPER);
        Proc {
            direction: UPPER,
            calculus: None,
            pres: vec![Clause { expr, span: proc.name_span }],
            posts: Vec::new(),
            body: proc.body.as_ref().map(|body| self.block(body)),
            ..proc.clone()
        }
    }

    fn claims_something(&self, bound: &Expr) -> Expr {
        bound.binary(BinaryOp::Ne, &Expr::neutral(self.direction.dual(), bound.span))
    }

    fn block(&self, block: &[Stmt]) -> Block {
        let convert = |stmt: &Stmt| {
            let span = stmt.span;
            deep(|| self.stmt(stmt)).into_iter().map(move |kind| Stmt { kind, span })
        };
        block.iter().flat_map(convert).collect()
    }

    fn stmt(&self, stmt: &Stmt) -> Vec<StmtKind> {
        use StmtKind::*;
        vec![match &stmt.kind {
            Check(self::Check::Assume, side, operand) if *side == self.direction => {
                check(self::Check::Assume, &self.claims_something(operand))
            }
            Check(..) | Validate(_) | Negate(_) | Reward(_) | Weigh(_) => return Vec::new(),
            Call { .. } | Havoc(..) | SampleReal { .. } => Havoc(UPPER, stmt.targets().to_vec()),
            If(condition, a, b) => If(condition.clone(), self.block(a), self.block(b)),
            Choice(_, a, b) => Choice(self::Choice::Extreme(UPPER), self.block(a), self.block(b)),
            Marked(mark, block) => Marked(mark.clone(), self.block(block)),
            While(looping) => return self.looping(looping),
            Declare(_) | Arbitrary(_) | Assign(..) | Sample(..) | Observe(_) => stmt.kind.clone(),
        }]
    }

    fn looping(&self, looping: &Loop) -> Vec<StmtKind> {
        let span = looping.head;
        let nothing = [(); 2].map(|()| Expr::bool(true, span));
        let [assumed, asserted] = self.facts.get(&span).unwrap_or(&nothing);
        let mut iteration = self.block(&looping.body);
        let end = [check(Check::Assert, asserted), check(Check::Assume, &Expr::bool(false, span))];
        iteration.extend(end.map(|kind| Stmt { kind, span }));
        vec![
            check(Check::Assert, asserted),
            StmtKind::Havoc(UPPER, looping.modified()),
            check(Check::Assume, assumed),
            StmtKind::If(looping.guard.clone(), iteration, Block::new()),
        ]
    }
}

fn check(check: Check, condition: &Expr) -> StmtKind {
    StmtKind::Check(check, UPPER, condition.condition(UPPER))
}
