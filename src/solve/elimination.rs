//! Whether intervals on linear forms have a common solution, by Fourier-Motzkin elimination.

use std::collections::BTreeMap;

use crate::base::Rational;
use crate::logic::{End, Facts, Interval, Linear, Term, TermMap, Terms};

const MAX_ROWS: usize = 400;

pub enum Feasibility {
    Infeasible,
    /// A value for each atom, as near to 0 as the order of elimination allows.
    Solution(TermMap<Rational>),
    Unknown,
}

/// `sum ≤ 0`, or `sum < 0`.
#[derive(Clone, PartialEq)]
struct Row {
    sum: Linear,
    strict: bool,
}

impl Row {
    /// Over integers the row is rounded, which is what makes `x < n` mean `x + 1 ≤ n`.
    fn new(terms: &Terms, mut sum: Linear, mut strict: bool) -> Row {
        sum.merge();
        if let Some(unit) =
            sum.parts.iter().map(|(_, coefficient)| coefficient.abs()).reduce(|a, b| a.gcd(&b))
        {
            sum.scale(&unit.recip());
            if sum.parts.iter().all(|(atom, _)| terms.is_integer(*atom)) {
                sum.constant = if strict {
                    &sum.constant.floor() + &Rational::ONE
                } else {
                    sum.constant.ceil()
                };
                strict = false;
            }
        }
        Row { sum, strict }
    }

    fn is_absurd(&self) -> bool {
        let constant = &self.sum.constant;
        self.sum.parts.is_empty() && (constant.is_positive() || (self.strict && constant.is_zero()))
    }
}

fn rows_for(terms: &Terms, form: Term, interval: &Interval, rows: &mut Vec<Row>) {
    for (end, sign) in [(&interval.low, Rational::integer(-1)), (&interval.high, Rational::ONE)] {
        if let Some(end) = end {
            let mut sum = Linear::of(terms, form);
            sum.constant = &sum.constant - &end.value;
            sum.scale(&sign);
            rows.push(Row::new(terms, sum, end.open));
        }
    }
}

/// Atoms are treated as independent variables within their ranges.
pub fn solve(terms: &mut Terms, facts: &Facts) -> Feasibility {
    let mut rows = Vec::new();
    facts
        .intervals()
        .into_iter()
        .for_each(|(form, interval)| rows_for(terms, form, interval, &mut rows));
    for atom in occurrences(&rows).into_keys() {
        rows_for(terms, atom, terms.range(atom), &mut rows);
    }

    let mut eliminated = Vec::new();
    loop {
        if rows.iter().any(Row::is_absurd) {
            return Feasibility::Infeasible;
        }
        let cheapest =
            occurrences(&rows).into_iter().min_by_key(|(_, [below, above])| below * above);
        let Some((atom, [below, above])) = cheapest else { break };
        if rows.len() + below * above > MAX_ROWS {
            return Feasibility::Unknown;
        }
        let (involved, others): (Vec<Row>, _) =
            rows.into_iter().partition(|row| row.sum.coefficient(atom).is_some());
        rows = others;
        let with_sign = |negative| {
            let coefficients =
                involved.iter().filter_map(|row| Some((row, row.sum.coefficient(atom)?)));
            coefficients.filter(move |(_, coefficient)| coefficient.is_negative() == negative)
        };
        for (lower, a) in with_sign(true) {
            for (upper, b) in with_sign(false) {
                terms.step();
                let mut sum = Linear::default();
                sum.add_parts(b, &lower.sum.constant, &lower.sum.parts);
                sum.add_parts(&-a, &upper.sum.constant, &upper.sum.parts);
                let row = Row::new(terms, sum, lower.strict || upper.strict);
                if !rows.contains(&row) {
                    rows.push(row);
                }
            }
        }
        eliminated.push((atom, involved));
    }

    let mut solution = TermMap::default();
    for (atom, rows) in eliminated.into_iter().rev() {
        match simplest(&room_for(atom, &rows, &mut solution), terms.is_integer(atom)) {
            Some(value) => solution.insert(atom, value),
            None => return Feasibility::Unknown,
        };
    }
    Feasibility::Solution(solution)
}

/// For each atom, how many rows bound it from below and from above.
fn occurrences(rows: &[Row]) -> BTreeMap<Term, [usize; 2]> {
    let mut counts = BTreeMap::<Term, [usize; 2]>::new();
    for (atom, coefficient) in rows.iter().flat_map(|row| &row.sum.parts) {
        counts.entry(*atom).or_default()[usize::from(coefficient.is_positive())] += 1;
    }
    counts
}

/// The values that `rows` leave for `atom`. Atoms that dropped out along with it are free, and get 0.
fn room_for(atom: Term, rows: &[Row], solution: &mut TermMap<Rational>) -> Interval {
    rows.iter().fold(Interval::default(), |room, row| {
        let mut rest = row.sum.constant.clone();
        let mut own = &Rational::ONE;
        for (other, coefficient) in &row.sum.parts {
            if *other == atom {
                own = coefficient;
            } else {
                rest = &rest + &(coefficient * &*solution.entry(*other).or_insert(Rational::ZERO));
            }
        }
        let end = Some(End { value: -&(&rest / own), open: row.strict });
        room.intersect(&if own.is_negative() {
            Interval { low: end, high: None }
        } else {
            Interval { low: None, high: end }
        })
    })
}

/// The integer nearest to 0, or failing that the middle.
fn simplest(room: &Interval, integer: bool) -> Option<Rational> {
    let integers = room.integers();
    if !integers.is_empty() {
        let raised = integers.low.map_or(Rational::ZERO, |low| low.value.max(Rational::ZERO));
        return Some(integers.high.map_or(raised.clone(), |high| high.value.min(raised)));
    }
    let (low, high) =
        room.low.as_ref().zip(room.high.as_ref()).filter(|_| !integer && !room.is_empty())?;
    Some(&(&low.value + &high.value) / &Rational::integer(2))
}
