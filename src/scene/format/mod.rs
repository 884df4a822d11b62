//! The scene format, as types. Their doc comments become the JSON Schema's descriptions.
//!
//! A name is Vulkan's own in snake_case, without `vkCmd`, the enum's prefix or a suffix such as `EXT`.

/// Declares structs that are JSON objects with a fixed set of keys.
macro_rules! objects {
    ($($(#[$attribute:meta])* struct $name:ident { $($fields:tt)* })+) => {$(
        #[derive(Debug, serde::Deserialize, schemars::JsonSchema)]
        #[serde(deny_unknown_fields)]
        $(#[$attribute])*
        pub(in crate::scene) struct $name { $($fields)* }
    )+};
}

pub(super) mod command;
pub(super) mod draw;
pub(super) mod names;
pub(super) mod resource;
pub(super) mod state;

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer};

use self::command::Command;
use self::names::Format;
use self::resource::{Data, Image, Texture};
use super::json::Located;

objects! {
    /// A zraster scene: attachments, resources and a command buffer.
    #[schemars(rename = "Scene")]
    struct SceneFile {
        /// Where an editor finds this schema. It is never opened.
        #[serde(rename = "$schema")]
        pub _schema: Option<String>,
        /// The version of the format.
        #[schemars(range(min = 1, max = 1))]
        pub version: u32,
        /// Width and height of the attachments, in pixels.
        pub extent: [u32; 2],
        /// Samples a pixel: 1, or 4 with a resolve at the end of the pass.
        #[serde(default = "one::<u32>")]
        pub samples: u32,
        /// The colour attachment. Opaque black RGBA8 if left out; `null` for none.
        #[serde(default, deserialize_with = "given")]
        pub color: Option<Option<Color>>,
        /// Several colour attachments, in place of `color`.
        pub color_attachments: Option<Vec<Color>>,
        /// The depth attachment. There is none if left out.
        pub depth: Option<Depth>,
        /// Allows depth values outside 0 to 1, as VK_EXT_depth_range_unrestricted does.
        #[serde(default)]
        pub depth_range_unrestricted: bool,
        /// The most primitives that one indirect command may draw. 1048576 if left out.
        pub max_indirect_primitives: Option<u32>,
        /// Buffers by name. Each holds its parts one after another, without padding.
        #[serde(default)]
        pub buffers: BTreeMap<String, Vec<Data>>,
        /// Textures by name.
        #[serde(default)]
        pub textures: BTreeMap<String, Texture>,
        /// Further images by name, to draw to in one pass and sample in another.
        #[serde(default)]
        pub images: BTreeMap<String, Image>,
        /// The commands, in order. Each is an object with one key.
        pub commands: Vec<Located<Command>>,
    }

    /// A colour attachment of the scene.
    #[derive(Default)]
    struct Color {
        #[serde(default)]
        pub format: Format,
        /// Linear RGBA. Opaque black if left out.
        pub clear: Option<[f64; 4]>,
    }

    /// The depth attachment of the scene.
    struct Depth {
        /// `d32_sfloat` if left out.
        pub format: Option<Format>,
        #[serde(default = "one::<f32>")]
        pub clear: f32,
        /// 0 if left out.
        pub clear_stencil: Option<u8>,
    }
}

fn one<T: From<u8>>() -> T {
    1.into()
}

/// Tells a key whose value is `null` from one that is left out.
fn given<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<Option<T>, D::Error> {
    T::deserialize(deserializer).map(Some)
}
