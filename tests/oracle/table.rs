//! Expectations given by their value on each combination of input cells.

use fastrand::Rng;

use crate::evaluate::{State, updated};
use crate::syntax::*;
use crate::value::Value;
use crate::vp;

#[derive(Clone)]
pub struct Table {
    side: Side,
    /// The condition that is true in the rows, and nowhere else.
    domain: Expr,
    rows: Vec<(Expr, Value)>,
}

/// Ways to write the same bound; the verifier treats them differently.
#[derive(Clone, Copy)]
pub enum Style {
    IversonSum,
    IteChain,
    ClausePerRow,
}

impl Style {
    pub const ALL: [Style; 3] = [Style::IversonSum, Style::IteChain, Style::ClausePerRow];
}

impl Table {
    /// The exact value of `program`.
    pub fn of_program(program: &Program) -> Table {
        let mut rows = vec![(Vec::new(), State::new())];
        for input in &program.inputs {
            let refine = |(conditions, state): (Vec<Expr>, State)| {
                input.cells.iter().map(move |cell| {
                    let conditions = conditions.iter().chain([&cell.condition]).cloned().collect();
                    (conditions, updated(&state, input.var, cell.sample.clone()))
                })
            };
            rows = rows.into_iter().flat_map(refine).collect();
        }
        let value = vp::of_program(program);
        let in_cells = |input: &Input| Expr::any(input.cells.iter().map(|it| it.condition.clone()));
        Table {
            side: program.side,
            domain: Expr::all(program.inputs.iter().map(in_cells)),
            rows: rows.into_iter().map(|(all, state)| (Expr::all(all), value(&state))).collect(),
        }
    }

    /// Whether some value is neither 0 nor ∞.
    pub fn is_quantitative(&self) -> bool {
        self.rows.iter().any(|(_, value)| !value.is_zero() && *value != Value::Infinity)
    }

    /// Claims a little more in one row. `None` if no row can claim more.
    pub fn just_beyond(&self, rng: &mut Rng) -> Option<Table> {
        let strongest = self.side.dual().trivial_bound();
        let mut table = self.clone();
        let candidates = table.rows.iter_mut().filter(|(_, value)| *value != strongest);
        let (_, value) = rng.choice(candidates.collect::<Vec<_>>())?;
        *value = match (self.side, value.clone()) {
            (Side::Plain, value) => value + Value::fraction(1, 1_000_000),
            (Side::Co, Value::Infinity) => Value::integer(1_000_000),
            (Side::Co, value) => value * Value::fraction(999_999, 1_000_000),
        };
        Some(table)
    }

    /// Claims nothing in one row.
    pub fn with_gap(mut self, rng: &mut Rng) -> Table {
        let row = rng.usize(..self.rows.len());
        self.rows[row].1 = self.side.trivial_bound();
        self
    }

    /// Trivial outside of the rows.
    pub fn ite_chain(&self) -> Expr {
        let outside = Expr::constant(&self.side.trivial_bound());
        self.rows.iter().rfold(outside, |rest, (condition, value)| {
            condition.clone().ite(Expr::constant(value), rest)
        })
    }

    /// The `pre` clauses. Together they are trivial outside of the rows.
    pub fn clauses(&self, style: Style) -> Vec<Expr> {
        let rows = self.rows.iter().map(|(condition, it)| (condition.clone(), Expr::constant(it)));
        let embedded = self.domain.clone().unary(Unary::Embed);
        let domain = self.side.pick(embedded.clone(), embedded.unary(Unary::Negate));
        let weighted = |(condition, value): (Expr, Expr)| {
            condition.unary(Unary::Iverson).binary(Binary::Multiply, value)
        };
        match (style, self.side) {
            (Style::IteChain, _) => vec![self.ite_chain()],
            (Style::IversonSum, side) => {
                let sum = rows.map(weighted).reduce(|sum, term| sum.binary(Binary::Add, term));
                sum.into_iter().chain(side.pick(None, Some(domain))).collect()
            }
            (Style::ClausePerRow, Side::Plain) => rows
                .map(|(row, value)| row.unary(Unary::Embed).binary(Binary::Implies, value))
                .chain([domain])
                .collect(),
            (Style::ClausePerRow, Side::Co) => rows.map(weighted).chain([domain]).collect(),
        }
    }
}
