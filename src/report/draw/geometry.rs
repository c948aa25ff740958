//! Plane geometry, with y running down the page.

pub(in crate::report) type Spot = (f64, f64);

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::report) struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn new((left, top): Spot, width: f64, height: f64) -> Self {
        Self {
            left,
            top,
            right: left + width,
            bottom: top + height,
        }
    }

    pub fn around((x, y): Spot, width: f64, height: f64) -> Self {
        Self::new((x - width / 2.0, y - height / 2.0), width, height)
    }

    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(&self) -> Spot {
        (
            (self.left + self.right) / 2.0,
            (self.top + self.bottom) / 2.0,
        )
    }

    pub fn grown(&self, by: f64) -> Self {
        Self::around(
            self.centre(),
            self.width() + 2.0 * by,
            self.height() + 2.0 * by,
        )
    }

    pub fn corners(&self) -> [Spot; 4] {
        let Self {
            left,
            top,
            right,
            bottom,
        } = *self;
        [(left, top), (right, top), (right, bottom), (left, bottom)]
    }

    pub fn contains(&self, (x, y): Spot) -> bool {
        (self.left..=self.right).contains(&x) && (self.top..=self.bottom).contains(&y)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    /// The spot in the rectangle that is nearest to `spot`.
    pub fn nearest(&self, (x, y): Spot) -> Spot {
        (
            x.max(self.left).min(self.right),
            y.max(self.top).min(self.bottom),
        )
    }

    /// The part of a segment that lies inside (Liang and Barsky's method).
    pub fn clip(&self, from: Spot, to: Spot) -> Option<[Spot; 2]> {
        let (dx, dy) = (to.0 - from.0, to.1 - from.1);
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for (outwards, room) in [
            (-dx, from.0 - self.left),
            (dx, self.right - from.0),
            (-dy, from.1 - self.top),
            (dy, self.bottom - from.1),
        ] {
            if outwards < 0.0 {
                enter = enter.max(room / outwards);
            } else if outwards > 0.0 {
                leave = leave.min(room / outwards);
            } else if room < 0.0 {
                return None;
            }
        }
        let part = [between(from, to, enter), between(from, to, leave)];
        (enter <= leave && (dx + dy).is_finite()).then_some(part)
    }

    /// The stretches of a path that lie inside.
    pub fn clip_path(&self, path: &[Spot]) -> Vec<Vec<Spot>> {
        let mut stretches: Vec<Vec<Spot>> = Vec::new();
        for [from, to] in path
            .array_windows()
            .filter_map(|&[from, to]| self.clip(from, to))
        {
            match stretches.last_mut() {
                Some(stretch)
                    if stretch
                        .last()
                        .is_some_and(|&end| distance(end, from) < 1e-6) =>
                {
                    stretch.push(to)
                }
                _ => stretches.push(vec![from, to]),
            }
        }
        stretches
    }
}

fn between(from: Spot, to: Spot, share: f64) -> Spot {
    (
        from.0 + (to.0 - from.0) * share,
        from.1 + (to.1 - from.1) * share,
    )
}

pub(in crate::report) fn distance(a: Spot, b: Spot) -> f64 {
    (a.0 - b.0).hypot(a.1 - b.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_that_leaves_the_frame_is_cut_at_its_edge() {
        let frame = Rect::new((0.0, 0.0), 10.0, 10.0);
        let path = [(0.0, 5.0), (2.0, 5.0), (4.0, 15.0), (6.0, 15.0), (8.0, 5.0)];
        let inside = [
            vec![(0.0, 5.0), (2.0, 5.0), (3.0, 10.0)],
            vec![(7.0, 10.0), (8.0, 5.0)],
        ];
        assert_eq!(frame.clip_path(&path), inside);
    }
}
