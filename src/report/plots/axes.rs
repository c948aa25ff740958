//! The axes of a figure.

use super::contents::Contents;
use crate::report::chart::{Axis, Mark, Reading, Spread};
use crate::report::view::label;
use crate::sim::{Metric, MetricKind};
use crate::study::{FigureKind, Scale};

impl Contents<'_> {
    pub fn x_axis(&self, marks: &[Mark]) -> Axis {
        let figure = self.figure;
        let spread = |usual: String, readings| Spread {
            label: figure.x_label.as_deref().map_or(usual, label),
            readings,
            scale: figure.x_scale,
            range: figure.x_range,
        };
        if figure.kind != FigureKind::Metrics {
            // The last thousandth of a distribution function is flat to the eye, and can be long.
            let steps = marks.array_windows().filter(|[before, step]| {
                figure.kind == FigureKind::LatencyCcdf
                    || before.y.value < 0.999
                    || step.y.value == 0.0
            });
            let readings = steps
                .map(|[_, step]| step.x)
                .chain([Reading::exact(0.0)])
                .collect();
            return spread("Latency (ms)".to_owned(), readings).measured(false);
        }
        if let Some(metric) = self.roles.x_metric {
            let readings = marks.iter().map(|mark| mark.x).collect();
            return spread(self.view.metric_label(metric), readings)
                .measured(metric.kind() == MetricKind::ErrorRate);
        }
        let heading = self
            .along()
            .map(|axis| axis.heading.clone())
            .unwrap_or_default();
        let values: Vec<_> = self
            .sheet
            .marks
            .iter()
            .flatten()
            .filter_map(|&pair| self.view.value(pair))
            .collect();
        if self.along().is_none_or(|axis| axis.numbers().is_none()) {
            let names = values.iter().map(|value| value.short.clone()).collect();
            return Axis::of_categories(spread(heading, Vec::new()).label, names);
        }
        let numbers = values
            .iter()
            .filter_map(|value| Some((value.number?, value.short.clone())));
        let mut named: Vec<(f64, String)> = numbers.collect();
        let readings = named
            .iter()
            .map(|(number, _)| Reading::exact(*number))
            .collect();
        if named.iter().any(|(number, _)| number.fract() != 0.0) {
            named.clear();
        }
        spread(heading, readings).swept(named)
    }

    pub fn y_axis(&self, metric: Metric, readings: Vec<Reading>) -> Axis {
        let figure = self.figure;
        let (mut scale, mut range) = (figure.y_scale, figure.y_range);
        let (usual, is_error_rate) = match figure.kind {
            FigureKind::Metrics => (
                self.view.metric_label(metric),
                metric.kind() == MetricKind::ErrorRate,
            ),
            FigureKind::LatencyCcdf => ("Share of TBs with a longer latency".to_owned(), true),
            FigureKind::LatencyCdf => {
                scale = if scale == Scale::Auto {
                    Scale::Linear
                } else {
                    scale
                };
                range[1] =
                    range[1].or(Some(1.04).filter(|&top| range[0].is_none_or(|low| low < top)));
                ("CDF over decoded TBs".to_owned(), false)
            }
        };
        let label = figure.y_label.as_deref().map_or(usual, label);
        Spread {
            label,
            readings,
            scale,
            range,
        }
        .measured(is_error_rate)
    }
}
