//! The study key `channel`.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::{Invalid, require};
use crate::input::Probability;

/// TS 38.212 clause 7.3.2.
pub(super) const DCI_CRC_BITS: u32 = 24;
/// Six REGs of twelve resource elements, three of which carry DM-RS (TS 38.211 clause 7.3.2.2).
const DATA_RES_PER_CCE: u32 = 54;
/// The smallest transport block (TS 38.214 Table 5.1.3.2-1).
const SMALLEST_TB_BITS: f64 = 24.0;

/// The SNR of each cell and TRP, and the link that the built-in BLER curves assume.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ChannelSettings {
    /// The SNR of a resource element, averaged over the fading, before shadowing and blockage.
    pub snr_db: f64,
    /// The fast fading.
    pub fading: Fading,
    /// The maximum Doppler frequency; at 0, a fade lasts for a whole batch.
    pub doppler_hz: f64,
    /// Rician fading's ratio of direct to scattered power.
    pub rician_k_db: f64,
    /// The standard deviation of log-normal shadowing; 0 turns it off.
    pub shadowing_db: f64,
    /// The time in which the correlation of shadowing falls to 1/e.
    pub shadowing_ms: f64,
    /// The share of time for which the link is blocked; 0 turns blockage off.
    pub blockage_share: Probability,
    /// The mean duration of a blockage.
    pub blockage_ms: f64,
    /// The loss while the link is blocked.
    pub blockage_loss_db: f64,
    /// The CCEs of a PDCCH, for the built-in curve: 1, 2, 4, 8 or 16.
    pub aggregation_level: u32,
    /// The size of a DCI without its DAI fields and its CRC, for the built-in curve.
    pub dci_bits: u32,
    /// Information bits in a resource element of a PDSCH, for the built-in curve.
    pub spectral_efficiency: f64,
    /// The resource elements that carry a transport block, for the built-in curve.
    pub block_length: u32,
    /// How much more SNR than the normal approximation the built-in curves need.
    pub gap_db: f64,
}

/// The law of the fast fading.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Fading {
    /// A constant gain (AWGN).
    None,
    /// Scattered paths alone.
    Rayleigh,
    /// Scattered paths and a direct one.
    Rician,
}

impl Default for ChannelSettings {
    fn default() -> Self {
        Self {
            snr_db: 10.0,
            fading: Fading::Rayleigh,
            doppler_hz: 100.0,
            rician_k_db: 10.0,
            shadowing_db: 0.0,
            shadowing_ms: 1000.0,
            blockage_share: Probability::new(0.0),
            blockage_ms: 100.0,
            blockage_loss_db: 20.0,
            aggregation_level: 4,
            dci_bits: 40,
            spectral_efficiency: 1.0,
            block_length: 1000,
            gap_db: 2.0,
        }
    }
}

impl ChannelSettings {
    /// The key of an error is relative to `channel`.
    pub fn validate(&self) -> Result<(), Invalid> {
        for (key, value, least, most) in [
            ("snr_db", self.snr_db, -200.0, 200.0),
            ("doppler_hz", self.doppler_hz, 0.0, 1e6),
            ("rician_k_db", self.rician_k_db, -100.0, 100.0),
            ("shadowing_db", self.shadowing_db, 0.0, 50.0),
            ("shadowing_ms", self.shadowing_ms, 0.001, 1e9),
            ("blockage_ms", self.blockage_ms, 0.001, 1e9),
            ("blockage_loss_db", self.blockage_loss_db, 0.0, 300.0),
            ("dci_bits", self.dci_bits.into(), 12.0, 140.0),
            ("spectral_efficiency", self.spectral_efficiency, 0.001, 40.0),
            ("block_length", self.block_length.into(), 12.0, 1e6),
            ("gap_db", self.gap_db, -20.0, 20.0),
        ] {
            let within = (least..=most).contains(&value);
            require!(within, key, "expected {least} to {most}, found {value:?}");
        }
        let level = self.aggregation_level;
        require!(
            [1, 2, 4, 8, 16].contains(&level),
            "aggregation_level",
            "expected 1, 2, 4, 8 or 16, found {level}"
        );
        let (dci_bits, coded_bits) = (self.dci_bits, 2 * self.pdcch_res());
        require!(
            dci_bits + DCI_CRC_BITS < coded_bits,
            "dci_bits",
            "{dci_bits} bits and their CRC do not fit the {coded_bits} coded bits of aggregation \
             level {level}; raise `aggregation_level`"
        );
        require!(
            self.tb_bits() >= SMALLEST_TB_BITS,
            "block_length",
            "times `spectral_efficiency`, this gives {:.1} bits; a transport block has at least \
             {SMALLEST_TB_BITS}",
            self.tb_bits()
        );
        Ok(())
    }

    /// The longest correlation time: 0 for a constant SNR, and infinite for fading at 0 Hz.
    pub fn memory_ms(&self) -> f64 {
        let parts = [
            (self.fading != Fading::None, 1000.0 / self.doppler_hz.abs()),
            (self.has_shadowing(), self.shadowing_ms),
            (self.has_blockage(), self.blockage_ms),
        ];
        let times = parts.into_iter().filter_map(|(on, ms)| on.then_some(ms));
        times.fold(0.0, f64::max)
    }

    /// Key, name and value of each assumption. Those under `pdcch.curve` and `pdsch.curve`
    /// describe the built-in curves, and do not hold where a study brings its own.
    pub fn assumptions(&self) -> Vec<(&'static str, &'static str, String)> {
        let fading = match self.fading {
            Fading::None => "none (AWGN)".into(),
            Fading::Rayleigh => "flat Rayleigh, Clarke spectrum".into(),
            Fading::Rician => "flat Rician, Clarke spectrum".into(),
        };
        let mut rows = vec![
            ("channel.snr_db", "Mean SNR", format!("{} dB", self.snr_db)),
            ("channel.fading", "Fading", fading),
        ];
        let mut add = |key, name, value| rows.push((key, name, value));
        if self.fading != Fading::None {
            add(
                "channel.doppler_hz",
                "Maximum Doppler frequency",
                format!("{} Hz", self.doppler_hz),
            );
        }
        if self.fading == Fading::Rician {
            add(
                "channel.rician_k_db",
                "Rician K-factor",
                format!("{} dB", self.rician_k_db),
            );
        }
        if self.has_shadowing() {
            add(
                "channel.shadowing_db",
                "Log-normal shadowing",
                format!("{} dB", self.shadowing_db),
            );
            add(
                "channel.shadowing_ms",
                "Shadowing correlation time",
                format!("{} ms", self.shadowing_ms),
            );
        }
        if self.has_blockage() {
            add(
                "channel.blockage_share",
                "Share of time blocked",
                self.blockage_share.get().to_string(),
            );
            add(
                "channel.blockage_ms",
                "Mean blockage duration",
                format!("{} ms", self.blockage_ms),
            );
            add(
                "channel.blockage_loss_db",
                "Blockage loss",
                format!("{} dB", self.blockage_loss_db),
            );
        }
        let model = format!(
            "model (normal approximation with a gap of {} dB)",
            self.gap_db
        );
        let (level, bits) = (self.aggregation_level, self.dci_bits);
        let pdcch = format!("{model}: aggregation level {level}, {bits} bits plus DAI and CRC");
        add("pdcch.curve", "PDCCH BLER curve", pdcch);
        let (efficiency, length) = (self.spectral_efficiency, self.block_length);
        add(
            "pdsch.curve",
            "PDSCH BLER curve",
            format!("{model}: {efficiency} bit/RE on {length} REs"),
        );
        rows
    }

    pub(super) fn has_shadowing(&self) -> bool {
        self.shadowing_db > 0.0
    }

    pub(super) fn has_blockage(&self) -> bool {
        self.blockage_share.get() > 0.0 && self.blockage_loss_db > 0.0
    }

    pub(super) fn pdcch_res(&self) -> u32 {
        self.aggregation_level * DATA_RES_PER_CCE
    }

    pub(super) fn tb_bits(&self) -> f64 {
        self.spectral_efficiency * f64::from(self.block_length)
    }
}
