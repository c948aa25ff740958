//! BLER curves: finding their columns in a table, and checking their points.

use std::path::Path;

use super::{Table, excerpt};
use crate::error::Error;

const SNR_WORDS: [&str; 6] = ["snr", "sinr", "cnr", "esn0", "esno", "db"];
const BLER_WORDS: [&str; 5] = ["bler", "error", "miss", "fer", "per"];

/// A fall from 1 to this BLER or less at one SNR is a step, not a repeated measurement.
const STEP_FLOOR: f64 = 1e-6;

/// The (SNR in dB, BLER) points of a CSV file, by rising SNR.
pub(crate) fn read_curve(path: &Path) -> Result<Vec<(f64, f64)>, Error> {
    curve_of(&Table::read(path)?)
}

pub(super) fn curve_of(table: &Table) -> Result<Vec<(f64, f64)>, Error> {
    let refuse = |row: usize, problem: String| {
        table.refuse(table.rows.get(row).map_or(1, |row| row.line), problem)
    };
    let (snr, bler) = columns(table).map_err(|problem| refuse(0, problem))?;
    let points = table
        .rows
        .iter()
        .map(|row| match (row.get(snr), row.get(bler)) {
            (Some(snr), Some(bler)) => Ok((snr, bler)),
            (None, _) => {
                Err(table.refuse(row.line, "the SNR is missing; fill it in or drop the row"))
            }
            (_, None) => {
                Err(table.refuse(row.line, "the BLER is missing; fill it in or drop the row"))
            }
        });
    let points = points.collect::<Result<Vec<_>, _>>()?;
    sorted_curve(&points).map_err(|(row, problem)| refuse(row, problem))
}

/// The columns of the SNR and the BLER.
fn columns(table: &Table) -> Result<(usize, usize), String> {
    let numeric = table.numeric_columns();
    let words_of = |column: usize| {
        let name = table.header.get(column).map_or("", String::as_str);
        let name = name.to_lowercase().replace('/', "");
        let words = name.split(|c: char| !c.is_alphanumeric());
        words.map(str::to_owned).collect::<Vec<_>>()
    };
    // The words run from the surest to the vaguest, so `bler` wins over `error_bar`.
    let named = |wanted: &[&str], other: Option<usize>| {
        let with = |wanted: &&str| {
            let is_it = |word: &String| word == wanted || word.strip_suffix("db") == Some(wanted);
            let columns = numeric
                .iter()
                .copied()
                .filter(|&column| Some(column) != other);
            let found: Vec<_> = columns.filter(|&c| words_of(c).iter().any(is_it)).collect();
            Some(found).filter(|found| !found.is_empty())
        };
        match wanted.iter().find_map(with).as_deref() {
            Some(&[column]) => Some(column),
            _ => None,
        }
    };
    let bler = named(&BLER_WORDS, None);
    let (snr, bler) = match (named(&SNR_WORDS, bler), bler, numeric.as_slice()) {
        (Some(snr), Some(bler), _) => (snr, bler),
        (snr, bler, &[left, right]) if snr == Some(right) || bler == Some(left) => (right, left),
        (_, _, &[left, right]) => (left, right),
        _ => {
            return Err(format!(
                "cannot tell which of {} columns of numbers hold the curve; keep two, or head one \
                 snr_db and one bler (with decimal commas, separate cells by semicolons)",
                numeric.len()
            ));
        }
    };
    let other_scale = |word: &&String| ["linear", "lin", "ebn0", "ebno"].contains(&word.as_str());
    match words_of(snr).iter().find(other_scale) {
        Some(word) => Err(format!(
            "the header says \"{}\"; give the SNR in dB",
            excerpt(word)
        )),
        None => Ok((snr, bler)),
    }
}

/// Checks a curve and sorts it by SNR; an error holds the index of the point at fault.
pub(crate) fn sorted_curve(points: &[(f64, f64)]) -> Result<Vec<(f64, f64)>, (usize, String)> {
    for (index, &(snr, bler)) in points.iter().enumerate() {
        if !(-300.0..=300.0).contains(&snr) {
            return Err((
                index,
                format!("an SNR of {snr:?} dB is outside -300 to 300 dB"),
            ));
        }
        if !(0.0..=1.0).contains(&bler) {
            let advice = "the SNR comes first, and a percentage needs its % sign in a CSV file";
            return Err((
                index,
                format!("a BLER of {bler:?} is outside 0 to 1; {advice}"),
            ));
        }
    }
    // Adding 0 turns -0 into 0, which would otherwise sort apart.
    let mut sorted: Vec<_> = points
        .iter()
        .map(|&(x, y)| (x + 0.0, y + 0.0))
        .zip(0..)
        .collect();
    sorted.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
    let [((_, first), _), .., ((_, last), last_index)] = sorted[..] else {
        return Err((0, "a curve needs at least two points".into()));
    };
    for &[((snr, upper), i), ((next_snr, lower), j)] in sorted.array_windows() {
        if snr == next_snr && !(upper == 1.0 && lower <= STEP_FLOOR) {
            let advice = "keep one (only a step from a BLER of 1 to 0 repeats its SNR)";
            return Err((
                usize::max(i, j),
                format!("{snr} dB is given twice; {advice}"),
            ));
        }
    }
    if last > first {
        let advice = "are the columns swapped, or is this the rate of success?";
        let problem = format!("the BLER rises with the SNR, from {first} to {last}; {advice}");
        return Err((last_index, problem));
    }
    Ok(sorted.into_iter().map(|(point, _)| point).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve(text: &str) -> Result<Vec<(f64, f64)>, String> {
        let table = Table::parse("c.csv", text);
        table
            .and_then(|table| curve_of(&table))
            .map_err(|e| e.to_string())
    }

    #[test]
    fn saved_forms_give_the_same_curve() {
        for text in [
            "snr_db,bler\n-2.5,0.9\n0,0.007\n",
            "-2.5,0.9\n0,7e-3",
            "0, 0.007\n-2.5, 0.9",
            "BLER,SNR (dB)\n0.9,-2.5\n0.007,0",
            "PDCCH,Es/N0\n0.9,-2.5\n0.007,0",
            "BLER at 30 dB gain,x\n0.9,-2.5\n0.007,0",
            "AL 4, TDL-C;\nSeed;7\n;\nSNR;BLER\n-2,5;0,9\n;\n\n0;0,007\n",
            "sep=;\n-2,5;9,00E-01\n0;7,00E-03",
            "snr\tbler\t\n−2.5\t90%\t\n0\t0.7 %\t",
            "\"snr\",\"bler\"\n\"-2,5\",\"0,9\"\n\"0\",\"0,007\"",
            "SNR,BLER (%)\n-2.5,90\n0,0.7",
            "BLER,SNR\n%,dB\n90,-2.5\n0.7,0",
            "SNR（dB）,BLER（％）\n-2.5,90\n0,0.7",
            "SNR,BLER\ndB,%\n-2.5,90\n0,0.7",
            "  BLER  SNR [dB]\n  0.9   -2.5\n  0.007  0",
            "# bler,snr_db\n0.9,-2.5\n// a note\n0.007,0",
            ",blocks,snr_db,bler,code\n0,100,-2.5,0.9,polar\n1,1000,0,0.007,polar",
            ",,\n,snr,bler\n,-2.5 dB,0.9\n,0 dB,0.007\nSource: our simulator",
        ] {
            assert_eq!(curve(text), Ok(vec![(-2.5, 0.9), (0.0, 0.007)]), "{text}");
        }
    }

    #[test]
    fn a_step_may_repeat_its_snr() {
        assert_eq!(curve("3,0\n3,1"), Ok(vec![(3.0, 1.0), (3.0, 0.0)]));
    }

    #[test]
    fn bad_curves_are_refused_with_their_line() {
        for (text, start) in [
            (
                "snr,bler\n0,0.5\n1,10",
                "3: a BLER of 10.0 is outside 0 to 1",
            ),
            ("0,0.5\n1,-0.1", "2: a BLER of -0.1"),
            ("0,0.5\n1,0.2\n-0,0.4", "3: 0 dB is given twice"),
            ("snr,bler\n0,0.5", "2: a curve needs at least two points"),
            ("0,0.5\n1,\n2,0.1", "2: the BLER is missing"),
            ("#DIV/0!,0.9\n0,0.5\n1,0.1", "1: \"#DIV/0!\" in column 1"),
            ("#N/A,0.9\n0,0.5\n1,0.1", "1: the SNR is missing"),
            ("0,0.1\n1,0.9", "2: the BLER rises"),
            ("0,0,5\n1,0,1", "1: cannot tell which of 3 columns"),
            (
                "snr,bler_al4,bler_al8\n0,1,1\n1,0,0",
                "2: cannot tell which",
            ),
            ("snr_linear,bler\n1,1\n2,0", "2: the header says \"linear\""),
        ] {
            let message = curve(text).unwrap_err();
            assert!(message.starts_with(&format!("c.csv:{start}")), "{message}");
        }
    }
}
