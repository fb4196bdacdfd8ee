//! The answers to requests about a document. Nothing here changes state.

pub mod actions;
pub mod completion;
mod glossary;
pub mod hints;
pub mod hover;
pub mod lenses;
pub mod names;
pub mod symbols;
mod typing;

pub const VERIFY_COMMAND: &str = "caesar.verify";
