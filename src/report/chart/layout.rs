//! Where the parts of a chart go. The width is given, and the height follows from the contents.

use super::axis::Tick;
use super::panel::Frame;
use super::{Axis, Chart, Join, Panel, callouts, legend};
use crate::report::draw::{ALERT, Align, BLACK, Canvas, Font, GREY, Pen, Rect};
use crate::report::text::PARTIAL_NOTICE;

const TITLE: Font = Font::new(10.0);
const LABEL: Font = Font::new(8.5);
const TICK: Font = Font::new(8.0);
const NOTE: Font = Font::new(7.0).coloured(GREY);
const MARGIN: f64 = 4.0;
const TICK_LENGTH: f64 = 2.6;

/// The measures that all panels of a chart share.
struct Grid {
    columns: usize,
    sideways: bool,
    /// The room for a panel with its labels.
    cell_width: f64,
    frame_height: f64,
}

/// A panel's vertical axis, ready to draw.
struct Side {
    ticks: Vec<Tick>,
    /// The lines of each tick's label; none where the panel to the left shows the same.
    names: Vec<Vec<String>>,
    label: Vec<String>,
}

impl Chart {
    /// The drawing and its height.
    pub fn draw(&self) -> (Canvas, f64) {
        let mut canvas = Canvas::new(self.width);
        let mut y = canvas.paragraph(&self.title, MARGIN, TITLE, Align::Centre);
        y = canvas.paragraph(&self.subtitle, y, LABEL, Align::Centre);
        if self.partial {
            y = canvas.paragraph(PARTIAL_NOTICE, y, LABEL.coloured(ALERT), Align::Centre);
        }
        let (frames, bottom) = self.draw_panels(&mut canvas, y + 3.0);
        let callouts = frames.iter().map(|frame| callouts::place(self, frame));
        let callouts: Option<Vec<_>> = callouts.collect();
        for callout in callouts.iter().flatten().flatten() {
            callout.draw(&mut canvas);
        }
        y = legend::draw(&mut canvas, self, &frames, callouts.is_none(), bottom + 1.0);
        for note in &self.notes {
            y = canvas.paragraph(note, y + 1.0, NOTE, Align::Left);
        }
        (canvas, y + MARGIN / 2.0)
    }

    fn grid(&self) -> Grid {
        let names = self
            .panels
            .first()
            .and_then(|panel| panel.x.categories())
            .unwrap_or_default();
        let mut columns = self.columns.clamp(1, self.panels.len().max(1));
        // More columns than this would leave no room for the data.
        columns = columns.min((self.width / 100.0) as usize).max(1);
        let cell_width = self.width / columns as f64;
        let slot = (cell_width - 50.0) / names.len() as f64 - 4.0;
        let fits =
            |name: &&str| TICK.widest(name.split(' ')) <= slot && TICK.wrap(name, slot).len() <= 2;
        let sideways = !names.iter().all(fits)
            || self.join == Join::Apart && slot < 4.0 * self.series.len() as f64;
        let mut grid = Grid {
            columns,
            sideways,
            cell_width,
            frame_height: 0.0,
        };
        grid.frame_height = if sideways {
            let lines = names
                .iter()
                .map(|name| TICK.wrap(name, grid.name_width()).len())
                .max()
                .unwrap_or(1);
            let row = (lines as f64 * TICK.line_height() + 7.0).max(7.0 * self.series.len() as f64);
            (row * names.len() as f64).max(60.0)
        } else {
            (45.0 + 0.43 * cell_width).min(300.0)
        };
        grid
    }

    fn draw_panels(&self, canvas: &mut Canvas, mut top: f64) -> (Vec<Frame<'_>>, f64) {
        let grid = self.grid();
        let rows = || self.panels.chunks(grid.columns);
        let sides: Vec<Vec<Side>> = rows().map(|row| grid.sides(row)).collect();
        let margin = |column: usize| {
            sides
                .iter()
                .filter_map(|row| row.get(column))
                .map(Side::width)
                .fold(0.0, f64::max)
        };
        let margins: Vec<f64> = (0..grid.columns).map(margin).collect();
        // The last label of a horizontal axis juts out to the right.
        let gutter = 11.0;
        let width =
            (self.width - MARGIN - margins.iter().sum::<f64>()) / grid.columns as f64 - gutter;
        let width = width.max(20.0);
        let mut frames = Vec::new();
        for (row, sides) in rows().zip(&sides) {
            let titles: Vec<Vec<String>> = row
                .iter()
                .map(|panel| title_lines(&panel.title, width + gutter - 8.0))
                .collect();
            let most_lines = titles.iter().map(Vec::len).max().unwrap_or(0);
            let frame_top = top + most_lines as f64 * TICK.line_height() + 4.0;
            let (mut left, mut labels_end) = (MARGIN, 0.0);
            for (((panel, side), title), margin) in row.iter().zip(sides).zip(&titles).zip(&margins)
            {
                let rect = Rect::new((left + margin, frame_top), width, grid.frame_height);
                let title_top = frame_top - 3.0 - title.len() as f64 * TICK.line_height();
                canvas.lines(title, (rect.centre().0, title_top), TICK, Align::Centre);
                let across = grid.axes(panel).0;
                let ticks = across.ticks(width, |label| TICK.width(label) + 7.0);
                let frame = Frame {
                    panel,
                    rect,
                    sideways: grid.sideways,
                };
                let (x_ticks, y_ticks) = if grid.sideways {
                    (&side.ticks, &ticks)
                } else {
                    (&ticks, &side.ticks)
                };
                frame.draw(canvas, self, [x_ticks, y_ticks]);
                side.draw(canvas, rect, left, grid.sideways);
                let below = self.panels.get(frames.len() + grid.columns);
                let mut bottom = draw_ticks_below(canvas, rect, across, &ticks, &mut labels_end);
                if below.is_none_or(|below| grid.axes(below).0.label != across.label) {
                    let lines = LABEL.wrap(&across.label, width + gutter);
                    bottom = canvas.lines(
                        &lines,
                        (rect.centre().0, bottom + 1.5),
                        LABEL,
                        Align::Centre,
                    );
                }
                top = top.max(bottom + 4.0);
                left = rect.right + gutter;
                frames.push(frame);
            }
        }
        (frames, top)
    }
}

impl Grid {
    /// The horizontal and the vertical axis.
    fn axes<'a>(&self, panel: &'a Panel) -> (&'a Axis, &'a Axis) {
        if self.sideways {
            (&panel.y, &panel.x)
        } else {
            (&panel.x, &panel.y)
        }
    }

    fn name_width(&self) -> f64 {
        0.36 * self.cell_width * (self.columns as f64).sqrt()
    }

    fn sides(&self, row: &[Panel]) -> Vec<Side> {
        let mut previous = None;
        let side = |panel| {
            let axis = self.axes(panel).1;
            let ticks = axis.ticks(self.frame_height, |_| 1.7 * TICK.size);
            if previous.replace(axis) == Some(axis) {
                return Side {
                    ticks,
                    names: Vec::new(),
                    label: Vec::new(),
                };
            }
            let width = if self.sideways {
                self.name_width()
            } else {
                f64::INFINITY
            };
            let names = ticks
                .iter()
                .map(|tick| TICK.wrap(&tick.label, width))
                .collect();
            Side {
                ticks,
                names,
                label: LABEL.wrap(&axis.label, self.frame_height + 8.0),
            }
        };
        row.iter().map(side).collect()
    }
}

impl Side {
    fn width(&self) -> f64 {
        let names = TICK.widest(self.names.iter().flatten());
        let label = self.label.len() as f64 * LABEL.line_height();
        TICK_LENGTH
            + if names > 0.0 {
                names + label + 6.0
            } else {
                0.0
            }
    }

    fn draw(&self, canvas: &mut Canvas, rect: Rect, left: f64, sideways: bool) {
        let y = |tick: &Tick| {
            rect.top
                + rect.height()
                    * if sideways {
                        tick.share
                    } else {
                        1.0 - tick.share
                    }
        };
        for tick in self.ticks.iter().filter(|tick| !tick.label.is_empty()) {
            canvas.line(
                &[(rect.left - TICK_LENGTH, y(tick)), (rect.left, y(tick))],
                Pen::new(BLACK, 0.6),
            );
        }
        for (tick, lines) in self.ticks.iter().zip(&self.names) {
            let top = y(tick) - lines.len() as f64 * TICK.line_height() / 2.0;
            canvas.lines(
                lines,
                (rect.left - TICK_LENGTH - 2.0, top),
                TICK,
                Align::Right,
            );
        }
        for (index, line) in self.label.iter().enumerate() {
            let x = left + (index as f64 + 0.45) * LABEL.line_height();
            canvas.text(line, (x, rect.centre().1), LABEL, Align::Upwards);
        }
    }
}

fn title_lines(phrases: &[String], width: f64) -> Vec<String> {
    match TICK.wrap(&phrases.join(", "), width) {
        lines if lines.len() <= 1 => lines,
        _ => phrases
            .iter()
            .flat_map(|phrase| TICK.wrap(phrase, width))
            .collect(),
    }
}

/// Returns the labels' lower edge. `labels_end` is how far right the row's labels reach so far.
fn draw_ticks_below(
    canvas: &mut Canvas,
    rect: Rect,
    axis: &Axis,
    ticks: &[Tick],
    labels_end: &mut f64,
) -> f64 {
    let slot = axis.categories().map_or(f64::INFINITY, |names| {
        rect.width() / names.len() as f64 - 2.0
    });
    let mut bottom = rect.bottom;
    for tick in ticks.iter().filter(|tick| !tick.label.is_empty()) {
        let x = rect.left + tick.share * rect.width();
        canvas.line(
            &[(x, rect.bottom), (x, rect.bottom + TICK_LENGTH)],
            Pen::new(BLACK, 0.6),
        );
        let lines = TICK.wrap(&tick.label, slot);
        let reach = TICK.widest(&lines) / 2.0;
        let x = x.min(canvas.width - 1.0 - reach);
        if x - reach >= *labels_end + 1.5 {
            *labels_end = x + reach;
            let top = rect.bottom + TICK_LENGTH + 2.0;
            bottom = bottom.max(canvas.lines(&lines, (x, top), TICK, Align::Centre));
        }
    }
    bottom
}
