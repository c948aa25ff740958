//! `harqsim completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Command, print};
use crate::error::Error;

/// Print a shell's completions for this command
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  harqsim completions bash > ~/.local/share/bash-completion/completions/harqsim"
)]
pub(super) struct Args {
    /// The shell
    shell: Shell,
}

pub(super) fn run(args: Args) -> Result<(), Error> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Command::command(), "harqsim", &mut script);
    print(&String::from_utf8_lossy(&script))
}
