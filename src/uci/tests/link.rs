use serde_json::json;
use statrs::function::erf::{erfc, erfc_inv};

use super::{Bench, Occasion, assert_rate};
use crate::uci::resource::Resource;
use crate::uci::{CodedLink, CodedSettings, from_db};

#[test]
fn every_size_arrives_at_high_snr() {
    for (on_pusch, extra_sizes) in [(false, 0), (true, 0), (false, 2), (true, 2)] {
        let mut bench = Bench::new(30.0, json!({"extra_sizes": extra_sizes})).on_pusch(on_pusch);
        for size in (1..=300).chain((301..1706).step_by(53)).chain([1706]) {
            let trials = if size < 40 { 30 } else { 1 };
            let wrong = bench.count(trials, size, size, Occasion::is_wrong);
            assert_eq!(
                wrong, 0,
                "{size} bits, PUSCH {on_pusch}, {extra_sizes} extra sizes"
            );
        }
    }
}

#[test]
fn one_bit_is_missed_as_the_closed_form_says() {
    // At full power, 24 resource elements of -8 dB add up. The threshold is two-sided.
    let mean = (2.0 * 24.0 * from_db(-8.0)).sqrt();
    let threshold = 2f64.sqrt() * erfc_inv(0.01);
    let wrong = Bench::new(-8.0, json!({})).count(50_000, 1, 1, Occasion::is_wrong);
    assert_rate(wrong, 50_000, erfc((mean - threshold) / 2f64.sqrt()) / 2.0);
}

#[test]
fn noise_alone_passes_at_the_false_alarm_rate_or_less() {
    const TRIALS: u64 = 10_000;
    let mut bench = Bench::new(30.0, json!({"false_alarm_rate": 0.05}));
    // These codes are biorthogonal, so the threshold is exact.
    for size in [1, 2, 3, 6] {
        assert_rate(
            bench.count(TRIALS, 0, size, Occasion::is_detected),
            TRIALS,
            0.05,
        );
    }
    for (on_pusch, size, extra_sizes) in [
        (false, 11, 0),
        (false, 12, 0),
        (false, 20, 0),
        (false, 13, 3),
        (true, 2, 0),
        (true, 7, 0),
    ] {
        let settings = json!({"false_alarm_rate": 0.05, "extra_sizes": extra_sizes});
        let mut bench = Bench::new(30.0, settings).on_pusch(on_pusch);
        let alarms = bench.count(TRIALS, 0, size, Occasion::is_detected);
        assert!((10..560).contains(&alarms), "{alarms} for {size} bits");
    }
}

#[test]
fn another_resource_set_or_channel_leaves_noise_alone() {
    let mut bench = Bench::new(30.0, json!({}));
    let mut alarms = [0; 3];
    for _ in 0..5000 {
        let occasions = [
            bench.carry_with(4, 4, |sent| sent.resource_indicator = 1),
            bench.carry_with(4, 4, |sent| sent.on_pusch = true),
            bench.carry(2, 4),
        ];
        for (count, occasion) in alarms.iter_mut().zip(occasions) {
            assert!(occasion.delivery.energy > 0.0);
            *count += u64::from(occasion.is_detected());
        }
    }
    for count in alarms {
        assert_rate(count, 5000, 0.01);
    }
}

#[test]
fn pusch_has_no_resource_indicator() {
    let mut bench = Bench::new(30.0, json!({})).on_pusch(true);
    assert!(
        !bench
            .carry_with(8, 8, |sent| sent.resource_indicator = 1)
            .is_wrong()
    );
}

#[test]
fn prbs_are_the_fewest_within_the_maximum_code_rate() {
    // 11.2 bits fit a PRB of format 2, and 100.8 one of format 3, which has no width of 7 or 11.
    let mut bench = Bench::new(30.0, json!({}));
    for (size, prbs) in [
        (0, 0),
        (2, 1),
        (11, 1),
        (12, 2),
        (16, 2),
        (17, 3),
        (45, 5),
        (46, 6),
        (256, 16),
        (257, 3),
        (593, 6),
        (594, 8),
        (1000, 12),
    ] {
        assert_eq!(bench.carry(size, size).delivery.prbs, prbs, "{size} bits");
    }
}

#[test]
fn power_follows_delta_tf_up_to_the_limit() {
    // P0 is a hundredth of full power.
    let mut bench = Bench::new(20.0, json!({"target_snr_db": 0}));
    for (size, n_harq_ack, power, symbols) in [
        (2, 2, 0.01 * from_db(-11.0) * 14.0 / 4.0 * 2.0, 4.0),
        (11, 11, 0.01 * 6.0 * 11.0 / 16.0, 2.0),
        (11, 3, 0.01 * 6.0 * 3.0 / 16.0, 2.0),
        (11, 0, 0.01 * 6.0 / 16.0, 2.0),
        (
            32,
            1,
            0.01 * 4.0 * (2f64.powf(2.4 * 43.0 / 64.0) - 1.0),
            2.0,
        ),
        (
            256,
            1,
            0.01 * 16.0 * (2f64.powf(2.4 * 267.0 / 256.0) - 1.0),
            2.0,
        ),
        (11, 1000, 1.0, 2.0),
    ] {
        let energy = bench
            .carry_with(size, size, |sent| sent.n_harq_ack = n_harq_ack)
            .delivery
            .energy;
        assert!(
            (energy - power * symbols / 14.0).abs() < 1e-12,
            "{size} bits: {energy}"
        );
    }
}

#[test]
fn a_longer_codebook_is_harder_to_receive_at_full_power() {
    let mut bench = Bench::new(2.0, json!({}));
    let errors = [4, 11, 16, 32].map(|size| bench.count(2000, size, size, Occasion::is_wrong));
    assert!(errors.is_sorted_by(|a, b| a < b), "{errors:?}");
}

#[test]
fn pusch_elements_follow_the_beta_offset() {
    let settings =
        json!({"pusch": {"prbs": 2, "code_rate": 0.25, "beta_offset": [2, 4, 5], "scaling": 0.8}});
    let settings: CodedSettings = serde_json::from_value(settings).unwrap();
    let elements = |size| Resource::new(&settings, size, true).unwrap().elements;
    assert_eq!(elements(2), [0, 3, 6, 9, 12, 15, 18, 21]);
    assert_eq!(elements(1), [0, 6, 12, 18]);
    assert_eq!(elements(4)[22..], [22, 23, 24, 27, 30, 33, 36, 39, 42, 45]);
    assert_eq!(elements(12).len(), (12 + 6) * 5 * 2);
    assert_eq!(elements(100).len(), 192);
}

#[test]
fn a_gnb_that_tries_other_sizes_finds_the_shorter_codebook() {
    for on_pusch in [false, true] {
        let mut bench = Bench::new(30.0, json!({"extra_sizes": 2})).on_pusch(on_pusch);
        bench.field_bits = 8;
        for (sent, expected) in [
            (2, 10),
            (8, 16),
            (8, 24),
            (24, 32),
            (32, 48),
            (252, 260),
            (284, 292),
        ] {
            let wrong = bench.count(30, sent, expected, Occasion::is_wrong);
            assert_eq!(wrong, 0, "{sent} for {expected}, PUSCH {on_pusch}");
        }
    }
}

#[test]
fn a_payload_that_does_not_fit_is_not_sent() {
    let mut bench = Bench::new(30.0, json!({"resource_sets": [{"max_prbs": 1}]}));
    assert!(!bench.carry(21, 21).is_wrong());
    for size in [22, 1706, 1707, 100_000] {
        assert_eq!(bench.carry(size, size).delivery, Default::default());
    }
    assert!(!bench.carry(4, usize::MAX).is_detected());
}

#[test]
fn results_do_not_depend_on_earlier_occasions() {
    let settings = json!({"extra_sizes": 1});
    let (mut fresh, mut used) = (Bench::new(4.0, settings.clone()), Bench::new(4.0, settings));
    for size in (1..400).step_by(7) {
        used.carry(size, size + 1);
    }
    used.rng = fresh.rng.clone();
    for size in 1..60 {
        assert_eq!(fresh.carry(size, size).read, used.carry(size, size).read);
    }
    assert_eq!(fresh.rng, used.rng);
}

#[test]
fn the_extremes_of_every_setting_run() {
    for (snr_db, prbs, uci_symbols, code_rate, beta_offset, symbols) in [
        (100.0, 275, 13, 0.01, 126.0, 14),
        (-100.0, 1, 1, 0.95, 0.05, 1),
    ] {
        let settings = json!({
            "target_snr_db": snr_db, "max_code_rate": 0.08, "extra_sizes": 8, "false_alarm_rate": 1e-9,
            "resource_sets": [{"symbols": symbols}],
            "pusch": {"prbs": prbs, "uci_symbols": uci_symbols, "code_rate": code_rate, "beta_offset": beta_offset},
        });
        for on_pusch in [false, true] {
            let mut bench = Bench::new(snr_db, settings.clone()).on_pusch(on_pusch);
            for size in [1, 2, 3, 11, 12, 20, 359, 360, 1013, 1706] {
                assert_eq!(
                    bench.carry(size, size).is_wrong(),
                    snr_db < 0.0,
                    "{size} bits at {snr_db} dB"
                );
            }
        }
    }
}

#[test]
fn a_bad_setting_is_refused_by_its_key() {
    for (settings, key) in [
        (json!({"max_code_rate": 0.3}), "max_code_rate"),
        (json!({"false_alarm_rate": 0}), "false_alarm_rate"),
        (json!({"format1_symbols": 2}), "format1_symbols"),
        (json!({"resource_sets": []}), "resource_sets"),
        (
            json!({"resource_sets": [{"symbols": 3}]}),
            "resource_sets.0.symbols",
        ),
        (
            json!({"resource_sets": [{"symbols": 4, "max_prbs": 7}]}),
            "resource_sets.0.max_prbs",
        ),
        (
            json!({"resource_sets": [{"max_payload_bits": 20}]}),
            "resource_sets.0.max_payload_bits",
        ),
        (
            json!({"resource_sets": [{"max_payload_bits": 20}, {"max_payload_bits": 20}, {}]}),
            "resource_sets.1.max_payload_bits",
        ),
        (
            json!({"pusch": {"beta_offset": [1, 2]}}),
            "pusch.beta_offset",
        ),
        (json!({"pusch": {"beta_offset": 3}}), "pusch.beta_offset"),
        (json!({"pusch": {"prbs": 0}}), "pusch.prbs"),
    ] {
        let settings: CodedSettings = serde_json::from_value(settings).unwrap();
        assert_eq!(CodedLink::new(0.0, &settings).unwrap_err().key, key);
    }
    assert!(CodedLink::new(f64::NAN, &CodedSettings::default()).is_err());
}

#[test]
fn harq_ack_on_pusch_costs_its_share_of_the_resource_elements() {
    // 40 + 11 bits take 255 of the slot's 10 x 12 x 14 elements, which fill 3 PRBs of 10 symbols.
    let delivery = Bench::new(0.0, json!({}))
        .on_pusch(true)
        .carry(40, 40)
        .delivery;
    assert!((delivery.energy - 255.0 / 1680.0).abs() < 1e-12);
    assert_eq!(delivery.prbs, 3);
}
