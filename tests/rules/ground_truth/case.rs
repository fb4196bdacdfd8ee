//! One random procedure, and whether its claim is true.

use fastrand::Rng;
use num_traits::Zero;

use super::annotation::{Annotator, RULES, Rule};
use super::chain::FixedPoint::{self, Greatest, GreatestWithinOne, Least};
use super::chain::{Value, ratio};
use super::model::{Features, Model, table};

pub struct Case {
    pub text: String,
    /// The annotations that a proof of this case exercises.
    pub labels: Vec<String>,
    /// `None` for a quotient whose divisor is 0: no bound on it may verify.
    pub truth: Option<Value>,
    pub claim: Value,
    pub upper: bool,
}

/// The parts of a procedure that fix its meaning.
struct Setting {
    rule: Rule,
    calculus: &'static str,
    upper: bool,
    fixed_point: FixedPoint,
    terminator: (Value, bool),
}

fn start_of(fixed_point: FixedPoint) -> Value {
    match fixed_point {
        Least => Value::of(0, 1),
        GreatestWithinOne => Value::of(1, 1),
        Greatest => Value::Infinite,
    }
}

impl Setting {
    fn random(rng: &mut Rng) -> Setting {
        let rule = RULES[rng.usize(..RULES.len())];
        let calculus = ["", "@wp", "@ert", "@wlp", "@uwlp", "@cwp"][rng.usize(..6)];
        // Mostly the direction in which the rule is a proof.
        let greatest = matches!(calculus, "@wlp" | "@uwlp");
        let proving = match rule {
            Rule::Ast | Rule::Ost => false,
            _ if calculus.is_empty() || rule == Rule::Past => rng.bool(),
            Rule::Invariant | Rule::KInduction => !greatest,
            _ => greatest,
        };
        let upper = proving != (rng.u8(..4) == 0);
        let written =
            (rng.u8(..3) == 0).then(|| [Least, GreatestWithinOne, Greatest][rng.usize(..3)]);
        let fixed_point = match (calculus, rule) {
            ("@wlp", _) => GreatestWithinOne,
            ("@uwlp", _) => Greatest,
            ("", Rule::Invariant | Rule::KInduction) if !upper => Greatest,
            ("", Rule::Unroll | Rule::Omega) => {
                written.unwrap_or(if upper { Greatest } else { Least })
            }
            _ => Least,
        };
        let terminator = (start_of(written.unwrap_or(fixed_point)), written.is_some());
        Setting { rule, calculus, upper, fixed_point, terminator }
    }

    /// What the rule covers and the model can solve.
    fn features(&self, rng: &mut Rng) -> Features {
        let chooses = self.calculus != "@cwp" && self.rule != Rule::Ost;
        Features {
            rewards: self.fixed_point != GreatestWithinOne && rng.bool(),
            observe: !matches!(self.rule, Rule::Ast | Rule::Past | Rule::Ost),
            demonic: chooses && self.fixed_point != Greatest,
            angelic: chooses && self.rule != Rule::Ast,
        }
    }
}

impl Case {
    pub fn random(rng: &mut Rng, name: &str) -> Case {
        let setting = Setting::random(rng);
        let features = setting.features(rng);
        let Setting { rule, calculus, upper, fixed_point, terminator } = setting;

        // After the loop, `x` is reset with the probability `reset`.
        let largest_post = if fixed_point == GreatestWithinOne { 4 } else { 8 };
        let posts = [(); 2].map(|()| ratio(rng.i64(0..=largest_post), 4));
        let reset = ratio(rng.i64(0..2), 2);
        let last_exit = &reset * &posts[0] + (ratio(1, 1) - &reset) * &posts[1];
        let model = Model::random(rng, features, [posts[0].clone(), last_exit]);
        let mut start = rng.usize(1..model.size() - 1);
        // Rules go wrong where the fixed points differ, so prefer a state that may diverge.
        let runtime = model.measuring(|_| 1, 0).solve(Least);
        if let Some(diverging) = runtime.iter().position(|time| *time == Value::Infinite) {
            start = if rng.bool() { diverging } else { start };
        }

        let mut labels = vec![format!("{rule:?}")];
        let mut annotations = Vec::new();
        let mut annotated = model.clone();
        let stop = rng.usize(1..model.size() - 1);
        if stop != start && rng.u8(..if upper { 6 } else { 2 }) == 0 {
            annotated = model.stopped_at(stop);
            annotations.push(format!("@strengthen(x != {stop})"));
            labels.push("@strengthen".into());
        }
        let mut annotator = Annotator { rng, model: &annotated, fixed_point, upper, terminator };
        let annotation = annotator.annotate(rule);
        annotations.push(annotation.text);
        let mut truth = Some(model.solve(fixed_point).swap_remove(start));
        let mut promise = annotation.promise[start].clone();

        if calculus == "@cwp" {
            let evidence = model.measuring(|_| 0, 1).solve(GreatestWithinOne);
            if (upper && rule != Rule::Unroll) || annotator.rng.u8(..4) == 0 {
                let invariant = table("x", &annotator.nearly(evidence.clone()));
                annotations.insert(0, format!("@evidence({invariant})"));
            }
            match &evidence[start] {
                Value::Finite(divisor) if !divisor.is_zero() => {
                    truth = truth.map(|truth| truth.map(|value| value / divisor));
                    if upper {
                        promise = promise.map(|value| value / divisor);
                    }
                }
                _ => truth = None,
            }
        }
        labels.push(format!("{calculus} {}", if upper { "coproc" } else { "proc" }));

        let beyond = ratio(if upper { -1 } else { 1 }, 1000);
        let claim = match (rng.u8(..8), &truth) {
            (0, Some(truth)) => truth.clone(),
            (1 | 2, Some(Value::Infinite)) if upper => Value::of(1000, 1),
            (1 | 2, Some(truth)) => truth.map(|value| value + beyond),
            (3, _) => promise.map(|value| value + beyond),
            _ => promise,
        };
        let text = format!(
            "{} {name}() -> (x: UInt)\n    pre {claim}\n    post ite(x == 0, {}, {})\n{{\n    \
             x = {start}\n    {}\n    {}\n    var reset: Bool = flip({reset})\n    \
             if reset {{ x = 0 }}\n}}\n",
            labels[labels.len() - 1],
            posts[0],
            posts[1],
            annotations.join("\n    "),
            model.text(),
        );
        Case { text, labels, truth, claim, upper }
    }

    pub fn is_trivial(&self) -> bool {
        self.claim == if self.upper { Value::Infinite } else { Value::of(0, 1) }
    }

    pub fn holds(&self) -> Option<bool> {
        let compare = |truth| if self.upper { truth <= &self.claim } else { &self.claim <= truth };
        self.truth.as_ref().map(compare)
    }
}
