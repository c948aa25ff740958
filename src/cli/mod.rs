//! The command line, a file a command.

mod codebook;
mod import;
mod plot;
mod uci;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use crate::error::{Error, ErrorKind};

/// Simulate what missed DCIs do to 5G NR HARQ-ACK codebooks.
#[derive(Debug, Parser)]
#[command(name = "harqsim", version)]
enum Command {
    Codebook(codebook::Args),
    Plot(plot::Args),
    Import(import::Args),
    Uci(uci::Args),
}

/// Runs the `harqsim` command with the process's arguments.
pub fn run_command_line() -> ExitCode {
    let done = match Command::parse() {
        Command::Codebook(args) => codebook::run(args),
        Command::Plot(args) => plot::run(args),
        Command::Import(args) => import::run(args),
        Command::Uci(args) => uci::run(args),
    };
    let Err(error) = done else {
        return ExitCode::SUCCESS;
    };
    note(&format!("error: {error}"));
    ExitCode::from(match error.kind() {
        ErrorKind::Input => 2,
        ErrorKind::Failure => 1,
        ErrorKind::Interrupted => 130,
    })
}

/// Writes data to standard output. A reader that has gone away, as `head` does, is no failure.
fn print(text: &str) -> Result<(), Error> {
    match writeln!(std::io::stdout().lock(), "{}", text.trim_end_matches('\n')) {
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::failure(format!("cannot write the output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error, where a failure has nowhere left to be reported.
fn note(text: &str) {
    let _ = writeln!(std::io::stderr().lock(), "{text}");
}
