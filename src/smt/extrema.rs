//! `inf` and `sup` that could not be eliminated: a function of the enclosing bound symbols, which
//! is a bound of the body, and the tightest one.

use super::dag::Sexp;
use super::encode::Encoder;
use crate::logic::{Binder, Expectation, Extremum, Linear, Node, Term, TermSet, Terms};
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
                definitions.push(define(terms, term, &extremum));
            }
        }
        pending = definitions[known..].to_vec();
    }
    definitions
}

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
        let level = terms.bound_symbol("level", &Type::UReal);
        let [outside, holds_value] =
            [limit, body].map(|side| terms.bounds(direction, Expectation::finite(level), side));
        let always = quantify(terms, Direction::Lower, &extremum.symbols, holds_value);
        let crossed = terms.implies(always, outside);
        let mut tightest = quantify(terms, Direction::Lower, &[level], crossed);

        // On a grid a finite limit is attained, which Z3 finds much easier.
        if Linear::of(terms, extremum.body.value)
            .parts
            .iter()
            .all(|(atom, _)| terms.is_integer(*atom))
        {
            let reached = terms.same(limit, body);
            let attained = quantify(terms, Direction::Upper, &extremum.symbols, reached);
            tightest = direction.pick(attained, terms.ite(limit.infinite, tightest, attained));
        }
        definition = terms.and(definition, tightest);
    }
    let enclosing = terms.loose_symbols(term);
    terms.quantify(
        Direction::Lower,
        Binder { symbols: enclosing, triggers: Vec::new(), body: definition },
    )
}
