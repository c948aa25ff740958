//! The rules of TS 38.213 for HARQ-ACK codebooks, free of randomness, clocks and I/O.
//!
//! An [`Occasion`] lists what asks for HARQ-ACK. A scheme numbers its DCIs as the gNB does, and
//! turns one side's view of it into a [`Layout`]: a size, and a start for each [`Field`]. The gNB
//! expects the layout of a UE that missed nothing, so one function serves both ends.

mod enhanced;
mod field;
mod layout;
mod mismatch;
mod occasion;
mod proposals;
mod scheme;
mod sidelink;
mod type1;
mod type1_occasions;
mod type2;
mod type2_fields;
mod type3;

pub(crate) use enhanced::forget_stale;
pub(crate) use field::{Field, Sub, TB_SHIFT, Units, groups};
pub(crate) use layout::{Form, Layout, Outcome, digits};
pub(crate) use mismatch::read_at_size;
pub(crate) use occasion::{DciFields, Entry, Known, Occasion, Side};
pub(crate) use type3::{Held, Type3};

use crate::error::Invalid;
use crate::nr::{Assignment, Assumption, Feedback, Format, Radio};
use scheme::Scheme;
use type2::Type2;

/// The codebook rules of one radio configuration.
#[derive(Debug)]
pub(crate) struct Codebook {
    type2: Type2,
    scheme: Box<dyn Scheme>,
    type3: Option<Type3>,
    proposal: Option<Assumption>,
}

impl Codebook {
    /// Keys in the error are relative to `radio`.
    pub fn new(radio: &Radio) -> Result<Self, Invalid> {
        let (scheme, proposal) = scheme::choose(radio)?;
        Ok(Self {
            type2: Type2::new(radio),
            scheme,
            type3: Type3::new(radio),
            proposal,
        })
    }

    /// The radio's table of assumptions, with the proposal in force.
    pub fn assumptions(&self, radio: &Radio) -> Vec<Assumption> {
        let mut rows = radio.assumptions();
        rows.splice(1..1, self.proposal.clone());
        rows
    }

    /// The one-shot codebook, if it is configured.
    pub fn type3(&self) -> Option<&Type3> {
        self.type3.as_ref()
    }

    /// The bits that acknowledge an assignment whose K1 points at `feedback`, or is inapplicable.
    /// It is `None` if the codebook has no place for them.
    pub fn field(
        &self,
        radio: &Radio,
        assignment: &Assignment,
        feedback: Option<Feedback>,
    ) -> Option<Field> {
        let bits = |on_pusch| self.scheme.bits(radio, assignment, feedback, on_pusch);
        Some(Field::new(radio, assignment, [bits(false)?, bits(true)?]))
    }

    /// The DAI bits of a downlink DCI.
    pub fn dai_bits(&self, format: Format) -> u32 {
        self.scheme.dai_bits(&self.type2, format)
    }

    /// Puts the entries in counting order and fills in every DAI, as the gNB does.
    #[inline]
    pub fn number(&self, occasion: &mut Occasion) {
        occasion.arrange();
        self.scheme.number(&self.type2, occasion);
    }

    /// Lays the codebook out from what one side knows.
    #[inline]
    pub fn place(&self, occasion: &Occasion, side: Side, layout: &mut Layout) {
        let view = occasion.seen_by(side);
        layout.reset(occasion);
        match &self.type3 {
            Some(type3) if Type3::is_requested(view) => {
                layout.form = Form::OneShot;
                layout.size = type3.size(occasion.on_pusch);
            }
            _ => self.scheme.place(&self.type2, view, layout),
        }
    }

    /// Lets the gNB revise its layout after reading the header of the UE's, if that has one.
    #[inline]
    pub fn settle(&self, occasion: &Occasion, ue: &Layout, gnb: &mut Layout) {
        if !ue.header.is_empty() && !gnb.header.is_empty() {
            gnb.reset(occasion);
            let view = occasion.seen_by(Side::Gnb);
            self.scheme.place_after(&self.type2, view, &ue.header, gnb);
        }
    }

    /// What becomes of a numbered occasion, given the gNB's layout for it.
    /// `ue` is left with the UE's layout, and `settled` is scratch space.
    pub fn outcome(
        &self,
        occasion: &Occasion,
        gnb: &Layout,
        ue: &mut Layout,
        settled: &mut Layout,
    ) -> Outcome {
        self.place(occasion, Side::Ue, ue);
        if ue.header.is_empty() {
            return Outcome::of(occasion, ue, gnb);
        }
        settled.copy_from(gnb);
        self.settle(occasion, ue, settled);
        Outcome::of(occasion, ue, settled)
    }

    /// The bits that one missed DCI of the first sub-codebook takes away.
    pub fn field_bits(&self, on_pusch: bool) -> usize {
        self.type2.width(Sub::First, on_pusch) as usize
    }
}
