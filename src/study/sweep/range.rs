//! An axis given by its ends.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, de};
use serde_json::{Value, json};

use super::check_points;
use crate::error::{Invalid, require};
use crate::input::{Probability, from_value};

/// Values are rounded to this many digits, so that 0.3 is not 0.30000000000000004 and a range does
/// not depend on the platform's logarithm.
const DIGITS: i32 = 10;

/// Evenly spaced numbers.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(in crate::study) struct Range {
    /// The first value.
    #[serde(deserialize_with = "number_or_percent")]
    from: f64,
    /// The last value.
    #[serde(deserialize_with = "number_or_percent")]
    to: f64,
    /// The number of values, both ends included.
    points: Option<u64>,
    /// The distance between values, in place of `points` on a linear scale.
    #[serde(default, deserialize_with = "optional_number_or_percent")]
    step: Option<f64>,
    /// Whether neighbours differ by an equal amount or by an equal factor.
    #[serde(default)]
    scale: Spacing,
}

#[derive(Debug, Clone, Copy, PartialEq, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Spacing {
    #[default]
    Linear,
    Log,
}

fn number_or_percent<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    let value = Value::deserialize(deserializer)?;
    let number = match value.as_str().filter(|text| text.contains('%')) {
        Some(_) => from_value(&value).map(Probability::get),
        None => from_value(&value),
    };
    number.map_err(|invalid| de::Error::custom(invalid.problem))
}

fn optional_number_or_percent<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<f64>, D::Error> {
    let value = Option::<Value>::deserialize(deserializer)?;
    value
        .map(number_or_percent)
        .transpose()
        .map_err(de::Error::custom)
}

impl Range {
    pub(super) fn values(&self) -> Result<Vec<Value>, Invalid> {
        let Self { from, to, .. } = *self;
        for (key, end) in [("from", from), ("to", to)] {
            require!(end.abs() <= 1e15, key, "is {end:e}; the limit is 1e15");
            require!(
                self.scale == Spacing::Linear || end > 0.0,
                key,
                "is {end}; a log scale needs numbers above 0"
            );
        }
        let steps = self.steps()?;
        check_points(steps + 1.0)?;
        let between = |step: usize| {
            let share = step as f64 / steps;
            match self.scale {
                Spacing::Linear => rounded(from + (to - from) * share, from.abs().max(to.abs())),
                Spacing::Log => {
                    let value = (from.ln() + (to.ln() - from.ln()) * share).exp();
                    rounded(value, value)
                }
            }
        };
        let inner = (1..steps as usize).map(between);
        let last = (steps > 0.0).then_some(to);
        Ok([from]
            .into_iter()
            .chain(inner)
            .chain(last)
            .map(as_written)
            .collect())
    }

    fn steps(&self) -> Result<f64, Invalid> {
        match (self.points, self.step) {
            (Some(points), None) => {
                require!(
                    points >= 2 || (points == 1 && self.from == self.to),
                    "points",
                    "is {points}; a range has both its ends, so give 2 or more"
                );
                Ok((points - 1) as f64)
            }
            (None, Some(step)) => {
                require!(
                    self.scale == Spacing::Linear,
                    "step",
                    "a log scale takes \"points\""
                );
                let steps = ((self.to - self.from) / step).abs();
                require!(
                    (steps - steps.round()).abs() < 1e-6 && (steps >= 0.5 || self.from == self.to),
                    "step",
                    "steps of {step} do not lead from {} to {}",
                    self.from,
                    self.to
                );
                Ok(steps.round())
            }
            _ => Err(Invalid::new(
                "",
                "a range needs either \"points\" or \"step\"",
            )),
        }
    }
}

/// Rounds to the last of [`DIGITS`] digits of `magnitude`.
fn rounded(value: f64, magnitude: f64) -> f64 {
    let leading = magnitude.max(f64::MIN_POSITIVE).log10().floor() as i32;
    let decimals = (DIGITS - 1 - leading).max(0) as usize;
    format!("{value:.decimals$}").parse().unwrap_or(value)
}

/// A whole number has no decimal point, so that it also serves as a count.
fn as_written(value: f64) -> Value {
    if value.fract() == 0.0 {
        json!(value as i64)
    } else {
        json!(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::from_value;

    fn values(range: Value) -> Result<String, Invalid> {
        Ok(json!(from_value::<Range>(&range)?.values()?).to_string())
    }

    #[test]
    fn values_are_those_that_a_person_would_write() {
        for (range, expected) in [
            (
                json!({"from": -0.3, "to": 0.3, "points": 7}),
                "[-0.3,-0.2,-0.1,0,0.1,0.2,0.3]",
            ),
            (
                json!({"from": 10, "to": 0, "step": 2.5}),
                "[10,7.5,5,2.5,0]",
            ),
            (
                json!({"from": 1, "to": 16, "points": 5, "scale": "log"}),
                "[1,2,4,8,16]",
            ),
            (
                json!({"from": 0.001, "to": 0.1, "points": 5, "scale": "log"}),
                "[0.001,0.00316227766,0.01,0.0316227766,0.1]",
            ),
        ] {
            assert_eq!(values(range).unwrap(), expected);
        }
    }

    #[test]
    fn a_range_without_a_meaning_is_refused() {
        for (range, key) in [
            (
                json!({"from": 0, "to": 1, "points": 5, "scale": "log"}),
                "from",
            ),
            (json!({"from": 0, "to": 1, "points": 1}), "points"),
            (json!({"from": 0, "to": 1, "points": 0}), "points"),
            (json!({"from": 0, "to": 1, "step": 0.3}), "step"),
            (json!({"from": 0, "to": 1, "step": 0}), "step"),
            (json!({"from": 0, "to": 1, "points": u64::MAX}), ""),
            (json!({"from": 0, "to": 1}), ""),
        ] {
            assert_eq!(values(range).unwrap_err().key, key);
        }
    }
}
