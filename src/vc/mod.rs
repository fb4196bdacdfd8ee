//! Verification conditions: from an obligation to formulas whose models are its counterexamples.

mod cases;
mod explain;
mod goals;
mod graph;
mod instantiate;
mod liveness;
mod optimisations;
mod path_facts;
mod sharing;
mod theory;
mod translate;
mod unfold;
mod wrappers;

pub use explain::explain;
pub use goals::{Goal, Goals, Inequality};
pub use optimisations::{Optimisation, Optimisations};
pub use theory::{Definition, Theory};
