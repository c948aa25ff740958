//! A radio configuration as rows of a table of simulation assumptions, with what-ifs marked.

use std::fmt::Display;

use serde::{Deserialize, Serialize};

use super::settings::{CellSettings, CodebookType};
use super::tdd::TddSettings;
use super::{Cell, Radio, Scs};

/// One row of a contribution's table of simulation assumptions.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Assumption {
    /// The study key, such as `radio.cells.0.bundling_groups`.
    pub key: String,
    /// The RRC parameter where there is one, else a few words.
    pub name: String,
    pub value: String,
    /// The value is not one that the standard has.
    pub what_if: bool,
}

impl Assumption {
    pub fn new(key: impl Display, name: impl Display, value: impl Display) -> Self {
        Self {
            key: key.to_string(),
            name: name.to_string(),
            value: value.to_string(),
            what_if: false,
        }
    }

    pub fn what_if(self, what_if: bool) -> Self {
        Self { what_if, ..self }
    }

    /// A sentence for each row that departs from the standard.
    pub fn what_ifs(rows: &[Self]) -> Vec<String> {
        let marked = rows.iter().filter(|row| row.what_if);
        marked
            .map(|row| format!("{} = {} is not standard", row.key, row.value))
            .collect()
    }

    pub fn list<T: Display>(values: impl IntoIterator<Item = T>) -> String {
        let texts: Vec<_> = values.into_iter().map(|v| v.to_string()).collect();
        texts.join(", ")
    }

    pub fn optional(value: Option<impl Display>) -> String {
        value.map_or("not configured".to_owned(), |value| value.to_string())
    }

    pub fn flag(on: bool) -> String {
        Self::optional(on.then_some("enabled"))
    }
}

impl Radio {
    /// What bears on the chosen codebook. Features that are off have no row, save the main ones.
    pub fn assumptions(&self) -> Vec<Assumption> {
        let settings = &self.settings;
        let row = |key: &str, name: &str, value: String| {
            Assumption::new(format!("radio.{key}"), name, value)
        };
        let (codebook, enhanced) = match settings.codebook {
            CodebookType::Type1 => ("semiStatic (Type-1)", false),
            CodebookType::Type2 => ("dynamic (Type-2)", false),
            CodebookType::Etype2 => ("enhancedDynamic (enhanced Type-2)", true),
        };
        let (codebook_name, k1_name) = if self.is_sidelink() {
            ("Sidelink HARQ-ACK codebook", "sl-PSFCH-ToPUCCH")
        } else {
            ("pdsch-HARQ-ACK-Codebook", "dl-DataToUL-ACK")
        };
        let k1 = settings.k1.as_deref().unwrap_or_default();
        let mut rows = vec![
            row("codebook", codebook_name, codebook.to_owned()),
            row("k1", k1_name, Assumption::list(k1))
                .what_if(k1.len() > 8 || self.k1.iter().any(|&k| k > self.most_standard_k1())),
        ];
        let dynamic = settings.codebook != CodebookType::Type1;
        let dai_bits = settings.dai_bits;
        let two_codewords = self.cells.iter().any(|cell| cell.codewords > 1);
        // Only DCI 1_2 has a 1-bit counter, and it has none of these (38.212 7.3.1.2.3).
        let primary = self.primary();
        let beyond_1_2 = self.cells.len() > 1
            || primary.multi_trp
            || two_codewords
            || primary.cbgs.is_some()
            || primary.is_multi_pdsch()
            || enhanced;
        // cellSpecificKoffset counts up to 1023 slots of 15 kHz.
        let (k_offset, per_ms) = (settings.k_offset_slots, 1 << primary.scs.mu());
        let one_shot = settings.one_shot.map(|type3| {
            let extras = [(type3.ndi, ", with NDI"), (type3.cbgs, ", with CBGs")];
            let extras = extras.map(|(on, text)| if on { text } else { "" });
            format!("enabled{}", extras.concat())
        });
        let sidelink = settings.sidelink;
        let flag = Assumption::flag;
        #[rustfmt::skip]
        let optional = [
            (dynamic, row("dai_bits", "Counter DAI bits", dai_bits.to_string())
                .what_if(dai_bits > 2 || (dai_bits == 1 && beyond_1_2))),
            (dynamic && !self.is_sidelink(), row("total_dai", "Total DAI", self.total_dai.to_string())
                .what_if(self.total_dai != self.standard_total_dai())),
            (two_codewords, row("spatial_bundling", "harq-ACK-SpatialBundlingPUCCH", flag(settings.spatial_bundling))),
            (two_codewords, row("spatial_bundling_pusch", "harq-ACK-SpatialBundlingPUSCH", flag(self.spatial_bundling_pusch))),
            (enhanced, row("nfi_total_dai", "nfi-TotalDAI-Included", flag(settings.nfi_total_dai))),
            (enhanced, row("ul_total_dai", "ul-TotalDAI-Included", flag(settings.ul_total_dai))),
            (!dynamic && !self.is_sidelink(), row("multiple_pdsch_per_slot", "Several PDSCHs in a slot", flag(settings.multiple_pdsch_per_slot))),
            (k_offset > 0, row("k_offset_slots", "cellSpecificKoffset (slots)", k_offset.to_string())
                .what_if(k_offset % per_ms != 0 || k_offset / per_ms > 1023)),
            (settings.subslot_symbols.is_some(), row("subslot_symbols", "subslotLengthForPUCCH", Assumption::optional(settings.subslot_symbols))),
            (one_shot.is_some(), row("one_shot", "pdsch-HARQ-ACK-OneShotFeedback", Assumption::optional(one_shot))),
            (self.is_sidelink(), row("sidelink.dci_gap_slots", "sl-DCI-ToSL-Trans", sidelink.dci_gap_slots.to_string())),
            (self.is_sidelink(), row("sidelink.psfch_period_slots", "sl-PSFCH-Period", sidelink.psfch_period_slots.to_string())),
            (self.is_sidelink(), row("sidelink.psfch_gap_slots", "sl-MinTimeGapPSFCH", sidelink.psfch_gap_slots.to_string())),
        ];
        rows.extend(
            optional
                .into_iter()
                .filter_map(|(on, row)| on.then_some(row)),
        );
        for (index, written) in settings.cells.iter().enumerate() {
            let cell = self.cells.iter().find(|cell| cell.written_at == index);
            rows.extend(cell.into_iter().flat_map(|c| self.cell_rows(c, written)));
        }
        rows
    }

    /// The end of the widest list of 38.331 that could hold this K1 set.
    fn most_standard_k1(&self) -> u16 {
        match self.fastest {
            _ if self.is_sidelink() => 15,
            // dl-DataToUL-ACK-r17 is for FR2-2.
            Scs::Khz120 | Scs::Khz480 | Scs::Khz960 => 127,
            _ if self.inapplicable_k1 => 15,
            _ => 31,
        }
    }

    fn cell_rows(&self, cell: &Cell, written: &CellSettings) -> Vec<Assumption> {
        let row = |key: &str, name: &str, value: String| {
            let name = match self.settings.cells.len() {
                1 => name.to_owned(),
                _ => format!("{name} (cell entry {})", cell.written_at),
            };
            Assumption::new(format!("radio.{}", cell.key(key)), name, value)
        };
        let dynamic = self.settings.codebook != CodebookType::Type1;
        let multi = cell.is_multi_pdsch();
        let sps = cell.sps.iter().map(|sps| {
            let (period, offset) = (sps.period_slots, sps.offset_slots);
            format!("every {period} slots from slot {offset}")
        });
        let aggregated = |key: &str, name: &str, factor: u8| {
            row(key, name, factor.to_string()).what_if(!matches!(factor, 1 | 2 | 4 | 8))
        };
        let (flag, has_sps) = (Assumption::flag, !cell.sps.is_empty());
        #[rustfmt::skip]
        let rows = [
            (true, row("count", "Serving cells", written.count.to_string())),
            (true, row("scs_khz", "subcarrierSpacing (kHz)", cell.scs.khz().to_string())),
            (true, row("tdd", "tdd-UL-DL-ConfigurationCommon", duplex_text(written))),
            (!self.is_sidelink(), row("tdra", "pdsch-TimeDomainAllocationList (K0, S, L)", tdra_text(written))
                .what_if(!has_standard_tdra(cell))),
            (true, row("harq_processes", "nrofHARQ-ProcessesForPDSCH", cell.harq_processes.to_string())
                .what_if(!matches!(cell.harq_processes, 2 | 4 | 6 | 8 | 10 | 12 | 16 | 32))),
            (!self.is_sidelink(), row("codewords", "maxNrofCodeWordsScheduledByDCI", cell.codewords.to_string())),
            (multi && dynamic, row("bundling_groups", "nrofHARQ-BundlingGroups", Assumption::optional(cell.bundling_groups))
                .what_if(!matches!(cell.bundling_groups, None | Some(1 | 2 | 4)))),
            (multi && !dynamic, row("time_bundling", "timeDomainHARQ-BundlingType1", flag(cell.time_bundling))),
            (cell.cbgs.is_some(), row("cbgs", "maxCodeBlockGroupsPerTransportBlock", Assumption::optional(cell.cbgs))
                .what_if(cell.codewords == 2 && cell.cbgs > Some(4))),
            (cell.multi_trp, row("multi_trp", "ackNackFeedbackMode", "joint".to_owned())),
            (cell.aggregation > 1, aggregated("aggregation", "pdsch-AggregationFactor", cell.aggregation)),
            (cell.feedback_disabled != 0, row("feedback_disabled", "downlinkHARQ-FeedbackDisabled", Assumption::list(&written.feedback_disabled))),
            (has_sps, row("sps", "SPS-Config", Assumption::list(sps))),
            (cell.sps_aggregation != cell.aggregation, aggregated("sps_aggregation", "pdsch-AggregationFactor in SPS-Config", cell.sps_aggregation)),
            (cell.sps_activation_feedback, row("sps_activation_feedback", "harq-FeedbackEnablingforSPSactive", flag(true))),
        ];
        rows.into_iter()
            .filter_map(|(on, row)| on.then_some(row))
            .collect()
    }
}

/// Whether PDSCH-TimeDomainResourceAllocationList, or the list for multi-PDSCH, can hold the table.
fn has_standard_tdra(cell: &Cell) -> bool {
    let most_k0 = if cell.scs < Scs::Khz480 { 32 } else { 128 };
    let mut slivs = cell.rows.iter().flatten();
    cell.longest_row() <= 8
        && (cell.rows.len() <= 16 || cell.is_multi_pdsch())
        && slivs
            .all(|sliv| sliv.k0 <= most_k0 && matches!(sliv.repetitions, None | Some(2..=8 | 16)))
}

fn duplex_text(cell: &CellSettings) -> String {
    match cell.tdd.as_ref().map(TddSettings::spelt_out) {
        None => "FDD".to_owned(),
        Some(tdd) if !tdd.pattern.contains('S') => tdd.pattern,
        Some(tdd) => {
            let special = Assumption::list(tdd.special.as_slice());
            format!("{}, S = {special}", tdd.pattern)
        }
    }
}

fn tdra_text(cell: &CellSettings) -> String {
    let rows = cell.tdra.iter().map(|row| {
        let entries = row.iter().map(|entry| {
            let sliv = format!("({}, {}, {})", entry.k0, entry.start, entry.length);
            match (entry.slots, entry.repetitions) {
                (_, Some(repetitions)) => format!("{sliv} with {repetitions} repetitions"),
                (1, None) => sliv,
                (slots, None) => format!("{sliv} in {slots} slots"),
            }
        });
        entries.collect::<Vec<_>>().join(" + ")
    });
    rows.collect::<Vec<_>>().join("; ")
}
