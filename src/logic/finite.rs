//! Quantifiers whose variable has only a few values that matter, as in `forall i: UInt. i < 3 ==> ..`.

use super::{Linear, Node, Relation, Term, Terms};
use crate::base::{Rational, deep};
use crate::types::Type;

const MAX_VALUES: u64 = 32;

/// What a literal says about a symbol.
enum Limit {
    AtLeast(Term),
    AtMost(Term),
    Exactly(Term),
}

impl Terms {
    /// Values of the symbol's type, among them all for which `relevant` holds.
    pub fn values_where(&mut self, symbol: Term, relevant: Term) -> Option<Vec<Term>> {
        let ty = self.ty(symbol).clone();
        if ty == Type::Bool {
            return Some(vec![Term::FALSE, Term::TRUE]);
        }
        if !ty.is_number() || ty == Type::EUReal {
            return None;
        }
        let mut values = self.cover(symbol, relevant, 4)?;
        if ty.is_unsigned() {
            values.iter_mut().for_each(|value| *value = self.monus(*value, Term::ZERO));
        }
        values.sort_unstable();
        values.dedup();
        Some(values).filter(|values| values.len() as u64 <= MAX_VALUES)
    }

    fn cover(&mut self, symbol: Term, condition: Term, depth: u32) -> Option<Vec<Term>> {
        let mut covers = Vec::new();
        let mut lows = Vec::from_iter(self.ty(symbol).is_unsigned().then_some(Term::ZERO));
        let mut highs = Vec::new();
        for literal in self.conjuncts(condition) {
            let (atom, truth) = self.atom_and_truth(literal);
            match (self.limit(symbol, atom, truth), &self[atom]) {
                (Some(Limit::Exactly(value)), _) => return Some(vec![value]),
                (Some(Limit::AtLeast(low)), _) => lows.push(low),
                (Some(Limit::AtMost(high)), _) => highs.push(high),
                (None, Node::Bool(false)) => return Some(Vec::new()),
                (None, Node::And(operands)) if depth > 0 => {
                    let alternatives = operands.clone().into_iter().map(|operand| {
                        let alternative = self.not(operand);
                        deep(|| self.cover(symbol, alternative, depth - 1))
                    });
                    covers.extend(alternatives.collect::<Option<Vec<_>>>().map(|all| all.concat()));
                }
                _ => {}
            }
        }
        for &low in lows.iter().take(4) {
            for &high in highs.iter().take(4) {
                let least = self.range(low).low.clone().map(|end| self.number(end.value.ceil()));
                covers.extend(
                    [Some(low), least]
                        .into_iter()
                        .flatten()
                        .filter_map(|start| self.integers_between(start, high)),
                );
            }
        }
        covers.into_iter().min_by_key(Vec::len)
    }

    fn integers_between(&mut self, low: Term, high: Term) -> Option<Vec<Term>> {
        let width = self.sub(high, low);
        let count =
            (&self.range(width).high.as_ref()?.value.floor() + &Rational::ONE).max(Rational::ZERO);
        let offsets = 0..count.to_u64().filter(|&count| count <= MAX_VALUES)?;
        let value = |offset: u64| {
            let offset = self.number(offset.into());
            self.add(low, offset)
        };
        Some(offsets.map(value).collect())
    }

    fn limit(&mut self, symbol: Term, atom: Term, truth: bool) -> Option<Limit> {
        let Node::Bound(relation, form, k) = self[atom].clone() else { return None };
        let mut rest = Linear::of(self, form);
        let coefficient = rest.coefficient(symbol)?.clone();
        rest.parts.retain(|(other, _)| *other != symbol);
        let integer = self.is_integer(symbol);
        let stays_integer = self.is_integer(form) && coefficient.abs().is_one();
        if (integer && !stays_integer)
            || rest.parts.iter().any(|(other, _)| self.loose_symbols(*other).contains(&symbol))
        {
            return None;
        }
        // Over integers, `form > k` is `form ≥ k + 1`.
        rest.constant = if truth { -&k } else { -&(&k + &Rational::ONE) };
        rest.scale(&-&coefficient.recip());
        let value = self.sum(rest);
        match relation {
            Relation::Eq if truth => Some(Limit::Exactly(value)),
            Relation::Le if integer && truth == coefficient.is_positive() => {
                Some(Limit::AtMost(value))
            }
            Relation::Le if integer => Some(Limit::AtLeast(value)),
            _ => None,
        }
    }
}
