//! What is drawn inside one panel's frame.

use super::axis::Tick;
use super::style::{MARKER_RADIUS, TARGET_PEN, arrow, overlay_mark, overlay_pen};
use super::{Axis, Chart, Join, Mark, Panel, Reading, Style};
use crate::report::draw::{Align, BLACK, Canvas, Colour, Font, Pen, Rect, Spot, distance};
use crate::report::text::WHAT_IF_MARK;
use crate::study::ReferenceStyle;

/// Markers on a curve are at least this far apart on average.
const MARKER_PITCH: f64 = 9.0;
/// A shorter interval bar would only smudge its marker.
const SHORTEST_BAR: f64 = 3.0;

/// A panel at its place on the page.
pub(super) struct Frame<'a> {
    pub panel: &'a Panel,
    pub rect: Rect,
    /// x runs down the page and y across it, which leaves room for long names of categories.
    pub sideways: bool,
}

impl Frame<'_> {
    pub fn at(&self, x: f64, y: f64) -> Spot {
        self.at_shares(self.panel.x.share(x), self.panel.y.share(y))
    }

    fn at_shares(&self, x: f64, y: f64) -> Spot {
        let (across, down) = if self.sideways { (y, x) } else { (x, 1.0 - y) };
        (
            self.rect.left + across * self.rect.width(),
            self.rect.top + down * self.rect.height(),
        )
    }

    /// Where a mark's marker goes, which may be outside the frame. A log axis has no zero.
    pub fn spot(&self, mark: &Mark) -> Option<Spot> {
        Some(self.at(shown(&self.panel.x, mark.x)?, shown(&self.panel.y, mark.y)?))
    }

    pub fn shows(&self, spot: Spot) -> bool {
        self.rect.grown(0.01).contains(spot)
    }

    /// Whether a mark is drawn as an upper bound, along x and along y.
    pub fn bounds(&self, mark: &Mark) -> [bool; 2] {
        [(&self.panel.x, mark.x), (&self.panel.y, mark.y)]
            .map(|(axis, reading)| axis.log && reading.bound().is_some())
    }

    pub fn draw(&self, canvas: &mut Canvas, chart: &Chart, [x_ticks, y_ticks]: [&[Tick]; 2]) {
        self.grid(canvas, x_ticks, y_ticks);
        for &target in &self.panel.targets {
            let y = self.panel.y.share(target);
            self.clipped(
                canvas,
                &[self.at_shares(0.0, y), self.at_shares(1.0, y)],
                TARGET_PEN,
            );
        }
        let curves = self.dodged(chart.join);
        let styled = || {
            curves
                .iter()
                .zip(chart.series.iter().map(|series| series.style))
        };
        for (curve, style) in styled() {
            self.join(canvas, curve, chart.join, style.pen());
        }
        let mut drawn: Vec<Vec<Spot>> = Vec::new();
        for (index, (curve, style)) in styled().enumerate() {
            let marks = self.marked(
                curve,
                chart.join,
                (index as f64 + 0.5) / curves.len() as f64,
            );
            let spots: Vec<Spot> = marks.iter().map(|(_, spot)| *spot).collect();
            // A curve that lies on earlier ones gets larger markers, which ring theirs.
            let covered = drawn.iter().filter(|other| coincide(&spots, other)).count();
            let radius = MARKER_RADIUS * self.marker_scale() + 1.35 * covered.min(4) as f64;
            for (mark, spot) in marks {
                self.mark(canvas, &mark, spot, style, radius);
            }
            drawn.push(spots);
        }
        self.overlays(canvas);
    }

    fn marker_scale(&self) -> f64 {
        if self.rect.width() < 150.0 { 0.8 } else { 1.0 }
    }

    fn grid(&self, canvas: &mut Canvas, x_ticks: &[Tick], y_ticks: &[Tick]) {
        let categories = self.panel.x.categories();
        let along_x = |share: f64| [self.at_shares(share, 0.0), self.at_shares(share, 1.0)];
        let along_y = |share: f64| [self.at_shares(0.0, share), self.at_shares(1.0, share)];
        for (major, pen) in [
            (false, Pen::new(Colour::new(0xececec), 0.35)),
            (true, Pen::new(Colour::new(0xcfcfcf), 0.45)),
        ] {
            let of_rank = |tick: &&Tick| tick.label.is_empty() != major;
            // Lines stand between categories, to group their marks.
            let shift = categories
                .as_ref()
                .map_or(0.0, |names| 0.5 / names.len() as f64);
            let x_lines = x_ticks
                .iter()
                .filter(of_rank)
                .map(|tick| along_x(tick.share + shift));
            for line in x_lines.chain(
                y_ticks
                    .iter()
                    .filter(of_rank)
                    .map(|tick| along_y(tick.share)),
            ) {
                canvas.line(&line, pen);
            }
        }
        canvas.outline(&self.rect.corners(), Pen::new(BLACK, 0.6));
    }

    /// The curves, set a little apart from each other within a category.
    fn dodged(&self, join: Join) -> Vec<Vec<Option<Mark>>> {
        let mut curves = self.panel.curves.clone();
        if self.panel.x.categories().is_some() && join == Join::Apart {
            let count = curves.len() as f64;
            let step = (0.8 / count).min(0.2);
            for (index, curve) in curves.iter_mut().enumerate() {
                for mark in curve.iter_mut().flatten() {
                    mark.x.value += (index as f64 - (count - 1.0) / 2.0) * step;
                }
            }
        }
        curves
    }

    /// No line leads to an upper bound, since it would suggest a value.
    fn join(&self, canvas: &mut Canvas, curve: &[Option<Mark>], join: Join, pen: Pen) {
        let measured =
            |mark: &Option<Mark>| self.spot(&mark.filter(|mark| self.bounds(mark) == [false; 2])?);
        let spots: Vec<Option<Spot>> = curve.iter().map(measured).collect();
        for stretch in spots.split(Option::is_none) {
            let mut path: Vec<Spot> = Vec::new();
            for &spot in stretch.iter().flatten() {
                match (join, path.last()) {
                    (Join::Apart, _) => return,
                    (Join::Steps, Some(&last)) if distance(last, spot) < 0.3 => {}
                    (Join::Steps, Some(&(_, y))) => path.extend([(spot.0, y), spot]),
                    _ => path.push(spot),
                }
            }
            self.clipped(canvas, &path, pen);
        }
    }

    fn clipped(&self, canvas: &mut Canvas, path: &[Spot], pen: Pen) {
        for stretch in self.rect.grown(0.01).clip_path(path) {
            canvas.line(&stretch, pen);
        }
    }

    /// The marks that get a marker: all, or on a dense curve some, starting at a `phase` of 0 to 1.
    fn marked(&self, curve: &[Option<Mark>], join: Join, phase: f64) -> Vec<(Mark, Spot)> {
        let place = |mark: &Option<Mark>| {
            Some((
                (*mark)?,
                self.spot(mark.as_ref()?).filter(|&spot| self.shows(spot))?,
            ))
        };
        let placed: Vec<Option<(Mark, Spot)>> = curve.iter().map(place).collect();
        let dense = placed.iter().flatten().count() as f64 > self.rect.width() / MARKER_PITCH;
        if join == Join::Apart || join == Join::Lines && !dense {
            return placed.into_iter().flatten().collect();
        }
        let pitch = self.rect.width() / 8.0;
        let kind = |placed: &Option<(Mark, Spot)>| placed.map(|(mark, _)| self.bounds(&mark));
        let mut kept = Vec::new();
        // Each run of values or of bounds keeps a marker, or a lone point would vanish.
        for run in placed.chunk_by(|a, b| kind(a) == kind(b)) {
            let (mut due, mut last, before) = (phase * pitch, None, kept.len());
            for &(mark, spot) in run.iter().flatten() {
                due -= last.replace(spot).map_or(0.0, |last| distance(last, spot));
                if due <= 0.0 || mark.what_if {
                    kept.push((mark, spot));
                    due = pitch;
                }
            }
            if kept.len() == before {
                kept.extend(run.first().copied().flatten());
            }
        }
        kept
    }

    /// The ends of a mark's intervals, along x and along y.
    fn bars(&self, mark: &Mark) -> [Option<[Spot; 2]>; 2] {
        let (Some(x), Some(y)) = (shown(&self.panel.x, mark.x), shown(&self.panel.y, mark.y))
        else {
            return [None; 2];
        };
        [
            mark.x
                .interval
                .map(|(low, high)| [self.at(low, y), self.at(high, y)]),
            mark.y
                .interval
                .map(|(low, high)| [self.at(x, low), self.at(x, high)]),
        ]
    }

    pub fn has_bars(&self) -> bool {
        let marks = self
            .panel
            .curves
            .iter()
            .flatten()
            .flatten()
            .filter(|mark| self.bounds(mark) == [false; 2]);
        marks
            .flat_map(|mark| self.bars(mark))
            .flatten()
            .any(|[low, high]| distance(low, high) > SHORTEST_BAR)
    }

    fn mark(&self, canvas: &mut Canvas, mark: &Mark, spot: Spot, style: Style, radius: f64) {
        for (bar, is_bound) in self.bars(mark).into_iter().zip(self.bounds(mark)) {
            let Some([low, high]) = bar else { continue };
            let length = distance(low, high);
            let towards_low = ((low.0 - high.0) / length, (low.1 - high.1) / length);
            if is_bound {
                arrow(canvas, spot, towards_low, style.colour());
            } else if length > SHORTEST_BAR {
                self.bar(canvas, [low, high], towards_low, style.colour());
            }
        }
        style.mark(canvas, spot, radius);
        if mark.what_if {
            let font = Font::new(7.0).coloured(style.colour());
            canvas.text(
                WHAT_IF_MARK,
                (spot.0 + radius + 0.8, spot.1 - 4.0),
                font,
                Align::Left,
            );
        }
    }

    /// An end beyond the frame gets no cap.
    fn bar(&self, canvas: &mut Canvas, ends: [Spot; 2], (dx, dy): Spot, colour: Colour) {
        const CAP: f64 = 1.8;
        let Some(inside) = self.rect.grown(0.01).clip(ends[0], ends[1]) else {
            return;
        };
        let cap = |index: usize| {
            let (x, y) = inside[index];
            let reach = if self.shows(ends[index]) { CAP } else { 0.0 };
            [
                (x, y),
                (x - reach * dy, y - reach * dx),
                (x + reach * dy, y + reach * dx),
                (x, y),
            ]
        };
        canvas.line(
            &[&cap(0)[1..], &cap(1)[..3]].concat(),
            Pen::new(colour, 0.6),
        );
    }

    fn overlays(&self, canvas: &mut Canvas) {
        for overlay in &self.panel.overlays {
            let place = |&[x, y]: &[f64; 2]| {
                self.spot(&Mark {
                    x: Reading::exact(x),
                    y: Reading::exact(y),
                    what_if: false,
                })
            };
            let spots: Vec<Spot> = overlay.points.iter().filter_map(place).collect();
            if overlay.style == ReferenceStyle::Line && spots.len() > 1 {
                self.clipped(canvas, &spots, overlay_pen(overlay.kind));
            } else {
                for &spot in spots.iter().filter(|spot| self.shows(**spot)) {
                    overlay_mark(canvas, spot, overlay.kind);
                }
            }
        }
    }
}

fn shown(axis: &Axis, reading: Reading) -> Option<f64> {
    match axis.log {
        true => reading
            .bound()
            .or((reading.value > 0.0).then_some(reading.value)),
        false => Some(reading.value),
    }
}

/// Whether most of one curve's markers lie on another's.
fn coincide(spots: &[Spot], others: &[Spot]) -> bool {
    let covered = spots
        .iter()
        .filter(|&&spot| others.iter().any(|&other| distance(spot, other) < 1.2));
    4 * covered.count() > 3 * spots.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dense_curve_is_thinned_but_keeps_a_point_that_no_line_reaches() {
        let mark = |x: u8| Mark {
            x: Reading::exact(x.into()),
            y: Reading::exact(1.0),
            what_if: false,
        };
        let curve: Vec<_> = (0..100)
            .map(|x| (x != 49 && x != 51).then(|| mark(x)))
            .collect();
        let axis = Axis::of_categories(String::new(), vec![String::new(); 100]);
        let panel = Panel {
            title: Vec::new(),
            x: axis.clone(),
            y: axis,
            curves: Vec::new(),
            targets: Vec::new(),
            overlays: Vec::new(),
        };
        let frame = Frame {
            panel: &panel,
            rect: Rect::new((0.0, 0.0), 200.0, 100.0),
            sideways: false,
        };
        let kept = frame.marked(&curve, Join::Lines, 0.5);
        assert!(kept.len() < 12 && kept.iter().any(|(mark, _)| mark.x.value == 50.0));
    }
}
