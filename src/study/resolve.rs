//! Making a study stand alone: its defaults filled in, and the files that it names inlined.

use std::path::Path;

use serde_json::{Map, Value, json};

use super::key_path::KeyPath;
use super::sweep::{Assignment, Sweep};
use crate::error::Invalid;
use crate::input::from_value;
use crate::sim::Settings;

/// The keys whose value may be the path of a CSV file.
const CURVE_KEYS: [(&str, &str); 2] = [("pdcch", "curve"), ("pdsch", "curve")];

/// Replaces the path of each curve, swept or not, with its points. No file is read again after this.
pub(super) fn inline_curves(
    base: &mut Value,
    sweep: &mut Sweep,
    folder: &Path,
) -> Result<(), Invalid> {
    for (section, key) in CURVE_KEYS {
        let curve = KeyPath::parse(&format!("{section}.{key}"))?;
        let swept = sweep
            .assignments_mut()
            .filter(|assignment| assignment.path.covers(&curve));
        let swept =
            swept.filter_map(|Assignment { path, value }| curve.get_mut(value, path.depth()));
        for value in swept
            .chain(curve.get_mut(base, 0))
            .filter(|value| value.is_string())
        {
            let mut settings: Settings = from_value(&json!({section: {key: value}}))?;
            settings.load_curves(folder)?;
            *value = json!(settings)[section][key].take();
        }
    }
    Ok(())
}

/// What the resolved settings of several points have in common.
#[derive(Debug)]
pub(super) enum Agreement {
    Same(Value),
    /// Objects that differ in some of their keys.
    Keys(Vec<(String, Self)>),
    /// Lists of one length that differ in some of their elements.
    Elements(Vec<Self>),
    Different,
}

impl Agreement {
    pub fn including(so_far: Option<Self>, value: Value) -> Self {
        match so_far {
            Some(agreement) => agreement.with(&value),
            None => Self::Same(value),
        }
    }

    fn with(self, value: &Value) -> Self {
        match (self, value) {
            (Self::Same(same), _) if same == *value => Self::Same(same),
            (Self::Same(Value::Object(keys)), _) => Self::Keys(
                keys.into_iter()
                    .map(|(key, v)| (key, Self::Same(v)))
                    .collect(),
            )
            .with(value),
            (Self::Same(Value::Array(list)), _) => {
                Self::Elements(list.into_iter().map(Self::Same).collect()).with(value)
            }
            (Self::Keys(keys), Value::Object(_)) => {
                let narrowed = |(key, part): (String, Self)| {
                    let part = part.with(&value[&key]);
                    (key, part)
                };
                Self::Keys(keys.into_iter().map(narrowed).collect())
            }
            (Self::Elements(parts), Value::Array(list)) if parts.len() == list.len() => {
                Self::Elements(
                    parts
                        .into_iter()
                        .zip(list)
                        .map(|(part, v)| part.with(v))
                        .collect(),
                )
            }
            _ => Self::Different,
        }
    }

    /// `written` with every value that all points share. The rest stays as written, or absent, so
    /// that each point still works it out for itself.
    pub fn fill(&self, written: &Value) -> Value {
        match self {
            Self::Same(value) => value.clone(),
            Self::Keys(keys) if written.is_object() || written.is_null() => {
                let filled = keys
                    .iter()
                    .map(|(key, part)| (key.clone(), part.fill(&written[key])));
                let mut filled: Map<_, _> = filled.collect();
                filled.retain(|key, value| {
                    let is_shared = keys
                        .iter()
                        .any(|(k, part)| k == key && matches!(part, Self::Same(_)));
                    is_shared || !value.is_null() || written.get(key).is_some()
                });
                Value::Object(filled)
            }
            Self::Elements(parts)
                if written.is_null()
                    || written
                        .as_array()
                        .is_some_and(|list| list.len() == parts.len()) =>
            {
                let filled = parts
                    .iter()
                    .enumerate()
                    .map(|(index, part)| part.fill(&written[index]));
                let filled: Vec<_> = filled.collect();
                if filled.iter().any(Value::is_null) {
                    written.clone()
                } else {
                    Value::Array(filled)
                }
            }
            _ => written.clone(),
        }
    }
}

/// A resolved study as text. Numbers that the sweep holds in quotes, to keep their spelling, lose them.
pub(super) fn to_text(resolved: &Value) -> String {
    const AXIS_VALUE_INDENT: &str = "      ";
    let mut in_sweep = false;
    let mut text = String::new();
    for line in format!("{resolved:#}").lines() {
        if line.starts_with("  \"") {
            in_sweep = line.starts_with("  \"sweep\"");
        }
        let value = line
            .strip_prefix(AXIS_VALUE_INDENT)
            .and_then(|rest| rest.strip_prefix('"'));
        let value = value.and_then(|rest| rest.trim_end_matches(',').strip_suffix('"'));
        let is_number = value.is_some_and(|value| value.parse::<serde_json::Number>().is_ok());
        text += &if in_sweep && is_number {
            line.replace('"', "")
        } else {
            line.to_owned()
        };
        text.push('\n');
    }
    text
}
