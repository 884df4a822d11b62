//! Viewports and scissors.

use super::DepthLimits;
use crate::error::{Result, require};
use crate::limits;

/// `VkViewport`: maps clip space to pixels and depth. Clip-space y points down, as in Vulkan.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    /// Where x = -1 lands, in pixels.
    pub x: f32,
    /// Where y = -1 lands, in pixels.
    pub y: f32,
    /// In pixels.
    pub width: f32,
    /// In pixels. A negative height mirrors y, and so reverses facing.
    pub height: f32,
    /// The depth of the near plane. It may be above `max_depth`.
    pub min_depth: f32,
    /// The depth of the far plane.
    pub max_depth: f32,
}

impl Viewport {
    /// A viewport over a whole target, with depth from 0 to 1.
    #[must_use]
    pub fn new(width: u32, height: u32) -> Self {
        Self { x: 0.0, y: 0.0, width: width as f32, height: height as f32, min_depth: 0.0, max_depth: 1.0 }
    }

    /// The same viewport with another depth range.
    #[must_use]
    pub fn with_depth(self, min_depth: f32, max_depth: f32) -> Self {
        Self { min_depth, max_depth, ..self }
    }

    pub(crate) fn validate(&self, depth: DepthLimits) -> Result<()> {
        let Self { x, y, width, height, .. } = *self;
        let most = limits::VIEWPORT_DIMENSION;
        require!(
            width > 0.0,
            "VUID-VkViewport-width-01770",
            "the viewport's width is {width}; it must be above 0"
        );
        for (name, size, vuid) in [
            ("width", width, "VUID-VkViewport-width-01771"),
            ("height", height, "VUID-VkViewport-height-01773"),
        ] {
            require!(size.abs() <= most, vuid, "the viewport's {name} is {size}; the limit is {most}");
        }
        let [low, high] = limits::VIEWPORT_BOUNDS;
        for (name, value, holds, vuid) in [
            ("x", x, x >= low, "VUID-VkViewport-x-01774"),
            ("x + width", x + width, x + width <= high, "VUID-VkViewport-x-01232"),
            ("y", y, y >= low, "VUID-VkViewport-y-01775"),
            ("y", y, y <= high, "VUID-VkViewport-y-01776"),
            ("y + height", y + height, y + height >= low, "VUID-VkViewport-y-01777"),
            ("y + height", y + height, y + height <= high, "VUID-VkViewport-y-01233"),
        ] {
            require!(holds, vuid, "the viewport's {name} is {value}; keep it within [{low}, {high}]");
        }
        depth.check("the viewport's min_depth", self.min_depth, "VUID-VkViewport-minDepth-01234")?;
        depth.check("the viewport's max_depth", self.max_depth, "VUID-VkViewport-maxDepth-01235")
    }
}

/// `VkRect2D`, as a scissor: the pixels from `(x, y)` up to, and without, `(x + width, y + height)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names are Vulkan's")]
pub struct Rect2D {
    pub x: i32,
    pub y: i32,
    pub width: u32,
    pub height: u32,
}

impl Rect2D {
    /// A rectangle over a whole target.
    #[must_use]
    pub fn new(width: u32, height: u32) -> Self {
        Self { x: 0, y: 0, width, height }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let Self { x, y, width, height } = *self;
        require!(
            x >= 0 && y >= 0,
            "VUID-vkCmdSetScissor-x-00595",
            "the scissor starts at ({x}, {y}); neither may be negative"
        );
        for (name, start, size, vuid) in [
            ("x + width", x, width, "VUID-vkCmdSetScissor-offset-00596"),
            ("y + height", y, height, "VUID-vkCmdSetScissor-offset-00597"),
        ] {
            let end = i64::from(start) + i64::from(size);
            require!(end <= i32::MAX.into(), vuid, "the scissor's {name} is {end}; it must fit an i32");
        }
        Ok(())
    }
}
