//! Finite Markov chains with rewards, solved exactly as linear systems.

use std::fmt;

use num_rational::BigRational;
use num_traits::{One, Zero};

pub fn ratio(numerator: i64, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Finite(BigRational),
    Infinite,
}

impl Value {
    pub fn of(numerator: i64, denominator: i64) -> Value {
        Value::Finite(ratio(numerator, denominator))
    }

    pub fn plus(&self, other: &Value) -> Value {
        match (self, other) {
            (Value::Finite(a), Value::Finite(b)) => Value::Finite(a + b),
            _ => Value::Infinite,
        }
    }

    /// Applies `change` to a finite value, and truncates at 0.
    pub fn map(&self, change: impl FnOnce(&BigRational) -> BigRational) -> Value {
        match self {
            Value::Finite(value) => Value::Finite(change(value).max(BigRational::zero())),
            Value::Infinite => Value::Infinite,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Finite(value) => write!(out, "({value})"),
            Value::Infinite => write!(out, "∞"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FixedPoint {
    Least,
    GreatestWithinOne,
    Greatest,
}

/// The equation `X(s) = gain + Σ p · X(t)`, where each `p` is positive and their sum at most 1.
#[derive(Clone)]
pub struct Row {
    pub gain: BigRational,
    pub edges: Vec<(BigRational, usize)>,
}

impl Row {
    pub fn apply(&self, values: &[Value]) -> Value {
        let share = |(p, target): &(BigRational, usize)| values[*target].map(|value| value * p);
        self.edges.iter().fold(Value::Finite(self.gain.clone()), |sum, edge| sum.plus(&share(edge)))
    }
}

pub fn solve(rows: &[Row], fixed_point: FixedPoint) -> Vec<Value> {
    let states = 0..rows.len();
    let later: Vec<Vec<usize>> = states.clone().map(|state| successors(rows, state)).collect();
    let on_cycle = |state: usize| later[state].contains(&state);
    let keeps_mass =
        |state: usize| rows[state].edges.iter().map(|(p, _)| p).sum::<BigRational>().is_one();
    let trapped = |state: usize| {
        on_cycle(state) && later[state].iter().all(|&t| keeps_mass(t) && later[t].contains(&state))
    };
    let unbounded = |state: usize| match fixed_point {
        FixedPoint::Greatest => on_cycle(state),
        _ => trapped(state) && !rows[state].gain.is_zero(),
    };
    let infinite = |state: usize| later[state].iter().any(|&target| unbounded(target));

    // Without the traps, `(1 - P) X = gain` has exactly one solution.
    let equation = |state: usize| {
        let mut equation = vec![BigRational::zero(); rows.len() + 1];
        equation[state] = BigRational::one();
        if trapped(state) || infinite(state) {
            equation[rows.len()] = ratio((fixed_point == FixedPoint::GreatestWithinOne).into(), 1);
        } else {
            rows[state].edges.iter().for_each(|(p, target)| equation[*target] -= p);
            equation[rows.len()] = rows[state].gain.clone();
        }
        equation
    };
    let solution = eliminate(states.clone().map(equation).collect());
    let value = |(state, x)| if infinite(state) { Value::Infinite } else { Value::Finite(x) };
    states.zip(solution).map(value).collect()
}

/// The states reached in one step or more.
fn successors(rows: &[Row], start: usize) -> Vec<usize> {
    let (mut found, mut pending) = (Vec::new(), vec![start]);
    while let Some(state) = pending.pop() {
        for &(_, target) in &rows[state].edges {
            if !found.contains(&target) {
                found.push(target);
                pending.push(target);
            }
        }
    }
    found
}

/// Gauss-Jordan elimination of an augmented matrix.
fn eliminate(mut matrix: Vec<Vec<BigRational>>) -> Vec<BigRational> {
    let size = matrix.len();
    for column in 0..size {
        let pivot = (column..size).find(|&row| !matrix[row][column].is_zero());
        matrix.swap(column, pivot.expect("the system is regular"));
        let unit: Vec<_> = matrix[column].iter().map(|x| x / &matrix[column][column]).collect();
        for row in &mut matrix {
            let factor = row[column].clone();
            row.iter_mut().zip(&unit).for_each(|(entry, unit)| *entry -= &factor * unit);
        }
        matrix[column] = unit;
    }
    matrix.into_iter().map(|row| row[size].clone()).collect()
}

#[test]
fn the_three_fixed_points_differ_on_a_trap() {
    let row = |gain, edges| Row { gain, edges };
    let rows = [
        row(ratio(1, 2), vec![]),
        row(ratio(0, 1), vec![(ratio(1, 2), 0), (ratio(1, 4), 1), (ratio(1, 4), 2)]),
        row(ratio(0, 1), vec![(ratio(1, 1), 2)]),
    ];
    assert_eq!(solve(&rows, FixedPoint::Least)[1], Value::of(1, 3));
    assert_eq!(solve(&rows, FixedPoint::GreatestWithinOne)[1], Value::of(2, 3));
    assert_eq!(solve(&rows, FixedPoint::Greatest)[1], Value::Infinite);
}
