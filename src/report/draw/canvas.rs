//! A list of shapes that plotters turns into SVG once the drawing's height is known.

use plotters::coord::Shift;
use plotters::prelude::{
    Circle, DrawingArea, IntoDrawingArea, PathElement, Polygon, SVGBackend, Text,
};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontTransform, RGBColor};

use super::{Drawing, Font, POINTS_PER_MM, Rect, Spot, WHITE};
use crate::error::Error;
use crate::report::text::{plain, raised_runs};

/// plotters takes whole coordinates, so it draws on a grid with this many units to the point.
const UNITS: f64 = 20.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::report) struct Colour(u32);

impl Colour {
    pub const fn new(rgb: u32) -> Self {
        Self(rgb)
    }

    fn rgb(self) -> RGBColor {
        let [_, red, green, blue] = self.0.to_be_bytes();
        RGBColor(red, green, blue)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::report) struct Pen {
    pub colour: Colour,
    pub width: f64,
    /// Lengths of dash and gap in turn; none for a solid line.
    pub dashes: &'static [f64],
}

impl Pen {
    pub const fn new(colour: Colour, width: f64) -> Self {
        Self {
            colour,
            width,
            dashes: &[],
        }
    }

    pub const fn dashed(self, dashes: &'static [f64]) -> Self {
        Self { dashes, ..self }
    }
}

/// Which part of a line of text stands at the given spot. The spot is halfway up its small letters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::report) enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and read from bottom to top.
    Upwards,
}

#[derive(Debug)]
enum Shape {
    Path(Vec<Spot>, Pen),
    Area(Vec<Spot>, Colour),
    Ring(Spot, f64, Pen),
    Disc(Spot, f64, Colour),
    Text(String, Spot, Font, Align),
}

#[derive(Debug)]
pub(in crate::report) struct Canvas {
    pub width: f64,
    shapes: Vec<Shape>,
}

impl Canvas {
    pub fn new(width: f64) -> Self {
        Self {
            width,
            shapes: Vec::new(),
        }
    }

    pub fn line(&mut self, path: &[Spot], pen: Pen) {
        self.shapes.push(Shape::Path(path.to_vec(), pen));
    }

    pub fn outline(&mut self, corners: &[Spot], pen: Pen) {
        // A solid line goes on past its start, which gives the last corner a proper join.
        let overlap = if pen.dashes.is_empty() { 2 } else { 1 };
        let path = corners.iter().chain(corners.iter().take(overlap));
        self.shapes.push(Shape::Path(path.copied().collect(), pen));
    }

    pub fn fill(&mut self, corners: &[Spot], colour: Colour) {
        self.shapes.push(Shape::Area(corners.to_vec(), colour));
    }

    pub fn boxed(&mut self, rect: Rect, fill: Colour, pen: Pen) {
        self.fill(&rect.corners(), fill);
        self.outline(&rect.corners(), pen);
    }

    pub fn ring(&mut self, centre: Spot, radius: f64, pen: Pen) {
        self.shapes.push(Shape::Ring(centre, radius, pen));
    }

    pub fn disc(&mut self, centre: Spot, radius: f64, colour: Colour) {
        self.shapes.push(Shape::Disc(centre, radius, colour));
    }

    /// The two diagonals of a rectangle.
    pub fn cross(&mut self, rect: Rect, pen: Pen) {
        let [a, b, c, d] = rect.corners();
        self.line(&[a, c], pen);
        self.line(&[b, d], pen);
    }

    pub fn text(&mut self, text: &str, (x, y): Spot, font: Font, align: Align) {
        let text = plain(text);
        let runs = raised_runs(&text);
        // Only a closing exponent is set apart: the two pieces meet at one spot in any font.
        let ([(base, false), (exponent, true)], false) = (runs.as_slice(), align == Align::Upwards)
        else {
            self.shapes.push(Shape::Text(text, (x, y), font, align));
            return;
        };
        let joint = x - font.width(&text) * align.share_before() + font.run_width(base);
        self.shapes
            .push(Shape::Text(base.clone(), (joint, y), font, Align::Right));
        let spot = (joint, y - 0.45 * font.size);
        self.shapes.push(Shape::Text(
            exponent.clone(),
            spot,
            font.raised(),
            Align::Left,
        ));
    }

    /// Writes lines downwards from `top`, and returns where they end.
    pub fn lines(&mut self, lines: &[String], (x, top): Spot, font: Font, align: Align) -> f64 {
        let mut y = top;
        for line in lines {
            self.text(line, (x, y + 0.55 * font.line_height()), font, align);
            y += font.line_height();
        }
        y
    }

    /// Writes a paragraph between the margins, and returns where it ends.
    pub fn paragraph(&mut self, text: &str, top: f64, font: Font, align: Align) -> f64 {
        const MARGIN: f64 = 4.0;
        let room = self.width - 2.0 * MARGIN;
        let x = MARGIN + room * align.share_before();
        self.lines(&font.wrap(text, room), (x, top), font, align)
    }

    /// Each piece of text with the room that it takes.
    #[cfg(test)]
    pub fn texts(&self) -> Vec<(&str, Rect)> {
        let room = |text: &str, (x, y): Spot, font: Font, align: Align| {
            let (width, height) = (font.run_width(text), 0.8 * font.size);
            match align {
                Align::Upwards => Rect::around((x, y), height, width),
                _ => Rect::new(
                    (x - width * align.share_before(), y - height / 2.0),
                    width,
                    height,
                ),
            }
        };
        let texts = self.shapes.iter().filter_map(|shape| match shape {
            Shape::Text(text, spot, font, align) => {
                Some((text.as_str(), room(text, *spot, *font, *align).grown(-0.1)))
            }
            _ => None,
        });
        texts.collect()
    }

    pub fn finish(&self, height: f64) -> Result<Drawing, Error> {
        let (right, bottom) = grid((self.width, height));
        let mut svg = String::new();
        let size = (right.unsigned_abs(), bottom.unsigned_abs());
        let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        let mut dashes = Vec::new();
        area.fill(&WHITE.rgb())
            .and_then(|()| {
                self.shapes
                    .iter()
                    .try_for_each(|shape| shape.draw(&area, &mut dashes))
            })
            .and_then(|()| area.present())
            .map_err(|cause| Error::failure(format!("cannot draw a plot: {cause}")))?;
        drop(area);
        let (width_mm, height_mm) = (self.width / POINTS_PER_MM, height / POINTS_PER_MM);
        let svg = with_dashes(&svg, &dashes).replacen(
            &format!(r#"width="{right}" height="{bottom}""#),
            &format!(
                r#"width="{width_mm:.2}mm" height="{height_mm:.2}mm" stroke-linejoin="round""#
            ),
            1,
        );
        Ok(Drawing { svg })
    }
}

/// Gives each polyline its dash pattern. plotters itself would draw every dash as an element, and
/// knows no dash-dot line. Text cannot hold the tag, since its `<` is escaped.
fn with_dashes(svg: &str, patterns: &[&[f64]]) -> String {
    let mut pieces = svg.split("<polyline");
    let mut dashed = pieces.next().unwrap_or_default().to_owned();
    for (piece, pattern) in pieces.zip(patterns) {
        dashed.push_str("<polyline");
        if !pattern.is_empty() {
            let lengths: Vec<String> = pattern
                .iter()
                .map(|&length| units(length).to_string())
                .collect();
            dashed.push_str(&format!(r#" stroke-dasharray="{}""#, lengths.join(" ")));
        }
        dashed.push_str(piece);
    }
    dashed
}

impl Align {
    fn share_before(self) -> f64 {
        match self {
            Self::Left => 0.0,
            Self::Centre | Self::Upwards => 0.5,
            Self::Right => 1.0,
        }
    }
}

type Drawn = Result<(), plotters::drawing::DrawingAreaErrorKind<std::io::Error>>;

impl Shape {
    /// Each polyline adds its pattern to `dashes`.
    fn draw(
        &self,
        area: &DrawingArea<SVGBackend, Shift>,
        dashes: &mut Vec<&'static [f64]>,
    ) -> Drawn {
        let stroke = |pen: &Pen| pen.colour.rgb().stroke_width(units(pen.width));
        let path = |spots: &[Spot]| spots.iter().copied().map(grid).collect::<Vec<_>>();
        match self {
            Self::Path(spots, pen) => {
                dashes.push(pen.dashes);
                area.draw(&PathElement::new(path(spots), stroke(pen)))
            }
            Self::Area(spots, colour) => {
                area.draw(&Polygon::new(path(spots), colour.rgb().filled()))
            }
            Self::Ring(centre, radius, pen) => {
                area.draw(&Circle::new(grid(*centre), units(*radius), stroke(pen)))
            }
            Self::Disc(centre, radius, colour) => area.draw(&Circle::new(
                grid(*centre),
                units(*radius),
                colour.rgb().filled(),
            )),
            Self::Text(text, spot, font, align) => {
                let (across, turn) = match align {
                    Align::Left => (HPos::Left, FontTransform::None),
                    Align::Centre => (HPos::Center, FontTransform::None),
                    Align::Right => (HPos::Right, FontTransform::None),
                    Align::Upwards => (HPos::Center, FontTransform::Rotate270),
                };
                let style = font
                    .for_plotters(UNITS)
                    .transform(turn)
                    .color(&font.colour.rgb());
                area.draw(&Text::new(
                    text.as_str(),
                    grid(*spot),
                    style.pos(Pos::new(across, VPos::Center)),
                ))
            }
        }
    }
}

fn units(length: f64) -> u32 {
    (length * UNITS).round() as u32
}

fn grid((x, y): Spot) -> (i32, i32) {
    ((x * UNITS).round() as i32, (y * UNITS).round() as i32)
}
