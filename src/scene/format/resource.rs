//! Buffers, textures and images, and views of images.

use schemars::JsonSchema;
use serde::Deserialize;

use super::defaults::one;
use super::formats::Format;
use crate::scene::json::BareOr;
use crate::{ImageViewType, Swizzle};

/// A run of little-endian values.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(in crate::scene) enum Data {
    Float32(Vec<f32>),
    Uint32(Vec<u32>),
    Int32(Vec<i32>),
    Uint16(Vec<u16>),
    Int16(Vec<i16>),
    /// Each is rounded to the nearest half float.
    Float16(Vec<f32>),
    Uint8(Vec<u8>),
    Int8(Vec<i8>),
    /// This many zero bytes.
    Zeros(u32),
    /// The bytes of the file at this path.
    File(String),
}

objects! {
    /// A texture: either a `file`, or an `extent` with `texels`.
    struct Texture {
        pub format: Format = default,
        /// The path of a PNG file. Its further mip levels are made by halving it.
        pub file: Option<String>,
        /// Width and height of level 0.
        pub extent: Option<[u32; 2]>,
        /// The mip levels from the largest on, each with all its layers, row by row from the top.
        pub texels: Option<Vec<Data>>,
        pub mip_levels: u32 = default("one::<u32>"),
        /// Makes it an array. With `cube`, this counts faces, six for each cube.
        pub array_layers: Option<u32>,
        /// Makes it a 3D texture.
        pub depth: Option<u32>,
        /// Makes it a cube, with the faces +x, -x, +y, -y, +z and -z.
        pub cube: bool = default,
        /// `1d` needs a height of 1.
        pub image_type: Option<ImageType>,
    }

    /// An image, which can be drawn to, copied, stored to and sampled. It starts as zeros, or with a `file` or `texels`.
    struct Image {
        pub format: Format,
        /// Width and height of level 0. That of the `file`, or else the scene's, if left out.
        pub extent: Option<[u32; 2]>,
        /// 1 or 4.
        pub samples: u32 = default("one::<u32>"),
        /// Whether an image of 4 samples is resolved after each pass, to an image that its name then stands for. True if left out.
        pub resolve: Option<bool>,
        pub mip_levels: u32 = default("one::<u32>"),
        /// Makes it an array. With `cube`, this counts faces, six for each cube.
        pub array_layers: Option<u32>,
        /// Makes it 3D.
        pub depth: Option<u32>,
        /// Makes it a cube, with the faces +x, -x, +y, -y, +z and -z.
        pub cube: bool = default,
        /// `1d` needs a height of 1.
        pub image_type: Option<ImageType>,
        /// The path of a PNG file. Its further mip levels are made by halving it.
        pub file: Option<String>,
        /// The mip levels from the largest on, each with all its layers, row by row from the top.
        pub texels: Option<Vec<Data>>,
    }

    /// A part of an image, or another way to read it.
    #[derive(Default)]
    struct ImageView {
        /// A name from `images`, or the scene's own `color`, `color1` and so on, or `depth`.
        pub image: String,
        /// The first mip level. Alone, it chooses that one level.
        #[serde(alias = "mip_level")]
        pub base_mip_level: Option<u32>,
        pub level_count: Option<u32>,
        /// The first layer, cube face or depth. Alone, it chooses that one layer.
        #[serde(alias = "array_layer")]
        pub base_array_layer: Option<u32>,
        pub layer_count: Option<u32>,
        pub view_type: Option<ImageViewType>,
        /// Another colour format of the same size.
        pub format: Option<Format>,
        /// Where a shader's red, green, blue and alpha come from.
        pub components: Option<[Swizzle; 4]>,
        /// One aspect of depth with stencil.
        #[serde(alias = "aspect_mask")]
        pub aspect: Option<Aspect>,
    }
}

/// An image's name, or a view of it.
pub(in crate::scene) type ImageName = BareOr<String, Box<ImageView>>;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
pub(in crate::scene) enum ImageType {
    #[serde(rename = "1d")]
    D1,
    #[serde(rename = "2d")]
    D2,
    #[serde(rename = "3d")]
    D3,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(in crate::scene) enum Aspect {
    Color,
    Depth,
    Stencil,
}

impl From<Aspect> for crate::ImageAspects {
    fn from(aspect: Aspect) -> Self {
        match aspect {
            Aspect::Color => Self::COLOR,
            Aspect::Depth => Self::DEPTH,
            Aspect::Stencil => Self::STENCIL,
        }
    }
}
