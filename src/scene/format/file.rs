//! The top level of a scene file.

use std::collections::BTreeMap;

use super::command::Command;
use super::defaults::{given, one};
use super::formats::Format;
use super::resource::{Data, Image, Texture};
use crate::scene::json::Located;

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
        pub samples: u32 = default("one::<u32>"),
        /// The colour attachment. Opaque black RGBA8 if left out; `null` for none.
        #[serde(default, deserialize_with = "given")]
        pub color: Option<Option<Color>>,
        /// Several colour attachments, in place of `color`.
        pub color_attachments: Option<Vec<Color>>,
        /// The depth attachment. There is none if left out.
        pub depth: Option<Depth>,
        /// Allows depth values outside 0 to 1, as VK_EXT_depth_range_unrestricted does.
        pub depth_range_unrestricted: bool = default,
        /// Draws the same bytes on every adapter, whatever the shaders compute. It is slower.
        pub reproducible: bool = default,
        /// The most primitives that one indirect command may draw. 1048576 if left out.
        pub max_indirect_primitives: Option<u32>,
        /// Buffers by name. Each holds its parts one after another, without padding.
        pub buffers: BTreeMap<String, Vec<Data>> = default,
        /// Textures by name.
        pub textures: BTreeMap<String, Texture> = default,
        /// Further images by name, to draw to in one pass and sample in another.
        pub images: BTreeMap<String, Image> = default,
        /// The commands, in order. Each is an object with one key.
        pub commands: Vec<Located<Command>>,
    }

    /// A colour attachment of the scene.
    #[derive(Default)]
    struct Color {
        pub format: Format = default,
        /// Linear RGBA. Opaque black if left out.
        pub clear: Option<[f64; 4]>,
    }

    /// The depth attachment of the scene.
    struct Depth {
        /// `d32_sfloat` if left out.
        pub format: Option<Format>,
        pub clear: f32 = default("one::<f32>"),
        /// 0 if left out.
        pub clear_stencil: Option<u8>,
    }
}
