//! What the word under the cursor stands for. This needs only the syntax tree, so type errors do
//! not get in its way.

use lsp_types::{Location, Position};

use crate::lsp::analysis::Analysis;
use crate::lsp::document::Document;
use crate::source::{FileId, Span};
use crate::syntax::ast::{self, Decl, DomainItem, ExprKind, StmtKind};
use crate::syntax::{Token, tokenize};

pub enum Meaning<'a> {
    Variable(Variable<'a>),
    Proc(&'a ast::Proc),
    Func(&'a ast::Func),
    Axiom(&'a ast::Axiom),
    Domain(&'a ast::Domain),
}

pub struct Variable<'a> {
    pub name: &'a str,
    pub span: Span,
    /// Missing for those of `let`, which have the type of their value.
    pub ty: Option<String>,
    pub role: &'static str,
    /// The offsets at which it is visible.
    scope: std::ops::Range<u32>,
}

impl<'a> Meaning<'a> {
    pub fn name(&self) -> (&'a str, Span) {
        let name = match *self {
            Meaning::Variable(ref variable) => return (variable.name, variable.span),
            Meaning::Proc(proc) => &proc.name,
            Meaning::Func(func) => &func.name,
            Meaning::Axiom(axiom) => &axiom.name,
            Meaning::Domain(domain) => &domain.name,
        };
        (&name.text, name.span)
    }
}

/// The procedures, domains, funcs and axioms, in source order.
pub fn declarations(analysis: &Analysis) -> Vec<Meaning<'_>> {
    let mut all = Vec::new();
    for decl in analysis.project.files.iter().flat_map(|file| &file.decls) {
        match decl {
            Decl::Proc(proc) => all.push(Meaning::Proc(proc)),
            Decl::Domain(domain) => {
                all.push(Meaning::Domain(domain));
                all.extend(domain.items.iter().map(|item| match item {
                    DomainItem::Func(func) => Meaning::Func(func),
                    DomainItem::Axiom(axiom) => Meaning::Axiom(axiom),
                }));
            }
        }
    }
    all
}

/// The token under the cursor. An annotation includes its `@`.
pub struct Word<'a> {
    pub span: Span,
    pub meaning: Option<Meaning<'a>>,
}

pub fn word_at(analysis: &Analysis, position: Position) -> Option<Word<'_>> {
    let offset = analysis.lines.offset(position);
    let tokens = tokenize(FileId::default(), analysis.text());
    let first = tokens.partition_point(|(_, span)| span.end < offset);
    // Between two tokens, the cursor means the name if there is one, and else the later.
    let touching = (first..tokens.len()).take_while(|&at| tokens[at].1.start <= offset);
    let at = touching.max_by_key(|&at| matches!(tokens[at].0, Token::Name(_)))?;
    let at = at + usize::from(matches!(tokens[at..], [(Token::At, _), (Token::Name(_), _), ..]));
    let (Token::Name(name), span) = tokens[at] else {
        return Some(Word { span: tokens[at].1, meaning: None });
    };
    if let [.., (Token::At, sign)] = tokens[..at] {
        return Some(Word { span: sign.to(span), meaning: None });
    }

    let is_call = matches!(tokens.get(at + 1), Some((Token::OpenParen, _)));
    let is_type = expects_type(&tokens[..at]);
    let mut candidates = declarations(analysis);
    let around = candidates.iter().rfind(|each| each.name().1.start <= span.start);
    let variables = around.map(variables).unwrap_or_default();
    candidates.extend(variables.into_iter().map(Meaning::Variable));
    let rank = |meaning: &Meaning| match meaning {
        _ if meaning.name().0 != name => None,
        _ if meaning.name().1 == span => Some(u32::MAX),
        Meaning::Domain(_) => is_type.then_some(0),
        Meaning::Proc(_) | Meaning::Func(_) => is_call.then_some(0),
        Meaning::Variable(Variable { scope, .. }) if !is_call && !is_type => {
            scope.contains(&span.start).then_some(scope.start)
        }
        _ => None,
    };
    let meaning = candidates.into_iter().filter(|each| rank(each).is_some()).max_by_key(rank);
    Some(Word { span, meaning })
}

pub fn expects_type(before: &[(Token, Span)]) -> bool {
    matches!(
        before,
        [.., (Token::Colon, _)] | [.., (Token::OpenBracket, _), (Token::CloseBracket, _)]
    )
}

pub fn definition(document: &Document, position: Position) -> Option<Location> {
    let (_, span) = word_at(&document.analysis, position)?.meaning?.name();
    Some(Location::new(document.uri.clone(), document.analysis.lines.range(span)))
}

fn variables<'a>(declaration: &Meaning<'a>) -> Vec<Variable<'a>> {
    let mut walk = Walk::default();
    match *declaration {
        Meaning::Proc(proc) => {
            walk.declare(&proc.inputs, "An input", proc.span.start..proc.span.end);
            walk.declare(&proc.outputs, "An output", proc.span.start..proc.span.end);
            walk.exprs.extend(proc.clauses.iter().map(|clause| &clause.expr));
            proc.body.iter().for_each(|body| walk.enter(body));
        }
        Meaning::Func(func) => {
            walk.declare(&func.params, "An input", func.span.start..func.span.end);
            walk.exprs.extend(&func.body);
        }
        Meaning::Axiom(axiom) => walk.exprs.push(&axiom.fact),
        Meaning::Domain(_) | Meaning::Variable(_) => {}
    }
    while let Some((stmt, block_end)) = walk.stmts.pop() {
        walk.stmt(stmt, block_end);
    }
    while let Some(expr) = walk.exprs.pop() {
        walk.expr(expr);
    }
    walk.found
}

const BOUND: &str = "A bound variable";

#[derive(Default)]
struct Walk<'a> {
    found: Vec<Variable<'a>>,
    /// Each with the end of its block.
    stmts: Vec<(&'a ast::Stmt, u32)>,
    exprs: Vec<&'a ast::Expr>,
}

impl<'a> Walk<'a> {
    fn declare(
        &mut self,
        params: &'a [ast::Param],
        role: &'static str,
        scope: std::ops::Range<u32>,
    ) {
        self.found.extend(params.iter().map(|ast::Param { name, ty }| Variable {
            name: &name.text,
            span: name.span,
            ty: Some(ty.to_string()),
            role,
            scope: scope.clone(),
        }));
    }

    fn bind(&mut self, name: &'a str, span: Span, ty: Option<&str>, scope: Span) {
        let (ty, scope) = (ty.map(str::to_owned), scope.start..scope.end);
        self.found.push(Variable { name, span, ty, role: BOUND, scope });
    }

    fn enter(&mut self, block: &'a ast::Block) {
        let end = block.stmts.last().map_or(0, |last| last.span.end);
        self.stmts.extend(block.stmts.iter().map(|stmt| (stmt, end)));
    }

    fn stmt(&mut self, stmt: &'a ast::Stmt, block_end: u32) {
        match &stmt.kind {
            StmtKind::Block(block) => self.enter(block),
            StmtKind::Var(param, value) => {
                let scope = stmt.span.end..block_end;
                self.declare(std::slice::from_ref(param), "A local variable", scope);
                self.exprs.extend(value);
            }
            StmtKind::Assign(_, expr)
            | StmtKind::Check(_, _, expr)
            | StmtKind::Reward(expr)
            | StmtKind::Weigh(expr) => self.exprs.push(expr),
            StmtKind::Call(_, args) => self.exprs.extend(args),
            StmtKind::If(condition, then, otherwise) => {
                self.exprs.push(condition);
                [then, otherwise].into_iter().for_each(|block| self.enter(block));
            }
            StmtKind::Choice(_, left, right) => {
                [left, right].into_iter().for_each(|block| self.enter(block))
            }
            StmtKind::While(guard, body) => {
                self.exprs.push(guard);
                self.enter(body);
            }
            StmtKind::Annotated(ast::Annotation { name, args, .. }, inner) => {
                self.exprs.extend(args);
                self.stmts.push((inner, block_end));
                let (binder, ty, scope) = match (name.text.as_str(), &args[..]) {
                    ("omega_invariant", [index, invariant, ..]) => (index, "UInt", invariant.span),
                    ("ast", [_, _, level, first, last]) => {
                        (level, "UReal", first.span.to(last.span))
                    }
                    _ => return,
                };
                if let ExprKind::Var(name) = &binder.kind {
                    self.bind(name, binder.span, Some(ty), scope);
                }
            }
            StmtKind::Havoc(..)
            | StmtKind::Validate(_)
            | StmtKind::Negate(_)
            | StmtKind::Label(_) => {}
        }
    }

    fn expr(&mut self, expr: &'a ast::Expr) {
        match &expr.kind {
            ExprKind::Unary(_, a) => self.exprs.push(a),
            ExprKind::Binary(_, a, b) => self.exprs.extend([&**a, b]),
            ExprKind::Ite(a, b, c) => self.exprs.extend([&**a, b, c]),
            ExprKind::Call(_, args) => self.exprs.extend(args),
            ExprKind::Let(name, value, body) => {
                self.bind(&name.text, name.span, None, body.span);
                self.exprs.extend([&**value, body]);
            }
            ExprKind::Quantified { vars, triggers, body, .. } => {
                // From after the keyword, to be inside a `let` whose body this is.
                self.declare(vars, BOUND, expr.span.start + 1..expr.span.end);
                self.exprs.extend(triggers.iter().flat_map(|each| &each.terms).chain([&**body]));
            }
            _ => {}
        }
    }
}
