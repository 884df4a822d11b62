//! The valid-usage rules that several transfer commands share.

use std::sync::Arc;

use crate::command::encoder::{CommandEncoder, Primary};
use crate::command::recording::Command;
use crate::command::transfer_info::{ImageRegion, Transfer};
use crate::error::{Result, invalid_argument, require};
use crate::resource::{BufferSlice, ImageViewType};

impl CommandEncoder<Primary> {
    /// Records the transfer that `check` returns. `vuid` is the command's rule against being inside a pass.
    pub(super) fn transfer(
        &mut self,
        vuid: &'static str,
        check: impl FnOnce(&Self) -> Result<Transfer>,
    ) -> Result<()> {
        self.checked(|this| {
            require!(this.targets.is_none(), vuid, "a pass is open; call end_rendering before this command");
            let transfer = check(this)?;
            let writes_nothing = matches!(&transfer,
                Transfer::BlitImage { to, .. } | Transfer::ResolveImage { to, .. } if is_empty(to));
            if !writes_nothing {
                this.commands.push(Command::Transfer(Arc::new(transfer)));
            }
            Ok(())
        })
    }

    /// `usage` is what an imported buffer needs besides `STORAGE`.
    pub(super) fn transfer_slice(
        &self,
        slice: BufferSlice,
        usage: wgpu::BufferUsages,
        vuid: &'static str,
    ) -> Result<BufferSlice> {
        let slice = self.checked_slice(slice, vuid)?;
        slice.buffer.require_usage(usage | wgpu::BufferUsages::STORAGE)?;
        Ok(slice)
    }

    /// Checks that a region has layers, and lies within its image. `role` names it in a message.
    pub(super) fn check_region(&self, region: &ImageRegion, role: &str, vuid: &'static str) -> Result<()> {
        let ImageRegion { image, offset, extent, .. } = region;
        self.device.owns(image.device(), "image")?;
        let whole = ImageRegion::from(image).extent;
        require!(
            extent[2] > 0 || image.view_type() == ImageViewType::D3,
            "VUID-VkImageSubresourceLayers-layerCount-01700",
            "the region of {} has no layers",
            image.named(role)
        );
        let fits = |axis: usize| offset[axis].saturating_add(extent[axis]) <= whole[axis];
        require!(
            (0..3).all(fits),
            vuid,
            "{extent:?} texels from {offset:?} on are not within {}, which has {whole:?}",
            image.named(role)
        );
        Ok(())
    }
}

fn is_empty(region: &ImageRegion) -> bool {
    region.extent.contains(&0)
}

/// For the copies, with an id for each axis. A blit or a resolve may be empty.
pub(super) fn require_texels(region: &ImageRegion, vuids: [&'static str; 3]) -> Result<()> {
    for (length, vuid) in region.extent.into_iter().zip(vuids) {
        require!(length > 0, vuid, "there are no texels to copy in a region of {:?}", region.extent);
    }
    Ok(())
}

/// A copy takes whole blocks of a compressed image, of which the last may reach past its edge.
pub(super) fn require_whole_blocks(region: &ImageRegion, vuid: &'static str) -> Result<()> {
    let ImageRegion { image, offset, extent, .. } = region;
    let block = image.format().block_extent();
    let is_whole = |axis: usize| {
        let end = offset[axis] + extent[axis];
        offset[axis].is_multiple_of(block[axis])
            && (end.is_multiple_of(block[axis]) || end == image.extent()[axis])
    };
    require!(
        (0..2).all(is_whole),
        vuid,
        "{extent:?} texels from {offset:?} on cut through the {block:?} blocks of {:?}",
        image.format()
    );
    Ok(())
}

/// For the commands that neither scale nor mirror. A compressed block counts as one texel.
pub(super) fn require_one_extent(regions: &[&ImageRegion]) -> Result<()> {
    let (first, blocks) = (regions[0].extent, regions[0].blocks().1);
    match regions.iter().find(|region| region.blocks().1 != blocks || region.mirrored != [false; 3]) {
        Some(ImageRegion { extent, .. }) => Err(invalid_argument!(
            "the regions are {first:?} and {extent:?}; only blit_image can scale or mirror"
        )),
        None => Ok(()),
    }
}

pub(super) fn require_apart(from: &ImageRegion, to: &ImageRegion, vuid: &'static str) -> Result<()> {
    if is_empty(from) || is_empty(to) {
        return Ok(());
    }
    let meet = |axis: usize| {
        from.offset[axis] < to.offset[axis] + to.extent[axis]
            && to.offset[axis] < from.offset[axis] + from.extent[axis]
    };
    let slices = |region: &ImageRegion| {
        region.image.level(0)?.layers(region.offset[2]..region.offset[2] + region.extent[2])
    };
    require!(
        !(meet(0) && meet(1) && slices(from)?.overlaps(&slices(to)?)),
        vuid,
        "the source and the destination overlap in {}",
        to.image.named("the image")
    );
    Ok(())
}
