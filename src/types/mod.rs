//! Names resolved and types checked: the typed tree, and what can be read off it.

mod eval;
mod expr;
mod program;
mod ty;
mod value;

pub use eval::{Evaluator, Interpretation};
pub use expr::{Builtin, Expr, ExprKind, Var};
pub use program::*;
pub use ty::Type;
pub use value::Value;
