//! Lets serde read an [`Item`], with the same rules and messages as reading it by hand.
//!
//! Keys and words match in any case, an unknown key gets a suggestion, one item counts as a list of one,
//! and every error points at the item that caused it.

use super::source::{Fault, Parsed};
use super::tree::{Item, Value};
use crate::labels::same;
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeOwned, IntoDeserializer, Visitor};
use std::ops::Range;

/// The span of a fault that serde has made, until the item that was being read is known.
const UNPLACED: Range<usize> = usize::MAX..usize::MAX;

impl Item {
    pub fn read<T: DeserializeOwned>(&self) -> Parsed<T> {
        self.locate(T::deserialize(self))
    }

    fn locate<T>(&self, outcome: Parsed<T>) -> Parsed<T> {
        outcome.map_err(|fault| if fault.span == UNPLACED { self.fault(fault.problem) } else { fault })
    }
}

impl de::Error for Fault {
    fn custom<T: std::fmt::Display>(problem: T) -> Self {
        Self { span: UNPLACED, problem: problem.to_string() }
    }

    fn missing_field(key: &'static str) -> Self {
        Self::custom(format!("`{key}` is missing"))
    }
}

/// Hands serde a table's values itself, as a `deserialize_with` raises its error outside any of our methods.
struct Fields<'de, Entries> {
    entries: Entries,
    value: Option<&'de Item>,
}

impl<'de, Entries: Iterator<Item = (&'de str, &'de Item)>> de::MapAccess<'de> for Fields<'de, Entries> {
    type Error = Fault;

    fn next_key_seed<K: de::DeserializeSeed<'de>>(&mut self, seed: K) -> Parsed<Option<K::Value>> {
        let Some((key, value)) = self.entries.next() else { return Ok(None) };
        self.value = Some(value);
        seed.deserialize(key.into_deserializer()).map(Some)
    }

    fn next_value_seed<V: de::DeserializeSeed<'de>>(&mut self, seed: V) -> Parsed<V::Value> {
        let item = self.value.take().expect("serde asks for a key first");
        item.locate(seed.deserialize(item))
    }
}

impl<'de> IntoDeserializer<'de, Fault> for &'de Item {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> de::Deserializer<'de> for &'de Item {
    type Error = Fault;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
        self.locate(match &self.value {
            Value::Flag(flag) => visitor.visit_bool(*flag),
            Value::Number(number) => visitor.visit_f64(*number),
            Value::Text(_) => visitor.visit_string(self.label()?),
            Value::List(_) => self.deserialize_seq(visitor),
            Value::Table(entries) => visitor
                .visit_map(MapDeserializer::new(entries.iter().map(|entry| (&entry.key[..], &entry.item)))),
        })
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
        visitor.visit_bool(self.flag()?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
        visitor.visit_f64(self.number()?)
    }

    fn deserialize_u32<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
        visitor.visit_u64(self.count(0..=u32::MAX as usize)? as u64)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
        visitor.visit_string(self.label()?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
        self.locate(visitor.visit_seq(SeqDeserializer::new(self.list().iter())))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        keys: &'static [&'static str],
        visitor: V,
    ) -> Parsed<V::Value> {
        let entries = self.with_keys(keys)?.entries()?.iter();
        let entries =
            entries.filter_map(|entry| Some((*keys.iter().find(|key| same(key, &entry.key))?, &entry.item)));
        self.locate(visitor.visit_map(Fields { entries, value: None }))
    }

    /// One of the variants' names. The enum's own name is what an error calls it.
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &str,
        words: &'static [&'static str],
        visitor: V,
    ) -> Parsed<V::Value> {
        visitor.visit_enum(self.word(&name.to_lowercase(), words)?.into_deserializer())
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u64 f32 char str bytes byte_buf unit unit_struct newtype_struct tuple tuple_struct map
        identifier ignored_any
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde::Deserialize;

    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(rename_all = "kebab-case")]
    enum Propagation {
        Disk,
        TwoRay,
    }

    #[derive(Debug, Deserialize, PartialEq)]
    struct Table {
        model: Propagation,
        lane_count: u32,
        fades: Option<bool>,
        gains: Vec<f64>,
    }

    const TEXT: &str = "Model = 'Two_Ray'\nlane-count = 2\ngains = 1.5";

    #[test]
    fn keys_and_words_match_in_any_spelling() {
        let table = Table { model: Propagation::TwoRay, lane_count: 2, fades: None, gains: vec![1.5] };
        assert_eq!(Item::parse(TEXT).unwrap().read::<Table>().unwrap(), table);
    }

    #[test]
    fn each_mistake_has_its_place_and_its_remedy() {
        for (right, wrong, place, problem) in [
            ("Two_Ray", "tworay", "'tworay'", "unknown propagation `tworay`: did you mean `two-ray`?"),
            ("gains", "gain", "gain", "unknown key `gain`: did you mean `gains`?"),
            ("= 2", "= 2.5", "2.5", "expected a whole number from 0 to 4294967295"),
            ("1.5", "[1, 'x']", "'x'", "expected a number, without quotes"),
            ("gains", "fades = 1\ngains", "1", "expected true or false, without quotes"),
            ("gains = 1.5", "", "", "`gains` is missing"),
        ] {
            let text = TEXT.replace(right, wrong);
            let fault = Item::parse(&text).unwrap().read::<Table>().unwrap_err();
            assert_eq!((&text[fault.span], fault.problem.as_str()), (place, problem));
        }
    }
}
