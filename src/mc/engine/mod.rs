//! The embedded engine: explores the states, then solves for the exact value.

mod code;
mod elimination;
mod explore;
mod mdp;
mod policy;
mod solve;
mod states;

use super::Automaton;
use super::automaton::{Action, Payment};
use super::constants::Inputs;
use super::executable::{refusal, restriction};
use crate::base::{Budget, Rational, Stop};
use crate::rules::combined;
use crate::source::Diagnostic;
use crate::syntax::Direction;
use crate::types::{Calculus, Evaluator, Expr, Interpretation, Value};
use mdp::Mdp;
use solve::{Effort, Objective};

pub const DEFAULT_STATE_LIMIT: usize = 3_000_000;

#[derive(Clone, Copy)]
pub struct Limits {
    states: usize,
    bytes: usize,
    /// The arithmetic to spend on a lower bound.
    effort: u64,
}

impl Limits {
    /// A user who names a number of states gets more patience.
    pub fn new(states: Option<usize>) -> Limits {
        match states {
            Some(states) => Limits { states, bytes: usize::MAX, effort: 1 << 28 },
            None => Limits { states: DEFAULT_STATE_LIMIT, bytes: 1 << 30, effort: 1 << 23 },
        }
    }
}

/// The part of a cut-off model that is solved whatever it takes.
const SMALLEST_PART: usize = 256;

const ONE: Value = Value::Number(Rational::ONE);

pub enum Answer {
    /// A Boolean `pre` makes no claim about these inputs.
    Excluded,
    Solved(Solution),
}

pub struct Solution {
    /// Under which the value was computed. `@wlp` becomes `@uwlp` if the post exceeds 1.
    pub calculus: Calculus,
    /// `None` under `@cwp` if no run is known to pass the observations.
    pub value: Option<Value>,
    pub explored: usize,
    /// If states were left out: how many the value rests on. It is then a lower bound.
    pub cut_off_at: Option<usize>,
    pub claim: Claim,
}

/// How the value compares with the `pre`, whose value each variant holds.
pub enum Claim {
    Absent,
    Holds(Value),
    Fails(Value),
    /// A lower bound does not settle it.
    Open(Value),
    /// The `pre` has no value that can be computed.
    Unknown,
}

pub fn check(
    automaton: &Automaton,
    inputs: &Inputs,
    limits: Limits,
    budget: &Budget,
) -> Result<Answer, Diagnostic> {
    let proc = automaton.proc;
    let evaluate = |expr: &Expr| {
        Evaluator::new(automaton.program, Interpretation::default())
            .eval(expr, &|var| inputs.get(var).cloned())
    };
    let mut restrictions = proc.pres.iter().filter_map(|pre| restriction(pre, proc.direction));
    if restrictions.any(|admitted| evaluate(&admitted) == Some(Value::Bool(false))) {
        return Ok(Answer::Excluded);
    }

    let mut calculus = proc.calculus.unwrap_or(Calculus::Wp);
    if calculus == Calculus::Wlp && automaton.has_loops {
        let mut nodes = automaton.nodes.iter();
        if let Some(node) =
            nodes.rfind(|n| matches!(n.action, Action::Reward(_, Payment::Statement)))
        {
            return Err(refusal(node.span, "`reward` beside a loop under `@wlp`")
                .with_help("`@wlp` is for values up to 1; use `@wp`, `@ert` or `@uwlp`"));
        }
    }
    let mdp = explore::explore(automaton, inputs, limits, budget)?;
    if calculus == Calculus::Wlp && automaton.has_loops && mdp.post_exceeds_one {
        calculus = Calculus::Uwlp;
    }

    let solve = |states, effort| {
        value_of(&mdp, states, calculus, proc.direction, &mut Effort::new(budget, effort))
    };
    let explored = mdp.explored();
    let (value, cut_off_at) = match mdp.is_complete {
        true => (solve(explored, u64::MAX), None),
        false => {
            let (value, states) = largest_affordable(explored, limits.effort, solve);
            (value, Some(states))
        }
    };
    let claim = match evaluate(&combined(proc, &proc.pres)) {
        _ if proc.pres.is_empty() => Claim::Absent,
        Some(pre) => compare(pre, value.as_ref(), proc.direction, mdp.is_complete),
        None => Claim::Unknown,
    };
    Ok(Answer::Solved(Solution { calculus, value, explored, cut_off_at, claim }))
}

/// Solves ever larger parts of a cut-off model. Exact numbers grow with its depth, and any part
/// gives a lower bound.
fn largest_affordable<T>(
    explored: usize,
    effort: u64,
    solve: impl Fn(usize, u64) -> T,
) -> (T, usize) {
    let smaller = |&states: &usize| (states > SMALLEST_PART).then_some(states / 4);
    let mut sizes: Vec<usize> = std::iter::successors(Some(explored), smaller).collect();
    let smallest = sizes.pop().unwrap_or(explored);
    let mut best = (solve(smallest, u64::MAX), smallest);
    for states in sizes.into_iter().rev() {
        match Stop::catch(|| solve(states, effort)) {
            Ok(value) => best = (value, states),
            Err(Stop::NumberTooLarge) => break,
            Err(stop) => stop.raise(),
        }
    }
    best
}

/// The value if all but the first `states` states count as badly as they can.
fn value_of(
    mdp: &Mdp,
    states: usize,
    calculus: Calculus,
    direction: Direction,
    effort: &mut Effort,
) -> Option<Value> {
    let divergence = match calculus {
        Calculus::Wp | Calculus::Ert | Calculus::Cwp => Value::ZERO,
        Calculus::Wlp => ONE,
        Calculus::Uwlp => Value::Infinity,
    };
    let total = Objective {
        direction,
        rewards: true,
        done: Value::ZERO,
        unexplored: Value::ZERO,
        divergence,
    };
    let value = solve::solve(mdp, states, &total, effort);
    if calculus != Calculus::Cwp {
        return Some(value);
    }
    let mut evidence = |unexplored| {
        let wlp_of_one =
            Objective { direction, rewards: false, done: ONE, unexplored, divergence: ONE };
        solve::solve(mdp, states, &wlp_of_one, effort)
    };
    let least = evidence(Value::ZERO);
    if least == Value::ZERO {
        return None;
    }
    let most = if mdp.is_complete { least } else { evidence(ONE) };
    Some(value.times(&Value::Number(most.as_number()?.recip())))
}

fn compare(pre: Value, value: Option<&Value>, direction: Direction, exact: bool) -> Claim {
    let holds = match value {
        Some(value) => direction.pick(pre <= *value, pre >= *value),
        None => pre == direction.pick(Value::ZERO, Value::Infinity),
    };
    // A lower bound can prove a proc's claim, and refute a coproc's.
    let settled = exact || direction.pick(holds, !holds && value.is_some());
    match (settled, holds) {
        (false, _) => Claim::Open(pre),
        (true, true) => Claim::Holds(pre),
        (true, false) => Claim::Fails(pre),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Sources;
    use crate::{syntax, types};

    fn geometric(limits: Limits) -> Solution {
        let text = "proc p() -> (x: UInt) post x {
            x = 0; var b: Bool = flip(1/2); while b { x = x + 1; b = flip(1/2) }
        }";
        let (mut sources, mut errors, budget) = (Sources::default(), Vec::new(), Budget::default());
        let file = sources.add("test", text);
        let program =
            types::check(&[syntax::parse(&sources, file, false, &mut errors)], &mut errors);
        let automaton = Automaton::new(&program, &program.procs[0], false, &budget).unwrap();
        match check(&automaton, &Inputs::new(), limits, &budget) {
            Ok(Answer::Solved(solution)) => solution,
            _ => panic!("no solution"),
        }
    }

    #[test]
    fn less_memory_or_effort_gives_a_weaker_bound() {
        let limits = Limits::new(Some(4096));
        let full = geometric(limits);
        assert_eq!(full.cut_off_at, Some(4096));
        assert!(full.value < Some(ONE));
        let cramped = geometric(Limits { bytes: 10_000, ..limits });
        assert!(cramped.explored < 200 && cramped.value < full.value);
        let hurried = geometric(Limits { effort: 50_000, ..limits });
        assert_eq!((hurried.explored, hurried.cut_off_at), (4096, Some(1024)));
        assert!(hurried.value < full.value);
    }
}
