//! The formats of a pass, which a pipeline must be made for.
//!
//! Passes use dynamic rendering, which in Vulkan 1.3 has no input attachments. Draws that read any get a
//! render pass object with one subpass.

use ash::vk;

use crate::command::Targets;
use crate::native::error::Result;
use crate::native::setup::arena::Arena;
use crate::native::values;
use crate::resource::Image;
use crate::state::{Format, ImageAspects, SampleCount};

#[derive(Clone, PartialEq)]
pub(crate) struct Subpass {
    /// By location.
    pub colors: Vec<Option<Format>>,
    /// With the aspects that the pass uses.
    pub depth: Option<(Format, ImageAspects)>,
    pub samples: SampleCount,
    /// By `InputAttachmentIndex`: a place among the [`attachments`], and the aspect that is read.
    inputs: Vec<Option<(u32, ImageAspects)>>,
    /// The attachments that are only read.
    further: Vec<(Format, SampleCount)>,
}

/// The images of a framebuffer, in order: colour, depth, and then the `inputs` that are neither.
pub(crate) fn attachments<'a>(targets: &'a Targets, inputs: &[Option<&'a Image>]) -> Vec<&'a Image> {
    let mut images = Vec::from_iter(targets.attachments().map(|(image, _)| image));
    for input in inputs.iter().flatten() {
        if place_of(input, &images).is_none() {
            images.push(input);
        }
    }
    images
}

fn place_of(input: &Image, images: &[&Image]) -> Option<usize> {
    images.iter().position(|image| image.slice_id() == input.slice_id())
}

impl Subpass {
    pub fn new(targets: &Targets, inputs: &[Option<&Image>]) -> Self {
        let images = attachments(targets, inputs);
        let input = |image: &Image| Some((place_of(image, &images)? as u32, image.aspects().iter().next()?));
        Self {
            colors: targets.color_formats(),
            depth: targets.depth.as_ref().map(|depth| (depth.image.format(), depth.image.aspects())),
            samples: targets.samples,
            inputs: inputs.iter().map(|image| image.and_then(input)).collect(),
            further: images[targets.attachments().count()..]
                .iter()
                .map(|image| (image.format(), image.samples()))
                .collect(),
        }
    }

    pub fn has_inputs(&self) -> bool {
        !self.inputs.is_empty()
    }

    /// The format of one aspect of the depth attachment, as dynamic rendering takes it.
    pub fn format_of(&self, aspect: ImageAspects) -> vk::Format {
        let format = self.depth.filter(|(_, aspects)| aspects.contains(aspect));
        format.map_or(vk::Format::UNDEFINED, |(format, _)| values::format(format))
    }

    /// A render pass that loads and stores every attachment, in the general layout.
    pub fn render_pass(&self, arena: &mut Arena) -> Result<vk::RenderPass> {
        const GENERAL: vk::ImageLayout = vk::ImageLayout::GENERAL;
        let drawn = self.colors.iter().flatten().copied().chain(self.depth.map(|(format, _)| format));
        let describe = |(format, samples)| {
            vk::AttachmentDescription2::default()
                .format(values::format(format))
                .samples(values::samples(samples))
                .load_op(vk::AttachmentLoadOp::LOAD)
                .store_op(vk::AttachmentStoreOp::STORE)
                .stencil_load_op(vk::AttachmentLoadOp::LOAD)
                .stencil_store_op(vk::AttachmentStoreOp::STORE)
                .initial_layout(GENERAL)
                .final_layout(GENERAL)
        };
        let all = Vec::from_iter(
            drawn.map(|format| (format, self.samples)).chain(self.further.iter().copied()).map(describe),
        );

        let refer = |place: Option<u32>| {
            vk::AttachmentReference2::default()
                .attachment(place.unwrap_or(vk::ATTACHMENT_UNUSED))
                .layout(GENERAL)
        };
        let mut places = 0..;
        let colors =
            Vec::from_iter(self.colors.iter().map(|format| refer(format.and_then(|_| places.next()))));
        let depth = refer(self.depth.and_then(|_| places.next()));
        let inputs = Vec::from_iter(self.inputs.iter().map(|input| match *input {
            Some((place, aspect)) => refer(Some(place)).aspect_mask(values::aspects(aspect)),
            None => refer(None),
        }));
        let subpasses = [vk::SubpassDescription2::default()
            .color_attachments(&colors)
            .depth_stencil_attachment(&depth)
            .input_attachments(&inputs)];
        let info = vk::RenderPassCreateInfo2::default().attachments(&all).subpasses(&subpasses);
        // SAFETY: each reference is to one of the attachments, whose images the driver has made for this use.
        arena.own(|device| unsafe { device.create_render_pass2(&info, None) })
    }
}
