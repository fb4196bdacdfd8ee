//! The command line: with the language server, the only place that prints or exits.

mod args;
mod artifacts;
mod commands;
mod files;
mod infer;
mod inputs;
mod logging;
mod lsp;
mod memory;
mod model_args;
mod model_checking;
mod output;
mod progress;
mod terminal;
mod verify;
mod watchdog;

use std::panic;

use commands::{Cli, Command};
use model_checking::Fallback;
use terminal::{Status, err};

/// Runs the `caesar` command with the arguments of this process, and ends the process.
pub fn main() -> ! {
    crate::base::allocator::keep_freed_memory();
    panic::set_hook(Box::new(|info| tracing::error!("{info}")));
    let status = panic::catch_unwind(run).unwrap_or_else(|payload| {
        err(&format!("Error: {}\n", crate::base::panic_message(&*payload)));
        Status::Bug
    });
    terminal::exit(status)
}

fn run() -> Status {
    match Cli::from_process() {
        Ok(Command::Verify(args)) => verify::run(&args, verify::Job::Procedures),
        Ok(Command::Entailment(args)) => verify::run(&args, verify::Job::Entailments),
        Ok(Command::Infer(args)) => infer::run(&args),
        Ok(Command::Lsp(args)) => lsp::run(&args),
        Ok(Command::ShellCompletions { shell }) => {
            terminal::out(&Cli::completions(shell));
            Status::Success
        }
        Ok(Command::ToJani(args)) => model_checking::run(&args, Fallback::PrintJani),
        Ok(Command::Mc(args)) => model_checking::run(&args, Fallback::RunEngine),
        Err(error) => {
            let _ = error.print();
            if error.use_stderr() { Status::Usage } else { Status::Success }
        }
    }
}
