//! Instances of quantified definitions that we pick ourselves. They are all true, so they can only
//! help a proof.

use std::collections::BTreeSet;

use super::calls::Computation;
use crate::base::Rational;
use crate::logic::{Expectation, Extremum, Linear, Node, Relation, Term, TermMap, TermSet, Terms};
use crate::types::Type;
use crate::vc::Theory;

const MAX_UNFOLDED_CALLS: usize = 400;
const MAX_WITNESSES: usize = 24;
const FAR: i64 = 1000;

/// The defining equations of the calls in `roots`, and of the calls in those, `depth` times over.
pub fn unfoldings(terms: &mut Terms, theory: &Theory, roots: &[Term], depth: u32) -> Vec<Term> {
    let mut unfolded = TermSet::default();
    let mut equations = Vec::new();
    let mut latest = roots.to_vec();
    for _ in 0..depth {
        let known = equations.len();
        for call in terms.reachable(&latest, |_| true) {
            let Node::Apply(func, _, args) = terms[call].clone() else { continue };
            let Some(definition) = theory.definitions.get(&func) else { continue };
            if !terms.has_bound_symbol(call)
                && unfolded.len() < MAX_UNFOLDED_CALLS
                && unfolded.insert(call)
            {
                let (admitted, body) =
                    (definition.admits(terms, &args), definition.instance(terms, &args));
                let equation = terms.equal(call, body);
                equations.push(terms.implies(admitted, equation));
            }
        }
        latest = equations[known..].to_vec();
    }
    equations
}

/// The quantified axioms at a few points: all variables 0, 1 or 2, and all the same symbol. With
/// these, patterns alone find most contradictions.
pub fn axioms_at_small_values(terms: &mut Terms, theory: &Theory) -> Term {
    let mut shared = rustc_hash::FxHashMap::<Type, Term>::default();
    let mut instances = Vec::new();
    for &axiom in &theory.axioms {
        let Node::Forall(binder) = terms[axiom].clone() else { continue };
        for point in [Some(0), Some(1), Some(2), None] {
            let value = |&symbol: &Term| {
                let ty = terms.ty(symbol).clone();
                let number = point
                    .filter(|_| ty.is_number())
                    .map(|point| terms.number(Rational::integer(point)));
                (
                    symbol,
                    number.unwrap_or_else(|| {
                        *shared.entry(ty.clone()).or_insert_with(|| terms.symbol("any", &ty))
                    }),
                )
            };
            let values = binder.symbols.iter().map(value).collect();
            instances.push(terms.substitute(binder.body, &values));
        }
    }
    terms.all(instances)
}

/// That each `inf` and `sup` bounds its body at likely witnesses. Z3 rarely guesses them.
pub fn witnesses(terms: &mut Terms, theory: &Theory, formula: Term) -> Vec<Term> {
    let mut instances = Vec::new();
    let parts = terms.reachable(&[formula], |node| node.binds().is_empty());
    let symbols: Vec<Term> =
        parts.iter().copied().filter(|&part| matches!(terms[part], Node::Symbol { .. })).collect();
    for term in parts {
        let Node::Extremum(extremum) = terms[term].clone() else { continue };
        let [symbol] = extremum.symbols[..] else { continue };
        let (limit, body) = (terms.unpack(term), extremum.total_body(terms));
        let mut witnesses = candidates(terms, &extremum, symbol, &symbols);
        if let Some((far, conditions)) = far_witness(terms, formula, term, &extremum) {
            instances.push(conditions);
            witnesses.push(far);
            witnesses.extend((!terms.ty(symbol).is_unsigned()).then(|| terms.sub(Term::ZERO, far)));
        }
        for witness in witnesses {
            let at_witness = TermMap::from_iter([(symbol, witness)]);
            let mut computation = Computation::new(theory, &at_witness).with_at_most(1000);
            let [infinite, value] =
                [body.infinite, body.value].map(|part| computation.rewrite(terms, part));
            let is_bound =
                terms.bounds(extremum.direction, limit, Expectation::new(infinite, value));
            let admitted = terms.all(computation.provisos);
            instances.push(terms.implies(admitted, is_bound));
        }
    }
    instances
}

/// A new symbol for limits that are approached only at infinity, and conditions that some value of
/// it meets in every state: it exceeds the limit, and `FAR / |limit - c|` for each `c` that the
/// limit is compared with and differs from.
fn far_witness(
    terms: &mut Terms,
    formula: Term,
    term: Term,
    extremum: &Extremum,
) -> Option<(Term, Term)> {
    let ty = match terms.ty(extremum.symbols[0]) {
        Type::UInt | Type::Int => Type::UInt,
        Type::UReal | Type::Real => Type::UReal,
        _ => return None,
    };
    let far = terms.symbol("far", &ty);
    let mut conditions = vec![terms.lt(term, far)];
    if terms
        .reachable(&[extremum.body.value], |_| true)
        .iter()
        .any(|&part| matches!(terms[part], Node::Quotient(..)))
    {
        let threshold = |part: Term| match &terms[part] {
            Node::Bound(_, form, k) if *form == term => Some(k.clone()),
            _ => None,
        };
        let thresholds: BTreeSet<Rational> =
            terms.reachable(&[formula], |_| true).into_iter().filter_map(threshold).collect();
        for threshold in thresholds.into_iter().take(4) {
            let threshold = terms.number(threshold);
            let gap = terms.sub(term, threshold);
            let (scaled, reached) = (terms.mul(far, gap), terms.equal(gap, Term::ZERO));
            let above = terms.bound(Relation::Le, scaled, &Rational::integer(FAR));
            let apart = [
                reached,
                terms.not(above),
                terms.bound(Relation::Lt, scaled, &Rational::integer(-FAR)),
            ];
            conditions.push(terms.any(apart));
        }
    }
    Some((far, terms.all(conditions)))
}

/// The values at which a comparison in the body turns, the symbols around it, and some constants.
fn candidates(terms: &mut Terms, extremum: &Extremum, symbol: Term, others: &[Term]) -> Vec<Term> {
    let ty = terms.ty(symbol).clone();
    let mut found = Vec::new();
    let inside = terms
        .reachable(&[extremum.body.infinite, extremum.body.value], |node| node.binds().is_empty());
    for &part in &inside {
        let difference = match &terms[part] {
            Node::Extreme(_, a, b) => Linear::difference(terms, *a, *b),
            Node::Bound(_, form, k) => Linear { constant: -k, ..Linear::of(terms, *form) },
            _ => continue,
        };
        if let Some(coefficient) = difference.coefficient(symbol).cloned() {
            let mut solution = difference;
            solution.parts.retain(|(atom, _)| *atom != symbol);
            solution.scale(&-&coefficient.recip());
            let turning_point = terms.sum(solution);
            found.extend([turning_point, terms.add(turning_point, Term::ONE)]);
        }
    }
    found.extend(
        inside.iter().chain(others).filter(|&&part| matches!(terms[part], Node::Symbol { .. })),
    );
    found.extend([0, 1, 2, 4, 8, 16, 64].map(|constant| terms.number(Rational::integer(constant))));

    let fits = |candidate: Term| match &ty {
        Type::EUReal => false,
        _ if ty.is_number() => {
            terms.ty(candidate).is_number() && (terms.is_integer(candidate) || !ty.is_integer())
        }
        _ => *terms.ty(candidate) == ty,
    };
    let mut seen = TermSet::default();
    found.retain(|&candidate| {
        fits(candidate) && !terms.has_bound_symbol(candidate) && seen.insert(candidate)
    });
    found.truncate(MAX_WITNESSES);
    found
        .into_iter()
        .map(
            |candidate| {
                if ty.is_unsigned() { terms.monus(candidate, Term::ZERO) } else { candidate }
            },
        )
        .collect()
}
