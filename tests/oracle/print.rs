//! HeyVL text for the oracle's syntax. Every operation gets parentheses.

use std::fmt::{self, Display, Formatter};

use crate::syntax::*;

fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

fn parameters(vars: impl IntoIterator<Item = Var>) -> String {
    list(vars.into_iter().map(|var| format!("{var}: {}", var.ty)))
}

/// The prefix of the dual keywords.
impl Display for Side {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(self.pick("", "co"))
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if *self == Type::List { f.write_str("[]UInt") } else { write!(f, "{self:?}") }
    }
}

impl Display for Var {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "x{}", self.id)
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Expr::Bool(value) => write!(f, "{value}"),
            Expr::Natural(value) => write!(f, "{value}"),
            Expr::Tenths(tenths) => write!(f, "{}.{}", tenths / 10, tenths % 10),
            Expr::Infinity => write!(f, "∞"),
            Expr::Var(var) => write!(f, "{var}"),
            Expr::Unary(Unary::Minus, operand) => write!(f, "(-{operand})"),
            Expr::Unary(Unary::Negate, operand) => write!(f, "!{operand}"),
            Expr::Unary(Unary::Conegate, operand) => write!(f, "~{operand}"),
            Expr::Unary(Unary::Embed, operand) => write!(f, "?{operand}"),
            Expr::Unary(Unary::Iverson, operand) => write!(f, "[{operand}]"),
            Expr::Unary(Unary::Length, operand) => write!(f, "len({operand})"),
            Expr::Binary(op, operands) => f.write_str(&binary(*op, operands)),
            Expr::Ite(operands) => write!(f, "ite({})", list(operands.iter())),
            Expr::Store(operands) => write!(f, "store({})", list(operands.iter())),
            Expr::Let(var, operands) => write!(f, "let({var}, {})", list(operands.iter())),
            Expr::Quantifier(side, binder, body) => f.write_str(&quantifier(*side, binder, body)),
            Expr::Limit(Side::Plain, var, limit) => {
                write!(f, "(inf {var}: UReal. ?({limit} < {var}) → {var})")
            }
            Expr::Limit(Side::Co, var, limit) => {
                write!(f, "(sup {var}: UReal. [{var} < {limit}] * {var})")
            }
        }
    }
}

fn binary(op: Binary, [left, right]: &[Expr; 2]) -> String {
    let symbol = match op {
        Binary::Select => return format!("select({left}, {right})"),
        Binary::Add => "+",
        Binary::Subtract => "-",
        Binary::Multiply => "*",
        Binary::Divide => "/",
        Binary::Remainder => "%",
        Binary::Min => "⊓",
        Binary::Max => "⊔",
        Binary::Less => "<",
        Binary::AtMost => "<=",
        Binary::Greater => ">",
        Binary::AtLeast => ">=",
        Binary::Equal => "==",
        Binary::Unequal => "!=",
        Binary::And => "&&",
        Binary::Or => "||",
        Binary::Implies => "→",
        Binary::Coimplies => "←",
        Binary::Compare => "↘",
        Binary::Cocompare => "↖",
    };
    format!("({left} {symbol} {right})")
}

fn quantifier(side: Side, binder: &Binder, body: &Expr) -> String {
    let is_boolean = body.ty() == Type::Bool;
    let keyword = if is_boolean { side.pick("forall", "exists") } else { side.pick("inf", "sup") };
    let restriction = match (binder.guard(), side, is_boolean) {
        (None, ..) => String::new(),
        (Some(guard), Side::Plain, true) => format!("{guard} → "),
        (Some(guard), Side::Co, true) => format!("{guard} && "),
        (Some(guard), Side::Plain, false) => format!("?{guard} → "),
        (Some(guard), Side::Co, false) => format!("[{guard}] * "),
    };
    format!("({keyword} {}. {restriction}{body})", parameters([binder.var]))
}

impl Display for Source {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Source::Expr(expr) => write!(f, "{expr}"),
            Source::Flip(probability) => write!(f, "flip({probability})"),
            Source::Bernoulli { successes, failures } => write!(f, "ber({successes}, {failures})"),
            Source::Uniform { low, high } => write!(f, "unif({low}, {high})"),
            Source::Binomial { trials, successes, failures } => {
                write!(f, "binom({trials}, {successes}, {failures})")
            }
            Source::Hypergeometric { items, successes, draws } => {
                write!(f, "hyper({items}, {successes}, {draws})")
            }
        }
    }
}

impl Display for Rule {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Rule::Unroll(k, Terminator::Default) => write!(f, "@unroll({k})"),
            Rule::Unroll(k, Terminator::Zero) => write!(f, "@unroll({k}, 0)"),
            Rule::Unroll(k, Terminator::Infinity) => write!(f, "@unroll({k}, ∞)"),
            Rule::Unroll(k, Terminator::Other(value)) => write!(f, "@unroll({k}, {value})"),
            Rule::Induction { k: 1, invariant, .. } => write!(f, "@invariant({invariant})"),
            Rule::Induction { k, invariant, .. } => write!(f, "@k_induction({k}, {invariant})"),
        }
    }
}

fn assume_range(side: Side, binder: &Binder) -> String {
    let assume = side.pick("assume ?", "coassume !?");
    binder.guard().map(|guard| format!("; {assume}{guard}")).unwrap_or_default()
}

fn block(stmts: &[Stmt], procedure: Side) -> String {
    let text: String = stmts.iter().map(|stmt| statement(stmt, procedure) + ";\n").collect();
    let indented: String = text.lines().flat_map(|line| ["    ", line, "\n"]).collect();
    format!("{{\n{indented}}}")
}

fn statement(stmt: &Stmt, procedure: Side) -> String {
    let block = |stmts| block(stmts, procedure);
    match stmt {
        Stmt::Declare(var, source) => format!("var {var}: {} = {source}", var.ty),
        Stmt::Assign(var, source) => format!("{var} = {source}"),
        Stmt::DeclareUnset(binder) => {
            format!("var {}{}", parameters([binder.var]), assume_range(procedure, binder))
        }
        Stmt::Havoc(side, binder) => {
            format!("{side}havoc {}{}", binder.var, assume_range(*side, binder))
        }
        Stmt::Assert(side, expr) => format!("{side}assert {expr}"),
        Stmt::Assume(side, expr) => format!("{side}assume {expr}"),
        Stmt::Compare(side, expr) => format!("{side}compare {expr}"),
        Stmt::Validate(side) => format!("{side}validate"),
        Stmt::Negate(side) => format!("{side}negate"),
        Stmt::Reward(expr) => format!("reward {expr}"),
        Stmt::Weigh(expr) => format!("weigh {expr}"),
        Stmt::Observe(condition) => format!("observe({condition})"),
        Stmt::If(guard, then, otherwise) => {
            format!("if {guard} {} else {}", block(then), block(otherwise))
        }
        Stmt::Choose(choice, left, right) => {
            let symbol = match choice {
                Choice::Demonic => "⊓",
                Choice::Angelic => "⊔",
                Choice::Additive => "+",
            };
            format!("if {symbol} {} else {}", block(left), block(right))
        }
        Stmt::While(rule, guard, body) => format!("{rule}\nwhile {guard} {}", block(body)),
        Stmt::Call(call) => {
            let targets = list(call.outputs.iter().map(|(_, target)| target));
            let arguments = list(call.inputs.iter().map(|(_, argument)| argument));
            let assignment = if targets.is_empty() { "" } else { " = " };
            format!("{targets}{assignment}{}({arguments})", call.callee)
        }
    }
}

/// The declarations of the procedures that `program` calls.
pub fn callees(program: &Program) -> String {
    let declaration = |stmt: &Stmt| {
        let Stmt::Call(call) = stmt else { return None };
        Some(format!(
            "{}proc {}({}) -> ({})\n{}    post {}\n",
            program.side,
            call.callee,
            parameters(call.inputs.iter().map(|(parameter, _)| *parameter)),
            parameters(call.outputs.iter().map(|(result, _)| result.var)),
            call.pre.as_ref().map(|pre| format!("    pre {pre}\n")).unwrap_or_default(),
            call.post,
        ))
    };
    program.statements().into_iter().filter_map(declaration).collect()
}

pub fn procedure(program: &Program, name: &str, pres: &[Expr]) -> String {
    let calculus = program.calculus.map(|calculus| format!("@{calculus:?} ").to_lowercase());
    format!(
        "{}{}proc {name}({}) -> ({})\n{}    post {}\n{}\n",
        calculus.unwrap_or_default(),
        program.side,
        parameters(program.inputs.iter().map(|input| input.var)),
        parameters(program.outputs.iter().copied()),
        pres.iter().flat_map(|pre| ["    pre ".into(), format!("{pre}\n")]).collect::<String>(),
        program.post,
        block(&program.body, program.side),
    )
}
