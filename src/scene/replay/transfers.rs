//! Records the commands that copy, blit, resolve and clear, none of which can be inside a pass.

use super::resources::{Resources, clear_color};
use crate::scene::error::{Cause, invalid};
use crate::scene::format::resource::ImageName;
use crate::scene::format::transfer::{
    BlitImage, BufferImageCopy, ClearColorImage, ClearDepthStencilImage, CopyBuffer, CopyImage, FillBuffer,
    UpdateBuffer,
};
use crate::{BufferTexels, CommandEncoder, Image, ImageRegion};

pub(super) struct Transfers<'a> {
    pub encoder: &'a mut CommandEncoder,
    pub resources: &'a Resources<'a>,
}

impl Transfers<'_> {
    pub fn copy_buffer(self, copy: &CopyBuffer) -> Result<(), Cause> {
        let from = self.resources.buffer(&copy.src_buffer, copy.src_offset, copy.size)?;
        Ok(self.encoder.copy_buffer(from, self.resources.buffer(&copy.dst_buffer, copy.dst_offset, None)?)?)
    }

    pub fn fill_buffer(self, fill: &FillBuffer) -> Result<(), Cause> {
        Ok(self
            .encoder
            .fill_buffer(self.resources.buffer(&fill.dst_buffer, fill.dst_offset, fill.size)?, fill.data)?)
    }

    pub fn update_buffer(self, update: &UpdateBuffer) -> Result<(), Cause> {
        let to = self.resources.buffer(&update.dst_buffer, update.dst_offset, None)?;
        Ok(self.encoder.update_buffer(to, &update.bytes)?)
    }

    pub fn copy_image(self, copy: &CopyImage) -> Result<(), Cause> {
        let [from, to] = self.regions(copy)?;
        Ok(self.encoder.copy_image(from, to)?)
    }

    pub fn resolve_image(self, copy: &CopyImage) -> Result<(), Cause> {
        let [from, to] = self.regions(copy)?;
        Ok(self.encoder.resolve_image(from, to)?)
    }

    pub fn blit_image(self, blit: &BlitImage) -> Result<(), Cause> {
        let region = |name: &ImageName, corners: &Option<[Vec<u32>; 2]>| -> Result<ImageRegion, Cause> {
            let image = self.resources.image(name)?;
            let Some([first, second]) = corners else { return Ok((&image).into()) };
            Ok(image.region_between(three(Some(first), [0; 3])?, three(Some(second), size(&image))?))
        };
        let (from, to) =
            (region(&blit.src_image, &blit.src_offsets)?, region(&blit.dst_image, &blit.dst_offsets)?);
        Ok(self.encoder.blit_image(from, to, blit.filter)?)
    }

    pub fn copy_buffer_to_image(self, copy: &BufferImageCopy) -> Result<(), Cause> {
        let (texels, region) = self.texels_and_region(copy)?;
        Ok(self.encoder.copy_buffer_to_image(texels, region)?)
    }

    pub fn copy_image_to_buffer(self, copy: &BufferImageCopy) -> Result<(), Cause> {
        let (texels, region) = self.texels_and_region(copy)?;
        Ok(self.encoder.copy_image_to_buffer(region, texels)?)
    }

    pub fn clear_color_image(self, clear: &ClearColorImage) -> Result<(), Cause> {
        let image = self.resources.image(&clear.image)?;
        Ok(self.encoder.clear_color_image(&image, clear_color(clear.color, image.format())?)?)
    }

    pub fn clear_depth_stencil_image(self, clear: &ClearDepthStencilImage) -> Result<(), Cause> {
        let image = self.resources.image(&clear.image)?;
        if clear.depth.is_none() && clear.stencil.is_none() {
            invalid!("give `depth`, `stencil` or both");
        }
        clear.depth.map_or(Ok(()), |depth| self.encoder.clear_depth_image(&image, depth))?;
        Ok(clear.stencil.map_or(Ok(()), |stencil| self.encoder.clear_stencil_image(&image, stencil))?)
    }

    fn regions(&self, copy: &CopyImage) -> Result<[ImageRegion; 2], Cause> {
        let (from, to) = (self.resources.image(&copy.src_image)?, self.resources.image(&copy.dst_image)?);
        let (offset, extent) = offset_and_extent(&from, copy.src_offset.as_ref(), copy.extent.as_ref())?;
        Ok([from.region(offset, extent), to.region(three(copy.dst_offset.as_ref(), [0; 3])?, extent)])
    }

    fn texels_and_region(&self, copy: &BufferImageCopy) -> Result<(BufferTexels, ImageRegion), Cause> {
        let image = self.resources.image(&copy.image)?;
        let (offset, extent) =
            offset_and_extent(&image, copy.image_offset.as_ref(), copy.image_extent.as_ref())?;
        let texels = BufferTexels::new(self.resources.buffer(&copy.buffer, copy.buffer_offset, None)?);
        Ok((
            texels.row_length(copy.buffer_row_length).image_height(copy.buffer_image_height),
            image.region(offset, extent),
        ))
    }
}

fn size(image: &Image) -> [u32; 3] {
    let [width, height] = image.extent();
    [width, height, image.layer_count()]
}

/// Fills in what is left out of `[x, y, z]` from `default`.
fn three(given: Option<&Vec<u32>>, default: [u32; 3]) -> Result<[u32; 3], Cause> {
    match given.map(Vec::as_slice) {
        None => Ok(default),
        Some(&[x, y]) => Ok([x, y, default[2]]),
        Some(&[x, y, z]) => Ok([x, y, z]),
        Some(other) => invalid!("an offset or extent has 2 or 3 numbers, not {}", other.len()),
    }
}

/// An extent that is left out is the rest of the image.
fn offset_and_extent(
    image: &Image,
    offset: Option<&Vec<u32>>,
    extent: Option<&Vec<u32>>,
) -> Result<([u32; 3], [u32; 3]), Cause> {
    let offset = three(offset, [0; 3])?;
    Ok((offset, three(extent, std::array::from_fn(|axis| size(image)[axis].saturating_sub(offset[axis])))?))
}
