//! The flags, and the settings that they stand for.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use regex_lite::Regex;

use super::model_args::ModelArgs;
use super::output::Format;
use crate::smt::{FunctionEncoding, Inspection, Instantiation};
use crate::vc::{Optimisation, Optimisations};
use crate::verify::{SliceMethod, SliceOptions};
use crate::{solve, verify};

/// The time for each procedure if no flag sets a limit.
const DEFAULT_PROC_TIMEOUT: Duration = Duration::from_secs(30);

#[derive(Args)]
pub struct VerifyArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
    #[command(flatten)]
    pub results: ResultArgs,
    #[command(flatten)]
    pub encoding: EncodingArgs,
    #[command(flatten)]
    pub slicing: SlicingArgs,
    #[command(flatten)]
    pub inspection: InspectionArgs,
    #[command(flatten)]
    pub model: ModelArgs,
    #[command(flatten)]
    pub log: LogArgs,
}

#[derive(Args)]
pub struct InferArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
    #[command(flatten)]
    pub log: LogArgs,
}

impl InferArgs {
    pub fn settings(&self) -> verify::Settings {
        let solver = solve::Options { rlimit: self.limits.rlimit, ..Default::default() };
        verify::Settings { solver, time_limit: self.limits.per_procedure(), ..Default::default() }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct InputArgs {
    /// Files that share one namespace; `-` is standard input, and a folder means each .heyvl file
    /// below it on its own
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Read each file as the body of a proc without specification
    #[arg(short, long)]
    pub raw: bool,
    /// Only the procedures whose FILE::NAME or NAME matches
    #[arg(short, long, value_name = "REGEX")]
    pub filter: Option<Regex>,
    /// Treat warnings as errors
    #[arg(long)]
    pub werr: bool,
    /// `new` and `both` name the one grammar there is
    #[arg(long, value_name = "new|both", value_parser = grammar)]
    parser: Option<()>,
}

fn grammar(name: &str) -> Result<(), String> {
    match name {
        "new" | "both" => Ok(()),
        "old" => Err("there is no old parser; drop the flag, and put parentheses where the file relied on its precedences".into()),
        _ => Err("expected `new` or `both`".into()),
    }
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// For the whole run; 0 means none
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// For each procedure; 0 means none [default: 30 without --timeout]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    proc_timeout: Option<Duration>,
    /// Memory for the whole run; 0 means no limit
    #[arg(long, value_name = "MB", default_value_t = 8192)]
    pub mem: usize,
    /// Z3's deterministic budget for each query
    #[arg(long, value_name = "N")]
    pub rlimit: Option<u32>,
    /// Procedures to work on at once [default: all cores]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "expected a number of seconds, such as 30 or 0.5".into())
}

impl LimitArgs {
    pub fn jobs(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }

    pub fn per_procedure(&self) -> Option<Duration> {
        let default = self.timeout.is_none().then_some(DEFAULT_PROC_TIMEOUT);
        self.proc_timeout.or(default).filter(|limit| !limit.is_zero())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Encoding")]
pub struct EncodingArgs {
    /// How Z3 sees recursive funcs [default: fuel-param, then the others]
    #[arg(long, visible_alias = "fe", value_name = "ENCODING")]
    function_encoding: Option<FunctionEncoding>,
    /// Unfoldings of a recursive func under the fuel encodings [default: 2]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=1000))]
    max_fuel: Option<u32>,
    /// Drop the axiom that fuel does not change a func's value
    #[arg(long)]
    no_synonym_axiom: bool,
    /// Let definitions hold only for arguments of the declared types (always so)
    #[arg(long)]
    no_partial_strengthening: bool,
    /// How Z3 instantiates quantifiers [default: several ways in turn]
    #[arg(long, visible_alias = "qi", value_name = "HOW")]
    quantifier_instantiation: Option<Instantiation>,
    /// Leave every inf, sup and havoc to Z3 as a quantifier
    #[arg(long)]
    no_qelim: bool,
    /// Unfold without pruning, summaries or cases of the bound
    #[arg(long)]
    strict: bool,
    /// Prove one inequality instead of separate goals under hypotheses
    #[arg(long)]
    no_boolify: bool,
    /// Hand each goal to Z3 as it is, without case analysis or rewriting
    #[arg(long)]
    no_simplify: bool,
    /// Switch off one optimisation, for tests and benchmarks
    #[arg(long, hide = true, value_name = "OPTIMISATION")]
    without: Vec<Optimisation>,
}

impl EncodingArgs {
    fn optimisations(&self) -> Optimisations {
        use Optimisation::{Boolification, BoundCases, Pruning, QuantifierElimination, Summaries};
        let strict =
            [Pruning, Summaries, BoundCases].map(|optimisation| (self.strict, optimisation));
        let flagged = strict
            .into_iter()
            .chain([(self.no_qelim, QuantifierElimination), (self.no_boolify, Boolification)]);
        let off = flagged.filter_map(|(off, optimisation)| off.then_some(optimisation));
        off.chain(self.without.iter().copied())
            .fold(Optimisations::default(), Optimisations::without)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Slicing")]
pub struct SlicingArgs {
    /// Do not search for the statements that make a proof fail
    #[arg(long)]
    no_slice_error: bool,
    /// Take the first minimal set of failing statements, not a smallest one
    #[arg(long)]
    slice_error_first: bool,
    /// For an unknown result, guess a slice from the solver's last candidate
    #[arg(long)]
    slice_error_inconsistent: bool,
    /// Let slices name `reward` and `tick` statements
    #[arg(long, visible_alias = "slice-reward")]
    slice_ticks: bool,
    /// Let slices name sampling under @slice_error and @slice_verify
    #[arg(long)]
    slice_sampling: bool,
    /// Name the assumptions that a proof does not need
    #[arg(long)]
    slice_verify: bool,
    /// How to find them; implies --slice-verify [default: core]
    #[arg(long, value_name = "METHOD")]
    slice_verify_via: Option<SliceMethod>,
}

impl SlicingArgs {
    fn options(&self) -> SliceOptions {
        SliceOptions {
            errors: !self.no_slice_error,
            first: self.slice_error_first,
            guess: self.slice_error_inconsistent,
            rewards: self.slice_ticks,
            sampling: self.slice_sampling,
            verification: self.slice_verify_via.or(self.slice_verify.then_some(SliceMethod::Core)),
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Results")]
pub struct ResultArgs {
    /// What standard output holds
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Do not check for vacuous proofs, divisors of 0 and probabilities above 1
    #[arg(long)]
    no_sanity_checks: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Inspection")]
pub struct InspectionArgs {
    /// Print the files as parsed
    #[arg(long)]
    pub print_parsed: bool,
    /// Print the body of each obligation in loop-free HeyVL
    #[arg(long)]
    pub print_core: bool,
    /// Print each obligation as a loop-free procedure
    #[arg(long)]
    pub print_core_procs: bool,
    /// Print each procedure with the expectation before each statement
    #[arg(long)]
    pub explain_vc: bool,
    /// The same for its loop-free form
    #[arg(long)]
    pub explain_core_vc: bool,
    /// Print each goal as a formula
    #[arg(long)]
    print_theorem: bool,
    /// Print each goal as SMT-LIB
    #[arg(long)]
    pub print_smt: bool,
    /// Write each goal into this folder, as a file that the z3 command replays
    #[arg(long, value_name = "DIR")]
    pub smt_dir: Option<PathBuf>,
    /// Write each SMT-LIB command on one line
    #[arg(long)]
    no_pretty_smtlib: bool,
    /// Stop before solving; every result is then unknown
    #[arg(long)]
    no_verify: bool,
    /// Z3's random seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    z3_seed: u32,
    /// Print Z3's statistics for each query
    #[arg(long)]
    z3_stats: bool,
    /// Z3's own verbosity
    #[arg(long, value_name = "N")]
    z3_verbose: Option<u32>,
    /// Let Z3 print how often it instantiates each quantifier
    #[arg(long)]
    z3_qi_profile: bool,
    /// Let Z3 print its model-based instantiations
    #[arg(long)]
    z3_mbqi_trace: bool,
    /// Let Z3 log each query's instantiations to z3-N.log, in --smt-dir or here
    #[arg(long)]
    z3_trace: bool,
    /// Print the size and logic of each query as Z3 sees them
    #[arg(long)]
    z3_probe: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Log (RUST_LOG filters it)")]
pub struct LogArgs {
    /// Log how long each phase takes
    #[arg(long)]
    pub timing: bool,
    /// Write the log as JSON
    #[arg(long)]
    pub json: bool,
    /// Log versions and each solver attempt
    #[arg(short, long)]
    pub debug: bool,
}

impl VerifyArgs {
    pub fn settings(&self) -> verify::Settings {
        let VerifyArgs { limits, encoding, inspection: flags, .. } = self;
        let inspection = Inspection {
            statistics: flags.z3_stats,
            probe: flags.z3_probe,
            verbosity: flags.z3_verbose,
            instantiation_profile: flags.z3_qi_profile,
            mbqi_trace: flags.z3_mbqi_trace,
            trace_folder: flags.z3_trace.then(|| flags.smt_dir.clone().unwrap_or_default()),
            commentary: Some(super::terminal::err),
        };
        let base = proof_settings(limits, encoding, &self.slicing);
        let solver = solve::Options {
            seed: flags.z3_seed,
            inspection,
            keep_scripts: flags.print_smt || flags.smt_dir.is_some(),
            compact_scripts: flags.no_pretty_smtlib,
            ..base.solver
        };
        verify::Settings {
            solver,
            sanity_checks: !self.results.no_sanity_checks,
            keep_theorems: flags.print_theorem,
            skip_solving: flags.no_verify,
            ..base
        }
    }
}

/// The settings that `verify` and `lsp` take from the same flags.
pub fn proof_settings(
    limits: &LimitArgs,
    encoding: &EncodingArgs,
    slicing: &SlicingArgs,
) -> verify::Settings {
    let solver = solve::Options {
        optimisations: encoding.optimisations(),
        encoding: encoding.function_encoding,
        max_fuel: encoding.max_fuel,
        no_synonyms: encoding.no_synonym_axiom,
        instantiation: encoding.quantifier_instantiation,
        no_simplify: encoding.no_simplify,
        rlimit: limits.rlimit,
        ..Default::default()
    };
    let (time_limit, slicing) = (limits.per_procedure(), slicing.options());
    verify::Settings { solver, time_limit, slicing, ..Default::default() }
}
