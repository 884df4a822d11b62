//! The names of formats, which follow from the library's table of them.

use std::borrow::Cow;
use std::fmt;
use std::sync::LazyLock;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{self, Deserialize, Deserializer, EnumAccess, VariantAccess, Visitor};

/// Vulkan's name without its prefix and any `_PACK` or `_BLOCK` suffix, such as `d24_unorm_s8_uint`.
fn name_of(format: crate::Format) -> String {
    let letters = Vec::from_iter(format!("{format:?}").chars());
    let mut name = String::new();
    for (at, letter) in letters.iter().enumerate() {
        let is_lower = |at: usize| letters.get(at).is_some_and(char::is_ascii_lowercase);
        if at > 0 && letter.is_ascii_uppercase() && (is_lower(at - 1) || is_lower(at + 1) || *letter == 'D') {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}

/// Some of the formats, with their names in the same order.
struct Table<T> {
    names: Vec<&'static str>,
    values: Vec<T>,
}

impl<T> Table<T> {
    fn new(select: fn(crate::Format) -> Option<T>) -> Self {
        static NAMES: LazyLock<Vec<String>> =
            LazyLock::new(|| crate::Format::ALL.iter().copied().map(name_of).collect());
        let all = NAMES.iter().zip(crate::Format::ALL);
        let (names, values) =
            all.filter_map(|(name, format)| Some((name.as_str(), select(*format)?))).unzip();
        Self { names, values }
    }
}

impl<'de, T: Copy> Visitor<'de> for &'static Table<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a format")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<T, A::Error> {
        let (name, variant) = data.variant::<String>()?;
        variant.unit_variant()?;
        let found = self.names.iter().position(|known| *known == name);
        found.map(|index| self.values[index]).ok_or_else(|| de::Error::unknown_variant(&name, &self.names))
    }
}

macro_rules! named {
    ($($name:ident from $table:ident = $select:expr;)+) => {$(
        #[derive(Clone, Copy, Debug)]
        pub(in crate::scene) struct $name(crate::$name);

        static $table: LazyLock<Table<crate::$name>> = LazyLock::new(|| Table::new($select));

        impl From<$name> for crate::$name {
            fn from(name: $name) -> Self {
                name.0
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_enum(stringify!($name), &$table.names, &*$table).map(Self)
            }
        }

        impl JsonSchema for $name {
            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!({ "type": "string", "enum": $table.names })
            }
        }
    )+};
}

named! {
    Format from FORMATS = Some;
    VertexFormat from VERTEX_FORMATS = crate::Format::vertex_format;
}

impl Default for Format {
    fn default() -> Self {
        Self(crate::Format::R8G8B8A8Unorm)
    }
}
