//! A model in the user's terms, and the independent check that it is a counterexample.

use super::obligation::Conditions;
use crate::base::Stop;
use crate::logic::{Node, Term};
use crate::rules::{Replay, Role, Witness};
use crate::solve::Model;
use crate::source::Span;
use crate::syntax::Direction;
use crate::types::{Value, Var};
use crate::vc::{Goal, Inequality};

/// Comparisons and choices beyond this many get no values.
const MAX_EXPLAINED: usize = 200;

/// A place in the source, and its part in the result.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Blame {
    pub span: Span,
    pub message: String,
}

/// A variable or call, and its value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Assignment {
    pub name: String,
    pub value: String,
}

impl Assignment {
    /// `a = 1, b = 2`
    pub fn list(all: &[Assignment]) -> String {
        all.iter()
            .map(|Assignment { name, value }| format!("{name} = {value}"))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

/// The failed inequality: `bound` should be at most (`Lower`) or at least (`Upper`) `value`.
#[derive(Debug, Clone)]
pub struct Sides {
    pub direction: Direction,
    pub bound: (String, Value),
    pub value: (String, Value),
}

#[derive(Debug, Clone, Default)]
pub struct Counterexample {
    pub blame: Vec<Blame>,
    /// How many of the first of those are assumptions that are too weak, which no slice names.
    causes: usize,
    /// For a premise, the state in which it fails.
    pub inputs: Vec<Assignment>,
    pub in_premise: bool,
    /// The uninterpreted funcs, where they matter.
    pub functions: Vec<Assignment>,
    /// The variables at the invariant or assumption that fails. No run need reach this state.
    pub state: Vec<Assignment>,
    pub in_loop: bool,
    /// Missing if a side depends on a quantifier.
    pub sides: Option<Sides>,
    /// Whether irrational values are shown rounded.
    pub rounded: bool,
}

fn inequalities(goal: &Goal) -> impl Iterator<Item = &Inequality> {
    goal.comparisons.iter().take(MAX_EXPLAINED).chain([&goal.inequality])
}

/// The terms whose values explain a counterexample to `goal`.
pub(super) fn wanted_terms(conditions: &Conditions, goal: &Goal) -> Vec<Term> {
    let mut wanted: Vec<Term> = conditions.goals.inputs.iter().map(|(_, symbol)| *symbol).collect();
    for inequality in inequalities(goal) {
        let sides = [inequality.bound.value, inequality.value.value];
        wanted.extend(sides.iter().flat_map(|side| [side.infinite, side.value]));
        wanted
            .extend(inequality.state.iter().map(|(_, value)| *value).chain(inequality.loop_guard));
    }
    let choices = conditions.goals.choices().unwrap_or_default().iter().take(MAX_EXPLAINED);
    wanted.extend(choices.flat_map(|(_, symbols)| symbols.iter().flatten()));
    wanted
}

/// Panics if the exact evaluator finds that the obligation holds in the model's state.
pub(super) fn replay(conditions: &mut Conditions, model: &Model) {
    let verdict = Stop::catch(|| {
        let witness = witness(conditions, model)?;
        Replay::holds(conditions.program, conditions.obligation, &witness)
    });
    tracing::debug!(?verdict, "replay");
    assert!(verdict != Ok(Some(true)), "the exact evaluator does not confirm a counterexample");
}

pub(super) fn tells_equal_lists_apart(conditions: &mut Conditions, model: &Model) -> bool {
    let Conditions { terms, theory, .. } = conditions;
    let has_lists = model.values.values().any(|value| matches!(value, Value::List(_)));
    has_lists && matches!(Stop::catch(|| model.interpretation(terms, theory)), Ok(None))
}

fn witness(conditions: &mut Conditions, model: &Model) -> Option<Witness> {
    let Conditions { terms, theory, goals, .. } = conditions;
    let choices =
        goals.choices().filter(|choices| choices.len() <= MAX_EXPLAINED && !model.rounded)?;
    let input =
        |(var, symbol): &(Var, Term)| Some((var.clone(), model.values.get(symbol)?.clone()));
    let inputs = goals.inputs.iter().map(input).collect::<Option<_>>()?;
    let mut witness =
        Witness { inputs, functions: model.interpretation(terms, theory)?, ..Witness::default() };
    for (havoc, symbols) in choices {
        let value = |(var, symbol): (&Var, &Option<Term>)| match symbol {
            Some(symbol) => model.values.get(symbol).cloned(),
            None => Some(Value::default_of(&var.ty)),
        };
        let values = havoc.targets().iter().zip(symbols).map(value).collect::<Option<_>>()?;
        let known = witness.choices.entry(havoc.address()).or_default();
        if !known.contains(&values) {
            known.push(values);
        }
    }
    Some(witness)
}

impl Counterexample {
    pub(super) fn new(conditions: &mut Conditions, goal: &Goal, model: &Model) -> Counterexample {
        let mut inputs = conditions.goals.inputs.clone();
        inputs.retain(|(var, _)| !var.name.is_empty());
        let mut found = Counterexample {
            inputs: assignments(conditions, model, &inputs),
            rounded: model.rounded,
            ..Default::default()
        };
        // The inputs alone are a counterexample, so running out of time here loses only details.
        let _ = Stop::catch(|| found.explain(conditions, goal, model));
        found
    }

    /// Puts a slice in place of the one statement that failed first.
    pub(super) fn blame_slice(&mut self, slice: &[Blame]) {
        self.blame.truncate(self.causes);
        let new: Vec<Blame> =
            slice.iter().filter(|blame| !self.blame.contains(blame)).cloned().collect();
        self.blame.extend(new);
    }

    fn explain(&mut self, conditions: &mut Conditions, goal: &Goal, model: &Model) {
        self.functions = functions(conditions, model);
        let Conditions { terms, theory, .. } = conditions;
        let mut sides = |inequality: &Inequality| {
            let [bound, value] = [&inequality.bound, &inequality.value]
                .map(|side| model.expectation(terms, theory, side.value));
            bound
                .zip(value)
                .filter(|(bound, value)| inequality.direction.pick(bound > value, bound < value))
        };
        // A comparison that fails inside the value is the cause; the goal's own sides are its effect.
        let failed =
            inequalities(goal).find_map(|inequality| Some((inequality, sides(inequality)?)));
        let (inequality, values) = failed
            .map_or((&goal.inequality, None), |(inequality, values)| (inequality, Some(values)));

        let iterating = inequality
            .loop_guard
            .and_then(|guard| model.evaluate(terms, theory, &[guard]).pop()??.as_bool());
        let bound_role = inequality.bound.origin.as_ref().map(|origin| &origin.role);
        let value_origin =
            inequality.value.origin.as_ref().filter(|origin| origin.role != Role::Generated);
        self.in_loop = bound_role == Some(&Role::InvariantAssumed);
        if bound_role.is_some_and(|role| *role != Role::Pre) {
            let is_shown = |var: &Var| {
                !var.name.is_empty()
                    && !conditions.goals.inputs.iter().any(|(input, _)| input == var)
            };
            let state: Vec<_> =
                inequality.state.iter().filter(|(var, _)| is_shown(var)).cloned().collect();
            self.state = assignments(conditions, model, &state);
        }

        let cause = inequality.bound.origin.as_ref().and_then(|origin| {
            let message = match (&origin.role, iterating) {
                (Role::InvariantAssumed, Some(false)) => Role::INVARIANT_TOO_WEAK.into(),
                (Role::InvariantAssumed, Some(true)) if value_origin.is_none() => {
                    origin.failure()?
                }
                (role, _) if role.is_compared() => origin.failure()?,
                _ => return None,
            };
            Some(Blame { span: origin.span, message })
        });
        self.blame.extend(cause);
        self.causes = self.blame.len();
        self.blame.extend(
            value_origin
                .and_then(|origin| Some(Blame { span: origin.span, message: origin.failure()? })),
        );

        let named_bound = conditions.obligation.bound.as_ref().map(|(_, name)| (*name).to_owned());
        let bound_name =
            bound_role.map(Role::operand).or(named_bound).unwrap_or_else(|| "pre".into());
        let value_name = match (value_origin, iterating) {
            (Some(origin), _) if origin.role == Role::InvariantKept => {
                "its value one iteration later".into()
            }
            (Some(origin), _) if origin.role == Role::Written => "assertion".into(),
            (Some(origin), _) => origin.role.operand(),
            (None, Some(true)) => "its expected value one iteration later".into(),
            (None, Some(false)) => "value of what follows the loop".into(),
            (None, None) => final_side(conditions).unwrap_or_else(|| "expected value".into()),
        };
        self.sides = values.map(|(bound, value)| Sides {
            direction: inequality.direction,
            bound: (bound_name, bound),
            value: (value_name, value),
        });
    }
}

/// What a premise calls the value at its end.
fn final_side(conditions: &Conditions) -> Option<String> {
    let role = &conditions.obligation.body.last()?.origin.role;
    matches!(role, Role::Side(_)).then(|| role.operand())
}

fn assignments(
    conditions: &mut Conditions,
    model: &Model,
    variables: &[(Var, Term)],
) -> Vec<Assignment> {
    let Conditions { terms, theory, .. } = conditions;
    let wanted: Vec<Term> = variables.iter().map(|(_, term)| *term).collect();
    let values = Stop::catch(|| model.evaluate(terms, theory, &wanted));
    let values = values
        .unwrap_or_else(|_| wanted.iter().map(|term| model.values.get(term).cloned()).collect());
    let mut shown: Vec<_> = variables.iter().zip(values).collect();
    shown.sort_by_key(|((var, _), _)| var.span);
    let show = |((var, _), value): (&(Var, Term), Option<Value>)| {
        let value = match value {
            Some(Value::Number(packed)) if packed.is_negative() && var.ty.is_unsigned() => {
                Value::Infinity.to_string()
            }
            Some(value) => value.to_string(),
            None if var.ty.element().is_some() => "a long list".into(),
            None => "?".into(),
        };
        Assignment { name: var.name.clone(), value }
    };
    shown.into_iter().map(show).collect()
}

fn functions(conditions: &mut Conditions, model: &Model) -> Vec<Assignment> {
    let Conditions { program, terms, theory, .. } = conditions;
    if !model.values.keys().any(|&term| matches!(terms[term], Node::Apply(..))) {
        return Vec::new();
    }
    let mut points: Vec<_> =
        model.interpretation(terms, theory).unwrap_or_default().into_iter().collect();
    points.sort();
    let show = |((func, args), value): ((_, Vec<Value>), Value)| {
        let args: Vec<String> = args.iter().map(Value::to_string).collect();
        let func: crate::types::FuncId = func;
        Assignment {
            name: format!("{}({})", program[func].name, args.join(", ")),
            value: value.to_string(),
        }
    };
    points.into_iter().map(show).collect()
}
