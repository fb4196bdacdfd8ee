//! The commands, their examples, and which one the arguments name.

use std::ffi::OsString;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use super::args::{InferArgs, VerifyArgs};
use super::lsp::LspArgs;
use super::model_args::ModelCommandArgs;
use crate::smt;

const EXAMPLES: &str = "\
Examples:
  caesar coin.heyvl                     verify every procedure in a file
  caesar infer walk.heyvl               find bounds and invariants
  caesar mc walk.heyvl --constants n=5  compute exact values for given inputs

Exit codes:
  0 success, 1 failed or error in the input, 2 time limit, 3 memory limit,
  64 wrong usage, 70 internal error, 130 interrupted";

const VERIFY_EXAMPLES: &str = "\
Examples:
  caesar verify lemmas.heyvl main.heyvl      two files that share a namespace
  caesar verify -f geo --timeout 10 a.heyvl  only some procedures, with a time limit
  caesar verify --format junit proofs/       each file below a folder, as a test report";

const ENTAILMENT_EXAMPLES: &str = "\
Examples:
  caesar entailment pairs.heyvl            every coproc against the proc after it
  caesar entailment -f gamble pairs.heyvl  only the coproc `gamble`";

const INFER_EXAMPLES: &str = "\
Examples:
  caesar infer walk.heyvl                           a pre for every coproc
  caesar infer -f climb --proc-timeout 120 a.heyvl  for one and its callees, with more time";

const LSP_EXAMPLES: &str = "\
Examples:
  caesar lsp --proc-timeout 60  as the server command of an editor";

const COMPLETION_EXAMPLES: &str = "\
Examples:
  source <(caesar shell-completions bash)
  caesar shell-completions fish > ~/.config/fish/completions/caesar.fish";

const JANI_EXAMPLES: &str = "\
Examples:
  caesar to-jani walk.heyvl > walk.jani                           one procedure
  caesar to-jani --jani-dir models --jani-skip-quant-pre a.heyvl  each in its own file";

const MC_EXAMPLES: &str = "\
Examples:
  caesar mc walk.heyvl --constants n=5,p=1/3               the exact value
  caesar mc geometric.heyvl --state-limit 1000             a lower bound, if states never end
  caesar mc walk.heyvl --constants n=5 --run-storm python  the value from Storm";

/// Proves and refutes bounds on the expected values of probabilistic programs written in HeyVL.
#[derive(Parser)]
#[command(name = "caesar", after_help = EXAMPLES, arg_required_else_help = true, args_override_self = true)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Verify each procedure against its specification (the default command)
    #[command(after_help = VERIFY_EXAMPLES)]
    Verify(VerifyArgs),
    /// Check that each coproc's value is at most that of the proc after it
    #[command(after_help = ENTAILMENT_EXAMPLES)]
    Entailment(VerifyArgs),
    /// Find an upper bound for each coproc, and the invariants that prove it
    #[command(after_help = INFER_EXAMPLES)]
    Infer(InferArgs),
    /// Run the language server, for editors (also --language-server)
    #[command(after_help = LSP_EXAMPLES)]
    Lsp(LspArgs),
    /// Print a completion script for a shell
    #[command(after_help = COMPLETION_EXAMPLES)]
    ShellCompletions { shell: clap_complete::Shell },
    /// Write a procedure as a JANI model
    #[command(after_help = JANI_EXAMPLES)]
    ToJani(ModelCommandArgs),
    /// Compute each procedure's value for given inputs, by model checking
    #[command(after_help = MC_EXAMPLES)]
    Mc(ModelCommandArgs),
}

impl Cli {
    pub fn completions(shell: clap_complete::Shell) -> String {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Cli::command(), "caesar", &mut script);
        String::from_utf8_lossy(&script).into_owned()
    }

    /// Arguments that start with no command are those of `verify`.
    pub fn from_process() -> Result<Command, clap::Error> {
        let version = format!("{} (Z3 {})", env!("CARGO_PKG_VERSION"), smt::version());
        let command = Cli::command().version(version).propagate_version(true);
        let mut words: Vec<OsString> = std::env::args_os().collect();
        let is_ours = |word: &OsString| {
            command.find_subcommand(word).is_some()
                || ["help", "-h", "--help", "-V", "--version"].iter().any(|known| word == known)
        };
        let mut flags = words.iter().take_while(|word| *word != "--");
        if let Some(at) = flags.position(|word| word == "--language-server") {
            words.remove(at);
            if words.get(1).is_some_and(|first| first == "verify" || first == "lsp") {
                words.remove(1);
            }
            words.insert(1, "lsp".into());
        } else if words.get(1).is_some_and(|first| !is_ours(first)) {
            words.insert(1, "verify".into());
        }
        let matches = command.try_get_matches_from(words).map_err(with_alternative)?;
        Ok(Cli::from_arg_matches(&matches)?.command)
    }
}

/// For flags that another command has, or another verifier for HeyVL.
fn with_alternative(error: clap::Error) -> clap::Error {
    let flag = error.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
    let alternative = match flag.as_str() {
        "--egraph" | "--opt-rel" => "goals are always simplified, so drop it",
        "--smt-solver" => "Z3 is built in; `--smt-dir` writes the queries for other solvers",
        "--print-label-vc" => "use `--explain-vc`",
        "--probe" => "use `--z3-probe`",
        _ if error.kind() == ErrorKind::UnknownArgument && is_flag_of_verify(&flag) => {
            let message =
                format!("`{flag}` is a flag of `caesar verify`, but not of this command\n");
            return clap::Error::raw(error.kind(), message);
        }
        _ => return error,
    };
    clap::Error::raw(error.kind(), format!("`{flag}` is not offered: {alternative}\n"))
}

fn is_flag_of_verify(flag: &str) -> bool {
    let (command, name) = (Cli::command(), flag.strip_prefix("--"));
    let mut flags = command.find_subcommand("verify").into_iter().flat_map(|it| it.get_arguments());
    name.is_some() && flags.any(|known| known.get_long() == name)
}
