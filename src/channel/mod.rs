//! Loss and fading processes.

pub(crate) mod link;
