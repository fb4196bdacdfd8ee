//! Annotations for a model: right ones, nearly right ones and random ones.

use fastrand::Rng;

use super::chain::{FixedPoint, Value, ratio};
use super::model::{Model, table};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    Invariant,
    KInduction,
    Unroll,
    Omega,
    Ast,
    Past,
    Ost,
}

pub const RULES: [Rule; 7] = {
    use Rule::*;
    [Invariant, KInduction, Unroll, Omega, Ast, Past, Ost]
};

pub struct Annotation {
    pub text: String,
    /// The bound in each state that the rule gives if it accepts the annotation.
    pub promise: Vec<Value>,
}

pub struct Annotator<'a> {
    pub rng: &'a mut Rng,
    pub model: &'a Model,
    pub fixed_point: FixedPoint,
    pub upper: bool,
    /// Of `@unroll` and `@omega_invariant`, and whether it is written out.
    pub terminator: (Value, bool),
}

impl Annotator<'_> {
    pub fn annotate(&mut self, rule: Rule) -> Annotation {
        match rule {
            Rule::Invariant | Rule::KInduction => self.induction(rule),
            Rule::Unroll => self.unroll(),
            Rule::Omega => self.omega(),
            Rule::Ast => self.ast(),
            Rule::Past => self.past(),
            Rule::Ost => self.ost(),
        }
    }

    /// `values` as they are, or with a fault.
    pub fn nearly(&mut self, mut values: Vec<Value>) -> Vec<Value> {
        let rng = &mut *self.rng;
        let state = rng.usize(..values.len());
        let shift = ratio([-8, -1, 1, 8][rng.usize(..4)], 16);
        match rng.u8(..12) {
            0 | 1 => values[state] = values[state].map(|value| value + shift),
            2 => values.iter_mut().for_each(|value| *value = value.map(|value| value + &shift)),
            3 => values[state] = Value::Infinite,
            4 => values.fill_with(|| Value::of(rng.i64(0..6), 4)),
            _ => {}
        }
        values
    }

    /// A fixed point, at times the wrong one: it is inductive from both sides.
    fn some_fixed_point(&mut self) -> Vec<Value> {
        use FixedPoint::*;
        let own = self.fixed_point;
        let chosen = [own, own, own, Least, GreatestWithinOne, Greatest][self.rng.usize(..6)];
        self.nearly(self.model.solve(chosen))
    }

    /// A guess in place of each ∞, as if the loop ended.
    fn made_finite(&mut self, values: Vec<Value>) -> Vec<Value> {
        let guess = Value::of([0, 1, 100, 100][self.rng.usize(..4)], 1);
        let finite = |value| if value == Value::Infinite { guess.clone() } else { value };
        values.into_iter().map(finite).collect()
    }

    /// A bound on the expected number of iterations, each weighed by its reward.
    fn runtime(&self, weight: impl Fn(i64) -> i64) -> Vec<Value> {
        self.model.measuring(weight, 0).solve(FixedPoint::Least)
    }

    fn written_terminator(&self) -> String {
        let (value, written) = &self.terminator;
        if *written { format!(", {value}") } else { String::new() }
    }

    /// `t, Φ(t), Φ(Φ(t)), ..`
    fn iterates(&self, count: usize) -> Vec<Vec<Value>> {
        let start = vec![self.terminator.0.clone(); self.model.size()];
        std::iter::successors(Some(start), |last| Some(self.model.step(last))).take(count).collect()
    }

    fn induction(&mut self, rule: Rule) -> Annotation {
        let promise = self.some_fixed_point();
        let invariant = table("x", &promise);
        let text = match rule {
            Rule::Invariant => format!("@invariant({invariant})"),
            _ => format!("@k_induction({}, {invariant})", self.rng.u8(2..4)),
        };
        Annotation { text, promise }
    }

    fn unroll(&mut self) -> Annotation {
        let depth = self.rng.usize(0..5);
        let text = format!("@unroll({depth}{})", self.written_terminator());
        Annotation { text, promise: self.iterates(depth + 1).swap_remove(depth) }
    }

    fn omega(&mut self) -> Annotation {
        let length = self.rng.usize(1..4);
        let mut sequence = self.iterates(length + 1).split_off(1);
        let last = sequence.pop().expect("an iterate");
        let promise =
            if self.rng.u8(..3) == 0 { self.some_fixed_point() } else { self.nearly(last) };
        sequence.push(promise.clone());
        let tables: Vec<_> = sequence.iter().map(|values| table("x", values)).collect();
        let text =
            format!("@omega_invariant(n, {}{})", table("n", &tables), self.written_terminator());
        Annotation { text, promise }
    }

    fn ast(&mut self) -> Annotation {
        let runtime = self.runtime(|_| 1);
        let claims_all = self.rng.bool();
        let ends =
            |time: &Value| (claims_all || *time != Value::Infinite) != (self.rng.u8(..12) == 0);
        let invariant: Vec<bool> = runtime.iter().map(ends).collect();
        let variant = self.nearly(runtime);
        let variant = table("x", &self.made_finite(variant));
        // The expected runtime drops by 1 in some outcome, and none is rarer than 1/4.
        let progress = ["1, 1", "0, 1", "1/4, 0", "1/4, 2"].get(self.rng.usize(..12));
        let progress = progress.unwrap_or(&"1/4, 1");
        let text = format!("@ast({}, {variant}, v, {progress})", table("x", &invariant));
        let exits = self.model.exits().into_iter().zip(invariant);
        let least = exits.filter_map(|(exit, allowed)| exit.filter(|_| allowed)).min();
        Annotation { text, promise: vec![least.unwrap_or(Value::Infinite); self.model.size()] }
    }

    fn past(&mut self) -> Annotation {
        let counts_rewards = self.rng.u8(..4) > 0;
        let mut ranking =
            self.nearly(self.runtime(|reward| 1 + reward * i64::from(counts_rewards)));
        if self.rng.bool() {
            ranking = self.made_finite(ranking);
        }
        let exits = || self.model.exits().into_iter().flatten();
        let bound = |rank: &Value| match self.upper {
            true => exits().max().map(|exit| exit.plus(rank)),
            false => exits().min(),
        };
        let promise = ranking.iter().filter_map(bound).collect();
        Annotation { text: format!("@past({}, 1/2, 1)", table("x", &ranking)), promise }
    }

    fn ost(&mut self) -> Annotation {
        let fixed_point = [FixedPoint::Least, FixedPoint::GreatestWithinOne][self.rng.usize(..2)];
        let promise = self.nearly(self.model.solve(fixed_point));
        let promise = self.made_finite(promise);
        let mut runtime = self.runtime(|_| 1);
        if self.rng.bool() {
            runtime = self.made_finite(runtime);
        }
        let exits = self.model.exits().into_iter().map(|exit| exit.unwrap_or(Value::of(0, 1)));
        let post = if self.rng.bool() { promise.clone() } else { exits.collect() };
        let difference = [1, 1000, 1000][self.rng.usize(..3)];
        let [invariant, runtime, post] =
            [&promise, &runtime, &post].map(|values| table("x", values));
        Annotation { text: format!("@ost({invariant}, {runtime}, {difference}, {post})"), promise }
    }
}
