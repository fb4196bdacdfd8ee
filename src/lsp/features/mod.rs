//! The answers to requests about a document. Nothing here changes state.

pub mod hints;
pub mod lenses;

pub const VERIFY_COMMAND: &str = "caesar.verify";
