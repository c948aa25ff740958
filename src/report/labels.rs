//! What a contribution calls the keys of a study.

/// The words for one sweep axis.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Wording {
    pub name: String,
    pub unit: Option<&'static str>,
    /// What a value counts, as in "2 cells".
    pub noun: Option<&'static str>,
    /// What `null` means: under the axis's heading, and on its own.
    pub null: Option<[&'static str; 2]>,
}

/// A key without its list indices, and its name.
const NAMES: &[(&str, &str)] = &[
    ("radio.codebook", "Codebook"),
    ("radio.k1", "K1 set"),
    ("radio.dai_bits", "Counter DAI bits"),
    ("radio.spatial_bundling", "Spatial bundling"),
    ("radio.total_dai", "Total DAI"),
    ("radio.cells.count", "Number of cells"),
    ("radio.cells.scs_khz", "Subcarrier spacing"),
    ("radio.cells.tdd", "TDD pattern"),
    ("radio.cells.tdd.pattern", "TDD pattern"),
    ("radio.cells.codewords", "Codewords"),
    ("radio.cells.harq_processes", "HARQ processes"),
    ("radio.cells.tdra.slots", "PDSCHs per DCI"),
    ("radio.cells.bundling_groups", "TBGs per DCI"),
    ("radio.cells.time_bundling", "Time-domain bundling"),
    ("radio.cells.cbgs", "CBGs per TB"),
    ("radio.cells.multi_trp", "Multi-TRP"),
    ("radio.cells.aggregation", "PDSCH aggregation factor"),
    ("scheduler.load", "Load"),
    ("scheduler.max_transmissions", "Maximum transmissions"),
    ("scheduler.feedback_delay_slots", "gNB feedback delay"),
    ("pdcch.burst_slots", "Mean burst length"),
    ("pdcch.period_slots", "PDCCH monitoring period"),
    ("uplink.pusch_share", "Share of occasions on PUSCH"),
    ("uplink.grant_miss_rate", "UL grant miss rate"),
    ("uplink.on_mismatch", "On a size mismatch"),
    ("channel.snr_db", "Downlink SNR"),
    ("channel.doppler_hz", "Doppler frequency"),
    ("channel.fading", "Fading"),
    ("run.seed", "Seed"),
];

const NOUNS: &[(&str, &str)] = &[
    ("radio.cells.count", "cell"),
    ("radio.cells.codewords", "codeword"),
    ("radio.cells.bundling_groups", "TBG"),
    ("radio.cells.cbgs", "CBG"),
    ("radio.dai_bits", "DAI bit"),
];

const NULLS: &[(&str, [&str; 2])] = &[
    ("radio.cells.bundling_groups", ["none", "No bundling"]),
    ("radio.cells.cbgs", ["none", "No CBGs"]),
    ("radio.cells.tdd", ["FDD", "FDD"]),
    ("pdcch.burst_slots", ["i.i.d.", "Independent misses"]),
    ("pdcch.curve", ["built-in", "Built-in PDCCH curve"]),
    ("pdsch.curve", ["built-in", "Built-in PDSCH curve"]),
];

const UNITS: &[(&str, &str)] = &[
    ("_db", "dB"),
    ("_dbm", "dBm"),
    ("_hz", "Hz"),
    ("_khz", "kHz"),
    ("_ms", "ms"),
    ("_slots", "slots"),
];

const ACRONYMS: &[&str] = &[
    "ack", "bler", "cbg", "dai", "dci", "dl", "dtx", "harq", "k0", "k1", "k2", "lbt", "nack",
    "ndi", "nfi", "pdcch", "pdsch", "prb", "psfch", "pssch", "pucch", "pusch", "sai", "scs", "snr",
    "sps", "tb", "tbg", "tdd", "tdra", "trp", "ue", "ul",
];

impl Wording {
    /// A key that the tables above lack is spelt out from its own words.
    pub fn of(key: &str) -> Self {
        let is_index = |part: &&str| *part == "*" || part.parse::<usize>().is_ok();
        let path = key
            .split('.')
            .filter(|part| !is_index(part))
            .collect::<Vec<_>>()
            .join(".");
        let find = |table: &[(&str, &'static str)]| {
            table.iter().find(|row| row.0 == path).map(|row| row.1)
        };
        let unit = UNITS
            .iter()
            .find_map(|(suffix, unit)| Some((path.strip_suffix(suffix)?, *unit)));
        let words = unit.map_or(path.as_str(), |(words, _)| words);
        Self {
            name: find(NAMES).map_or_else(|| spell_out(words), str::to_owned),
            unit: unit.map(|(_, unit)| unit),
            noun: find(NOUNS),
            null: NULLS.iter().find(|row| row.0 == path).map(|row| row.1),
        }
    }

    /// The user's own words, unit and all.
    pub fn renamed(self, name: String) -> Self {
        Self {
            name,
            unit: None,
            noun: None,
            ..self
        }
    }

    /// The label of an axis or a column.
    pub fn heading(&self) -> String {
        match self.unit {
            Some(unit) => format!("{} ({unit})", self.name),
            None => self.name.clone(),
        }
    }
}

fn spell_out(path: &str) -> String {
    let sections = ["radio.cells.", "radio.", "scheduler.", "channel.", "run."];
    let path = sections
        .iter()
        .find_map(|section| path.strip_prefix(section))
        .unwrap_or(path);
    let spell = |(index, word): (usize, &str)| match word {
        _ if ACRONYMS.contains(&word) => word.to_uppercase(),
        _ if index == 0 => {
            let mut letters = word.chars();
            letters
                .next()
                .map(|c| c.to_ascii_uppercase())
                .into_iter()
                .chain(letters)
                .collect()
        }
        _ => word.to_owned(),
    };
    path.split(['.', '_'])
        .enumerate()
        .map(spell)
        .collect::<Vec<_>>()
        .join(" ")
}

/// The usual spelling of a value that a study gives as a keyword.
pub(super) fn keyword(value: &str) -> &str {
    match value {
        "type1" => "Type-1",
        "type2" => "Type-2",
        "etype2" => "Enhanced Type-2",
        "rayleigh" => "Rayleigh",
        "rician" => "Rician",
        "true" => "on",
        "false" => "off",
        "null" => "none",
        _ => value,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_read_as_words_with_units() {
        for (key, heading) in [
            ("pdcch.miss_rate", "PDCCH miss rate"),
            ("radio.cells.*.count", "Number of cells"),
            ("radio.cells.0.scs_khz", "Subcarrier spacing (kHz)"),
            ("uplink.snr_db", "Uplink SNR (dB)"),
            ("scheme", "Scheme"),
        ] {
            assert_eq!(Wording::of(key).heading(), heading);
        }
    }
}
