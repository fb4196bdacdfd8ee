//! Obligations as HeyVL, for printing. The text verifies exactly if the obligation holds.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::core::{self, Stmt, StmtKind};
use super::plan::Obligation;
use crate::base::{Rational, deep};
use crate::syntax::{Check, Direction, ast};
use crate::types::{Distribution, Expr, ExprKind, Program, Var, quote, quote_number, quote_param};

/// Statements beyond which unrolled copies are not written out.
const PRINT_LIMIT: usize = 1_000_000;

/// A procedure for the obligation, after one for its bound if that is a program.
pub fn quote_obligation(program: &Program, name: &str, obligation: &Obligation) -> Vec<ast::Proc> {
    let bound = obligation
        .bound
        .iter()
        .map(|(block, _)| (format!("{name}_bound"), obligation.direction.dual(), block));
    let blocks = bound.chain([(name.to_owned(), obligation.direction, &obligation.body)]);
    blocks
        .map(|(name, direction, block)| {
            Quoter::procedure(program, name, direction, block, &obligation.inputs)
        })
        .collect()
}

struct Quoter<'a> {
    program: &'a Program,
    /// Variables under names of their own, since the core language has no scopes.
    renamed: FxHashMap<Var, Expr>,
    taken: FxHashSet<String>,
    written: usize,
}

impl Quoter<'_> {
    /// Variables that are never written become inputs. The others become outputs, which start
    /// with any value too.
    fn procedure(
        program: &Program,
        name: String,
        direction: Direction,
        block: &[Stmt],
        inputs: &[Var],
    ) -> ast::Proc {
        let mut quoter = Quoter {
            program,
            renamed: FxHashMap::default(),
            taken: FxHashSet::default(),
            written: 0,
        };
        let mut vars: IndexSet<Var> = inputs.iter().cloned().collect();
        let mut written = FxHashSet::default();
        for stmt in core::statements(block) {
            vars.extend(stmt.operand().into_iter().flat_map(Expr::free_vars));
            vars.extend(stmt.targets().iter().cloned());
            written.extend(stmt.targets());
        }
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for var in vars {
            let unique = Var::new(quoter.unused_name(&var.name), var.ty.clone(), var.span);
            if written.contains(&var) { &mut outputs } else { &mut inputs }
                .push(quote_param(&unique));
            quoter.renamed.insert(var, unique.expr());
        }
        let body = Some(quoter.block(block).into());
        let span = Default::default();
        ast::Proc {
            calculus: None,
            direction,
            name: name.into(),
            inputs,
            outputs,
            clauses: Vec::new(),
            body,
            span,
        }
    }

    fn unused_name(&mut self, wanted: &str) -> String {
        let numbered = (self.taken.len()..).map(|number| format!("{wanted}_{number}"));
        let mut candidates = std::iter::once(wanted.to_owned()).chain(numbered);
        candidates.find(|name| self.taken.insert(name.clone())).expect("numbers do not run out")
    }

    fn expr(&self, expr: &Expr) -> ast::Expr {
        quote(self.program, &expr.substitute(&self.renamed))
    }

    fn name(&self, var: &Var) -> ast::Name {
        match &self.renamed[var].kind {
            ExprKind::Var(unique) => unique.name.as_str().into(),
            _ => var.name.as_str().into(),
        }
    }

    fn block(&mut self, block: &[Stmt]) -> Vec<ast::Stmt> {
        self.written += block.len();
        block.iter().flat_map(|stmt| deep(|| self.stmt(stmt))).collect()
    }

    fn stmt(&mut self, stmt: &Stmt) -> Vec<ast::Stmt> {
        use ast::StmtKind as Syntax;
        let check = |check, operand| Syntax::Check(check, Direction::Lower, operand).into();
        let kind = match &stmt.kind {
            StmtKind::Assign(target, value) => {
                Syntax::Assign(vec![self.name(target)], self.expr(value))
            }
            StmtKind::Sample(target, Distribution::Flip(probability)) => Syntax::Assign(
                vec![self.name(target)],
                ast::Expr::call("flip", vec![self.expr(probability)]),
            ),
            StmtKind::Sample(target, Distribution::Table(table)) => {
                return vec![self.table(target, table)];
            }
            StmtKind::Havoc(_, vars) if vars.is_empty() => return Vec::new(),
            StmtKind::Havoc(direction, vars) => {
                Syntax::Havoc(*direction, vars.iter().map(|var| self.name(var)).collect())
            }
            StmtKind::Check(check, direction, operand) => {
                Syntax::Check(*check, *direction, self.expr(operand))
            }
            StmtKind::Validate(direction) => Syntax::Validate(*direction),
            StmtKind::Negate(direction) => Syntax::Negate(*direction),
            StmtKind::Reward(reward) => Syntax::Reward(self.expr(reward)),
            StmtKind::Weigh(factor) => Syntax::Weigh(self.expr(factor)),
            StmtKind::Value(value) => {
                return vec![
                    check(Check::Assert, self.expr(value)),
                    check(Check::Assume, quote_number(&Rational::ZERO)),
                ];
            }
            StmtKind::If(condition, then, otherwise) => Syntax::If(
                self.expr(condition),
                self.block(then).into(),
                self.block(otherwise).into(),
            ),
            StmtKind::Choice(choice, left, right) => {
                Syntax::Choice(*choice, self.block(left).into(), self.block(right).into())
            }
            StmtKind::Repeat(repeat) => {
                let mut inner = self.block(&repeat.last);
                for copies in 0..repeat.count {
                    if self.written > PRINT_LIMIT {
                        let omitted =
                            format!("{}_more_copies_are_not_shown", repeat.count - copies);
                        inner.insert(0, Syntax::Label(format!("_{omitted}").into()).into());
                        break;
                    }
                    self.written += 1;
                    let mut body = self.block(&repeat.body);
                    body.append(&mut inner);
                    inner = self.block(&repeat.head);
                    inner.push(
                        Syntax::If(self.expr(&repeat.guard), body.into(), ast::Block::default())
                            .into(),
                    );
                }
                return inner;
            }
        };
        vec![kind.into()]
    }

    /// `unif` if the table is one, else a sum of weighted assignments.
    fn table(&self, target: &Var, table: &[(Rational, Rational)]) -> ast::Stmt {
        let assign = |value| ast::Stmt::from(ast::StmtKind::Assign(vec![self.name(target)], value));
        let ((low, weight), (high, _)) = (&table[0], &table[table.len() - 1]);
        if table.iter().all(|outcome| outcome.1 == *weight)
            && &(high - low) + &Rational::ONE == weight.recip()
        {
            return assign(ast::Expr::call("unif", vec![quote_number(low), quote_number(high)]));
        }
        let (left, right) = table.split_at(table.len() / 2);
        let half = |part: &[(Rational, Rational)]| match part {
            [] => vec![ast::StmtKind::Weigh(quote_number(&Rational::ZERO)).into()],
            [(value, weight)] => {
                vec![ast::StmtKind::Weigh(quote_number(weight)).into(), assign(quote_number(value))]
            }
            _ => vec![self.table(target, part)],
        };
        ast::StmtKind::Choice(crate::syntax::Choice::Sum, half(left).into(), half(right).into())
            .into()
    }
}
