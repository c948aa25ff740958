//! JSON files with comments, and the line on which each key stands.

mod syntax;
#[cfg(test)]
mod tests;

use std::path::Path;

use jsonc_parser::ast;
use jsonc_parser::common::Ranged;
use serde_json::{Map, Number, Value};

use super::text::read_settings_text;
use super::{Lines, at_line, excerpt};
use crate::error::{Error, Invalid};

/// A JSON file that remembers where its keys stand.
#[derive(Debug, Clone)]
pub(crate) struct Document {
    name: String,
    value: Value,
    root: Place,
}

/// Where a value stands in the file; the tree has the shape of the value.
#[derive(Debug, Clone)]
struct Place {
    line: usize,
    content: Content,
}

#[derive(Debug, Clone)]
enum Content {
    Number(Box<str>),
    List(Vec<Place>),
    Object(Vec<(String, Place)>),
    Other,
}

impl Document {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let text = read_settings_text(path)?;
        Self::parse(&path.display().to_string(), &text)
    }

    /// `name` stands for the file in messages.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        let lines = Lines::of(text);
        let refuse = |fault: syntax::Fault| at_line(name, lines.at(fault.offset), fault.problem);
        let text = syntax::prepare(text).map_err(refuse)?;
        let tree = syntax::parse(&text).map_err(refuse)?;
        let (value, root) = convert(tree, &lines)
            .map_err(|(line, invalid)| describe(name, Some(line), &invalid))?;
        let name = name.to_owned();
        Ok(Self { name, value, root })
    }

    pub fn value(&self) -> &Value {
        &self.value
    }

    /// Adds the file's name and the line of the key, or of its nearest parent in the file.
    pub fn locate(&self, invalid: Invalid) -> Error {
        let (place, rest) = self.root.nearest(&invalid.key);
        let in_file = invalid.key.is_empty() || rest < invalid.key.len();
        describe(&self.name, in_file.then_some(place.line), &invalid)
    }

    /// The line of exactly this key, if the file has it.
    pub fn line_of(&self, key: &str) -> Option<usize> {
        self.place_of(key).map(|place| place.line)
    }

    /// The characters of the number at this key, such as `1e-3`.
    pub fn number_as_written(&self, key: &str) -> Option<&str> {
        match &self.place_of(key)?.content {
            Content::Number(written) => Some(written),
            _ => None,
        }
    }

    fn place_of(&self, key: &str) -> Option<&Place> {
        let (place, rest) = self.root.nearest(key);
        (rest == 0).then_some(place)
    }
}

impl Place {
    /// The deepest place along `key`, and the length of the part of `key` that lies beyond it.
    fn nearest(&self, key: &str) -> (&Self, usize) {
        let deeper = match &self.content {
            _ if key.is_empty() => None,
            Content::List(items) => {
                let (index, rest) = key.split_once('.').unwrap_or((key, ""));
                let item = index.parse().ok().and_then(|index: usize| items.get(index));
                item.map(|item| item.nearest(rest))
            }
            // A name may itself hold dots, as a sweep's do, so several can start the key.
            Content::Object(entries) => entries
                .iter()
                .filter_map(|(name, place)| match key.strip_prefix(name.as_str())? {
                    "" => Some((place, 0)),
                    rest => Some(place.nearest(rest.strip_prefix('.')?)),
                })
                .min_by_key(|&(_, rest)| rest),
            _ => None,
        };
        deeper.unwrap_or((self, key.len()))
    }
}

fn describe(file: &str, line: Option<usize>, invalid: &Invalid) -> Error {
    let message = match invalid.key.as_str() {
        "" => invalid.problem.clone(),
        key => format!("{}: {}", excerpt(key), invalid.problem),
    };
    match line {
        Some(line) => at_line(file, line, message),
        None => Error::input(format!("{file}: {message}")),
    }
}

/// A refused value, with its line.
type Refusal = (usize, Invalid);

fn convert(node: ast::Value, lines: &Lines) -> Result<(Value, Place), Refusal> {
    let line = lines.at(node.start());
    let (value, content) = match node {
        ast::Value::NullKeyword(_) => (Value::Null, Content::Other),
        ast::Value::BooleanLit(flag) => (flag.value.into(), Content::Other),
        ast::Value::StringLit(text) => (text.value.into(), Content::Other),
        ast::Value::NumberLit(written) => {
            let too_large = || (line, Invalid::new("", "this number is too large"));
            let value = number(written.value).ok_or_else(too_large)?;
            (value.into(), Content::Number(written.value.into()))
        }
        ast::Value::Array(list) => {
            let items = list.elements.into_iter().enumerate().map(|(index, item)| {
                convert(item, lines).map_err(|(line, invalid)| (line, invalid.under(index)))
            });
            let (values, places) = items.collect::<Result<_, _>>()?;
            (Value::Array(values), Content::List(places))
        }
        ast::Value::Object(object) => convert_object(object, lines)?,
    };
    Ok((value, Place { line, content }))
}

fn convert_object(object: ast::Object, lines: &Lines) -> Result<(Value, Content), Refusal> {
    let mut values = Map::new();
    let mut places: Vec<(String, Place)> = Vec::new();
    for property in object.properties {
        let line = lines.at(property.start());
        let name = property.name.into_string();
        if values.contains_key(&name) {
            let first = places.iter().find(|(earlier, _)| *earlier == name);
            let first = first.map_or(line, |(_, place)| place.line);
            let problem = format!("this key is given twice, on lines {first} and {line}; keep one");
            return Err((line, Invalid::new(name, problem)));
        }
        let (value, place) = convert(property.value, lines)
            .map_err(|(line, invalid)| (line, invalid.under(&name)))?;
        values.insert(name.clone(), value);
        places.push((name, Place { line, ..place }));
    }
    Ok((Value::Object(values), Content::Object(places)))
}

fn number(written: &str) -> Option<Number> {
    let whole = written.parse().ok().and_then(Number::from_i128);
    whole.or_else(|| Number::from_f64(written.parse().ok()?))
}
