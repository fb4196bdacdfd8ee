//! Verdicts and diagnostics as text. Nothing here prints.

mod diagnostics;
mod explanation;
mod json;
mod junit;
mod model_checking;
mod text;

pub use diagnostics::render_diagnostics;
pub use explanation::render_explanation;
pub use json::JsonReport;
pub use junit::JunitReport;
pub use model_checking::{render_answer, render_storm_results};
pub use text::{render_inferred, render_outcome, summary, values};
