//! What happens in a run, for traces and for the tests of its invariants.

use std::io;

use serde::{Serialize, Serializer};

/// Slots are those of the cell concerned; `feedback` counts slots or subslots of cell 0.
#[derive(Debug, Clone, Copy, Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub(super) enum Event<'a> {
    Dci {
        slot: u64,
        cell: usize,
        trp: u8,
        /// "data", "control", "activation", "release" or "ul_grant".
        purpose: &'static str,
        row: Option<u8>,
        feedback: Option<u64>,
        missed: bool,
    },
    /// One TB is sent, in the slots `after` that of its DCI.
    Transmission {
        slot: u64,
        after: &'a [u16],
        cell: usize,
        trp: u8,
        row: u8,
        /// Its PDSCH's place in the row.
        pdsch: u8,
        process: u8,
        tb: u8,
        ndi: bool,
        /// 1 for a new TB.
        number: u8,
        feedback: Option<u64>,
        ue_holds_tb: bool,
    },
    Occasion {
        feedback: u64,
        channel: &'static str,
        /// The (counter, total) DAI of each DCI; 0 where there is none.
        dais: &'a [(u8, u8)],
        #[serde(serialize_with = "digits")]
        ue_bits: &'a [bool],
        gnb_size: u32,
        outcome: &'static str,
        dtx: bool,
    },
    /// The gNB acts on a TB's HARQ-ACK, at the end of `slot` of cell 0.
    Verdict {
        slot: u64,
        cell: usize,
        process: u8,
        tb: u8,
        ack: bool,
        ue_holds_tb: bool,
    },
    /// The gNB is done with a TB.
    Done {
        cell: usize,
        process: u8,
        tb: u8,
        transmissions: u8,
        delivered: bool,
    },
}

fn digits<S: Serializer>(bits: &&[bool], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&crate::codebook::digits(bits))
}

/// Something that follows a run.
pub(super) trait Observer {
    /// Whether events that take work to build are wanted.
    const WATCHES: bool = true;

    fn see(&mut self, event: Event);
}

/// Nobody follows, and the events cost nothing.
pub(super) struct Unobserved;

impl Observer for Unobserved {
    const WATCHES: bool = false;

    #[inline]
    fn see(&mut self, _: Event) {}
}

pub(super) struct JsonLines<'a> {
    out: &'a mut dyn io::Write,
    error: Option<io::Error>,
}

impl<'a> JsonLines<'a> {
    pub fn new(out: &'a mut dyn io::Write) -> Self {
        Self { out, error: None }
    }

    pub fn take_error(&mut self) -> io::Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }
}

impl Observer for JsonLines<'_> {
    fn see(&mut self, event: Event) {
        let written = serde_json::to_writer(&mut *self.out, &event).map_err(io::Error::from);
        if let Err(error) = written.and_then(|()| self.out.write_all(b"\n")) {
            self.error.get_or_insert(error);
        }
    }
}
