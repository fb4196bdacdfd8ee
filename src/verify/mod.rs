//! Plans in, verdicts out.

mod counterexample;
mod obligation;
mod pool;
mod procedure;
mod project;
mod sanity;
mod slices;
mod switchboard;
mod verdict;

pub use counterexample::{Assignment, Blame, Counterexample, Sides};
pub use pool::run_in_order;
pub use procedure::{Settings, verify};
pub use project::Project;
pub use slices::{SliceMethod, SliceOptions};
pub use verdict::{Artifact, Found, Outcome, Verdict};
