//! The codebook and the event loop.
