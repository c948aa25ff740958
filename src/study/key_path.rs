//! Dotted paths to the keys of a study, such as `radio.cells.*.count`.

use std::fmt;
use std::sync::LazyLock;

use serde_json::{Map, Value, json};

use super::plot_settings::PlotSettings;
use super::run_settings::RunSettings;
use crate::error::{Invalid, require};
use crate::sim::Settings;

const MOST_STEPS: usize = 16;

/// The empty study, where a path finds the lists that a file leaves out.
static DEFAULTS: LazyLock<Value> = LazyLock::new(|| {
    let mut study = json!(Settings::default());
    study["run"] = json!(RunSettings::default());
    study["plots"] = json!(PlotSettings::default());
    study
});

#[derive(Debug, Clone, PartialEq, Eq)]
enum Step {
    Key(String),
    Element(usize),
    EveryElement,
}

impl Step {
    fn covers(&self, other: &Self) -> bool {
        self == other || matches!((self, other), (Self::EveryElement, Self::Element(_)))
    }

    /// Every element of a list has the defaults of its first.
    fn default_in<'a>(&self, parent: &'a Value) -> &'a Value {
        match self {
            Self::Key(key) => &parent[key],
            _ => &parent[0],
        }
    }

    fn children<'a>(&self, parent: &'a Value) -> Vec<&'a Value> {
        match self {
            Self::Key(key) => parent.get(key).into_iter().collect(),
            Self::Element(index) => parent.get(index).into_iter().collect(),
            Self::EveryElement => parent.as_array().into_iter().flatten().collect(),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct KeyPath(Vec<Step>);

impl KeyPath {
    /// The error has an empty key.
    pub fn parse(text: &str) -> Result<Self, Invalid> {
        let steps = text.split('.').map(|step| {
            require!(
                !step.is_empty() && !step.contains(['[', ']']),
                "",
                "{text:?} is not a key's path; write it like radio.cells.0.count, \
                 with * for every element of a list"
            );
            Ok(match (step, step.parse()) {
                ("*", _) => Step::EveryElement,
                (_, Ok(index)) => Step::Element(index),
                _ => Step::Key(step.to_owned()),
            })
        });
        let steps = steps.collect::<Result<Vec<_>, _>>()?;
        require!(
            steps.len() <= MOST_STEPS,
            "",
            "no key is {} levels deep",
            steps.len()
        );
        Ok(Self(steps))
    }

    pub fn depth(&self) -> usize {
        self.0.len()
    }

    /// The top-level key that the path starts with.
    pub fn section(&self) -> &str {
        match self.0.first() {
            Some(Step::Key(key)) => key,
            _ => "",
        }
    }

    /// Setting keys in this order lets no key undo a more specific one.
    pub fn specificity(&self) -> (usize, usize) {
        let named = self.0.iter().filter(|&step| *step != Step::EveryElement);
        (self.depth(), named.count())
    }

    /// Whether the two paths run side by side until the shorter one ends.
    pub fn meets(&self, other: &Self) -> bool {
        (self.0.iter().zip(&other.0)).all(|(a, b)| a.covers(b) || b.covers(a))
    }

    /// Whether this path goes everywhere that `other` goes, until the shorter one ends.
    pub fn spans(&self, other: &Self) -> bool {
        (self.0.iter().zip(&other.0)).all(|(a, b)| a.covers(b))
    }

    /// Whether setting this path replaces everything that `other` sets.
    pub fn covers(&self, other: &Self) -> bool {
        self.depth() <= other.depth() && self.spans(other)
    }

    /// The same path with `*` for the only element of any list in `study`.
    pub fn widened_in(&self, study: &Value) -> Self {
        let (mut node, mut default) = (study, &*DEFAULTS);
        let steps = self.0.iter().map(|step| {
            let list = node.as_array().or(default.as_array());
            let only = *step == Step::Element(0) && list.is_some_and(|list| list.len() == 1);
            node = step.children(node).first().unwrap_or(&&Value::Null);
            default = step.default_in(default);
            if only {
                Step::EveryElement
            } else {
                step.clone()
            }
        });
        Self(steps.collect())
    }

    /// Whether `node`, which stands `depth` steps down this path, gives the key or rules it out
    /// with a null on the way.
    pub fn is_decided_by(&self, node: &Value, depth: usize) -> bool {
        self.0.get(depth).is_none_or(|step| {
            let decides = |child| self.is_decided_by(child, depth + 1);
            node.is_null() || step.children(node).into_iter().any(decides)
        })
    }

    /// The value of a path without `*`, in a `node` that stands `depth` steps down it.
    pub fn get_mut<'a>(&self, node: &'a mut Value, depth: usize) -> Option<&'a mut Value> {
        (self.0.iter().skip(depth)).try_fold(node, |node, step| match step {
            Step::Key(key) => node.get_mut(key),
            Step::Element(index) => node.get_mut(index),
            Step::EveryElement => None,
        })
    }

    /// Sets the key in a `node` that stands `depth` steps down this path; a whole study has depth 0.
    pub fn set(&self, node: &mut Value, depth: usize, value: &Value) -> Result<(), Invalid> {
        let (above, below) = self.0.split_at(depth.min(self.depth()));
        let Some(step) = below.first() else {
            *node = value.clone();
            return Ok(());
        };
        if node.is_null() {
            *node = match step {
                Step::Key(_) => Value::Object(Map::new()),
                _ => (above
                    .iter()
                    .fold(&*DEFAULTS, |parent, step| step.default_in(parent)))
                .clone(),
            };
        }
        // A TDD pattern given as text is short for an object, whose other keys can still be set.
        if node.is_string() && matches!(above.last(), Some(Step::Key(key)) if key == "tdd") {
            *node = json!({"pattern": node});
        }
        let parent = || Self(above.to_vec());
        let problem = match (step, node) {
            (Step::Key(key), Value::Object(keys)) => {
                return self.set(keys.entry(key).or_insert(Value::Null), depth + 1, value);
            }
            (Step::EveryElement, Value::Array(list)) if !list.is_empty() => {
                return (list.iter_mut()).try_for_each(|item| self.set(item, depth + 1, value));
            }
            (_, Value::Array(list)) if list.is_empty() => {
                format!("{} is empty; set the whole list", parent())
            }
            (Step::Element(index), Value::Array(list)) => match list.get_mut(*index) {
                Some(item) => return self.set(item, depth + 1, value),
                None => format!(
                    "the last element of {} is number {}",
                    parent(),
                    list.len() - 1
                ),
            },
            (Step::Key(key), Value::Array(_)) => {
                let parent = parent();
                format!("{parent} is a list; write {parent}.*.{key} or {parent}.0.{key}")
            }
            (Step::Key(key), other) => format!("{} is {other}, which has no key {key:?}", parent()),
            _ => format!(
                "the study has no list at {:?}; set that key whole",
                parent().to_string()
            ),
        };
        Err(Invalid::new(self, problem))
    }
}

impl fmt::Display for KeyPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (depth, step) in self.0.iter().enumerate() {
            f.write_str(if depth == 0 { "" } else { "." })?;
            match step {
                Step::Key(key) => f.write_str(key)?,
                Step::Element(index) => write!(f, "{index}")?,
                Step::EveryElement => f.write_str("*")?,
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(mut study: Value, path: &str, value: Value) -> Result<Value, Invalid> {
        KeyPath::parse(path)?.set(&mut study, 0, &value)?;
        Ok(study)
    }

    #[test]
    fn a_star_sets_every_element_and_a_number_one() {
        let study = json!({"radio": {"cells": [{}, {"count": 3}]}});
        let every = set(study.clone(), "radio.cells.*.count", json!(2)).unwrap();
        assert_eq!(every["radio"]["cells"], json!([{"count": 2}, {"count": 2}]));
        let one = set(study, "radio.cells.0.count", json!(2)).unwrap();
        assert_eq!(one["radio"]["cells"], json!([{"count": 2}, {"count": 3}]));
    }

    #[test]
    fn a_path_reaches_into_lists_left_at_their_default() {
        let study = json!({"radio": {"cells": [{}, {}]}});
        let study = set(study, "radio.cells.1.tdra.0.0.slots", json!(4)).unwrap();
        let entry = &study["radio"]["cells"][1]["tdra"][0][0];
        assert_eq!((&entry["slots"], &entry["length"]), (&json!(4), &json!(12)));
        let study = set(json!({}), "radio.cells.*.count", json!(2)).unwrap();
        assert_eq!(study["radio"]["cells"][0]["count"], 2);
    }

    #[test]
    fn a_path_reaches_into_a_tdd_pattern_given_as_text() {
        let study = json!({"radio": {"cells": [{"tdd": "DDDSU"}]}});
        let study = set(study, "radio.cells.0.tdd.special", json!("6:4:4")).unwrap();
        assert_eq!(
            study["radio"]["cells"][0]["tdd"],
            json!({"pattern": "DDDSU", "special": "6:4:4"})
        );
    }

    #[test]
    fn a_path_that_reaches_nothing_is_refused() {
        let study = json!({"radio": {"cells": [{"count": 2}]}});
        for (path, reason) in [
            (
                "radio.cells.1.count",
                "last element of radio.cells is number 0",
            ),
            ("radio.cells.count", "radio.cells.*.count"),
            ("radio.cells.0.count.x", "has no key"),
            ("radio.cells.0.feedback_disabled.*", "is empty"),
            ("radio.*", "no list"),
            ("radio..k1", "not a key's path"),
            ("radio.cells[0].count", "radio.cells.0.count"),
        ] {
            let problem = set(study.clone(), path, json!(1)).unwrap_err().problem;
            assert!(problem.contains(reason), "{path}: {problem}");
        }
    }
}
