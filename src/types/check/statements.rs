//! Statements. Each appends its typed form to a block, which flattens nested blocks.

use super::calls::{Call, Target};
use super::scopes::Role;
use super::{Checker, all};
use crate::base::deep;
use crate::source::Span;
use crate::syntax::ast;
use crate::types::{Block, Expr, Loop, Rule, Stmt, StmtKind, Var};

impl<'a> Checker<'a> {
    /// Checks `block` in the current scope.
    pub fn stmts(&mut self, block: &'a ast::Block, out: &mut Block) {
        for stmt in &block.stmts {
            self.stmt(stmt, out);
        }
    }

    pub fn stmt(&mut self, stmt: &'a ast::Stmt, out: &mut Block) {
        if let Some(kind) = deep(|| self.stmt_kind(stmt, out)) {
            out.push(Stmt { kind, span: stmt.span });
        }
    }

    fn block(&mut self, block: &'a ast::Block) -> Block {
        let mut out = Vec::new();
        self.scoped(|this| this.stmts(block, &mut out));
        out
    }

    /// What is left to append for `stmt`, if anything.
    fn stmt_kind(&mut self, stmt: &'a ast::Stmt, out: &mut Block) -> Option<StmtKind> {
        Some(match &stmt.kind {
            ast::StmtKind::Block(block) => {
                self.scoped(|this| this.stmts(block, out));
                return None;
            }
            ast::StmtKind::Annotated(..) => {
                self.annotated(stmt, out);
                return None;
            }
            ast::StmtKind::Label(_) => return None,
            ast::StmtKind::Var(ast::Param { name, ty }, value) => {
                let var = self.resolve_type(ty).map(|ty| Var::new(&name.text, ty, name.span));
                // The initialiser still sees what the new variable shadows.
                let initialiser =
                    value.as_ref().and_then(|value| self.assign(&[(name, var.clone())], value));
                self.bind(&name.text, name.span, var.clone(), Role::Local);
                out.push(Stmt { kind: StmtKind::Declare(var?), span: stmt.span });
                initialiser?
            }
            ast::StmtKind::Assign(names, value) => {
                let targets: Vec<Target> =
                    names.iter().map(|name| (name, self.write(name))).collect();
                self.assign(&targets, value)?
            }
            ast::StmtKind::Call(name, args) => {
                self.call_stmt(&[], Call { name, args, span: stmt.span })?
            }
            ast::StmtKind::Havoc(direction, names) => {
                let targets = all(names.iter().map(|name| self.write(name)))?;
                let distinct: indexmap::IndexSet<Var> = targets.into_iter().collect();
                StmtKind::Havoc(*direction, distinct.into_iter().collect())
            }
            ast::StmtKind::Check(check, direction, operand) => {
                StmtKind::Check(*check, *direction, self.expectation(operand)?)
            }
            ast::StmtKind::Reward(amount) => StmtKind::Reward(self.expectation(amount)?),
            ast::StmtKind::Weigh(factor) => StmtKind::Weigh(self.expectation(factor)?),
            ast::StmtKind::Validate(direction) => StmtKind::Validate(*direction),
            ast::StmtKind::Negate(direction) => StmtKind::Negate(*direction),
            ast::StmtKind::If(condition, then, otherwise) => {
                StmtKind::If(self.guard(condition), self.block(then), self.block(otherwise))
            }
            ast::StmtKind::Choice(choice, then, otherwise) => {
                StmtKind::Choice(*choice, self.block(then), self.block(otherwise))
            }
            ast::StmtKind::While(guard, body) => {
                StmtKind::While(self.looping(guard, body, stmt.span, None))
            }
        })
    }

    /// A loop with no annotation but its rule.
    pub fn looping(
        &mut self,
        guard: &'a ast::Expr,
        body: &'a ast::Block,
        span: Span,
        rule: Option<(Rule, Span)>,
    ) -> Box<Loop> {
        let mut looping = Box::new(Loop {
            head: span.to(guard.span),
            guard: self.guard(guard),
            body: self.block(body),
            rule,
            strengthen: None,
            evidence: None,
            scope: Vec::new(),
        });
        if looping.is_open() {
            looping.scope = self.scopes.visible();
        }
        looping
    }

    /// A broken guard gets a stand-in, since annotations still ask what its blocks modify.
    fn guard(&mut self, guard: &'a ast::Expr) -> Expr {
        self.condition(guard).unwrap_or_else(|| Expr::bool(false, guard.span))
    }

    fn assign(&mut self, targets: &[Target<'a>], value: &'a ast::Expr) -> Option<StmtKind> {
        if let ast::ExprKind::Call(name, args) = &value.kind
            && !self.callee(&name.text).is_some_and(|callee| callee.is_pure())
        {
            return self.call_stmt(targets, Call { name, args, span: value.span });
        }
        let [(_, target)] = targets else {
            self.expr(value);
            return self
                .error(value.span, "only a procedure call can be assigned to several variables");
        };
        let value = self.expr_as_known(value, target.as_ref().map(|target| &target.ty))?;
        Some(StmtKind::Assign(target.clone()?, value))
    }
}
