//! What a codebook scheme has to provide, and which one a configuration uses.

use std::fmt::Debug;

use super::field::Bit;
use super::occasion::View;
use super::type2::Type2;
use super::{Layout, Occasion, enhanced, proposals, sidelink, type1, type2_fields};
use crate::error::Invalid;
use crate::nr::{Assignment, Assumption, CodebookType, Feedback, Format, Link, Radio};

/// A way to build codebooks. Every method defaults to Type-2, so a scheme states only what differs.
pub(super) trait Scheme: Debug + Send + Sync {
    /// The bits of an assignment's field, or `None` if the codebook has no place for it.
    fn bits(
        &self,
        radio: &Radio,
        assignment: &Assignment,
        _feedback: Option<Feedback>,
        on_pusch: bool,
    ) -> Option<Vec<Bit>> {
        Some(type2_fields::bits(radio, assignment, on_pusch))
    }

    /// The gNB fills in the DAIs of the DCIs and of the UL grant.
    fn number(&self, type2: &Type2, occasion: &mut Occasion) {
        type2.number(occasion);
    }

    /// One side fills in an empty layout from what it knows.
    fn place(&self, type2: &Type2, view: View, layout: &mut Layout) {
        type2.place(view, layout);
    }

    /// The gNB does so again, now knowing the header that the UE sent.
    fn place_after(&self, type2: &Type2, view: View, _header: &[bool], layout: &mut Layout) {
        self.place(type2, view, layout);
    }

    /// The DAI bits that a downlink DCI spends.
    fn dai_bits(&self, type2: &Type2, format: Format) -> u32 {
        type2.dai_bits(format)
    }
}

#[derive(Debug)]
struct Standard;

impl Scheme for Standard {}

/// The scheme in force, and its row in the table of assumptions if it is a proposal.
pub(super) fn choose(radio: &Radio) -> Result<(Box<dyn Scheme>, Option<Assumption>), Invalid> {
    let proposal = proposals::chosen(radio)?;
    let scheme: Box<dyn Scheme> = match (radio.settings.link, radio.settings.codebook) {
        (Link::Sidelink, CodebookType::Type1) => Box::new(sidelink::SemiStatic::new(radio)),
        (Link::Sidelink, _) => Box::new(sidelink::Dynamic),
        (Link::Downlink, CodebookType::Type1) => Box::new(type1::Type1::new(radio)?),
        (Link::Downlink, CodebookType::Etype2) => Box::new(enhanced::Enhanced::new(radio)),
        (Link::Downlink, CodebookType::Type2) => match proposal {
            Some((scheme, row)) => return Ok((scheme, Some(row))),
            None => Box::new(Standard),
        },
    };
    Ok((scheme, None))
}
