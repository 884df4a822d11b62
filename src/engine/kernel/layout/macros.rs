//! Declares what is shared with the kernels, along with a description of it for the test.

/// A struct's name, its size, and its fields with their offsets.
#[cfg(test)]
pub(crate) type Layout = (&'static str, usize, Vec<(&'static str, usize)>);

/// Structs that come in bulk. They have no padding but their own, so that `bytemuck` can cast them.
macro_rules! shared_data {
    ($($name:ident { $($field:ident: $type:ty,)+ })+) => {
        $(
            #[repr(C)]
            #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
            pub(crate) struct $name { $(pub $field: $type,)+ }

            impl Default for $name {
                fn default() -> Self {
                    bytemuck::Zeroable::zeroed()
                }
            }
        )+

        #[cfg(test)]
        pub(super) fn data_layouts() -> Vec<super::macros::Layout> {
            vec![$((
                stringify!($name),
                size_of::<$name>(),
                vec![$((stringify!($field), std::mem::offset_of!($name, $field)),)+],
            ),)+]
        }
    };
}

/// Structs that a dispatch reads from a uniform buffer.
macro_rules! shared_parameters {
    ($($name:ident { $($field:ident: $type:ty,)+ })+) => {
        $(
            #[derive(Clone, Copy, Debug, Default, PartialEq, encase::ShaderType)]
            pub(crate) struct $name { $(pub $field: $type,)+ }
        )+

        #[cfg(test)]
        pub(super) fn parameter_layouts() -> Vec<super::macros::Layout> {
            use encase::ShaderType;
            vec![$((
                stringify!($name),
                $name::min_size().get() as usize,
                [$(stringify!($field)),+]
                    .into_iter()
                    .zip($name::METADATA.extra.offsets.map(|offset| offset as usize))
                    .collect(),
            ),)+]
        }
    };
}

macro_rules! shared_constants {
    ($($name:ident = $value:expr;)+) => {
        $(
            #[allow(dead_code, reason = "the host has some only to test the kernels' own against")]
            pub(crate) const $name: u32 = $value;
        )+

        #[cfg(test)]
        pub(super) const CONSTANTS: &[(&str, u32)] = &[$((stringify!($name), $name),)+];
    };
}

pub(super) use {shared_constants, shared_data, shared_parameters};
