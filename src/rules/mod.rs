//! Proof rules: from a typed procedure to obligations in the loop-free core language.

mod ast;
mod call;
pub mod core;
mod cwp;
mod entailment;
mod guardrails;
mod induction;
mod lowering;
mod omega;
mod origin;
mod ost;
mod past;
mod plan;
mod premise;
mod quote;
mod replay;
mod riemann;
pub mod slips;
mod strengthen;
mod unroll;
mod wlp;

pub use entailment::plan_entailments;
pub use guardrails::Approximation;
pub use origin::{Origin, Role};
pub use plan::{Obligation, Plan, Premise, combined, plan};
pub use quote::quote_obligation;
pub use replay::{Replay, Witness};
