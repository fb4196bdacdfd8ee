//! Z3: terms to SMT-LIB text, the text to Z3, and its answer back to values.
//!
//! Z3 gets the same text that `--smt-dir` writes, in a new context each time. An answer therefore
//! depends on nothing but its query, and the `z3` command replays it.

mod dag;
mod encode;
mod extrema;
mod functions;
mod lists;
mod probes;
mod reply;
mod script;
mod session;

pub use extrema::{is_decidable, localised};
pub use functions::FunctionEncoding;
pub use script::{Instantiation, Query, Script, Settings, Tactic};
pub use session::{Inspection, Job, Outcome, Reply, configure, version};
