//! The flags for model checking.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::args::{InputArgs, LimitArgs, LogArgs, seconds};
use super::model_checking::Fallback;
use super::terminal::err;
use crate::mc::storm::{self, Launcher};
use crate::mc::{Constant, engine, jani};

#[derive(Args)]
pub struct ModelCommandArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub model: ModelArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
    #[command(flatten)]
    pub log: LogArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Model checking")]
pub struct ModelArgs {
    /// Values of the inputs, such as n=5,p=1/3
    #[arg(
        long,
        visible_alias = "storm-constants",
        value_name = "NAME=VALUE",
        value_delimiter = ','
    )]
    pub constants: Vec<Constant>,
    #[arg(long, visible_alias = "storm-state-limit", value_name = "N", help = state_limit_help())]
    state_limit: Option<NonZeroUsize>,
    /// Write each procedure into this folder as PROC.jani
    #[arg(long, value_name = "DIR")]
    pub jani_dir: Option<PathBuf>,
    /// Leave a quantitative pre out of the JANI model
    #[arg(long)]
    jani_skip_quant_pre: bool,
    /// Make the inputs variables of the JANI model, not constants
    #[arg(long)]
    jani_no_constants: bool,
    /// Give the outputs no initial value in the JANI model
    #[arg(long)]
    jani_uninit_outputs: bool,
    /// Compute the value with Storm, not with the embedded engine
    #[arg(long, value_name = "HOW")]
    run_storm: Option<Launcher>,
    /// Let Storm compute with fractions, as the embedded engine always does
    #[arg(long)]
    storm_exact: bool,
    /// For computing each value, in place of --proc-timeout; 0 means none
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub storm_timeout: Option<Duration>,
}

fn state_limit_help() -> String {
    let default = engine::DEFAULT_STATE_LIMIT;
    format!(
        "Explore at most this many states, for a lower bound [default: {default}; none for Storm]"
    )
}

impl ModelArgs {
    pub fn engine_limits(&self) -> engine::Limits {
        engine::Limits::new(self.state_limit())
    }

    fn state_limit(&self) -> Option<usize> {
        self.state_limit.map(NonZeroUsize::get)
    }

    pub fn jani(&self) -> jani::Options {
        jani::Options {
            skip_quantitative_pre: self.jani_skip_quant_pre,
            inputs_are_variables: self.jani_no_constants,
            free_outputs: self.jani_uninit_outputs,
            define_constants: self.run_storm.is_none(),
        }
    }

    pub fn storm(&self) -> Option<storm::Options> {
        let launcher = self.run_storm?;
        Some(storm::Options { launcher, exact: self.storm_exact, state_limit: self.state_limit() })
    }

    /// Says which flags have no effect. `fallback` is `None` if no model is made at all.
    pub fn warn_of_idle_flags(&self, fallback: Option<Fallback>) {
        let (storm, folder) = (self.run_storm.is_some(), self.jani_dir.is_some());
        let exports = storm || folder || fallback == Some(Fallback::PrintJani);
        let computes = storm || (!folder && fallback == Some(Fallback::RunEngine));
        let flags = [
            ("--jani-skip-quant-pre", self.jani_skip_quant_pre, exports),
            ("--jani-no-constants", self.jani_no_constants, exports),
            ("--jani-uninit-outputs", self.jani_uninit_outputs, exports),
            ("--storm-exact", self.storm_exact, computes),
            ("--storm-timeout", self.storm_timeout.is_some(), computes),
            ("--state-limit", self.state_limit.is_some(), computes),
        ];
        for (flag, _, _) in flags.into_iter().filter(|&(_, given, used)| given && !used) {
            let reason = if flag.starts_with("--jani") {
                "no JANI is written"
            } else {
                "no value is computed"
            };
            err(&format!("Warning: `{flag}` has no effect, since {reason}\n"));
        }
    }

    /// Whether the flags ask `verify` to check models too.
    pub fn are_given(&self) -> bool {
        self.jani_dir.is_some()
            || self.run_storm.is_some()
            || self.state_limit.is_some()
            || !self.constants.is_empty()
    }
}
