//! An explicit Markov decision process with rewards.

use std::ops::Range;

use crate::base::Rational;
use crate::mc::automaton::ENDS;
use crate::types::Value;

/// The first states are the ends of the automaton, under the same numbers. The others follow in
/// breadth-first order.
pub type State = u32;

pub const INITIAL: State = ENDS as State;

/// A target, and a probability above 0.
pub type Transition = (State, Rational);

pub struct Mdp {
    /// Where the moves of each explored state start, and where the last ones end.
    first_move: Vec<usize>,
    /// Likewise for the transitions of each move.
    first_transition: Vec<usize>,
    rewards: Vec<Value>,
    transitions: Vec<Transition>,
    /// Whether every state that a transition leads to was explored.
    pub is_complete: bool,
    pub post_exceeds_one: bool,
}

impl Mdp {
    pub fn new() -> Mdp {
        Mdp {
            first_move: vec![0; ENDS + 1],
            first_transition: vec![0],
            rewards: Vec::new(),
            transitions: Vec::new(),
            is_complete: false,
            post_exceeds_one: false,
        }
    }

    /// Adds a move to the state being explored, and leaves `transitions` empty.
    pub fn add_move(&mut self, reward: Value, transitions: &mut Vec<Transition>) {
        transitions.sort_unstable_by_key(|transition| transition.0);
        transitions.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 = &kept.1 + &later.1;
            }
            same
        });
        self.transitions.append(transitions);
        self.first_transition.push(self.transitions.len());
        self.rewards.push(reward);
    }

    pub fn finish_state(&mut self) {
        self.first_move.push(self.rewards.len());
    }

    /// Not counting the ends.
    pub fn explored(&self) -> usize {
        self.first_move.len() - ENDS - 1
    }

    /// An estimate of the memory in use.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.transitions[..]) + size_of_val(&self.rewards[..])
    }

    pub fn moves(&self, state: State) -> Range<usize> {
        self.first_move[state as usize]..self.first_move[state as usize + 1]
    }

    /// The expected reward of taking a move.
    pub fn reward(&self, chosen: usize) -> &Value {
        &self.rewards[chosen]
    }

    pub fn transitions(&self, moves: Range<usize>) -> &[Transition] {
        &self.transitions[self.first_transition[moves.start]..self.first_transition[moves.end]]
    }
}
