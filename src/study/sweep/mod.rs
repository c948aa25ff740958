//! The study key `sweep`: its axes, and the points that they span.

mod narrow;
mod range;

use std::collections::BTreeSet;

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::key_path::KeyPath;
use super::{Axis, AxisValue, results, table};
use crate::error::{Invalid, require};
use crate::input::{Document, Probability, from_value};
pub(super) use range::Range;

pub(super) const MOST_POINTS: usize = 20_000;
const MOST_AXES: usize = 32;
const MOST_KEYS_IN_A_VARIANT: usize = 100;

/// An axis whose values are labelled sets of keys.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Variants {
    /// For each label, the key paths that it sets and their values.
    variants: Map<String, Value>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Assignment {
    pub path: KeyPath,
    pub value: Value,
}

impl Assignment {
    fn new(path: &str, value: &Value) -> Result<Self, Invalid> {
        let path = KeyPath::parse(path)?;
        require!(
            !super::file::WHOLE_STUDY_KEYS.contains(&path.section()),
            "",
            "{} belongs to the whole study and cannot be swept",
            path.section()
        );
        Ok(Self {
            path,
            value: value.clone(),
        })
    }

    /// Whether one of the two would undo what the other says.
    fn clashes_with(&self, other: &Self) -> bool {
        let (outer, inner) = match self.path.depth() <= other.path.depth() {
            true => (self, other),
            false => (other, self),
        };
        outer.path.meets(&inner.path) && inner.path.is_decided_by(&outer.value, outer.path.depth())
    }
}

/// One value of an axis.
#[derive(Debug, Clone)]
struct Choice {
    value: AxisValue,
    assignments: Vec<Assignment>,
}

impl Choice {
    fn listed(key: &str, value: &Value) -> Result<Self, Invalid> {
        let number = from_value(value)
            .or_else(|_| from_value(value).map(Probability::get))
            .ok();
        Ok(Self {
            value: AxisValue {
                label: label_of(value),
                number,
            },
            assignments: vec![Assignment::new(key, value)?],
        })
    }

    fn variant(label: &str, keys: &Value) -> Result<Self, Invalid> {
        let Some(keys) = keys.as_object() else {
            let example = r#"{"radio.codebook": "type1"}"#;
            return Err(Invalid::new(
                "",
                format!("a variant is a set of keys, such as {example}"),
            ));
        };
        require!(
            keys.len() <= MOST_KEYS_IN_A_VARIANT,
            "",
            "sets {} keys; the limit is {MOST_KEYS_IN_A_VARIANT}",
            keys.len()
        );
        let assignments = (keys.iter())
            .map(|(path, value)| Assignment::new(path, value).map_err(|e| e.under(path)));
        Ok(Self {
            value: AxisValue {
                label: label.to_owned(),
                number: None,
            },
            assignments: assignments.collect::<Result<_, _>>()?,
        })
    }
}

fn label_of(value: &Value) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned)
}

#[derive(Debug, Clone)]
struct SweepAxis {
    key: String,
    has_variants: bool,
    choices: Vec<Choice>,
}

impl SweepAxis {
    fn parse(key: &str, written: &Value) -> Result<Self, Invalid> {
        require!(
            !table::fixed_columns().any(|column| column == key),
            "",
            "results.csv has a column of this name; give a key's whole path, or another name"
        );
        let listed = |values: &[Value]| -> Result<Vec<Choice>, Invalid> {
            check_points(values.len() as f64)?;
            values
                .iter()
                .map(|value| Choice::listed(key, value))
                .collect()
        };
        let has_variants = written.get("variants").is_some();
        let choices = match written {
            Value::Array(values) => listed(values)?,
            Value::Object(_) if has_variants => {
                let Variants { variants } = from_value(written)?;
                check_points(variants.len() as f64)?;
                let choices = variants.iter().map(|(label, keys)| {
                    Choice::variant(label, keys).map_err(|e| e.under(label).under("variants"))
                });
                choices.collect::<Result<_, _>>()?
            }
            Value::Object(keys) if keys.values().all(|v| !v.is_object() && !v.is_array()) => {
                listed(&from_value::<Range>(written)?.values()?)?
            }
            _ => return Err(Invalid::new("", FORMS_OF_AN_AXIS)),
        };
        require!(!choices.is_empty(), "", "has no values; {FORMS_OF_AN_AXIS}");
        let mut labels = BTreeSet::new();
        for Choice { value, .. } in &choices {
            require!(
                labels.insert(&value.label),
                "",
                "has the value {} twice",
                value.label
            );
        }
        Ok(Self {
            key: key.to_owned(),
            has_variants,
            choices,
        })
    }

    fn assignments(&self) -> impl Iterator<Item = &Assignment> {
        self.choices.iter().flat_map(|choice| &choice.assignments)
    }

    /// The axis with its labels: a number that JSON would spell otherwise is put in quotes, and a
    /// list of files that were inlined becomes variants.
    fn to_value(&self) -> Value {
        let as_listed = |choice: &Choice| match choice.assignments.as_slice() {
            _ if self.has_variants => None,
            [only] if label_of(&only.value) == choice.value.label => Some(only.value.clone()),
            [only] if only.value.is_number() => Some(json!(choice.value.label)),
            _ => None,
        };
        let as_variant = |choice: &Choice| {
            let keys = (choice.assignments.iter()).map(|a| (a.path.to_string(), a.value.clone()));
            (choice.value.label.clone(), keys.collect::<Value>())
        };
        let list: Option<Value> = self.choices.iter().map(as_listed).collect();
        list.unwrap_or_else(
            || json!({"variants": self.choices.iter().map(as_variant).collect::<Value>()}),
        )
    }
}

const FORMS_OF_AN_AXIS: &str = r#"an axis is a key's whole path, such as "pdcch.miss_rate", with a list of values or a range {"from": 0.001, "to": 0.1, "points": 5}; or a name with {"variants": {"label": {"key": value}}}"#;

fn check_points(points: f64) -> Result<(), Invalid> {
    require!(
        points <= MOST_POINTS as f64,
        "",
        "makes at least {points} points; the limit is {MOST_POINTS}, so split the study"
    );
    Ok(())
}

/// The product of some axes. Points are numbered with the last axis changing fastest.
#[derive(Debug, Clone, Default)]
pub(super) struct Sweep(Vec<SweepAxis>);

impl Sweep {
    /// Keys in the error are relative to `sweep`.
    pub fn parse(written: &Map<String, Value>) -> Result<Self, Invalid> {
        require!(
            written.len() <= MOST_AXES,
            "",
            "has {} axes; the limit is {MOST_AXES}",
            written.len()
        );
        let mut sweep = Self::default();
        for (key, values) in written {
            let axis = SweepAxis::parse(key, values).map_err(|e| e.under(key))?;
            check_points(sweep.points() as f64 * axis.choices.len() as f64)?;
            for earlier in &sweep.0 {
                let clashes = |a: &&Assignment| earlier.assignments().any(|b| a.clashes_with(b));
                if let Some(Assignment { path, .. }) = axis.assignments().find(clashes) {
                    let other = &earlier.key;
                    let problem =
                        format!("sets {path}, as the axis {other:?} does; leave it to one of them");
                    return Err(Invalid::new(key, problem));
                }
            }
            sweep.0.push(axis);
        }
        Ok(sweep)
    }

    /// Labels listed numbers as the file spells them, such as `1e-3`.
    pub fn spell_as_in(&mut self, file: &Document) {
        for axis in self.0.iter_mut().filter(|axis| !axis.has_variants) {
            for (index, Choice { value, .. }) in axis.choices.iter_mut().enumerate() {
                let written = file.number_as_written(&format!("sweep.{}.{index}", axis.key));
                let same = |text: &&str| serde_json::from_str(text).ok() == value.number;
                if let Some(written) = written.filter(same) {
                    value.label = written.to_owned();
                }
            }
        }
    }

    pub fn to_value(&self) -> Value {
        self.0
            .iter()
            .map(|axis| (axis.key.clone(), axis.to_value()))
            .collect()
    }

    pub fn axes(&self) -> Vec<Axis> {
        let axis = |axis: &SweepAxis| Axis {
            key: axis.key.clone(),
            values: axis
                .choices
                .iter()
                .map(|choice| choice.value.clone())
                .collect(),
        };
        self.0.iter().map(axis).collect()
    }

    pub fn points(&self) -> usize {
        self.0.iter().map(|axis| axis.choices.len()).product()
    }

    /// Every point once, from the last, in a fixed order that favours no axis.
    pub fn shuffled_points(&self) -> impl Iterator<Item = usize> {
        const PRIME_ABOVE_MOST_POINTS: usize = 100_003;
        let points = self.points();
        (0..points).map(move |turn| points - 1 - turn * PRIME_ABOVE_MOST_POINTS % points)
    }

    /// The point's place along each axis.
    pub fn coordinates(&self, point: usize) -> Vec<usize> {
        results::coordinates(self.0.iter().map(|axis| axis.choices.len()), point)
    }

    fn choices(&self, point: usize) -> impl Iterator<Item = (&SweepAxis, &Choice)> {
        (self.0.iter().zip(self.coordinates(point)))
            .map(|(axis, place)| (axis, &axis.choices[place]))
    }

    /// `base` with the keys that the point sets.
    pub fn study_at(&self, base: &Value, point: usize) -> Result<Value, Invalid> {
        let mut assignments: Vec<_> = self
            .choices(point)
            .flat_map(|(_, choice)| &choice.assignments)
            .collect();
        assignments.sort_by_key(|assignment| assignment.path.specificity());
        let mut study = base.clone();
        for Assignment { path, value } in assignments {
            path.set(&mut study, 0, value)?;
        }
        Ok(study)
    }

    /// The point in words, such as `pdcch.miss_rate = 0.1, scheme = Type-1`.
    pub fn describe(&self, point: usize) -> String {
        let parts = self
            .choices(point)
            .map(|(axis, choice)| format!("{} = {}", axis.key, choice.value.label));
        parts.collect::<Vec<_>>().join(", ")
    }

    /// Each path that the point sets, with the key of the study file where that is written.
    pub fn sources(&self, point: usize) -> impl Iterator<Item = (&KeyPath, String)> {
        self.choices(point).flat_map(|(axis, choice)| {
            choice.assignments.iter().map(|Assignment { path, .. }| {
                let place = match axis.has_variants {
                    true => format!("sweep.{}.variants.{}.{path}", axis.key, choice.value.label),
                    false => format!("sweep.{}", axis.key),
                };
                (path, place)
            })
        })
    }

    pub fn assignments_mut(&mut self) -> impl Iterator<Item = &mut Assignment> {
        let choices = self.0.iter_mut().flat_map(|axis| &mut axis.choices);
        choices.flat_map(|choice| &mut choice.assignments)
    }

    /// A warning for each variant that nests keys as a study does, and so drops their neighbours.
    pub fn replaced_sections(&self, base: &Value) -> Vec<String> {
        let variants = self
            .0
            .iter()
            .filter(|axis| axis.has_variants)
            .flat_map(|axis| &axis.choices);
        let warning = |label: &str, Assignment { path, value }: &Assignment| {
            let given = value.as_object().filter(|_| path.depth() == 1)?;
            let mut in_base = base.get(path.section())?.as_object()?.keys();
            let dropped = in_base.find(|&key| !given.contains_key(key))?;
            Some(format!(
                "the variant {label:?} replaces all of {path}, so {path}.{dropped} goes back to \
                 its default; to change one key, write \"{path}.KEY\""
            ))
        };
        let warnings = variants.flat_map(|choice| {
            choice
                .assignments
                .iter()
                .filter_map(|a| warning(&choice.value.label, a))
        });
        warnings.collect()
    }
}
