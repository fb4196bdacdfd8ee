//! The search for proof rules, invariants and bounds.
//!
//! Nothing here is trusted. A search ends in ordinary annotations, and the verdict is the one that
//! `rules` and `verify` give for them.

mod bound;
mod counters;
mod draft;
mod exprs;
mod facts;
mod family;
mod hints;
mod invariants;
mod parametric;
mod polynomial;
mod pre;
mod region;
mod search;
mod shape;
mod simplex;
mod synthesis;
mod template;
mod trace;

pub use bound::{Bounds, Inferred};
pub use search::verify;
