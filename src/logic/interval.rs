//! Intervals of rationals, and the range of a term.

use super::{Node, Relation, Term, TermSet, Terms};
use crate::base::Rational;
use crate::syntax::Direction;
use crate::types::Type;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct End {
    pub value: Rational,
    /// The value itself lies outside.
    pub open: bool,
}

impl End {
    pub fn closed(value: Rational) -> End {
        End { value, open: false }
    }
}

/// A missing end is infinite.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Interval {
    pub low: Option<End>,
    pub high: Option<End>,
}

/// Of two ends on the same side, the one nearer to the middle (`inner`) or the other.
fn choose(side: Direction, inner: bool, a: &Option<End>, b: &Option<End>) -> Option<End> {
    let (Some(x), Some(y)) = (a, b) else {
        return if inner { a.clone().or_else(|| b.clone()) } else { None };
    };
    let order = side.pick(x.value.cmp(&y.value), y.value.cmp(&x.value)).then(x.open.cmp(&y.open));
    Some(if order.is_ge() == inner { x } else { y }.clone())
}

impl Interval {
    pub fn point(value: Rational) -> Interval {
        Interval { low: Some(End::closed(value.clone())), high: Some(End::closed(value)) }
    }

    pub fn at_least(value: Rational) -> Interval {
        Interval { low: Some(End::closed(value)), high: None }
    }

    pub fn as_point(&self) -> Option<&Rational> {
        self.low.as_ref().filter(|low| !low.open && self.low == self.high).map(|low| &low.value)
    }

    pub fn is_empty(&self) -> bool {
        self.low.as_ref().is_some_and(|low| self.is_below(&low.value, low.open))
    }

    /// Whether all members are `< k`, or `≤ k` if `or_equal`.
    pub fn is_below(&self, k: &Rational, or_equal: bool) -> bool {
        let below = |end: &End| end.value < *k || (end.value == *k && (or_equal || end.open));
        self.high.as_ref().is_some_and(below)
    }

    /// Whether all members are `> k`, or `≥ k` if `or_equal`.
    pub fn is_above(&self, k: &Rational, or_equal: bool) -> bool {
        let above = |end: &End| end.value > *k || (end.value == *k && (or_equal || end.open));
        self.low.as_ref().is_some_and(above)
    }

    pub fn is_non_negative(&self) -> bool {
        self.is_above(&Rational::ZERO, true)
    }

    pub fn excludes(&self, k: &Rational) -> bool {
        self.is_below(k, false) || self.is_above(k, false)
    }

    /// The truth of `x relation k`, if it is the same for all members.
    pub fn decide(&self, relation: Relation, k: &Rational) -> Option<bool> {
        let (holds, fails) = match relation {
            Relation::Le => (self.is_below(k, true), self.is_above(k, false)),
            Relation::Lt => (self.is_below(k, false), self.is_above(k, true)),
            Relation::Eq => (self.as_point() == Some(k), self.excludes(k)),
        };
        (holds || fails).then_some(holds)
    }

    pub fn intersect(&self, other: &Interval) -> Interval {
        Interval {
            low: choose(Direction::Lower, true, &self.low, &other.low),
            high: choose(Direction::Upper, true, &self.high, &other.high),
        }
    }

    fn hull(&self, other: &Interval) -> Interval {
        Interval {
            low: choose(Direction::Lower, false, &self.low, &other.low),
            high: choose(Direction::Upper, false, &self.high, &other.high),
        }
    }

    /// The integers in this interval, with closed ends.
    pub fn integers(&self) -> Interval {
        let low = |end: &End| {
            if end.open { &end.value.floor() + &Rational::ONE } else { end.value.ceil() }
        };
        let high = |end: &End| {
            if end.open { &end.value.ceil() - &Rational::ONE } else { end.value.floor() }
        };
        Interval {
            low: self.low.as_ref().map(low).map(End::closed),
            high: self.high.as_ref().map(high).map(End::closed),
        }
    }

    /// Adds `factor · other`, for `factor != 0`.
    pub fn add_scaled(&mut self, factor: &Rational, other: &Interval) {
        let add = |mine: &mut Option<End>, theirs: &Option<End>| {
            *mine = mine.as_ref().zip(theirs.as_ref()).map(|(mine, theirs)| End {
                value: &mine.value + &(factor * &theirs.value),
                open: mine.open || theirs.open,
            });
        };
        let flipped = factor.is_negative();
        add(&mut self.low, if flipped { &other.high } else { &other.low });
        add(&mut self.high, if flipped { &other.low } else { &other.high });
    }

    /// The product of two intervals, if both are non-negative; otherwise everything.
    fn times(&self, other: &Interval) -> Interval {
        if !self.is_non_negative() || !other.is_non_negative() {
            return Interval::default();
        }
        let product = |a: &Option<End>, b: &Option<End>| {
            Some(End::closed(&a.as_ref()?.value * &b.as_ref()?.value))
        };
        Interval { low: product(&self.low, &other.low), high: product(&self.high, &other.high) }
    }
}

impl Terms {
    /// The range of `extreme - operand`, by `max(.., x, ..) ≥ x` or its dual.
    fn gap_to_operand(&self, extreme: Term, operand: Term) -> Option<Interval> {
        let Node::Extreme(direction, ..) = self[extreme] else { return None };
        let mut seen = TermSet::default();
        let mut pending = vec![extreme];
        while let Some(term) = pending.pop() {
            match self[term] {
                _ if term == operand => {
                    let zero = Some(End::closed(Rational::ZERO));
                    let (low, high) = direction.pick((None, zero.clone()), (zero, None));
                    return Some(Interval { low, high });
                }
                // Children precede their parents, so an older term cannot hold the operand.
                Node::Extreme(inner, a, b)
                    if inner == direction && term > operand && seen.insert(term) =>
                {
                    pending.extend([a, b])
                }
                _ => {}
            }
        }
        None
    }

    pub(super) fn derive_range(&self, term: Term) -> Interval {
        let non_negative = || Interval::at_least(Rational::ZERO);
        match &self[term] {
            Node::Number(value) => Interval::point(value.clone()),
            Node::Sum(constant, parts) => {
                let mut range = Interval::point(constant.clone());
                for (atom, coefficient) in parts {
                    range.add_scaled(coefficient, self.range(*atom));
                }
                if let [(operand, opposite), (extreme, factor)] = &parts[..]
                    && (opposite + factor).is_zero()
                    && let Some(gap) = self.gap_to_operand(*extreme, *operand)
                {
                    let mut ordered = Interval::point(constant.clone());
                    ordered.add_scaled(factor, &gap);
                    range = range.intersect(&ordered);
                }
                range
            }
            Node::Ite(_, a, b) => self.range(*a).hull(self.range(*b)),
            Node::Extreme(direction, a, b) => {
                let (a, b) = (self.range(*a), self.range(*b));
                let maximum = *direction == Direction::Upper;
                Interval {
                    low: choose(Direction::Lower, maximum, &a.low, &b.low),
                    high: choose(Direction::Upper, !maximum, &a.high, &b.high),
                }
            }
            Node::Product(factors) => factors.chunk_by(|a, b| a == b).fold(
                Interval::point(Rational::ONE),
                |range, power| {
                    let base = self.range(power[0]);
                    if power.len().is_multiple_of(2) && !base.is_non_negative() {
                        return range.times(&non_negative());
                    }
                    power.iter().fold(range, |range, _| range.times(base))
                },
            ),
            Node::Quotient(ty, a, b) => {
                let (a, b) = (self.range(*a), self.range(*b));
                match &b.low {
                    Some(low) if low.value.is_positive() => a.times(&Interval {
                        high: Some(End::closed(low.value.recip())),
                        ..non_negative()
                    }),
                    _ if ty.is_unsigned() && a.is_non_negative() && b.is_non_negative() => {
                        non_negative()
                    }
                    _ => Interval::default(),
                }
            }
            Node::Remainder(ty, _, divisor) => {
                let divisor = self.range(*divisor);
                if divisor.is_above(&Rational::ZERO, false) {
                    let high = |end: &End| End::closed(&end.value - &Rational::ONE);
                    Interval { high: divisor.high.as_ref().map(high), ..non_negative() }
                } else if ty.is_unsigned() {
                    non_negative()
                } else {
                    Interval::default()
                }
            }
            _ => match self.ty(term) {
                Type::UInt | Type::UReal => non_negative(),
                Type::EUReal => Interval::at_least(Rational::integer(-1)),
                _ => Interval::default(),
            },
        }
    }
}
