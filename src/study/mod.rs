//! Study files, sweeps, parallel runs, statistics and storage.

mod plot_settings;
mod results;

pub(crate) use plot_settings::{
    FigureKind, FigureSettings, PlotSettings, Reference, ReferenceStyle, Scale, Selection,
};
pub(crate) use results::{Axis, AxisValue};
pub use results::{Estimate, Method, Point, Results, StopReason};
