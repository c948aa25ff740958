//! One feedback occasion from a case file, as both ends see it.

mod breaking;
mod decoded;
mod explanation;
mod file;
mod history;
mod item;
mod reader;
#[cfg(test)]
mod tests;
mod text;

use serde_json::Value;

pub(crate) use breaking::Breaking;
pub(crate) use explanation::{Explanation, Meaning};
pub(crate) use file::{CaseFile, Channel, ConfiguredFile, DciFile, FeedbackFile, FormatName};
pub(crate) use item::Item;

use crate::codebook::{Codebook, Form, Layout, Occasion, Side};
use crate::error::{Invalid, require};
use crate::input;
use crate::nr::{CodebookType, Feedback, Radio, Source};

const MAX_ITEMS: usize = 4096;

/// A case whose codebook is defined.
#[derive(Debug)]
pub(crate) struct Case {
    radio: Radio,
    codebook: Codebook,
    feedback: FeedbackFile,
    /// In the order of an arranged [`Occasion`]'s entries.
    items: Vec<Item>,
}

impl Case {
    pub fn from_value(value: &Value) -> Result<Self, Invalid> {
        Self::new(&input::from_value(value)?)
    }

    pub fn new(file: &CaseFile) -> Result<Self, Invalid> {
        let radio = Radio::new(&file.radio).map_err(|e| e.under("radio"))?;
        let codebook = Codebook::new(&radio).map_err(|e| e.under("radio"))?;
        require!(
            file.dcis.len() + file.configured.len() <= MAX_ITEMS,
            "dcis",
            "a case has at most {MAX_ITEMS} DCIs and configured transmissions"
        );
        require!(
            file.feedback.slot.is_some() || radio.settings.codebook == CodebookType::Type2,
            "feedback.slot",
            "Type-1 and enhanced Type-2 need the slot of cell 0 that carries the feedback"
        );
        require!(
            i64::from(file.feedback.subslot) < radio.subslots(),
            "feedback.subslot",
            "must be below {}, the number of subslots in a slot",
            radio.subslots()
        );
        require!(
            !file.feedback.grant_missed || file.feedback.channel == Channel::Pusch,
            "feedback.grant_missed",
            "only feedback on \"pusch\" has a grant"
        );
        let items = reader::read_all(file, &radio, &codebook)?;
        let feedback = file.feedback.clone();
        let case = Self {
            radio,
            codebook,
            feedback,
            items,
        };
        case.check_shared_bits()?;
        Ok(case)
    }

    /// The occasion with its DAIs, as the gNB sends them.
    fn occasion(&self) -> Occasion<'_> {
        let mut occasion = Occasion::default();
        occasion.feedback = self.feedback.place(&self.radio).unwrap_or(Feedback(0));
        if self.feedback.channel == Channel::Pusch {
            occasion.send_on_pusch(self.feedback.ul_dai);
        }
        for item in &self.items {
            occasion.insert(item.entry());
        }
        self.codebook.number(&mut occasion);
        history::release_held(&self.items, occasion.dcis_mut());
        occasion
    }

    fn layout(&self, occasion: &Occasion, side: Side) -> Layout {
        let mut layout = Layout::default();
        self.codebook.place(occasion, side, &mut layout);
        layout
    }

    /// Type-1 has one place for each candidate occasion, so two PDSCHs there leave it undefined.
    fn check_shared_bits(&self) -> Result<(), Invalid> {
        let occasion = self.occasion();
        let layout = self.layout(&occasion, Side::Gnb);
        if layout.form != Form::SemiStatic {
            return Ok(());
        }
        let mut owners = vec![None; layout.size as usize];
        for (index, item) in self.items.iter().enumerate() {
            for (position, _) in layout.bits_of(&occasion, index) {
                if let Some(other) = owners[position].replace(&item.key) {
                    let what = match item.assignment.source {
                        Source::Control(_) => "release",
                        _ => "PDSCH",
                    };
                    let problem = format!(
                        "its {what} has the same Type-1 occasion as {other}; move one of them (38.213 9.1.2.1)"
                    );
                    return Err(Invalid::new(&item.key, problem));
                }
            }
        }
        Ok(())
    }
}
