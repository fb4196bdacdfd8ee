//! Counterexamples that Z3 cannot vouch for: its unconfirmed candidates, and small inputs. Both
//! are checked against the definitions themselves.

use super::calls::Computation;
use super::model::Model;
use crate::base::{Rational, Stop};
use crate::logic::{Node, Term, TermMap, Terms};
use crate::types::{Type, Value};
use crate::vc::Theory;

/// Unfoldings spent on one guess.
const UNFOLDINGS_PER_GUESS: usize = 2000;

/// What is left of `assertions` for the inputs of `model`, with all recursive calls computed.
/// `None` if that is false or cannot be computed.
pub fn residue(
    terms: &mut Terms,
    theory: &Theory,
    assertions: &[Term],
    model: &Model,
) -> Option<Term> {
    let pinned = pinned_inputs(terms, theory, model);
    let mut computation = Computation::new(theory, &pinned).with_at_most(UNFOLDINGS_PER_GUESS);
    let mut left = Vec::new();
    for &assertion in assertions {
        let computed = match Stop::catch(|| computation.rewrite(terms, assertion)) {
            Ok(Term::FALSE) | Err(Stop::NumberTooLarge) => return None,
            Ok(computed) => computed,
            Err(stop) => stop.raise(),
        };
        if terms.called_funcs(&[computed]).iter().any(|func| theory.definitions.contains_key(func))
        {
            return None;
        }
        left.push(computed);
    }
    Some(terms.all(left))
}

/// The inputs of `model` as terms. A recursive func without parameters is not ours to choose.
pub fn pinned_inputs(terms: &mut Terms, theory: &Theory, model: &Model) -> TermMap<Term> {
    model.constants(terms, |node| is_input(node) && !theory.defines(node))
}

/// Symbols and constants of domains.
pub fn is_input(node: &Node) -> bool {
    matches!(node, Node::Symbol { bound: false, .. })
        || matches!(node, Node::Apply(_, _, args) if args.is_empty())
}

/// Whether an axiom speaks of defined funcs alone. It then leaves nothing to choose: either the
/// definitions satisfy it, or the user's theory is contradictory.
pub fn is_lemma(terms: &Terms, theory: &Theory, axiom: Term) -> bool {
    let roots = theory.with_bodies(&[axiom]);
    let on_domains = terms
        .reachable(&[axiom], |_| true)
        .into_iter()
        .any(|part| terms.ty(part).domain().is_some());
    !on_domains
        && terms.called_funcs(&roots).iter().all(|func| theory.definitions.contains_key(func))
}

/// Seeded guesses that start with the smallest values and grow.
pub struct Guesses {
    random: fastrand::Rng,
    inputs: Vec<Term>,
    /// The constants of the formula, near which its truth tends to change.
    landmarks: Vec<Rational>,
    made: u64,
}

impl Guesses {
    pub fn new(terms: &Terms, theory: &Theory, assertions: &[Term]) -> Guesses {
        let parts = terms.reachable(&theory.with_bodies(assertions), |_| true);
        let inputs = parts.iter().copied().filter(|&part| is_input(&terms[part])).collect();
        let landmark = |&part: &Term| {
            if let Node::Bound(_, _, k) = &terms[part] { Some(k.clone()) } else { None }
        };
        Guesses {
            random: fastrand::Rng::with_seed(0),
            inputs,
            landmarks: parts.iter().filter_map(landmark).collect(),
            made: 0,
        }
    }

    /// Guesses until one satisfies the assertions, or `steps` are spent.
    pub fn search(
        &mut self,
        terms: &mut Terms,
        theory: &Theory,
        assertions: &[Term],
        steps: u64,
    ) -> Option<Model> {
        let end = terms.steps() + steps;
        while terms.steps() < end && (self.made == 0 || !self.inputs.is_empty()) {
            terms.step();
            let size = (self.made / 8).min(12) + self.made / 200;
            self.made += 1;
            let inputs = self.inputs.clone();
            let model = Model::exact(
                inputs
                    .into_iter()
                    .map(|input| (input, self.value(terms.ty(input), size)))
                    .collect(),
            );
            if holds(terms, theory, assertions, &model) {
                return Some(shrunk(terms, theory, assertions, model));
            }
        }
        None
    }

    fn value(&mut self, ty: &Type, size: u64) -> Value {
        let natural = Rational::from(self.random.u64(0..=size));
        let mut number = match ty {
            Type::Bool => return Value::Bool(self.random.bool()),
            Type::List(element) => {
                return Value::List(
                    (0..self.random.u64(0..=size.min(5)))
                        .map(|_| self.value(element, size))
                        .collect(),
                );
            }
            Type::Domain(_) => return Value::default_of(ty),
            Type::EUReal if self.random.u8(..8) == 0 => return Value::Infinity,
            _ if size >= 12 && !self.landmarks.is_empty() && self.random.u8(..4) == 0 => {
                let landmark = &self.landmarks[self.random.usize(..self.landmarks.len())];
                (&landmark.floor() + &Rational::integer(self.random.i64(-1..=1))).abs()
            }
            _ if ty.is_integer() || self.random.bool() => natural,
            _ => &natural / &Rational::from(self.random.u64(1..=size + 1)),
        };
        if !ty.is_unsigned() && self.random.bool() {
            number = -&number;
        }
        Value::Number(number)
    }
}

fn holds(terms: &mut Terms, theory: &Theory, assertions: &[Term], model: &Model) -> bool {
    terms.scratch(|terms| residue(terms, theory, assertions, model) == Some(Term::TRUE))
}

/// Moves each input towards 0 for as long as the assertions hold.
pub fn shrunk(terms: &mut Terms, theory: &Theory, assertions: &[Term], mut model: Model) -> Model {
    let mut inputs: Vec<Term> =
        model.values.keys().copied().filter(|&term| is_input(&terms[term])).collect();
    inputs.sort_unstable();
    let end = terms.steps() + 100_000;
    for input in inputs {
        while terms.steps() < end {
            let Value::Number(current) = model.values[&input].clone() else { break };
            let magnitude = current.abs();
            let smaller = [
                Rational::ZERO,
                Rational::ONE,
                (&magnitude / &Rational::integer(2)).floor(),
                &magnitude.ceil() - &Rational::ONE,
            ];
            let accepted = smaller
                .into_iter()
                .filter(|smaller| !smaller.is_negative() && *smaller < magnitude)
                .find_map(|smaller| {
                    let mut values: TermMap<Value> = model.values.clone();
                    values.insert(
                        input,
                        Value::Number(if current.is_negative() { -&smaller } else { smaller }),
                    );
                    Some(Model::exact(values))
                        .filter(|smaller| holds(terms, theory, assertions, smaller))
                });
            match accepted {
                Some(smaller) => model = smaller,
                None => break,
            }
        }
    }
    // What else the solver chose belongs to the old inputs.
    model.values.retain(|term, _| is_input(&terms[*term]));
    model
}
