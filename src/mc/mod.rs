//! Model checking: the value of a procedure for concrete inputs, from its states.
//!
//! A typed procedure becomes a control-flow [`Automaton`]. The [`engine`] solves it exactly;
//! [`jani`] writes it for [`storm`] and other model checkers.

mod automaton;
mod constants;
pub mod engine;
mod executable;
pub mod jani;
mod liveness;
pub mod storm;

pub use automaton::Automaton;
pub use constants::{Constant, bind};
