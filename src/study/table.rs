//! The files that hold a run's results: `results.csv`, `results.json` and the failing cases.

use std::fs;
use std::path::Path;

use serde_json::json;

use super::results::write_json;
use super::{Point, Results};
use crate::error::Error;
use crate::output::write_atomically;
use crate::sim::{Method, Metric};

const TRAILING_COLUMNS: [&str; 4] = ["slots", "stop_reason", "estimated", "what_if"];

pub(crate) fn write_tables(results: &Results, out: &Path) -> Result<(), Error> {
    let path = out.join("results.csv");
    let table = to_csv(results).map_err(|cause| Error::io("write", &path, cause))?;
    write_atomically(&path, &table)?;
    results.save(out)?;
    write_cases(results, &out.join("cases"))
}

/// The columns after those of the axes.
pub(super) fn fixed_columns() -> impl Iterator<Item = String> {
    let of_metric =
        |metric: &Metric| ["", "_low", "_high"].map(|end| format!("{}{end}", metric.name()));
    Metric::ALL
        .iter()
        .flat_map(of_metric)
        .chain(TRAILING_COLUMNS.map(str::to_owned))
}

pub(super) fn to_csv(results: &Results) -> csv::Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(
        results
            .axes
            .iter()
            .map(|axis| as_text(&axis.key))
            .chain(fixed_columns()),
    )?;
    for point in &results.points {
        let values = results
            .axes
            .iter()
            .filter_map(|axis| results.axis_value(point, &axis.key));
        table.write_record(
            values
                .map(|value| as_text(&value.label))
                .chain(fixed_cells(point)),
        )?;
    }
    Ok(table
        .into_inner()
        .map_err(csv::IntoInnerError::into_error)?)
}

fn fixed_cells(point: &Point) -> impl Iterator<Item = String> {
    let of_metric = |&metric: &Metric| {
        let numbers = point
            .estimate(metric)
            .map_or([None; 3], |e| [Some(e.value), e.low, e.high]);
        numbers.map(|number| number.map(as_number).unwrap_or_default())
    };
    let estimated = point
        .metrics
        .iter()
        .filter(|(_, estimate)| estimate.method == Method::Estimated);
    let trailing: [_; TRAILING_COLUMNS.len()] = [
        point.slots.to_string(),
        json!(point.stop_reason)
            .as_str()
            .unwrap_or_default()
            .to_owned(),
        estimated
            .map(|(metric, _)| metric.name())
            .collect::<Vec<_>>()
            .join(" "),
        as_text(&point.what_ifs.join("; ")),
    ];
    Metric::ALL.iter().flat_map(of_metric).chain(trailing)
}

/// The shortest digits that read back as the same number.
fn as_number(number: f64) -> String {
    format!("{number:?}").trim_end_matches(".0").to_owned()
}

/// An apostrophe keeps a spreadsheet from taking a user's text for a formula.
fn as_text(text: &str) -> String {
    let starts_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    let is_number = text.parse().is_ok_and(f64::is_finite);
    if starts_formula && !is_number {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

/// Writes `row-R-OUTCOME-N.json` for row R of the table, in place of an earlier run's.
fn write_cases(results: &Results, folder: &Path) -> Result<(), Error> {
    let is_ours = |name: &str| match name
        .strip_suffix(".json")
        .unwrap_or("")
        .split('-')
        .collect::<Vec<_>>()[..]
    {
        ["row", row, _, number] => row.parse::<u32>().is_ok() && number.parse::<u32>().is_ok(),
        _ => false,
    };
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(is_ours) {
            fs::remove_file(entry.path())
                .map_err(|cause| Error::io("delete", &entry.path(), cause))?;
        }
    }
    for (row, point) in (1..).zip(&results.points) {
        for (index, failure) in point.failures.iter().enumerate() {
            let so_far = point.failures[..=index]
                .iter()
                .filter(|other| other.outcome == failure.outcome);
            let name = format!("row-{row}-{}-{}.json", failure.outcome, so_far.count());
            write_json(&folder.join(name), &failure.case)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_never_a_formula_and_numbers_stay_numbers() {
        for text in ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =A1", "\t1", "-inf"] {
            assert_eq!(as_text(text), format!("'{text}"));
        }
        for text in ["-3", "-1e-3", "Type-1", "[2,3]"] {
            assert_eq!(as_text(text), text);
        }
    }

    #[test]
    fn numbers_are_short_and_exact() {
        let numbers = [0.0, 100.0, 0.1, 1.2988e-11, 1e-10].map(as_number);
        assert_eq!(numbers, ["0", "100", "0.1", "1.2988e-11", "1e-10"]);
    }
}
