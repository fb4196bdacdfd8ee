//! Typed declarations and statements.

use std::sync::Arc;

use super::{Expr, Type, Var};
use crate::base::{Rational, deep};
use crate::source::Span;
use crate::syntax::{Check, Choice, Direction};

/// All declarations of one run, in source order.
#[derive(Debug, Clone, Default)]
pub struct Program {
    pub domains: Vec<Arc<str>>,
    pub funcs: Vec<Func>,
    pub axioms: Vec<Axiom>,
    pub procs: Vec<Proc>,
}

/// An index into [`Program::funcs`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FuncId(pub usize);

/// An index into [`Program::procs`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ProcId(pub usize);

impl std::ops::Index<FuncId> for Program {
    type Output = Func;

    fn index(&self, id: FuncId) -> &Func {
        &self.funcs[id.0]
    }
}

impl std::ops::Index<ProcId> for Program {
    type Output = Proc;

    fn index(&self, id: ProcId) -> &Proc {
        &self.procs[id.0]
    }
}

#[derive(Debug, Clone)]
pub struct Func {
    pub name: String,
    pub name_span: Span,
    pub params: Vec<Var>,
    pub result: Type,
    pub body: Option<Expr>,
    /// Whether the body calls this func, directly or through others.
    pub recursive: bool,
    pub computable: bool,
}

#[derive(Debug, Clone)]
pub struct Axiom {
    pub name: String,
    pub name_span: Span,
    pub fact: Expr,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Calculus {
    Wp,
    Ert,
    Wlp,
    Uwlp,
    Cwp,
}

#[derive(Debug, Clone)]
pub struct Proc {
    pub name: String,
    pub name_span: Span,
    pub span: Span,
    pub direction: Direction,
    pub calculus: Option<Calculus>,
    pub inputs: Vec<Var>,
    pub outputs: Vec<Var>,
    pub pres: Vec<Clause>,
    pub posts: Vec<Clause>,
    /// Starts with a [`StmtKind::Arbitrary`] for each output that needs one.
    pub body: Option<Block>,
}

/// A `pre` or `post`. The span includes the keyword.
#[derive(Debug, Clone)]
pub struct Clause {
    pub expr: Expr,
    pub span: Span,
}

/// Variables are resolved, so nested blocks are flattened into their parent.
pub type Block = Vec<Stmt>;

#[derive(Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum StmtKind {
    /// Marks where a local comes into being and does nothing else. An initialiser follows as a
    /// statement of its own, with the same span.
    Declare(Var),
    /// Gives any value to a local or output that may be read before it is written. Expressions in
    /// loop annotations and posts count as reads.
    Arbitrary(Var),
    Assign(Var, Expr),
    Sample(Var, Distribution),
    /// `target = unif_real(low, high)`, under the nearest enclosing `@riemann(cells)`.
    SampleReal {
        target: Var,
        low: Expr,
        high: Expr,
        cells: u64,
    },
    Call {
        targets: Vec<Var>,
        callee: ProcId,
        args: Vec<Expr>,
    },
    Havoc(Direction, Vec<Var>),
    Check(Check, Direction, Expr),
    Validate(Direction),
    Negate(Direction),
    Reward(Expr),
    Weigh(Expr),
    Observe(Expr),
    If(Expr, Block, Block),
    Choice(Choice, Block, Block),
    While(Box<Loop>),
    /// The statements under a slicing annotation.
    Marked(Mark, Block),
}

#[derive(Debug, Clone)]
pub enum Distribution {
    /// `true` with probability `min(p, 1)`. Also stands for `ber`.
    Flip(Expr),
    /// Natural numbers with their probabilities, which are positive and sum to 1.
    Table(Arc<[(Rational, Rational)]>),
}

#[derive(Debug, Clone)]
pub enum Mark {
    SliceError,
    SliceVerify,
    ErrorMessage(String),
    SuccessMessage(String),
}

#[derive(Debug, Clone)]
pub struct Loop {
    /// From `while` to the end of the guard.
    pub head: Span,
    pub guard: Expr,
    pub body: Block,
    /// The rule, and the span of its annotation. Only model checking can do without.
    pub rule: Option<(Rule, Span)>,
    /// `@strengthen(H)`, with the span of the annotation.
    pub strengthen: Option<Clause>,
    /// `@evidence(J)`, with the span of the annotation.
    pub evidence: Option<Clause>,
    /// The variables that an annotation could name. Empty if the rule is written out.
    pub scope: Vec<Var>,
}

#[derive(Debug, Clone)]
pub enum Rule {
    /// `@auto`: a search has yet to put one of the others here.
    Auto,
    /// `@k_induction(k, invariant)` with `k ≥ 1`; `@invariant` is `k = 1`.
    Induction {
        k: u64,
        invariant: Expr,
    },
    Unroll {
        depth: u64,
        terminator: Option<Expr>,
    },
    Omega {
        index: Var,
        invariant: Expr,
        terminator: Option<Expr>,
    },
    /// `level` is bound in `probability` and `decrease`.
    Ast {
        invariant: Expr,
        variant: Expr,
        level: Var,
        probability: Expr,
        decrease: Expr,
    },
    /// `0 < epsilon < threshold`.
    Past {
        ranking: Expr,
        epsilon: Rational,
        threshold: Rational,
    },
    Ost {
        invariant: Expr,
        runtime: Expr,
        difference: Rational,
        post: Expr,
    },
}

impl Clone for Stmt {
    fn clone(&self) -> Stmt {
        Stmt { kind: deep(|| self.kind.clone()), span: self.span }
    }
}

impl Drop for Stmt {
    fn drop(&mut self) {
        let kind = std::mem::replace(&mut self.kind, StmtKind::Validate(Direction::Lower));
        deep(|| drop(kind));
    }
}

impl Stmt {
    /// The blocks directly inside this statement.
    pub fn blocks(&self) -> Vec<&Block> {
        match &self.kind {
            StmtKind::If(_, then, otherwise) | StmtKind::Choice(_, then, otherwise) => {
                vec![then, otherwise]
            }
            StmtKind::While(looping) => vec![&looping.body],
            StmtKind::Marked(_, block) => vec![block],
            _ => Vec::new(),
        }
    }

    pub fn blocks_mut(&mut self) -> Vec<&mut Block> {
        match &mut self.kind {
            StmtKind::If(_, then, otherwise) | StmtKind::Choice(_, then, otherwise) => {
                vec![then, otherwise]
            }
            StmtKind::While(looping) => vec![&mut looping.body],
            StmtKind::Marked(_, block) => vec![block],
            _ => Vec::new(),
        }
    }

    /// The variables that this statement itself writes.
    pub fn targets(&self) -> &[Var] {
        match &self.kind {
            StmtKind::Arbitrary(target)
            | StmtKind::Assign(target, _)
            | StmtKind::Sample(target, _)
            | StmtKind::SampleReal { target, .. } => std::slice::from_ref(target),
            StmtKind::Call { targets, .. } | StmtKind::Havoc(_, targets) => targets,
            _ => &[],
        }
    }
}

/// Every statement of `block`, at any depth, in source order.
pub fn statements(block: &[Stmt]) -> impl Iterator<Item = &Stmt> {
    let mut pending: Vec<&Stmt> = block.iter().rev().collect();
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        pending.extend(next.blocks().into_iter().flatten().rev());
        Some(next)
    })
}

impl Proc {
    /// The loops of the body, at any depth, in source order.
    pub fn loops(&self) -> impl Iterator<Item = &Loop> {
        statements(self.body.as_deref().unwrap_or_default()).filter_map(|stmt| match &stmt.kind {
            StmtKind::While(looping) => Some(&**looping),
            _ => None,
        })
    }
}

impl Loop {
    /// Whether the rule is missing or left to `@auto`.
    pub fn is_open(&self) -> bool {
        matches!(self.rule, None | Some((Rule::Auto, _)))
    }

    /// The variables that the body may change and that outlive it.
    pub fn modified(&self) -> Vec<Var> {
        let mut locals = rustc_hash::FxHashSet::default();
        let mut modified = indexmap::IndexSet::new();
        for stmt in statements(&self.body) {
            if let StmtKind::Declare(local) = &stmt.kind {
                locals.insert(local);
            }
            modified.extend(stmt.targets().iter().filter(|target| !locals.contains(target)));
        }
        modified.into_iter().cloned().collect()
    }
}
