//! Runs the automaton from location to location, breadth first.

use super::code::{Code, CodeId};
use super::mdp::{Mdp, State, Transition};
use super::states::States;
use super::{Limits, ONE};
use crate::base::{Budget, Rational, deep};
use crate::mc::Automaton;
use crate::mc::automaton::{Action, ENDS, NodeId, Payment, Slot};
use crate::mc::constants::Inputs;
use crate::source::Diagnostic;
use crate::types::Value;

/// Beyond this, state numbers might not fit a [`State`].
const MAX_STATES: usize = State::MAX as usize / 2;

/// Nodes to run between two looks at the budget.
const CHECK_EVERY: u32 = 256;

/// Explores until no state is left, or the limit on states or on bytes is reached.
pub fn explore(
    automaton: &Automaton,
    inputs: &Inputs,
    limits: Limits,
    budget: &Budget,
) -> Result<Mdp, Diagnostic> {
    let _phase = tracing::info_span!("explore").entered();
    let mut code = Code::new(automaton, inputs);
    let nodes = &automaton.nodes;
    let operands =
        nodes.iter().map(|node| node.action.operand().map_or(0, |expr| code.compile(expr)));
    let operands = operands.collect();
    let live = |id: NodeId| match nodes[id].is_location {
        true => automaton.liveness.slots(id).collect(),
        false => Vec::new(),
    };
    let mut explorer = Explorer {
        automaton,
        budget,
        code,
        operands,
        states: States::new((0..nodes.len()).map(live).collect()),
        mdp: Mdp::new(),
        store: vec![None; automaton.variables.len()],
        overwritten: Vec::new(),
        reward: Value::ZERO,
        transitions: Vec::new(),
        nodes_run: 0,
    };
    explorer.states.number(automaton.entry, &explorer.store);
    loop {
        let (next, found) = (explorer.mdp.explored(), explorer.states.len());
        let bytes = explorer.states.bytes + explorer.mdp.bytes();
        if next == found || next >= limits.states || found > MAX_STATES || bytes > limits.bytes {
            explorer.mdp.is_complete = next == found;
            return Ok(explorer.mdp);
        }
        explorer.expand(next).map_err(|failed| explorer.code.explain(failed))?;
    }
}

struct Explorer<'a> {
    automaton: &'a Automaton<'a>,
    budget: &'a Budget,
    code: Code<'a>,
    /// By node, for those that have one.
    operands: Vec<CodeId>,
    states: States,
    mdp: Mdp,
    store: Vec<Option<Value>>,
    /// Earlier contents of the store, to go back to for the next outcome.
    overwritten: Vec<(Slot, Option<Value>)>,
    /// Of the move being built.
    reward: Value,
    transitions: Vec<Transition>,
    nodes_run: u32,
}

impl Explorer<'_> {
    fn expand(&mut self, state: usize) -> Result<(), CodeId> {
        let location = self.states.load(state, &mut self.store);
        let node = &self.automaton.nodes[location];
        let chooses = matches!(node.action, Action::Choose);
        for &start in if chooses { &node.next[..] } else { std::slice::from_ref(&location) } {
            self.follow(start, &Rational::ONE, !chooses)?;
            let reward = std::mem::replace(&mut self.reward, Value::ZERO);
            self.mdp.add_move(reward, &mut self.transitions);
        }
        self.mdp.finish_state();
        Ok(())
    }

    fn set(&mut self, slot: Slot, value: Option<Value>) {
        self.overwritten.push((slot, std::mem::replace(&mut self.store[slot], value)));
    }

    fn undo(&mut self, kept: usize) {
        for (slot, value) in self.overwritten.drain(kept..).rev() {
            self.store[slot] = value;
        }
    }

    /// Follows all paths from `at`, which is reached with probability `weight`, to the next
    /// locations. `departing` says that `at` is the location being left. The store is restored.
    fn follow(
        &mut self,
        mut at: NodeId,
        weight: &Rational,
        mut departing: bool,
    ) -> Result<(), CodeId> {
        let kept = self.overwritten.len();
        loop {
            self.nodes_run = self.nodes_run.wrapping_add(1);
            if self.nodes_run.is_multiple_of(CHECK_EVERY) {
                self.budget.check();
            }
            let node = &self.automaton.nodes[at];
            if !std::mem::take(&mut departing) && node.is_location || at < ENDS {
                let target =
                    if at < ENDS { at } else { ENDS + self.states.number(at, &self.store) };
                self.transitions.push((target as State, weight.clone()));
                break;
            }
            let operand = || self.code.run(self.operands[at], &self.store);
            let mut edge = 0;
            match &node.action {
                Action::Skip => {}
                Action::End | Action::Choose => unreachable!("these are locations"),
                Action::Assign(slot, _) => self.set(*slot, Some(operand()?)),
                Action::Unset(slot) => self.set(*slot, None),
                Action::Branch(_) => edge = usize::from(operand()? == Value::Bool(false)),
                Action::Reward(_, payment) => {
                    let amount = operand()?;
                    self.mdp.post_exceeds_one |= *payment == Payment::Post && amount > ONE;
                    self.reward = self.reward.plus(&amount.times(&Value::Number(weight.clone())));
                }
                Action::Flip(_) => match operand()? {
                    Value::Number(chance) if chance.is_zero() => edge = 1,
                    Value::Number(chance) if chance < Rational::ONE => {
                        let first = weight * &chance;
                        deep(|| self.follow(node.next[0], &first, false))?;
                        deep(|| self.follow(node.next[1], &(weight - &first), false))?;
                        break;
                    }
                    _ => {}
                },
                Action::Draw(slot, table) => {
                    for (value, chance) in table.iter() {
                        self.set(*slot, Some(Value::Number(value.clone())));
                        deep(|| self.follow(node.next[0], &(weight * chance), false))?;
                    }
                    break;
                }
            }
            at = node.next[edge];
        }
        self.undo(kept);
        Ok(())
    }
}
