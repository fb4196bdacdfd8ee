//! Random loops over one variable `x`, as text and as equations.

use std::fmt::Display;

use fastrand::Rng;
use num_rational::BigRational;

use super::chain::{self, FixedPoint, Row, Value, ratio};

/// What a loop may contain besides coins.
#[derive(Clone, Copy)]
pub struct Features {
    pub rewards: bool,
    pub observe: bool,
    pub demonic: bool,
    pub angelic: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Coin {
    Flip,
    /// A continuous draw under `@riemann`.
    Real,
    /// Tails fails an `observe`.
    Observed,
}

#[derive(Clone)]
struct Move {
    reward: i64,
    coin: Coin,
    /// The probability of heads, in quarters.
    quarters: i64,
    heads: usize,
    tails: usize,
}

#[derive(Clone)]
enum State {
    /// The loop has ended, and what follows has this value.
    Exit(BigRational),
    /// One move, or a choice of two.
    Running { moves: Vec<Move>, angelic: bool },
}

/// The states are the values of `x`. The last stands for all larger ones too.
#[derive(Clone)]
pub struct Model {
    states: Vec<State>,
}

impl Move {
    fn random(rng: &mut Rng, from: usize, size: usize, features: Features) -> Move {
        let coin = match rng.u8(..12) {
            0 => Coin::Real,
            1..4 if features.observe => Coin::Observed,
            _ => Coin::Flip,
        };
        let reward = if features.rewards { rng.i64(0..3) } else { 0 };
        // Loops without cycles, and loops with traps, must both be common.
        let (heads, tails) = match rng.u8(..8) {
            0 => (from, from),
            1..4 => (rng.usize(..from), rng.usize(..from)),
            _ => (rng.usize(..size), rng.usize(..size)),
        };
        Move { reward, coin, quarters: rng.i64(1..4), heads, tails }
    }

    fn row(&self) -> Row {
        let mut edges = vec![(ratio(self.quarters, 4), self.heads)];
        if self.coin != Coin::Observed {
            edges.push((ratio(4 - self.quarters, 4), self.tails));
        }
        Row { gain: ratio(self.reward, 1), edges }
    }

    fn text(&self) -> String {
        let Move { reward, coin, quarters, heads, tails } = self;
        let reward = if *reward > 0 { format!("reward {reward}; ") } else { String::new() };
        let flip = format!("var c: Bool = flip({quarters}/4)");
        let branch = format!("{{ x = {heads} }} else {{ x = {tails} }}");
        match coin {
            Coin::Flip => format!("{reward}{flip}; if c {branch}"),
            Coin::Observed => format!("{reward}{flip}; observe(c); x = {heads}"),
            Coin::Real => format!(
                "{reward}var u: UReal; @riemann(4) u = unif_real(0, 4); if u < {quarters} {branch}"
            ),
        }
    }
}

impl Model {
    /// The first and the last state are exits, with these values.
    pub fn random(rng: &mut Rng, features: Features, exits: [BigRational; 2]) -> Model {
        let size = rng.usize(3..=5);
        let running = |from| {
            let angelic = rng.bool();
            let chooses = rng.bool() && if angelic { features.angelic } else { features.demonic };
            let moves = (0..=chooses.into()).map(|_: u8| Move::random(rng, from, size, features));
            State::Running { moves: moves.collect(), angelic }
        };
        let [first, last] = exits.map(State::Exit);
        let states = [first].into_iter().chain((1..size - 1).map(running)).chain([last]).collect();
        Model { states }
    }

    pub fn size(&self) -> usize {
        self.states.len()
    }

    /// The value after the loop in each exit.
    pub fn exits(&self) -> Vec<Option<Value>> {
        let value = |state: &State| match state {
            State::Exit(value) => Some(Value::Finite(value.clone())),
            State::Running { .. } => None,
        };
        self.states.iter().map(value).collect()
    }

    /// The loop that also stops in `state`, with the value 0.
    pub fn stopped_at(&self, state: usize) -> Model {
        let mut model = self.clone();
        model.states[state] = State::Exit(ratio(0, 1));
        model
    }

    /// The same runs with other rewards, one value for all exits, and the longest choices.
    pub fn measuring(&self, reward: impl Fn(i64) -> i64, exit: i64) -> Model {
        let mut model = self.clone();
        for state in &mut model.states {
            match state {
                State::Exit(value) => *value = ratio(exit, 1),
                State::Running { moves, angelic } => {
                    *angelic = true;
                    moves.iter_mut().for_each(|step| step.reward = reward(step.reward));
                }
            }
        }
        model
    }

    /// The equation of each state under the choices whose bits are set.
    fn rows(&self, choices: usize) -> Vec<Row> {
        let row = |(index, state): (usize, &State)| match state {
            State::Exit(value) => Row { gain: value.clone(), edges: Vec::new() },
            State::Running { moves, .. } => moves[choices >> index & 1].row(),
        };
        self.states.iter().enumerate().map(row).collect()
    }

    /// The best of what `values` gives under each positional strategy, for both players.
    fn optimum(&self, values: impl Fn(&[Row]) -> Vec<Value>) -> Vec<Value> {
        let strategies = |player: bool| {
            let owns = |index: &usize| matches!(&self.states[*index], State::Running { moves, angelic } if moves.len() > 1 && *angelic == player);
            let owned: usize = (0..self.size()).filter(owns).map(|index| 1 << index).sum();
            (0..=owned).filter(move |choices| choices & !owned == 0)
        };
        let pointwise = |pick: fn(Value, Value) -> Value| {
            move |a: Vec<Value>, b: Vec<Value>| {
                a.into_iter().zip(b).map(|(a, b)| pick(a, b)).collect()
            }
        };
        let answer = |demon| {
            let outcomes = strategies(true).map(|angel| values(&self.rows(demon | angel)));
            outcomes.reduce(pointwise(Value::max))
        };
        strategies(false).filter_map(answer).reduce(pointwise(Value::min)).expect("a strategy")
    }

    /// Positional strategies are optimal, except for a demon under [`FixedPoint::Greatest`].
    pub fn solve(&self, fixed_point: FixedPoint) -> Vec<Value> {
        self.optimum(|rows| chain::solve(rows, fixed_point))
    }

    /// The characteristic function of the loop.
    pub fn step(&self, values: &[Value]) -> Vec<Value> {
        self.optimum(|rows| rows.iter().map(|row| row.apply(values)).collect())
    }

    pub fn text(&self) -> String {
        let last = self.size() - 1;
        let case = |(index, state): (usize, &State)| {
            let State::Running { moves, angelic } = state else { return None };
            let blocks: Vec<_> =
                moves.iter().map(|step| format!("{{ {} }}", step.text())).collect();
            let choice = match (moves.len(), angelic) {
                (1, _) => "",
                (_, true) => "if ⊔ ",
                (_, false) => "if ⊓ ",
            };
            Some(format!("if x == {index} {{ {choice}{} }}", blocks.join(" else ")))
        };
        let cases: Vec<_> = self.states.iter().enumerate().filter_map(case).collect();
        format!("while 0 < x && x < {last} {{\n        {}\n    }}", cases.join("\n        else "))
    }
}

/// The expression that is `entries[var]`, or the last entry for a larger `var`.
pub fn table(var: &str, entries: &[impl Display]) -> String {
    let (last, others) = entries.split_last().expect("an entry");
    let case = |rest, (index, entry)| format!("ite({var} == {index}, {entry}, {rest})");
    others.iter().enumerate().rev().fold(last.to_string(), case)
}
