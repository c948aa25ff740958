//! The legend, which stands under the panels and so covers no data.

use super::panel::Frame;
use super::style::{ARROW_LENGTH, MARKER_RADIUS, TARGET_PEN, arrow, overlay_mark, overlay_pen};
use super::{Chart, Join, Style};
use crate::report::draw::{Align, Canvas, Font, GREY, Pen, Spot};
use crate::report::text::{Number, distinct};
use crate::study::ReferenceStyle;

const FONT: Font = Font::new(8.0);
/// The room for an entry's sample, before its label.
const SAMPLE: f64 = 28.0;
const GAP: f64 = 12.0;

#[derive(Clone, Copy)]
enum Sample {
    Series(Style, Join),
    Line(Pen),
    Crosses(usize),
    Bar,
    Bound,
}

type Entry = (Sample, String);

/// Draws the legend from `top` down, and returns where it ends.
pub(super) fn draw(
    canvas: &mut Canvas,
    chart: &Chart,
    frames: &[Frame],
    with_series: bool,
    top: f64,
) -> f64 {
    let named = chart
        .series
        .iter()
        .filter(|series| with_series && !series.label.is_empty());
    let series: Vec<Entry> = named
        .map(|series| {
            (
                Sample::Series(series.style, chart.join),
                series.label.clone(),
            )
        })
        .collect();
    let signs = signs(frames);
    let all = [series.as_slice(), &signs].concat();
    if total(&column_widths(&all, all.len())) <= canvas.width - 8.0 {
        return block(canvas, &all, top);
    }
    let mut top = block(canvas, &series, top);
    let mut rest = signs.as_slice();
    while !rest.is_empty() {
        let fits =
            |count: &usize| total(&column_widths(&rest[..*count], *count)) <= canvas.width - 8.0;
        let (row, others) = rest.split_at((1..=rest.len()).take_while(fits).last().unwrap_or(1));
        top = block(canvas, row, top);
        rest = others;
    }
    top
}

/// Entries for what is drawn beside the series.
fn signs(frames: &[Frame]) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut kinds = Vec::new();
    for overlay in frames.iter().flat_map(|frame| &frame.panel.overlays) {
        if !kinds.contains(&overlay.kind) {
            kinds.push(overlay.kind);
            let sample = match overlay.style {
                ReferenceStyle::Line if overlay.points.len() > 1 => {
                    Sample::Line(overlay_pen(overlay.kind))
                }
                _ => Sample::Crosses(overlay.kind),
            };
            entries.push((sample, overlay.label.clone()));
        }
    }
    let targets = frames.iter().flat_map(|frame| {
        let shown = |target: &&f64| frame.panel.y.holds(**target);
        frame
            .panel
            .targets
            .iter()
            .filter(shown)
            .map(|&target| Number::chosen(target, 4).printed())
    });
    match distinct(targets).as_slice() {
        [] => {}
        [target] => entries.push((Sample::Line(TARGET_PEN), format!("Target {target}"))),
        _ => entries.push((Sample::Line(TARGET_PEN), "Targets".to_owned())),
    }
    if frames.iter().any(Frame::has_bars) {
        entries.push((Sample::Bar, "95 % interval".to_owned()));
    }
    let has_bound = |frame: &Frame| {
        frame
            .panel
            .curves
            .iter()
            .flatten()
            .flatten()
            .any(|mark| frame.bounds(mark) != [false; 2])
    };
    if frames.iter().any(has_bound) {
        entries.push((Sample::Bound, "95 % upper bound (none seen)".to_owned()));
    }
    entries
}

fn column_widths(entries: &[Entry], columns: usize) -> Vec<f64> {
    let width = |column: usize| {
        SAMPLE
            + FONT.widest(
                entries
                    .iter()
                    .skip(column)
                    .step_by(columns)
                    .map(|entry| &entry.1),
            )
    };
    (0..columns).map(width).collect()
}

fn total(widths: &[f64]) -> f64 {
    widths.iter().map(|width| width + GAP).sum::<f64>() - GAP
}

/// Entries in the fewest rows that fit, centred.
fn block(canvas: &mut Canvas, entries: &[Entry], mut top: f64) -> f64 {
    let room = canvas.width - 8.0;
    let widths = (1..=entries.len())
        .map(|rows| column_widths(entries, entries.len().div_ceil(rows)))
        .find(|widths| total(widths) <= room)
        .unwrap_or_else(|| vec![room]);
    for row in entries.chunks(widths.len()) {
        let mut left = (canvas.width - total(&widths)) / 2.0;
        let mut bottom = top;
        for ((sample, label), width) in row.iter().zip(&widths) {
            sample.draw(
                canvas,
                (left + (SAMPLE - 4.0) / 2.0, top + 0.55 * FONT.line_height()),
            );
            let lines = FONT.wrap(label, width - SAMPLE + 0.1);
            bottom = bottom.max(canvas.lines(&lines, (left + SAMPLE, top), FONT, Align::Left));
            left += width + GAP;
        }
        top = bottom + 2.0;
    }
    top
}

impl Sample {
    fn draw(self, canvas: &mut Canvas, (x, y): Spot) {
        let reach = (SAMPLE - 4.0) / 2.0;
        let line = [(x - reach, y), (x + reach, y)];
        match self {
            Self::Series(style, Join::Apart) => {
                style.mark(canvas, (x + reach - 4.0, y), MARKER_RADIUS)
            }
            Self::Series(style, _) => {
                canvas.line(&line, style.pen());
                style.mark(canvas, (x, y), MARKER_RADIUS);
            }
            Self::Line(pen) => canvas.line(&line, pen),
            Self::Crosses(kind) => overlay_mark(canvas, (x + reach - 4.0, y), kind),
            Self::Bar => {
                let (x, top, bottom) = (x + reach - 4.0, y - 4.0, y + 4.0);
                let path = [
                    (x - 2.0, top),
                    (x + 2.0, top),
                    (x, top),
                    (x, bottom),
                    (x - 2.0, bottom),
                    (x + 2.0, bottom),
                ];
                canvas.line(&path, Pen::new(GREY, 0.6));
            }
            Self::Bound => arrow(
                canvas,
                (x + reach - 4.0, y - ARROW_LENGTH / 2.0),
                (0.0, 1.0),
                GREY,
            ),
        }
    }
}
