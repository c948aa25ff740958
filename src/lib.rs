//! A link-level simulator of 5G NR HARQ-ACK codebooks under missed DCIs.

mod case;
mod channel;
mod cli;
mod codebook;
mod error;
mod gnb;
mod import;
mod input;
mod nr;
mod output;
mod random;
mod report;
mod sim;
mod study;
mod uci;
mod ue;
#[doc(hidden)]
pub mod workloads;

#[doc(hidden)]
pub use cli::run_command_line;
pub use error::{Error, ErrorKind};
