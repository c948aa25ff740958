//! `harqsim plot`.

use crate::error::Error;

#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> Result<(), Error> {
    Err(Error::input("this command is not available yet"))
}
