//! `harqsim schema`.

use super::print;
use crate::case::CaseFile;
use crate::error::Error;
use crate::study::schema::{StudyFile, text_of};

/// Print the JSON Schema with which editors complete and check a file
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  harqsim schema > study.schema.json
and then, in the study: \"$schema\": \"study.schema.json\"")]
pub(super) struct Args {
    /// The kind of file
    #[arg(value_enum, default_value_t = Kind::Study)]
    kind: Kind,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Kind {
    Study,
    Case,
}

pub(super) fn run(args: Args) -> Result<(), Error> {
    print(&match args.kind {
        Kind::Study => text_of::<StudyFile>(),
        Kind::Case => text_of::<CaseFile>(),
    })
}
