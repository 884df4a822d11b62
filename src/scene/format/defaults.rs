//! Helpers for keys that are left out.

use serde::{Deserialize, Deserializer};

pub(super) fn one<T: From<u8>>() -> T {
    1.into()
}

/// Tells a key whose value is `null` from one that is left out.
pub(super) fn given<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(deserializer).map(Some)
}
