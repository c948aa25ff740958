//! The specification's vocabulary, validated.

mod assignment;
mod assumptions;
mod cell;
mod numerology;
mod process;
mod radio;
mod settings;
mod tdd;
mod tdra;
mod timing;

pub(crate) use assignment::{Assignment, Format, Source};
pub(crate) use assumptions::Assumption;
pub(crate) use cell::Cell;
pub(crate) use numerology::{SYMBOLS, Scs};
pub(crate) use process::{PerTb, TbId};
pub(crate) use radio::{MAX_CELLS, Radio};
pub(crate) use settings::{CodebookType, Link, RadioSettings, SpsSettings};
pub(crate) use tdra::Sliv;
pub(crate) use timing::{Feedback, common_period};
