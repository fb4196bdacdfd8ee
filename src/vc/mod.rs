//! Verification conditions: from an obligation to formulas whose models are its counterexamples.

mod cases;
mod explain;
mod goals;
mod graph;
mod liveness;
mod optimisations;
mod path_facts;
mod sharing;
mod theory;
mod translate;
mod unfold;

pub use explain::explain;
pub use goals::{Goal, Goals, Inequality};
pub use optimisations::{Optimisation, Optimisations};
pub use theory::{Definition, Theory};
