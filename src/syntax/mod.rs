//! Text to syntax tree, and back.

mod ops;

pub use ops::{BinaryOp, Check, Choice, Direction, Quantifier, UnaryOp};
