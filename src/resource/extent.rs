//! The rule for the width and height of images, textures and pixels.

use crate::error::{Result, require, within_limit};
use crate::limits;

pub(super) fn check_extent(width: u32, height: u32) -> Result<()> {
    require!(width > 0, "VUID-VkImageCreateInfo-extent-00944", "the width is 0; it must be at least 1");
    require!(height > 0, "VUID-VkImageCreateInfo-extent-00945", "the height is 0; it must be at least 1");
    within_limit("the width", width, limits::IMAGE_DIMENSION)?;
    within_limit("the height", height, limits::IMAGE_DIMENSION)
}
