//! The values of one strongly connected component with a cycle, by policy iteration.
//!
//! A policy is *proper* if it leaves the component with probability 1. Staying for ever without
//! reward becomes a move of its own that leaves, so only proper policies need comparing. Strict
//! improvement keeps a policy proper, unless it finds a cycle that collects reward for ever.

use std::cmp::Ordering::{Greater, Less};
use std::collections::VecDeque;

use smallvec::SmallVec;

use super::elimination::{self, Equation};
use super::solve::{Effort, Objective};
use crate::base::Rational;
use crate::syntax::Direction;
use crate::types::Value;

/// States are numbered within the component.
pub struct Move {
    pub owner: u32,
    /// The reward, plus the expected value over the transitions that leave the component.
    pub gain: Value,
    pub leaves: bool,
    pub inner: SmallVec<[(u32, Rational); 2]>,
}

impl Move {
    fn equation(&self) -> Option<Equation> {
        Some(Equation {
            constant: self.gain.as_number()?.clone(),
            terms: self.inner.iter().cloned().collect(),
        })
    }

    fn is_idle(&self) -> bool {
        !self.leaves && self.gain == Value::ZERO
    }
}

/// The values of at least the `wanted` states. `moves` are in order of their owners.
pub fn solve(
    moves: Vec<Move>,
    wanted: &[bool],
    objective: &Objective,
    effort: &mut Effort,
) -> Vec<Option<Value>> {
    let count = wanted.len();
    let everywhere = |value: &Value| vec![Some(value.clone()); count];
    let has_choices = moves.len() > count;
    let greatest = objective.divergence == Value::Infinity;
    // Unless a minimiser avoids it, each state reaches each move, and ∞ on a cycle is a fixed point.
    if (!has_choices || objective.direction == Direction::Upper)
        && (greatest || moves.iter().any(|step| step.gain == Value::Infinity))
    {
        return everywhere(&Value::Infinity);
    }
    if moves.iter().all(Move::is_idle) {
        return everywhere(&objective.divergence);
    }
    let values = match has_choices {
        true => Component::new(moves, count).optimise(objective, effort),
        false => {
            let equations = moves.into_iter().filter_map(|step| step.equation()).collect();
            let values = elimination::solve(equations, wanted, effort);
            values.map(|values| values.into_iter().map(|value| value.map(Value::Number)).collect())
        }
    };
    values.unwrap_or_else(|| everywhere(&Value::Infinity))
}

struct Component {
    moves: Vec<Move>,
    /// For each state, the moves that can lead to it.
    incoming: Vec<SmallVec<[usize; 2]>>,
}

impl Component {
    fn new(moves: Vec<Move>, count: usize) -> Component {
        let mut incoming = vec![SmallVec::new(); count];
        for (index, step) in moves.iter().enumerate() {
            step.inner.iter().for_each(|(target, _)| incoming[*target as usize].push(index));
        }
        Component { moves, incoming }
    }

    fn owner(&self, step: usize) -> usize {
        self.moves[step].owner as usize
    }

    /// `None` if the maximiser can collect reward for ever.
    fn optimise(
        mut self,
        objective: &Objective,
        effort: &mut Effort,
    ) -> Option<Vec<Option<Value>>> {
        let greatest = objective.divergence == Value::Infinity;
        if !greatest {
            self.offer_divergence(&objective.divergence);
        }
        let mut usable: Vec<bool> =
            self.moves.iter().map(|step| step.gain != Value::Infinity).collect();
        let mut policy = self.proper_policy(&mut usable, greatest, effort);
        let all = vec![true; policy.len()];
        loop {
            // No usable move leads to a state without a policy, so any equation does for those.
            let equation = |chosen: &Option<usize>| {
                chosen.and_then(|step| self.moves[step].equation()).unwrap_or_else(Equation::zero)
            };
            let values = elimination::solve(policy.iter().map(equation).collect(), &all, effort)?;
            let values: Vec<Rational> = values.into_iter().flatten().collect();
            let mut best = values.clone();
            let mut improved = false;
            for (index, step) in self.moves.iter().enumerate() {
                let owner = step.owner as usize;
                let is_rival = usable[index] && policy[owner] != Some(index);
                let Some(gain) = step.gain.as_number().filter(|_| is_rival) else { continue };
                let value = step.inner.iter().fold(gain.clone(), |sum, (target, chance)| {
                    effort.add_product(&sum, chance, &values[*target as usize])
                });
                if value.cmp(&best[owner]) == objective.direction.pick(Less, Greater) {
                    (best[owner], policy[owner], improved) = (value, Some(index), true);
                }
            }
            if !improved {
                let value = |(value, chosen): (_, Option<_>)| {
                    Some(chosen.map_or(Value::Infinity, |_| Value::Number(value)))
                };
                return Some(values.into_iter().zip(policy).map(value).collect());
            }
        }
    }

    /// Gives each state that can stay for ever without reward a move that leaves with `worth`.
    fn offer_divergence(&mut self, worth: &Value) {
        let mut idle: Vec<bool> = self.moves.iter().map(Move::is_idle).collect();
        let can_stay = self.close(&mut idle);
        for (owner, _) in (0..).zip(can_stay).filter(|(_, can_stay)| *can_stay) {
            self.moves.push(Move {
                owner,
                gain: worth.clone(),
                leaves: true,
                inner: SmallVec::new(),
            });
        }
    }

    /// Drops from `kept` the moves that can lead to a state with no kept move, until there are
    /// none. Returns which states still have one.
    fn close(&self, kept: &mut [bool]) -> Vec<bool> {
        let mut left = vec![0_u32; self.incoming.len()];
        (0..kept.len()).filter(|&step| kept[step]).for_each(|step| left[self.owner(step)] += 1);
        let mut lost: Vec<usize> = (0..left.len()).filter(|&state| left[state] == 0).collect();
        while let Some(state) = lost.pop() {
            for &step in &self.incoming[state] {
                if std::mem::take(&mut kept[step]) {
                    let owner = self.owner(step);
                    left[owner] -= 1;
                    lost.extend((left[owner] == 0).then_some(owner));
                }
            }
        }
        left.into_iter().map(|moves| moves > 0).collect()
    }

    /// A proper policy for the states that have one; the others are worth ∞. Moves that risk
    /// those become unusable. For the greatest fixed point a state must be able to leave `surely`,
    /// within a bounded number of steps.
    fn proper_policy(
        &self,
        usable: &mut [bool],
        surely: bool,
        effort: &mut Effort,
    ) -> Vec<Option<usize>> {
        loop {
            effort.spend(self.moves.len() as u64);
            self.close(usable);
            // How many more targets of each move must get a policy before it leads out.
            let needed =
                |step: &Move| if surely { step.inner.len() } else { usize::from(!step.leaves) };
            let mut missing: Vec<usize> = self.moves.iter().map(needed).collect();
            let mut ready: VecDeque<usize> =
                (0..missing.len()).filter(|&step| missing[step] == 0).collect();
            let mut policy = vec![None; self.incoming.len()];
            while let Some(step) = ready.pop_front() {
                let owner = self.owner(step);
                if usable[step] && policy[owner].is_none() {
                    policy[owner] = Some(step);
                    for &earlier in &self.incoming[owner] {
                        ready.extend((missing[earlier] == 1).then_some(earlier));
                        missing[earlier] = missing[earlier].saturating_sub(1);
                    }
                }
            }
            let mut stable = true;
            for step in (0..usable.len()).filter(|&step| policy[self.owner(step)].is_none()) {
                stable &= !std::mem::take(&mut usable[step]);
            }
            if stable {
                return policy;
            }
        }
    }
}
