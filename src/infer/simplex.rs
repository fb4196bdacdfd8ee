//! Exact linear programming: the lexicographic dual simplex method, fed with one row at a time.

use std::cmp::Ordering;

use crate::base::{Budget, Rational};

/// `constant + Σ factor · unknown`
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Row {
    pub constant: Rational,
    pub factors: Vec<(usize, Rational)>,
}

impl Row {
    pub fn at(&self, point: &[Rational]) -> Rational {
        &self.constant + &self.slope(point)
    }

    fn slope(&self, direction: &[Rational]) -> Rational {
        let moving = self.factors.iter().filter(|(unknown, _)| !direction[*unknown].is_zero());
        moving
            .fold(Rational::ZERO, |sum, (unknown, factor)| &sum + &(factor * &direction[*unknown]))
    }
}

/// A weight for some of the unknowns.
pub type Objective = Vec<(usize, Rational)>;

/// Minimises the objectives in order, then the sum of the unknowns' magnitudes.
///
/// The candidates are `apex + Σ t · edge` for `t ≥ 0`. Every edge is lexicographically positive, so
/// the apex is the least of them, and each pivot raises it.
pub struct Simplex {
    /// The objectives, the unknowns, and the negative parts of those that are signed.
    apex: Vec<Rational>,
    edges: Vec<Vec<Rational>>,
    /// Over the coordinates of `apex`; none may be negative.
    rows: Vec<Row>,
    objectives: usize,
    /// For each unknown, its coordinate and that of its negative part.
    coordinates: Vec<(usize, Option<usize>)>,
}

impl Simplex {
    /// Unknowns that are not `signed` are at least 0. Objectives give weights of at least 0 to
    /// the magnitudes of unknowns.
    pub fn new(signed: &[bool], objectives: &[Objective]) -> Simplex {
        let first = objectives.len() + 1;
        let mut size = first + signed.len();
        let mut coordinates: Vec<(usize, Option<usize>)> = Vec::new();
        for (unknown, &signed) in signed.iter().enumerate() {
            coordinates.push((first + unknown, signed.then_some(size)));
            size += usize::from(signed);
        }
        let mut edges = vec![vec![Rational::ZERO; size]; size - first];
        let mut rows = Vec::new();
        for (edge, coordinate) in edges.iter_mut().zip(first..) {
            (edge[first - 1], edge[coordinate]) = (Rational::ONE, Rational::ONE);
            rows.push(Row { constant: Rational::ZERO, factors: vec![(coordinate, Rational::ONE)] });
        }
        for (rank, weights) in objectives.iter().enumerate() {
            for (unknown, weight) in weights {
                let (positive, negative) = coordinates[*unknown];
                for coordinate in negative.into_iter().chain([positive]) {
                    edges[coordinate - first][rank] = weight.clone();
                }
            }
        }
        let apex = vec![Rational::ZERO; size];
        Simplex { apex, edges, rows, objectives: objectives.len(), coordinates }
    }

    /// Requires `row ≥ 0`.
    pub fn require(&mut self, row: &Row) {
        let mut factors = Vec::new();
        for (unknown, factor) in &row.factors {
            let (positive, negative) = self.coordinates[*unknown];
            factors.push((positive, factor.clone()));
            factors.extend(negative.map(|negative| (negative, -factor)));
        }
        self.rows.push(Row { constant: row.constant.clone(), factors });
    }

    /// The best values of the unknowns, if the rows so far leave any.
    pub fn solve(&mut self, budget: &Budget) -> Option<Vec<Rational>> {
        while let Some(row) = self.rows.iter().position(|row| row.at(&self.apex).is_negative()) {
            budget.check();
            self.pivot(row)?;
        }
        let value = |&(positive, negative): &(usize, Option<usize>)| match negative {
            Some(negative) => &self.apex[positive] - &self.apex[negative],
            None => self.apex[positive].clone(),
        };
        Some(self.coordinates.iter().map(value).collect())
    }

    /// The objectives at the last solution. More rows can only raise them.
    pub fn cost(&self) -> &[Rational] {
        &self.apex[..self.objectives]
    }

    /// Moves the apex onto a row that it violates, along the edge that costs least.
    fn pivot(&mut self, row: usize) -> Option<()> {
        let row = &self.rows[row];
        let slopes: Vec<Rational> = self.edges.iter().map(|edge| row.slope(edge)).collect();
        let cheaper = |&a: &usize, &b: &usize| {
            let pairs = self.edges[a].iter().zip(&self.edges[b]);
            let mut orders = pairs
                .filter(|(x, y)| !x.is_zero() || !y.is_zero())
                .map(|(x, y)| (x * &slopes[b]).cmp(&(y * &slopes[a])));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        };
        let chosen =
            (0..slopes.len()).filter(|&edge| slopes[edge].is_positive()).min_by(cheaper)?;
        let unit: Vec<Rational> = self.edges[chosen].iter().map(|x| x / &slopes[chosen]).collect();
        let support: Vec<usize> = (0..unit.len()).filter(|&at| !unit[at].is_zero()).collect();
        let subtract = |vector: &mut [Rational], times: &Rational| {
            support.iter().for_each(|&at| vector[at] = &vector[at] - &(times * &unit[at]));
        };
        let shortfall = row.at(&self.apex);
        subtract(&mut self.apex, &shortfall);
        for (edge, slope) in self.edges.iter_mut().zip(&slopes) {
            if !slope.is_zero() {
                subtract(edge, slope);
            }
        }
        self.edges[chosen] = unit;
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(constant: i64, factors: &[i64]) -> Row {
        let factors = factors.iter().map(|&factor| Rational::integer(factor)).enumerate();
        Row { constant: Rational::integer(constant), factors: factors.collect() }
    }

    /// An optimum in two unknowns lies where two of the rows and axes meet.
    #[test]
    fn the_optimum_is_the_best_vertex() {
        let mut random = fastrand::Rng::with_seed(9);
        let (mut feasible, mut infeasible) = (0, 0);
        for _ in 0..300 {
            let mut lines: Vec<[i64; 3]> =
                (0..4).map(|_| [(); 3].map(|()| random.i64(-5..=5))).collect();
            let mut simplex = Simplex::new(&[false, true], &[vec![(0, Rational::ONE)]]);
            lines.iter().for_each(|line| simplex.require(&row(line[0], &line[1..])));
            lines.push([0, 1, 0]);
            let rows: Vec<Row> = lines.iter().map(|line| row(line[0], &line[1..])).collect();
            lines.push([0, 0, 1]);
            let meet = |([c, a, b], [f, d, e]): ([i64; 3], [i64; 3])| {
                let determinant = Some(a * e - b * d).filter(|&value| value != 0)?;
                let part = |value: i64| Rational::new(value.into(), determinant.into());
                Some(vec![part(b * f - c * e), part(c * d - a * f)])
            };
            let pairs = lines.iter().flat_map(|&p| lines.iter().map(move |&q| (p, q)));
            let best = pairs
                .filter_map(meet)
                .filter(|point| rows.iter().all(|row| !row.at(point).is_negative()))
                .min_by_key(|point| (point[0].clone(), point[1].abs()));
            *if best.is_some() { &mut feasible } else { &mut infeasible } += 1;
            assert_eq!(simplex.solve(&Budget::default()), best, "{lines:?}");
        }
        assert!(feasible > 30 && infeasible > 30);
    }
}
