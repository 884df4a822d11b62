//! Value shapes that serde cannot derive.

use std::fmt;
use std::marker::PhantomData;

use schemars::JsonSchema;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Deserialize, Deserializer, IntoDeserializer, MapAccess, Visitor};

/// The type name by which [`Located`] asks the deserializer for a line.
pub(super) const LOCATED: &str = "Located";

/// A value and the line on which it starts, for errors that are found after parsing.
#[derive(Debug, JsonSchema)]
#[schemars(transparent)]
pub(in crate::scene) struct Located<T> {
    #[schemars(skip)]
    pub line: usize,
    pub value: T,
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Located<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(LOCATED, Shape::<Self>(PhantomData))
    }
}

/// A Boolean, whole number or string by itself, or an object that says more.
///
/// serde's `untagged` would buffer the value, and lose the cause of any error in it.
#[derive(Debug, JsonSchema)]
#[schemars(untagged, inline)]
pub(in crate::scene) enum BareOr<B, T> {
    Bare(B),
    Object(T),
}

impl<'de, B: Deserialize<'de>, T: Deserialize<'de>> Deserialize<'de> for BareOr<B, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Shape::<Self>(PhantomData))
    }
}

struct Shape<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Shape<Located<T>> {
    type Value = Located<T>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        Ok(Located { line: map.next_key()?.unwrap_or_default(), value: map.next_value()? })
    }
}

impl<'de, B: Deserialize<'de>, T: Deserialize<'de>> Visitor<'de> for Shape<BareOr<B, T>> {
    type Value = BareOr<B, T>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a single value or an object")
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Self::Value, E> {
        B::deserialize(value.into_deserializer()).map(BareOr::Bare)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Self::Value, E> {
        let bare = match value as i64 {
            whole if whole as f64 == value => B::deserialize(whole.into_deserializer()),
            _ => B::deserialize(value.into_deserializer()),
        };
        bare.map(BareOr::Bare)
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<Self::Value, E> {
        B::deserialize(value.into_deserializer()).map(BareOr::Bare)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
        T::deserialize(MapAccessDeserializer::new(map)).map(BareOr::Object)
    }
}
