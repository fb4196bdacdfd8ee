//! Questions about the states that runs can reach, as switched assertions.
//!
//! The obligation is reduced to its Boolean shadow: every outcome with a positive probability may
//! happen, and a run goes on where the claim is not yet trivial. With one switch on, the shadow
//! holds exactly if no run reaches that probe with its condition true.

use indexmap::IndexMap;

use crate::base::{Rational, deep};
use crate::rules::core::{Block, Repeat, Stmt, StmtKind};
use crate::rules::{Obligation, Origin, Role};
use crate::source::Span;
use crate::syntax::BinaryOp::{And, Div, Eq, Gt, Implies, Le, Lt, Max, Min, Mod, Mul, Ne, Or};
use crate::syntax::{Check, Choice, Direction, UnaryOp};
use crate::types::{Distribution, Evaluator, Expr, ExprKind, Program, Type, Value, Var};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Concern {
    /// A run gets past all pres.
    PresPassed,
    AssumptionReached,
    AssumptionPassed,
    DivisorZero,
    ProbabilityAboveOne,
}

/// The shadow, and the switch of each probe.
pub fn probed(
    program: &Program,
    obligation: &Obligation,
) -> (Obligation, IndexMap<(Concern, Span), Var>) {
    let mut shadow =
        Shadow { program, direction: obligation.direction, probes: IndexMap::new(), placed: 0 };
    let pres = obligation.body.iter().take_while(|stmt| stmt.origin.role == Role::Pre).count();
    let (pres, rest) = obligation.body.split_at(pres);

    // One pre may guard a division in another.
    let mut body: Block = pres.iter().flat_map(|pre| shadow.effect(pre)).collect();
    if let Some((first, last)) = pres.first().zip(pres.last()) {
        let span = first.origin.span.to(last.origin.span);
        body.push(shadow.probe(&first.origin, Concern::PresPassed, span, &Expr::bool(true, span)));
    }
    pres.iter().for_each(|pre| shadow.ranges(pre, &mut body));
    let mut needed = body.len();
    for stmt in rest {
        let placed = shadow.placed;
        shadow.stmt(stmt, &mut body);
        if shadow.placed > placed {
            needed = body.len();
        }
    }
    body.truncate(needed);
    body.extend(
        obligation.body.last().map(|last| last.origin.value(&Expr::infinity(last.origin.span))),
    );
    (
        Obligation { direction: Direction::Lower, bound: None, body, inputs: Vec::new() },
        shadow.probes,
    )
}

struct Shadow<'a> {
    program: &'a Program,
    direction: Direction,
    probes: IndexMap<(Concern, Span), Var>,
    placed: usize,
}

fn require(origin: &Origin, condition: &Expr) -> Stmt {
    origin.assume(Direction::Lower, &condition.condition(Direction::Lower))
}

impl Shadow<'_> {
    fn probe(&mut self, origin: &Origin, concern: Concern, span: Span, condition: &Expr) -> Stmt {
        self.placed += 1;
        let on =
            self.probes.entry((concern, span)).or_insert_with(|| Var::new("", Type::Bool, span));
        let unreached = on.expr().binary(And, condition).unary(UnaryOp::Not);
        origin.assert(Direction::Lower, &unreached.condition(Direction::Lower))
    }

    fn block(&mut self, block: &[Stmt]) -> Block {
        let mut shadow = Block::new();
        block.iter().for_each(|stmt| deep(|| self.stmt(stmt, &mut shadow)));
        shadow
    }

    fn stmt(&mut self, stmt: &Stmt, out: &mut Block) {
        let Stmt { kind, origin } = stmt;
        self.ranges(stmt, out);
        // A constant assumption is an idiom for cutting off runs.
        let suspect = origin.role == Role::Written
            && matches!(kind, StmtKind::Check(Check::Assume, side, operand)
                if *side == self.direction && Evaluator::constant(self.program, operand).is_none());
        let always = Expr::bool(true, origin.span);
        out.extend(
            suspect.then(|| self.probe(origin, Concern::AssumptionReached, origin.span, &always)),
        );
        out.extend(self.effect(stmt));
        out.extend(
            suspect.then(|| self.probe(origin, Concern::AssumptionPassed, origin.span, &always)),
        );
    }

    fn effect(&mut self, stmt: &Stmt) -> Block {
        let Stmt { kind, origin } = stmt;
        let span = origin.span;
        let any_value = |var: &Var| origin.havoc(Direction::Lower, std::slice::from_ref(var));
        match kind {
            StmtKind::Assign(..) => vec![stmt.clone()],
            StmtKind::Havoc(_, vars) => vec![origin.havoc(Direction::Lower, vars)],
            StmtKind::Sample(target, from) => {
                let ty = if let Distribution::Flip(_) = from { Type::Bool } else { Type::UInt };
                let drawn = Var::new("", ty, span);
                vec![
                    any_value(&drawn),
                    require(origin, &in_support(&drawn.expr(), from)),
                    origin.assign(target, &drawn.expr()),
                ]
            }
            // The operand that makes the rest irrelevant: 0, or ∞ for the `co` forms.
            StmtKind::Check(_, side, operand) if origin.role != Role::InvariantOnEntry => {
                vec![require(origin, &operand.binary(Ne, &Expr::neutral(side.dual(), span)))]
            }
            StmtKind::Value(_) => vec![origin.value(&Expr::infinity(span))],
            StmtKind::If(condition, then, otherwise) => {
                vec![origin.branch(condition, self.block(then), self.block(otherwise))]
            }
            StmtKind::Choice(_, left, right) => vec![origin.choice(
                Choice::Extreme(Direction::Lower),
                self.block(left),
                self.block(right),
            )],
            StmtKind::Repeat(repeat) => {
                let [head, body, last] =
                    [&repeat.head, &*repeat.body, &repeat.last].map(|block| self.block(block));
                let repeat = Repeat {
                    count: repeat.count,
                    head,
                    guard: repeat.guard.clone(),
                    body: body.into(),
                    last,
                };
                vec![origin.stmt(StmtKind::Repeat(repeat.into()))]
            }
            _ => Block::new(),
        }
    }

    /// Probes for the divisors and the probability in a statement's own operand.
    fn ranges(&mut self, stmt: &Stmt, out: &mut Block) {
        let origin = &stmt.origin;
        // A callee's specification is its own business.
        let Some(operand) = stmt
            .operand()
            .filter(|_| !matches!(origin.role, Role::CalleePre(_) | Role::CalleePost(_)))
        else {
            return;
        };
        if operand.walk().any(|part| self.open_divisor(part).is_some()) {
            self.divisors(origin, operand, &Expr::bool(true, origin.span), out);
        }
        if matches!(stmt.kind, StmtKind::Sample(..))
            && Evaluator::constant(self.program, operand).is_none()
        {
            let above_one = operand.binary(Gt, &Expr::natural(1, operand.span));
            out.push(self.probe(origin, Concern::ProbabilityAboveOne, operand.span, &above_one));
        }
    }

    fn open_divisor<'e>(&self, expr: &'e Expr) -> Option<&'e Expr> {
        let ExprKind::Binary(Div | Mod, _, divisor) = &expr.kind else { return None };
        Some(divisor).filter(|divisor| {
            Evaluator::constant(self.program, divisor).is_none_or(|value| value == Value::ZERO)
        })
    }

    /// `matters` holds where the value of `expr` can affect the operand's.
    fn divisors(&mut self, origin: &Origin, expr: &Expr, matters: &Expr, out: &mut Block) {
        let zero = Expr::natural(0, expr.span);
        if let Some(divisor) = self.open_divisor(expr) {
            out.push(self.probe(
                origin,
                Concern::DivisorZero,
                divisor.span,
                &matters.binary(And, &divisor.binary(Eq, &zero)),
            ));
        }
        let not = |condition: &Expr| condition.unary(UnaryOp::Not);
        let is_not_bottom =
            |side: &Expr| if side.ty == Type::Bool { side.clone() } else { side.binary(Ne, &zero) };
        let is_not_top = |side: &Expr| {
            if side.ty == Type::Bool {
                not(side)
            } else {
                side.binary(Lt, &Expr::infinity(side.span))
            }
        };
        let signed = expr.ty.is_number() && !expr.ty.is_unsigned();
        let parts: Vec<(&Expr, Option<Expr>)> = match &expr.kind {
            ExprKind::Ite(condition, then, otherwise) => vec![
                (condition, None),
                (then, Some(condition.clone())),
                (otherwise, Some(not(condition))),
            ],
            ExprKind::Binary(op @ (Mul | And | Min), a, b) if *op == Mul || !signed => {
                vec![(a, Some(is_not_bottom(b))), (b, Some(is_not_bottom(a)))]
            }
            ExprKind::Binary(Or | Max, a, b) if !signed => {
                vec![(a, Some(is_not_top(b))), (b, Some(is_not_top(a)))]
            }
            ExprKind::Binary(Implies(side), a, b) => {
                vec![(a, None), (b, Some(side.pick(is_not_bottom(a), is_not_top(a))))]
            }
            ExprKind::Let(var, value, body) => {
                if body.walk().count() + value.walk().count() < 200 {
                    self.divisors(origin, &body.with(var, value), matters, out);
                }
                Vec::new()
            }
            ExprKind::Quantified { .. } => Vec::new(),
            _ => expr.children().into_iter().map(|child| (child, None)).collect(),
        };
        for (part, condition) in parts {
            let matters =
                condition.map_or(matters.clone(), |condition| matters.binary(And, &condition));
            deep(|| self.divisors(origin, part, &matters, out));
        }
    }
}

/// The outcomes of our distributions have no gaps.
fn in_support(drawn: &Expr, distribution: &Distribution) -> Expr {
    let number = |value: &Rational| Expr::number(value.clone(), drawn.span);
    match distribution {
        Distribution::Flip(heads) => drawn.ite(
            &heads.binary(Gt, &number(&Rational::ZERO)),
            &heads.binary(Lt, &number(&Rational::ONE)),
        ),
        Distribution::Table(table) => number(&table[0].0)
            .binary(Le, drawn)
            .binary(And, &drawn.binary(Le, &number(&table[table.len() - 1].0))),
    }
}
