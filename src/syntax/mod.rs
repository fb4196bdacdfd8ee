//! Text to syntax tree, and back.

pub mod ast;
mod errors;
mod lexer;
mod ops;
mod parser;
mod printer;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/syntax/grammar.rs"
);

pub use ops::{BinaryOp, Check, Choice, Direction, Quantifier, UnaryOp};
pub use parser::parse;
