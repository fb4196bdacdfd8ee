//! What the user can say about solving.

use crate::smt::{FunctionEncoding, Inspection, Instantiation};
use crate::vc::Optimisations;

/// Where a field is `None`, several values are tried.
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub optimisations: Optimisations,
    pub encoding: Option<FunctionEncoding>,
    pub max_fuel: Option<u32>,
    pub no_synonyms: bool,
    pub instantiation: Option<Instantiation>,
    pub no_simplify: bool,
    pub seed: u32,
    pub rlimit: Option<u32>,
    pub inspection: Inspection,
    /// One short, deterministic attempt, for questions that may stay open.
    pub quick: bool,
    /// Whether each decision comes with its SMT-LIB text.
    pub keep_scripts: bool,
    pub compact_scripts: bool,
}
