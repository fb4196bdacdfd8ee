//! Terms to S-expressions.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::dag::{Dag, Sexp};
use super::functions::Functions;
use crate::base::{Rational, deep};
use crate::logic::{Binder, Node, Relation, Term, Terms};
use crate::types::{Program, Type};

/// A larger `ite` may be shared among many constants, and stays as it is.
const MAX_SHIFTED_SIZE: u32 = 100;

pub(super) struct Encoder<'a> {
    pub program: &'a Program,
    pub terms: &'a Terms,
    pub dag: Dag,
    /// Commands, each after those it depends on.
    pub declarations: IndexSet<String>,
    /// What holds by the types alone.
    pub side_conditions: IndexSet<Sexp>,
    pub functions: Functions<'a>,
    /// Whether a `store`, or the list of a `select`, depends on a bound variable.
    pub quantifies_over_accesses: bool,
    /// By term, and whether it is wanted as a real.
    pub encoded: FxHashMap<(Term, bool), Sexp>,
}

pub(super) fn symbol_name(terms: &Terms, symbol: Term) -> String {
    format!("|{}#{}|", terms.name(symbol), symbol.index())
}

impl<'a> Encoder<'a> {
    pub fn new(program: &'a Program, terms: &'a Terms, functions: Functions<'a>) -> Self {
        Encoder {
            program,
            terms,
            dag: Dag::default(),
            declarations: IndexSet::new(),
            side_conditions: IndexSet::new(),
            functions,
            quantifies_over_accesses: false,
            encoded: FxHashMap::default(),
        }
    }

    pub fn text(&self, sexp: Sexp, line_break: &str) -> String {
        self.dag.text(sexp, line_break, &self.terms.budget)
    }

    /// Names hold only letters, digits, `_` and `'`, so bars quote them. The suffixes and prefixes
    /// that we add keep them apart from each other and from those of SMT-LIB.
    pub fn sort(&mut self, ty: &Type) -> String {
        match ty {
            Type::Bool => "Bool".into(),
            Type::UInt | Type::Int => "Int".into(),
            Type::UReal | Type::Real | Type::EUReal => "Real".into(),
            Type::List(element) => self.list_sort(element),
            Type::Domain(name) => {
                let sort = format!("|domain.{name}|");
                self.declarations.insert(format!("(declare-sort {sort} 0)"));
                sort
            }
        }
    }

    /// Declares `name`, and applies it.
    pub fn uninterpreted(
        &mut self,
        name: &str,
        params: &[String],
        result: &str,
        args: &[Sexp],
    ) -> Sexp {
        self.declarations.insert(format!("(declare-fun {name} ({}) {result})", params.join(" ")));
        self.dag.call(name, args)
    }

    /// That `value` is of type `ty`, if its sort does not say so.
    pub fn membership(&mut self, value: Sexp, ty: &Type) -> Option<Sexp> {
        let zero = self.number(&Rational::ZERO, !ty.is_integer());
        let non_negative = self.dag.call(">=", [value, zero]);
        if *ty != Type::EUReal {
            return ty.is_unsigned().then_some(non_negative);
        }
        let infinity = self.number(&Rational::integer(-1), true);
        let infinite = self.dag.call("=", [value, infinity]);
        Some(self.dag.call("or", [non_negative, infinite]))
    }

    /// Maps every value of the sort to one of type `ty`, and those to themselves.
    pub fn clamp(&mut self, value: Sexp, ty: &Type) -> Sexp {
        if !ty.is_unsigned() {
            return value;
        }
        let zero = self.number(&Rational::ZERO, !ty.is_integer());
        let otherwise =
            if *ty == Type::EUReal { self.number(&Rational::integer(-1), true) } else { zero };
        let non_negative = self.dag.call(">=", [value, zero]);
        self.dag.call("ite", [non_negative, value, otherwise])
    }

    pub fn number(&mut self, value: &Rational, real: bool) -> Sexp {
        let (numer, denom) = (value.numer().abs(), value.denom());
        let magnitude = match (real, denom.is_one()) {
            (false, _) => numer.to_string(),
            (true, true) => format!("{numer}.0"),
            (true, false) => format!("(/ {numer}.0 {denom}.0)"),
        };
        self.dag.atom(if value.is_negative() { format!("(- {magnitude})") } else { magnitude })
    }

    /// A term at its own sort.
    pub fn term(&mut self, term: Term) -> Sexp {
        self.term_at(term, self.terms.ty(term))
    }

    /// A term at the sort of `ty`.
    pub fn term_at(&mut self, term: Term, ty: &Type) -> Sexp {
        self.encode(term, ty.is_number() && !ty.is_integer())
    }

    fn encode(&mut self, term: Term, real: bool) -> Sexp {
        if let Some(&known) = self.encoded.get(&(term, real)) {
            return known;
        }
        if self.encoded.len().is_multiple_of(1024) {
            self.terms.budget.check();
        }
        let sexp = deep(|| self.arithmetic(term, real).unwrap_or_else(|| self.other(term, real)));
        self.encoded.insert((term, real), sexp);
        sexp
    }

    /// Casts slow Z3 down, so they are pushed to the leaves, where constants absorb them.
    fn arithmetic(&mut self, term: Term, real: bool) -> Option<Sexp> {
        Some(match &self.terms[term] {
            Node::Number(value) => self.number(value, real),
            Node::Sum(..) => self.shifted(term, &Rational::ZERO, real),
            Node::Product(factors) => {
                let factors: Vec<Sexp> =
                    factors.iter().map(|&factor| self.encode(factor, real)).collect();
                self.dag.call("*", factors)
            }
            Node::Ite(condition, a, b) => {
                let args = [self.term(*condition), self.encode(*a, real), self.encode(*b, real)];
                self.dag.call("ite", args)
            }
            Node::Extreme(direction, a, b) => {
                let own = [a, b].map(|side| self.term_at(*side, self.terms.ty(term)));
                let first = self.dag.call(direction.pick("<=", ">="), own);
                let args = [first, self.encode(*a, real), self.encode(*b, real)];
                self.dag.call("ite", args)
            }
            _ => return None,
        })
    }

    /// `term + offset`. A constant goes back into the branches of an `ite`, from which it was
    /// pulled: `ite(c, 1, a * b)` suits nonlinear reasoning better than `1 + ite(c, 0, a * b - 1)`.
    fn shifted(&mut self, term: Term, offset: &Rational, real: bool) -> Sexp {
        let terms = self.terms;
        let alone = [(term, Rational::ONE)];
        let (constant, parts) = match &terms[term] {
            Node::Number(value) => return self.number(&(value + offset), real),
            Node::Sum(constant, parts) => (constant + offset, &parts[..]),
            _ => (offset.clone(), &alone[..]),
        };
        if let [(atom, factor)] = parts
            && let Node::Ite(condition, a, b) = terms[*atom]
            && factor.is_one()
            && terms.size(*atom) <= MAX_SHIFTED_SIZE
            && !constant.is_zero()
        {
            let args = [
                self.term(condition),
                self.shifted(a, &constant, real),
                self.shifted(b, &constant, real),
            ];
            return self.dag.call("ite", args);
        }
        let mut summands: Vec<Sexp> =
            parts.iter().map(|(atom, factor)| self.scaled(factor, *atom, real)).collect();
        summands.extend((!constant.is_zero()).then(|| self.number(&constant, real)));
        if let [only] = summands[..] { only } else { self.dag.call("+", summands) }
    }

    fn scaled(&mut self, factor: &Rational, atom: Term, real: bool) -> Sexp {
        if let Node::Ite(condition, Term::ONE, Term::ZERO) = self.terms[atom] {
            let args = [
                self.term(condition),
                self.number(factor, real),
                self.number(&Rational::ZERO, real),
            ];
            return self.dag.call("ite", args);
        }
        let args = [self.number(factor, real), self.encode(atom, real)];
        if factor.is_one() { args[1] } else { self.dag.call("*", args) }
    }

    fn other(&mut self, term: Term, real: bool) -> Sexp {
        let terms = self.terms;
        if real && terms.is_integer(term) {
            let integer = self.term(term);
            return self.dag.call("to_real", [integer]);
        }
        match &terms[term] {
            Node::Bool(value) => self.dag.atom(value.to_string()),
            Node::Symbol { bound: true, .. } => self.dag.variable(symbol_name(terms, term)),
            Node::Symbol { ty, .. } => {
                let sort = self.sort(ty);
                let constant = self.uninterpreted(&symbol_name(terms, term), &[], &sort, &[]);
                let membership = self.membership(constant, ty);
                self.side_conditions.extend(membership);
                constant
            }
            Node::Not(_) => self.connective("not", term),
            Node::And(_) => self.connective("and", term),
            Node::Equal(a, b) if terms.ty(*a).element().is_some() => self.list_equality(*a, *b),
            Node::Equal(..) => self.connective("=", term),
            Node::Bound(relation, form, k) => {
                let op = match relation {
                    // An equation reaches congruence closure without a detour through arithmetic.
                    Relation::Le if terms.range(*form).is_above(k, true) => "=",
                    Relation::Le => "<=",
                    Relation::Lt => "<",
                    Relation::Eq => "=",
                };
                let args = [self.term(*form), self.number(k, !terms.is_integer(*form))];
                self.dag.call(op, args)
            }
            Node::Quotient(ty, a, b) => self.division("/", ty, *a, *b),
            Node::Remainder(ty, a, b) => self.division("mod", ty, *a, *b),
            Node::Apply(func, _, args) => self.apply(*func, args),
            Node::Forall(binder) => self.forall(binder),
            Node::Extremum(_) => self.extremum(term),
            _ => self.list_operation(term),
        }
    }

    fn connective(&mut self, head: &str, term: Term) -> Sexp {
        let operands: Vec<Sexp> =
            self.terms[term].children().into_iter().map(|child| self.term(child)).collect();
        self.dag.call(head, operands)
    }

    /// For a divisor of 0, the result is some function of the dividend into `ty`.
    fn division(&mut self, op: &str, ty: &Type, a: Term, b: Term) -> Sexp {
        let [dividend, divisor] = [a, b].map(|operand| self.term_at(operand, ty));
        let defined = self.dag.call(op, [dividend, divisor]);
        if self.terms.range(b).excludes(&Rational::ZERO) {
            return defined;
        }
        let sort = self.sort(ty);
        let unspecified = self.uninterpreted(
            &format!("|by-zero.{ty}|"),
            std::slice::from_ref(&sort),
            &sort,
            &[dividend],
        );
        let unspecified = self.clamp(unspecified, ty);
        let own = [self.term(b), self.number(&Rational::ZERO, !self.terms.is_integer(b))];
        let by_zero = self.dag.call("=", own);
        self.dag.call("ite", [by_zero, unspecified, defined])
    }

    /// The names and sorts of bound symbols, and the conditions for their types.
    pub fn bind(&mut self, symbols: &[Term]) -> (Vec<(String, String)>, Vec<Sexp>) {
        let terms = self.terms;
        let variables = symbols
            .iter()
            .map(|&symbol| (symbol_name(terms, symbol), self.sort(terms.ty(symbol))))
            .collect();
        let guard = |&symbol: &Term| {
            let variable = self.term(symbol);
            self.membership(variable, terms.ty(symbol))
        };
        (variables, symbols.iter().filter_map(guard).collect())
    }

    fn forall(&mut self, binder: &Binder) -> Sexp {
        let (variables, guards) = self.bind(&binder.symbols);
        let patterns = binder
            .triggers
            .iter()
            .filter_map(|trigger| self.pattern(trigger, &binder.symbols))
            .collect();
        let body = self.term(binder.body);
        let body = self.dag.implies(guards, body);
        self.dag.forall(&variables, patterns, body)
    }

    /// Inlining can turn a trigger into arithmetic. The calls within it then take its place, and if
    /// they are no valid pattern, Z3 picks its own.
    fn pattern(&mut self, trigger: &[Term], symbols: &[Term]) -> Option<Vec<Sexp>> {
        let terms = self.terms;
        let matchable = |node: &Node| {
            matches!(node, Node::Apply(..) | Node::Select(..) | Node::Len(_) | Node::Store(..))
        };
        let mut parts = terms.reachable(trigger, |node| !matchable(node));
        parts.retain(|&part| {
            matchable(&terms[part]) && terms.has_bound_symbol(part) && !terms.is_piecewise(part)
        });
        let mentioned = terms.reachable(&parts, |_| true);
        if !symbols.iter().all(|symbol| mentioned.contains(symbol)) {
            return None;
        }
        Some(
            parts
                .into_iter()
                .map(|part| self.raw_list_read(part).unwrap_or_else(|| self.term(part)))
                .collect(),
        )
    }
}
