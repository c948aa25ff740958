//! Which reference curves belong in a panel.

use super::contents::Contents;
use crate::report::chart::Overlay;
use crate::report::view::{Choice, label};
use crate::sim::Metric;
use crate::study::Reference;

impl Contents<'_> {
    pub fn overlays(&self, metric: Metric, panel: &Choice) -> Vec<Overlay> {
        let view = self.view;
        let key = |axis: usize| {
            view.axes
                .get(axis)
                .filter(|axis| axis.numbers().is_some())
                .map(|axis| axis.key.as_str())
        };
        let x = self
            .roles
            .x_metric
            .map(Metric::name)
            .or_else(|| key(self.roles.x_axis()?));
        let usual_x = view.usual_x(&view.swept()).and_then(key);
        let applies = |reference: &Reference| {
            let keeps = |&(axis, value): &(usize, usize)| {
                let axis = view.results.axes.get(axis);
                axis.is_some_and(|axis| {
                    axis.values
                        .get(value)
                        .is_some_and(|value| reference.only.keeps(&axis.key, value))
                })
            };
            x.is_some_and(|x| reference.x.as_deref().or(usual_x) == Some(x))
                && self.sheet.fixed.iter().chain(panel).all(keeps)
                && self
                    .sheet
                    .series
                    .iter()
                    .any(|series| series.iter().all(keeps))
        };
        let mut labels: Vec<&str> = Vec::new();
        let mut overlays = Vec::new();
        let references = view.settings.references.iter().enumerate();
        for (index, reference) in references.filter(|(_, reference)| reference.metric == metric) {
            for curve in &reference.curves {
                let name = reference.label.as_deref().unwrap_or(&curve.label);
                let kind = labels
                    .iter()
                    .position(|other| *other == name)
                    .unwrap_or_else(|| {
                        labels.push(name);
                        labels.len() - 1
                    });
                if applies(reference) {
                    let label = label(if name.is_empty() { "Reference" } else { name });
                    overlays.push(Overlay {
                        label,
                        style: reference.style,
                        reference: index,
                        kind,
                        points: curve.points.clone(),
                    });
                }
            }
        }
        overlays
    }
}
