//! The arena of terms.

use std::cell::OnceCell;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::Interval;
use crate::base::{Budget, Rational, Stop, limits};
use crate::syntax::Direction;
use crate::types::{FuncId, Type};

/// An index into [`Terms`]. Equal terms have equal indices, and children precede their parents.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

pub type TermMap<T> = FxHashMap<Term, T>;
pub type TermSet = FxHashSet<Term>;

impl Term {
    pub const FALSE: Term = Term(0);
    pub const TRUE: Term = Term(1);
    pub const ZERO: Term = Term(2);
    pub const ONE: Term = Term(3);

    pub fn from_bool(value: bool) -> Term {
        Term(value.into())
    }

    pub fn as_bool(self) -> Option<bool> {
        (self <= Term::TRUE).then_some(self == Term::TRUE)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Relation {
    Le,
    Lt,
    Eq,
}

/// A symbol, call or list element of type `EUReal` is a real that is -1 for ∞.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Node {
    Bool(bool),
    Number(Rational),
    /// `bound` symbols occur only under their binder.
    Symbol {
        serial: u32,
        name: Box<str>,
        ty: Type,
        bound: bool,
    },
    Not(Term),
    /// Sorted. A disjunction is `Not(And(..))`.
    And(Box<[Term]>),
    Ite(Term, Term, Term),
    /// `constant + Σ coefficient · atom`, sorted by atom.
    Sum(Rational, Box<[(Term, Rational)]>),
    /// Sorted.
    Product(Box<[Term]>),
    /// The minimum (`Lower`) or maximum (`Upper`).
    Extreme(Direction, Term, Term),
    /// The type is that of the unspecified result for a divisor of 0.
    Quotient(Type, Term, Term),
    Remainder(Type, Term, Term),
    /// `form ≤ k`, `form < k` or `form = k`, where `form` is a normalised sum without constant.
    Bound(Relation, Term, Rational),
    /// Equality of anything but numbers.
    Equal(Term, Term),
    Apply(FuncId, Type, Box<[Term]>),
    /// A list of the given type, written out.
    List(Type, Box<[Term]>),
    Len(Term),
    Select(Term, Term),
    Store(Term, Term, Term),
    /// `forall`; `exists` is its dual.
    Forall(Box<Binder>),
    Extremum(Box<Extremum>),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Binder {
    pub symbols: Vec<Term>,
    pub triggers: Vec<Vec<Term>>,
    pub body: Term,
}

/// An `inf` (`Lower`) or `sup` (`Upper`), as an `EUReal`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Extremum {
    pub direction: Direction,
    /// If not, the term stands for any bound of the body. That suffices where a looser bound can
    /// only make the claim easier, because the claim must then hold for the tightest one too.
    pub tight: bool,
    pub symbols: Vec<Term>,
    pub body: super::Expectation,
}

impl Node {
    /// The direct subterms, without the symbols and triggers of binders.
    pub fn children(&self) -> SmallVec<[Term; 4]> {
        match self {
            Node::Bool(_) | Node::Number(_) | Node::Symbol { .. } => smallvec![],
            Node::Not(a) | Node::Bound(_, a, _) | Node::Len(a) => smallvec![*a],
            Node::Extreme(_, a, b)
            | Node::Quotient(_, a, b)
            | Node::Remainder(_, a, b)
            | Node::Equal(a, b)
            | Node::Select(a, b) => smallvec![*a, *b],
            Node::Ite(a, b, c) | Node::Store(a, b, c) => smallvec![*a, *b, *c],
            Node::And(all) | Node::Product(all) | Node::Apply(_, _, all) | Node::List(_, all) => {
                all.iter().copied().collect()
            }
            Node::Sum(_, parts) => parts.iter().map(|(atom, _)| *atom).collect(),
            Node::Forall(binder) => smallvec![binder.body],
            Node::Extremum(extremum) => smallvec![extremum.body.infinite, extremum.body.value],
        }
    }

    /// The symbols that this node binds.
    pub fn binds(&self) -> &[Term] {
        match self {
            Node::Forall(binder) => &binder.symbols,
            Node::Extremum(extremum) => &extremum.symbols,
            _ => &[],
        }
    }
}

#[derive(Debug)]
struct Info {
    ty: Type,
    /// Nodes in the term written out as a tree, saturating.
    size: u32,
    degree: u32,
    /// Has an `Ite` or `Extreme` outside of binders.
    piecewise: bool,
    /// Has a bound symbol, with or without its binder.
    has_bound: bool,
    range: OnceCell<Interval>,
    /// For a binder, its [`Terms::loose_symbols`].
    loose: OnceCell<Box<[Term]>>,
}

/// Creating a term raises a [`Stop`] once the budget is used up.
pub struct Terms {
    nodes: IndexSet<Node, FxBuildHasher>,
    info: Vec<Info>,
    pub budget: Budget,
    steps: u64,
    last_step: u64,
}

impl std::ops::Index<Term> for Terms {
    type Output = Node;

    fn index(&self, term: Term) -> &Node {
        &self.nodes[term.index()]
    }
}

impl Terms {
    pub fn new(budget: Budget) -> Terms {
        let mut terms = Terms {
            nodes: IndexSet::default(),
            info: Vec::new(),
            budget,
            steps: 0,
            last_step: u64::MAX,
        };
        terms.intern(Node::Bool(false));
        terms.intern(Node::Bool(true));
        terms.intern(Node::Number(Rational::ZERO));
        terms.intern(Node::Number(Rational::ONE));
        terms
    }

    /// Counts a unit of work, and now and then checks the budget.
    pub fn step(&mut self) {
        self.steps += 1;
        if self.steps.is_multiple_of(256) {
            self.budget.check();
            if self.steps > self.last_step {
                Stop::Timeout.raise();
            }
        }
    }

    /// Ends the budget after so many more steps.
    pub fn limit_steps(&mut self, steps: u64) {
        self.last_step = self.steps + steps;
    }

    /// The work done so far. Unlike time, it is the same from run to run.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub(super) fn intern(&mut self, node: Node) -> Term {
        self.step();
        let (index, new) = self.nodes.insert_full(node);
        if new {
            let info = self.describe(&self.nodes[index]);
            if info.degree > limits::DEGREE {
                self.nodes.pop();
                Stop::NumberTooLarge.raise();
            }
            self.info.push(info);
        }
        Term(index as u32)
    }

    fn describe(&self, node: &Node) -> Info {
        let children = node.children();
        let infos = || children.iter().map(|child| &self.info[child.index()]);
        let number = |integer| if integer { Type::Int } else { Type::Real };
        let integers = |terms: &[Term]| terms.iter().all(|&term| self.is_integer(term));
        let ty = match node {
            Node::Bool(_) | Node::Not(_) | Node::And(_) | Node::Bound(..) => Type::Bool,
            Node::Equal(..) | Node::Forall(_) => Type::Bool,
            Node::Number(value) => number(value.is_integer()),
            Node::Symbol { ty, .. } | Node::Apply(_, ty, _) | Node::List(ty, _) => ty.clone(),
            Node::Ite(_, a, b) if self.ty(*a).is_number() => number(integers(&[*a, *b])),
            Node::Ite(_, a, _) | Node::Store(a, ..) => self.ty(*a).clone(),
            Node::Sum(constant, parts) => number(
                constant.is_integer()
                    && integers(&children)
                    && parts.iter().all(|(_, coefficient)| coefficient.is_integer()),
            ),
            Node::Product(_) | Node::Extreme(..) => number(integers(&children)),
            Node::Quotient(..) => Type::Real,
            Node::Remainder(..) => Type::Int,
            Node::Len(_) => Type::UInt,
            Node::Select(list, _) => self.ty(*list).element().expect("a list").clone(),
            Node::Extremum(_) => Type::EUReal,
        };
        let degree = match node {
            Node::Symbol { .. } | Node::Apply(..) => 1,
            Node::Product(_) => infos().map(|info| info.degree.max(1)).sum(),
            _ => infos().map(|info| info.degree).max().unwrap_or(0),
        };
        let binder = !node.binds().is_empty();
        Info {
            ty,
            size: infos().fold(1, |size: u32, info| size.saturating_add(info.size)),
            degree,
            piecewise: matches!(node, Node::Ite(..) | Node::Extreme(..))
                || (!binder && infos().any(|info| info.piecewise)),
            has_bound: matches!(node, Node::Symbol { bound: true, .. })
                || infos().any(|info| info.has_bound),
            range: OnceCell::new(),
            loose: OnceCell::new(),
        }
    }

    /// A new symbol that stands for any value of its type.
    pub fn symbol(&mut self, name: &str, ty: &Type) -> Term {
        self.new_symbol(name, ty, false)
    }

    /// A new symbol for a binder.
    pub fn bound_symbol(&mut self, name: &str, ty: &Type) -> Term {
        self.new_symbol(name, ty, true)
    }

    /// A new free symbol with the name and type of `symbol`.
    pub fn copy_symbol(&mut self, symbol: Term) -> Term {
        let (name, ty) = (self.name(symbol).to_owned(), self.ty(symbol).clone());
        self.symbol(&name, &ty)
    }

    /// The name of a symbol. Other terms have the empty name.
    pub fn name(&self, term: Term) -> &str {
        match &self[term] {
            Node::Symbol { name, .. } => name,
            _ => "",
        }
    }

    fn new_symbol(&mut self, name: &str, ty: &Type, bound: bool) -> Term {
        let serial = self.nodes.len() as u32;
        self.intern(Node::Symbol { serial, name: name.into(), ty: ty.clone(), bound })
    }

    pub fn ty(&self, term: Term) -> &Type {
        &self.info[term.index()].ty
    }

    pub fn is_integer(&self, term: Term) -> bool {
        self.ty(term).is_integer()
    }

    pub fn size(&self, term: Term) -> u32 {
        self.info[term.index()].size
    }

    pub fn is_piecewise(&self, term: Term) -> bool {
        self.info[term.index()].piecewise
    }

    pub fn has_bound_symbol(&self, term: Term) -> bool {
        self.info[term.index()].has_bound
    }

    /// An interval that holds every value of a numeric term.
    pub fn range(&self, term: Term) -> &Interval {
        self.info[term.index()].range.get_or_init(|| crate::base::deep(|| self.derive_range(term)))
    }

    pub fn as_number(&self, term: Term) -> Option<&Rational> {
        match &self[term] {
            Node::Number(value) => Some(value),
            _ => None,
        }
    }

    /// The distinct terms at or below `roots`, children first. `enter` says whose children count.
    pub fn reachable(&self, roots: &[Term], enter: impl Fn(&Node) -> bool) -> Vec<Term> {
        let mut seen: TermSet = roots.iter().copied().collect();
        let mut found: Vec<Term> = seen.iter().copied().collect();
        let mut next = 0;
        while let Some(&term) = found.get(next) {
            next += 1;
            if enter(&self[term]) {
                found.extend(self[term].children().into_iter().filter(|&child| seen.insert(child)));
            }
        }
        found.sort_unstable();
        found
    }

    /// The bound symbols in `term` that no binder within it binds, sorted.
    pub fn loose_symbols(&self, term: Term) -> Vec<Term> {
        if !self.has_bound_symbol(term) {
            return Vec::new();
        }
        let mut loose = Vec::new();
        for part in self.reachable(&[term], |node| node.binds().is_empty()) {
            match &self[part] {
                Node::Symbol { bound: true, .. } => loose.push(part),
                node if !node.binds().is_empty() => {
                    let below = |child| crate::base::deep(|| self.loose_symbols(child));
                    let inner = node.children().into_iter().flat_map(below);
                    let unbound = inner.filter(|symbol| !node.binds().contains(symbol));
                    loose.extend(self.info[part.index()].loose.get_or_init(|| unbound.collect()));
                }
                _ => {}
            }
        }
        loose.sort_unstable();
        loose.dedup();
        loose
    }

    /// Runs `work` and then frees the terms it made, so its result must not hold any of them.
    pub fn scratch<T>(&mut self, work: impl FnOnce(&mut Terms) -> T) -> T {
        let mark = self.nodes.len();
        let result = work(self);
        self.nodes.truncate(mark);
        self.info.truncate(mark);
        result
    }
}
