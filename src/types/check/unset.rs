//! Finds the locals and outputs that may be read before they are written.
//!
//! One pass in program order is enough: going round a loop only writes more, except for the
//! locals of its body, which are unset again at their declarations.

use rustc_hash::FxHashSet;

use crate::base::deep;
use crate::types::{Block, Clause, Distribution, Expr, ExprKind, Loop, Rule, Stmt, StmtKind, Var};

/// Adds a [`StmtKind::Arbitrary`] for each such variable, where it comes into being.
pub fn insert_arbitrary(body: &mut Block, outputs: &[Var], posts: &[Clause]) {
    let mut analysis = Analysis { unset: outputs.iter().cloned().collect(), ..Analysis::default() };
    analysis.block(body);
    posts.iter().for_each(|post| analysis.read(&post.expr));
    let read_unset = analysis.read_unset;
    if read_unset.is_empty() {
        return;
    }
    insert_after_declarations(body, &read_unset);
    let arbitrary =
        |output: &Var| Stmt { kind: StmtKind::Arbitrary(output.clone()), span: output.span };
    body.splice(..0, outputs.iter().filter(|output| read_unset.contains(output)).map(arbitrary));
}

#[derive(Default)]
struct Analysis {
    /// Not written on some path to here.
    unset: FxHashSet<Var>,
    /// What has left `unset`, in order. A branch is undone from this, without copying the set.
    written: Vec<Var>,
    read_unset: FxHashSet<Var>,
}

impl Analysis {
    fn block(&mut self, block: &Block) {
        for stmt in block {
            deep(|| self.stmt(stmt));
        }
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Declare(local) => _ = self.unset.insert(local.clone()),
            StmtKind::Assign(_, expr)
            | StmtKind::Sample(_, Distribution::Flip(expr))
            | StmtKind::Check(_, _, expr)
            | StmtKind::Reward(expr)
            | StmtKind::Weigh(expr)
            | StmtKind::Observe(expr) => self.read(expr),
            StmtKind::SampleReal { low, high, .. } => {
                self.read(low);
                self.read(high);
            }
            StmtKind::Call { args, .. } => args.iter().for_each(|arg| self.read(arg)),
            StmtKind::If(condition, then, otherwise) => {
                self.read(condition);
                self.either(then, otherwise);
            }
            StmtKind::Choice(_, then, otherwise) => self.either(then, otherwise),
            StmtKind::While(looping) => {
                head_reads(looping).into_iter().for_each(|expr| self.read(expr));
                self.branch(&looping.body);
            }
            StmtKind::Marked(_, block) => self.block(block),
            StmtKind::Arbitrary(_)
            | StmtKind::Sample(_, Distribution::Table(_))
            | StmtKind::Havoc(..)
            | StmtKind::Validate(_)
            | StmtKind::Negate(_) => {}
        }
        stmt.targets().iter().for_each(|target| self.write(target));
    }

    fn read(&mut self, expr: &Expr) {
        for part in expr.walk() {
            if let ExprKind::Var(var) = &part.kind
                && self.unset.contains(var)
            {
                self.read_unset.insert(var.clone());
            }
        }
    }

    fn write(&mut self, var: &Var) {
        self.written.extend(self.unset.take(var));
    }

    /// Looks at a block that may not run. Returns what it writes on all its paths.
    fn branch(&mut self, block: &Block) -> Vec<Var> {
        let before = self.written.len();
        self.block(block);
        let written = self.written.split_off(before);
        self.unset.extend(written.iter().cloned());
        written
    }

    fn either(&mut self, first: &Block, second: &Block) {
        let in_first: FxHashSet<Var> = self.branch(first).into_iter().collect();
        for var in self.branch(second).iter().filter(|var| in_first.contains(var)) {
            self.write(var);
        }
    }
}

/// The guard, and all expressions in the annotations.
fn head_reads(looping: &Loop) -> Vec<&Expr> {
    let mut reads = vec![&looping.guard];
    reads.extend(looping.strengthen.iter().chain(&looping.evidence).map(|clause| &clause.expr));
    match looping.rule.as_ref().map(|(rule, _)| rule) {
        None | Some(Rule::Auto) => {}
        Some(Rule::Induction { invariant, .. }) => reads.push(invariant),
        Some(Rule::Unroll { terminator, .. }) => reads.extend(terminator),
        Some(Rule::Omega { invariant, terminator, .. }) => {
            reads.extend(terminator.iter().chain([invariant]))
        }
        Some(Rule::Ast { invariant, variant, probability, decrease, .. }) => {
            reads.extend([invariant, variant, probability, decrease]);
        }
        Some(Rule::Past { ranking, .. }) => reads.push(ranking),
        Some(Rule::Ost { invariant, runtime, post, .. }) => {
            reads.extend([invariant, runtime, post])
        }
    }
    reads
}

fn insert_after_declarations(block: &mut Block, read_unset: &FxHashSet<Var>) {
    let descend = |inner: &mut Block| deep(|| insert_after_declarations(inner, read_unset));
    for mut stmt in std::mem::take(block) {
        let mut arbitrary = None;
        match &mut stmt.kind {
            StmtKind::Declare(local) if read_unset.contains(local) => {
                arbitrary =
                    Some(Stmt { kind: StmtKind::Arbitrary(local.clone()), span: stmt.span });
            }
            StmtKind::If(_, then, otherwise) | StmtKind::Choice(_, then, otherwise) => {
                descend(then);
                descend(otherwise);
            }
            StmtKind::While(looping) => descend(&mut looping.body),
            StmtKind::Marked(_, inner) => descend(inner),
            _ => {}
        }
        block.push(stmt);
        block.extend(arbitrary);
    }
}
