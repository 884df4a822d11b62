//! The attachments of a pass.

use crate::device::Device;
use crate::error::{Error, Result, require, within_limit};
use crate::limits;
use crate::resource::Image;
use crate::state::{Format, SampleCount};

/// `VkAttachmentLoadOp`: what an attachment holds when the pass begins.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum LoadOp<T> {
    /// What it held before.
    Load,
    /// This value.
    Clear(T),
}

impl<T> LoadOp<T> {
    pub(crate) fn cleared(self) -> Option<T> {
        match self {
            Self::Load => None,
            Self::Clear(value) => Some(value),
        }
    }
}

/// `VkClearColorValue`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ClearColor {
    /// Linear RGBA, for every format but the integer ones.
    Float([f32; 4]),
    /// For integer formats.
    Uint([u32; 4]),
}

impl From<[f32; 4]> for ClearColor {
    fn from(rgba: [f32; 4]) -> Self {
        Self::Float(rgba)
    }
}

/// The load operations of a depth attachment's two aspects.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DepthStencilLoad {
    pub depth: LoadOp<f32>,
    pub stencil: LoadOp<u8>,
}

#[derive(Clone, Debug)]
pub(crate) struct Attachment<T> {
    pub image: Image,
    pub load: T,
    pub resolve: Option<Image>,
}

/// `VkRenderingInfo`: the attachments of a pass. All have one extent and sample count.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct RenderingInfo {
    colors: Vec<Attachment<LoadOp<ClearColor>>>,
    depth: Option<(Image, LoadOp<f32>)>,
    stencil: Option<LoadOp<u8>>,
    depth_resolve: Option<Image>,
}

impl RenderingInfo {
    /// No attachments yet. A pass needs at least one.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the next colour attachment.
    pub fn color(mut self, image: &Image, load: LoadOp<ClearColor>) -> Self {
        self.colors.push(Attachment { image: image.clone(), load, resolve: None });
        self
    }

    /// Adds the next colour attachment, cleared to linear RGBA.
    pub fn clear_color(self, image: &Image, rgba: [f32; 4]) -> Self {
        self.color(image, LoadOp::Clear(rgba.into()))
    }

    /// Adds the next colour attachment, multisampled. When the pass ends, `resolve` gets the average of
    /// each pixel's samples, or sample 0 in an integer format.
    pub fn resolved_color(mut self, image: &Image, load: LoadOp<ClearColor>, resolve: &Image) -> Self {
        self.colors.push(Attachment { image: image.clone(), load, resolve: Some(resolve.clone()) });
        self
    }

    /// Sets the depth attachment.
    pub fn depth(self, image: &Image, load: LoadOp<f32>) -> Self {
        Self { depth: Some((image.clone(), load)), ..self }
    }

    /// Sets the depth attachment, cleared to `depth`.
    pub fn clear_depth(self, image: &Image, depth: f32) -> Self {
        self.depth(image, LoadOp::Clear(depth))
    }

    /// Sets the load operation of the depth attachment's stencil. Without this call, stencil is cleared
    /// to 0 if depth is cleared, and loaded if depth is loaded.
    pub fn stencil(self, load: LoadOp<u8>) -> Self {
        Self { stencil: Some(load), ..self }
    }

    /// Copies sample 0 of the multisampled depth attachment to `resolve` when the pass ends.
    pub fn resolve_depth(self, resolve: &Image) -> Self {
        Self { depth_resolve: Some(resolve.clone()), ..self }
    }

    pub(super) fn validate(&self, device: &Device) -> Result<Targets> {
        within_limit(
            "the number of colour attachments",
            self.colors.len() as u64,
            limits::COLOR_ATTACHMENTS as u64,
        )?;
        self.colors.iter().try_for_each(check_color)?;
        let depth = self.depth_attachment(device)?;
        let first =
            self.colors.first().map(|color| &color.image).or(depth.as_ref().map(|depth| &depth.image));
        let Some(first) = first else {
            return Err(Error::InvalidArgument("a pass needs a colour or depth attachment".into()));
        };
        let targets =
            Targets { extent: first.extent(), samples: first.samples(), colors: self.colors.clone(), depth };
        targets.check_images(device)?;
        Ok(targets)
    }

    fn depth_attachment(&self, device: &Device) -> Result<Option<Attachment<DepthStencilLoad>>> {
        let format = self.depth.as_ref().map(|(image, _)| image.format());
        require!(
            self.stencil.is_none() || format.is_some_and(Format::has_stencil),
            "VUID-VkRenderingInfo-pStencilAttachment-06548",
            "a stencil load operation is given, but there is no depth attachment with stencil"
        );
        let Some((image, depth)) = self.depth.clone() else {
            return match self.depth_resolve {
                Some(_) => Err(Error::InvalidArgument("there is no depth attachment to resolve".into())),
                None => Ok(None),
            };
        };
        require!(
            image.format().is_depth(),
            "VUID-VkRenderingInfo-pDepthAttachment-06547",
            "the depth attachment has the colour format {:?}",
            image.format()
        );
        let mut stencil = LoadOp::Load;
        if let LoadOp::Clear(value) = depth {
            device.depth_limits().check(
                "the clear depth",
                value,
                "VUID-VkClearDepthStencilValue-depth-00022",
            )?;
            stencil = LoadOp::Clear(0);
        }
        let load = DepthStencilLoad { depth, stencil: self.stencil.unwrap_or(stencil) };
        Ok(Some(Attachment { image, load, resolve: self.depth_resolve.clone() }))
    }
}

fn check_color(color: &Attachment<LoadOp<ClearColor>>) -> Result<()> {
    let format = color.image.format();
    require!(
        !format.is_depth(),
        "VUID-VkRenderingInfo-colorAttachmentCount-06087",
        "a colour attachment has the depth format {format:?}"
    );
    match color.load {
        LoadOp::Clear(value) if matches!(value, ClearColor::Uint(_)) != (format == Format::R32Uint) => {
            Err(Error::InvalidArgument(format!("an attachment of {format:?} cannot be cleared to {value:?}")))
        }
        _ => Ok(()),
    }
}

/// A [`RenderingInfo`] that has been checked.
#[derive(Debug)]
pub(crate) struct Targets {
    pub extent: [u32; 2],
    pub samples: SampleCount,
    pub colors: Vec<Attachment<LoadOp<ClearColor>>>,
    pub depth: Option<Attachment<DepthStencilLoad>>,
}

impl Targets {
    pub fn depth_format(&self) -> Option<Format> {
        self.depth.as_ref().map(|depth| depth.image.format())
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

    fn check_images(&self, device: &Device) -> Result<()> {
        for (index, image) in self.images().enumerate() {
            device.owns(image.device(), "attachment")?;
            if image.extent() != self.extent {
                return Err(Error::InvalidArgument(format!(
                    "the attachments of a pass need one extent, but there are {:?} and {:?}",
                    self.extent,
                    image.extent()
                )));
            }
            if self.images().take(index).any(|other| other == image) {
                return Err(Error::InvalidArgument("one image is given twice as an attachment".into()));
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
            if let Some(resolve) = resolve {
                check_resolve(image, resolve)?;
            }
        }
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
    Ok(())
}
