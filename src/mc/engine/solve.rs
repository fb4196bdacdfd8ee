//! Solves a model one strongly connected component at a time, successors first.

use super::mdp::{INITIAL, Mdp, State};
use super::policy::{self, Move};
use crate::base::{Budget, Rational, Stop};
use crate::mc::automaton::{BLOCKED, DONE, ENDS, INFINITE};
use crate::syntax::Direction;
use crate::types::Value;

/// What a run is worth.
pub struct Objective {
    /// `Lower` minimises over the choices.
    pub direction: Direction,
    pub rewards: bool,
    pub done: Value,
    pub unexplored: Value,
    /// For a run that never ends: 0 and ∞ select the least and the greatest fixed point.
    pub divergence: Value,
}

/// Counts arithmetic, so that giving up on a lower bound does not depend on the machine.
pub struct Effort<'a> {
    budget: &'a Budget,
    allowed: u64,
    spent: u64,
    next_check: u64,
}

impl<'a> Effort<'a> {
    pub fn new(budget: &'a Budget, allowed: u64) -> Self {
        Effort { budget, allowed, spent: 0, next_check: 0 }
    }

    /// Raises [`Stop::NumberTooLarge`] once the allowance is spent.
    pub fn spend(&mut self, units: u64) {
        self.spent += units;
        if self.spent >= self.next_check {
            self.next_check = self.spent + 1024;
            self.budget.check();
            if self.spent > self.allowed {
                Stop::NumberTooLarge.raise();
            }
        }
    }

    /// `sum + a · b`
    pub fn add_product(&mut self, sum: &Rational, a: &Rational, b: &Rational) -> Rational {
        let result = if sum.is_zero() { a * b } else { sum + &(a * b) };
        let words = result.bits() / 64;
        self.spend(1 + 4 * words + words * words / 4);
        result
    }
}

/// The value of the initial state, if only the first `states` states count as explored.
pub fn solve(mdp: &Mdp, states: usize, objective: &Objective, effort: &mut Effort) -> Value {
    let _phase = tracing::info_span!("solve").entered();
    let count = ENDS + states;
    let mut solver = Solver {
        mdp,
        objective,
        effort,
        values: vec![None; count],
        readers: vec![0; count],
        position: vec![0; count],
    };
    solver.values[DONE] = Some(objective.done.clone());
    solver.values[BLOCKED] = Some(Value::ZERO);
    solver.values[INFINITE] = Some(Value::Infinity);
    solver.readers[INITIAL as usize] = 1;
    for target in (INITIAL..count as State).flat_map(|state| successors(mdp, state, count)) {
        solver.readers[target] += 1;
    }
    components(mdp, count, |component| solver.solve_component(component));
    solver.values.swap_remove(INITIAL as usize).expect("the initial state is solved last")
}

/// The explored states that `state` leads to, with repetitions.
fn successors(mdp: &Mdp, state: State, count: usize) -> impl Iterator<Item = usize> {
    let targets = mdp.transitions(mdp.moves(state)).iter().map(|(target, _)| *target as usize);
    targets.filter(move |target| (ENDS..count).contains(target))
}

/// Tarjan's algorithm, without recursion.
fn components(mdp: &Mdp, count: usize, mut found: impl FnMut(&[State])) {
    const UNSEEN: u32 = 0;
    const FINISHED: u32 = u32::MAX;
    // The least height on `open`, counting from 1, that each state is known to reach.
    let mut lowest = vec![UNSEEN; count];
    let mut open = vec![INITIAL];
    let mut path = vec![(INITIAL as usize, 1, successors(mdp, INITIAL, count))];
    lowest[INITIAL as usize] = 1;
    while let Some((state, height, remaining)) = path.last_mut() {
        let (state, height) = (*state, *height);
        match remaining.next() {
            Some(target) if lowest[target] == UNSEEN => {
                open.push(target as State);
                lowest[target] = open.len() as u32;
                path.push((target, lowest[target], successors(mdp, target as State, count)));
            }
            Some(target) => lowest[state] = lowest[state].min(lowest[target]),
            None => {
                path.pop();
                if lowest[state] == height {
                    let start = height as usize - 1;
                    found(&open[start..]);
                    open.drain(start..).for_each(|member| lowest[member as usize] = FINISHED);
                } else if let Some((parent, ..)) = path.last() {
                    lowest[*parent] = lowest[*parent].min(lowest[state]);
                }
            }
        }
    }
}

struct Solver<'a, 'b> {
    mdp: &'a Mdp,
    objective: &'a Objective,
    effort: &'a mut Effort<'b>,
    /// Of the solved states that still have readers. Exact values can be long.
    values: Vec<Option<Value>>,
    /// Transitions into each state from states that are not solved yet.
    readers: Vec<u32>,
    /// Within the component being solved.
    position: Vec<u32>,
}

impl Solver<'_, '_> {
    fn solve_component(&mut self, component: &[State]) {
        let (mdp, count) = (self.mdp, self.values.len());
        if let &[state] = component
            && successors(mdp, state, count).all(|target| target != state as usize)
        {
            let direction = self.objective.direction;
            let values = mdp.moves(state).map(|chosen| self.localise(0, chosen).gain);
            self.values[state as usize] =
                if direction == Direction::Lower { values.min() } else { values.max() };
            return self.release(component);
        }

        let mut moves = Vec::with_capacity(component.len());
        for (position, &state) in (0..).zip(component) {
            self.position[state as usize] = position;
        }
        for (position, &state) in (0..).zip(component) {
            moves.extend(mdp.moves(state).map(|chosen| self.localise(position, chosen)));
        }
        self.release(component);
        let wanted: Vec<bool> =
            component.iter().map(|&state| self.readers[state as usize] > 0).collect();
        let values = policy::solve(moves, &wanted, self.objective, self.effort);
        for ((&state, value), wanted) in component.iter().zip(values).zip(wanted) {
            self.values[state as usize] = value.filter(|_| wanted);
        }
    }

    /// A move, with the values of the states outside its component filled in.
    fn localise(&mut self, owner: u32, chosen: usize) -> Move {
        let reward = if self.objective.rewards { self.mdp.reward(chosen) } else { &Value::ZERO };
        let mut local =
            Move { owner, gain: reward.clone(), leaves: false, inner: Default::default() };
        for (target, chance) in self.mdp.transitions(chosen..chosen + 1) {
            let value = match self.values.get(*target as usize) {
                None => &self.objective.unexplored,
                Some(Some(value)) => value,
                Some(None) => {
                    local.inner.push((self.position[*target as usize], chance.clone()));
                    continue;
                }
            };
            local.leaves = true;
            local.gain = match (&local.gain, value) {
                (Value::Number(sum), Value::Number(value)) => {
                    Value::Number(self.effort.add_product(sum, chance, value))
                }
                _ => Value::Infinity,
            };
        }
        local
    }

    /// Drops the values that only this component still needed.
    fn release(&mut self, component: &[State]) {
        let (mdp, count) = (self.mdp, self.values.len());
        for target in component.iter().flat_map(|&state| successors(mdp, state, count)) {
            self.readers[target] -= 1;
            if self.readers[target] == 0 {
                self.values[target] = None;
            }
        }
    }
}
