//! The checked attachments of a pass, which the engine and the native back end trust.

use super::load::{ClearColor, DepthStencilLoad, LoadOp};
use crate::error::{Result, invalid_argument, require};
use crate::resource::{Image, Swizzle};
use crate::state::{Format, ImageAspects, Rect2D, ResolveMode, SampleCount};

#[derive(Clone, Debug)]
pub(crate) struct Attachment<T> {
    /// A view of one mip level, with at least the pass's layers.
    pub image: Image,
    pub load: T,
    pub resolve: Option<Image>,
    /// The shader output that a colour attachment takes.
    pub location: usize,
}

pub(crate) type ColorAttachment = Attachment<LoadOp<ClearColor>>;

/// A [`RenderingInfo`](crate::RenderingInfo) that has been checked.
#[derive(Clone, Debug)]
pub(crate) struct Targets {
    /// The least width and height among the attachments.
    pub extent: [u32; 2],
    /// The render area, which lies within `extent`.
    pub area: Rect2D,
    pub layers: u32,
    /// The views of a multiview pass that is open. In a recording, each view is a pass of its own, and this is 0.
    pub(in crate::command) view_mask: u32,
    /// For such a pass, its view's number.
    pub view: Option<u32>,
    pub samples: SampleCount,
    /// In order of location. A location that is unused has none.
    pub colors: Vec<ColorAttachment>,
    /// Vulkan's `colorAttachmentCount`, which counts the unused.
    pub(super) color_count: usize,
    /// Depth, stencil or both, as the view's aspects say.
    pub depth: Option<Attachment<DepthStencilLoad>>,
    /// For the depth and for the stencil.
    pub resolve_modes: [ResolveMode; 2],
}

impl Targets {
    pub fn color_count(&self) -> usize {
        self.color_count
    }

    pub fn color_at(&self, location: usize) -> Option<&ColorAttachment> {
        self.colors.iter().find(|color| color.location == location)
    }

    /// The format at each location.
    pub fn color_formats(&self) -> Vec<Option<Format>> {
        (0..self.color_count).map(|location| Some(self.color_at(location)?.image.format())).collect()
    }

    /// The format that depth and stencil are stored in, though the pass may use only one of them.
    pub fn depth_format(&self) -> Option<Format> {
        self.depth.as_ref().map(|depth| depth.image.format())
    }

    pub fn has_depth(&self) -> bool {
        self.depth.as_ref().is_some_and(|depth| depth.image.aspects().contains(ImageAspects::DEPTH))
    }

    pub fn has_stencil(&self) -> bool {
        self.depth.as_ref().is_some_and(|depth| depth.image.aspects().contains(ImageAspects::STENCIL))
    }

    /// Whether the render area is all of every attachment.
    pub fn is_whole(&self) -> bool {
        self.images().all(|image| self.covers(image))
    }

    /// The depth that all of the depth attachment holds when the pass begins, if it is cleared.
    pub fn cleared_depth(&self) -> Option<f32> {
        self.depth.as_ref().filter(|depth| self.covers(&depth.image))?.load.depth.cleared()
    }

    fn covers(&self, image: &Image) -> bool {
        self.area == Rect2D::new(image.extent()[0], image.extent()[1])
    }

    /// Each attachment's image, and the image that it resolves to.
    pub fn attachments(&self) -> impl Iterator<Item = (&Image, Option<&Image>)> {
        let colors = self.colors.iter().map(|color| (&color.image, color.resolve.as_ref()));
        colors.chain(self.depth.iter().map(|depth| (&depth.image, depth.resolve.as_ref())))
    }

    /// Every image that the pass writes.
    pub fn images(&self) -> impl Iterator<Item = &Image> {
        self.attachments().flat_map(|(image, resolve)| [Some(image), resolve]).flatten()
    }

    /// The rules between attachments, and those that colour and depth attachments share.
    pub(super) fn check(&self) -> Result<()> {
        for (index, image) in self.images().enumerate() {
            self.check_view(image)?;
            if self.images().take(index).any(|other| other.overlaps(image)) {
                return Err(invalid_argument!("one image is given twice as an attachment"));
            }
        }
        for (image, resolve) in self.attachments() {
            require!(
                image.samples() == self.samples,
                "VUID-VkRenderingInfo-multisampledRenderToSingleSampled-06857",
                "the attachments of a pass need one sample count, but there are {} and {}",
                self.samples as u32,
                image.samples() as u32
            );
            resolve.map_or(Ok(()), |resolve| check_resolve(image, resolve))?;
        }
        Ok(())
    }

    fn check_view(&self, image: &Image) -> Result<()> {
        let name = image.named("the attachment");
        require!(
            image.level_count() == 1,
            "VUID-VkFramebufferCreateInfo-pAttachments-00883",
            "{name} has {} mip levels; choose one with Image::level",
            image.level_count()
        );
        require!(
            image.layer_count() >= self.layers,
            "VUID-VkRenderingInfo-viewMask-10859",
            "the pass has {} layers, but {name} has {}",
            self.layers,
            image.layer_count()
        );
        require!(
            image.view().swizzle == Swizzle::RGBA,
            "VUID-VkRenderingInfo-colorAttachmentCount-09479",
            "{name} has a swizzle, which only sampling allows"
        );
        Ok(())
    }
}

fn check_resolve(image: &Image, resolve: &Image) -> Result<()> {
    require!(
        image.samples() != SampleCount::One,
        "VUID-VkRenderingAttachmentInfo-imageView-06861",
        "an attachment with one sample cannot be resolved"
    );
    require!(
        resolve.samples() == SampleCount::One,
        "VUID-VkRenderingAttachmentInfo-imageView-06864",
        "a resolve image has {} samples; it needs one",
        resolve.samples() as u32
    );
    require!(
        resolve.format() == image.format(),
        "VUID-VkRenderingAttachmentInfo-imageView-06865",
        "{:?} cannot resolve to {:?}; the formats must be equal",
        image.format(),
        resolve.format()
    );
    if !resolve.aspects().intersects(image.aspects()) {
        return Err(invalid_argument!("an attachment and its resolve image have no aspect in common"));
    }
    Ok(())
}
