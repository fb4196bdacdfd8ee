//! The control-flow automaton of an executable procedure.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::executable::{as_condition, check_expr, check_variable, is_total, refusal};
use super::liveness::Liveness;
use crate::base::{Budget, Rational, deep};
use crate::rules::combined;
use crate::source::{Diagnostic, Span};
use crate::syntax::{Check, Choice, Direction};
use crate::types::{
    Calculus, Distribution, Expr, ExprKind, FuncId, Proc, Program, Stmt, StmtKind, Type, Var,
    describe, head_of,
};

/// Paths into one node beyond which it starts a step of its own, so that they do not multiply.
const MAX_PATHS: usize = 128;

/// An index into [`Automaton::nodes`].
pub type NodeId = usize;

/// An index into [`Automaton::variables`].
pub type Slot = usize;

/// The run has ended and collected its post.
pub const DONE: NodeId = 0;
/// An `observe` or the like has failed, so the rest of the run is worth 0.
pub const BLOCKED: NodeId = 1;
/// An `assume` or the like has failed, so the rest of the run is worth ∞.
pub const INFINITE: NodeId = 2;
pub const ENDS: usize = 3;

#[derive(Clone)]
pub enum Action {
    End,
    Skip,
    Assign(Slot, Expr),
    /// The variable has no value from here on.
    Unset(Slot),
    Draw(Slot, Arc<[(Rational, Rational)]>),
    Reward(Expr, Payment),
    /// To the first successor if the condition holds, else to the second.
    Branch(Expr),
    /// To the first successor with probability `min(p, 1)`, else to the second.
    Flip(Expr),
    /// To the worse successor in a proc, to the better one in a coproc.
    Choose,
}

/// What a reward stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Payment {
    Statement,
    Post,
    Assertion,
}

pub struct Node {
    pub action: Action,
    pub next: SmallVec<[NodeId; 2]>,
    pub span: Span,
    /// Whether a step of the model ends here. Every cycle and every choice has such a node.
    pub is_location: bool,
}

pub struct Automaton<'a> {
    pub(super) program: &'a Program,
    pub(super) proc: &'a Proc,
    /// Outputs and locals. Inputs never change, so they are no part of a state.
    pub(super) variables: IndexSet<Var>,
    /// Successors come first, except for the body of a loop, which follows its head.
    pub(super) nodes: Vec<Node>,
    pub(super) entry: NodeId,
    pub(super) liveness: Liveness,
    pub(super) has_loops: bool,
}

impl Action {
    pub fn operand(&self) -> Option<&Expr> {
        match self {
            Action::Assign(_, expr)
            | Action::Reward(expr, _)
            | Action::Branch(expr)
            | Action::Flip(expr) => Some(expr),
            _ => None,
        }
    }

    pub fn target(&self) -> Option<Slot> {
        match self {
            Action::Assign(slot, _) | Action::Unset(slot) | Action::Draw(slot, _) => Some(*slot),
            _ => None,
        }
    }
}

impl<'a> Automaton<'a> {
    /// With `free_outputs`, the outputs keep whatever values they start with.
    pub fn new(
        program: &'a Program,
        proc: &'a Proc,
        free_outputs: bool,
        budget: &Budget,
    ) -> Result<Automaton<'a>, Vec<Diagnostic>> {
        let mut builder = Builder {
            program,
            proc,
            free_outputs,
            variables: proc.outputs.iter().cloned().collect(),
            nodes: Vec::new(),
            funcs: FxHashSet::default(),
            errors: Vec::new(),
        };
        for _ in 0..ENDS {
            let end = builder.add(Action::End, &[], proc.name_span);
            builder.nodes[end].is_location = true;
        }
        let post = Action::Reward(combined(proc, &proc.posts), Payment::Post);
        let exit = builder.add(post, &[DONE], proc.name_span);
        let entry = builder.block(proc.body.as_deref().unwrap_or_default(), exit);
        let Builder { variables, nodes, mut errors, .. } = builder;
        errors.extend(proc.inputs.iter().chain(&variables).filter_map(|v| check_variable(v).err()));
        if !errors.is_empty() {
            errors.sort_by_key(|error| error.span);
            errors.dedup();
            return Err(errors);
        }

        let liveness = Liveness::new(&nodes, &variables, budget);
        let has_loops = nodes[ENDS..].iter().any(|node| node.is_location);
        let mut automaton =
            Automaton { program, proc, variables, nodes, entry, liveness, has_loops };
        automaton.bypass_idle_nodes();
        automaton.place_locations();
        match automaton.first_choice() {
            Some(span) if proc.calculus == Some(Calculus::Cwp) => Err(vec![Diagnostic::error(
                span,
                "`@cwp` does not cover a choice of value or path",
            )]),
            _ => Ok(automaton),
        }
    }

    pub(super) fn first_choice(&self) -> Option<Span> {
        let choices = self.nodes.iter().filter(|node| matches!(node.action, Action::Choose));
        choices.map(|node| node.span).min()
    }

    /// Leads edges past the nodes that cannot affect the result, and turns those into `Skip`.
    fn bypass_idle_nodes(&mut self) {
        let mut forward: Vec<NodeId> = (0..self.nodes.len()).collect();
        for (id, node) in self.nodes.iter_mut().enumerate().skip(ENDS) {
            let next: SmallVec<[NodeId; 2]> = node.next.iter().map(|&to| forward[to]).collect();
            let idle = match &node.action {
                Action::Reward(..) => false,
                action => match action.target() {
                    Some(slot) => !self.liveness.is_live(node.next[0], slot),
                    None => !node.is_location && next[0] == next[1],
                },
            };
            if idle && node.action.operand().is_none_or(is_total) {
                node.action = Action::Skip;
                forward[id] = next[0];
            }
        }
        for to in self.nodes.iter_mut().flat_map(|node| &mut node.next).chain([&mut self.entry]) {
            *to = forward[*to];
        }
    }

    /// Adds the entry, the choices and the nodes with too many paths to the heads of loops.
    fn place_locations(&mut self) {
        self.nodes[self.entry].is_location = true;
        let mut paths = vec![0; self.nodes.len()];
        let (fixed, others): (Vec<_>, Vec<_>) =
            (0..self.nodes.len()).rev().partition(|&id| self.nodes[id].is_location);
        for id in fixed.into_iter().chain(others) {
            let node = &mut self.nodes[id];
            let outcomes = if let Action::Draw(_, table) = &node.action { table.len() } else { 1 };
            let fan_out = outcomes * node.next.len();
            let crowded = paths[id] > 1 && fan_out > 1 && paths[id] * fan_out > MAX_PATHS;
            node.is_location |= crowded || matches!(node.action, Action::Choose);
            let leaving = if node.is_location { 1 } else { paths[id] };
            node.next.iter().for_each(|&to| paths[to] += leaving * outcomes);
        }
    }
}

/// Works backwards: each method takes the node that follows, and returns the one to start at.
struct Builder<'a> {
    program: &'a Program,
    proc: &'a Proc,
    free_outputs: bool,
    variables: IndexSet<Var>,
    nodes: Vec<Node>,
    funcs: FxHashSet<FuncId>,
    errors: Vec<Diagnostic>,
}

impl Builder<'_> {
    fn add(&mut self, action: Action, next: &[NodeId], span: Span) -> NodeId {
        if let Some(expr) = action.operand() {
            self.errors.extend(check_expr(self.program, expr, &mut self.funcs).err());
        }
        self.nodes.push(Node { action, next: next.into(), span, is_location: false });
        self.nodes.len() - 1
    }

    fn slot(&mut self, var: &Var) -> Slot {
        self.variables.insert_full(var.clone()).0
    }

    fn block(&mut self, block: &[Stmt], next: NodeId) -> NodeId {
        block.iter().rev().fold(next, |next, stmt| deep(|| self.stmt(stmt, next)))
    }

    fn stmt(&mut self, stmt: &Stmt, next: NodeId) -> NodeId {
        let span = head_of(stmt);
        let (action, next): (_, SmallVec<[NodeId; 2]>) = match &stmt.kind {
            StmtKind::Declare(var) => {
                self.slot(var);
                return next;
            }
            StmtKind::Marked(_, block) => return self.block(block, next),
            StmtKind::Arbitrary(var) if self.free_outputs && self.proc.outputs.contains(var) => {
                return next;
            }
            StmtKind::Arbitrary(var) if var.ty == Type::Bool => {
                (Action::Choose, self.either_truth_value(var, next, span))
            }
            StmtKind::Arbitrary(var) => (Action::Unset(self.slot(var)), smallvec![next]),
            StmtKind::Assign(var, value) => {
                (Action::Assign(self.slot(var), value.clone()), smallvec![next])
            }
            StmtKind::Sample(var, Distribution::Flip(chance)) => {
                (Action::Flip(chance.clone()), self.either_truth_value(var, next, span))
            }
            StmtKind::Sample(var, Distribution::Table(table)) => {
                (Action::Draw(self.slot(var), table.clone()), smallvec![next])
            }
            StmtKind::Reward(amount) => {
                (Action::Reward(amount.clone(), Payment::Statement), smallvec![next])
            }
            StmtKind::Observe(condition) => {
                (Action::Branch(condition.clone()), smallvec![next, BLOCKED])
            }
            StmtKind::If(condition, then, otherwise) => (
                Action::Branch(condition.clone()),
                smallvec![self.block(then, next), self.block(otherwise, next)],
            ),
            StmtKind::Choice(choice, first, second) => {
                if *choice != Choice::Extreme(self.proc.direction) {
                    self.refuse(stmt);
                }
                (Action::Choose, smallvec![self.block(first, next), self.block(second, next)])
            }
            StmtKind::While(looping) => {
                let head = self.add(Action::Branch(looping.guard.clone()), &[next, next], span);
                self.nodes[head].is_location = true;
                self.nodes[head].next[0] = self.block(&looping.body, head);
                return head;
            }
            StmtKind::Check(check, direction, operand) => {
                return self.check(stmt, *check, *direction, operand, next);
            }
            _ => {
                self.refuse(stmt);
                return next;
            }
        };
        self.add(action, &next, span)
    }

    /// Sets `var` to `true` and to `false`. A branch on it that follows is decided at once.
    fn either_truth_value(&mut self, var: &Var, next: NodeId, span: Span) -> SmallVec<[NodeId; 2]> {
        let slot = self.slot(var);
        let following = &self.nodes[next];
        let tests_var = matches!(&following.action, Action::Branch(condition)
            if matches!(&condition.kind, ExprKind::Var(tested) if tested == var));
        let targets = match tests_var && !following.is_location {
            true => [following.next[0], following.next[1]],
            false => [next, next],
        };
        let set =
            |(value, to)| self.add(Action::Assign(slot, Expr::bool(value, span)), &[to], span);
        [true, false].into_iter().zip(targets).map(set).collect()
    }

    fn check(
        &mut self,
        stmt: &Stmt,
        check: Check,
        direction: Direction,
        operand: &Expr,
        next: NodeId,
    ) -> NodeId {
        let asserts = check == Check::Assert && direction == self.proc.direction;
        let Some(infinite) = as_condition(operand).filter(|_| asserts || check == Check::Assume)
        else {
            if !asserts {
                self.refuse(stmt);
                return next;
            }
            // `e ⊓ φ` is the choice between ending with `e` and going on.
            let payment = Action::Reward(operand.clone(), Payment::Assertion);
            let end = self.add(payment, &[DONE], stmt.span);
            return self.add(Action::Choose, &[end, next], stmt.span);
        };
        // The operand is ∞ on the first edge and 0 on the second.
        let targets = match (asserts, direction) {
            (true, Direction::Lower) => [next, BLOCKED],
            (true, Direction::Upper) => [INFINITE, next],
            (false, Direction::Lower) => [next, INFINITE],
            (false, Direction::Upper) => [BLOCKED, next],
        };
        let can_be_infinite = asserts == (direction == Direction::Upper);
        if can_be_infinite && self.proc.calculus == Some(Calculus::Cwp) {
            self.errors.push(refusal(stmt.span, &format!("{} under `@cwp`", describe(stmt))));
        }
        self.add(Action::Branch(infinite), &targets, stmt.span)
    }

    fn refuse(&mut self, stmt: &Stmt) {
        let help = match &stmt.kind {
            StmtKind::Check(Check::Assume, ..) => {
                "an assumption must be Boolean: `assume ?(b)` or `coassume !?(b)`"
            }
            StmtKind::Check(Check::Assert, ..) | StmtKind::Choice(..) => self.proc.direction.pick(
                "a proc minimises, so it may use `assert` and `if ⊓`",
                "a coproc maximises, so it may use `coassert` and `if ⊔`",
            ),
            _ => {
                "it covers assignments, discrete sampling, branches, loops, `reward`, `observe`, assertions, Boolean assumptions and choices"
            }
        };
        self.errors.push(refusal(head_of(stmt), &describe(stmt)).with_help(help));
    }
}
