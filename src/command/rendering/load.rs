//! What an attachment holds when a pass begins.

use crate::error::{Result, invalid_argument};
use crate::resource::texel;
use crate::state::{Encoding, Format};

/// `VkAttachmentLoadOp`: what an attachment holds when the pass begins.
///
/// Attachments lie in memory throughout a pass, so nothing would be gained by not caring: use `Load` for
/// Vulkan's `DONT_CARE` and `NONE`. For the same reason every attachment is stored.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum LoadOp<T> {
    /// What it held before.
    Load,
    /// This value.
    Clear(T),
}

impl<T> LoadOp<T> {
    pub(crate) fn cleared(self) -> Option<T> {
        match self {
            Self::Load => None,
            Self::Clear(value) => Some(value),
        }
    }
}

/// `VkClearColorValue`. Each channel is clamped to what the format can hold.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ClearColor {
    /// Linear RGBA, for every format but the integer ones.
    Float([f32; 4]),
    /// For formats of unsigned integers.
    Uint([u32; 4]),
    /// For formats of signed integers.
    Sint([i32; 4]),
}

impl From<[f32; 4]> for ClearColor {
    fn from(rgba: [f32; 4]) -> Self {
        Self::Float(rgba)
    }
}

impl ClearColor {
    /// Reads the 16 bytes of Vulkan's union as the kind of number that `format` holds.
    pub fn from_bits(format: Format, bits: [u32; 4]) -> Self {
        match format.layout().encoding {
            Encoding::Uint => Self::Uint(bits),
            Encoding::Sint => Self::Sint(bits.map(u32::cast_signed)),
            _ => Self::Float(bits.map(f32::from_bits)),
        }
    }

    pub(crate) fn bits(self) -> [u32; 4] {
        match self {
            Self::Float(values) => values.map(f32::to_bits),
            Self::Uint(values) => values,
            Self::Sint(values) => values.map(i32::cast_unsigned),
        }
    }

    /// The stored words of one sample.
    pub(crate) fn words(self, format: Format) -> [u32; 4] {
        texel::encode_texel(&format.layout(), self.bits())
    }

    pub(in crate::command) fn check(self, format: Format) -> Result<()> {
        if std::mem::discriminant(&self) == std::mem::discriminant(&Self::from_bits(format, [0; 4])) {
            return Ok(());
        }
        Err(invalid_argument!("an image of {format:?} cannot be cleared to {self:?}"))
    }
}

/// The load operations of a depth attachment's two aspects. One that the attachment lacks is loaded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DepthStencilLoad {
    pub depth: LoadOp<f32>,
    pub stencil: LoadOp<u8>,
}
