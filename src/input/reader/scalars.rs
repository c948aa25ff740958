//! Single values, bare or in quotes.

use std::borrow::Cow;
use std::fmt::Display;

use serde_json::Value;

use super::messages::{expected, shown};
use crate::error::{Invalid, require};
use crate::input::number::Numeral;

/// Above 2^53, a number with a point or an exponent may have lost digits.
const LARGEST_EXACT: f64 = (1_u64 << 53) as f64;

/// The number in a string, unless it is ambiguous; `None` for any other value.
fn quoted(value: &Value) -> Result<Option<Numeral>, Invalid> {
    match value.as_str().and_then(Numeral::parse) {
        Some(numeral) if numeral.has_doubtful_comma() => Err(Invalid::new("", numeral.ambiguity())),
        numeral => Ok(numeral),
    }
}

pub(super) fn real(value: &Value) -> Result<f64, Invalid> {
    match quoted(value)? {
        Some(numeral) if numeral.percent => Err(expected("a plain number (no %)", value)),
        Some(numeral) => Ok(numeral.value()),
        None => value.as_f64().ok_or_else(|| expected("a number", value)),
    }
}

pub(super) fn whole<T>(value: &Value, least: T, most: T) -> Result<T, Invalid>
where
    T: TryFrom<i128> + Display,
{
    let in_digits = match quoted(value)? {
        Some(numeral) if numeral.could_be_grouped => {
            return Err(Invalid::new("", numeral.ambiguity()));
        }
        Some(numeral) => numeral.integer(),
        None => value.as_number().and_then(|number| number.as_i128()),
    };
    let number = match (in_digits, real(value)) {
        (Some(number), _) => number,
        (None, Ok(number)) if number.fract() == 0.0 => {
            let exact = number.abs() < LARGEST_EXACT;
            require!(exact, "", "{} is too large for a count", shown(value));
            number as i128
        }
        _ => return Err(expected("a whole number", value)),
    };
    T::try_from(number).map_err(|_| match number < 0 {
        true => expected(&format!("a whole number of {least} or more"), value),
        false => Invalid::new(
            "",
            format!("{number} is too large; nothing above {most} fits here"),
        ),
    })
}

pub(in crate::input) fn probability(value: &Value) -> Result<f64, Invalid> {
    const WANTED: &str = "a probability from 0 to 1, or a percentage such as \"5%\"";
    let (number, percent) = match quoted(value)? {
        Some(numeral) => (numeral.value(), numeral.percent),
        None => (
            value.as_f64().ok_or_else(|| expected(WANTED, value))?,
            false,
        ),
    };
    match number {
        // `abs` makes -0 the same setting as 0.
        0.0..=1.0 => Ok(number.abs()),
        1.0..=100.0 if !percent => Err(Invalid::new(
            "",
            format!("a probability is at most 1; for {number} percent, write \"{number}%\""),
        )),
        _ => Err(expected(WANTED, value)),
    }
}

pub(super) fn flag(value: &Value) -> Result<bool, Invalid> {
    let word = value.as_str().map(|word| word.trim().to_ascii_lowercase());
    let flag = value.as_bool().or_else(|| word?.parse().ok());
    flag.ok_or_else(|| expected("true or false", value))
}

/// A string, or the digits of a whole number that lacks its quotes.
pub(super) fn text(value: &Value) -> Option<Cow<'_, str>> {
    match value {
        Value::String(text) => Some(text.into()),
        _ => value.as_u64().map(|digits| digits.to_string().into()),
    }
}
