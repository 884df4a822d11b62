//! Packing state into words.

pub(super) fn flag(flag: u32, on: bool) -> u32 {
    if on { flag } else { 0 }
}

/// Packs hex digits, from the lowest.
pub(super) fn digits(values: &[u32]) -> u32 {
    values.iter().rev().fold(0, |word, value| word << 4 | value)
}
