//! Drawings in printer's points, and the files that they become.

mod canvas;
mod export;
mod font;
mod geometry;

pub(super) use canvas::{Align, Canvas, Colour, Pen};
pub(super) use export::{Drawing, Format};
pub(super) use font::Font;
pub(super) use geometry::{Rect, Spot, distance};

pub(super) const POINTS_PER_MM: f64 = 72.0 / 25.4;

pub(super) const BLACK: Colour = Colour::new(0x000000);
pub(super) const WHITE: Colour = Colour::new(0xffffff);
pub(super) const GREY: Colour = Colour::new(0x555555);
pub(super) const ALERT: Colour = Colour::new(0xc1272d);
