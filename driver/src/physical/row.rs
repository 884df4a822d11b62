//! Structures that are a header and a row of 32-bit words, as all those of features are.

use std::fmt::Debug;
use std::ops::Range;

use ash::vk;

pub const HEADER_BYTES: usize = size_of::<vk::BaseInStructure>();

/// The words of these `bytes` of a structure: each of `fields` at its offset, and zero elsewhere.
pub fn words(bytes: Range<usize>, fields: &[(usize, u32)]) -> Vec<u32> {
    let word = |at| fields.iter().find(|(offset, _)| *offset == at).map_or(0, |(_, value)| *value);
    bytes.step_by(size_of::<u32>()).map(word).collect()
}

/// The names of the fields after a structure's header, in camel case. ash gives them only through `Debug`.
pub fn fields<T: Debug + Default>() -> Vec<String> {
    let printed = format!("{:?}", T::default());
    let names = printed.split(' ').filter_map(|word| word.strip_suffix(':'));
    let capitalized = |word: &str| word[..1].to_uppercase() + &word[1..];
    let camel_case = |name: &str| {
        let mut words = name.split('_');
        words.next().map(str::to_owned).into_iter().chain(words.map(capitalized)).collect()
    };
    names.filter(|name| !["s_type", "p_next", "_marker"].contains(name)).map(camel_case).collect()
}

/// The words after a structure's header. A field that is named without a value is true.
macro_rules! row {
    ($structure:ident { $($field:ident $(= $value:literal)?)* }) => {
        // The marker lies where the fields end, before any padding.
        $crate::physical::row::words(
            $crate::physical::row::HEADER_BYTES..std::mem::offset_of!(vk::$structure, _marker),
            &[$((std::mem::offset_of!(vk::$structure, $field), [$($value,)? vk::TRUE][0])),*],
        )
    };
}
pub(super) use row;
