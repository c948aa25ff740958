//! `harqsim examples`.

use super::print;
use crate::error::Error;
use crate::study::examples;

/// List the example studies and cases, or print one
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  harqsim examples\n  harqsim examples NAME > study.json && harqsim run study.json"
)]
pub(super) struct Args {
    /// The example to print
    name: Option<String>,
}

pub(super) fn run(args: Args) -> Result<(), Error> {
    if let Some(name) = args.name {
        return print(examples::text(&name)?);
    }
    let width = examples::list()
        .map(|(name, _)| name.len())
        .max()
        .unwrap_or(0);
    print(
        &examples::list()
            .map(|(name, title)| format!("{name:width$}  {title}\n"))
            .collect::<String>(),
    )
}
