//! Time across the page. Cells of different numerologies are to scale, a long idle stretch is cut
//! out, and what does not fit on one line goes on in another.

use std::collections::BTreeSet;

use super::{LEFT, PAGE_WIDTH, RIGHT};

/// Up to this width the figure grows, and beyond it the time line wraps.
const WIDEST: f64 = 1.45 * PAGE_WIDTH;
const WIDEST_SLOT: f64 = 78.0;
/// A longer idle stretch is cut out.
const MOST_IDLE_BLOCKS: i64 = 3;
pub(super) const CUT_WIDTH: f64 = 12.0;

/// A block is a slot of the slowest cell.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Column {
    Block(i64),
    Cut,
}

pub(super) struct Timeline {
    /// For each line, its columns and their left edges.
    pub lines: Vec<Vec<(Column, f64)>>,
    pub block_width: f64,
    /// Of the whole figure.
    pub width: f64,
}

impl Timeline {
    /// Shows the `used` blocks, each at least `least_width` wide.
    pub fn new(used: &BTreeSet<i64>, least_width: f64) -> Self {
        let mut columns = Vec::new();
        for &block in used {
            match columns.last() {
                Some(&Column::Block(last)) if block - last > MOST_IDLE_BLOCKS + 1 => {
                    columns.push(Column::Cut)
                }
                Some(&Column::Block(last)) => columns.extend((last + 1..block).map(Column::Block)),
                _ => {}
            }
            columns.push(Column::Block(block));
        }
        let cuts = columns
            .iter()
            .filter(|&&column| column == Column::Cut)
            .count();
        let (blocks, margins) = (
            (columns.len() - cuts) as f64,
            LEFT + RIGHT + cuts as f64 * CUT_WIDTH,
        );
        let block_width = ((PAGE_WIDTH - margins) / blocks)
            .min(WIDEST_SLOT)
            .max(least_width);
        let one_line = margins + blocks * block_width;
        let width = if one_line <= WIDEST {
            one_line
        } else {
            LEFT + RIGHT + block_width
        }
        .max(PAGE_WIDTH);
        let mut lines: Vec<Vec<(Column, f64)>> = Vec::new();
        let mut left = f64::INFINITY;
        for column in columns {
            let room = if column == Column::Cut {
                CUT_WIDTH
            } else {
                block_width
            };
            match lines.last_mut() {
                Some(line) if left + room <= width - RIGHT + 0.01 => line.push((column, left)),
                _ if column == Column::Cut => {
                    left = f64::INFINITY;
                    continue;
                }
                _ => {
                    left = LEFT;
                    lines.push(vec![(column, left)]);
                }
            }
            left += room;
        }
        Self {
            lines,
            block_width,
            width,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Column::{Block, Cut};
    use super::*;

    #[test]
    fn a_short_idle_stretch_is_drawn_and_a_long_one_is_cut_out() {
        let timeline = Timeline::new(&[0, 2, 900].into(), 30.0);
        let columns: Vec<Column> = timeline
            .lines
            .concat()
            .into_iter()
            .map(|(column, _)| column)
            .collect();
        assert_eq!(columns, [Block(0), Block(1), Block(2), Cut, Block(900)]);
    }
}
