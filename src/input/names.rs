//! Finding the key or value that was meant.

use super::excerpt;
use super::number::as_ascii;

const RADIO: &str = "`radio`";
const CELL: &str = "a cell of `radio.cells`";
const TDRA: &str = "an entry of a cell's `tdra`";

/// Each key that stands for RRC parameters (TS 38.331): its name, its place and their names.
#[rustfmt::skip]
const RRC_NAMES: &[(&str, &str, &[&str])] = &[
    ("codebook", RADIO, &["pdsch-HARQ-ACK-Codebook", "pdsch-HARQ-ACK-CodebookList"]),
    ("k1", RADIO, &["dl-DataToUL-ACK", "dl-DataToUL-ACK-DCI-1-2", "sl-PSFCH-ToPUCCH"]),
    ("spatial_bundling", RADIO, &["harq-ACK-SpatialBundlingPUCCH"]),
    ("spatial_bundling_pusch", RADIO, &["harq-ACK-SpatialBundlingPUSCH"]),
    ("dai_bits", RADIO, &["downlinkAssignmentIndexDCI-1-2"]),
    ("nfi_total_dai", RADIO, &["nfi-TotalDAI-Included"]),
    ("ul_total_dai", RADIO, &["ul-TotalDAI-Included"]),
    ("cells", RADIO, &["sCellToAddModList", "spCellConfig"]),
    ("scs_khz", CELL, &["subcarrierSpacing", "referenceSubcarrierSpacing"]),
    ("tdd", CELL, &["tdd-UL-DL-ConfigurationCommon", "tdd-UL-DL-ConfigurationDedicated"]),
    ("codewords", CELL, &["maxNrofCodeWordsScheduledByDCI"]),
    ("harq_processes", CELL, &["nrofHARQ-ProcessesForPDSCH"]),
    ("tdra", CELL, &["pdsch-TimeDomainAllocationList", "pdsch-TimeDomainAllocationListForMultiPDSCH"]),
    ("bundling_groups", CELL, &["nrofHARQ-BundlingGroups", "numberOfHARQ-BundlingGroups"]),
    ("time_bundling", CELL, &["timeDomainHARQ-BundlingType1", "enableTimeDomainHARQ-Bundling"]),
    ("cbgs", CELL, &["maxCodeBlockGroupsPerTransportBlock", "codeBlockGroupTransmission"]),
    ("multi_trp", CELL, &["ackNackFeedbackMode", "coresetPoolIndex"]),
    ("aggregation", CELL, &["pdsch-AggregationFactor"]),
    ("feedback_disabled", CELL, &["downlinkHARQ-FeedbackDisabled"]),
    ("start", TDRA, &["startSymbolAndLength"]),
];

/// A word without what people vary freely: letter case, spaces, hyphens and underscores.
fn folded(word: &str) -> String {
    let kept = word
        .chars()
        .map(as_ascii)
        .filter(|c| !c.is_whitespace() && !"-_".contains(*c));
    kept.flat_map(char::to_lowercase).collect()
}

/// The one candidate that `word` spells, in any letter case and with any hyphens.
pub(super) fn spelt<'a>(word: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let all = candidates.iter().copied();
    all.clone()
        .find(|&candidate| candidate == word)
        .or_else(|| {
            let word = folded(word);
            let mut matches = all.filter(|candidate| folded(candidate) == word);
            matches.next().filter(|_| matches.next().is_none())
        })
}

/// The candidate that `word` most likely misspells or shortens, if any is near.
pub(crate) fn closest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    const NEAR: f64 = 0.6;
    // The edit distance takes time in proportion to both lengths.
    let word = folded(&excerpt(word));
    let likeness = |candidate: &str| {
        let candidate = folded(candidate);
        let edited = strsim::normalized_damerau_levenshtein(&word, &candidate);
        // A unit or a qualifier left off or added: `doppler` for `doppler_hz`.
        let part = word.len().min(candidate.len()) >= 3
            && (candidate.contains(&word) || word.contains(&candidate));
        if part {
            NEAR + (1.0 - NEAR) * edited
        } else {
            edited
        }
    };
    let scored = candidates
        .into_iter()
        .map(|candidate| (likeness(candidate), candidate));
    let best = scored.reduce(|best, next| if next.0 > best.0 { next } else { best });
    best.filter(|&(score, _)| score >= NEAR)
        .map(|(_, candidate)| candidate)
}

/// An RRC name without its release suffix, such as `-r16` or `-v1700`.
fn without_release(name: &str) -> &str {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let suffixed = stem.strip_suffix(['r', 'v', 'R', 'V']);
    suffixed
        .and_then(|stem| stem.strip_suffix(['-', '_']))
        .unwrap_or(name)
}

/// What to tell someone who wrote `key` where only `valid` keys are known.
pub(super) fn unknown_key(key: &str, valid: &[&str]) -> String {
    let bare = folded(without_release(key));
    let is_rrc_name = |names: &[&str]| names.iter().any(|name| folded(name) == bare);
    if let Some((ours, place, _)) = RRC_NAMES.iter().find(|(_, _, names)| is_rrc_name(names)) {
        return match valid.contains(ours) {
            true => format!("unknown key; this RRC parameter is `{ours}` here"),
            false => format!("unknown key; this RRC parameter is `{ours}`, in {place}"),
        };
    }
    if let Some((_, place, _)) = RRC_NAMES.iter().find(|(ours, ..)| *ours == key) {
        return format!("unknown key here; it belongs in {place}");
    }
    if let Some((outer, inner)) = key.split_once('.')
        && valid.contains(&outer)
    {
        let inner = excerpt(inner);
        return format!("unknown key; put `{inner}` inside \"{outer}\": {{ }}");
    }
    match closest(key, valid.iter().copied()) {
        Some(meant) => format!("unknown key; did you mean `{meant}`?"),
        None => format!("unknown key; the keys here are {}", valid.join(", ")),
    }
}

/// What to tell someone who wrote `found` where one of the `valid` words belongs.
pub(super) fn unknown_word(found: &str, valid: &[&str]) -> String {
    let choices: Vec<_> = valid.iter().map(|word| format!("\"{word}\"")).collect();
    format!("expected one of {}, found {found}", choices.join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_key_is_found_and_a_far_one_is_not() {
        let keys = [
            "snr_db",
            "doppler_hz",
            "miss_rate",
            "grant_miss_rate",
            "load",
        ];
        for (word, meant) in [
            ("dopler_hz", Some("doppler_hz")),
            ("snr", Some("snr_db")),
            ("MissRate", Some("miss_rate")),
            ("laod", Some("load")),
            ("colour", None),
            ("", None),
        ] {
            assert_eq!(closest(word, keys), meant, "{word}");
        }
    }

    #[test]
    fn rrc_names_lead_to_their_key_with_or_without_a_release() {
        for (key, advice) in [
            ("dl-DataToUL-ACK", "is `k1` here"),
            ("dl_DataToUL_ACK_r16", "is `k1` here"),
            (
                "nrofHARQ-BundlingGroups-r17",
                "`bundling_groups`, in a cell",
            ),
            ("nrofHARQ-ProcessesForPDSCH-v1700", "`harq_processes`"),
            ("timeDomainHARQ-BundlingType1", "`time_bundling`"),
            ("scs_khz", "belongs in a cell"),
            ("cells.0", "inside \"cells\""),
            ("zzz", "the keys here are k1, cells"),
        ] {
            let message = unknown_key(key, &["k1", "cells"]);
            assert!(message.contains(advice), "{key}: {message}");
        }
    }
}
