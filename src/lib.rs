//! A deductive verifier for probabilistic programs.
//!
//! The modules are the stages of the pipeline, in order. Each imports only from those above it.

mod base;

mod source;

mod syntax;

mod types;

mod logic;

mod rules;

mod vc;

mod smt;

mod solve;

mod slicing;

mod mc;

mod verify;

mod infer;

mod report;

mod lsp;

mod cli;

#[cfg(fuzzing)]
pub mod fuzzing;

pub use cli::main;
