//! `caesar lsp`.

use clap::Args;

use super::args::{EncodingArgs, LimitArgs, LogArgs, SlicingArgs, proof_settings};
use super::logging;
use super::terminal::Status;
use crate::{lsp, smt, verify};

#[derive(Args)]
pub struct LspArgs {
    /// Talk on standard input and output (always so)
    #[arg(long)]
    stdio: bool,
    /// Do not check for vacuous proofs, divisors of 0 and probabilities above 1
    #[arg(long)]
    no_sanity_checks: bool,
    /// Verify procedures for the server that started this process
    #[arg(long, hide = true)]
    worker: bool,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    encoding: EncodingArgs,
    #[command(flatten)]
    slicing: SlicingArgs,
    #[command(flatten)]
    log: LogArgs,
}

pub fn run(args: &LspArgs) -> Status {
    let LspArgs { limits, encoding, slicing, .. } = args;
    logging::start(&args.log);
    if args.worker {
        let settings = proof_settings(limits, encoding, slicing);
        smt::configure(&settings.solver.inspection);
        lsp::work(verify::Settings { sanity_checks: !args.no_sanity_checks, ..settings });
        return Status::Success;
    }
    let orderly = lsp::serve(lsp::Limits {
        jobs: limits.jobs(),
        per_procedure: limits.per_procedure(),
        per_file: limits.timeout.filter(|limit| !limit.is_zero()),
        megabytes: Some(limits.mem).filter(|&limit| limit > 0),
    });
    if orderly { Status::Success } else { Status::Failure }
}
