//! `harqsim uci`.

use serde_json::json;

use crate::codebook::digits;
use crate::error::Error;
use crate::uci::{BlockErrors, Code, CodeError, CodedLink, count_block_errors};

/// Encode UCI bits as TS 38.212 6.3.1 does, or measure the code's block error rate over AWGN.
#[derive(Debug, clap::Args)]
#[command(
    group = clap::ArgGroup::new("job").required(true).args(["encode", "payload_bits"]),
    after_help = "Examples:
  harqsim uci --encode 1101 --coded-bits 16
  harqsim uci --payload-bits 32 --coded-bits 96 --snr-db 1 --blocks 20000"
)]
pub(super) struct Args {
    /// Print the rate-matched bits of this payload, before scrambling
    #[arg(long, value_name = "BITS", conflicts_with_all = ["snr_db", "blocks", "seed"])]
    encode: Option<String>,
    /// Measure the block error rate for payloads of this size, 1 to 1706
    #[arg(long, value_name = "A", requires = "snr_db")]
    payload_bits: Option<usize>,
    /// The length after rate matching
    #[arg(long, value_name = "E")]
    coded_bits: usize,
    /// Es/N0 of a QPSK symbol
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    snr_db: Option<f64>,
    /// How many random payloads to send
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = count)]
    blocks: u64,
    /// The seed of the payloads and the noise
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// A whole number, also in the form 1e5.
fn count(text: &str) -> Result<u64, String> {
    crate::input::from_value(&text.into()).map_err(|invalid| invalid.problem)
}

pub(super) fn run(args: Args) -> Result<(), Error> {
    super::print(&args.answer()?)
}

impl Args {
    fn answer(&self) -> Result<String, Error> {
        match (&self.encode, self.payload_bits, self.snr_db) {
            (Some(bits), ..) => self.encode(bits),
            (None, Some(payload_bits), Some(snr_db)) => self.measure(payload_bits, snr_db),
            _ => Err(Error::input(
                "give --encode, or --payload-bits with --snr-db",
            )),
        }
    }

    /// `flag` is the argument that gave the payload's size.
    fn code(&self, payload_bits: usize, flag: &str) -> Result<Code, Error> {
        Code::new(payload_bits, self.coded_bits).map_err(|error| match error {
            CodeError::PayloadBits(_) => Error::input(format!("{flag}: {error}")),
            CodeError::CodedBits { .. } => Error::input(format!("--coded-bits: {error}")),
        })
    }

    fn encode(&self, bits: &str) -> Result<String, Error> {
        if let Some((index, found)) = bits
            .chars()
            .enumerate()
            .find(|(_, c)| !matches!(c, '0' | '1'))
        {
            return Err(Error::input(format!(
                "--encode: character {} is {found:?}; write the payload in 0 and 1, such as 1101",
                index + 1
            )));
        }
        let payload: Vec<bool> = bits.chars().map(|c| c == '1').collect();
        let mut coded = Vec::new();
        self.code(payload.len(), "--encode")?
            .encode(&payload, &mut coded);
        let coded = digits(&coded);
        Ok(if self.json {
            json!({"payload": bits, "coded": coded}).to_string()
        } else {
            coded
        })
    }

    fn measure(&self, payload_bits: usize, snr_db: f64) -> Result<String, Error> {
        let Self {
            coded_bits,
            blocks,
            seed,
            ..
        } = *self;
        let code = self.code(payload_bits, "--payload-bits")?;
        CodedLink::check_snr(snr_db).map_err(|invalid| Error::input(invalid.under("--snr-db")))?;
        if blocks == 0 {
            return Err(Error::input("--blocks: must be at least 1"));
        }
        let BlockErrors { errors, undetected } = count_block_errors(&code, snr_db, blocks, seed);
        let bler = errors as f64 / blocks as f64;
        let name = code.name();
        Ok(if self.json {
            json!({
                "payload_bits": payload_bits, "coded_bits": coded_bits, "snr_db": snr_db,
                "code": name, "seed": seed, "blocks": blocks, "errors": errors,
                "undetected_errors": undetected, "bler": bler,
            })
            .to_string()
        } else {
            format!(
                "({payload_bits}, {coded_bits}) {name}, at Es/N0 = {snr_db} dB\n\
                 BLER {bler:.2e}: {errors} errors in {blocks} blocks, {undetected} of them undetected"
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use clap::{Args as _, FromArgMatches};

    use super::*;
    use crate::error::ErrorKind;

    fn answer(line: &str) -> Result<String, Error> {
        let command = Args::augment_args(clap::Command::new("uci").no_binary_name(true));
        let matches = command
            .try_get_matches_from(line.split(' '))
            .map_err(Error::input)?;
        Args::from_arg_matches(&matches).unwrap().answer()
    }

    #[test]
    fn encodes_a_payload() {
        assert_eq!(
            answer("--encode 1101 --coded-bits 16").unwrap(),
            "0000101010100110"
        );
    }

    #[test]
    fn counts_blocks_and_errors() {
        let text = answer("--payload-bits 40 --coded-bits 96 --snr-db -20 --blocks 1.001e3 --json")
            .unwrap();
        let value: serde_json::Value = serde_json::from_str(&text).unwrap();
        assert_eq!(
            (&value["blocks"], &value["errors"]),
            (&json!(1001), &json!(1001))
        );
    }

    #[test]
    fn refuses_bad_arguments_by_name() {
        for (line, message) in [
            (
                "--encode 10x1 --coded-bits 16",
                "--encode: character 3 is 'x'",
            ),
            (
                "--encode= --coded-bits 16",
                "--encode: a UCI payload has 1 to 1706 bits",
            ),
            (
                "--encode 101 --coded-bits 99999999999",
                "--coded-bits: a payload of 3 bits takes 3 to 8192",
            ),
            (
                "--encode 101 --coded-bits 16 --snr-db 1",
                "cannot be used with",
            ),
            (
                "--payload-bits 12 --coded-bits 20 --snr-db 0",
                "takes 21 to 8192 coded bits, not 20",
            ),
            (
                "--payload-bits 1707 --coded-bits 4000 --snr-db 0",
                "--payload-bits: a UCI payload",
            ),
            (
                "--payload-bits 4 --coded-bits 32 --snr-db NaN",
                "--snr-db: the SNR must be from -100",
            ),
            (
                "--payload-bits 4 --coded-bits 32 --snr-db 0 --blocks 0",
                "--blocks: must be at least 1",
            ),
            ("--payload-bits 4 --coded-bits 32", "--snr-db"),
            ("--coded-bits 32", "--encode"),
        ] {
            let error = answer(line).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Input);
            assert!(error.to_string().contains(message), "{line}: {error}");
        }
    }
}
