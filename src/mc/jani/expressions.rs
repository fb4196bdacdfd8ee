//! Typed expressions as JANI terms.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value as Json, json};

use super::term::{Term, object};
use crate::base::{Budget, deep};
use crate::source::Diagnostic;
use crate::syntax::{BinaryOp, Direction, UnaryOp};
use crate::types::{Expr, ExprKind, FuncId, Program, Type, Var};

/// Limits for one expression, after funcs and `let` are written out.
const MAX_SIZE: usize = 1_000_000;
const MAX_DEPTH: usize = 1_000;

/// A value. JANI has no ∞, so that is a condition of its own, under which `finite` means nothing.
#[derive(Clone)]
pub struct Extended {
    pub infinite: Term,
    pub finite: Term,
}

pub type Bindings = FxHashMap<Var, Extended>;

impl From<Term> for Extended {
    fn from(finite: Term) -> Extended {
        Extended { infinite: false.into(), finite }
    }
}

impl Extended {
    /// `?(condition)`
    fn embed(condition: Term) -> Extended {
        Extended { infinite: condition, finite: Term::zero() }
    }

    fn select(condition: &Term, then: &Extended, otherwise: &Extended) -> Extended {
        Extended {
            infinite: condition.ite(&then.infinite, &otherwise.infinite),
            finite: condition.ite(&then.finite, &otherwise.finite),
        }
    }

    fn is_zero(&self) -> Term {
        self.infinite.not().and(&self.finite.compare("=", &Term::zero()))
    }

    fn at_most(&self, other: &Extended) -> Term {
        other.infinite.or(&self.infinite.not().and(&self.finite.compare("≤", &other.finite)))
    }

    fn below(&self, other: &Extended) -> Term {
        self.infinite.not().and(&other.infinite.or(&self.finite.compare("<", &other.finite)))
    }

    fn equals(&self, other: &Extended) -> Term {
        let finite = other.infinite.not().and(&self.finite.compare("=", &other.finite));
        self.infinite.ite(&other.infinite, &finite)
    }

    pub fn size(&self) -> usize {
        self.infinite.size().saturating_add(self.finite.size())
    }
}

/// Hands out identifiers that differ from each other.
#[derive(Default)]
pub struct Names(FxHashSet<String>);

impl Names {
    pub fn fresh(&mut self, wish: &str) -> String {
        // Storm keeps these prefixes for itself.
        let prefix = if wish.starts_with("__") || wish.starts_with("_loc") { "v" } else { "" };
        let numbered = (2..).map(|number| format!("{prefix}{wish}_{number}"));
        let mut candidates = [format!("{prefix}{wish}")].into_iter().chain(numbered);
        candidates.find(|name| self.0.insert(name.clone())).expect("numbers do not run out")
    }
}

pub fn is_real(ty: &Type) -> bool {
    ty.is_number() && !ty.is_integer()
}

pub fn jani_type(ty: &Type) -> Json {
    match ty {
        Type::Bool => json!("bool"),
        Type::Int => json!("int"),
        Type::UInt => json!({"kind": "bounded", "base": "int", "lower-bound": 0}),
        _ => json!("real"),
    }
}

pub struct Translator<'a> {
    program: &'a Program,
    budget: &'a Budget,
    pub names: Names,
    /// The recursive funcs that were called. The others are written out in place.
    functions: IndexMap<FuncId, String>,
}

impl<'a> Translator<'a> {
    pub fn new(program: &'a Program, budget: &'a Budget) -> Self {
        Translator { program, budget, names: Names::default(), functions: IndexMap::new() }
    }

    /// `scopes` are searched from the last to the first.
    pub fn translate(&mut self, expr: &Expr, scopes: &[&Bindings]) -> Result<Extended, Diagnostic> {
        let mut inner = |expr| deep(|| self.translate(expr, scopes));
        let value = match &expr.kind {
            ExprKind::Bool(value) => Term::from(*value).into(),
            ExprKind::Number(value) => Term::from(value.clone()).into(),
            ExprKind::Infinity => Extended::embed(true.into()),
            ExprKind::Var(var) => scopes
                .iter()
                .rev()
                .find_map(|scope| scope.get(var))
                .expect("it is declared")
                .clone(),
            ExprKind::Unary(op, operand) => unary(*op, inner(operand)?, &operand.ty),
            ExprKind::Binary(op, left, right) if left.ty == Type::Bool => {
                logical(*op, &inner(left)?.finite, &inner(right)?.finite).into()
            }
            ExprKind::Binary(op, left, right) => {
                numeric(*op, &inner(left)?, &inner(right)?, &expr.ty)
            }
            ExprKind::Ite(condition, then, otherwise) => {
                Extended::select(&inner(condition)?.finite, &inner(then)?, &inner(otherwise)?)
            }
            ExprKind::Let(var, value, body) => {
                let bound = Bindings::from_iter([(var.clone(), inner(value)?)]);
                deep(|| self.translate(body, &[scopes, &[&bound]].concat()))?
            }
            ExprKind::Call(func, args) => {
                let args = args.iter().map(inner).collect::<Result<_, _>>()?;
                deep(|| self.call(expr, *func, args))?
            }
            ExprKind::Builtin(..) | ExprKind::Quantified { .. } => {
                unreachable!("these are not executable")
            }
        };
        if value.size() > MAX_SIZE || value.finite.depth().max(value.infinite.depth()) > MAX_DEPTH {
            let message = format!(
                "in JANI, this expression has more than {MAX_SIZE} parts or {MAX_DEPTH} levels"
            );
            return Err(Diagnostic::error(expr.span, message));
        }
        Ok(value)
    }

    fn call(
        &mut self,
        call: &Expr,
        id: FuncId,
        args: Vec<Extended>,
    ) -> Result<Extended, Diagnostic> {
        self.budget.check();
        let func = &self.program[id];
        if let Some(body) = func.body.as_ref().filter(|_| !func.recursive) {
            return self.translate(body, &[&func.params.iter().cloned().zip(args).collect()]);
        }
        if func
            .params
            .iter()
            .map(|param| &param.ty)
            .chain([&func.result])
            .any(|ty| *ty == Type::EUReal)
        {
            let message = "JANI has no ∞, so a recursive func cannot take or return an `EUReal`";
            return Err(Diagnostic::error(call.span, message));
        }
        let name = self.functions.entry(id).or_insert_with(|| self.names.fresh(&func.name));
        let args = args.into_iter().map(|arg| arg.finite).collect();
        Ok(Term::call(name, args, is_real(&func.result)).into())
    }

    /// The definitions of the recursive funcs called so far, and of those that they call.
    pub fn definitions(&mut self) -> Result<Vec<Json>, Diagnostic> {
        let mut definitions = Vec::new();
        while let Some((&id, name)) = self.functions.get_index(definitions.len()) {
            let (func, name) = (&self.program[id], name.clone());
            let (mut bound, mut parameters) = (Bindings::default(), Vec::new());
            for param in &func.params {
                let name = self.names.fresh(&param.name);
                bound.insert(param.clone(), Term::name(&name, is_real(&param.ty)).into());
                parameters.push(json!({"name": name, "type": jani_type(&param.ty)}));
            }
            let body = func.body.as_ref().expect("a recursive func has a body");
            definitions.push(object([
                ("name", name.into()),
                ("type", jani_type(&func.result)),
                ("parameters", parameters.into()),
                ("body", self.translate(body, &[&bound])?.finite.json()),
            ]));
        }
        Ok(definitions)
    }
}

fn unary(op: UnaryOp, operand: Extended, ty: &Type) -> Extended {
    match op {
        UnaryOp::Not | UnaryOp::CoNot if *ty == Type::Bool => operand.finite.not().into(),
        UnaryOp::Not => Extended::embed(operand.is_zero()),
        UnaryOp::CoNot => Extended::embed(operand.infinite.not()),
        UnaryOp::Embed => Extended::embed(operand.finite),
        UnaryOp::Iverson => operand.finite.ite(&Term::one(), &Term::zero()).into(),
        UnaryOp::Negative => Term::zero().arithmetic("-", &operand.finite).into(),
    }
}

fn logical(op: BinaryOp, a: &Term, b: &Term) -> Term {
    match op {
        BinaryOp::And | BinaryOp::Min => a.and(b),
        BinaryOp::Or | BinaryOp::Max => a.or(b),
        BinaryOp::Implies(direction) | BinaryOp::Compare(direction) => {
            direction.pick(a.not().or(b), a.not().and(b))
        }
        BinaryOp::Eq => a.compare("=", b),
        BinaryOp::Ne => a.compare("=", b).not(),
        _ => unreachable!("the operands are Boolean"),
    }
}

/// `ty` is the type of the result.
fn numeric(op: BinaryOp, a: &Extended, b: &Extended, ty: &Type) -> Extended {
    let finite = |op| a.finite.arithmetic(op, &b.finite);
    let either_infinite = a.infinite.or(&b.infinite);
    match op {
        BinaryOp::Add => Extended { infinite: either_infinite, finite: finite("+") },
        BinaryOp::Mul => Extended {
            infinite: a.is_zero().not().and(&either_infinite).and(&b.is_zero().not()),
            finite: finite("*"),
        },
        BinaryOp::Sub if ty.is_unsigned() => Extended {
            infinite: a.infinite.and(&b.infinite.not()),
            finite: b.infinite.ite(&Term::zero(), &finite("-").arithmetic("max", &Term::zero())),
        },
        BinaryOp::Sub => finite("-").into(),
        BinaryOp::Div => finite("/").into(),
        // Storm's exact mode fails on `%` in a reward or probability.
        BinaryOp::Mod => {
            let size = match ty.is_unsigned() {
                true => b.finite.clone(),
                false => b.finite.arithmetic("max", &Term::zero().arithmetic("-", &b.finite)),
            };
            let multiple = size.arithmetic("*", &a.finite.arithmetic("/", &size).floor());
            a.finite.arithmetic("-", &multiple).into()
        }
        BinaryOp::Min => Extended {
            infinite: a.infinite.and(&b.infinite),
            finite: a.infinite.ite(&b.finite, &b.infinite.ite(&a.finite, &finite("min"))),
        },
        BinaryOp::Max => Extended { infinite: either_infinite, finite: finite("max") },
        BinaryOp::Lt => a.below(b).into(),
        BinaryOp::Le => a.at_most(b).into(),
        BinaryOp::Gt => b.below(a).into(),
        BinaryOp::Ge => b.at_most(a).into(),
        BinaryOp::Eq => a.equals(b).into(),
        BinaryOp::Ne => a.equals(b).not().into(),
        BinaryOp::Implies(Direction::Lower) => {
            Extended { infinite: a.at_most(b), finite: b.finite.clone() }
        }
        BinaryOp::Implies(Direction::Upper) => {
            Extended::select(&b.at_most(a), &Term::zero().into(), b)
        }
        BinaryOp::Compare(direction) => Extended::embed(direction.pick(a.at_most(b), a.below(b))),
        BinaryOp::And | BinaryOp::Or => unreachable!("the operands are numbers"),
    }
}
