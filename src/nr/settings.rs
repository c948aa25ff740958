//! The `radio` key of studies and cases, as written.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::tdd::TddSettings;
use super::tdra::EntrySettings;
use crate::input::TextOr;

/// What RRC configures.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct RadioSettings {
    /// The link whose transmissions are acknowledged.
    pub link: Link,
    /// pdsch-HARQ-ACK-Codebook.
    pub codebook: CodebookType,
    /// dl-DataToUL-ACK; -1 is the inapplicable value. By default, the set of DCI 1_0.
    pub k1: Option<Vec<i16>>,
    /// cellSpecificKoffset: the round trip of a satellite link, added to K1 and K2.
    pub k_offset_slots: u16,
    /// harq-ACK-SpatialBundlingPUCCH.
    pub spatial_bundling: bool,
    /// harq-ACK-SpatialBundlingPUSCH; by default as on PUCCH.
    pub spatial_bundling_pusch: Option<bool>,
    /// The width of the counter DAI. 3 and up is a what-if.
    pub dai_bits: u8,
    /// Whether DCIs have a total DAI; by default with several cells or multi-TRP.
    pub total_dai: Option<bool>,
    /// nfi-TotalDAI-Included.
    pub nfi_total_dai: bool,
    /// ul-TotalDAI-Included.
    pub ul_total_dai: bool,
    /// The UE can receive several PDSCHs in a slot, which adds Type-1 occasions.
    pub multiple_pdsch_per_slot: bool,
    /// subslotLengthForPUCCH, 2 or 7. K1 then counts subslots.
    pub subslot_symbols: Option<u8>,
    /// pdsch-HARQ-ACK-OneShotFeedback: the gNB may ask for a Type-3 codebook.
    pub one_shot: Option<OneShotSettings>,
    /// The sidelink's timing.
    pub sidelink: SidelinkSettings,
    /// A change to Type-2 that the standard lacks, by name.
    pub proposal: Option<String>,
    /// The number that the proposal takes, if it takes one.
    pub proposal_bits: Option<u8>,
    /// The serving cells in index order; cell 0 carries the feedback.
    pub cells: Vec<CellSettings>,
}

impl Default for RadioSettings {
    fn default() -> Self {
        Self {
            link: Link::Downlink,
            codebook: CodebookType::Type2,
            k1: None,
            k_offset_slots: 0,
            spatial_bundling: false,
            spatial_bundling_pusch: None,
            dai_bits: 2,
            total_dai: None,
            nfi_total_dai: false,
            ul_total_dai: false,
            multiple_pdsch_per_slot: false,
            subslot_symbols: None,
            one_shot: None,
            sidelink: SidelinkSettings::default(),
            proposal: None,
            proposal_bits: None,
            cells: vec![CellSettings::default()],
        }
    }
}

/// The link whose transmissions are acknowledged.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Link {
    Downlink,
    Sidelink,
}

/// A codebook of the standard.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum CodebookType {
    /// Semi-static (38.213 9.1.2).
    Type1,
    /// Dynamic (38.213 9.1.3).
    Type2,
    /// Enhanced dynamic (38.213 9.1.3.3).
    Etype2,
}

/// What a Type-3 codebook holds for each TB.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct OneShotSettings {
    /// pdsch-HARQ-ACK-OneShotFeedbackNDI.
    pub ndi: bool,
    /// pdsch-HARQ-ACK-OneShotFeedbackCBG.
    pub cbgs: bool,
}

/// The timing of a resource pool that holds every slot of a carrier of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct SidelinkSettings {
    /// sl-DCI-ToSL-Trans: slots from DCI 3_0 to its PSSCH.
    pub dci_gap_slots: u8,
    /// sl-PSFCH-Period: 1, 2 or 4.
    pub psfch_period_slots: u8,
    /// sl-MinTimeGapPSFCH: 2 or 3.
    pub psfch_gap_slots: u8,
}

impl Default for SidelinkSettings {
    fn default() -> Self {
        Self {
            dci_gap_slots: 1,
            psfch_period_slots: 1,
            psfch_gap_slots: 2,
        }
    }
}

/// One serving cell, or several equal ones.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct CellSettings {
    /// This many equal cells.
    pub count: u8,
    /// The subcarrier spacing: 15, 30, 60, 120, 480 or 960.
    pub scs_khz: u32,
    /// A pattern such as "DDDSU"; null is FDD.
    pub tdd: Option<TextOr<TddSettings>>,
    /// maxNrofCodeWordsScheduledByDCI.
    pub codewords: u8,
    /// nrofHARQ-ProcessesForPDSCH.
    pub harq_processes: u8,
    /// The TDRA rows, each a list of PDSCHs.
    pub tdra: Vec<Vec<EntrySettings>>,
    /// nrofHARQ-BundlingGroups: 1, 2 or 4; other counts are a what-if.
    pub bundling_groups: Option<u8>,
    /// timeDomainHARQ-BundlingType1.
    pub time_bundling: bool,
    /// maxCodeBlockGroupsPerTransportBlock: 2, 4, 6 or 8.
    pub cbgs: Option<u8>,
    /// Two CORESET pools with joint feedback.
    pub multi_trp: bool,
    /// pdsch-AggregationFactor in PDSCH-Config.
    pub aggregation: u8,
    /// The HARQ processes in downlinkHARQ-FeedbackDisabled.
    pub feedback_disabled: Vec<u8>,
    /// The SPS configurations; on the sidelink, the configured grant.
    pub sps: Vec<SpsSettings>,
    /// pdsch-AggregationFactor in SPS-Config; by default `aggregation`.
    pub sps_aggregation: Option<u8>,
    /// harq-FeedbackEnablingforSPSactive.
    pub sps_activation_feedback: bool,
}

impl Default for CellSettings {
    fn default() -> Self {
        Self {
            count: 1,
            scs_khz: 30,
            tdd: None,
            codewords: 1,
            harq_processes: 16,
            tdra: vec![vec![EntrySettings::default()]],
            bundling_groups: None,
            time_bundling: false,
            cbgs: None,
            multi_trp: false,
            aggregation: 1,
            feedback_disabled: Vec::new(),
            sps: Vec::new(),
            sps_aggregation: None,
            sps_activation_feedback: false,
        }
    }
}

/// An SPS configuration.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct SpsSettings {
    /// The periodicity.
    pub period_slots: u16,
    /// The slot of the first PDSCH.
    pub offset_slots: u16,
    /// The TDRA row, which has one PDSCH.
    pub row: u8,
    /// nrofHARQ-Processes. Configurations take theirs in order from process 0.
    pub harq_processes: u8,
}

impl Default for SpsSettings {
    fn default() -> Self {
        Self {
            period_slots: 10,
            offset_slots: 0,
            row: 0,
            harq_processes: 2,
        }
    }
}
