//! The UCI decoders.
