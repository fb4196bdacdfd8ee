//! The syntax tree as text that parses back to the same tree, with as few parentheses as that takes.

use std::fmt::{Display, Formatter, Result};

use super::ast::*;
use super::{BinaryOp, Check, Choice, Quantifier, UnaryOp};
use crate::base::deep;

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Implication,
    Disjunction,
    Conjunction,
    Equality,
    Order,
    Lattice,
    Sum,
    Product,
    Prefixed,
}

/// The level of an operator, and the loosest that its left and its right operand may have.
fn levels(op: BinaryOp) -> (Level, Level, Level) {
    use BinaryOp::*;
    use Level::*;
    match op {
        Implies(_) | Compare(_) => (Implication, Disjunction, Implication),
        Or => (Disjunction, Disjunction, Conjunction),
        And => (Conjunction, Conjunction, Equality),
        Eq | Ne => (Equality, Order, Order),
        Lt | Le | Gt | Ge => (Order, Lattice, Lattice),
        Min | Max => (Lattice, Lattice, Sum),
        Add | Sub => (Sum, Sum, Product),
        Mul | Div | Mod => (Product, Product, Prefixed),
    }
}

/// `is_last` tells that no operator follows, which a quantifier would take into its body.
fn write_expr(f: &mut Formatter, expr: &Expr, loosest: Level, is_last: bool) -> Result {
    deep(|| match &expr.kind {
        ExprKind::Binary(op, ..) if levels(*op).0 < loosest => write!(f, "({expr})"),
        ExprKind::Quantified { .. } if !is_last => write!(f, "({expr})"),
        ExprKind::Bool(value) => write!(f, "{value}"),
        ExprKind::Number(text) | ExprKind::Var(text) => f.write_str(text),
        ExprKind::Infinity => f.write_str("∞"),
        ExprKind::Text(text) => write!(f, "\"{text}\""),
        ExprKind::Unary(UnaryOp::Iverson, operand) => write!(f, "[{operand}]"),
        ExprKind::Unary(op, operand) => {
            write!(f, "{op}")?;
            write_expr(f, operand, Level::Prefixed, is_last)
        }
        ExprKind::Binary(op, left, right) => {
            let (_, left_level, right_level) = levels(*op);
            write_expr(f, left, left_level, false)?;
            write!(f, " {op} ")?;
            write_expr(f, right, right_level, is_last)
        }
        ExprKind::Ite(condition, then, otherwise) => {
            write!(f, "ite({condition}, {then}, {otherwise})")
        }
        ExprKind::Let(name, value, body) => write!(f, "let({name}, {value}, {body})"),
        ExprKind::Call(callee, args) => write!(f, "{callee}({})", Commas(args)),
        ExprKind::Quantified { quantifier, vars, triggers, body } => {
            write!(f, "{quantifier} {}", Commas(vars))?;
            for trigger in triggers {
                write!(f, " @trigger({})", Commas(&trigger.terms))?;
            }
            write!(f, ". {body}")
        }
    })
}

fn new_line(f: &mut Formatter, depth: usize) -> Result {
    f.write_str("\n")?;
    (0..depth).try_for_each(|_| f.write_str("    "))
}

fn write_block(f: &mut Formatter, block: &Block, depth: usize) -> Result {
    f.write_str("{")?;
    for stmt in &block.stmts {
        new_line(f, depth + 1)?;
        write_stmt(f, stmt, depth + 1)?;
    }
    if !block.stmts.is_empty() {
        new_line(f, depth)?;
    }
    f.write_str("}")
}

fn write_stmt(f: &mut Formatter, stmt: &Stmt, depth: usize) -> Result {
    deep(|| match &stmt.kind {
        StmtKind::Block(block) => write_block(f, block, depth),
        StmtKind::Var(param, None) => write!(f, "var {param}"),
        StmtKind::Var(param, Some(value)) => write!(f, "var {param} = {value}"),
        StmtKind::Assign(targets, value) => write!(f, "{} = {value}", Commas(targets)),
        StmtKind::Call(callee, args) => write!(f, "{callee}({})", Commas(args)),
        StmtKind::Havoc(direction, targets) => {
            write!(f, "{} {}", direction.pick("havoc", "cohavoc"), Commas(targets))
        }
        StmtKind::Check(check, direction, operand) => {
            write!(f, "{}{check} {operand}", direction.pick("", "co"))
        }
        StmtKind::Reward(amount) => write!(f, "reward {amount}"),
        StmtKind::Weigh(factor) => write!(f, "weigh {factor}"),
        StmtKind::Validate(direction) => f.write_str(direction.pick("validate", "covalidate")),
        StmtKind::Negate(direction) => f.write_str(direction.pick("negate", "conegate")),
        StmtKind::Label(name) => write!(f, "label {name}"),
        StmtKind::If(condition, then, otherwise) => write_if(f, condition, then, otherwise, depth),
        StmtKind::Choice(choice, then, otherwise) => write_if(f, choice, then, otherwise, depth),
        StmtKind::While(guard, body) => {
            write!(f, "while {guard} ")?;
            write_block(f, body, depth)
        }
        StmtKind::Annotated(annotation, inner) => {
            write!(f, "{annotation}")?;
            new_line(f, depth)?;
            write_stmt(f, inner, depth)
        }
    })
}

fn write_if(
    f: &mut Formatter,
    head: &dyn Display,
    then: &Block,
    otherwise: &Block,
    depth: usize,
) -> Result {
    write!(f, "if {head} ")?;
    write_block(f, then, depth)?;
    if otherwise.stmts.is_empty() {
        return Ok(());
    }
    f.write_str(" else ")?;
    match &otherwise.stmts[..] {
        [only] if matches!(only.kind, StmtKind::If(..) | StmtKind::Choice(..)) => {
            write_stmt(f, only, depth)
        }
        _ => write_block(f, otherwise, depth),
    }
}

struct Commas<'a, T>(&'a [T]);

impl<T: Display> Display for Commas<'_, T> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        for (index, item) in self.0.iter().enumerate() {
            write!(f, "{}{item}", if index == 0 { "" } else { ", " })?;
        }
        Ok(())
    }
}

impl Display for File {
    fn fmt(&self, f: &mut Formatter) -> Result {
        for (index, decl) in self.decls.iter().enumerate() {
            writeln!(f, "{}{decl}", if index == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

impl Display for Decl {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Decl::Proc(proc) => proc.fmt(f),
            Decl::Domain(domain) => domain.fmt(f),
        }
    }
}

impl Display for Proc {
    fn fmt(&self, f: &mut Formatter) -> Result {
        if let Some(calculus) = &self.calculus {
            writeln!(f, "@{calculus}")?;
        }
        let keyword = self.direction.pick("proc", "coproc");
        write!(
            f,
            "{keyword} {}({}) -> ({})",
            self.name,
            Commas(&self.inputs),
            Commas(&self.outputs)
        )?;
        for clause in &self.clauses {
            write!(f, "\n    {clause}")?;
        }
        match &self.body {
            Some(body) if self.clauses.is_empty() => write!(f, " {body}"),
            Some(body) => write!(f, "\n{body}"),
            None => Ok(()),
        }
    }
}

impl Display for Clause {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self.kind {
            ClauseKind::Pre => write!(f, "pre {}", self.expr),
            ClauseKind::Post => write!(f, "post {}", self.expr),
        }
    }
}

impl Display for Domain {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "domain {} {{", self.name)?;
        for item in &self.items {
            match item {
                DomainItem::Func(func) => write!(f, "\n    {func}")?,
                DomainItem::Axiom(axiom) => write!(f, "\n    {axiom}")?,
            }
        }
        f.write_str(if self.items.is_empty() { "}" } else { "\n}" })
    }
}

impl Display for Func {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "func {}({}): {}", self.name, Commas(&self.params), self.result)?;
        match &self.body {
            Some(body) => write!(f, " = {body}"),
            None if self.computable => f.write_str(" @computable"),
            None => Ok(()),
        }
    }
}

impl Display for Axiom {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "axiom {} {}", self.name, self.fact)
    }
}

impl Display for Block {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write_block(f, self, 0)
    }
}

impl Display for Stmt {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write_stmt(f, self, 0)
    }
}

impl Display for Annotation {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "@{}", self.name)?;
        if self.args.is_empty() { Ok(()) } else { write!(f, "({})", Commas(&self.args)) }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write_expr(f, self, Level::Implication, true)
    }
}

impl Display for Param {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "{}: {}", self.name, self.ty)
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "{}{}", "[]".repeat(self.list_depth), self.name)
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(&self.text)
    }
}

impl Display for UnaryOp {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(match self {
            UnaryOp::Not => "!",
            UnaryOp::CoNot => "~",
            UnaryOp::Embed => "?",
            UnaryOp::Iverson => "[...]",
            UnaryOp::Negative => "-",
        })
    }
}

impl Display for BinaryOp {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(match self {
            BinaryOp::Add => "+",
            BinaryOp::Sub => "-",
            BinaryOp::Mul => "*",
            BinaryOp::Div => "/",
            BinaryOp::Mod => "%",
            BinaryOp::Min => "⊓",
            BinaryOp::Max => "⊔",
            BinaryOp::Lt => "<",
            BinaryOp::Le => "<=",
            BinaryOp::Gt => ">",
            BinaryOp::Ge => ">=",
            BinaryOp::Eq => "==",
            BinaryOp::Ne => "!=",
            BinaryOp::And => "&&",
            BinaryOp::Or => "||",
            BinaryOp::Implies(direction) => direction.pick("==>", "<=="),
            BinaryOp::Compare(direction) => direction.pick("↘", "↖"),
        })
    }
}

impl Display for Quantifier {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(match self {
            Quantifier::Boolean(direction) => direction.pick("forall", "exists"),
            Quantifier::Extremum(direction) => direction.pick("inf", "sup"),
        })
    }
}

impl Display for Check {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(match self {
            Check::Assert => "assert",
            Check::Assume => "assume",
            Check::Compare => "compare",
        })
    }
}

impl Display for Choice {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(match self {
            Choice::Extreme(direction) => direction.pick("⊓", "⊔"),
            Choice::Sum => "+",
        })
    }
}
