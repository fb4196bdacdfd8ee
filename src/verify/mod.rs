//! Plans in, verdicts out.

mod counterexample;
mod obligation;
mod pool;
mod procedure;
mod project;
mod verdict;

pub use counterexample::{Assignment, Counterexample, Sides};
pub use pool::run_in_order;
pub use procedure::{Settings, verify};
pub use project::Project;
pub use verdict::{Artifact, Outcome, Verdict};
