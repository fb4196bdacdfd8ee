//! Terms: a hash-consed arena whose constructors simplify.
//!
//! There is one kind of number. A term is an integer if its structure shows it, so no casts occur.
//! Every simplification here holds for all values of the symbols; those that need more go through
//! [`Facts`].

mod arithmetic;
mod boolean;
mod comparison;
mod expectation;
mod facts;
mod finite;
mod interval;
mod linear;
mod quote;
mod rewrite;
mod structure;
mod term;

pub use expectation::Expectation;
pub use facts::Facts;
pub use interval::{End, Interval};
pub use linear::Linear;
pub use rewrite::{Context, Rewriter, Substitution};
pub use term::{Binder, Extremum, Node, Relation, Term, TermMap, TermSet, Terms};
