//! The syntax tree: what was written, without comments and parentheses.
//!
//! Later stages also build it to print their own trees; `From` gives a node the default span.

use super::{BinaryOp, Check, Choice, Direction, Quantifier, UnaryOp};
use crate::base::deep;
use crate::source::Span;

#[derive(Debug, Clone, Default)]
pub struct File {
    pub decls: Vec<Decl>,
    /// What the declarations with syntax errors declare. Uses of these names are no further errors.
    pub broken_names: Vec<String>,
    /// Whether the text was a statement sequence. Its proc is not in scope anywhere.
    pub raw: bool,
}

#[derive(Debug, Clone)]
pub enum Decl {
    Proc(Proc),
    Domain(Domain),
}

#[derive(Debug, Clone, Default)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// `name` behind `list_depth` times `[]`.
#[derive(Debug, Clone)]
pub struct Type {
    pub list_depth: usize,
    pub name: Name,
}

#[derive(Debug, Clone)]
pub struct Param {
    pub name: Name,
    pub ty: Type,
}

#[derive(Debug, Clone)]
pub struct Proc {
    pub calculus: Option<Name>,
    pub direction: Direction,
    pub name: Name,
    pub inputs: Vec<Param>,
    pub outputs: Vec<Param>,
    pub clauses: Vec<Clause>,
    pub body: Option<Block>,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct Clause {
    pub kind: ClauseKind,
    pub expr: Expr,
    pub span: Span,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ClauseKind {
    Pre,
    Post,
}

#[derive(Debug, Clone)]
pub struct Domain {
    pub name: Name,
    pub items: Vec<DomainItem>,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum DomainItem {
    Func(Func),
    Axiom(Axiom),
}

#[derive(Debug, Clone)]
pub struct Func {
    pub name: Name,
    pub params: Vec<Param>,
    pub result: Type,
    pub body: Option<Expr>,
    /// Only without a body.
    pub computable: bool,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct Axiom {
    pub name: Name,
    pub fact: Expr,
}

#[derive(Debug, Clone, Default)]
pub struct Block {
    pub stmts: Vec<Stmt>,
}

#[derive(Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum StmtKind {
    Block(Block),
    Var(Param, Option<Expr>),
    Assign(Vec<Name>, Expr),
    Call(Name, Vec<Expr>),
    Havoc(Direction, Vec<Name>),
    Check(Check, Direction, Expr),
    /// `reward` or `tick`.
    Reward(Expr),
    Weigh(Expr),
    Validate(Direction),
    Negate(Direction),
    Label(Name),
    /// A missing `else` is an empty block, and `else if` a block of one statement.
    If(Expr, Block, Block),
    Choice(Choice, Block, Block),
    While(Expr, Block),
    Annotated(Annotation, Box<Stmt>),
}

#[derive(Debug, Clone)]
pub struct Annotation {
    pub name: Name,
    pub args: Vec<Expr>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum ExprKind {
    Bool(bool),
    /// `digits` or `digits.digits`.
    Number(String),
    Infinity,
    /// Without its quotes.
    Text(String),
    Var(String),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    Ite(Box<Expr>, Box<Expr>, Box<Expr>),
    Let(Name, Box<Expr>, Box<Expr>),
    Call(Name, Vec<Expr>),
    Quantified {
        quantifier: Quantifier,
        vars: Vec<Param>,
        triggers: Vec<Trigger>,
        body: Box<Expr>,
    },
}

#[derive(Debug, Clone)]
pub struct Trigger {
    pub terms: Vec<Expr>,
    pub span: Span,
}

impl Expr {
    pub fn var(name: impl Into<String>) -> Expr {
        ExprKind::Var(name.into()).into()
    }

    pub fn unary(op: UnaryOp, operand: Expr) -> Expr {
        ExprKind::Unary(op, Box::new(operand)).into()
    }

    pub fn binary(op: BinaryOp, left: Expr, right: Expr) -> Expr {
        ExprKind::Binary(op, Box::new(left), Box::new(right)).into()
    }

    pub fn ite(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        ExprKind::Ite(Box::new(condition), Box::new(then), Box::new(otherwise)).into()
    }

    pub fn call(callee: impl Into<Name>, args: Vec<Expr>) -> Expr {
        ExprKind::Call(callee.into(), args).into()
    }

    pub fn at(mut self, span: Span) -> Expr {
        self.span = span;
        self
    }
}

impl From<String> for Name {
    fn from(text: String) -> Name {
        Name { text, span: Span::default() }
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Name {
        text.to_owned().into()
    }
}

impl From<Vec<Stmt>> for Block {
    fn from(stmts: Vec<Stmt>) -> Block {
        Block { stmts }
    }
}

impl From<StmtKind> for Stmt {
    fn from(kind: StmtKind) -> Stmt {
        Stmt { kind, span: Span::default() }
    }
}

impl From<ExprKind> for Expr {
    fn from(kind: ExprKind) -> Expr {
        Expr { kind, span: Span::default() }
    }
}

impl Clone for Stmt {
    fn clone(&self) -> Stmt {
        deep(|| Stmt { kind: self.kind.clone(), span: self.span })
    }
}

impl Clone for Expr {
    fn clone(&self) -> Expr {
        deep(|| Expr { kind: self.kind.clone(), span: self.span })
    }
}

impl Drop for Stmt {
    fn drop(&mut self) {
        let kind = std::mem::replace(&mut self.kind, StmtKind::Validate(Direction::Lower));
        deep(|| drop(kind));
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        let kind = std::mem::replace(&mut self.kind, ExprKind::Infinity);
        deep(|| drop(kind));
    }
}
