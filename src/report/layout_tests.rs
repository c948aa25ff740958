//! Every label of every plot is legible, whatever the study.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use super::draw::{Canvas, Rect};
use super::fixture::{bound, estimate, results};
use super::tests::plots;
use crate::sim::Metric;
use crate::study::Results;

/// Text that leaves the drawing or lies on other text.
pub(super) fn illegible((canvas, height): &(Canvas, f64)) -> Vec<String> {
    let page = Rect::new((0.0, 0.0), canvas.width, *height);
    let mut texts = canvas.texts();
    texts.retain(|(text, _)| *text != "†");
    let mut faults = Vec::new();
    for (index, (text, room)) in texts.iter().enumerate() {
        if !room.corners().iter().all(|&corner| page.contains(corner)) {
            faults.push(format!("{text:?} is clipped at {room:.0?}"));
        }
        let covered = texts[..index]
            .iter()
            .filter(|(_, other)| room.overlaps(other));
        faults
            .extend(covered.map(|(other, _)| format!("{text:?} lies on {other:?} at {room:.0?}")));
    }
    faults
}

fn random_study(random: &mut Xoshiro256PlusPlus) -> Results {
    let long = "A scheme with a name that goes on and on, variant";
    let schemes: Vec<String> = (0..20)
        .map(|n| format!("{} {n}", &long[..random.random_range(1..long.len())]))
        .collect();
    let schemes: Vec<&str> = schemes.iter().map(String::as_str).collect();
    let all: [(&str, &[&str]); 5] = [
        ("scheme", &schemes),
        ("pdcch.miss_rate", &["1e-5", "0.001", "0.03", "0"]),
        ("channel.snr_db", &["-7.5", "0", "12", "12.0001"]),
        ("pdcch.burst_slots", &["null", "2", "40", "1000"]),
        ("radio.cells.*.count", &["1", "2", "4", "16"]),
    ];
    let mut axes = Vec::new();
    for (key, labels) in all {
        if axes.len() < 3 && random.random_bool(0.5) {
            axes.push((key, &labels[..random.random_range(1..=labels.len())]));
        }
    }
    let mut pick =
        |options: Value| options[random.random_range(0..options.as_array().unwrap().len())].clone();
    let scales = || json!(["auto", "log", "linear"]);
    let figure = json!({
        "metrics": pick(json!(["false_ack", ["payload_bits", "codebook_error"]])),
        "x": pick(json!([null, "payload_bits", "false_ack"])),
        "x_scale": pick(scales()),
        "y_scale": pick(scales()),
        "y_range": pick(json!([[null, null], [1e-3, null], [null, 1e-30], [0.2, 0.3]])),
    });
    let plots = json!({
        "width_mm": pick(json!([60, 85, 160, 300])),
        "figures": [figure, {"kind": "latency_ccdf"}],
        "targets": {"false_ack": 1e-4},
    });
    let depth = random.random_range(0.001..14.0);
    results(&axes, plots, |_, point| {
        for metric in [Metric::CodebookError, Metric::FalseAck, Metric::PayloadBits] {
            let value = 10_f64.powf(random.random_range(-depth..0.0));
            match random.random_range(0..8) {
                0 => None,
                1 => point.metrics.insert(metric, bound(value)),
                2 => point.metrics.insert(metric, estimate(0.0, 0.0)),
                _ => point
                    .metrics
                    .insert(metric, estimate(value, random.random_range(0.0..=1.0))),
            };
        }
        point.latency_cdf = vec![(0.5, 0.9), (random.random_range(1.0..500.0), 1.0)];
        point
            .what_ifs
            .extend(random.random_bool(0.1).then(|| long.to_owned()));
    })
}

#[test]
fn no_label_is_clipped_or_overprinted_in_random_studies() {
    let mut faults = Vec::new();
    for seed in 0..150 {
        let study = random_study(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        for plot in plots(&study).iter().take(12) {
            let found = illegible(&plot.chart.draw()).into_iter().take(1);
            faults.extend(found.map(|fault| format!("seed {seed}, {}: {fault}", plot.name)));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
