//! Slot formats from the TDD configuration (38.213 clause 11.1).

use std::collections::BTreeMap;
use std::iter::repeat_n;

use super::{List, scs_khz};
use crate::import::tree::{Node, Result};

const SYMBOLS: usize = 14;
const MAX_SLOTS: usize = 320;

/// Periodicities in eighths of a millisecond.
const PERIODS: [(&str, usize); 10] = [
    ("ms0p5", 4),
    ("ms0p625", 5),
    ("ms1", 8),
    ("ms1p25", 10),
    ("ms2", 16),
    ("ms2p5", 20),
    ("ms3", 24),
    ("ms4", 32),
    ("ms5", 40),
    ("ms10", 80),
];
const TWENTY_MS: usize = 160;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Symbol {
    Downlink,
    Flexible,
    Uplink,
}

/// How many symbols of a slot are downlink, at its start, and uplink, at its end.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::import) struct Slot {
    pub downlink: usize,
    pub uplink: usize,
}

impl Slot {
    pub fn flexible(self) -> usize {
        SYMBOLS.saturating_sub(self.downlink + self.uplink)
    }

    pub fn letter(self) -> char {
        match (self.downlink, self.uplink) {
            (SYMBOLS, _) => 'D',
            (_, SYMBOLS) => 'U',
            _ => 'S',
        }
    }
}

/// TDD-UL-DL-ConfigCommon: the symbols of one period, at the reference SCS.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::import) struct TddCommon {
    pub reference_khz: u16,
    symbols: Vec<Symbol>,
}

impl TddCommon {
    pub(super) fn read(config: &Node) -> Result<Self> {
        let reference_khz = scs_khz(config.required("referenceSubcarrierSpacing")?)?;
        let slots_per_ms = usize::from(reference_khz / 15);
        let mut symbols = pattern(config.required("pattern1")?, slots_per_ms)?;
        if let Some(second) = config.field("pattern2")? {
            symbols.append(&mut pattern(second, slots_per_ms)?);
        }
        let eighths = symbols.len() / SYMBOLS * 8 / slots_per_ms;
        if !TWENTY_MS.is_multiple_of(eighths) {
            let ms = eighths as f64 / 8.0;
            let text = format!("the period of {ms} ms does not divide 20 ms (38.213 clause 11.1)");
            return Err(config.problem(text));
        }
        Ok(Self {
            reference_khz,
            symbols,
        })
    }

    /// The slots of a BWP with this SCS, after the UE's own slot formats.
    pub fn slots(
        &self,
        dedicated: &TddDedicated,
        scs_khz: u16,
    ) -> std::result::Result<Vec<Slot>, String> {
        let reference = self.reference_khz;
        if scs_khz < reference {
            return Err(format!(
                "referenceSubcarrierSpacing is {reference} kHz, above the BWP's {scs_khz} kHz \
                 (38.213 clause 11.1)"
            ));
        }
        let mut symbols = self.symbols.clone();
        for (&index, format) in &dedicated.0 {
            let slot = symbols.chunks_mut(SYMBOLS).nth(index.into());
            let slot = slot.ok_or(format!("slotIndex {index} is beyond the TDD period"))?;
            let wanted = run(format.downlink, format.flexible(), format.uplink);
            for (symbol, wanted) in slot.iter_mut().zip(wanted) {
                if *symbol == Symbol::Flexible {
                    *symbol = wanted;
                } else if wanted != Symbol::Flexible && wanted != *symbol {
                    return Err(format!(
                        "tdd-UL-DL-ConfigurationDedicated reverses a symbol of slot {index}, \
                         but may only set flexible ones (38.213 clause 11.1)"
                    ));
                }
            }
        }
        let stretch = |symbol| repeat_n(symbol, usize::from(scs_khz / reference));
        let symbols: Vec<_> = symbols.into_iter().flat_map(stretch).collect();
        let count = |slot: &[Symbol], kind| slot.iter().filter(|&&symbol| symbol == kind).count();
        let slots = symbols.chunks(SYMBOLS).map(|slot| Slot {
            downlink: count(slot, Symbol::Downlink),
            uplink: count(slot, Symbol::Uplink),
        });
        Ok(slots.collect())
    }
}

fn run(downlink: usize, flexible: usize, uplink: usize) -> impl Iterator<Item = Symbol> {
    repeat_n(Symbol::Downlink, downlink)
        .chain(repeat_n(Symbol::Flexible, flexible))
        .chain(repeat_n(Symbol::Uplink, uplink))
}

/// The symbols of a TDD-UL-DL-Pattern.
fn pattern(pattern: &Node, slots_per_ms: usize) -> Result<Vec<Symbol>> {
    let period = pattern.required("dl-UL-TransmissionPeriodicity")?;
    let eighths_of_slots = period.one_of(&PERIODS)? * slots_per_ms;
    if !eighths_of_slots.is_multiple_of(8) {
        return Err(period.problem("this is no whole number of slots at the reference SCS"));
    }
    let slots = eighths_of_slots / 8;
    let count = |whole_slots, more_symbols| -> Result<usize> {
        let whole = pattern.required(whole_slots)?.integer(0..=MAX_SLOTS)?;
        Ok(whole * SYMBOLS + pattern.required(more_symbols)?.integer(0..=SYMBOLS - 1)?)
    };
    let downlink = count("nrofDownlinkSlots", "nrofDownlinkSymbols")?;
    let uplink = count("nrofUplinkSlots", "nrofUplinkSymbols")?;
    match (slots * SYMBOLS).checked_sub(downlink + uplink) {
        Some(flexible) => Ok(run(downlink, flexible, uplink).collect()),
        None => Err(pattern.problem(format!(
            "its downlink and uplink do not fit in its period of {slots} slots"
        ))),
    }
}

/// TDD-UL-DL-ConfigDedicated: formats by slot index, at the reference SCS.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(in crate::import) struct TddDedicated(BTreeMap<u16, Slot>);

impl TddDedicated {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn apply(&mut self, config: &Node) -> Result<()> {
        const SLOTS: List = List {
            add: "slotSpecificConfigurationsToAddModList",
            release: "slotSpecificConfigurationsToReleaseList",
            key: "slotIndex",
            max_key: MAX_SLOTS as u16 - 1,
        };
        SLOTS.apply(&mut self.0, config, |slot, entry| {
            *slot = slot_format(entry.required("symbols")?)?;
            Ok(())
        })
    }
}

fn slot_format(symbols: &Node) -> Result<Slot> {
    let (downlink, uplink) = if symbols.holds(&["allDownlink"]) {
        (SYMBOLS, 0)
    } else if symbols.holds(&["allUplink"]) {
        (0, SYMBOLS)
    } else if let Some(explicit) = symbols.field("explicit")? {
        let count = |name| explicit.read(name, |count| count.integer(1..=SYMBOLS - 1));
        let downlink = count("nrofDownlinkSymbols")?.unwrap_or(0);
        (downlink, count("nrofUplinkSymbols")?.unwrap_or(0))
    } else {
        // srsRAN prints the first two alike, as `{ }`.
        return Err(symbols.problem("expected allDownlink, allUplink or explicit"));
    };
    if downlink + uplink > SYMBOLS {
        return Err(symbols.problem("a slot has only 14 symbols"));
    }
    Ok(Slot { downlink, uplink })
}
