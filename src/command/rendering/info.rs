//! The user's description of a pass.

use super::load::{ClearColor, DepthStencilLoad, LoadOp};
use super::targets::{Attachment, ColorAttachment, Targets};
use crate::device::Device;
use crate::error::{Result, invalid_argument, require, within_limit};
use crate::limits;
use crate::resource::Image;
use crate::state::{FormatFeatures, ImageAspects, Rect2D, ResolveMode, SampleCount};

/// `VkRenderingInfo`: the attachments of a pass.
///
/// Each is an [`Image`] or a view of one mip level of it. All have one sample count. They have one extent too,
/// unless the pass has a [render area](Self::render_area).
///
/// ```
/// use zraster::{Device, Format, RenderingInfo};
///
/// let device = Device::new()?;
/// let depth = device.create_image(Format::D24UnormS8Uint, 1, 1)?;
/// let mut commands = device.begin_commands();
/// commands.clear_stencil_image(&depth, 7)?;
/// commands.begin_rendering(&RenderingInfo::new().clear_depth_only(&depth, 1.0))?;
/// commands.end_rendering()?;
/// device.submit(&commands.end()?)?;
/// assert_eq!(depth.read()?.stencil()?, [7]);
/// # Ok::<(), zraster::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct RenderingInfo {
    colors: Vec<ColorAttachment>,
    color_count: usize,
    depth: Option<(Image, LoadOp<f32>)>,
    stencil: Option<LoadOp<u8>>,
    stencil_image: Option<Image>,
    depth_resolve: Option<Image>,
    area: Option<Rect2D>,
    layers: Option<u32>,
    view_mask: u32,
    resolve_modes: [ResolveMode; 2],
    samples: Option<SampleCount>,
}

impl RenderingInfo {
    /// No attachments yet. A pass needs at least one, or else a render area.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the next colour attachment.
    pub fn color(self, image: &Image, load: LoadOp<ClearColor>) -> Self {
        self.next_color(image, load, None)
    }

    /// Adds the next colour attachment, cleared to linear RGBA.
    pub fn clear_color(self, image: &Image, rgba: [f32; 4]) -> Self {
        self.color(image, LoadOp::Clear(rgba.into()))
    }

    /// Adds the next colour attachment, multisampled. When the pass ends, `resolve` gets the average of
    /// each pixel's samples, or sample 0 in an integer format.
    pub fn resolved_color(self, image: &Image, load: LoadOp<ClearColor>, resolve: &Image) -> Self {
        self.next_color(image, load, Some(resolve.clone()))
    }

    /// Leaves the next location without an attachment. What a shader writes there is dropped.
    #[doc(alias = "VK_ATTACHMENT_UNUSED")]
    pub fn unused_color(self) -> Self {
        Self { color_count: self.color_count + 1, ..self }
    }

    fn next_color(mut self, image: &Image, load: LoadOp<ClearColor>, resolve: Option<Image>) -> Self {
        self.colors.push(Attachment { image: image.clone(), load, resolve, location: self.color_count });
        self.unused_color()
    }

    /// Sets a depth attachment, for a pass that has no stencil attachment. Any stencil in the image is neither
    /// tested nor changed.
    pub fn depth_only(self, image: &Image, load: LoadOp<f32>) -> Self {
        // An image without depth is refused when the pass begins.
        let image = image.aspect(ImageAspects::DEPTH).unwrap_or_else(|_| image.clone());
        self.depth_stencil(&image, load, LoadOp::Load)
    }

    /// [`Self::depth_only`], cleared to `depth`.
    pub fn clear_depth_only(self, image: &Image, depth: f32) -> Self {
        self.depth_only(image, LoadOp::Clear(depth))
    }

    /// Sets the depth attachment. If the view has stencil, it is the stencil attachment too, and otherwise
    /// `stencil` has no effect.
    pub fn depth_stencil(self, image: &Image, depth: LoadOp<f32>, stencil: LoadOp<u8>) -> Self {
        let stencil = image.aspects().contains(ImageAspects::STENCIL).then_some(stencil);
        Self { depth: Some((image.clone(), depth)), stencil, ..self }
    }

    /// [`Self::depth_stencil`], with both cleared.
    pub fn clear_depth_stencil(self, image: &Image, depth: f32, stencil: u8) -> Self {
        self.depth_stencil(image, LoadOp::Clear(depth), LoadOp::Clear(stencil))
    }

    /// Sets a stencil attachment, for a pass that has no depth attachment. Any depth in the image is neither
    /// tested nor changed.
    pub fn stencil_only(self, image: &Image, load: LoadOp<u8>) -> Self {
        Self { stencil_image: Some(image.clone()), stencil: Some(load), ..self }
    }

    /// As [`Self::depth_stencil`], but the stencil is cleared to 0 if the depth is cleared, and else loaded.
    #[deprecated(note = "use `depth_only` or `depth_stencil`, which say what becomes of the stencil")]
    pub fn depth(self, image: &Image, load: LoadOp<f32>) -> Self {
        Self { depth: Some((image.clone(), load)), ..self }
    }

    /// As [`Self::clear_depth_stencil`], with a stencil of 0.
    #[deprecated(
        note = "use `clear_depth_only` or `clear_depth_stencil`, which say what becomes of the stencil"
    )]
    pub fn clear_depth(self, image: &Image, depth: f32) -> Self {
        Self { depth: Some((image.clone(), LoadOp::Clear(depth))), ..self }
    }

    /// Sets the load operation of the depth attachment's stencil.
    #[deprecated(note = "use `depth_stencil`")]
    pub fn stencil(self, load: LoadOp<u8>) -> Self {
        Self { stencil: Some(load), ..self }
    }

    /// Copies one sample, by default the first, of the multisampled depth and stencil to `resolve` when the pass
    /// ends. Give a view of one [aspect](Image::aspect) to resolve only that.
    pub fn resolve_depth(self, resolve: &Image) -> Self {
        Self { depth_resolve: Some(resolve.clone()), ..self }
    }

    /// Chooses which sample [`Self::resolve_depth`] takes, for the depth and for the stencil.
    pub fn resolve_modes(self, depth: ResolveMode, stencil: ResolveMode) -> Self {
        Self { resolve_modes: [depth, stencil], ..self }
    }

    /// Confines the pass's clears, draws and resolves to `area`, which must lie within every attachment.
    pub fn render_area(self, area: Rect2D) -> Self {
        Self { area: Some(area), ..self }
    }

    /// Draws to the first `layers` layers of each attachment, and not only to the first. A vertex shader
    /// chooses among them with `gl_Layer`.
    pub fn layers(self, layers: u32) -> Self {
        Self { layers: Some(layers), ..self }
    }

    /// Runs the pass once for each bit of `mask`, on the layer with that bit's number. Shaders read the number as
    /// their view index, and must not choose a layer themselves. A mask of 0 turns this off, and any other replaces
    /// [`Self::layers`].
    ///
    /// A query that begins within the pass takes a query of its pool for each view.
    #[doc(alias = "multiview")]
    pub fn view_mask(self, mask: u32) -> Self {
        Self { view_mask: mask, ..self }
    }

    /// Sets the samples in a pixel, for a pass that has no attachment to say so. The default is one.
    pub fn samples(self, samples: SampleCount) -> Self {
        Self { samples: Some(samples), ..self }
    }

    pub(in crate::command) fn validate(&self, device: &Device) -> Result<Targets> {
        let (color_count, layers) = (
            self.color_count,
            self.view_mask.checked_ilog2().map(|last| last + 1).or(self.layers).unwrap_or(1),
        );
        within_limit(
            "the number of colour attachments",
            color_count as u64,
            limits::COLOR_ATTACHMENTS as u64,
        )?;
        require!(layers > 0, "VUID-VkRenderingInfo-viewMask-06069", "the pass has no layers; it needs one");
        within_limit("the number of layers in a pass", layers, limits::IMAGE_SLICES)?;
        self.colors.iter().try_for_each(check_color)?;
        let mut targets = Targets {
            extent: [0; 2],
            area: Rect2D::new(0, 0),
            layers,
            view_mask: self.view_mask,
            view: None,
            resolve_modes: self.resolve_modes,
            samples: SampleCount::One,
            colors: self.colors.clone(),
            color_count,
            depth: self.depth_attachment(device)?,
        };
        targets.images().try_for_each(|image| device.owns(image.device(), "attachment"))?;
        let samples = self.samples.or(targets.images().next().map(Image::samples));
        targets.samples = samples.unwrap_or_default();
        (targets.extent, targets.area) = self.extent_and_area(&targets)?;
        targets.check()?;
        Ok(targets)
    }

    fn extent_and_area(&self, targets: &Targets) -> Result<([u32; 2], Rect2D)> {
        let mut extents = targets.images().map(Image::extent);
        let Some(area) = self.area else {
            let Some(first) = extents.next() else {
                return Err(invalid_argument!(
                    "a pass needs a colour or depth attachment, or else a render area"
                ));
            };
            if let Some(other) = extents.find(|other| *other != first) {
                return Err(invalid_argument!(
                    "the attachments of a pass need one extent, but there are {first:?} and {other:?}; \
                     or give it a render area"
                ));
            }
            return Ok((first, Rect2D::new(first[0], first[1])));
        };
        require!(
            area.x >= 0 && area.y >= 0,
            "VUID-VkRenderingInfo-pNext-06077",
            "the render area starts at ({}, {}); neither may be negative",
            area.x,
            area.y
        );
        require!(
            area.width > 0 && area.height > 0,
            "VUID-VkRenderingInfo-None-08994",
            "the render area is empty"
        );
        let end = [area.width.saturating_add(area.x as u32), area.height.saturating_add(area.y as u32)];
        within_limit("the end of the render area", end[0].max(end[1]), limits::IMAGE_DIMENSION)?;
        let least = extents.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1])]).unwrap_or(end);
        require!(
            end[0] <= least[0] && end[1] <= least[1],
            "VUID-VkRenderingInfo-pNext-06079",
            "the render area ends at {end:?}, but the attachments share only {least:?}"
        );
        Ok((least, area))
    }

    fn depth_attachment(&self, device: &Device) -> Result<Option<Attachment<DepthStencilLoad>>> {
        let attached = match (self.depth.clone(), &self.stencil_image) {
            (None, None) => None,
            (Some(_), Some(_)) => {
                return Err(invalid_argument!(
                    "a pass with a depth attachment takes its stencil from that; use RenderingInfo::depth_stencil"
                ));
            }
            (Some((image, depth)), None) => {
                require!(
                    image.aspects().contains(ImageAspects::DEPTH),
                    "VUID-VkRenderingInfo-pDepthAttachment-06547",
                    "{} is {:?}, viewed without depth",
                    image.named("the depth attachment"),
                    image.format()
                );
                Some((image, depth))
            }
            (None, Some(image)) => image.aspect(ImageAspects::STENCIL).ok().map(|view| (view, LoadOp::Load)),
        };
        let has_stencil =
            attached.as_ref().is_some_and(|(image, _)| image.aspects().contains(ImageAspects::STENCIL));
        require!(
            self.stencil.is_none() || has_stencil,
            "VUID-VkRenderingInfo-pStencilAttachment-06548",
            "a stencil load operation is given, but there is no attachment with stencil"
        );
        let Some((image, depth)) = attached else {
            return match self.depth_resolve {
                Some(_) => Err(invalid_argument!("there is no depth attachment to resolve")),
                None => Ok(None),
            };
        };
        if let LoadOp::Clear(value) = depth {
            check_clear_depth(device, value)?;
        }
        let follows_depth =
            if has_stencil && depth != LoadOp::Load { LoadOp::Clear(0) } else { LoadOp::Load };
        let load = DepthStencilLoad { depth, stencil: self.stencil.unwrap_or(follows_depth) };
        Ok(Some(Attachment { image, load, resolve: self.depth_resolve.clone(), location: 0 }))
    }
}

pub(in crate::command) fn check_clear_depth(device: &Device, depth: f32) -> Result<()> {
    device.depth_limits().check("the clear depth", depth, "VUID-VkClearDepthStencilValue-depth-00022")
}

fn check_color(color: &ColorAttachment) -> Result<()> {
    let format = color.image.format();
    require!(
        format.features().contains(FormatFeatures::COLOR_ATTACHMENT),
        "VUID-VkRenderingInfo-colorAttachmentCount-06087",
        "{} has the format {format:?}, which colour cannot be drawn to",
        color.image.named("the colour attachment")
    );
    color.load.cleared().map_or(Ok(()), |value| value.check(format))
}
