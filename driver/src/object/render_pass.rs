//! `VkRenderPass` and `VkFramebuffer`. Each subpass becomes a [`Rendering`], as dynamic rendering does.
//!
//! Layouts, dependencies and store operations are not kept: passes run in order, and always store.

use std::sync::Arc;

use ash::vk;
use zraster::{ImageAspects, LoadOp, RenderingInfo, ResolveMode};

use super::image::{Image, ImageView};
use crate::error::{Error, Result};
use crate::values::{self, ClearValue, ours};

/// The `depth_stencil_resolve` of a subpass that has none.
pub const NO_RESOLVE: DepthStencilResolve = (vk::ATTACHMENT_UNUSED, [vk::ResolveModeFlags::NONE; 2]);

/// An attachment, and the modes for depth and for stencil.
pub type DepthStencilResolve = (u32, [vk::ResolveModeFlags; 2]);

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
    pub depth_stencil_resolve: DepthStencilResolve,
    pub view_mask: u32,
}

impl Subpass {
    /// Without multiview, the layers together count as one view.
    fn views(&self) -> u32 {
        self.view_mask.max(1)
    }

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
    /// Only depth and stencil have a choice.
    pub resolve_mode: vk::ResolveModeFlags,
}

/// The attachments of one pass.
#[derive(Clone, Default)]
pub struct Rendering {
    pub area: vk::Rect2D,
    pub layers: u32,
    pub view_mask: u32,
    pub colors: Vec<Option<Attachment>>,
    pub depth: Option<Attachment>,
    pub stencil: Option<Attachment>,
}

impl RenderPassInstance {
    /// The passes that begin a subpass, with its own last. Those before it only clear an attachment that is
    /// first used without being drawn to, or in some of the subpass's views alone.
    pub fn passes(&self, index: usize) -> Result<Vec<Rendering>> {
        let subpass =
            self.pass.subpasses.get(index).ok_or_else(|| Error::invalid("there is no next subpass"))?;
        let clears_itself = |attachment: u32| {
            subpass.draws_to(attachment) && self.new_views(index, attachment) == subpass.views()
        };
        let mut passes = Vec::new();
        for (attachment, cleared) in (0..).zip(&self.pass.cleared) {
            let views = self.new_views(index, attachment);
            if !cleared.is_empty() && views != 0 && !clears_itself(attachment) {
                let mut pass =
                    self.depth_stencil_pass(subpass.view_mask & views, attachment, true, NO_RESOLVE);
                pass.colors.extend(self.attachment(attachment, ImageAspects::COLOR, true, None).map(Some));
                passes.push(pass);
            }
        }
        let (depth, resolve) = (subpass.depth_stencil, subpass.depth_stencil_resolve);
        let mut pass = self.depth_stencil_pass(subpass.view_mask, depth, clears_itself(depth), resolve);
        for (location, &color) in subpass.colors.iter().enumerate() {
            let resolve = subpass.resolves.get(location).copied();
            pass.colors.push(self.attachment(color, ImageAspects::COLOR, clears_itself(color), resolve));
        }
        passes.push(pass);
        Ok(passes)
    }

    fn depth_stencil_pass(
        &self,
        view_mask: u32,
        attachment: u32,
        is_first: bool,
        (target, modes): DepthStencilResolve,
    ) -> Rendering {
        let [depth, stencil] = [(ImageAspects::DEPTH, modes[0]), (ImageAspects::STENCIL, modes[1])].map(
            |(aspect, resolve_mode)| {
                let resolve = (!resolve_mode.is_empty()).then_some(target);
                Some(Attachment { resolve_mode, ..self.attachment(attachment, aspect, is_first, resolve)? })
            },
        );
        Rendering {
            area: self.area,
            layers: self.framebuffer.layers,
            view_mask,
            colors: Vec::new(),
            depth,
            stencil,
        }
    }

    fn attachment(
        &self,
        index: u32,
        aspect: ImageAspects,
        is_first: bool,
        resolve: Option<u32>,
    ) -> Option<Attachment> {
        let image = |index: u32| {
            let image = &self.framebuffer.attachments.get(index as usize)?.attachment;
            image.raw.aspects().contains(aspect).then(|| image.clone())
        };
        let clears = is_first && self.pass.cleared.get(index as usize)?.contains(aspect);
        Some(Attachment {
            image: image(index)?,
            clear: self.clear_values.get(index as usize).copied().filter(|_| clears),
            resolve: resolve.and_then(image),
            resolve_mode: vk::ResolveModeFlags::NONE,
        })
    }

    /// The views of an attachment that a subpass is the first to use.
    fn new_views(&self, subpass: usize, attachment: u32) -> u32 {
        let used = |subpass: &Subpass| if subpass.uses(attachment) { subpass.views() } else { 0 };
        self.pass.subpasses[..subpass]
            .iter()
            .fold(used(&self.pass.subpasses[subpass]), |new, earlier| new & !used(earlier))
    }
}

impl Rendering {
    /// Every image that the pass may write.
    pub fn images(&self) -> impl Iterator<Item = &Image> {
        let attachments = self.colors.iter().chain([&self.depth, &self.stencil]).flatten();
        attachments.flat_map(|attachment| [Some(&attachment.image), attachment.resolve.as_ref()]).flatten()
    }

    pub fn info(&self) -> Result<RenderingInfo> {
        let mode = |attachment: &Option<Attachment>| match attachment {
            Some(Attachment { resolve: Some(_), resolve_mode, .. }) => ours!(ResolveMode, *resolve_mode),
            _ => Ok(ResolveMode::SampleZero),
        };
        let mut info = RenderingInfo::new()
            .render_area(values::rect(self.area))
            .layers(self.layers)
            .view_mask(self.view_mask)
            .resolve_modes(mode(&self.depth)?, mode(&self.stencil)?);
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
