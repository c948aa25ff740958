//! The built-in font, and how much room text takes in it.

use std::sync::Once;

use plotters::style::{FontDesc, FontFamily, FontStyle, register_font};

use super::{BLACK, Colour};
use crate::report::text::raised_runs;

/// A viewer that lacks DejaVu takes a narrower font, so text still fits.
const FAMILY: &str = "DejaVu Sans, Arial, sans-serif";
/// plotters writes a font's size to SVG divided by this.
const SVG_SIZE_RATIO: f64 = 1.24;
/// plotters measures at a size that is DejaVu's ascent plus descent, which is this many ems.
const EMS_PER_MEASURED_SIZE: f64 = 2384.0 / 2048.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::report) struct Font {
    /// In points.
    pub size: f64,
    pub colour: Colour,
}

impl Font {
    pub const fn new(size: f64) -> Self {
        Self {
            size,
            colour: BLACK,
        }
    }

    pub const fn coloured(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    pub fn line_height(self) -> f64 {
        1.28 * self.size
    }

    /// The font of an exponent.
    pub(super) fn raised(self) -> Self {
        Self {
            size: 0.74 * self.size,
            ..self
        }
    }

    /// The font for plotters, on a surface with `units` to the point.
    pub(super) fn for_plotters(self, units: f64) -> FontDesc<'static> {
        static REGISTER: Once = Once::new();
        REGISTER.call_once(|| {
            // A font that failed to load is reported when text is drawn.
            let _ = register_font(FAMILY, FontStyle::Normal, dejavu::sans::regular());
        });
        FontDesc::new(
            FontFamily::Name(FAMILY),
            self.size * units * SVG_SIZE_RATIO,
            FontStyle::Normal,
        )
    }

    pub fn width(self, text: &str) -> f64 {
        let run = |(run, raised): (String, bool)| {
            if raised { self.raised() } else { self }.run_width(&run)
        };
        raised_runs(text).into_iter().map(run).sum()
    }

    pub(super) fn run_width(self, text: &str) -> f64 {
        const UNITS: f64 = 100.0;
        let measured = self
            .for_plotters(UNITS)
            .box_size(text)
            .map_or(0, |size| size.0);
        f64::from(measured) / UNITS / SVG_SIZE_RATIO * EMS_PER_MEASURED_SIZE
    }

    /// The width of the widest line.
    pub fn widest(self, lines: impl IntoIterator<Item = impl AsRef<str>>) -> f64 {
        lines
            .into_iter()
            .map(|line| self.width(line.as_ref()))
            .fold(0.0, f64::max)
    }

    /// Breaks text into lines no wider than `width`, inside a word only where it must.
    pub fn wrap(self, text: &str, width: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split(' ').filter(|word| !word.is_empty()) {
            match lines.last_mut() {
                Some(line) if self.width(&format!("{line} {word}")) <= width => {
                    *line = format!("{line} {word}")
                }
                _ if self.width(word) <= width => lines.push(word.to_owned()),
                _ => lines.extend(self.break_word(word, width)),
            }
        }
        lines
    }

    fn break_word(self, word: &str, width: f64) -> Vec<String> {
        let mut pieces: Vec<String> = Vec::new();
        for c in word.chars() {
            match pieces.last_mut() {
                Some(piece) if self.width(&format!("{piece}{c}")) <= width => piece.push(c),
                _ => pieces.push(c.to_string()),
            }
        }
        pieces
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_digit_is_as_wide_as_the_font_file_says() {
        let ten_digits = 10.0 * 1303.0 / 2048.0 * 8.0;
        assert!((Font::new(8.0).width("0123456789") - ten_digits).abs() < 0.05);
    }

    #[test]
    fn wrapping_loses_no_letter_and_overruns_no_line() {
        let font = Font::new(8.0);
        let text = "A label with one_very_long_word_that_has_to_be_broken in it";
        let lines = font.wrap(text, 60.0);
        assert!(font.widest(&lines) <= 60.0);
        assert_eq!(lines.concat().replace(' ', ""), text.replace(' ', ""));
    }
}
