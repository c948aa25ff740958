//! The time to decode one UCI block, and to carry one codebook. `simulation.rs` has the floor.

use criterion::{Criterion, criterion_group, criterion_main};
use harqsim::workloads::uci;

fn decoders(criterion: &mut Criterion) {
    // At -10 dB no polar block decodes, so each one takes the whole list.
    for (name, payload_bits, coded_bits, snr_db) in [
        ("reed_muller", 11, 32, 2.0),
        ("polar", 32, 96, -10.0),
        ("polar", 32, 96, 2.0),
        ("polar", 32, 96, 6.0),
    ] {
        let mut decode = uci::decode(payload_bits, coded_bits, snr_db).expect("the code exists");
        let id = format!("{name}/({payload_bits}, {coded_bits}) at {snr_db} dB");
        criterion.bench_function(&id, |bencher| bencher.iter(&mut decode));
    }
}

fn occasions(criterion: &mut Criterion) {
    for size in [2, 11, 32, 128] {
        for snr_db in [5.0, 20.0] {
            let mut carry = uci::occasion(size, snr_db).expect("the settings are valid");
            let id = format!("occasion/{size} bits at {snr_db} dB");
            criterion.bench_function(&id, |bencher| bencher.iter(&mut carry));
        }
    }
}

criterion_group!(benches, decoders, occasions);
criterion_main!(benches);
