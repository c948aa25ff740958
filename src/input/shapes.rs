//! Value shapes that several settings share.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, DeserializeOwned, MapAccess, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::from_value;
use super::reader::scalars;

/// A number from 0 to 1.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, Default, Serialize)]
pub(crate) struct Probability(f64);

impl Probability {
    /// For defaults in the source; values from files are checked as they are read.
    pub const fn new(value: f64) -> Self {
        Self(value.clamp(0.0, 1.0))
    }

    pub const fn get(self) -> f64 {
        self.0
    }
}

impl<'de> Deserialize<'de> for Probability {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let read = scalars::probability(&Value::deserialize(deserializer)?);
        read.map(Self).map_err(|e| de::Error::custom(e.problem))
    }
}

impl JsonSchema for Probability {
    fn schema_name() -> Cow<'static, str> {
        "Probability".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "description": "A number from 0 to 1, or a percentage such as \"5%\".",
            "anyOf": [
                {"type": "number", "minimum": 0, "maximum": 1},
                {"type": "string", "pattern": r"^\s*[0-9]*[.,]?[0-9]+([eE][-+]?[0-9]+)?\s*%\s*$"},
            ],
        })
    }
}

/// One value, or a list of them.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum OneOrMany<T> {
    One(T),
    Many(Vec<T>),
}

impl<T> OneOrMany<T> {
    pub fn as_slice(&self) -> &[T] {
        match self {
            Self::One(value) => std::slice::from_ref(value),
            Self::Many(values) => values,
        }
    }
}

/// A string as a short form, or the full form.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum TextOr<T> {
    Text(String),
    Full(T),
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for OneOrMany<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ByShape(PhantomData))
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for TextOr<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ByShape(PhantomData))
    }
}

/// A type whose variant follows from the shape of the JSON value. Unlike an untagged enum it
/// buffers no list or object, so their contents stay lenient and keep their key paths.
trait Shaped: Sized {
    type Inner: DeserializeOwned;

    fn from_inner(inner: Self::Inner) -> Self;

    fn from_scalar<E: de::Error>(value: impl Into<Value>) -> Result<Self, E> {
        let read = from_value(&value.into());
        read.map(Self::from_inner).map_err(|e| E::custom(e.problem))
    }

    fn from_text<E: de::Error>(text: &str) -> Result<Self, E> {
        Self::from_scalar(text)
    }

    fn from_list<'de, A: SeqAccess<'de>>(list: A) -> Result<Self, A::Error> {
        Self::Inner::deserialize(ListOnly(list)).map(Self::from_inner)
    }
}

impl<T: DeserializeOwned> Shaped for OneOrMany<T> {
    type Inner = T;

    fn from_inner(inner: T) -> Self {
        Self::One(inner)
    }

    fn from_list<'de, A: SeqAccess<'de>>(list: A) -> Result<Self, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(list)).map(Self::Many)
    }
}

impl<T: DeserializeOwned> Shaped for TextOr<T> {
    type Inner = T;

    fn from_inner(inner: T) -> Self {
        Self::Full(inner)
    }

    fn from_text<E: de::Error>(text: &str) -> Result<Self, E> {
        Ok(Self::Text(text.to_owned()))
    }
}

struct ByShape<S>(PhantomData<S>);

impl<'de, S: Shaped> Visitor<'de> for ByShape<S> {
    type Value = S;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a JSON value")
    }

    fn visit_unit<E: de::Error>(self) -> Result<S, E> {
        S::from_scalar(())
    }

    fn visit_bool<E: de::Error>(self, flag: bool) -> Result<S, E> {
        S::from_scalar(flag)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<S, E> {
        S::from_scalar(number)
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<S, E> {
        S::from_scalar(number)
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<S, E> {
        S::from_scalar(number)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<S, E> {
        S::from_text(text)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<S, A::Error> {
        S::from_list(list)
    }

    fn visit_map<A: MapAccess<'de>>(self, object: A) -> Result<S, A::Error> {
        S::Inner::deserialize(MapAccessDeserializer::new(object)).map(S::from_inner)
    }
}

/// A list that, unlike serde's own, does not fill a struct's fields by position.
struct ListOnly<A>(A);

impl<'de, A: SeqAccess<'de>> Deserializer<'de> for ListOnly<A> {
    type Error = A::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, A::Error> {
        visitor.visit_seq(self.0)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        visitor: V,
    ) -> Result<V::Value, A::Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        _keys: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, A::Error> {
        Err(de::Error::invalid_type(Unexpected::Seq, &visitor))
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}
