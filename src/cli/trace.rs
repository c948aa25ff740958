//! `harqsim trace`.

use std::io::BufWriter;

use super::options::StudyArgs;
use super::{note, written};
use crate::error::Error;

/// Print the events of a short run as JSON Lines
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  harqsim trace study.json --slots 40 --set pdcch.miss_rate=0.2 > events.jsonl"
)]
pub(super) struct Args {
    #[command(flatten)]
    study: StudyArgs,
    /// Slots of cell 0 to simulate
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u64).range(1..=10_000_000))]
    slots: u64,
    /// The point of the sweep, as its row in results.csv, counting from 1
    #[arg(long, value_name = "N", default_value_t = 1)]
    row: usize,
}

pub(super) fn run(args: Args) -> Result<(), Error> {
    let plan = args.study.plan()?;
    let (row, rows) = (args.row, plan.point_count());
    if !(1..=rows).contains(&row) {
        return Err(Error::input(format!("--row is {row}; give 1 to {rows}")));
    } else if rows > 1 {
        note(&format!("row {row} of {rows}: {}", plan.describe(row - 1)));
    }
    for what_if in plan
        .remarks()
        .nth(row - 1)
        .into_iter()
        .flat_map(|(what_ifs, _)| what_ifs)
    {
        super::warn(&format!("what-if: {what_if}"));
    }
    written(plan.trace(
        row - 1,
        args.slots,
        &mut BufWriter::new(std::io::stdout().lock()),
    )?)
}
