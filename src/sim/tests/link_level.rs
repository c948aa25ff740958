//! Fading, the uplink models and traffic in the loop.

use serde_json::{Value, json};

use super::closed_forms::four_dcis;
use super::{Run, with};
use crate::sim::Metric::*;

fn step_at(db: f64) -> Value {
    json!([[db - 1e-6, 1], [db + 1e-6, 0]])
}

/// Rayleigh fading of mean SNR 10, with a PDCCH that never fails.
fn faded(doppler_hz: f64) -> Value {
    json!({
        "channel": {"snr_db": 10, "fading": "rayleigh", "doppler_hz": doppler_hz},
        "pdcch": {"curve": [[0, 0], [1, 0]]},
        "pdsch": {"curve": step_at(0.0)},
    })
}

#[test]
fn a_step_curve_under_rayleigh_fading_misses_the_fades_below_it() {
    let study = with(&faded(200.0), json!({"pdcch": {"curve": step_at(3.0)}}));
    let run = Run::counted(&study, 240_000);
    run.assert_near(DciMissed, 1.0 - (-(10_f64.powf(0.3)) / 10.0).exp());
    // The PDSCH shares the fade and needs less, so it decodes whenever its DCI is detected.
    let once = with(&study, json!({"scheduler": {"max_transmissions": 200}}));
    Run::counted(&once, 240_000).assert_near(Efficiency, (-(10_f64.powf(0.3)) / 10.0).exp());
}

#[test]
fn retransmissions_add_their_snr() {
    // The curve falls tenfold in 10 dB, so k receptions at 0 dB fail with the chance 0.5 / k.
    let study = json!({"channel": {"snr_db": 0, "fading": "none"}, "pdsch": {"curve": [[0, 0.5], [10, 0.05]]}});
    Run::counted(&with(&faded(0.0), study), 120_000).assert_near(ResidualLoss, 0.5 / 4.0);
}

#[test]
fn in_slow_fading_the_pdschs_of_a_group_fail_together() {
    let cell = json!({"scs_khz": 120, "tdra": [[{"slots": 8}]], "bundling_groups": 1, "harq_processes": 32});
    let bundled = json!({"radio": {"cells": [cell]}, "scheduler": {"max_transmissions": 1}});
    let run = Run::counted(&with(&faded(10.0), bundled), 480_000);
    let independent = 1.0 - (-0.1_f64).exp().powi(7);
    assert!(
        (0.001..independent / 20.0).contains(&run.value(FalseNack)),
        "{}",
        run.value(FalseNack)
    );
}

#[test]
fn fixed_uplink_rates_come_out_as_set() {
    let study = json!({
        "pdcch": {"miss_rate": 0},
        "pdsch": {"bler": 0.5},
        "uplink": {"model": "rates", "rates": {"nack_to_ack": 0.05, "ack_to_nack": 0.1, "ack_missed": 0.2}},
    });
    let run = Run::counted(&study, 120_000);
    run.assert_near(FalseAck, 0.05 * 0.8);
    run.assert_near(FalseNack, 1.0 - 0.9 * 0.8);
    let deaf = with(&study, json!({"pdcch": {"miss_rate": 1}}));
    Run::counted(&deaf, 120_000).assert_near(FalseAck, 0.01);
}

#[test]
fn at_high_snr_the_coded_uplink_reads_what_the_ideal_one_does() {
    // Missed last DCIs leave 3 to 7 of 8 bits, which the Reed-Muller code reads in place.
    let ideal = with(&four_dcis(2, 0.1), json!({"radio": {"total_dai": false}}));
    let coded = with(&ideal, json!({"uplink": {"model": "coded", "snr_db": 30}}));
    let (ideal, coded) = (Run::counted(&ideal, 120_000), Run::counted(&coded, 120_000));
    coded.assert_near(Efficiency, ideal.value(Efficiency));
    assert!(
        coded.value(FalseNack) < 2e-3
            && coded.value(UplinkPrbs) >= 1.0
            && coded.value(UplinkEnergy) > 0.0
    );
    assert_eq!(ideal.sums(UplinkPrbs), (0.0, 0.0));
}

fn error_free(traffic: Value) -> Value {
    json!({"pdcch": {"miss_rate": 0}, "pdsch": {"bler": 0}, "traffic": traffic})
}

#[test]
fn files_wait_as_in_a_slotted_m_d_1_queue() {
    // Files of 4 slots at a utilisation of 0.6: half a slot to the next boundary, the queue's
    // wait, and on average 2.5 slots of the file itself.
    let run = Run::counted(
        &error_free(json!({"model": "files", "files_per_s": 300, "file_tbs": 4})),
        960_000,
    );
    run.assert_near(Throughput, 0.6);
    run.assert_near(LatencyMs, 0.5 * (0.5 + 0.6 * 4.0 / (2.0 * 0.4) + 2.5));
    assert!(run.0.iter().all(|tally| tally.overflowed == 0));
}

#[test]
fn a_packet_is_late_once_it_needs_too_many_transmissions() {
    // It waits up to 0.5 ms, and is decoded 0.5, 1.5, 2.5 or 3.5 ms after that.
    let traffic = json!({"model": "periodic", "period_ms": 10, "deadline_ms": 2.2});
    let run = Run::counted(
        &with(&error_free(traffic), json!({"pdsch": {"bler": 0.3}})),
        480_000,
    );
    run.assert_near(DeadlineMiss, 0.3 * 0.3);
}

#[test]
fn an_overloaded_queue_is_reported_and_stays_bounded() {
    let run = Run::counted(
        &error_free(
            json!({"model": "files", "files_per_s": 1000, "file_tbs": 4, "queue_tbs": 100}),
        ),
        48_000,
    );
    run.assert_near(Throughput, 1.0);
    run.assert_near(ResidualLoss, 0.5);
    assert!(run.value(LatencyMs) <= 0.5 * 101.0 && run.0.iter().all(|tally| tally.overflowed > 0));
}

#[test]
fn a_full_queue_has_its_latency_from_the_start() {
    // 10,000 TBs at 2 a millisecond, less half of the file that is being dropped.
    let run = Run::counted(
        &error_free(json!({"model": "files", "files_per_s": 500})),
        24_000,
    );
    assert!(
        (run.value(LatencyMs) / 5000.0 - 1.0).abs() < 0.005,
        "{}",
        run.value(LatencyMs)
    );
}

#[test]
fn a_link_with_random_capacity_is_not_taken_for_overloaded() {
    let traffic = error_free(json!({"model": "files", "file_tbs": 1, "files_per_s": 32}));
    let model = super::model(&with(&traffic, json!({"scheduler": {"load": 0.02}})));
    assert_eq!(model.pacing.overload, None);
}
