//! The scene format, as types. Their doc comments become the JSON Schema's descriptions.
//!
//! A name is Vulkan's own in snake_case, without `vkCmd`, the enum's prefix or a suffix such as `EXT`.

/// Declares structs that are JSON objects with a fixed set of keys. `= default` is serde's attribute, with its
/// function in brackets if it has one.
macro_rules! objects {
    ($($(#[$attribute:meta])* struct $name:ident {
        $($(#[$field_attribute:meta])* pub $field:ident: $type:ty $(= $default:ident $(($function:tt))?)?,)*
    })+) => {$(
        #[derive(Debug, serde::Deserialize, schemars::JsonSchema)]
        #[serde(deny_unknown_fields)]
        $(#[$attribute])*
        pub(in crate::scene) struct $name {
            $($(#[$field_attribute])* $(#[serde($default $(= $function)?)])? pub $field: $type,)*
        }
    )+};
}

pub(super) mod bind;
pub(super) mod command;
mod defaults;
pub(super) mod draw;
pub(super) mod file;
pub(super) mod formats;
pub(super) mod pass;
pub(super) mod resource;
pub(super) mod state;
pub(super) mod transfer;
