//! What each sweep axis becomes in a figure: its x axis, its series, its panels or its files.

use crate::input::OneOrMany;
use crate::report::draw::POINTS_PER_MM;
use crate::report::view::{Choice, View, product};
use crate::sim::Metric;
use crate::study::{FigureKind, FigureSettings};

/// Beyond these a plot goes on in another file.
const MOST_SERIES: usize = 18;
const MOST_PANELS: usize = 12;
const MOST_CATEGORIES: usize = 30;
/// Series from several axes, if they are no more than this together.
const FEW_SERIES: usize = 6;

/// An axis and those of its values that the figure keeps.
type Kept = (usize, Vec<usize>);

pub(super) struct Roles {
    /// The metric along x, if it is not a sweep axis.
    pub x_metric: Option<Metric>,
    /// The axis whose values are the marks of one curve.
    pub along: Option<Kept>,
    pub series: Vec<Kept>,
    panels: Vec<Kept>,
    files: Vec<Kept>,
    /// How many combinations of the panel axes fit in a file.
    panel_room: usize,
    /// How many marks of a curve fit in a file.
    mark_room: usize,
}

/// The part of a figure that goes in one file.
pub(super) struct Sheet {
    pub fixed: Choice,
    pub panels: Vec<Choice>,
    pub series: Vec<Choice>,
    pub marks: Vec<Choice>,
}

impl Roles {
    pub fn assign(view: &View, figure: &FigureSettings) -> Self {
        let kept = view.results.axes.iter().map(|axis| {
            let values = axis.values.iter().enumerate();
            values
                .filter(|(_, value)| figure.only.keeps(&axis.key, value))
                .map(|(index, _)| index)
                .collect()
        });
        let mut free = Free {
            view,
            axes: kept.enumerate().collect(),
        };
        let named_x = figure.x.as_deref().and_then(|key| free.take_key(key));
        let is_x =
            |metric: &Metric| named_x.is_none() && figure.x.as_deref() == Some(metric.name());
        let x_metric = Metric::ALL.iter().copied().find(is_x);
        let (series, panels) = (
            free.take_keys(&figure.series),
            free.take_keys(&figure.panels),
        );
        let mut files: Vec<Kept> = free
            .axes
            .extract_if(.., |(_, values)| values.len() <= 1)
            .collect();

        let is_latency = figure.kind != FigureKind::Metrics;
        let along = match named_x {
            Some(x) => Some(x),
            None if is_latency => None,
            // Against a metric, a lone axis gives a labelled point for each value.
            None if x_metric.is_some() && series.is_none() && free.axes.len() < 2 => None,
            None => free.take_x(x_metric.is_some()),
        };
        let series = series.unwrap_or_else(|| free.take_series(panels.is_some() || is_latency));
        let metrics = figure.metrics.as_slice().len();
        let width = figure.width_mm.unwrap_or(view.settings.width_mm) * POINTS_PER_MM;
        let panel_room = if width < 300.0 { 4 } else { MOST_PANELS };
        let panel_room =
            (panel_room / metrics.max(1)).clamp(1, if metrics > 1 { 4 } else { MOST_PANELS });
        let panels = panels.unwrap_or_else(|| free.take_panels(panel_room));
        files.append(&mut free.axes);
        files.sort();
        let has_categories = |(axis, _): &Kept| {
            view.axes
                .get(*axis)
                .is_some_and(|axis| axis.numbers().is_none())
        };
        let mark_room = if along.as_ref().is_some_and(has_categories) {
            MOST_CATEGORIES
        } else {
            usize::MAX
        };
        Self {
            x_metric,
            along,
            series,
            panels,
            files,
            panel_room,
            mark_room,
        }
    }

    /// The sweep axis along x.
    pub fn x_axis(&self) -> Option<usize> {
        self.along
            .as_ref()
            .filter(|_| self.x_metric.is_none())
            .map(|(axis, _)| *axis)
    }

    /// The columns of a grid of panels from several axes.
    pub fn grid_columns(&self) -> Option<usize> {
        self.panels
            .get(1..)?
            .last()
            .map(|(_, values)| values.len())
            .filter(|columns| (2..=3).contains(columns))
    }

    /// The first `most` sheets, and how many there are in all.
    pub fn sheets(&self, most: usize) -> (Vec<Sheet>, usize) {
        let files = product(self.files.clone());
        let panels = even_parts(product(self.panels.clone()), self.panel_room);
        let series = even_parts(product(self.series.clone()), MOST_SERIES);
        let marks = even_parts(product(self.along.clone()), self.mark_room);
        let count = files.len() * panels.len() * series.len() * marks.len();
        let sheet = |index: usize| {
            let (index, marks) = (index / marks.len(), marks.get(index % marks.len())?.clone());
            let (index, series) = (
                index / series.len(),
                series.get(index % series.len())?.clone(),
            );
            let (index, panels) = (
                index / panels.len(),
                panels.get(index % panels.len())?.clone(),
            );
            Some(Sheet {
                fixed: files.get(index)?.clone(),
                panels,
                series,
                marks,
            })
        };
        ((0..count.min(most)).filter_map(sheet).collect(), count)
    }
}

fn even_parts(choices: Vec<Choice>, room: usize) -> Vec<Vec<Choice>> {
    let parts = choices.len().div_ceil(room).max(1);
    choices
        .chunks(choices.len().div_ceil(parts).max(1))
        .map(<[Choice]>::to_vec)
        .collect()
}

/// The axes that have no role yet.
struct Free<'a> {
    view: &'a View<'a>,
    axes: Vec<Kept>,
}

impl Free<'_> {
    fn take(&mut self, axis: usize) -> Option<Kept> {
        let position = self.axes.iter().position(|kept| kept.0 == axis)?;
        Some(self.axes.remove(position))
    }

    fn take_key(&mut self, key: &str) -> Option<Kept> {
        self.take(self.view.axis_index(key)?)
    }

    fn take_keys(&mut self, keys: &Option<OneOrMany<String>>) -> Option<Vec<Kept>> {
        Some(
            keys.as_ref()?
                .as_slice()
                .iter()
                .filter_map(|key| self.take_key(key))
                .collect(),
        )
    }

    fn take_x(&mut self, only_ordered: bool) -> Option<Kept> {
        let ordered = |axis: &usize| {
            !only_ordered
                || self
                    .view
                    .axes
                    .get(*axis)
                    .is_some_and(|axis| axis.is_ordered())
        };
        let candidates: Vec<usize> = self
            .axes
            .iter()
            .map(|kept| kept.0)
            .filter(ordered)
            .collect();
        self.take(self.view.usual_x(&candidates)?)
    }

    /// The designs under comparison belong in one panel, and the conditions in several.
    fn take_series(&mut self, combine: bool) -> Vec<Kept> {
        if combine && combinations(&self.axes) <= FEW_SERIES {
            return std::mem::take(&mut self.axes);
        }
        let fitness = |(axis, values): &&Kept| {
            let axis = self.view.axes.get(*axis);
            let is_named = axis.is_some_and(|axis| axis.numbers().is_none());
            let is_design = axis.is_some_and(|axis| axis.key.starts_with("radio."));
            (
                values.len() <= 10,
                is_named,
                is_design,
                values.len().min(10),
            )
        };
        let fittest = self
            .axes
            .iter()
            .rev()
            .max_by_key(fitness)
            .map(|kept| kept.0);
        fittest
            .and_then(|axis| self.take(axis))
            .into_iter()
            .collect()
    }

    /// The longest axis that fits, or a grid of two whose second is the columns.
    fn take_panels(&mut self, room: usize) -> Vec<Kept> {
        self.axes
            .sort_by_key(|(_, values)| (values.len() > room, std::cmp::Reverse(values.len())));
        let mut panels: Vec<Kept> = self.axes.drain(..self.axes.len().min(1)).collect();
        let rows = combinations(&panels);
        let fits =
            |(_, values): &Kept| values.len() <= 3 && rows <= 4 && rows * values.len() <= room;
        if let Some(position) = self.axes.iter().position(fits) {
            panels.push(self.axes.remove(position));
            if rows == 3 {
                panels.reverse();
            }
        }
        panels
    }
}

fn combinations(axes: &[Kept]) -> usize {
    axes.iter()
        .fold(1, |count, (_, values)| count.saturating_mul(values.len()))
}
