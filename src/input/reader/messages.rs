//! Serde's complaints in plain words.

use std::fmt::Display;

use serde::de::{self, Expected, Unexpected};
use serde_json::Value;

use crate::error::Invalid;
use crate::input::{excerpt, names};

const LIST: &str = "a list in [ ]";
const OBJECT: &str = "an object in { }";

pub(super) fn expected(wanted: &str, found: &Value) -> Invalid {
    Invalid::new("", format!("expected {wanted}, found {}", shown(found)))
}

pub(super) fn wrong_length(wanted: impl Display, found: usize) -> Invalid {
    Invalid::new(
        "",
        format!("expected a list of {wanted} values, found {found}"),
    )
}

pub(super) fn shown(value: &Value) -> String {
    match value {
        Value::Array(_) => "a list".into(),
        Value::Object(_) => "an object".into(),
        Value::String(text) => format!("\"{}\"", excerpt(text)),
        scalar => scalar.to_string(),
    }
}

/// What a derived or built-in visitor expects, without Rust's names for it.
fn in_plain_words(wanted: &dyn Expected) -> String {
    let wanted = wanted.to_string();
    let starts = |starts: &[&str]| starts.iter().any(|start| wanted.starts_with(start));
    let plain = match wanted.as_str() {
        "f32" | "f64" => "a number",
        "a boolean" => "true or false",
        "a string" => "text in quotes",
        _ if starts(&[
            "u8", "u16", "u32", "u64", "usize", "i8", "i16", "i32", "i64",
        ]) =>
        {
            "a whole number"
        }
        _ if starts(&["a nonzero"]) => "a whole number other than 0",
        _ if starts(&["a sequence", "a tuple", "an array", "tuple "]) => LIST,
        _ if starts(&["a map", "struct "]) => OBJECT,
        _ if starts(&["enum ", "variant ", "unit"]) => "a word in quotes",
        _ => return wanted,
    };
    plain.into()
}

impl de::Error for Invalid {
    fn custom<T: Display>(problem: T) -> Self {
        Self::new("", problem)
    }

    fn invalid_type(found: Unexpected, wanted: &dyn Expected) -> Self {
        let found = match found {
            Unexpected::Bool(flag) => flag.into(),
            Unexpected::Unsigned(number) => number.into(),
            Unexpected::Signed(number) => number.into(),
            Unexpected::Float(number) => number.into(),
            Unexpected::Str(text) => text.into(),
            Unexpected::Seq => Value::Array(Vec::new()),
            Unexpected::Map => Value::Object(Default::default()),
            Unexpected::Unit | Unexpected::Option => Value::Null,
            _ => return Self::custom(format!("expected {}", in_plain_words(wanted))),
        };
        expected(&in_plain_words(wanted), &found)
    }

    fn invalid_value(found: Unexpected, wanted: &dyn Expected) -> Self {
        Self::invalid_type(found, wanted)
    }

    fn invalid_length(found: usize, wanted: &dyn Expected) -> Self {
        // Tuples and arrays end their description with their length.
        let description = wanted.to_string();
        let length = description
            .rsplit(' ')
            .find_map(|word| word.parse::<usize>().ok());
        match length {
            Some(length) => wrong_length(length, found),
            None => Self::custom(format!("expected {description}, found {found} values")),
        }
    }

    fn unknown_variant(word: &str, valid: &'static [&'static str]) -> Self {
        Self::custom(names::unknown_word(&shown(&word.into()), valid))
    }

    fn unknown_field(key: &str, valid: &'static [&'static str]) -> Self {
        Self::custom(names::unknown_key(key, valid))
    }

    fn missing_field(key: &'static str) -> Self {
        Self::new(key, "this key is required")
    }

    fn duplicate_field(key: &'static str) -> Self {
        Self::new(key, "this key is given twice, under two names; keep one")
    }
}
