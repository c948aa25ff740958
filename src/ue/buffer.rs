//! The soft buffer of one TB of a HARQ process. It goes by the NDI alone, and never learns which
//! TB the gNB really sent.

use std::hint::select_unpredictable;

use crate::channel::Soft;
use crate::codebook::Held;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Buffer {
    /// Neither 0 nor 1 until the first reception, which so is new whatever its NDI.
    ndi: u8,
    pub soft: Soft,
    /// The CBGs that have decoded; a TB without CBGs is one. They stay so in later receptions.
    pub passed: u8,
    /// A bit for each CBG of the last HARQ-ACK, or all alike for a TB-based one.
    pub acks: u8,
    acknowledged: bool,
    /// The feedback slot from which that HARQ-ACK can be reported, and whether K1 named it.
    due: u64,
    timed: bool,
    unreported: bool,
}

impl Buffer {
    pub(super) const UNUSED: Self = Self {
        ndi: u8::MAX,
        soft: Soft::EMPTY,
        passed: 0,
        acks: 0,
        acknowledged: false,
        due: 0,
        timed: false,
        unreported: false,
    };

    /// Begins a reception, and says whether the UE takes it for new data and so empties the buffer.
    #[inline]
    pub fn begin(&mut self, ndi: bool) -> bool {
        let new = std::mem::replace(&mut self.ndi, ndi.into()) != u8::from(ndi);
        self.discard_if(new);
        new
    }

    /// Starts on an SPS PDSCH, which is always new, and whose retransmissions have NDI 1
    /// (38.321 5.3.1). Its HARQ-ACK, for the feedback slot `due`, is NACK until it decodes.
    pub fn begin_configured(&mut self, due: u64) {
        self.ndi = 1;
        self.discard_if(true);
        self.hold((false, 0), due, true);
    }

    /// Drops everything received so far.
    #[inline]
    pub fn discard_if(&mut self, discard: bool) {
        self.soft.empty_if(discard);
        self.passed = select_unpredictable(discard, 0, self.passed);
    }

    /// Keeps a HARQ-ACK, for the TB and for its CBGs. `timed` is false after an inapplicable K1.
    pub fn hold(&mut self, result: (bool, u8), due: u64, timed: bool) {
        (self.acknowledged, self.acks) = result;
        (self.due, self.timed) = (due, timed);
        self.unreported = true;
    }

    /// What a Type-3 codebook that is sent at `feedback` says of it.
    pub fn held(&self, feedback: u64) -> Held {
        let obtained = self.due <= feedback;
        Held {
            ndi: self.ndi == 1,
            decoded: obtained && self.acknowledged,
            cbg_acks: if obtained { self.acks } else { 0 },
            unreported: obtained && self.unreported,
        }
    }

    pub(super) fn mark_reported(&mut self, feedback: u64, one_shot: bool) {
        if (one_shot && self.due <= feedback) || (self.timed && self.due == feedback) {
            self.unreported = false;
        }
    }
}
