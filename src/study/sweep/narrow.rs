//! What `--set` does to a sweep: a key that it sets is no longer swept.

use serde_json::Value;

use super::{Assignment, Sweep, SweepAxis, label_of};
use crate::error::Invalid;

impl Sweep {
    /// Keeps one variant of the axis `name`. Returns whether there is such an axis.
    pub fn select_variant(&mut self, name: &str, label: &Value) -> Result<bool, Invalid> {
        let named = |axis: &&mut SweepAxis| axis.has_variants && axis.key == name;
        let Some(axis) = self.0.iter_mut().find(named) else {
            return Ok(false);
        };
        let label = label_of(label);
        let labels: Vec<_> = axis
            .choices
            .iter()
            .map(|choice| choice.value.label.clone())
            .collect();
        axis.choices.retain(|choice| choice.value.label == label);
        match axis.choices.is_empty() {
            true => Err(Invalid::new(name, format!("its variants are {labels:?}"))),
            false => Ok(true),
        }
    }

    /// Gives a key one value at every point. Returns warnings about labels that now mislead.
    pub fn fix(&mut self, base: &mut Value, fixed: &Assignment) -> Result<Vec<String>, Invalid> {
        let widened = fixed.path.widened_in(base);
        let mut warnings = Vec::new();
        let mut kept = Vec::new();
        for mut axis in std::mem::take(&mut self.0) {
            let mut overruled = Vec::new();
            for choice in &mut axis.choices {
                for swept in std::mem::take(&mut choice.assignments) {
                    if swept.path.meets(&fixed.path) && !widened.spans(&swept.path) {
                        let problem = format!(
                            "is only a part of {}, which is swept; set that path",
                            swept.path
                        );
                        return Err(Invalid::new(&fixed.path, problem));
                    }
                    if swept.clashes_with(fixed) || swept.is_replaced_by(fixed) {
                        overruled.push(choice.value.label.clone());
                    }
                    choice.assignments.extend(swept.giving_way_to(fixed)?);
                }
            }
            match axis.only_setting() {
                Some(assignments) if !overruled.is_empty() => {
                    for Assignment { path, value } in assignments {
                        path.set(base, 0, value)?;
                    }
                }
                _ => {
                    if !overruled.is_empty() {
                        warnings.push(format!(
                            "--set {} overrules what {overruled:?} of the axis {:?} set, and their labels stay",
                            fixed.path, axis.key
                        ));
                    }
                    kept.push(axis);
                }
            }
        }
        self.0 = kept;
        // An element may exist only in the lists that an axis puts in place of the study's own.
        let in_base = fixed.path.set(base, 0, &fixed.value);
        if !self.0.iter().any(|axis| axis.always_encloses(fixed)) {
            in_base?;
        }
        Ok(warnings)
    }
}

impl SweepAxis {
    /// What the axis sets, if that is the same for all its values.
    fn only_setting(&self) -> Option<&[Assignment]> {
        let first = &self.choices.first()?.assignments;
        self.choices
            .iter()
            .all(|choice| choice.assignments == *first)
            .then_some(first)
    }

    fn always_encloses(&self, inner: &Assignment) -> bool {
        let encloses = |outer: &Assignment| outer.path.covers(&inner.path);
        self.choices
            .iter()
            .all(|choice| choice.assignments.iter().any(encloses))
    }
}

impl Assignment {
    fn is_replaced_by(&self, fixed: &Self) -> bool {
        self.path.meets(&fixed.path) && fixed.path.depth() <= self.path.depth()
    }

    /// What is left of this assignment once `fixed` has the last word.
    fn giving_way_to(mut self, fixed: &Self) -> Result<Option<Self>, Invalid> {
        if self.is_replaced_by(fixed) {
            return Ok(None);
        }
        if self.path.meets(&fixed.path) {
            fixed
                .path
                .set(&mut self.value, self.path.depth(), &fixed.value)?;
        }
        Ok(Some(self))
    }
}
