//! The table of simulation assumptions that a contribution needs.

use std::collections::HashMap;

use super::Table;
use crate::report::text::{WHAT_IF_MARK, distinct, list, plain, shorten};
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
    let shown = |(value, what_if): (&String, bool)| {
        shorten(&plain(value), 400) + if what_if { WHAT_IF_MARK } else { "" }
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
