//! Radio configurations from RRC dumps.
