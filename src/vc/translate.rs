//! Typed expressions to terms, with quantifier elimination.

use rustc_hash::FxHashMap;

use crate::base::{Rational, deep};
use crate::logic::{Binder, Expectation, Extremum, Facts, Linear, Term, TermMap, Terms};
use crate::syntax::{BinaryOp, Check, Direction, Quantifier, UnaryOp};
use crate::types::{Builtin, Expr, ExprKind, FuncId, Program, Type, Var};

/// `Some(Lower)` at a place where `C[inf x. f] = inf x. C[f]` for the whole context `C` up to a
/// lower bound that is to be proved. There, `x` can be a free symbol. `Some(Upper)` is the dual.
pub type Polarity = Option<Direction>;

/// The polarities of the operand and of the continuation of an `assert`, `assume` or `compare`.
pub fn polarities_under(
    check: Check,
    direction: Direction,
    outer: Polarity,
) -> (Polarity, Polarity) {
    match check {
        Check::Assert => (outer, outer),
        _ if outer == Some(direction) => (Some(direction.dual()), outer),
        // `a ← inf f` differs from `inf (a ← f)` if the infimum is `a` and not attained.
        _ => (None, None),
    }
}

/// The polarity under `!` (`Lower`) or `~` (`Upper`): `!(sup f) = inf !f`, but not the reverse.
pub fn polarity_under_negation(direction: Direction, outer: Polarity) -> Polarity {
    (outer == Some(direction)).then_some(direction.dual())
}

/// Applies a quantifier. Booleans among the symbols are expanded.
pub fn extremum(
    terms: &mut Terms,
    direction: Direction,
    outer: Polarity,
    symbols: &[Term],
    mut body: Expectation,
) -> Expectation {
    let (booleans, symbols): (Vec<Term>, Vec<Term>) =
        symbols.iter().partition(|&&symbol| *terms.ty(symbol) == Type::Bool);
    for symbol in booleans {
        let [low, high] = [Term::FALSE, Term::TRUE].map(|truth| {
            let case = TermMap::from_iter([(symbol, truth)]);
            Expectation::new(
                terms.substitute(body.infinite, &case),
                terms.substitute(body.value, &case),
            )
        });
        body = terms.lattice(direction, low, high);
    }
    terms.extremum(Extremum { direction, tight: outer != Some(direction.dual()), symbols, body })
}

pub struct Translator<'a> {
    program: &'a Program,
    /// The term for each variable in scope.
    pub bindings: FxHashMap<Var, Term>,
    /// The symbols that stand for eliminated quantifiers.
    pub eliminated: Vec<Term>,
    inlined: FxHashMap<(FuncId, Vec<Term>), Term>,
    /// Within a definition: the conditions of the enclosing `ite`s.
    conditions: Option<Facts>,
}

impl<'a> Translator<'a> {
    pub fn new(program: &'a Program) -> Self {
        Translator {
            program,
            bindings: FxHashMap::default(),
            eliminated: Vec::new(),
            inlined: FxHashMap::default(),
            conditions: None,
        }
    }

    /// The body of a recursive func. Its guards mostly show that `n - 1` is not truncated, and Z3
    /// copes far better with the plain difference in an argument.
    pub fn definition(&mut self, terms: &mut Terms, body: &Expr) -> Term {
        self.conditions = Some(Facts::default());
        let body = self.term(terms, body);
        self.conditions = None;
        body
    }

    fn branch(&mut self, terms: &mut Terms, condition: Term, truth: bool, branch: &Expr) -> Term {
        let Some(conditions) = &mut self.conditions else { return self.term(terms, branch) };
        let (mark, literal) = (conditions.mark(), terms.literal(condition, truth));
        conditions.assume(terms, literal);
        let value = self.term(terms, branch);
        self.conditions.iter_mut().for_each(|conditions| conditions.undo(mark));
        value
    }

    fn is_known_at_most(&self, terms: &mut Terms, small: Term, large: Term) -> bool {
        self.conditions.as_ref().is_some_and(|conditions| {
            let ordered = terms.le(small, large);
            conditions.decide(terms, ordered) == Some(true)
        })
    }

    /// Any expression as one term, with -1 for ∞.
    pub fn term(&mut self, terms: &mut Terms, expr: &Expr) -> Term {
        deep(|| match &expr.kind {
            ExprKind::Var(var) => self.bindings[var],
            ExprKind::Call(func, args) => self.call(terms, *func, args),
            ExprKind::Builtin(builtin, args) => {
                let args = self.all(terms, args);
                match builtin {
                    Builtin::Len => terms.len(args[0]),
                    Builtin::Select => terms.select(args[0], args[1]),
                    Builtin::Store => terms.store(args[0], args[1], args[2]),
                }
            }
            ExprKind::Ite(condition, then, otherwise) => {
                let condition = self.term(terms, condition);
                let then = self.branch(terms, condition, true, then);
                let otherwise = self.branch(terms, condition, false, otherwise);
                terms.ite(condition, then, otherwise)
            }
            ExprKind::Let(var, value, body) => {
                self.bind(terms, var, value);
                self.term(terms, body)
            }
            ExprKind::Bool(value) => Term::from_bool(*value),
            ExprKind::Number(value) => terms.number(value.clone()),
            ExprKind::Unary(op, operand) if expr.ty != Type::EUReal => {
                let operand = self.term(terms, operand);
                match op {
                    UnaryOp::Iverson => terms.indicator(operand),
                    UnaryOp::Negative => terms.sub(Term::ZERO, operand),
                    _ => terms.not(operand),
                }
            }
            ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::And | BinaryOp::Or), ..)
                if expr.ty != Type::EUReal =>
            {
                self.chain(terms, *op, expr)
            }
            ExprKind::Binary(op, left, right) if expr.ty != Type::EUReal => {
                self.binary(terms, *op, left, right, &expr.ty)
            }
            ExprKind::Quantified {
                quantifier: Quantifier::Boolean(direction),
                vars,
                triggers,
                body,
            } => {
                let symbols = self.bind_symbols(terms, vars, Terms::bound_symbol);
                let triggers = triggers.iter().map(|trigger| self.all(terms, trigger)).collect();
                let body = self.term(terms, body);
                if vars.len() <= 4 && vars.iter().all(|var| var.ty == Type::Bool) {
                    return extremum(terms, *direction, None, &symbols, Expectation::embed(body))
                        .infinite;
                }
                terms.quantify(*direction, Binder { symbols, triggers, body })
            }
            _ => {
                let pair = self.expectation(terms, expr, None);
                terms.pack(pair)
            }
        })
    }

    /// An expression of an unsigned type.
    pub fn expectation(
        &mut self,
        terms: &mut Terms,
        expr: &Expr,
        polarity: Polarity,
    ) -> Expectation {
        if expr.ty != Type::EUReal {
            return Expectation::finite(self.term(terms, expr));
        }
        deep(|| match &expr.kind {
            ExprKind::Infinity => Expectation::INFINITY,
            ExprKind::Unary(UnaryOp::Embed, condition) => {
                Expectation::embed(self.term(terms, condition))
            }
            ExprKind::Unary(op, operand) => {
                let direction =
                    if *op == UnaryOp::Not { Direction::Lower } else { Direction::Upper };
                let operand =
                    self.expectation(terms, operand, polarity_under_negation(direction, polarity));
                terms.negate(direction, operand)
            }
            ExprKind::Binary(op, left, right) => {
                self.quantitative(terms, *op, left, right, polarity)
            }
            ExprKind::Ite(condition, then, otherwise) => {
                let condition = self.term(terms, condition);
                let [then, otherwise] =
                    [then, otherwise].map(|branch| self.expectation(terms, branch, polarity));
                terms.either(condition, then, otherwise)
            }
            ExprKind::Let(var, value, body) => {
                self.bind(terms, var, value);
                self.expectation(terms, body, polarity)
            }
            ExprKind::Quantified {
                quantifier: Quantifier::Extremum(direction),
                vars,
                body,
                ..
            } => {
                if polarity == Some(*direction) {
                    let symbols = self.bind_symbols(terms, vars, Terms::symbol);
                    self.eliminated.extend(symbols);
                    return self.expectation(terms, body, polarity);
                }
                let symbols = self.bind_symbols(terms, vars, Terms::bound_symbol);
                let body = self.expectation(terms, body, None);
                extremum(terms, *direction, polarity, &symbols, body)
            }
            _ => {
                let packed = self.term(terms, expr);
                terms.unpack(packed)
            }
        })
    }

    fn quantitative(
        &mut self,
        terms: &mut Terms,
        op: BinaryOp,
        left: &Expr,
        right: &Expr,
        outer: Polarity,
    ) -> Expectation {
        let check = match op {
            BinaryOp::Min => Some((Check::Assert, Direction::Lower)),
            BinaryOp::Max => Some((Check::Assert, Direction::Upper)),
            BinaryOp::Implies(direction) => Some((Check::Assume, direction)),
            BinaryOp::Compare(direction) => Some((Check::Compare, direction)),
            _ => None,
        };
        // `∞ · inf f` differs from `inf (∞ · f)` if the infimum is 0 and not attained.
        let beside = |factor: &Expr| outer.filter(|_| factor.ty != Type::EUReal);
        let (first, second) = match (check, op) {
            (Some((check, direction)), _) => polarities_under(check, direction, outer),
            (None, BinaryOp::Add) => (outer, outer),
            (None, BinaryOp::Mul) => (beside(right), beside(left)),
            (None, _) => (None, None),
        };
        let (a, b) = (self.expectation(terms, left, first), self.expectation(terms, right, second));
        match (check, op) {
            (Some((check, direction)), _) => terms.check(check, direction, a, b),
            (None, BinaryOp::Add) => terms.plus(a, b),
            (None, BinaryOp::Mul) => terms.times(a, b),
            (None, _) => terms.minus(a, b),
        }
    }

    /// An operator whose result is not an `EUReal`.
    fn binary(
        &mut self,
        terms: &mut Terms,
        op: BinaryOp,
        left: &Expr,
        right: &Expr,
        ty: &Type,
    ) -> Term {
        use BinaryOp::*;
        let (op, left, right) = match op {
            Gt => (Lt, right, left),
            Ge => (Le, right, left),
            _ => (op, left, right),
        };
        if left.ty == Type::EUReal || right.ty == Type::EUReal {
            let [a, b] = [left, right].map(|side| self.expectation(terms, side, None));
            let positive = match op {
                Le => terms.at_most(a, b),
                Lt => terms.at_most(b, a),
                _ => terms.same(a, b),
            };
            return terms.literal(positive, matches!(op, Le | Eq));
        }
        let [a, b] = [left, right].map(|side| self.term(terms, side));
        match op {
            Add => terms.add(a, b),
            Sub if ty.is_unsigned() && !self.is_known_at_most(terms, b, a) => terms.monus(a, b),
            Sub => terms.sub(a, b),
            Mul => terms.mul(a, b),
            Div => terms.quotient(ty, a, b),
            Mod => terms.remainder(ty, a, b),
            Min | Max if *ty != Type::Bool => {
                terms.extreme(if op == Min { Direction::Lower } else { Direction::Upper }, a, b)
            }
            And | Min => terms.and(a, b),
            Or | Max => terms.or(a, b),
            Lt | Gt => terms.lt(a, b),
            Le | Ge => terms.le(a, b),
            Eq | Ne => {
                let equal = terms.equal(a, b);
                terms.literal(equal, op == Eq)
            }
            Implies(direction) | Compare(direction) => {
                terms
                    .check(Check::Compare, direction, Expectation::embed(a), Expectation::embed(b))
                    .infinite
            }
        }
    }

    /// `a op b op c ..` in one step, so that a long chain takes linear time.
    fn chain(&mut self, terms: &mut Terms, op: BinaryOp, mut expr: &Expr) -> Term {
        let mut operands = Vec::new();
        while let ExprKind::Binary(next, left, right) = &expr.kind
            && *next == op
        {
            operands.push(right);
            expr = left;
        }
        operands.push(expr);
        let operands: Vec<Term> =
            operands.into_iter().rev().map(|operand| self.term(terms, operand)).collect();
        match op {
            BinaryOp::And => terms.all(operands),
            BinaryOp::Or => terms.any(operands),
            _ => {
                let mut sum = Linear::default();
                operands.into_iter().for_each(|operand| sum.add(terms, &Rational::ONE, operand));
                terms.sum(sum)
            }
        }
    }

    fn call(&mut self, terms: &mut Terms, id: FuncId, args: &[Expr]) -> Term {
        let func = &self.program[id];
        let key = (id, self.all(terms, args));
        let Some(body) = func.body.as_ref().filter(|_| !func.recursive) else {
            return terms.apply(id, &func.result, &key.1);
        };
        if let Some(&inlined) = self.inlined.get(&key) {
            return inlined;
        }
        self.bindings.extend(func.params.iter().cloned().zip(key.1.iter().copied()));
        // The result is remembered for calls under other conditions.
        let conditions = self.conditions.take();
        let inlined = self.term(terms, body);
        self.conditions = conditions;
        self.inlined.insert(key, inlined);
        inlined
    }

    fn all(&mut self, terms: &mut Terms, exprs: &[Expr]) -> Vec<Term> {
        exprs.iter().map(|expr| self.term(terms, expr)).collect()
    }

    fn bind(&mut self, terms: &mut Terms, var: &Var, value: &Expr) {
        let value = self.term(terms, value);
        self.bindings.insert(var.clone(), value);
    }

    pub fn bind_symbols(
        &mut self,
        terms: &mut Terms,
        vars: &[Var],
        new: fn(&mut Terms, &str, &Type) -> Term,
    ) -> Vec<Term> {
        let symbols: Vec<Term> = vars.iter().map(|var| new(terms, &var.name, &var.ty)).collect();
        self.bindings.extend(vars.iter().cloned().zip(symbols.iter().copied()));
        symbols
    }
}
