//! The specification's vocabulary, validated.
