//! The valid-usage rules that several transfer commands share.

use std::sync::Arc;

use crate::command::encoder::{CommandEncoder, Primary};
use crate::command::recording::Command;
use crate::command::transfer_info::{ImageRegion, Transfer};
use crate::error::{Error, Result, require};
use crate::resource::BufferSlice;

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
            this.commands.push(Command::Transfer(Arc::new(transfer)));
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

    /// Checks that a region is not empty and lies within its image. `role` names it in a message.
    pub(super) fn check_region(&self, region: &ImageRegion, role: &str, vuid: &'static str) -> Result<()> {
        let ImageRegion { image, offset, extent, .. } = region;
        self.device.owns(image.device(), "image")?;
        let whole = ImageRegion::from(image).extent;
        let fits = |axis: usize| extent[axis] > 0 && offset[axis].saturating_add(extent[axis]) <= whole[axis];
        require!(
            (0..3).all(fits),
            vuid,
            "{extent:?} texels from {offset:?} on are empty or not within {}, which has {whole:?}",
            image.named(role)
        );
        Ok(())
    }
}

/// For the commands that neither scale nor mirror.
pub(super) fn require_one_extent(regions: &[&ImageRegion]) -> Result<()> {
    let first = regions[0].extent;
    match regions.iter().find(|region| region.extent != first || region.mirrored != [false; 3]) {
        Some(ImageRegion { extent, .. }) => Err(Error::InvalidArgument(format!(
            "the regions are {first:?} and {extent:?}; only blit_image can scale or mirror"
        ))),
        None => Ok(()),
    }
}

pub(super) fn require_apart(from: &ImageRegion, to: &ImageRegion, vuid: &'static str) -> Result<()> {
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
