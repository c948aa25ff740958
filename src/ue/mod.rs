//! The UE: its HARQ entities (38.321 5.3.2) and the SPS configurations that it believes active.

mod buffer;

pub(crate) use buffer::Buffer;

use crate::nr::PerTb;

/// What the UE keeps for one cell.
#[derive(Debug, Clone)]
pub(crate) struct UeCell {
    pub buffers: PerTb<Buffer>,
    /// A bit for each SPS configuration.
    active_sps: u8,
}

impl UeCell {
    pub fn new(sps_active: bool) -> Self {
        Self {
            buffers: PerTb::filled(Buffer::UNUSED),
            active_sps: u8::MAX * u8::from(sps_active),
        }
    }

    pub fn listens_to_sps(&self, config: u8) -> bool {
        self.active_sps >> config & 1 == 1
    }

    /// Follows an activation or a release that it has detected.
    pub fn set_sps(&mut self, config: u8, active: bool) {
        self.active_sps = self.active_sps & !(1 << config) | u8::from(active) << config;
    }

    /// Notes that it has sent the codebook of `feedback`.
    pub fn mark_reported(&mut self, feedback: u64, one_shot: bool) {
        for buffer in self.buffers.iter_mut() {
            buffer.mark_reported(feedback, one_shot);
        }
    }
}
