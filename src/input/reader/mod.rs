//! From JSON values to settings: lenient where the meaning is certain, and naming the key where not.

mod messages;
pub(super) mod scalars;
#[cfg(test)]
mod tests;

use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, Visitor};
use serde_json::Value;

use super::names;
use crate::error::Invalid;
use messages::{expected, shown};

/// Reads a typed value, naming the key that is wrong.
pub(crate) fn from_value<T: DeserializeOwned>(value: &Value) -> Result<T, Invalid> {
    T::deserialize(Reader(value))
}

/// An error starts with an empty key, and each list and object adds its part on the way out.
#[derive(Clone, Copy)]
struct Reader<'a>(&'a Value);

macro_rules! whole_numbers {
    ($($method:ident $visit:ident $kind:ty;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Invalid> {
            visitor.$visit(scalars::whole(self.0, <$kind>::MIN, <$kind>::MAX)?)
        }
    )*};
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Invalid;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Invalid> {
        match self.0 {
            Value::Null => visitor.visit_unit(),
            Value::Bool(flag) => visitor.visit_bool(*flag),
            Value::String(text) => visitor.visit_str(text),
            Value::Number(number) => match (number.as_u64(), number.as_i64()) {
                (Some(whole), _) => visitor.visit_u64(whole),
                (_, Some(whole)) => visitor.visit_i64(whole),
                _ => self.deserialize_f64(visitor),
            },
            Value::Array(values) => {
                let mut items = Items(values.iter().enumerate());
                let read = visitor.visit_seq(&mut items)?;
                match items.0.next() {
                    None => Ok(read),
                    Some((wanted, _)) => Err(messages::wrong_length(wanted, values.len())),
                }
            }
            Value::Object(map) => visitor.visit_map(Entries::new(map.iter())),
        }
    }

    whole_numbers! {
        deserialize_u8 visit_u8 u8;
        deserialize_u16 visit_u16 u16;
        deserialize_u32 visit_u32 u32;
        deserialize_u64 visit_u64 u64;
        deserialize_i8 visit_i8 i8;
        deserialize_i16 visit_i16 i16;
        deserialize_i32 visit_i32 i32;
        deserialize_i64 visit_i64 i64;
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Invalid> {
        visitor.visit_f64(scalars::real(self.0)?)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Invalid> {
        visitor.visit_bool(scalars::flag(self.0)?)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Invalid> {
        match scalars::text(self.0) {
            Some(text) => visitor.visit_str(&text),
            None => Err(expected("text in quotes", self.0)),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Invalid> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Invalid> {
        match self.0 {
            Value::Null => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Invalid> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        keys: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Invalid> {
        let Value::Object(map) = self.0 else {
            let object = format!("an object in {{ }} with keys among {}", keys.join(", "));
            return Err(expected(&object, self.0));
        };
        // `$schema` is addressed to the editor.
        let ours = |key: &str| key != "$schema" || keys.contains(&key);
        visitor.visit_map(Entries::new(map.iter().filter(|(key, _)| ours(key))))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &'static str,
        words: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Invalid> {
        if let Some(map) = self.0.as_object().filter(|map| map.len() == 1) {
            let entry = Entries::new(map.iter());
            return visitor.visit_enum(de::value::MapAccessDeserializer::new(entry));
        }
        match scalars::text(self.0).and_then(|text| names::spelt(&text, words)) {
            Some(word) => visitor.visit_enum(StrDeserializer::new(word)),
            None => Err(Invalid::new("", names::unknown_word(&shown(self.0), words))),
        }
    }

    serde::forward_to_deserialize_any! {
        i128 u128 f32 char bytes byte_buf unit unit_struct seq tuple tuple_struct map identifier
        ignored_any
    }
}

struct Items<'a>(std::iter::Enumerate<std::slice::Iter<'a, Value>>);

impl<'de> de::SeqAccess<'de> for Items<'_> {
    type Error = Invalid;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Invalid> {
        let read = |(index, item)| seed.deserialize(Reader(item)).map_err(|e| e.under(index));
        self.0.next().map(read).transpose()
    }
}

struct Entries<'a, I> {
    rest: I,
    current: (&'a str, &'a Value),
}

impl<I> Entries<'_, I> {
    fn new(rest: I) -> Self {
        let current = ("", &Value::Null);
        Self { rest, current }
    }
}

impl<'a, 'de, I: Iterator<Item = (&'a String, &'a Value)>> de::MapAccess<'de> for Entries<'a, I> {
    type Error = Invalid;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Invalid> {
        let Some((key, value)) = self.rest.next() else {
            return Ok(None);
        };
        self.current = (key, value);
        let read = seed.deserialize(Reader(&key.as_str().into()));
        read.map(Some).map_err(|invalid| invalid.under(key))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Invalid> {
        let (key, value) = self.current;
        let read = seed.deserialize(Reader(value));
        read.map_err(|invalid| invalid.under(key))
    }
}
