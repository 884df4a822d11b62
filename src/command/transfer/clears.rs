//! The commands that clear images and attachments, and the barrier within a pass.

use std::sync::Arc;

use crate::command::encoder::{CommandEncoder, Level, Primary};
use crate::command::recording::Command;
use crate::command::rendering::{ClearColor, Targets, check_clear_depth};
use crate::command::transfer_info::{ClearAttachment, ClearRect, ClearValue, Transfer};
use crate::error::{Result, require};
use crate::resource::Image;
use crate::state::{ImageAspects, Rect2D};

impl CommandEncoder<Primary> {
    /// Clears every level and layer of a view of a colour image.
    #[doc(alias = "vkCmdClearColorImage")]
    pub fn clear_color_image(&mut self, image: &Image, color: impl Into<ClearColor>) -> Result<()> {
        self.transfer("VUID-vkCmdClearColorImage-renderpass", |this| {
            let color = color.into();
            this.require_aspect(image, ImageAspects::COLOR, "VUID-vkCmdClearColorImage-image-00007")?;
            require!(
                !image.format().is_compressed(),
                "VUID-vkCmdClearColorImage-image-00007",
                "{:?} is compressed, and cannot be cleared",
                image.format()
            );
            color.check(image.format())?;
            Ok(Transfer::ClearImage { image: image.clone(), value: ClearValue::Color(color) })
        })
    }

    /// Clears the depth in every level and layer of a view. Its stencil is kept.
    pub fn clear_depth_image(&mut self, image: &Image, depth: f32) -> Result<()> {
        self.clear_aspects(image, ImageAspects::DEPTH, depth, 0)
    }

    /// Clears the stencil in every level and layer of a view. Its depth is kept.
    pub fn clear_stencil_image(&mut self, image: &Image, stencil: u8) -> Result<()> {
        self.clear_aspects(image, ImageAspects::STENCIL, 0.0, stencil)
    }

    /// Clears whichever of depth and stencil a view has, in every level and layer.
    #[doc(alias = "vkCmdClearDepthStencilImage")]
    pub fn clear_depth_stencil_image(&mut self, image: &Image, depth: f32, stencil: u8) -> Result<()> {
        // Asking a colour image for its depth makes `clear_aspects` refuse it.
        let aspects = if image.format().is_color() { ImageAspects::DEPTH } else { image.aspects() };
        self.clear_aspects(image, aspects, depth, stencil)
    }

    fn clear_aspects(&mut self, image: &Image, aspects: ImageAspects, depth: f32, stencil: u8) -> Result<()> {
        self.transfer("VUID-vkCmdClearDepthStencilImage-renderpass", |this| {
            this.require_aspect(image, aspects, "VUID-vkCmdClearDepthStencilImage-image-00014")?;
            let depth = aspects.contains(ImageAspects::DEPTH).then_some(depth);
            depth.map_or(Ok(()), |depth| check_clear_depth(&this.device, depth))?;
            let value =
                ClearValue::DepthStencil(depth, aspects.contains(ImageAspects::STENCIL).then_some(stencil));
            Ok(Transfer::ClearImage { image: image.aspect(aspects)?, value })
        })
    }

    fn require_aspect(&self, image: &Image, aspects: ImageAspects, vuid: &'static str) -> Result<()> {
        self.device.owns(image.device(), "image")?;
        require!(
            image.aspects().contains(aspects),
            vuid,
            "{} is {:?}, viewed without {aspects:?}",
            image.named("the image"),
            image.format()
        );
        Ok(())
    }
}

impl<L: Level> CommandEncoder<L> {
    /// Clears rectangles of the open pass's attachments, in order with its draws. No state has any effect on
    /// it, not even the scissor or a write mask. An attachment that the pass lacks is skipped.
    #[doc(alias = "vkCmdClearAttachments")]
    pub fn clear_attachments(&mut self, attachments: &[ClearAttachment], rects: &[ClearRect]) -> Result<()> {
        self.checked(|this| {
            require!(
                this.targets.is_some() || !L::IS_PRIMARY,
                "VUID-vkCmdClearAttachments-renderpass",
                "no pass is open; call begin_rendering first, or clear the image itself"
            );
            for attachment in attachments {
                if let ClearAttachment::Depth(depth) = attachment {
                    check_clear_depth(&this.device, *depth)?;
                }
            }
            if let Some(targets) = &this.targets {
                check_clear_attachments(attachments, rects, targets)?;
            }
            let (attachments, rects) = (attachments.to_vec(), rects.to_vec());
            this.commands
                .push(Command::Transfer(Arc::new(Transfer::ClearAttachments { attachments, rects })));
            Ok(())
        })
    }

    /// Within a pass, lets later draws read what earlier draws wrote: to storage buffers, to storage images,
    /// and to attachments that are also bound as input attachments. Between passes it is never needed.
    #[doc(alias = "vkCmdPipelineBarrier")]
    pub fn pipeline_barrier(&mut self) {
        if self.targets.is_some() || !L::IS_PRIMARY {
            self.commands.push(Command::Transfer(Arc::new(Transfer::Barrier)));
        }
    }
}

/// The rules that depend on the pass. A secondary buffer meets them when it is executed.
pub(in crate::command) fn check_clear_attachments(
    attachments: &[ClearAttachment],
    rects: &[ClearRect],
    targets: &Targets,
) -> Result<()> {
    for attachment in attachments {
        let ClearAttachment::Color(location, color) = *attachment else { continue };
        require!(
            (location as usize) < targets.color_count(),
            "VUID-vkCmdClearAttachments-aspectMask-07271",
            "colour attachment {location} is to be cleared, but the pass has {}",
            targets.color_count()
        );
        targets.color_at(location as usize).map_or(Ok(()), |cleared| color.check(cleared.image.format()))?;
    }
    // The right and bottom edges are negated, so that an inner rectangle has the greater value on every side.
    let edges = |rect: &Rect2D| {
        let (x, y) = (i64::from(rect.x), i64::from(rect.y));
        [x, y, -x - i64::from(rect.width), -y - i64::from(rect.height)]
    };
    for ClearRect { rect, layers } in rects {
        require!(
            rect.width > 0,
            "VUID-vkCmdClearAttachments-rect-02682",
            "a rectangle to clear has no width"
        );
        require!(
            rect.height > 0,
            "VUID-vkCmdClearAttachments-rect-02683",
            "a rectangle to clear has no height"
        );
        require!(
            edges(rect).into_iter().zip(edges(&targets.area)).all(|(inner, outer)| inner >= outer),
            "VUID-vkCmdClearAttachments-pRects-00016",
            "{rect:?} is not within the render area, {:?}",
            targets.area
        );
        require!(
            !layers.is_empty(),
            "VUID-vkCmdClearAttachments-layerCount-01934",
            "there are no layers to clear"
        );
        require!(
            targets.view_mask == 0 || *layers == (0..1),
            "VUID-vkCmdClearAttachments-baseArrayLayer-00018",
            "layers {layers:?} are to be cleared; in a multiview pass, layer 0 stands for every view"
        );
        require!(
            layers.end <= targets.layers,
            "VUID-vkCmdClearAttachments-pRects-06937",
            "layers {layers:?} are to be cleared, but the pass has {}",
            targets.layers
        );
    }
    Ok(())
}
