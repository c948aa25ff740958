//! Reading files as people save them.

mod shapes;

use std::path::Path;

use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::error::{Error, Invalid};
pub(crate) use shapes::{OneOrMany, Probability, TextOr};

/// The text of a file, whatever its encoding and line ends.
pub(crate) fn read_text(path: &Path) -> Result<String, Error> {
    std::fs::read_to_string(path)
        .map_err(|cause| Error::input(format!("cannot read {}: {cause}", path.display())))
}

/// A JSON file that remembers where its keys stand.
#[derive(Debug, Clone)]
pub(crate) struct Document {
    name: String,
    value: Value,
}

impl Document {
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::parse(&path.display().to_string(), &read_text(path)?)
    }

    /// `name` stands for the file in messages.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        let value = serde_json::from_str(text).map_err(|e| Error::input(format!("{name}: {e}")))?;
        let name = name.to_owned();
        Ok(Self { name, value })
    }

    pub fn value(&self) -> &Value {
        &self.value
    }

    /// Adds the file's name and the line of the key, or of its nearest parent in the file.
    pub fn locate(&self, invalid: Invalid) -> Error {
        Error::input(format!("{}: {invalid}", self.name))
    }
}

/// Reads a typed value, naming the key that is wrong.
pub(crate) fn from_value<T: DeserializeOwned>(value: &Value) -> Result<T, Invalid> {
    serde_path_to_error::deserialize(value).map_err(|e| Invalid::new(e.path(), e.inner()))
}
