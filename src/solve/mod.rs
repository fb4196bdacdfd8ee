//! Deciding a goal: by case analysis where that is quick, and by a portfolio of Z3 queries.

mod calls;
mod case_analysis;
mod confirm;
mod elimination;
mod instances;
mod judge;
mod model;
mod options;
mod portfolio;
mod rounds;
mod small_world;
mod solver;
mod task;

pub use model::Model;
pub use options::Options;
pub use solver::{Answer, Problem, SKIPPED, Solver};
