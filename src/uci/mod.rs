//! Channel codes and uplink resources for HARQ-ACK.
