//! A goal restricted to short lists and small indices. Quantifiers over positions then become
//! finite, and Z3 finds counterexamples that it would miss otherwise. Finding none proves nothing.

use super::calls::Computation;
use crate::base::Rational;
use crate::logic::{Binder, Node, Term, TermMap, Terms};
use crate::syntax::Direction;
use crate::types::Type;
use crate::vc::Theory;

const LIMIT: i64 = 6;

pub fn restricted(terms: &mut Terms, theory: &Theory, assertions: &[Term]) -> Vec<Term> {
    let mut parts = terms.reachable(assertions, |_| true);
    parts.retain(|&part| !terms.has_bound_symbol(part));
    let mut equalities = Vec::new();
    for &part in &parts {
        if let Node::Equal(a, b) = terms[part]
            && terms.ty(a).element().is_some()
        {
            equalities.push((part, same_elements(terms, a, b)));
        }
    }

    // Under the restriction `min(n, LIMIT)` is `n`, but it has a range that simplification can see.
    let limit = terms.number(Rational::integer(LIMIT));
    let roots: Vec<Term> =
        parts.into_iter().chain(equalities.iter().map(|(_, spelt_out)| *spelt_out)).collect();
    let (mut restriction, mut capped) = (Vec::new(), TermMap::default());
    for part in terms.reachable(&roots, |_| true) {
        let is_count = matches!(terms[part], Node::Len(_) | Node::Symbol { ty: Type::UInt, .. });
        if is_count && !terms.has_bound_symbol(part) {
            restriction.push(terms.le(part, limit));
            capped.insert(part, terms.extreme(Direction::Lower, part, limit));
        }
    }
    for (equality, spelt_out) in equalities {
        let expanded = Computation::new(theory, &capped).rewrite(terms, spelt_out);
        capped.insert(equality, expanded);
    }
    let mut computation = Computation::new(theory, &capped);
    restriction.extend(assertions.iter().map(|&assertion| computation.rewrite(terms, assertion)));
    restriction
}

fn same_elements(terms: &mut Terms, a: Term, b: Term) -> Term {
    let index = terms.bound_symbol("index", &Type::UInt);
    let [first, second] = [a, b].map(|list| (terms.len(list), terms.select(list, index)));
    let (inside, same) = (terms.lt(index, first.0), terms.equal(first.1, second.1));
    let body = terms.implies(inside, same);
    let everywhere = terms
        .quantify(Direction::Lower, Binder { symbols: vec![index], triggers: Vec::new(), body });
    let same_length = terms.equal(first.0, second.0);
    terms.and(same_length, everywhere)
}
