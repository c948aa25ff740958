//! The table of simulation assumptions that a contribution needs.

use std::collections::HashMap;

use super::Table;
use crate::report::text::{Number, WHAT_IF_MARK, distinct, list, plain, shorten};
use crate::report::view::{View, what_if_note};
use crate::sim::Assumption;

const MOST_VALUES: usize = 16;

pub(super) fn table(view: &View) -> Table {
    let results = view.results;
    let mut rows: Vec<Vec<String>> = grouped(view)
        .iter()
        .filter_map(|group| row(view, group))
        .collect();
    for axis in view
        .axes
        .iter()
        .filter(|axis| !axis.key.contains('.') || axis.key.starts_with("run."))
    {
        let values: Vec<String> = axis
            .values
            .iter()
            .map(|value| value.short.clone())
            .collect();
        rows.push(vec![
            axis.heading.clone(),
            format!("Swept: {}", list(&values, "; ", MOST_VALUES)),
        ]);
    }
    if view.axis_index("run.seed").is_none() {
        rows.push(vec!["Seed".to_owned(), results.seed.to_string()]);
    }
    rows.push(vec![
        "Simulator".to_owned(),
        format!("harqsim {}", plain(&results.program_version)),
    ]);
    Table {
        caption: "Simulation assumptions.".to_owned(),
        header: vec!["Parameter".to_owned(), "Value".to_owned()],
        rows,
        text_columns: 2,
        notes: what_if_note(&results.points).into_iter().collect(),
    }
}

/// Each parameter's assumptions over all points. One that only some points have follows the
/// parameter that it follows there.
fn grouped<'a>(view: &View<'a>) -> Vec<Vec<&'a Assumption>> {
    let mut order: Vec<(&str, &str)> = Vec::new();
    let mut groups: HashMap<(&str, &str), Vec<&Assumption>> = HashMap::new();
    for point in &view.results.points {
        let mut previous = None;
        for assumption in &point.assumptions {
            let id = (assumption.key.as_str(), assumption.name.as_str());
            let group = groups.entry(id).or_insert_with(|| {
                let after = order.iter().position(|other| Some(*other) == previous);
                order.insert(after.map_or(0, |index| index + 1), id);
                Vec::new()
            });
            group.push(assumption);
            previous = Some(id);
        }
    }
    order.iter().filter_map(|id| groups.remove(id)).collect()
}

fn row(view: &View, group: &[&Assumption]) -> Option<Vec<String>> {
    // The points of a range are rounded as in the other tables, and a single value is exact.
    let is_swept = group.array_windows().any(|[a, b]| a.value != b.value);
    let digits = if is_swept {
        view.axes.iter().map(|axis| axis.digits).max().unwrap_or(4)
    } else {
        15
    };
    let shown = |(value, what_if): (&String, bool)| {
        let number = value
            .parse::<f64>()
            .ok()
            .filter(|number| number.is_finite() && number.fract() != 0.0);
        number.map_or_else(
            || shorten(&plain(value), 400),
            |number| Number::chosen(number, digits).printed(),
        ) + if what_if { WHAT_IF_MARK } else { "" }
    };
    let values = distinct(
        group
            .iter()
            .map(|assumption| (&assumption.value, assumption.what_if)),
    );
    let mut values: Vec<String> = values.into_iter().map(shown).collect();
    if group.len() < view.results.points.len() {
        values.push("not used".to_owned());
    }
    let lead = if values.len() > 1 { "Swept: " } else { "" };
    Some(vec![
        plain(&group.first()?.name),
        format!("{lead}{}", list(&values, "; ", MOST_VALUES)),
    ])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::fixture::results;

    #[test]
    fn a_value_that_differs_between_points_is_shown_as_swept() {
        let axes: [(&str, &[&str]); 2] = [
            ("a.rate", &["0.001", "0.00316227766"]),
            ("b.rate", &["0.123456"]),
        ];
        let study = results(&axes, serde_json::json!({}), |at, point| {
            let extra = Assumption {
                key: "k".into(),
                name: "Extra".into(),
                value: "3".into(),
                what_if: true,
            };
            point
                .assumptions
                .splice(1..1, (at[0] == 1).then_some(extra));
        });
        assert_eq!(
            table(&View::new(&study).unwrap()).rows,
            [
                ["a.rate", "Swept: 0.001; 0.003162"],
                ["Extra", "Swept: 3†; not used"],
                ["b.rate", "0.123456"],
                ["Seed", "7"],
                ["Simulator", "harqsim 1.2.3"],
            ]
        );
    }
}
