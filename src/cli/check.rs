//! `harqsim check`.

use super::options::StudyArgs;
use super::{print, session};
use crate::error::Error;

/// Validate every point of a study without running it
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  harqsim check study.json
  harqsim check study.json --json > whole-study.json")]
pub(super) struct Args {
    #[command(flatten)]
    study: StudyArgs,
    /// Print the study with every default filled in and its CSV files inlined, ready to run
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> Result<(), Error> {
    let plan = args.study.plan()?;
    session::warn_about_points(&plan, plan.remarks());
    if args.json {
        return print(&plan.to_text());
    }
    let points = match plan.point_count() {
        1 => "1 point".to_owned(),
        count => format!("{count} points"),
    };
    print(&format!(
        "valid: {points}, at most {:e} slots in all",
        plan.slot_limit()
    ))
}
