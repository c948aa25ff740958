//! Colours that colour-blind readers tell apart, with markers and dashes for greyscale.

use std::f64::consts::TAU;

use crate::report::draw::{BLACK, Canvas, Colour, GREY, Pen, Rect, Spot};

/// Six of Okabe and Ito's colours, darkest first, and two of Paul Tol's.
const COLOURS: [u32; 8] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x332288, 0x56b4e9, 0x882255,
];

const DASHES: [&[f64]; 5] = [
    &[],
    &[5.0, 2.2],
    &[1.3, 1.7],
    &[6.0, 1.8, 1.3, 1.8],
    &[2.8, 2.8],
];

/// A polygon's corners, its turn from having one at the top, its size, and for a star how far in
/// every other corner lies. No corners make a circle.
const MARKERS: [(u8, f64, f64, f64); 9] = [
    (0, 0.0, 1.0, 1.0),
    (4, 0.125, 1.25, 1.0),
    (3, 0.0, 1.35, 1.0),
    (4, 0.0, 1.3, 1.0),
    (3, 0.5, 1.35, 1.0),
    (10, 0.0, 1.5, 0.48),
    (3, 0.25, 1.35, 1.0),
    (8, 0.125, 1.5, 0.4),
    (3, 0.75, 1.35, 1.0),
];

pub(super) const MARKER_RADIUS: f64 = 2.5;
pub(super) const TARGET_PEN: Pen = Pen::new(GREY, 0.7).dashed(&[9.0, 2.5]);
pub(super) const ARROW_LENGTH: f64 = 11.0;

/// The look of one series.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::report) struct Style {
    family: usize,
    dashes: usize,
    filled: bool,
}

impl Style {
    /// How many members a family can have.
    pub const MEMBERS: usize = DASHES.len();

    pub fn nth(index: usize) -> Self {
        Self {
            family: index,
            dashes: index,
            filled: index / MARKERS.len() % 2 == 1,
        }
    }

    /// For series from two axes: one decides colour and marker, and the other the dashes.
    pub fn member(family: usize, member: usize) -> Self {
        Self {
            family,
            dashes: member,
            filled: member % 2 == 1,
        }
    }

    pub(super) fn colour(self) -> Colour {
        Colour::new(COLOURS[self.family % COLOURS.len()])
    }

    pub(super) fn pen(self) -> Pen {
        Pen::new(self.colour(), 1.15).dashed(DASHES[self.dashes % DASHES.len()])
    }

    /// Markers are hollow where they can be, so that one shows through another.
    pub(super) fn mark(self, canvas: &mut Canvas, (x, y): Spot, radius: f64) {
        let pen = Pen::new(self.colour(), 0.9);
        let filled = self.filled && radius <= MARKER_RADIUS;
        let (corners, turn, size, inner) = MARKERS[self.family % MARKERS.len()];
        if corners == 0 {
            if filled {
                canvas.disc((x, y), radius, pen.colour);
            }
            return canvas.ring((x, y), radius, pen);
        }
        let corner = |index: u8| {
            let angle = TAU * (turn + f64::from(index) / f64::from(corners));
            let reach = radius * size * if index % 2 == 1 { inner } else { 1.0 };
            (x + reach * angle.sin(), y - reach * angle.cos())
        };
        let corners: Vec<Spot> = (0..corners).map(corner).collect();
        if filled {
            canvas.fill(&corners, pen.colour);
        }
        canvas.outline(&corners, pen);
    }
}

pub(super) fn overlay_pen(kind: usize) -> Pen {
    Pen::new(BLACK, 0.55).dashed(DASHES[kind % DASHES.len()])
}

/// A cross, a plus or a star, and then the same in grey.
pub(super) fn overlay_mark(canvas: &mut Canvas, (x, y): Spot, kind: usize) {
    let pen = Pen::new(
        if kind % 6 < 3 {
            BLACK
        } else {
            Colour::new(0x888888)
        },
        0.7,
    );
    if kind % 3 != 1 {
        canvas.cross(Rect::around((x, y), 5.0, 5.0), pen);
    }
    if !kind.is_multiple_of(3) {
        canvas.line(&[(x - 3.4, y), (x + 3.4, y)], pen);
        canvas.line(&[(x, y - 3.4), (x, y + 3.4)], pen);
    }
}

/// The sign of an upper bound: an arrow from it in the direction of smaller values.
pub(super) fn arrow(canvas: &mut Canvas, (x, y): Spot, (dx, dy): Spot, colour: Colour) {
    let at = |along: f64, aside: f64| (x + along * dx + aside * dy, y + along * dy + aside * dx);
    let neck = ARROW_LENGTH - 3.6;
    canvas.line(&[at(0.0, 0.0), at(neck, 0.0)], Pen::new(colour, 0.8));
    canvas.fill(
        &[at(neck, -1.8), at(ARROW_LENGTH, 0.0), at(neck, 1.8)],
        colour,
    );
}
