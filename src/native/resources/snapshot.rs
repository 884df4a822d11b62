//! Host copies of all that a command buffer uses, as it is before a submission.

use std::collections::{HashMap, HashSet};

use ash::vk::ImageUsageFlags as Usage;

use super::image::{Uses, attachment_usage};
use super::texture;
use super::usage::{image_usage, shader_view};
use crate::command::{
    BoundShaders, Command, Descriptor, Draw, DrawKind, GroupCounts, LoadOp, Sampled, Targets, Transfer,
};
use crate::engine::CommandBuffer;
use crate::native::error::Result;
use crate::native::setup::physical::Physical;
use crate::resource::{Buffer, Image, ImageInfo, Pixels, SliceId};
use crate::state::{Format, Rect2D, SampleCount, Sampler};

#[derive(Default)]
pub(crate) struct Snapshot {
    pub buffers: HashMap<wgpu::Buffer, Vec<u8>>,
    pub images: Vec<ImageSnapshot>,
    /// The slices that commands have used so far.
    used: HashSet<SliceId>,
    /// The slices whose first use overwrites them, so that their contents need no upload.
    overwritten: HashSet<SliceId>,
}

pub(crate) struct ImageSnapshot {
    /// A texture, or the whole of an image.
    pub source: Sampled,
    pub info: ImageInfo,
    pub uses: Uses,
    /// A texture's mip levels.
    pub levels: Vec<Vec<u8>>,
    /// An image's layers by level and number, without those that are all zeros or are overwritten first.
    pub layers: Vec<(u32, u32, Pixels)>,
}

/// The texture, or the whole image, that `sampled` is a view of.
pub(super) fn source_of(sampled: &Sampled) -> Sampled {
    match sampled {
        Sampled::Image(image) => Sampled::Image(image.whole()),
        Sampled::Texture(_) => sampled.clone(),
    }
}

impl Snapshot {
    pub fn take(commands: &CommandBuffer, physical: &Physical) -> Result<Self> {
        let (mut snapshot, mut pass) = (Self::default(), None);
        for command in &commands.recording.commands {
            refuse_unreplayed(command)?;
            match command {
                Command::Dispatch(dispatch) => {
                    if let GroupCounts::Indirect(counts) = &dispatch.counts {
                        snapshot.add_buffer(&counts.buffer)?;
                    }
                    snapshot.add_descriptors(dispatch.bound_shaders(), None, physical)?;
                }
                Command::BeginRendering(targets) => snapshot.add_targets(pass.insert(targets)),
                Command::BeginQuery(pool, _) => snapshot.add_buffer(pool.buffer())?,
                Command::Draw(draw) => snapshot.add_draw(draw, pass.map(|targets| &**targets), physical)?,
                Command::Transfer(transfer) => snapshot.add_transfer(transfer)?,
                _ => {}
            }
        }
        for image in &mut snapshot.images {
            let Sampled::Image(whole) = &image.source else { continue };
            for (level, layer, slice) in
                whole.slices().filter(|(.., slice)| !snapshot.overwritten.contains(&slice.slice_id()))
            {
                let pixels = stored_pixels(&slice)?;
                if slice.format().is_compressed() || pixels.words().iter().any(|word| *word != 0) {
                    image.layers.push((level, layer, pixels));
                }
            }
        }
        Ok(snapshot)
    }

    fn add_targets(&mut self, targets: &Targets) {
        let mut add = |image: &Image, written: bool| {
            let [width, height] = image.extent();
            if written && targets.area == Rect2D::new(width, height) && image.layer_count() == targets.layers
            {
                self.overwrite(image);
            }
            self.add_image(image, attachment_usage(image.format()));
        };
        for color in &targets.colors {
            add(&color.image, color.load != LoadOp::Load);
        }
        if let Some(depth) = &targets.depth {
            let loads_depth = targets.has_depth() && depth.load.depth == LoadOp::Load;
            let loads_stencil = targets.has_stencil() && depth.load.stencil == LoadOp::Load;
            add(&depth.image, !loads_depth && !loads_stencil);
        }
        for (image, resolve) in targets.attachments() {
            resolve.inspect(|resolve| add(resolve, image.aspects() == resolve.aspects()));
        }
    }

    fn add_draw(&mut self, draw: &Draw, pass: Option<&Targets>, physical: &Physical) -> Result<()> {
        let vertices = draw.bindings.vertex_buffers.iter().flatten();
        for slice in vertices.chain(draw.bindings.index_buffer.iter().map(|indices| &indices.slice)) {
            self.add_buffer(&slice.buffer)?;
        }
        if let DrawKind::Indirect { buffer, .. } = &draw.kind {
            self.add_buffer(&buffer.buffer)?;
        }
        self.add_descriptors(draw.bound_shaders(), pass, physical)
    }

    fn add_descriptors(
        &mut self,
        shaders: BoundShaders,
        pass: Option<&Targets>,
        physical: &Physical,
    ) -> Result<()> {
        for resource in shaders.shaders().flat_map(|shader| &shader.interface().resources) {
            match shaders.bindings.descriptor(resource)? {
                Descriptor::Buffer(slice) => self.add_buffer(&slice.buffer)?,
                Descriptor::Texture(Sampled::Image(image)) => self.add_image(image, image_usage(resource)),
                Descriptor::Texture(sampled @ Sampled::Texture(texture)) => {
                    // Only images get a place in the driver's framebuffer.
                    let is_input = image_usage(resource) == Usage::INPUT_ATTACHMENT;
                    physical.require(!is_input, "an Image for an input attachment, and not a Texture")?;
                    if self.images.iter().all(|known| known.source != *sampled) {
                        let ((info, levels), mut uses) = (texture::read(texture, physical)?, Uses::default());
                        uses.add(&info, &shader_view(sampled, &info), image_usage(resource));
                        self.images.push(ImageSnapshot {
                            source: sampled.clone(),
                            info,
                            uses,
                            levels,
                            layers: Vec::new(),
                        });
                    }
                }
                Descriptor::Sampler(Sampler { custom_border: Some(_), .. }) => {
                    return unreplayed("a custom border colour");
                }
                Descriptor::Sampler(_) => {}
            }
            if image_usage(resource) == Usage::INPUT_ATTACHMENT {
                pass.iter()
                    .flat_map(|targets| targets.images())
                    .for_each(|image| self.entry(image).uses.general = true);
            }
        }
        Ok(())
    }

    fn add_transfer(&mut self, transfer: &Transfer) -> Result<()> {
        let (buffers, images) = match transfer {
            Transfer::CopyBuffer { from, to } => (vec![from, to], vec![]),
            Transfer::FillBuffer { to, .. } | Transfer::UpdateBuffer { to, .. } => (vec![to], vec![]),
            Transfer::CopyImage { from, to }
            | Transfer::BlitImage { from, to, .. }
            | Transfer::ResolveImage { from, to } => (vec![], vec![&from.image, &to.image]),
            Transfer::CopyBufferToImage { from: texels, to: region }
            | Transfer::CopyImageToBuffer { from: region, to: texels } => {
                (vec![&texels.slice], vec![&region.image])
            }
            Transfer::ClearImage { image, .. } => {
                self.overwrite(image);
                (vec![], vec![image])
            }
            Transfer::ClearAttachments { .. } | Transfer::Barrier => return Ok(()),
        };
        images.into_iter().for_each(|image| self.add_image(image, Usage::TRANSFER_DST));
        buffers.into_iter().try_for_each(|slice| self.add_buffer(&slice.buffer))
    }

    fn add_buffer(&mut self, buffer: &Buffer) -> Result<()> {
        if !self.buffers.contains_key(buffer.raw()) {
            self.buffers.insert(buffer.raw().clone(), buffer.read()?);
        }
        Ok(())
    }

    /// Notes that a command writes all of a view without reading it.
    fn overwrite(&mut self, image: &Image) {
        if image.aspects() == image.format().aspects() {
            let layers = image.slices().map(|(.., slice)| slice.slice_id());
            self.overwritten.extend(layers.filter(|layer| !self.used.contains(layer)));
        }
    }

    fn add_image(&mut self, image: &Image, usage: Usage) {
        self.used.extend(image.slices().map(|(.., slice)| slice.slice_id()));
        self.entry(image).uses.add(image.info(), image.view(), usage);
    }

    fn entry(&mut self, image: &Image) -> &mut ImageSnapshot {
        let source = Sampled::Image(image.whole());
        let index = self.images.iter().position(|known| known.source == source).unwrap_or(self.images.len());
        if index == self.images.len() {
            let (info, uses) = (image.info().clone(), Uses::default());
            self.images.push(ImageSnapshot { source, info, uses, levels: Vec::new(), layers: Vec::new() });
        }
        &mut self.images[index]
    }
}

/// The blocks of a compressed slice come as the pixels of an integer format of their size.
fn stored_pixels(slice: &Image) -> crate::Result<Pixels> {
    let format = match slice.format().words() {
        _ if !slice.format().is_compressed() => return slice.read(),
        2 => Format::R32G32Uint,
        _ => Format::R32G32B32A32Uint,
    };
    Pixels::from_words(format, slice.block_counts(), SampleCount::One, slice.read_words(Ok)?.wait()?)
}

fn refuse_unreplayed(command: &Command) -> Result<()> {
    match command {
        Command::BeginRendering(targets) if targets.view.is_some() => unreplayed("multiview"),
        Command::BeginRendering(targets) if targets.resolve_modes != <[_; 2]>::default() => {
            unreplayed("a minimum or maximum resolve")
        }
        Command::Draw(draw) if draw.restarts() && draw.state.primitive_topology.is_list() => {
            unreplayed("primitive restart with a list")
        }
        Command::Draw(draw) if draw.state.vertex_input.iter().any(|binding| binding.divisor != 1) => {
            unreplayed("a vertex attribute divisor")
        }
        _ => Ok(()),
    }
}

fn unreplayed(what: &str) -> Result<()> {
    Err(crate::Error::Unsupported(format!("{what} in a native replay")).into())
}
