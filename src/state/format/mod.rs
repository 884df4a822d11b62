//! The formats of images, textures, texel buffers and vertex attributes.
//!
//! `table` lists them, and everything here is worked out from that list.

use super::macros::enums;

mod layout;
mod table;

pub use table::{Format, VertexFormat};

pub(crate) use layout::{Encoding, TexelLayout};
pub(crate) use table::Compression;

bitflags::bitflags! {
    /// `VkImageAspectFlags`: the parts of a texel.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct ImageAspects: u32 {
        /// All channels of a colour format.
        const COLOR = 1;
        /// The depth.
        const DEPTH = 2;
        /// The stencil value.
        const STENCIL = 4;
    }
}

bitflags::bitflags! {
    /// `VkFormatFeatureFlags`: what a format can be used for. It is the same on every adapter.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct FormatFeatures: u32 {
        /// Images and textures can have the format, and shaders can sample them.
        const SAMPLED_IMAGE = 0x1;
        /// Shaders can load from and store to an image.
        const STORAGE_IMAGE = 0x2;
        /// Shaders can load from a texel buffer.
        const UNIFORM_TEXEL_BUFFER = 0x8;
        /// Shaders can also store to a texel buffer.
        const STORAGE_TEXEL_BUFFER = 0x10;
        /// A vertex attribute can have the format: see [`Format::vertex_format`].
        const VERTEX_BUFFER = 0x40;
        /// An image can be a colour attachment.
        const COLOR_ATTACHMENT = 0x80;
        /// That attachment can be blended.
        const COLOR_ATTACHMENT_BLEND = 0x100;
        /// An image can be the depth or stencil attachment.
        const DEPTH_STENCIL_ATTACHMENT = 0x200;
        /// An image can be the source of a blit.
        const BLIT_SRC = 0x400;
        /// An image can be the destination of a blit.
        const BLIT_DST = 0x800;
        /// Samplers and blits can filter linearly.
        const SAMPLED_IMAGE_FILTER_LINEAR = 0x1000;
        /// An image can be the source of a copy.
        const TRANSFER_SRC = 0x4000;
        /// An image can be the destination of a copy, and be cleared unless it is compressed.
        const TRANSFER_DST = 0x8000;
    }
}

impl Format {
    /// The format that has this `VkFormat` number, if zraster has it. `format as i32` goes the other way.
    pub fn from_raw(number: i32) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| *format as i32 == number)
    }

    /// Whether this is a colour format.
    pub fn is_color(self) -> bool {
        self.row().color.is_some()
    }

    /// Whether this is a depth format, with or without stencil.
    pub fn is_depth(self) -> bool {
        self.row().depth.is_some()
    }

    /// Whether this format holds stencil.
    pub fn has_stencil(self) -> bool {
        self.row().stencil.is_some()
    }

    /// The aspects that this format has.
    pub fn aspects(self) -> ImageAspects {
        let mut aspects = ImageAspects::empty();
        aspects.set(ImageAspects::COLOR, self.is_color());
        aspects.set(ImageAspects::DEPTH, self.is_depth());
        aspects.set(ImageAspects::STENCIL, self.has_stencil());
        aspects
    }

    /// Whether shaders read and write this format as integers. Depth with stencil counts as depth.
    pub fn is_integer(self) -> bool {
        self.layout().is_integer()
    }

    /// Whether those integers have a sign.
    pub fn is_signed_integer(self) -> bool {
        self.layout().encoding == Encoding::Sint
    }

    /// The width and height of a texel block, which is the least that is stored or copied. It is one texel in
    /// every format that is not compressed.
    pub fn block_extent(self) -> [u32; 2] {
        if self.is_compressed() { [4, 4] } else { [1, 1] }
    }

    /// Whether this is one of the BC formats. Their images can be sampled, copied and blitted from, and no more.
    pub fn is_compressed(self) -> bool {
        self.compression().is_some()
    }

    pub(crate) fn compression(self) -> Option<Compression> {
        self.row().compression
    }

    /// What a compressed format is decoded to. Any other is its own.
    pub(crate) fn decoded(self) -> Self {
        match self.layout() {
            _ if !self.is_compressed() => self,
            TexelLayout { srgb: true, .. } => Self::R8G8B8A8Srgb,
            TexelLayout { encoding: Encoding::Snorm, .. } => Self::R8G8B8A8Snorm,
            TexelLayout { encoding: Encoding::Sfloat, .. } => Self::R16G16B16A16Sfloat,
            _ => Self::R8G8B8A8Unorm,
        }
    }

    /// The texel blocks along each axis of a box of texels. The last may be partly outside it.
    pub fn blocks_in(self, [width, height, slices]: [u32; 3]) -> [u32; 3] {
        let [block_width, block_height] = self.block_extent();
        [width.div_ceil(block_width), height.div_ceil(block_height), slices]
    }

    /// The bytes of a texel block in a buffer. Of depth with stencil this counts the depth, as the two are copied
    /// apart: 24 bits of depth take four bytes, and stencil takes one.
    pub fn texel_bytes(self) -> u32 {
        self.aspect_bytes(self.aspects())
    }

    /// What the format can be used for.
    pub fn features(self) -> FormatFeatures {
        use FormatFeatures as Can;
        let (layout, color) = (self.layout(), self.is_color());
        // An image's row pitch is a multiple of 256 bytes, which need not hold whole texels of 3, 6 or 12.
        let image = !color || layout.bits.is_power_of_two();
        let writable = image && !layout.shares_exponent() && !self.is_compressed();
        let in_buffer =
            color && !layout.srgb && !self.is_compressed() && (image || layout.bits.is_multiple_of(32));
        [
            (Can::SAMPLED_IMAGE | Can::BLIT_SRC | Can::TRANSFER_SRC | Can::TRANSFER_DST, image),
            (Can::SAMPLED_IMAGE_FILTER_LINEAR, image && !layout.is_integer()),
            (Can::BLIT_DST, writable),
            (Can::COLOR_ATTACHMENT, color && writable),
            (Can::COLOR_ATTACHMENT_BLEND, color && writable && !layout.is_integer()),
            (Can::DEPTH_STENCIL_ATTACHMENT, !color),
            (Can::UNIFORM_TEXEL_BUFFER, in_buffer),
            (Can::STORAGE_IMAGE | Can::STORAGE_TEXEL_BUFFER, in_buffer && writable),
            (Can::VERTEX_BUFFER, self.vertex_format().is_some()),
        ]
        .into_iter()
        .filter_map(|(features, has)| has.then_some(features))
        .collect()
    }

    /// The layout of the first aspect: colour, depth, or else stencil.
    pub(crate) fn layout(self) -> TexelLayout {
        self.aspect_layout(self.aspects())
    }

    /// The layout of the first of `aspects` that the format has, or else of its stencil.
    pub(crate) fn aspect_layout(self, aspects: ImageAspects) -> TexelLayout {
        let row = self.row();
        let depth = row.depth.filter(|_| aspects.contains(ImageAspects::DEPTH));
        row.color.or(depth).or(row.stencil).or(row.depth).expect("every format has an aspect")
    }

    /// The bytes that a buffer spends on the first of `aspects`.
    pub(crate) fn aspect_bytes(self, aspects: ImageAspects) -> u32 {
        let layout = self.aspect_layout(aspects);
        if self.is_compressed() {
            4 * self.words()
        } else if self.is_color() {
            layout.bits / 8
        } else {
            (layout.widths[0] / 8).next_power_of_two()
        }
    }

    /// The width of a unorm depth value.
    pub(crate) fn unorm_depth_bits(self) -> Option<u32> {
        self.row().depth.filter(|depth| depth.encoding == Encoding::Unorm).map(|depth| depth.widths[0])
    }

    /// The 32-bit words of one stored sample, or of a compressed block. Depth takes a whole word, and stencil the next.
    pub(crate) fn words(self) -> u32 {
        match self.compression() {
            Some(Compression { number: 1 | 4, .. }) => 2,
            Some(_) => 4,
            None => self.layout().words(),
        }
    }

    /// The channels of a colour format. They are always the first of red, green, blue and alpha.
    pub(crate) fn channels(self) -> u32 {
        self.layout().channels()
    }
}

enums! {
    /// `VkSampleCountFlagBits`. Samples lie at Vulkan's standard positions.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum SampleCount {
        /// One sample, at the pixel's centre.
        #[default]
        One = 1,
        /// Four samples.
        Four = 4,
    }
}
