//! Model checking: the embedded engine, JANI, and Storm.

#[path = "../support/stormpy.rs"]
mod stormpy;
#[path = "../support/mod.rs"]
mod support;

mod checks;
mod differential;
mod engine;
mod generate;
mod jani;
mod launchers;
mod storm;
