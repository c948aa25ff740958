//! The time for a codebook and for a PDSCH in the event loop, beside the random-number floor.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use harqsim::workloads::simulation;

const SLOTS: u64 = 100_000;

const FOUR_CELLS: &str =
    r#"{"radio": {"k1": [2, 3, 4, 5, 6], "cells": [{"count": 4, "tdd": "DDDDU"}]}}"#;
const TYPE1: &str = r#"{"radio": {"codebook": "type1", "k1": [2, 3, 4, 5, 6],
    "cells": [{"count": 4, "tdd": "DDDDU"}]}}"#;
const TBGS: &str = r#"{"radio": {"cells": [{"count": 2, "scs_khz": 120, "tdd": "DDDDU",
    "harq_processes": 32, "bundling_groups": 2, "tdra": [[{"slots": 4}]]}]}}"#;

/// One element is what a PDSCH needs. Two threads show what the machine's second core adds.
fn floor(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("floor");
    let pdschs = 4_000_000;
    for threads in [1, 2] {
        group.throughput(Throughput::Elements(threads * pdschs));
        group.bench_function(format!("{threads} threads"), |bencher| {
            bencher.iter(|| {
                std::thread::scope(|scope| {
                    for _ in 0..threads {
                        scope.spawn(|| std::hint::black_box(simulation::floor(pdschs)()));
                    }
                });
            });
        });
    }
}

fn codebook(criterion: &mut Criterion) {
    simulation::with_codebook(8, |build| {
        criterion.bench_function("codebook/8 DCIs", |bencher| bencher.iter(&mut *build));
    })
    .expect("the default radio is valid");
}

/// One element is a PDSCH.
fn event_loop(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("loop");
    for (name, study, estimate) in [
        ("one cell", "{}", false),
        ("four cells", FOUR_CELLS, false),
        ("four cells, estimated", FOUR_CELLS, true),
        ("type1", TYPE1, false),
        ("tbgs", TBGS, false),
    ] {
        let run = simulation::event_loop(study, SLOTS, estimate).expect("the study is valid");
        group.throughput(Throughput::Elements(run()));
        group.bench_function(name, |bencher| bencher.iter(&run));
    }
}

criterion_group!(benches, floor, codebook, event_loop);
criterion_main!(benches);
