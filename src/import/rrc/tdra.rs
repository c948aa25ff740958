//! PDSCH time domain resource allocation (38.214 clause 5.1.2.1).

use crate::import::tree::{Node, Result};

/// maxNrofDL-AllocationsExt.
const MAX_ROWS: usize = 64;
/// maxNrofMultiplePDSCHs.
const MAX_PDSCHS: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::import) struct Allocation {
    pub k0: u8,
    pub start: u8,
    pub length: u8,
    pub mapping_b: bool,
    pub repetitions: Option<u8>,
}

/// Rows, each a list of PDSCHs.
pub(in crate::import) type Tdra = Vec<Vec<Allocation>>;

/// A PDSCH-TimeDomainResourceAllocationList.
pub(super) fn read_list(list: &Node) -> Result<Tdra> {
    let rows = allocations(list, MAX_ROWS)?;
    Ok(rows.into_iter().map(|only| vec![only]).collect())
}

/// A MultiPDSCH-TDRA-List.
pub(super) fn read_multi_pdsch_list(list: &Node) -> Result<Tdra> {
    let key = "pdsch-TDRA-List";
    let rows = entries(list, key, MAX_ROWS)?.into_iter();
    rows.map(|row| allocations(row.required(key)?, MAX_PDSCHS))
        .collect()
}

fn entries<'n, 'a>(list: &'n Node<'a>, key: &str, most: usize) -> Result<Vec<&'n Node<'a>>> {
    let entries = list.records(key)?;
    match entries.len() {
        count if (1..=most).contains(&count) => Ok(entries),
        count => Err(list.problem(format!("expected 1 to {most} entries, found {count}"))),
    }
}

fn allocations(list: &Node, most: usize) -> Result<Vec<Allocation>> {
    let entries = entries(list, "startSymbolAndLength", most)?;
    entries.into_iter().map(allocation).collect()
}

fn allocation(entry: &Node) -> Result<Allocation> {
    let field = entry.required("startSymbolAndLength")?;
    let sliv = field.integer(0..=127)?;
    let (start, length) = decode_sliv(sliv)
        .ok_or_else(|| field.problem(format!("{sliv} is no valid SLIV; those end at 104")))?;
    let mappings = [("typeA", false), ("typeB", true)];
    let repetitions = |field: &Node| field.count(&[2, 3, 4, 5, 6, 7, 8, 16]);
    Ok(Allocation {
        k0: entry.read("k0", |k0| k0.integer(0..=128))?.unwrap_or(0),
        start,
        length,
        mapping_b: entry.read("mappingType", |kind| kind.one_of(&mappings))? == Some(true),
        repetitions: entry.read("repetitionNumber", repetitions)?,
    })
}

/// The start symbol and the length.
fn decode_sliv(sliv: u8) -> Option<(u8, u8)> {
    let (high, low) = (sliv / 14, sliv % 14);
    if high + low < 14 {
        (high <= 7).then_some((low, high + 1))
    } else {
        (high < 7).then_some((13 - low, 15 - high))
    }
}

/// Table 5.1.2.1.1-2, for a dmrs-TypeA-Position of 2 or 3.
pub(in crate::import) fn default_table_a(dmrs_position: u8) -> Tdra {
    let (a, b) = (false, true);
    let up_to = |end: u8| (a, dmrs_position, end - dmrs_position);
    let [sixth, seventh] = if dmrs_position == 2 { [9, 4] } else { [10, 6] };
    let rows = [
        up_to(14),
        up_to(12),
        up_to(11),
        up_to(9),
        up_to(7),
        (b, sixth, 4),
        (b, seventh, 4),
        (b, 5, 7),
        (b, 5, 2),
        (b, 9, 2),
        (b, 12, 2),
        (a, 1, 13),
        (a, 1, 6),
        (a, 2, 4),
        (b, 4, 7),
        (b, 8, 4),
    ];
    let row = |(mapping_b, start, length)| {
        vec![Allocation {
            k0: 0,
            start,
            length,
            mapping_b,
            repetitions: None,
        }]
    };
    rows.into_iter().map(row).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decoding_inverts_the_specifications_sliv_formula_and_refuses_the_rest() {
        let mut expected = [None; 128];
        for start in 0..14 {
            for length in 1..=14 - start {
                let sliv = match length - 1 {
                    ..=7 => 14 * (length - 1) + start,
                    _ => 14 * (14 - length + 1) + (14 - 1 - start),
                };
                expected[usize::from(sliv)] = Some((start, length));
            }
        }
        assert_eq!((0..128).map(decode_sliv).collect::<Vec<_>>(), expected);
    }
}
