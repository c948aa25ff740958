//! Every metric at every point, in tables narrow enough for a page.

use super::{MOST_ROWS, Table, cut_short};
use crate::report::text::{Number, WHAT_IF_MARK};
use crate::report::view::{View, upper_bound, what_if_note};
use crate::sim::Metric;
use crate::study::{Estimate, Method, Point, StopReason};

/// The mark on a value that was estimated.
const ESTIMATED: &str = "ᵉ";

pub(super) fn tables(view: &View) -> Vec<Table> {
    let room = if view.swept().len() > 2 { 3 } else { 4 };
    let metrics = view.metrics();
    let mut tables: Vec<Table> = match view.results.points.as_slice() {
        [point] => vec![of_one_point(view, point, &metrics)],
        _ => metrics
            .chunks(room)
            .map(|metrics| of_metrics(view, metrics))
            .collect(),
    };
    let run = |point: &Point| {
        vec![
            point.slots.to_string(),
            point.batches.to_string(),
            stop_reason(point.stop_reason).to_owned(),
        ]
    };
    let header = ["Slots", "Batches", "Stopped at"].map(str::to_owned);
    tables.push(by_point(
        view,
        "Length of the simulation at each point.".to_owned(),
        &header,
        run,
    ));
    tables
}

pub(in crate::report) fn stop_reason(reason: StopReason) -> &'static str {
    match reason {
        StopReason::Slots => "slots",
        StopReason::Precision => "precision",
        StopReason::MaxSlots => "max_slots",
        StopReason::Partial => "partial",
    }
}

/// A row for each point, which begins with its place on the axes.
fn by_point(
    view: &View,
    caption: String,
    header: &[String],
    cells: impl Fn(&Point) -> Vec<String>,
) -> Table {
    let points = &view.results.points;
    let row = |point: &Point| {
        let mut row = [view.place(point), cells(point)].concat();
        if let Some(first) = row.first_mut().filter(|_| view.needs_own_mark(point)) {
            first.push_str(WHAT_IF_MARK);
        }
        row
    };
    Table {
        caption,
        header: view
            .axes
            .iter()
            .map(|axis| &axis.heading)
            .chain(header)
            .cloned()
            .collect(),
        rows: points.iter().take(MOST_ROWS).map(row).collect(),
        text_columns: view.axes.len(),
        notes: what_if_note(points)
            .into_iter()
            .chain(cut_short(points.len()))
            .collect(),
    }
}

fn of_metrics(view: &View, metrics: &[Metric]) -> Table {
    let header: Vec<String> = metrics
        .iter()
        .map(|&metric| view.metric_label(metric))
        .collect();
    let cell = |point: &Point, metric: Metric| match point.metrics.get(&metric) {
        Some(estimate) => format!(
            "{}\n{}",
            value(metric, estimate),
            interval(metric, estimate).unwrap_or_default()
        )
        .trim_end()
        .to_owned(),
        None => "–".to_owned(),
    };
    let cells = |point: &Point| metrics.iter().map(|&metric| cell(point, metric)).collect();
    let mut table = by_point(
        view,
        format!("{}, with 95 % intervals.", header.join("; ")),
        &header,
        cells,
    );
    table.notes.splice(0..0, notes(view, metrics));
    table
}

fn of_one_point(view: &View, point: &Point, metrics: &[Metric]) -> Table {
    let row = |(metric, estimate)| {
        vec![
            view.metric_label(metric),
            value(metric, estimate),
            interval(metric, estimate).unwrap_or_default(),
        ]
    };
    Table {
        caption: "Results.".to_owned(),
        header: ["Metric", "Value", "95 % interval"]
            .map(str::to_owned)
            .into(),
        rows: point
            .metrics
            .iter()
            .map(|(metric, estimate)| row((*metric, estimate)))
            .collect(),
        text_columns: 1,
        notes: notes(view, metrics)
            .into_iter()
            .chain(what_if_note([point]))
            .collect(),
    }
}

fn notes(view: &View, metrics: &[Metric]) -> Vec<String> {
    let any = |test: fn(&Estimate) -> bool| {
        metrics
            .iter()
            .any(|&metric| view.estimates(metric).any(test))
    };
    let mut note = match any(|estimate| estimate.method == Method::Estimated) {
        true => {
            format!("{ESTIMATED} Estimated from weighted miss patterns; other values are counted.")
        }
        false => "All values are counted.".to_owned(),
    };
    if any(|estimate| upper_bound(estimate).is_some()) {
        note.push_str(" After <, no event was seen, and the value is a 95 % upper bound.");
    }
    vec![note]
}

fn value(metric: Metric, estimate: &Estimate) -> String {
    let value = match upper_bound(estimate) {
        Some(bound) => format!("<\u{a0}{}", Number::of_metric(metric, bound, 2).printed()),
        None => Number::of_metric(metric, estimate.value, digits(estimate)).printed(),
    };
    match estimate.method {
        Method::Estimated => format!("{value}\u{a0}{ESTIMATED}"),
        Method::Counted => value,
    }
}

/// Three digits, and up to five where fewer would not tell the interval's ends apart.
fn digits(estimate: &Estimate) -> usize {
    let Some((low, high)) = estimate
        .low
        .zip(estimate.high)
        .filter(|(low, high)| low < high)
    else {
        return 3;
    };
    (3..5)
        .find(|&digits| Number::measured(low, digits) != Number::measured(high, digits))
        .unwrap_or(5)
}

/// `[1.25, 1.33]×10⁻⁷`, in the value's power of ten.
fn interval(metric: Metric, estimate: &Estimate) -> Option<String> {
    let (low, high) = estimate
        .low
        .zip(estimate.high)
        .filter(|(low, high)| low < high && estimate.value != 0.0)?;
    let digits = digits(estimate);
    let exponent = Number::of_metric(metric, estimate.value, digits).exponent;
    let Some(unit) = exponent.map(|exponent| 10_f64.powi(exponent)) else {
        let [low, high] = [low, high].map(|end| Number::measured(end, digits).printed());
        return Some(format!("[{low},\u{a0}{high}]"));
    };
    let power = Number {
        digits: "1".to_owned(),
        exponent,
    }
    .printed();
    let decimals = digits - 1;
    Some(format!(
        "[{:.decimals$},\u{a0}{:.decimals$}]×{power}",
        low / unit,
        high / unit
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::fixture::{bound, estimate};

    #[test]
    fn a_cell_shows_as_many_digits_as_its_interval_needs() {
        let (rate, amount) = (Metric::FalseAck, Metric::Throughput);
        for (metric, estimate, expected) in [
            (
                rate,
                estimate(1.288e-7, 0.03),
                "1.29×10⁻⁷ [1.25, 1.33]×10⁻⁷",
            ),
            (rate, bound(3.69e-6), "< 3.7×10⁻⁶ "),
            (amount, estimate(0.9, 0.0002), "0.9000 [0.8998, 0.9002]"),
            (amount, estimate(16.0, 0.0), "16.0 "),
        ] {
            let cell = [
                value(metric, &estimate),
                interval(metric, &estimate).unwrap_or_default(),
            ];
            assert_eq!(cell.join(" ").replace('\u{a0}', " "), expected);
        }
    }
}
