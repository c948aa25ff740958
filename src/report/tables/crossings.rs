//! A table for each target.

use super::{MOST_ROWS, Table, cut_short};
use crate::report::crossing::{self, Crossing, Crossings, CurveCrossing};
use crate::report::text::{Number, WHAT_IF_MARK};
use crate::report::view::{View, what_if_note};

pub(super) fn tables(view: &View) -> Vec<Table> {
    crossing::all(view)
        .iter()
        .filter_map(|crossings| table(view, crossings))
        .collect()
}

fn table(view: &View, crossings: &Crossings) -> Option<Table> {
    let along = view.axes.get(crossings.axis)?;
    let others = crossings
        .curves
        .first()?
        .choice
        .iter()
        .filter_map(|(axis, _)| view.axes.get(*axis));
    let mut header: Vec<String> = others.map(|axis| axis.heading.clone()).collect();
    let text_columns = header.len();
    header.extend([
        format!("{} at the target", along.heading),
        "95 % interval".to_owned(),
    ]);
    let row = |curve: &CurveCrossing| {
        let mut row: Vec<String> = curve
            .choice
            .iter()
            .filter_map(|&pair| Some(view.value(pair)?.short.clone()))
            .collect();
        let [mut place, interval] = describe(curve.crossing, Number::printed);
        if curve.what_if && !row.iter().any(|cell| cell.ends_with(WHAT_IF_MARK)) {
            place.push_str(WHAT_IF_MARK);
        }
        row.extend([place, interval]);
        row
    };
    let scale = |log: bool| if log { "logarithmic" } else { "linear" };
    let method = format!(
        "Interpolated between neighbouring points, on a {} scale for the metric and a {} one for the \
         swept value; never beyond the sweep or from an upper bound. The interval is where the two \
         ends of the 95 % intervals cross.",
        scale(crossings.scales.log_y),
        scale(crossings.scales.log_x)
    );
    let notes = [
        Some(method),
        what_if_note(&view.results.points),
        cut_short(crossings.curves.len()),
    ];
    let target = Number::chosen(crossings.target, 6).printed();
    Some(Table {
        caption: format!(
            "{}: where each curve crosses {target}.",
            view.metric_label(crossings.metric)
        ),
        header,
        rows: crossings.curves.iter().take(MOST_ROWS).map(row).collect(),
        text_columns,
        notes: notes.into_iter().flatten().collect(),
    })
}

/// The crossing and its interval in words.
pub(in crate::report) fn describe(crossing: Crossing, write: fn(&Number) -> String) -> [String; 2] {
    let measured = |x: f64| write(&Number::measured(x, 3));
    let chosen = |x: f64| write(&Number::chosen(x, 4));
    let place = match crossing {
        Crossing::At { x, times: 1, .. } => measured(x),
        Crossing::At { x, times, .. } => format!("{} (first of {times})", measured(x)),
        Crossing::Between(low, high) => {
            format!("between {} and {}, not resolved", chosen(low), chosen(high))
        }
        Crossing::Above => "none: always above".to_owned(),
        Crossing::Below => "none: always below".to_owned(),
        Crossing::Unknown => "not resolved".to_owned(),
    };
    let interval = match crossing {
        Crossing::At { interval, .. } => {
            let [low, high] = interval.map(|end| end.map_or("open".to_owned(), measured));
            format!("[{low}, {high}]")
        }
        _ => String::new(),
    };
    [place, interval]
}
