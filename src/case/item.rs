//! A DCI or a configured transmission of a case, once it is checked.

use crate::codebook::{DciFields, Entry, Field, Known, Units};
use crate::nr::{Assignment, CodebookType, Radio};

/// A DCI or a configured transmission of a case.
#[derive(Debug, Clone)]
pub(crate) struct Item {
    /// Where the file has it, such as `dcis.3`.
    pub key: String,
    pub assignment: Assignment,
    pub field: Field,
    /// The units that have HARQ-ACK, and those that the UE decoded.
    pub scheduled: Units,
    pub decoded: Units,
    /// The DAIs are filled in once the case is explained.
    pub dci: DciFields,
    /// The UE does not know of it.
    pub missed: bool,
    /// The HARQ process of each PDSCH that is sent, if the file gives them.
    pub processes: Vec<Option<u8>>,
    pub ndi: bool,
    /// The earlier slot that it pointed at, or -1 for the inapplicable K1.
    pub earlier_feedback: Option<i32>,
    /// Neither side, if it has no place in a Type-1 or Type-2 codebook.
    pub known: Known,
    /// It has the inapplicable K1, and a later DCI brings it to this Type-2 occasion.
    pub(super) held_over: bool,
    pub(super) tick: u32,
    pub(super) age: u16,
}

impl Item {
    /// Whether it has the inapplicable K1.
    pub(super) fn is_untimed(&self) -> bool {
        self.earlier_feedback == Some(-1)
    }

    pub(super) fn entry(&self) -> Entry<'_> {
        Entry {
            field: &self.field,
            tick: self.tick,
            scheduled: self.scheduled,
            decoded: self.decoded,
            processes: 0,
            dci: self.dci,
            age: self.age,
            known: self.known,
        }
    }

    /// The item with the DAIs that its DCI carries.
    pub(super) fn numbered(&self, entry: &Entry, radio: &Radio) -> Self {
        let mut dci = entry.dci;
        let semi_static = radio.settings.codebook == CodebookType::Type1 && !radio.is_sidelink();
        if semi_static && !entry.is_fallback() {
            dci.counter_dai = 0;
        }
        Self {
            dci,
            ..self.clone()
        }
    }
}
