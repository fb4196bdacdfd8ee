//! Finding the statements that matter: a switch for each candidate, and a search over subsets.

mod probes;
mod search;
mod switches;

pub use probes::{Concern, probed};
pub use search::Search;
pub use switches::{Candidates, Purpose, Switch, switched};
