//! The arguments of the commands that bind resources.

use super::defaults::{self, one};
use super::formats::Format;
use super::resource::{Data, ImageName};
use crate::{BorderColor, CompareOp, Filter, IndexType, SamplerAddressMode};

objects! {
    struct PushConstants {
        /// In bytes.
        pub offset: u32 = default,
        pub values: Vec<Data>,
        /// `values`, once they have been read.
        #[serde(skip)]
        pub bytes: Vec<u8>,
    }

    struct BindBuffer {
        pub set: u32 = default,
        pub binding: u32,
        /// The element of an array of descriptors.
        pub array_element: u32 = default,
        /// A name from `buffers`.
        pub buffer: String,
        /// In bytes.
        pub offset: u64 = default,
        /// In bytes. The rest of the buffer if left out.
        pub range: Option<u64>,
    }

    struct BindVertexBuffer {
        pub binding: u32 = default,
        /// A name from `buffers`.
        pub buffer: String,
        /// In bytes.
        pub offset: u64 = default,
    }

    struct BindIndexBuffer {
        /// A name from `buffers`.
        pub buffer: String,
        /// In bytes.
        pub offset: u64 = default,
        /// `uint32` if left out.
        pub index_type: IndexType = default("defaults::uint32"),
    }

    struct BindTexture {
        pub set: u32 = default,
        pub binding: u32,
        /// The element of an array of descriptors.
        pub array_element: u32 = default,
        /// A name from `textures` or `images`, or the scene's own `color` or `depth`.
        pub texture: ImageName,
    }

    struct BindImage {
        pub set: u32 = default,
        pub binding: u32,
        /// The element of an array of descriptors.
        pub array_element: u32 = default,
        pub image: ImageName,
    }

    struct BindTexelBuffer {
        pub set: u32 = default,
        pub binding: u32,
        /// The element of an array of descriptors.
        pub array_element: u32 = default,
        /// A name from `buffers`.
        pub buffer: String,
        pub format: Format,
        /// In bytes.
        pub offset: u64 = default,
        /// In bytes. The rest of the buffer if left out.
        pub range: Option<u64>,
    }

    /// A filter that is left out is `nearest`, and an address mode `clamp_to_edge`.
    struct BindSampler {
        pub set: u32 = default,
        pub binding: u32,
        /// The element of an array of descriptors.
        pub array_element: u32 = default,
        pub mag_filter: Filter = default("defaults::nearest"),
        pub min_filter: Filter = default("defaults::nearest"),
        pub mipmap_mode: Filter = default("defaults::nearest"),
        pub address_mode_u: SamplerAddressMode = default("defaults::clamp_to_edge"),
        pub address_mode_v: SamplerAddressMode = default("defaults::clamp_to_edge"),
        pub address_mode_w: SamplerAddressMode = default("defaults::clamp_to_edge"),
        pub min_lod: f32 = default,
        /// No limit if left out.
        pub max_lod: Option<f32>,
        /// Makes this a comparison sampler.
        pub compare_op: Option<CompareOp>,
        /// Added to the level of detail.
        pub mip_lod_bias: f32 = default,
        /// Above 1, this turns anisotropic filtering on. At most 16.
        pub max_anisotropy: f32 = default("one::<f32>"),
        /// What `clamp_to_border` reads. `float_transparent_black` if left out.
        pub border_color: BorderColor = default("defaults::transparent_black"),
        /// Linear RGBA that replaces `border_color`. It counts as integers if that is one of the `int` colours.
        pub custom_border_color: Option<[f64; 4]>,
        /// Takes coordinates in texels.
        pub unnormalized_coordinates: bool = default,
    }
}

impl From<&BindSampler> for crate::Sampler {
    fn from(bind: &BindSampler) -> Self {
        /// `VK_LOD_CLAMP_NONE`.
        const NO_LIMIT: f32 = 1000.0;
        let sampler = Self::new(bind.mag_filter);
        let (sampler, default_max_lod) = if bind.unnormalized_coordinates {
            (sampler.unnormalized_coordinates(), 0.0)
        } else {
            (sampler, NO_LIMIT)
        };
        let sampler = sampler
            .min_filter(bind.min_filter)
            .mipmap_mode(bind.mipmap_mode)
            .address_modes([bind.address_mode_u, bind.address_mode_v, bind.address_mode_w])
            .lod_range(bind.min_lod, bind.max_lod.unwrap_or(default_max_lod))
            .mip_lod_bias(bind.mip_lod_bias)
            .max_anisotropy(bind.max_anisotropy)
            .border_color(bind.border_color);
        let is_integer = matches!(
            bind.border_color,
            BorderColor::IntTransparentBlack | BorderColor::IntOpaqueBlack | BorderColor::IntOpaqueWhite
        );
        let sampler = match bind.custom_border_color {
            // By way of `i64`, both signed and unsigned integers keep their bits.
            Some(rgba) if is_integer => {
                sampler.custom_integer_border_color(rgba.map(|value| value as i64 as u32))
            }
            Some(rgba) => sampler.custom_border_color(rgba.map(|value| value as f32)),
            None => sampler,
        };
        bind.compare_op.map_or(sampler, |op| sampler.compare_op(op))
    }
}
