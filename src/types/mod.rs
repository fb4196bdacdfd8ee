//! Names resolved and types checked: the typed tree, and what can be read off it.

mod check;
mod dependencies;
mod describe;
mod eval;
mod expr;
mod program;
mod quote;
mod ty;
mod value;

pub use check::check;
pub use dependencies::dependencies;
pub use describe::{describe, head_of};
pub use eval::{Evaluator, Interpretation};
pub use expr::{Builtin, Expr, ExprKind, Var};
pub use program::*;
pub use quote::{quote, quote_number, quote_param, quote_type};
pub use ty::Type;
pub use value::Value;
