//! A plot as data, and how it is laid out and drawn. Nothing here knows about studies.
//!
//! Axes and legend are drawn here because plotters' own have no true powers of ten, do not clip
//! to a range, and put the legend over the data.

mod axis;
mod callouts;
mod layout;
mod legend;
mod panel;
mod style;

pub(super) use axis::{Axis, Spread};
pub(super) use style::Style;

use crate::study::ReferenceStyle;

#[derive(Debug, Clone, Default)]
pub(super) struct Chart {
    pub title: String,
    /// What is held fixed.
    pub subtitle: String,
    pub partial: bool,
    /// In points.
    pub width: f64,
    /// Panels in a row.
    pub columns: usize,
    pub panels: Vec<Panel>,
    /// A series with no label stays out of the legend.
    pub series: Vec<Series>,
    pub join: Join,
    /// Small print under the legend.
    pub notes: Vec<String>,
}

#[derive(Debug, Clone)]
pub(super) struct Series {
    pub label: String,
    pub style: Style,
}

/// How a curve gets from one mark to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Join {
    #[default]
    Lines,
    /// As a distribution function does.
    Steps,
    /// Not at all, since nothing lies between the marks.
    Apart,
}

#[derive(Debug, Clone)]
pub(super) struct Panel {
    /// Phrases, which get a line each if they do not fit on one.
    pub title: Vec<String>,
    pub x: Axis,
    pub y: Axis,
    /// The marks of each of the chart's series. A missing mark leaves a gap.
    pub curves: Vec<Vec<Option<Mark>>>,
    pub targets: Vec<f64>,
    pub overlays: Vec<Overlay>,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Mark {
    pub x: Reading,
    pub y: Reading,
    /// It needs the what-if mark, which no label gives it.
    pub what_if: bool,
}

/// A value and its 95 % interval.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Reading {
    pub value: f64,
    pub interval: Option<(f64, f64)>,
}

impl Reading {
    pub fn exact(value: f64) -> Self {
        Self {
            value,
            interval: None,
        }
    }

    /// The upper bound, if no event was seen.
    pub fn bound(self) -> Option<f64> {
        self.interval
            .map(|(_, high)| high)
            .filter(|&high| self.value == 0.0 && high > 0.0)
    }
}

/// A reference curve.
#[derive(Debug, Clone)]
pub(super) struct Overlay {
    pub label: String,
    pub style: ReferenceStyle,
    /// Its index in `plots.references`.
    pub reference: usize,
    /// Overlays of one kind look alike, and share an entry in the legend.
    pub kind: usize,
    pub points: Vec<[f64; 2]>,
}
