//! The table of simulation assumptions that a contribution needs.

use super::{Assumption, Model};
use crate::channel::{Curve, UplinkModel};
use crate::gnb::{RowChoice, TrafficModel};
use crate::input::{OneOrMany, Probability, TextOr};

/// A value as a study file spells it.
fn spelt(value: impl serde::Serialize) -> String {
    let value = serde_json::to_value(value).unwrap_or_default();
    value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned)
}

fn rates(rates: Option<&OneOrMany<Probability>>) -> String {
    Assumption::list(
        rates
            .iter()
            .flat_map(|rates| rates.as_slice())
            .map(|rate| rate.get()),
    )
}

fn own_curve(curve: Option<&Curve>) -> Option<String> {
    match curve? {
        TextOr::Full(points) => Some(format!("the study's own, {} points", points.len())),
        TextOr::Text(path) => Some(path.clone()),
    }
}

/// Rows for the settings that are in use, from (in use, key, name, value).
fn rows<const N: usize>(rows: [(bool, &str, &str, String); N]) -> impl Iterator<Item = Assumption> {
    let used = rows.into_iter().filter(|(used, ..)| *used);
    used.map(|(_, key, name, value)| Assumption::new(key, name, value))
}

impl Model {
    pub fn assumptions(&self) -> Vec<Assumption> {
        let mut table = self.codebook.assumptions(&self.radio);
        table.extend(self.scheduler_rows());
        table.extend(self.downlink_rows());
        table.extend(self.uplink_rows());
        table
    }

    #[rustfmt::skip]
    fn scheduler_rows(&self) -> Vec<Assumption> {
        let (scheduler, traffic) = (&self.settings.scheduler, &self.settings.traffic);
        let (files, periodic) = (traffic.model == TrafficModel::Files, traffic.model == TrafficModel::Periodic);
        let asks_again = self.radio.asks_again();
        let spells = scheduler.sps_active_slots.is_some();
        rows([
            (true, "traffic.model", "Traffic", spelt(traffic.model).replace('_', " ")),
            (files, "traffic.files_per_s", "Files a second (FTP model 3)", traffic.files_per_s.to_string()),
            (files, "traffic.file_tbs", "TBs of a file", traffic.file_tbs.to_string()),
            (periodic, "traffic.period_ms", "Packet interval (ms)", traffic.period_ms.to_string()),
            (periodic, "traffic.deadline_ms", "Packet deadline (ms)", traffic.deadline_ms.to_string()),
            (true, "scheduler.load", "Scheduling probability", scheduler.load.get().to_string()),
            (true, "scheduler.max_transmissions", "Transmissions of a TB, at most", scheduler.max_transmissions.to_string()),
            (true, "scheduler.feedback_delay_slots", "gNB feedback processing (slots)", scheduler.feedback_delay_slots.to_string()),
            (scheduler.row_choice == RowChoice::Random, "scheduler.row_choice", "TDRA row", spelt(scheduler.row_choice)),
            (scheduler.fallback_share.get() > 0.0, "scheduler.fallback_share", "Share of DCI 1_0", scheduler.fallback_share.get().to_string()),
            (scheduler.control_share.get() > 0.0, "scheduler.control_share", "Share of DCIs without PDSCH", scheduler.control_share.get().to_string()),
            (asks_again, "scheduler.max_feedback_attempts", "Attempts to read HARQ-ACK", scheduler.max_feedback_attempts.to_string()),
            (spells, "scheduler.sps_active_slots", "Mean SPS active time (slots)", Assumption::optional(scheduler.sps_active_slots)),
            (spells, "scheduler.sps_idle_slots", "Mean SPS idle time (slots)", scheduler.sps_idle_slots.to_string()),
        ])
        .collect()
    }

    #[rustfmt::skip]
    fn downlink_rows(&self) -> Vec<Assumption> {
        let (pdcch, pdsch) = (&self.settings.pdcch, &self.settings.pdsch);
        let fixed = self.settings.channel.is_none();
        let cbgs = self.radio.cells.iter().any(|cell| cell.cbgs.is_some());
        let bursts = pdcch.burst_slots.map_or("none (independent misses)".to_owned(), |slots| slots.to_string());
        let mut table: Vec<_> = rows([
            (true, "pdcch.period_slots", "PDCCH monitoring period (slots)", pdcch.period_slots.to_string()),
            (fixed, "pdcch.miss_rate", "PDCCH miss rate", rates(pdcch.miss_rate.as_ref())),
            (pdcch.second_trp_miss_rate.is_some(), "pdcch.second_trp_miss_rate", "PDCCH miss rate, second TRP", spelt(pdcch.second_trp_miss_rate)),
            (fixed, "pdcch.burst_slots", "Mean burst of misses (slots)", bursts),
            (fixed, "pdsch.bler", "BLER, by receptions combined", rates(pdsch.bler.as_ref())),
            (cbgs, "pdsch.code_blocks", "Code blocks of a TB", pdsch.code_blocks.to_string()),
            (cbgs, "pdsch.tb_crc_failure_rate", "TB CRC failure after all CBGs pass", pdsch.tb_crc_failure_rate.get().to_string()),
            (self.radio.is_sidelink(), "pdsch.psfch_miss_rate", "PSFCH miss rate", pdsch.psfch_miss_rate.get().to_string()),
        ])
        .collect();
        for (key, name, value) in self.settings.channel.iter().flat_map(|channel| channel.assumptions()) {
            let own = match key {
                "pdcch.curve" => own_curve(pdcch.curve.as_ref()),
                "pdsch.curve" => own_curve(pdsch.curve.as_ref()),
                _ => None,
            };
            table.push(Assumption::new(key, name, own.unwrap_or(value)));
        }
        table
    }

    #[rustfmt::skip]
    fn uplink_rows(&self) -> Vec<Assumption> {
        let uplink = &self.settings.uplink;
        let (pusch, fixed) = (uplink.pusch_share.get() > 0.0, uplink.model == UplinkModel::Rates);
        let coded = uplink.model == UplinkModel::Coded;
        let grant = uplink.grant_miss_rate.map_or("as any other DCI".to_owned(), |rate| rate.get().to_string());
        let errors = uplink.rates;
        let mut table: Vec<_> = rows([
            (true, "uplink.model", "Uplink model", spelt(uplink.model)),
            (true, "uplink.on_mismatch", "Codebook of the wrong size", spelt(uplink.on_mismatch)),
            (true, "uplink.pucch_start_symbol", "PUCCH startingSymbolIndex", uplink.pucch_start_symbol.to_string()),
            (uplink.resource_per_dci, "uplink.resource_per_dci", "A PUCCH resource for each DCI", Assumption::flag(true)),
            (uplink.blocked_rate.get() > 0.0, "uplink.blocked_rate", "Share of occasions blocked", uplink.blocked_rate.get().to_string()),
            (true, "uplink.pusch_share", "Share of occasions on PUSCH", uplink.pusch_share.get().to_string()),
            (pusch, "uplink.ul_dai", "UL DAI", Assumption::flag(uplink.ul_dai)),
            (pusch, "uplink.k2", "K2 (slots)", Assumption::optional(uplink.k2)),
            (pusch, "uplink.grant_miss_rate", "UL grant miss rate", grant),
            (fixed, "uplink.rates.nack_to_ack", "NACK read as ACK", errors.nack_to_ack.get().to_string()),
            (fixed, "uplink.rates.ack_to_nack", "ACK read as NACK", errors.ack_to_nack.get().to_string()),
            (fixed, "uplink.rates.ack_missed", "Codebook read as DTX", errors.ack_missed.get().to_string()),
            (fixed, "uplink.rates.dtx_to_ack", "DTX read as ACK", errors.dtx_to_ack.get().to_string()),
            (coded, "uplink.snr_db", "Uplink SNR at full power in one PRB (dB)", uplink.snr_db.to_string()),
        ])
        .collect();
        let coding = uplink.coded.assumptions().into_iter().filter(|_| coded);
        table.extend(coding.map(|(key, name, value)| Assumption::new(format!("uplink.coded.{key}"), name, value)));
        table
    }
}
