//! `inf` and `sup` that could not be eliminated: a function of the enclosing bound symbols, which
//! is a bound of the body, and the tightest one.

use super::dag::Sexp;
use super::encode::Encoder;
use crate::base::deep;
use crate::logic::{
    Binder, Context, Expectation, Extremum, Linear, Node, Rewriter, Term, TermMap, TermSet, Terms,
};
use crate::syntax::Direction;
use crate::types::Type;

impl Encoder<'_> {
    pub fn extremum(&mut self, term: Term) -> Sexp {
        let loose = self.terms.loose_symbols(term);
        let sorts: Vec<String> =
            loose.iter().map(|&symbol| self.sort(self.terms.ty(symbol))).collect();
        let args: Vec<Sexp> = loose.iter().map(|&symbol| self.term(symbol)).collect();
        let value =
            self.uninterpreted(&format!("|extremum.{}|", term.index()), &sorts, "Real", &args);
        let (variables, _) = self.bind(&loose);
        let membership = self.membership(value, &Type::EUReal).expect("an unsigned type");
        self.side_conditions.insert(self.dag.forall(&variables, vec![vec![value]], membership));
        value
    }
}

/// The definitions of all extrema in `roots`.
pub fn definitions(terms: &mut Terms, roots: &[Term]) -> Vec<Term> {
    let mut defined = TermSet::default();
    let mut definitions = Vec::new();
    let mut pending = roots.to_vec();
    while !pending.is_empty() {
        let known = definitions.len();
        for term in terms.reachable(&pending, |_| true) {
            if let Node::Extremum(extremum) = &terms[term]
                && defined.insert(term)
            {
                let extremum = (**extremum).clone();
                let body = define(terms, term, &extremum);
                let binder =
                    Binder { symbols: terms.loose_symbols(term), triggers: Vec::new(), body };
                definitions.push(terms.quantify(Direction::Lower, binder));
            }
        }
        pending = definitions[known..].to_vec();
    }
    definitions
}

/// `formula` with each comparison `P(inf ..)` as `forall s. s is that inf ==> P(s)`. Without
/// functions, linear arithmetic stays decidable however the quantifiers nest.
pub fn localised(terms: &mut Terms, formula: Term) -> Term {
    Rewriter::new(Localiser).term(terms, formula)
}

/// Whether the [`localised`] formulas are linear, and all over integers or all over reals.
pub fn is_decidable(terms: &Terms, formulas: &[Term]) -> bool {
    let (mut integers, mut reals) = (false, false);
    for part in terms.reachable(formulas, |_| true) {
        let integer = match &terms[part] {
            Node::Symbol { ty, .. } if ty.is_number() => ty.is_integer(),
            Node::Extremum(extremum) => is_over_integers(terms, extremum),
            Node::Product(_) | Node::Quotient(..) | Node::Remainder(..) | Node::Apply(..) => {
                return false;
            }
            _ if terms.ty(part).is_number() || *terms.ty(part) == Type::Bool => continue,
            _ => return false,
        };
        *if integer { &mut integers } else { &mut reals } = true;
    }
    !(integers && reals)
}

fn is_over_integers(terms: &Terms, extremum: &Extremum) -> bool {
    extremum.symbols.iter().any(|&symbol| terms.is_integer(symbol))
        && is_integral(terms, extremum.body.value)
}

/// Like [`Terms::is_integer`], and an extremum of integers is one too.
fn is_integral(terms: &Terms, term: Term) -> bool {
    let parts = terms.reachable(&[term], |node| !matches!(node, Node::Bound(..)));
    parts.into_iter().all(|part| match &terms[part] {
        Node::Sum(constant, parts) => {
            constant.is_integer() && parts.iter().all(|(_, factor)| factor.is_integer())
        }
        Node::Extremum(_) | Node::Extreme(..) | Node::Ite(..) => true,
        _ => terms.is_integer(part) || !terms.ty(part).is_number(),
    })
}

struct Localiser;

impl Context for Localiser {
    fn replace(&mut self, terms: &mut Terms, atom: Term) -> Option<Term> {
        if !matches!(terms[atom], Node::Bound(..)) || !terms.has_bound_symbol(atom) {
            return None;
        }
        let parts = terms.reachable(&[atom], |node| node.binds().is_empty());
        let (term, extremum) = parts.into_iter().find_map(|part| match &terms[part] {
            Node::Extremum(extremum) => {
                Some((part, Extremum { tight: true, ..(**extremum).clone() }))
            }
            _ => None,
        })?;
        // Under a binder for one of its symbols, the same term would mean something else.
        let loose = terms.loose_symbols(term);
        let rebinds =
            |&part: &Term| terms[part].binds().iter().any(|symbol| loose.contains(symbol));
        if terms.reachable(&[atom], |_| true).iter().any(rebinds) {
            return None;
        }
        let ty = if is_over_integers(terms, &extremum) { Type::Int } else { Type::EUReal };
        let limit = terms.bound_symbol("limit", &ty);
        let conditions = [terms.is_member(limit, &Type::EUReal), define(terms, limit, &extremum)];
        let (is_limit, claim) =
            (terms.all(conditions), terms.substitute(atom, &TermMap::from_iter([(term, limit)])));
        let body = terms.implies(is_limit, claim);
        let body = deep(|| localised(terms, body));
        Some(terms.quantify(
            Direction::Lower,
            Binder { symbols: vec![limit], triggers: Vec::new(), body },
        ))
    }
}

/// That `term` is the extremum, with -1 for ∞.
fn define(terms: &mut Terms, term: Term, extremum: &Extremum) -> Term {
    let direction = extremum.direction;
    let quantify = |terms: &mut Terms, direction, symbols: &[Term], body| {
        terms.quantify(direction, Binder { symbols: symbols.to_vec(), triggers: Vec::new(), body })
    };
    let limit = terms.unpack(term);
    let body = extremum.total_body(terms);
    let is_bound = terms.bounds(direction, limit, body);
    let mut definition = quantify(terms, Direction::Lower, &extremum.symbols, is_bound);

    if extremum.tight {
        // Every level strictly inside the limit is crossed by some value.
        let ty = if is_over_integers(terms, extremum) { Type::UInt } else { Type::UReal };
        let level = terms.bound_symbol("level", &ty);
        let [outside, holds_value] =
            [limit, body].map(|side| terms.bounds(direction, Expectation::finite(level), side));
        let always = quantify(terms, Direction::Lower, &extremum.symbols, holds_value);
        let crossed = terms.implies(always, outside);
        let mut tightest = quantify(terms, Direction::Lower, &[level], crossed);

        // On a grid a finite limit is attained, which Z3 finds much easier.
        if Linear::of(terms, extremum.body.value)
            .parts
            .iter()
            .all(|(atom, _)| is_integral(terms, *atom))
        {
            let reached = terms.same(limit, body);
            let attained = quantify(terms, Direction::Upper, &extremum.symbols, reached);
            tightest = direction.pick(attained, terms.ite(limit.infinite, tightest, attained));
        }
        definition = terms.and(definition, tightest);
    }
    definition
}
