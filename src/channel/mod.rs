//! Loss and fading processes.
