//! Verdicts and diagnostics as text. Nothing here prints.

mod diagnostics;
mod text;

pub use diagnostics::render_diagnostics;
pub use text::{render_outcome, summary};
