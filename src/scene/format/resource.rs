//! Buffers, textures and images, and the arguments of the commands that use them.

use schemars::JsonSchema;
use serde::Deserialize;

use super::names::{CompareOp, Filter, Format, IndexType, SamplerAddressMode};
use super::one;

/// A run of little-endian values.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(in crate::scene) enum Data {
    Float32(Vec<f32>),
    Uint32(Vec<u32>),
    Int32(Vec<i32>),
    Uint16(Vec<u16>),
    Uint8(Vec<u8>),
    /// This many zero bytes.
    Zeros(u32),
    /// The bytes of the file at this path.
    File(String),
}

objects! {
    /// A texture: either a `file`, or an `extent` with `texels`.
    struct Texture {
        #[serde(default)]
        pub format: Format,
        /// The path of a PNG file. Its further mip levels are made by halving it.
        pub file: Option<String>,
        /// Width and height of level 0.
        pub extent: Option<[u32; 2]>,
        /// The mip levels from the largest on, each with all its layers, row by row from the top.
        pub texels: Option<Vec<Data>>,
        #[serde(default = "one::<u32>")]
        pub mip_levels: u32,
        /// Makes it an array of 2D textures.
        pub array_layers: Option<u32>,
        /// Makes it a 3D texture.
        pub depth: Option<u32>,
        /// Makes it a cube, with the faces +x, -x, +y, -y, +z and -z.
        #[serde(default)]
        pub cube: bool,
    }

    /// An image that can be an attachment, and be sampled in a later pass.
    struct Image {
        pub format: Format,
        /// The scene's extent if left out.
        pub extent: Option<[u32; 2]>,
        /// 1, or 4 with a resolve at the end of each pass.
        #[serde(default = "one::<u32>")]
        pub samples: u32,
    }

    #[derive(Default)]
    #[serde(default)]
    struct BeginRendering {
        pub color_attachments: Vec<ColorAttachment>,
        pub depth_attachment: Option<DepthAttachment>,
    }

    struct ColorAttachment {
        /// A name from `images`, or the scene's own `color`, `color1` and so on.
        pub image: String,
        /// Linear RGBA. The image keeps its contents if left out.
        pub clear: Option<[f64; 4]>,
    }

    struct DepthAttachment {
        /// A name from `images`, or the scene's own `depth`.
        pub image: String,
        /// The image keeps its contents if left out.
        pub clear: Option<f32>,
        /// If left out, stencil is cleared to 0 when depth is cleared, and kept when depth is kept.
        pub clear_stencil: Option<u8>,
    }

    struct PushConstants {
        /// In bytes.
        #[serde(default)]
        pub offset: u32,
        pub values: Vec<Data>,
        /// `values`, once they have been read.
        #[serde(skip)]
        pub bytes: Vec<u8>,
    }

    struct BindBuffer {
        #[serde(default)]
        pub set: u32,
        pub binding: u32,
        /// A name from `buffers`.
        pub buffer: String,
        /// In bytes.
        #[serde(default)]
        pub offset: u64,
        /// In bytes. The rest of the buffer if left out.
        pub range: Option<u64>,
    }

    struct BindVertexBuffer {
        #[serde(default)]
        pub binding: u32,
        /// A name from `buffers`.
        pub buffer: String,
        /// In bytes.
        #[serde(default)]
        pub offset: u64,
    }

    struct BindIndexBuffer {
        /// A name from `buffers`.
        pub buffer: String,
        /// In bytes.
        #[serde(default)]
        pub offset: u64,
        /// `uint32` if left out.
        #[serde(default)]
        pub index_type: IndexType,
    }

    struct BindTexture {
        #[serde(default)]
        pub set: u32,
        pub binding: u32,
        /// A name from `textures` or `images`, or the scene's own `color` or `depth`.
        pub texture: String,
    }

    /// A filter that is left out is `nearest`, and an address mode `clamp_to_edge`.
    struct BindSampler {
        #[serde(default)]
        pub set: u32,
        pub binding: u32,
        #[serde(default)]
        pub mag_filter: Filter,
        #[serde(default)]
        pub min_filter: Filter,
        #[serde(default)]
        pub mipmap_mode: Filter,
        #[serde(default)]
        pub address_mode_u: SamplerAddressMode,
        #[serde(default)]
        pub address_mode_v: SamplerAddressMode,
        #[serde(default)]
        pub address_mode_w: SamplerAddressMode,
        #[serde(default)]
        pub min_lod: f32,
        /// No limit if left out.
        pub max_lod: Option<f32>,
        /// Makes this a comparison sampler.
        pub compare_op: Option<CompareOp>,
    }
}

impl From<&BindSampler> for crate::Sampler {
    fn from(bind: &BindSampler) -> Self {
        /// `VK_LOD_CLAMP_NONE`.
        const NO_LIMIT: f32 = 1000.0;
        let sampler = Self::new(bind.mag_filter.into())
            .min_filter(bind.min_filter.into())
            .mipmap_mode(bind.mipmap_mode.into())
            .address_modes([bind.address_mode_u, bind.address_mode_v, bind.address_mode_w].map(Into::into))
            .lod_range(bind.min_lod, bind.max_lod.unwrap_or(NO_LIMIT));
        bind.compare_op.map_or(sampler, |op| sampler.compare_op(op.into()))
    }
}
