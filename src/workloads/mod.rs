//! Workloads for the benchmarks in `benches/`. Not part of the public interface.

pub mod simulation;
pub mod uci;
