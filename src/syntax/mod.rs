//! Text to syntax tree, and back.

pub mod ast;
mod errors;
mod lexer;
mod ops;
mod parser;
mod printer;
#[cfg(test)]
mod tests;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/syntax/grammar.rs"
);

pub use lexer::{Token, tokenize};
pub use ops::{BinaryOp, Check, Choice, Direction, Quantifier, UnaryOp};
pub use parser::parse;
