//! Transfer commands as a recording keeps them.

use std::ops::Range;

use super::region::{BufferTexels, ImageRegion};
use crate::command::rendering::{ClearColor, Targets};
use crate::resource::{BufferSlice, Image};
use crate::state::{Filter, ImageAspects, Rect2D};

/// A transfer command that has been checked. Only the last two can be inside a pass.
#[derive(Debug)]
pub(crate) enum Transfer {
    /// The two ranges have one size.
    CopyBuffer {
        from: BufferSlice,
        to: BufferSlice,
    },
    FillBuffer {
        to: BufferSlice,
        word: u32,
    },
    UpdateBuffer {
        to: BufferSlice,
        bytes: Vec<u8>,
    },
    CopyImage {
        from: ImageRegion,
        to: ImageRegion,
    },
    CopyBufferToImage {
        from: BufferTexels,
        to: ImageRegion,
    },
    CopyImageToBuffer {
        from: ImageRegion,
        to: BufferTexels,
    },
    BlitImage {
        from: ImageRegion,
        to: ImageRegion,
        filter: Filter,
    },
    ResolveImage {
        from: ImageRegion,
        to: ImageRegion,
    },
    /// Every level and layer of the view.
    ClearImage {
        image: Image,
        value: ClearValue,
    },
    ClearAttachments {
        attachments: Vec<ClearAttachment>,
        rects: Vec<ClearRect>,
    },
    Barrier,
}

impl Transfer {
    pub fn written_buffer(&self) -> Option<&BufferSlice> {
        match self {
            Self::CopyBuffer { to, .. } | Self::FillBuffer { to, .. } | Self::UpdateBuffer { to, .. } => {
                Some(to)
            }
            Self::CopyImageToBuffer { to, .. } => Some(&to.slice),
            Self::CopyImage { .. }
            | Self::CopyBufferToImage { .. }
            | Self::BlitImage { .. }
            | Self::ResolveImage { .. }
            | Self::ClearImage { .. }
            | Self::ClearAttachments { .. }
            | Self::Barrier => None,
        }
    }
}

/// What is written to each sample. An aspect that is not named is kept.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ClearValue {
    Color(ClearColor),
    DepthStencil(Option<f32>, Option<u8>),
}

/// `VkClearAttachment`: an attachment of the open pass, and the value to clear it to.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ClearAttachment {
    /// The colour attachment at this location.
    Color(u32, ClearColor),
    /// The depth. Stencil is kept.
    Depth(f32),
    /// The stencil. Depth is kept.
    Stencil(u8),
}

impl ClearAttachment {
    /// The image that is cleared, unless the pass lacks the attachment.
    pub(crate) fn in_pass(self, targets: &Targets) -> Option<(&Image, ClearValue)> {
        let with = |aspect| {
            targets.depth.as_ref().map(|depth| &depth.image).filter(|image| image.aspects().contains(aspect))
        };
        Some(match self {
            Self::Color(location, color) => {
                (&targets.color_at(location as usize)?.image, ClearValue::Color(color))
            }
            Self::Depth(depth) => (with(ImageAspects::DEPTH)?, ClearValue::DepthStencil(Some(depth), None)),
            Self::Stencil(stencil) => {
                (with(ImageAspects::STENCIL)?, ClearValue::DepthStencil(None, Some(stencil)))
            }
        })
    }
}

/// `VkClearRect`: a rectangle within the render area, in some of the pass's layers.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct ClearRect {
    pub(crate) rect: Rect2D,
    pub(crate) layers: Range<u32>,
}

impl ClearRect {
    /// The rectangle in the first layer.
    pub fn new(rect: Rect2D) -> Self {
        Self { rect, layers: 0..1 }
    }

    /// Sets the layers.
    pub fn layers(self, layers: Range<u32>) -> Self {
        Self { layers, ..self }
    }
}

impl From<Rect2D> for ClearRect {
    fn from(rect: Rect2D) -> Self {
        Self::new(rect)
    }
}
