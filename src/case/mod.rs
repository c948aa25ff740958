//! One feedback occasion from a case file, as both ends see it.
