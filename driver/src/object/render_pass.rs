//! `VkRenderPass` and `VkFramebuffer`. Each subpass becomes a [`Rendering`], as dynamic rendering does.
//!
//! Layouts, dependencies and store operations are not kept: passes run in order, and always store.

use std::sync::Arc;

use ash::vk;
use zraster::{ImageAspects, LoadOp, RenderingInfo};

use super::image::{Image, ImageView};
use crate::error::{Error, Result};
use crate::values::{self, ClearValue};

/// The `depth_stencil_resolve` of a subpass that has none.
pub const NO_RESOLVE: (u32, ImageAspects) = (vk::ATTACHMENT_UNUSED, ImageAspects::empty());

pub struct RenderPass {
    /// For each attachment, the aspects that its first use clears.
    pub cleared: Vec<ImageAspects>,
    pub subpasses: Vec<Subpass>,
}

/// Indices of attachments, which may be `VK_ATTACHMENT_UNUSED`.
pub struct Subpass {
    pub inputs: Vec<u32>,
    pub colors: Vec<u32>,
    pub resolves: Vec<u32>,
    pub depth_stencil: u32,
    pub depth_stencil_resolve: (u32, ImageAspects),
}

impl Subpass {
    fn draws_to(&self, attachment: u32) -> bool {
        self.colors.contains(&attachment) || self.depth_stencil == attachment
    }

    fn uses(&self, attachment: u32) -> bool {
        self.draws_to(attachment)
            || self.inputs.contains(&attachment)
            || self.resolves.contains(&attachment)
            || self.depth_stencil_resolve.0 == attachment
    }
}

#[derive(Clone)]
pub struct Framebuffer {
    pub attachments: Vec<Arc<ImageView>>,
    pub layers: u32,
}

/// What `vkCmdBeginRenderPass` is given.
pub struct RenderPassInstance {
    pub pass: Arc<RenderPass>,
    pub framebuffer: Framebuffer,
    pub area: vk::Rect2D,
    pub clear_values: Vec<ClearValue>,
}

#[derive(Clone)]
pub struct Attachment {
    pub image: Image,
    pub clear: Option<ClearValue>,
    pub resolve: Option<Image>,
}

/// The attachments of one pass.
#[derive(Clone, Default)]
pub struct Rendering {
    pub area: vk::Rect2D,
    pub layers: u32,
    pub colors: Vec<Option<Attachment>>,
    pub depth: Option<Attachment>,
    pub stencil: Option<Attachment>,
}

impl RenderPassInstance {
    /// The passes that begin a subpass, with its own last. Those before it only clear an attachment that is
    /// first used without being drawn to.
    pub fn passes(&self, index: usize) -> Result<Vec<Rendering>> {
        let subpass =
            self.pass.subpasses.get(index).ok_or_else(|| Error::invalid("there is no next subpass"))?;
        let mut passes = Vec::new();
        for attachment in
            (0..self.pass.cleared.len() as u32).filter(|attachment| !subpass.draws_to(*attachment))
        {
            if !self.clears(index, attachment).is_empty() {
                let mut pass = self.depth_stencil_pass(index, attachment, NO_RESOLVE);
                pass.colors.extend(self.attachment(index, attachment, ImageAspects::COLOR, None).map(Some));
                passes.push(pass);
            }
        }
        let mut pass = self.depth_stencil_pass(index, subpass.depth_stencil, subpass.depth_stencil_resolve);
        for (location, color) in subpass.colors.iter().enumerate() {
            let resolve = subpass.resolves.get(location).copied();
            pass.colors.push(self.attachment(index, *color, ImageAspects::COLOR, resolve));
        }
        passes.push(pass);
        Ok(passes)
    }

    fn depth_stencil_pass(&self, subpass: usize, attachment: u32, resolve: (u32, ImageAspects)) -> Rendering {
        let [depth, stencil] = [ImageAspects::DEPTH, ImageAspects::STENCIL].map(|aspect| {
            self.attachment(subpass, attachment, aspect, resolve.1.contains(aspect).then_some(resolve.0))
        });
        Rendering { area: self.area, layers: self.framebuffer.layers, colors: Vec::new(), depth, stencil }
    }

    fn attachment(
        &self,
        subpass: usize,
        index: u32,
        aspect: ImageAspects,
        resolve: Option<u32>,
    ) -> Option<Attachment> {
        let image = |index: u32| {
            let image = &self.framebuffer.attachments.get(index as usize)?.attachment;
            image.raw.aspects().contains(aspect).then(|| image.clone())
        };
        let clear =
            self.clear_values.get(index as usize).filter(|_| self.clears(subpass, index).contains(aspect));
        Some(Attachment { image: image(index)?, clear: clear.copied(), resolve: resolve.and_then(image) })
    }

    fn clears(&self, subpass: usize, attachment: u32) -> ImageAspects {
        let is_first = self.pass.subpasses.iter().position(|other| other.uses(attachment)) == Some(subpass);
        self.pass
            .cleared
            .get(attachment as usize)
            .copied()
            .filter(|_| is_first)
            .unwrap_or(ImageAspects::empty())
    }
}

impl Rendering {
    /// Every image that the pass may write.
    pub fn images(&self) -> impl Iterator<Item = &Image> {
        let attachments = self.colors.iter().chain([&self.depth, &self.stencil]).flatten();
        attachments.flat_map(|attachment| [Some(&attachment.image), attachment.resolve.as_ref()]).flatten()
    }

    pub fn info(&self) -> Result<RenderingInfo> {
        let mut info = RenderingInfo::new().render_area(values::rect(self.area)).layers(self.layers);
        for color in &self.colors {
            let Some(color @ Attachment { image, resolve, .. }) = color else {
                info = info.unused_color();
                continue;
            };
            let load = color.load(|value| value.color(image.raw.format()));
            info = match resolve {
                Some(resolve) => info.resolved_color(&image.raw, load, &resolve.raw),
                None => info.color(&image.raw, load),
            };
        }
        info = match (&self.depth, &self.stencil) {
            (None, None) => info,
            (None, Some(stencil)) => info.stencil_only(&stencil.image.raw, stencil.load(ClearValue::stencil)),
            (Some(depth), None) => info.depth_only(&depth.image.raw, depth.load(ClearValue::depth)),
            (Some(_), Some(stencil)) if !stencil.image.raw.aspects().contains(ImageAspects::STENCIL) => {
                let id = "VkRenderingInfo-pStencilAttachment-06548";
                return Err(Error::breaks(
                    id,
                    "the view that is given as the stencil attachment has no stencil",
                ));
            }
            (Some(depth), Some(stencil)) => info.depth_stencil(
                &depth.image.raw,
                depth.load(ClearValue::depth),
                stencil.load(ClearValue::stencil),
            ),
        };
        Ok(match [&self.depth, &self.stencil].map(|attachment| attachment.as_ref()?.resolve.as_ref()) {
            [None, None] => info,
            [Some(both), Some(_)] => info.resolve_depth(&both.raw),
            [Some(depth), None] => info.resolve_depth(&depth.raw.aspect(ImageAspects::DEPTH)?),
            [None, Some(stencil)] => info.resolve_depth(&stencil.raw.aspect(ImageAspects::STENCIL)?),
        })
    }
}

impl Attachment {
    fn load<T>(&self, read: impl FnOnce(ClearValue) -> T) -> LoadOp<T> {
        self.clear.map(read).map_or(LoadOp::Load, LoadOp::Clear)
    }
}
