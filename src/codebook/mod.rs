//! The rules of TS 38.213 for HARQ-ACK codebooks.
