//! What the signs in the figure mean. Only those that it uses are listed.

use super::bits::{ABSENT, PADDING, is_misplaced, is_padding};
use super::item::{has_data, has_two_sub_codebooks, missed, not_sent};
use super::{SMALL, UPLINK, paint};
use crate::case::{Explanation, Item};
use crate::nr::{CodebookType, SYMBOLS};
use crate::report::draw::{ALERT, Align, Canvas, Font, GREY, Rect, WHITE};

const FONT: Font = Font::new(7.0).coloured(GREY);
const GAP: f64 = 10.0;

#[derive(Clone, Copy)]
enum Sign {
    /// A DCI's tag or a PDSCH, with this in it.
    Painted(&'static str),
    Missed,
    Uplink,
    NotSent,
    Padding,
    Absent,
    Misplaced,
    Word(&'static str),
}

fn entries(explanation: &Explanation) -> Vec<(Sign, &'static str)> {
    let any = |test: fn(&Item) -> bool| explanation.items.iter().any(test);
    let (radio, ue, gnb) = (
        &explanation.radio,
        &explanation.ue_meanings,
        &explanation.gnb_meanings,
    );
    let (counter, data) = match radio.is_sidelink() {
        true => ("counter SAI", "PSSCH acknowledged, not"),
        false => ("counter DAI", "PDSCH decoded, failed"),
    };
    let has_total = any(|item| item.dci.total_dai != 0);
    let has_uplink = radio.cells.iter().any(|cell| {
        (0..cell.duplex.period_slots() as i64).any(|slot| cell.duplex.downlink_end(slot) < SYMBOLS)
    });
    let overlaps =
        any(|item| has_data(item) && item.assignment.pdschs.iter().any(|pdsch| !pdsch.is_valid()));
    let entries = [
        (has_total, Sign::Painted("(c,t)"), "counter and total DAI"),
        (
            !has_total && any(|item| item.dci.counter_dai != 0),
            Sign::Painted("(c)"),
            counter,
        ),
        (any(|item| item.missed), Sign::Missed, "missed"),
        (
            any(|item| has_data(item) && !item.missed),
            Sign::Painted("A, N"),
            data,
        ),
        (
            has_two_sub_codebooks(explanation),
            Sign::Word("2nd"),
            "second sub-codebook",
        ),
        (
            radio.settings.codebook == CodebookType::Etype2,
            Sign::Word("g"),
            "PDSCH group",
        ),
        (has_uplink, Sign::Uplink, "uplink"),
        (overlaps, Sign::NotSent, "PDSCH not sent"),
        (
            ue.iter().chain(gnb).any(is_padding),
            Sign::Padding,
            "filler bit",
        ),
        (ue.len() != gnb.len(), Sign::Absent, "no such bit"),
        (
            (0..ue.len()).any(|bit| is_misplaced(explanation, bit)),
            Sign::Misplaced,
            "taken for another bit",
        ),
    ];
    entries
        .into_iter()
        .filter_map(|(used, sign, words)| used.then_some((sign, words)))
        .collect()
}

/// Returns where it ends.
pub(super) fn draw(canvas: &mut Canvas, explanation: &Explanation, mut top: f64) -> f64 {
    let width = |(sign, words): &(Sign, &str)| sign.width() + 3.0 + FONT.width(words) + GAP;
    let entries = entries(explanation);
    let rows = (entries.iter().map(width).sum::<f64>() / (canvas.width - 8.0))
        .ceil()
        .max(1.0);
    let fits = |per_row: &usize| {
        entries
            .chunks(*per_row)
            .all(|row| row.iter().map(width).sum::<f64>() <= canvas.width)
    };
    let per_row = (1..=entries.len().div_ceil(rows as usize))
        .rev()
        .find(fits)
        .unwrap_or(1);
    for row in entries.chunks(per_row) {
        let mut left = (canvas.width - row.iter().map(width).sum::<f64>() + GAP) / 2.0;
        for entry @ (sign, words) in row {
            let rect = Rect::new((left, top), sign.width(), 9.5);
            sign.draw(canvas, rect);
            canvas.text(
                words,
                (rect.right + 3.0, rect.centre().1),
                FONT,
                Align::Left,
            );
            left += width(entry);
        }
        top += 13.0;
    }
    top
}

impl Sign {
    fn width(self) -> f64 {
        match self {
            Self::Painted(text) => SMALL.width(text) + 4.0,
            Self::Word(text) => SMALL.width(text) + 1.0,
            Self::Misplaced => 7.0,
            _ => 12.0,
        }
    }

    fn draw(self, canvas: &mut Canvas, rect: Rect) {
        let (fill, pen) = paint(0);
        match self {
            Self::Painted(_) => canvas.boxed(rect, fill, pen),
            Self::Missed => missed(canvas, rect, pen),
            Self::Uplink => canvas.fill(&rect.corners(), UPLINK),
            Self::NotSent => not_sent(canvas, rect),
            Self::Padding => canvas.boxed(rect, WHITE, PADDING),
            Self::Absent => canvas.boxed(rect, WHITE, ABSENT),
            Self::Misplaced | Self::Word(_) => {}
        }
        match self {
            Self::Painted(text) | Self::Word(text) => {
                canvas.text(text, rect.centre(), SMALL, Align::Centre)
            }
            Self::Padding => canvas.text("0", rect.centre(), SMALL, Align::Centre),
            Self::Misplaced => canvas.text(
                "≠",
                rect.centre(),
                Font::new(8.5).coloured(ALERT),
                Align::Centre,
            ),
            _ => {}
        }
    }
}
